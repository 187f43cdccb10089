"""What unknown columns most likely hold. A guess is never taken: it is the answer that a question offers first."""

from collections.abc import Mapping, Sequence

import numpy as np

from labfit.importers.datasets import evidence
from labfit.importers.datasets.columns import preview
from labfit.importers.layout.table import Column, Table
from labfit.importers.shapes import defining, lacking
from labfit.language import candidates, scale_of, word_list
from labfit.records.inputs import Shape
from labfit.records.quantities import STATED, si_unit

_ALIKE = 20  # the ratio within which the readings of samples in one table usually lie


def hinted(table: Table, columns: Sequence[Column], shapes: Sequence[Shape]) -> dict[int, str]:
    """By a symbol that lacks only its unit, such as "Q" or "eta", or else by the values."""
    wanted = defining(*shapes) - {"time", "line_pressure"}
    hints = {}
    for column in columns:
        keys = [label.key for label in candidates(column.header) if si_unit(label.key) is not None]
        if len(keys) == 1 and keys[0] in wanted and not column.label.unit and keys[0] not in hints.values():
            hints[column.index] = keys[0]
    return hints or evidence.suggested(table, columns)


def may_hold(column: Column, keys: Sequence[str]) -> bool:
    """Unless it was worked out, or has another quantity's unit. A channel in volts may have been scaled to anything."""
    unit = column.label.unit
    if word_list("worked_out").found_in(column.header) or word_list("fitted").found_in(column.header):
        return False
    if not unit or any(scale_of(unit, key) for key in keys if si_unit(key) is not None):
        return True
    return not any(scale_of(unit, key) for key in STATED)


def fill(table: Table, shape: Shape, known: Mapping[str, Column], free: Sequence[Column]) -> dict[int, str]:
    """The key of as many free columns as it takes to fill the shape."""
    known = dict(known)
    guesses: dict[int, str] = {}
    groups = lacking(shape, known)
    for group in groups:
        left = [column for column in free if column.index not in guesses]
        for column, key in _fill(group, left, known, is_last=len(groups) == 1):
            key = _refined(table, column, key, known)
            guesses[column.index], known[key] = key, column
            if shape.in_program and group is shape.columns[-1]:
                guesses |= {other.index: key for other in left if _is_like(table, other, column)}
    return guesses


def _is_like(table: Table, one: Column, other: Column) -> bool:
    """Whether two headed columns could be the same quantity of two samples."""
    if not one.header or one.label.unit != other.label.unit:
        return False
    ones, others = preview(table, one), preview(table, other)
    return evidence.rises(ones, others) and 1 / _ALIKE < np.nanmedian(ones / others) < _ALIKE


def _fill(
    group: tuple[str, ...], free: list[Column], known: Mapping[str, Column], is_last: bool
) -> list[tuple[Column, str]]:
    """Columns whose units suit a choice of the group come before those that have no unit."""
    choices = [[key for key in choice.split("+") if key not in known] for choice in group if "." not in choice]
    if is_last and len(free) == 2:  # such as the pressures at two taps
        choices.sort(key=lambda keys: len(keys) != 2)
    for keys in choices:
        suited = [column for column in free if column.label.unit and scale_of(column.label.unit, keys[0])]
        if len(suited) >= len(keys):
            return list(zip(suited, keys, strict=False))
    key = group[0].partition("+")[0]
    bare = sorted((column for column in free if may_hold(column, [key])), key=lambda column: bool(column.label.unit))
    return [(column, key) for column in bare[:1]]


def _refined(table: Table, column: Column, key: str, known: Mapping[str, Column]) -> str:
    """A stress never falls as the rate rises, and a friction factor's size tells whose it is."""
    values = preview(table, column)
    if key == "shear_stress" and not column.label.unit and "shear_rate" in known:
        return "viscosity" if evidence.rises(preview(table, known["shear_rate"]), -values) else key
    if key == "darcy" and "reynolds" in known:
        return evidence.friction_factor(preview(table, known["reynolds"]), values) or key
    return key
