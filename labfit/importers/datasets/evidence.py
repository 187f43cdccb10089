"""A header proposes a quantity. Its unit, its values and the other columns confirm or refute it."""

from collections.abc import Mapping

import numpy as np

from labfit.importers.datasets.columns import preview
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.table import Table
from labfit.physics.friction import colebrook_darcy
from labfit.records.inputs import FloatArray
from labfit.units import usual_units

VISCOUS = ("shear_stress", "viscosity", "shear_rate")  # the first is the product of the others
IN_STEP = (  # each pair is in proportion, in one rig
    ("shear_rate", "speed"),
    ("shear_stress", "torque"),
    ("shear_stress", "dial"),
    ("flow_rate", "velocity"),
    ("flow_rate", "mass_flow"),
)
MOST_TRIED = 5  # columns of unknown meaning that are tried against a relation
_AGREE = 0.03  # how far two figures for one thing may differ, as each was rounded
_GAUGES_AGREE = 0.1
_MOST = 0.7  # of the rows; the others may be noise, or slips
_EXACT = 0.006  # how far a written average may lie from the true one
_RISING = 0.8  # the rank correlation of one curve's readings, at least
_FANN_RATES = (511, 1022)  # 1/s
_LAMINAR = 2300  # the Reynolds number up to which a Newtonian fluid is
FRICTION_FACTORS = {"darcy": 1.0, "fanning": 0.25}  # as shares of Darcy's


def _ratios(above: FloatArray, below: FloatArray) -> FloatArray:
    ratios = above / below
    return ratios[np.isfinite(ratios) & (ratios != 0)]


def _are_near(ratios: FloatArray, expected: float, within: float = _AGREE) -> bool:
    return len(ratios) > 0 and bool(np.mean(np.abs(np.log(ratios / expected)) < within) > _MOST)


def proportion(above: FloatArray, below: FloatArray) -> float:
    """The ratio of two columns, if most rows have the same one; else NaN."""
    ratios = _ratios(above, below)
    if len(ratios) < FEWEST:
        return np.nan
    typical = float(np.median(ratios))
    if not _are_near(ratios, typical):
        return np.nan
    return typical


def are_copies(table: Table, one: Column, other: Column) -> bool:
    """Whether they hold the same values, perhaps in other units."""
    return _are_near(_ratios(preview(table, one), preview(table, other)), 1.0)


def agree(table: Table, one: Column, other: Column) -> bool:
    """As two gauges on one section do, wherever both were read."""
    ratios = _ratios(preview(table, one), preview(table, other))
    return not len(ratios) or abs(float(np.median(ratios)) - 1) < _GAUGES_AGREE


def is_average(table: Table, column: Column, others: Columns) -> bool:
    """Whether it is the mean of all the others, or of two or more that stand just before it."""
    before = others.at(range(column.index))
    runs = [before[start:] for start in range(len(before) - 1)]
    return any(_is_mean(table, column, run) for run in (others, *runs) if len(run) > 1)


def _is_mean(table: Table, column: Column, of: list[Column]) -> bool:
    """The columns must also differ by far more than it does from their mean."""
    own = preview(table, column)
    values = np.array([preview(table, other) for other in of])
    rows = np.isfinite(own) & np.isfinite(values).all(axis=0)
    if rows.sum() < FEWEST:
        return False
    mean, spread = values[:, rows].mean(axis=0), np.ptp(values[:, rows], axis=0)
    error = np.abs(own[rows] - mean)
    return bool(np.all(error <= _EXACT * np.abs(mean)) and np.median(error) < 0.05 * np.median(spread))


def is_counter(values: FloatArray) -> bool:
    """Whether the values only number the rows, perhaps starting again."""
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) > 1 and values[0] in (0, 1) and bool(np.mean(steps == 1) > 0.6)


def viscous_ratio(table: Table, stress: Column, viscosity: Column, rate: Column) -> float:
    return proportion(preview(table, stress), preview(table, viscosity) * preview(table, rate))


def is_viscous(table: Table, columns: Mapping[str, Column]) -> bool:
    """Whether stress = viscosity × rate."""
    ratio = viscous_ratio(table, columns["shear_stress"], columns["viscosity"], columns["shear_rate"])
    return abs(ratio - 1) < _AGREE


def is_confirmed(table: Table, column: Column, others: dict[str, Column]) -> bool:
    """Whether a relation with the other columns holds."""
    columns = others | {column.key: column}
    if column.key in VISCOUS and columns.keys() >= set(VISCOUS):
        return is_viscous(table, columns)
    for one, other in IN_STEP:
        applies = column.key in (one, other) and columns.keys() >= {one, other}
        if applies and proportion(preview(table, columns[one]), preview(table, columns[other])) > 0:
            return True
    return False


def implied_unit(table: Table, columns: dict[str, Column], key: str) -> str:
    """The unit that a column must have for stress = viscosity × rate to hold. Empty if none would do."""
    for unit in usual_units(key):
        if is_viscous(table, columns | {key: columns[key].in_unit(unit)}):
            return unit
    return ""


def are_fann_rates(rates: FloatArray) -> bool:
    """Whether those of 300 and 600 rpm with the usual bob are among them."""
    return all(np.isclose(rates, rate, rtol=0.003).any() for rate in _FANN_RATES)


def friction_factor(reynolds: FloatArray, factor: FloatArray, ratio: float = 2.0) -> str:
    """Whose friction factors these are, if they lie within this ratio of a Newtonian fluid's in a smooth pipe."""
    darcy = np.where(reynolds < _LAMINAR, 64 / reynolds, colebrook_darcy(reynolds, 0.0))
    for key, share in FRICTION_FACTORS.items():
        if _are_near(_ratios(factor, darcy), share, within=np.log(ratio)):
            return key
    return ""


def rank_correlation(x: FloatArray, y: FloatArray) -> float:
    known = np.isfinite(x) & np.isfinite(y)
    count = int(known.sum())
    if count < FEWEST:
        return np.nan
    shifts = _ranks(x[known]) - _ranks(y[known])
    return float(1 - 6 * np.sum(shifts**2) / (count**3 - count))


def _ranks(values: FloatArray) -> FloatArray:
    return np.argsort(np.argsort(values, kind="stable")).astype(float)


def rises(x: FloatArray, y: FloatArray) -> bool:
    """Whether y grows with x, as the stress of one curve does."""
    return rank_correlation(x, y) > _RISING


def are_related(x: FloatArray, y: FloatArray) -> bool:
    """Whether y grows or falls with x."""
    return abs(rank_correlation(x, y)) > _RISING


def is_swept(values: FloatArray) -> bool:
    """Whether the values go up or down for some rows at a time, as a setting that is stepped through does."""
    signs = np.sign(np.diff(values[np.isfinite(values)]))
    signs = signs[signs != 0]
    return len(signs) > 0 and bool(np.count_nonzero(np.diff(signs)) <= len(signs) / FEWEST)
