"""A header proposes a quantity. Its unit, its values and the other columns confirm or refute it."""

from collections.abc import Sequence
from itertools import permutations, product

import numpy as np

from labfit.importers.datasets.columns import preview
from labfit.importers.layout.table import Column, Table
from labfit.language import scale_of
from labfit.records.inputs import FloatArray
from labfit.units import usual_units

AGREE = 0.03  # how far two figures for one thing may differ, as each was rounded
VISCOUS = ("shear_stress", "viscosity", "shear_rate")  # the first is the product of the others
IN_STEP = (  # each pair is in proportion, in one rig
    ("shear_rate", "speed"),
    ("shear_stress", "torque"),
    ("shear_stress", "dial"),
    ("flow_rate", "velocity"),
    ("flow_rate", "mass_flow"),
)
_FEWEST = 3  # readings that can show a relation
_LAMINAR = 2300  # the Reynolds number up to which a Newtonian fluid is
_MOST_TRIED = 5  # columns of unknown meaning that are tried against a relation
_EXACT = 0.006  # how far a written average may lie from the true one


def _ratios(above: FloatArray, below: FloatArray) -> FloatArray:
    ratios = above / below
    return ratios[np.isfinite(ratios) & (ratios != 0)]


def proportion(above: FloatArray, below: FloatArray) -> float:
    """The ratio of two columns, if most rows have the same one; else NaN."""
    ratios = _ratios(above, below)
    if len(ratios) < _FEWEST:
        return np.nan
    typical = float(np.median(ratios))
    return typical if np.mean(np.abs(ratios / typical - 1) < AGREE) > 0.7 else np.nan


def is_about(ratio: float, expected: float = 1.0) -> bool:
    return abs(ratio / expected - 1) < AGREE


def are_copies(table: Table, one: Column, other: Column) -> bool:
    """Whether they hold the same values, perhaps in other units."""
    ratios = _ratios(preview(table, one), preview(table, other))
    return bool(len(ratios)) and bool(np.mean(np.abs(ratios - 1) < AGREE) > 0.7)


def is_average(table: Table, column: Column, others: Sequence[Column]) -> bool:
    """Whether it is the mean of two or more columns that stand together, and that differ by more than it does."""
    own = preview(table, column)
    values = np.array([preview(table, other) for other in others])
    before = sum(other.index < column.index for other in others)
    spans = [slice(start, before) for start in range(before - 1)] + [slice(0, len(others))]
    for span in spans:
        rows = np.isfinite(own) & np.isfinite(values[span]).all(axis=0)
        if len(values[span]) < 2 or rows.sum() < _FEWEST:
            continue
        mean, spread = values[span][:, rows].mean(axis=0), np.ptp(values[span][:, rows], axis=0)
        error = np.abs(own[rows] - mean)
        if np.all(error <= _EXACT * np.abs(mean)) and np.median(error) < 0.05 * np.median(spread):
            return True
    return False


def is_counter(values: FloatArray) -> bool:
    """Whether the values only number the rows, perhaps starting again."""
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) > 1 and values[0] in (0, 1) and bool(np.mean(steps == 1) > 0.6)


def viscous_ratio(table: Table, stress: Column, viscosity: Column, rate: Column) -> float:
    return proportion(preview(table, stress), preview(table, viscosity) * preview(table, rate))


def is_confirmed(table: Table, column: Column, others: dict[str, Column]) -> bool:
    """Whether a relation with the other columns holds."""
    columns = others | {column.key: column}
    if column.key in VISCOUS and all(key in columns for key in VISCOUS):
        return is_about(viscous_ratio(table, *(columns[key] for key in VISCOUS)))
    pairs = [pair for pair in IN_STEP if column.key in pair and all(key in columns for key in pair)]
    return any(proportion(*(preview(table, columns[key]) for key in pair)) > 0 for pair in pairs)


def identified(table: Table, columns: list[Column]) -> list[Column]:
    """Columns that only their units and stress = viscosity × rate show to be those three, named as such."""
    unknown = [column for column in columns if not column.key and column.label.unit][:_MOST_TRIED]
    candidates = []
    for key in VISCOUS:
        by_unit = [column.read_as(key) for column in unknown if scale_of(column.label.unit, key)]
        candidates.append([column for column in columns if column.key == key] or by_unit)
    holding = [three for three in product(*candidates) if is_about(viscous_ratio(table, *three))]
    if len(holding) != 1:
        return columns
    found = {column.index: column for column in holding[0]}
    return [found.get(column.index, column) for column in columns]


def suggested(table: Table, columns: Sequence[Column]) -> dict[int, str]:
    """The keys that the values of a few unknown columns suggest, to be offered in a question."""
    if len(columns) == 2 and (key := friction_factor(*(preview(table, column) for column in columns))):
        return {columns[0].index: "reynolds", columns[1].index: key}
    for stress, viscosity, rate in permutations(columns, 3) if len(columns) <= _MOST_TRIED else ():
        is_rate = rate.index < viscosity.index and rises(preview(table, rate), preview(table, stress))
        if is_rate and viscous_ratio(table, stress, viscosity, rate) > 0:
            return {stress.index: "shear_stress", viscosity.index: "viscosity", rate.index: "shear_rate"}
    return {}


def friction_factor(reynolds: FloatArray, factor: FloatArray) -> str:
    """Whether these lie near a smooth pipe's Darcy factors, or its Fanning factors; "" if near neither."""
    darcy = np.where(reynolds < _LAMINAR, 64 / reynolds, 0.316 * reynolds**-0.25)
    ratios = _ratios(factor, darcy)
    for key, share in (("darcy", 1.0), ("fanning", 0.25)):
        if len(ratios) >= _FEWEST and np.mean(np.abs(np.log(ratios / share)) < np.log(2)) > 0.8:
            return key
    return ""


def rank_correlation(x: FloatArray, y: FloatArray) -> float:
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < _FEWEST:
        return np.nan
    x_ranks, y_ranks = (np.argsort(np.argsort(values[known], kind="stable")) for values in (x, y))
    return float(np.corrcoef(x_ranks, y_ranks)[0, 1])


def rises(x: FloatArray, y: FloatArray) -> bool:
    """Whether y grows with x, as the stress of one curve does."""
    return rank_correlation(x, y) > 0.8


def implied_unit(table: Table, chosen: dict[str, Column], key: str) -> str:
    """The unit that a column must have for stress = viscosity × rate to hold; "" if none would do."""
    for unit in usual_units(key):
        columns = chosen | {key: chosen[key].read_as(key, unit)}
        if is_about(viscous_ratio(table, *(columns[name] for name in VISCOUS))):
            return unit
    return ""
