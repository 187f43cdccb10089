"""Readings that have their own clock, or their own count of points, are a run of their own."""

import numpy as np

from labfit.importers.datasets.clocks import Timeline, timeline
from labfit.importers.datasets.columns import is_clock_column
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.readings import COUNT
from labfit.importers.layout.extent import FEWEST, LOG
from labfit.importers.shapes import defining

_ONE_LEVEL = 0.1  # of the whole range: a run whose flow varies by less is one step, and no curve


def by_clock(part: Part) -> list[Part]:
    if "time" not in part.columns:
        return _by_count(part)
    clock = timeline(part.columns["time"], part.lines)
    is_log = "time" in defining(part.shape) or (len(part) >= LOG and not part.shape.in_program)
    if clock.newest_first and not (is_log or is_clock_column(part.table, part.origins["time"])):
        return [part]  # how long each reading took
    if is_log:
        part.columns["time"] = clock.seconds
    if clock.newest_first:
        where = part.where
        part = part.take(slice(None, None, -1))
        part.where = where
    if is_log and clock.restarts and _are_steps(part, clock):
        return [_continued(part, clock)]
    if is_log:
        part.warnings += clock.notices
    return _cut(part, clock.restarts)


def _by_count(part: Part) -> list[Part]:
    """Numbers that start again may count the readings of each run, or the repeats at each rate."""
    if COUNT not in part.tags:
        return [part]
    runs = _cut(part, (np.flatnonzero(np.diff(part.tags[COUNT]) < 0) + 1).tolist())
    return runs if all(np.ptp(run.driver) > _ONE_LEVEL * np.ptp(part.driver) for run in runs) else [part]


def _cut(part: Part, starts: list[int]) -> list[Part]:
    ends = [*starts, len(part)]
    spans = [slice(start, end) for start, end in zip([0, *starts], ends, strict=True)]
    too_short = min(span.stop - span.start for span in spans) < FEWEST and "time" not in defining(part.shape)
    if not starts or too_short:
        return [part]
    return [part.take(span) for span in spans]


def _are_steps(part: Part, clock: Timeline) -> bool:
    """Whether the logger was started again for each flow."""
    if "time" in defining(part.shape):
        return False
    ranges = [np.diff(np.nanpercentile(run, [10, 90]))[0] for run in np.split(part.driver, clock.restarts)]
    return bool(max(ranges) < _ONE_LEVEL * (np.nanmax(part.driver) - np.nanmin(part.driver)))


def _continued(part: Part, clock: Timeline) -> Part:
    time = part.columns["time"].copy()
    step = np.nanmedian(np.diff(time))
    for start in clock.restarts:
        time[start:] += np.nanmax(time[:start]) + step - time[start]
    part.columns["time"] = time
    return part
