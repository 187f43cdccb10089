"""Written clock times and dates, as seconds.

Stamps that differ only in their digits share a pattern. Each pattern is parsed once and its digits are read for all its
stamps together, which is what keeps a log of millions of rows quick.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from labfit.importers.formats.sheet import Texts
from labfit.language import word_list
from labfit.records.inputs import FloatArray

MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0
LONGEST = 50  # characters in a stamp
CHUNK = 100_000  # stamps at a time, so that their digits take little memory

_WORD = re.compile(r"[^\W\d_](?:\. ?[^\W\d_]\.|[^\W\d_]*)")  # "p. m." is one word
_ZONE = re.compile(r"Z|UTC|[A-Z]{1,3}T")
# The grammar knows no language: each word is first replaced by a sign. Months become the letters a to l.
_SIGNS = {
    "am": "A",
    "pm": "P",
    "date_mark": "-",
    "hour_mark": "H",
    "minute_mark": "M",
    "second_mark": "S",
    "oclock": "",
    **{f"month_{number}": sign for number, sign in enumerate("abcdefghijkl", 1)},
}
_DATE = r"(?P<a>0{1,4}|[a-l])[-/. ]+(?P<b>00?|[a-l])[-/., ]+(?P<c>0{1,4})"
_TIME = (
    r"(?:(?P<before>[AP]) ?)?(?P<hour>0{1,4})(?::|H ?)(?P<minute>00?)"
    r"(?:(?::|M ?)(?P<second>00?))?(?:[.,:](?P<fraction>0{1,24}))?[MS]?"
    r" ?(?P<after>[AP])? ?(?:(?P<sign>[-+])(?P<zone_hour>00):?(?P<zone_minute>00))?"
)
_WEEKDAY = r"(?:[?a-l]\.?,? )?"  # "mar." is a Tuesday as well as March
_STAMP = re.compile(rf"(?:{_WEEKDAY}{_DATE}[T_,;. -]+)?{_TIME} ?")
_DATE_ALONE = re.compile(rf"(?=.*(?:0000|[a-l])){_DATE}-?")  # "1.2.3" is a version, and "1-2-3" a sample


@dataclass(frozen=True)
class Style:
    """What a stamp cannot tell by itself."""

    day_first: bool = True  # 01/02 is the first of February
    minutes_first: bool = False  # 1:05 is 65 s
    no_hours: bool = False  # 1:05:50 is 65.5 s


def _sign(word: re.Match[str]) -> str:
    if word[0] == "T":
        return "T"
    letters = word[0].replace(".", "").replace(" ", "")
    for name, sign in _SIGNS.items():
        if word_list(name).matches(letters):
            return sign
    return "" if _ZONE.fullmatch(letters) else "?"


@lru_cache(maxsize=4096)
def _parse(pattern: str) -> re.Match[str] | None:
    signs = _WORD.sub(_sign, " ".join(pattern.split()))
    return _STAMP.fullmatch(signs) or _DATE_ALONE.fullmatch(signs)


def is_stamp(text: str) -> bool:
    pattern, digits = re.subn("[0-9]", "0", text[:LONGEST])
    return digits > 1 and len(text) < LONGEST and _parse(pattern) is not None


def has_two_parts(text: str) -> bool:
    """Whether a stamp could be hours and minutes, or minutes and seconds."""
    return re.fullmatch(r"\d+:\d\d", text) is not None


@dataclass(frozen=True)
class _Fields:
    """The fields of all the stamps of one pattern."""

    match: re.Match[str]
    digits: NDArray[np.uint8]  # a row for each stamp

    def written(self, name: str) -> str:
        return self.match.groupdict().get(name) or ""

    def value(self, name: str) -> FloatArray:
        written = self.written(name)
        if written.isalpha():
            return np.full(len(self.digits), ord(written) - ord("a") + 1.0)
        value = np.zeros(len(self.digits))
        if written:
            first = self.match.string.count("0", 0, self.match.start(name))
            for place in range(first, first + len(written)):
                value = 10 * value + self.digits[:, place]
        return value

    def decimals(self, name: str) -> FloatArray:
        return self.value(name) / 10.0 ** len(self.written(name))


def _time_of_day(fields: _Fields, style: Style) -> FloatArray:
    hour, minute = fields.value("hour"), fields.value("minute")
    noon = fields.written("before") or fields.written("after")
    is_bare = not noon and not fields.written("a") and "H" not in fields.match.string
    if is_bare and style.no_hours and not fields.written("fraction"):
        return hour * MINUTE + minute + fields.decimals("second")
    if is_bare and not fields.written("second") and (style.minutes_first or fields.written("fraction")):
        return hour * MINUTE + minute + fields.decimals("fraction")
    if noon:
        hour = hour % 12 + 12 * (noon == "P")
    return hour * HOUR + minute * MINUTE + fields.value("second") + fields.decimals("fraction")


def _zone(fields: _Fields) -> FloatArray:
    ahead = fields.value("zone_hour") * HOUR + fields.value("zone_minute") * MINUTE
    return -ahead if fields.written("sign") == "-" else ahead


def _date(fields: _Fields, style: Style) -> FloatArray:
    if fields.written("a") == "0000":
        order = "abc"
    elif fields.written("a").isalpha():
        order = "cab"
    elif style.day_first or fields.written("b").isalpha():
        order = "cba"
    else:
        order = "cab"
    year, month, day = map(fields.value, order)
    year = np.where(year < 100, year + 2000, year)
    months = ((year - 1970) * 12 + month - 1).astype(np.int64)
    days = months.astype("M8[M]").astype("M8[D]").astype(np.int64) + day - 1
    return np.where((month >= 1) & (month <= 12) & (day <= 31), days * DAY, np.nan)


def _by_pattern(stamps: Texts) -> Iterator[tuple[NDArray[np.intp], _Fields]]:
    codes = np.ascontiguousarray(stamps).view(np.uint8).reshape(len(stamps), -1)
    digits = codes - np.uint8(ord("0"))
    is_digit = digits < 10
    patterns = (codes - digits * is_digit).view(stamps.dtype).ravel()
    order = np.argsort(patterns, kind="stable")
    changes = np.flatnonzero(patterns[order[1:]] != patterns[order[:-1]]) + 1
    for rows in np.split(order, changes):
        if match := _parse(patterns[rows[0]].decode(errors="replace")):
            yield rows, _Fields(match, digits[rows][:, is_digit[rows[0]]])


def stamp_seconds(stamps: Texts, style: Style) -> FloatArray:
    """Seconds since midnight, or since 1970 for a stamp with a date. NaN for what is no stamp."""
    seconds = np.full(len(stamps), np.nan)
    for start in range(0, len(stamps), CHUNK):
        for rows, fields in _by_pattern(stamps[start : start + CHUNK]):
            value = _time_of_day(fields, style) - _zone(fields)
            if fields.written("a"):
                value += _date(fields, style)
            seconds[start + rows] = value
    return seconds
