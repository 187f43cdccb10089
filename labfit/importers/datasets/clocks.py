"""A log's clock as seconds that run forward. Rows are never sorted: a clock that jumps back is told of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from labfit.importers.formats.sheet import Sheet, Texts
from labfit.importers.formats.stamps import DAY, HOUR, MINUTE, Style, stamp_seconds
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import FloatArray
from labfit.records.problems import Notice

SAMPLE = 5000  # stamps that decide whether the day or the month comes first
LONGEST_PAUSE = 1 / 6  # of a clock's own period: a longer gap over its end is likelier a new start
MOST_JUMPS = 0.2  # of the steps; with more, the column is no clock at all

_STARTS_WITH_MINUTES = re.compile(r"(mm?|min)[:.]", re.IGNORECASE)


@dataclass(frozen=True)
class Timeline:
    seconds: FloatArray  # in the order of the file
    newest_first: bool = False
    restarts: list[int] = field(default_factory=list)  # where a new run begins, counted from the oldest reading
    notices: list[Notice] = field(default_factory=list)


def read_stamps(sheet: Sheet, column: int, rows: Sequence[int], unit: str = "", duration: bool = False) -> FloatArray:
    """Seconds from the oldest stamp, or each cell's own seconds for a stopwatch. `unit` is the header's: "mm:ss"."""
    stamps = sheet.texts(column, rows)
    minutes_first = bool(_STARTS_WITH_MINUTES.match(unit))
    no_hours = minutes_first and unit.count(":") > 1
    as_stopwatch = duration and not unit.casefold().startswith("h")
    seconds = stamp_seconds(stamps, Style(_is_day_first(stamps), minutes_first or as_stopwatch, no_hours))
    if not np.isfinite(seconds).any():
        return seconds
    if minutes_first and not no_hours:
        _refuse_hours(sheet, column, rows, stamps, seconds)
    if duration:
        return seconds
    known = np.isfinite(seconds)
    values = _unwrapped(seconds[known])
    values -= min(values[0], values[-1]) if _runs_back(values) else values[0]
    seconds[known] = values.round(6, out=values)
    return seconds


def _is_day_first(stamps: Texts) -> bool:
    """The reading of 01/02 that leaves no stamp invalid, and makes no month-long jump."""
    sample = stamps[:: len(stamps) // SAMPLE + 1]

    def cost(day_first: bool) -> tuple[int, float]:
        seconds = stamp_seconds(sample, Style(day_first))
        return int(np.isnan(seconds).sum()), float(np.abs(np.diff(seconds[np.isfinite(seconds)])).sum())

    return cost(True) <= cost(False)


def _refuse_hours(sheet: Sheet, column: int, rows: Sequence[int], stamps: Texts, seconds: FloatArray) -> None:
    """A spreadsheet stores a typed 11:00 as eleven hours, and may show it as 11:00:00."""
    known = np.isfinite(seconds)
    as_hours = known & (np.strings.count(stamps, b":") == 2)
    if as_hours.any() and (seconds[as_hours] % MINUTE == 0).all() and seconds[as_hours].max() >= HOUR:
        first = int(np.argmax(as_hours & (seconds >= HOUR)))
        row = rows[min(first, len(rows) - 1)]
        raise Unreadable(
            f'"{stamps[first].decode()}" is hours, where its header says minutes and seconds. A spreadsheet takes a '
            "typed 11:00 for eleven hours. Type it as 0:11:00, or give the column in seconds.",
            sheet.place(f"cell {sheet.address(row, column)}"),
        )


def _runs_back(values: FloatArray) -> bool:
    later, earlier = values[1:], values[:-1]
    return bool(np.count_nonzero(later < earlier) > np.count_nonzero(later > earlier))


def _usual_step(steps: FloatArray) -> float:
    forward = steps[steps > 0]
    return float(np.median(forward)) if len(forward) else 0.0


def _slack(step: float) -> float:
    """The longest step that is still in pace: a few readings may be lost as a clock is reset."""
    return 1.5 * step + min(3 * step, MINUTE)


def _own_period(values: FloatArray) -> float:
    """After which a clock with no date starts again. Infinite for one with a date."""
    highest = values.max()
    if highest < HOUR:
        return HOUR
    if highest < 13 * HOUR and values.min() >= HOUR:
        return DAY / 2
    return DAY if highest <= DAY else np.inf


def _unwrapped(values: FloatArray) -> FloatArray:
    """Over midnight, one o'clock with no PM, the end of summer time, and the hour of a clock cut to mm:ss."""
    if _runs_back(values):
        return _unwrapped(values[::-1])[::-1]
    steps = np.diff(values)
    drops = np.flatnonzero(steps < 0)
    if not len(drops):
        return values
    slack, own = _slack(_usual_step(steps)), _own_period(values)
    added = np.zeros(len(values))
    for period in (DAY, DAY / 2, HOUR):
        gaps = steps[drops] + period
        wraps = (gaps >= 0) & (gaps <= slack)
        if period == own:
            wraps |= (gaps >= 0) & (gaps <= LONGEST_PAUSE * period) & (values[drops + 1] != values[0])
        added[drops[wraps] + 1] = period
    return values + np.cumsum(added)


