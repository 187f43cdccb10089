"""Groups of a table's rows, and the evidence that they are runs of their own."""

from itertools import pairwise

import numpy as np

from labfit.importers.datasets.evidence import rises
from labfit.importers.datasets.part import Part, Rows
from labfit.importers.layout.gaps import FEWEST
from labfit.records.inputs import FloatArray

_MOST = 0.8  # of the rows; the others may be a run that was cut short


def equal(values: np.ndarray) -> list[Rows]:
    """The rows of each value, in order of first appearance."""
    if (values == values[0]).all():
        return [np.arange(len(values))]
    rows: dict[str, list[int]] = {}
    for row, value in enumerate(values.tolist()):
        rows.setdefault(repr(value), []).append(row)  # as text, one NaN equals another
    return list(map(np.array, rows.values()))


def clustered(values: FloatArray, jump: float) -> list[Rows]:
    """The rows of each cluster of values. A row with none goes with the one above."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return []
    above = np.searchsorted(known, np.arange(len(values)), side="right") - 1
    values = values[known[np.maximum(above, 0)]]
    ordered = np.sort(values)
    return equal(np.searchsorted(ordered[1:][np.diff(ordered) > jump], values, side="right"))


def _rates(part: Part, groups: list[Rows]) -> list[FloatArray]:
    driver = part.driver
    return [np.unique(driver[rows][np.isfinite(driver[rows])]) for rows in groups]


def are_curves(part: Part, groups: list[Rows]) -> bool:
    """Whether the groups go over the same ground again, rather than each being a stretch of one curve."""
    if not 2 <= len(groups) <= len(part) / 2:
        return False
    curves, count = [], 0
    for rates, rows in zip(_rates(part, groups), groups, strict=True):
        if len(rates) >= FEWEST:
            curves.append(rates)
            count += len(rows)
    overlaps = [one[1] <= other[-1] and other[1] <= one[-1] for one, other in pairwise(curves)]
    return count >= _MOST * len(part) and sum(overlaps) > len(overlaps) / 2


def are_blocks(groups: list[Rows]) -> bool:
    """Whether each value's rows stand together, or in a few long runs."""
    runs = sum(1 + np.count_nonzero(np.diff(rows) > 1) for rows in groups)
    return bool(runs == len(groups) or runs * 2 * FEWEST <= sum(map(len, groups)))


def share_rates(part: Part, groups: list[Rows]) -> bool:
    """Whether the groups were measured at the same rates, as where a table is sorted by rate."""
    first, *others = (np.log(rates[rates > 0]) for rates in _rates(part, groups))
    if len(first) < 2:
        return False
    near = np.median(np.diff(first)) / 5
    halfway = (first[1:] + first[:-1]) / 2
    misses = [np.abs(first[np.searchsorted(halfway, rates)] - rates) for rates in others]
    return all(np.count_nonzero(miss < near) > _MOST * len(miss) for miss in misses)


def are_single_rates(part: Part, groups: list[Rows]) -> bool:
    """As of seven oils, each at a speed or two."""
    return len(groups) >= FEWEST and max(map(len, _rates(part, groups))) < FEWEST


def is_one_curve(part: Part) -> bool:
    """Whether the load grows with the rate. Only a rheometer's readings must."""
    if not part.shape.in_program:
        return True
    loads = part.among(("shear_stress", "torque", "dial", "torque_percent")) or [part.response * part.driver]
    return len(np.unique(part.driver)) >= FEWEST and rises(part.driver, loads[0])
