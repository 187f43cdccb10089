"""Clock times and dates as seconds.

Stamps that differ only in their digits share a pattern. Each pattern is parsed once and its digits are read for all its
stamps together, which is what keeps a log of millions of rows quick.
"""

import re
from collections.abc import Sequence

import numpy as np

from labfit.records.inputs import FloatArray

DAY = 86400.0
_MONTHS = "jan feb|fév|fev mar|mär|mrz apr|avr may|mai jun|juin jul|juil aug|aoû sep oct|okt nov dec|dez|déc"
_NOON = r"[ap]\.? ?m\.?|오전|오후|午前|午後"
_STAMP = re.compile(
    r"(?:[a-z]{3,9},? (?=\d|[a-z]{3}))??"
    r"(?:(?P<a>\d{1,4}|[^\W\d]{3,9})[-/. 年년]+(?P<b>\d\d?|[^\W\d]{3,9})[-/., 月월]+(?P<c>\d{1,4})[T_,;. 日일-]+)?"
    rf"(?:(?P<before>{_NOON}) ?)?(?P<h>\d{{1,3}})(?::|[時시h] ?)(?P<m>\d\d?)"
    r"(?:(?::|[分분] ?|m(?:in)? ?)(?P<s>\d\d?))?(?:[.,:](?P<f>\d{1,9}))?[秒초s分분]?"
    rf" ?(?P<after>{_NOON})? ?(?:Z|UTC|GMT|[A-Z]{{1,3}}T|Uhr)? ?(?:(?P<sign>[-+])(?P<zh>\d\d):?(?P<zm>\d\d))?",
    re.IGNORECASE,
)


def is_clock(text: str) -> bool:
    return len(text) < 50 and _STAMP.fullmatch(text) is not None


def has_two_parts(text: str) -> bool:
    """Whether a stamp could be hours and minutes, or minutes and seconds."""
    return re.fullmatch(r"\d+:\d\d", text) is not None


def _field(digits: np.ndarray, match: re.Match[str], name: str) -> np.ndarray:
    start, end = match.span(name)
    if start >= 0 and not match[name].isdigit():
        month = [n for n, names in enumerate(_MONTHS.split(), 1) if re.match(names, match[name].casefold())]
        return np.full(len(digits), month[0] if month else 0)
    return (digits[:, start:end].astype(np.int64) - 48) @ 10 ** np.arange(end - start)[::-1]


def _seconds(digits: np.ndarray, match: re.Match[str], day_first: bool, minutes_first: bool) -> FloatArray:
    a, b, c, hour, minute, second, part, zh, zm = (
        _field(digits, match, name) for name in ("a", "b", "c", "h", "m", "s", "f", "zh", "zm")
    )
    noon = (match["before"] or match["after"] or "").casefold()
    if noon:
        hour = hour % 12 + 12 * (noon[0] == "p" or noon in ("오후", "午後"))
    elif not match["s"] and not match["a"] and (match["f"] or minutes_first):
        hour, minute, second = 0 * hour, hour, minute
    seconds = hour * 3600.0 + minute * 60 + second + part / 10 ** len(match["f"] or "")
    seconds -= (zh * 3600 + zm * 60) * (-1 if match["sign"] == "-" else 1)
    if not match["a"]:
        return seconds
    if match["a"].isdigit() and len(match["a"]) == 4:
        year, month, day = a, b, c
    else:
        day_first = match["a"].isdigit() and (day_first or not match["b"].isdigit())
        year, month, day = (c % 100 + 2000, b, a) if day_first else (c % 100 + 2000, a, b)
    days = ((year - 1970) * 12 + month - 1).astype("M8[M]").astype("M8[D]").astype(np.int64) + day - 1
    return np.where((month >= 1) & (month <= 12), seconds + days * DAY, np.nan)


def read_clocks(stamps: Sequence[str] | np.ndarray, day_first: bool = True, minutes_first: bool = False) -> FloatArray:
    """Seconds since midnight, or since 1970 for a stamp with a date; NaN for what is no stamp."""
    text = np.asarray(stamps, dtype="U48")
    width = max(int(np.strings.str_len(text).max(initial=0)), 1)
    codes = text.view(np.uint32).reshape(len(text), 48)[:, :width].astype(np.uint16)
    patterns = np.where(codes - np.uint16(48) < 10, np.uint16(48), codes).view(f"V{2 * width}").ravel()
    seconds = np.full(len(text), np.nan)
    same = bool((patterns == patterns[:1]).all())
    order = np.arange(len(text)) if same else np.argsort(patterns, kind="stable")
    for rows in [order] if same else np.split(order, np.flatnonzero(patterns[order][1:] != patterns[order][:-1]) + 1):
        if len(rows) and (match := _STAMP.fullmatch(str(text[rows[0]]).rstrip())):
            seconds[rows] = _seconds(codes[rows], match, day_first, minutes_first)
    return seconds


def is_day_first(stamps: Sequence[str]) -> bool:
    """Whether 01/02 is the first of February: the reading that leaves no stamp invalid, and no month-long jump."""

    def cost(day_first: bool) -> tuple[int, float]:
        seconds = read_clocks(stamps, day_first)
        return int(np.isnan(seconds).sum()), float(np.abs(np.diff(seconds[np.isfinite(seconds)])).sum())

    return cost(True) <= cost(False)


def elapsed(seconds: FloatArray) -> FloatArray:
    """Seconds from the first stamp. A clock with no date starts again at midnight, or at one with no AM and PM."""
    known = np.isfinite(seconds)
    if not known.any():
        return seconds
    values = seconds[known]
    if values.max() < 2 * DAY:
        steps = np.diff(values)
        for jump in np.flatnonzero(steps < -0.4 * DAY):
            values[jump + 1 :] += DAY if steps[jump] < -DAY / 2 else DAY / 2
    values -= values[0]
    seconds[known] = values.round(6, out=values)
    return seconds
