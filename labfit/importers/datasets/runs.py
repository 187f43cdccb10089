"""Readings that have their own clock, or their own count of points, are a run of their own."""

from itertools import pairwise

import numpy as np

from labfit.importers.datasets.clocks import Timeline, timeline
from labfit.importers.datasets.columns import is_clock_column
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.sweeps import split_log
from labfit.importers.datasets.tags import COUNT
from labfit.importers.layout.gaps import FEWEST, LOG
from labfit.importers.shapes import defining

_ONE_LEVEL = 0.1  # of the whole range: a run whose flow varies by less is one step, and no curve


def by_clock(part: Part) -> list[Part]:
    if "time" not in part.columns:
        return _by_count(part)
    clock = timeline(part.columns["time"], part.lines)
    if "time" in defining(part.shape):
        return _cut(_as_logged(part, clock), clock.restarts, fewest=1)
    if len(part) >= LOG and not part.shape.in_program:
        return _of_a_rig(part, clock)
    needs_mending = clock.newest_first or clock.notices
    if len(part) >= LOG and needs_mending and _has_sweeps(part, clock):
        return _cut(_as_logged(part, clock), clock.restarts)
    if not clock.newest_first:
        return _cut(part, clock.restarts)
    if is_clock_column(part.table, part.origins["time"]):
        return _cut(_reversed(part), clock.restarts)
    return [part]  # its times are how long each reading took


def _has_sweeps(part: Part, clock: Timeline) -> bool:
    """Whether it is a viscometer's long log, once its clock runs forward. Else the times may be each step's own."""
    mended = _as_logged(part.take(slice(None)), clock)
    return any(split_log(run.columns) for run in _cut(mended, clock.restarts))


def _as_logged(part: Part, clock: Timeline) -> Part:
    part.columns["time"] = clock.seconds
    part.warnings += clock.notices
    if clock.newest_first:
        return _reversed(part)
    return part


def _reversed(part: Part) -> Part:
    turned = part.take(slice(None, None, -1))
    turned.where = part.where
    return turned


def _of_a_rig(part: Part, clock: Timeline) -> list[Part]:
    """A logger that was started again for each flow gives one run."""
    part = _as_logged(part, clock)
    runs = _cut(part, clock.restarts)
    if len(runs) == 1 or any(_spans_flows(run, part) for run in runs):
        return runs
    time = part.columns["time"].copy()
    step = np.nanmedian(np.diff(time))
    for start in clock.restarts:
        time[start:] += np.nanmax(time[:start]) + step - time[start]
    part.columns["time"] = time
    part.warnings = [notice for notice in part.warnings if notice not in clock.notices or not notice.handled]
    return [part]


def _by_count(part: Part) -> list[Part]:
    """Numbers that start again may count the readings of each run, or the repeats at each rate."""
    if COUNT not in part.tags:
        return [part]
    runs = _cut(part, (np.flatnonzero(np.diff(part.tags[COUNT]) < 0) + 1).tolist())
    if all(_spans_flows(run, part) for run in runs):
        return runs
    return [part]


def _spans_flows(run: Part, whole: Part) -> bool:
    low, high = np.nanpercentile(run.driver, [10, 90])
    return bool(high - low > _ONE_LEVEL * (np.nanmax(whole.driver) - np.nanmin(whole.driver)))


def _cut(part: Part, starts: list[int], fewest: int = FEWEST) -> list[Part]:
    edges = [0, *starts, len(part)]
    if not starts or min(np.diff(edges)) < fewest:
        return [part]
    return [part.take(slice(start, end)) for start, end in pairwise(edges)]