def timeline(seconds: FloatArray, lines: NDArray[np.integer]) -> Timeline:
    """For a log's time, from stamps or numbers. `lines` are the readings' rows in the file."""
    if (seconds[1:] >= seconds[:-1]).all():
        return Timeline(seconds)
    known = np.flatnonzero(np.isfinite(seconds))
    if len(known) > 1 and _runs_back(seconds[known]):
        forward = timeline(seconds[::-1], lines[::-1])
        return Timeline(forward.seconds[::-1], True, forward.restarts, forward.notices)
    steps = np.diff(seconds[known])
    drops = np.flatnonzero(steps < 0)
    if not len(drops):
        return Timeline(seconds)
    if len(drops) > max(MOST_JUMPS * len(steps), 1):
        cause = f"The times are in no order from row {lines[known[drops[0] + 1]]} on. Check the column of time."
        return Timeline(seconds, notices=[Notice("clock", cause)])
    return _mended(seconds, known, lines)


def _strays(values: FloatArray, slack: float) -> NDArray[np.bool_]:
    """Single times that are out of line, between two that are in pace with each other."""
    before, here, after = values[:-2], values[1:-1], values[2:]
    in_pace = (after >= before) & (after - before <= 2 * slack)
    strays = np.zeros(len(values), dtype=bool)
    strays[1:-1] = in_pace & ((here < before) | (here > after))
    return strays


def _mended(seconds: FloatArray, known: NDArray[np.intp], lines: NDArray[np.integer]) -> Timeline:
    step = _usual_step(np.diff(seconds[known]))
    seconds = seconds.copy()
    strays = _strays(seconds[known], _slack(step))
    seconds[known[strays]] = np.nan
    notices = _told(lines[known[strays]], "The time is out of line in {}, which was left out.", handled=True)
    known = known[~strays]
    values = seconds[known]
    after = np.flatnonzero(np.diff(values) < 0) + 1
    drops = values[after - 1] - values[after]
    at_midnight = np.abs(drops - DAY) <= _slack(step)
    anew = ~at_midnight & (values[after] <= max(values[0], 0) + _slack(step))
    jumped = ~at_midnight & ~anew
    added = np.zeros(len(values))
    added[after[at_midnight]] = DAY
    added[after[jumped]] = drops[jumped] + step
    seconds[known] = values + np.cumsum(added)
    notices += _told(lines[known[after[anew]]], "The clock starts again in {}. Each run is read by itself.", True)
    notices += _told(
        lines[known[after[jumped]]],
        "The clock jumps back in {}. The rows were kept in the order of the file, one usual step apart at the jump. "
        "If readings are missing or repeated there, cut the file in two.",
        handled=False,
    )
    return Timeline(seconds, restarts=known[after[anew]].tolist(), notices=notices)


def _told(lines: NDArray[np.integer], cause: str, handled: bool) -> list[Notice]:
    if not len(lines):
        return []
    more = f" and {len(lines) - 1} more" if len(lines) > 1 else ""
    return [Notice("clock", cause.format(f"row {lines[0]}{more}"), handled=handled)]
