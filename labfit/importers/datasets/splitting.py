"""The order in which a table is split: into samples, runs, sweeps or segments, and last by any other condition."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from labfit.importers.account import passed_over
from labfit.importers.datasets import fixed, flags, runs, samples, segments
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.questions import IGNORE, ask_column, in_words
from labfit.importers.datasets.sweeps import split_log
from labfit.importers.layout.cells import Cells
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.shapes import drivers, responses
from labfit.importers.unreadable import Unreadable
from labfit.importers.vendors import Vendor

_NO_READING = passed_over("the row holds no reading of this sample")
_BETWEEN_SWEEPS = passed_over("it is the hold between sweeps")
_OTHER_KIND = passed_over("it is of another kind of test")


def split(whole: Part, vendor: Vendor, faults: list[Unreadable]) -> list[Part]:
    """Adds to the faults."""
    parts = [whole]
    if not whole.across:
        flags.flag_by_instrument(whole)
        segments.tag_moduli(whole)
        stages: list[Callable[[Part], Iterable[Part]]] = [
            samples.by_name,
            _trimmed,
            runs.by_clock,
            partial(_by_step, vendor=vendor),
            samples.by_condition,
            samples.by_restart,
            partial(_without_foreign, faults=faults),
        ]
        for stage in stages:
            parts = [piece for part in parts for piece in stage(part)]
    for part in parts:
        fixed.state_tags(part)
    return parts


def _trimmed(part: Part) -> list[Part]:
    """Without the rows at its end that are only there for longer neighbours."""
    if part.table.is_folded:
        return [part]
    measured = responses(part.shape)
    is_own = part.has_reading(measured)
    if not part.group:  # so the rates are its own, too
        is_own |= part.has_reading(drivers(part.shape))
    end = len(part)
    while end > 1 and not is_own[end - 1] and not _is_slip(Cells(part.cells(end - 1, measured).values()), end, is_own):
        end -= 1
    if end == len(part):
        return [part]
    part.mark(_NO_READING, start=end)
    return [part.take(slice(end))]


def _is_slip(cells: Cells, end: int, is_own: np.ndarray) -> bool:
    """Words in place of a reading, or an error right after the last one. More errors are a formula filled too far."""
    is_lone_error = bool(cells.values) and end == len(is_own) and bool(is_own[end - 2])
    return bool(cells.texts) or is_lone_error


def _by_step(part: Part, vendor: Vendor) -> list[Part]:
    """The sweeps of a viscometer's long log, or else the segments of a rheometer's program."""
    if not part.shape.in_program:
        return [part]
    steps = segments.by_segment(part)
    is_program = vendor.is_instrument and not vendor.logs_for_hours and len(steps) > 1
    if is_program or segments.OSCILLATING in part.tags:
        return steps
    return _sweeps(part) or steps


def _sweeps(part: Part) -> list[Part]:
    curves = []
    for sweep in split_log(part.columns):
        curves.append(part.take(sweep.rows))
        curves[-1].facts |= sweep.facts
        curves[-1].warnings += sweep.warnings
    if curves:
        part.mark(_BETWEEN_SWEEPS)
    return curves


def _without_foreign(part: Part, faults: list[Unreadable]) -> list[Part]:
    """The readings at which nothing flows that the kind excludes, such as air in a test of the liquid alone."""
    for key in part.columns.keys() & part.shape.without:
        values = part.columns.pop(key)
        noise = 3 * max(-np.fmin.reduce(values), 0)  # an idle meter strays to both sides of zero
        flowing = values > noise
        if not flowing.any():
            continue
        cause = (
            f"The {in_words(key)} is not zero in {flowing.sum()} of {len(part)} rows, so they are no test of the "
            "liquid alone, and were not fitted."
        )
        faults.append(ask_column(part.table, part.origins[key], cause, [IGNORE]))
        part.mark(_OTHER_KIND)
        if np.count_nonzero(~flowing) < FEWEST:
            return []
        part = part.take(np.flatnonzero(~flowing))
    return [part]
