"""The kind of dataset that a table holds, and what to say or ask where it holds none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from labfit.importers.datasets import evidence, guesses
from labfit.importers.datasets.choices import proposals
from labfit.importers.datasets.columns import preview
from labfit.importers.datasets.questions import IGNORE, ask_column, first_values, in_words, naming
from labfit.importers.layout.table import Column, Table, across
from labfit.importers.shapes import defining, filled_shapes, keys_of, lacking, offered, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.language import Rank, scale_of
from labfit.records.inputs import Shape
from labfit.records.quantities import is_stand_in, si_unit
from labfit.units import usual_units

MOST_ASKED = 6  # columns of one table
OSCILLATION = "it is an oscillation test"
_NONE_KNOWN = "its columns are no readings that labfit knows"
_MOST_NAMED = 3  # of the quantities that would each do
_COMMON = frozenset({"time", "line_pressure"})  # any log has these, so they tell little
_WEAK = frozenset({"viscosity", "mass", "volume"})  # and these stand in many tables of results


@dataclass
class Unknown:
    """The columns make no dataset."""

    reason: str
    questions: list[Unreadable] = field(default_factory=list)
    near: bool = False  # it has part of what a dataset needs, and columns that may be the rest
    guess: list[Column] = field(default_factory=list)  # the columns, if the likeliest answers are right


def find_shape(
    table: Table, columns: Sequence[Column], shapes: Sequence[Shape], facts: Collection[str]
) -> Shape | None:
    """The first shape that the columns fill, and that nothing else in the table speaks against."""
    claims = proposals(table, columns)
    keys = [key for key, rivals in claims.items() for _ in rivals]
    if curve := across(columns):
        keys = [key for column in curve[:1] if column.at for key in (column.at.key, column.key)]
    for shape in filled_shapes(keys, shapes, [key for key in facts if is_stand_in(key)]):
        unmet = [first for first, second in shape.calls_for if first in claims and second not in {*claims, *facts}]
        by_user = any(claims[key][0].label.rank == Rank.BY_USER for key in keys_of(shape.columns[-1]) & set(claims))
        if not unmet or by_user:
            return shape
    return None


def explain(table: Table, shapes: Sequence[Shape]) -> Unknown:
    claims = {key: rivals[0] for key, rivals in proposals(table, table.columns).items()}
    telling = set(claims) & defining(*shapes) - _COMMON
    unnamed = _unnamed(table)
    hints = guesses.hinted(table, unnamed, shapes)
    supposed = claims | {hints[column.index]: column for column in unnamed if column.index in hints}
    nearest = _nearest(shapes, offered(supposed))
    if _is_oscillation(claims, nearest[0], bool(telling)):
        return Unknown(OSCILLATION)
    reason = _reason(claims, lacking(nearest[0], offered(claims))) if telling else _NONE_KNOWN
    wanted = [
        key for shape in nearest for group in lacking(shape, claims) for key in _in_order(group) if key not in claims
    ]
    doubtful = [column for column in unnamed + _misplaced(claims, nearest[0]) if guesses.may_hold(column, wanted)]
    likeliest = hints | guesses.fill(table, nearest[0], supposed, [c for c in doubtful if c.index not in hints])
    asked = sorted(doubtful, key=lambda column: column.index not in likeliest)[:MOST_ASKED] if likeliest else []
    asked.sort(key=lambda column: column.index)
    questions = [_ask(table, column, likeliest.get(column.index), wanted, reason) for column in asked]
    near = bool(telling - _WEAK) and bool(questions) and len(table.lines) > 2
    guess = [_as_guessed(column, likeliest.get(column.index)) for column in table.columns]
    return Unknown(reason, questions, near, guess)


def _nearest(shapes: Sequence[Shape], keys: set[str]) -> list[Shape]:
    """The shapes that a table is closest to. With nothing to go by, a log is a rig's, and the rest a rheometer's."""
    telling = keys - _COMMON
    if begun := [shape for shape in shapes if defining(shape) & telling]:
        return sorted(begun, key=lambda shape: (len(lacking(shape, keys)), -len(defining(shape) & telling)))
    if keys & _COMMON:
        return sorted(shapes, key=lambda shape: not shape.channels)
    return sorted(shapes, key=lambda shape: not shape.in_program)


def _is_oscillation(claims: dict[str, Column], nearest: Shape, is_begun: bool) -> bool:
    """A modulus says so. A bare "Frequency" may be a pump's, and says so only beside a rheometer's columns."""
    if "oscillation" not in claims:
        return False
    return nearest.in_program if is_begun else claims["oscillation"].label.rank != Rank.LOOSE


def _misplaced(claims: dict[str, Column], shape: Shape) -> list[Column]:
    """A plain pressure, or a pressure drop that the shape has no use for, may be the one that it lacks."""
    used = {*defining(shape), *shape.optional} - {"line_pressure"}
    return [claims[key] for key in ("line_pressure", "pressure_drop") if key in claims and key not in used]


def _in_order(group: tuple[str, ...]) -> list[str]:
    return [quantity_of(key) for choice in group for key in choice.split("+")]


def _reason(claims: Collection[str], groups: list[tuple[str, ...]]) -> str:
    found = ", ".join(in_words(key) for key in claims if si_unit(key) is not None)
    reason = f"it has {found}, but no {' and no '.join(map(_either, groups))}"
    if "torque_percent" in claims:
        return f"{reason} (a torque in percent is no torque)"
    return reason


def _either(group: tuple[str, ...]) -> str:
    names = [in_words(choice) for choice in group if "+" not in choice]
    return " or ".join(names[:_MOST_NAMED])


def _unnamed(table: Table) -> list[Column]:
    """The columns of numbers whose meaning is unknown, but for those that only count the rows."""
    unknown = [column for column in table.columns if column.key in ("", "lookalike") or _is_frequency(column)]
    numeric = [column for column in unknown if np.isfinite(preview(table, column)).sum() > 1]
    readings = [column for column in numeric if not evidence.is_counter(preview(table, column))]
    needed = 2 - sum(column.is_quantity for column in table.columns)
    return readings if len(readings) >= needed else numeric


def _is_frequency(column: Column) -> bool:
    return column.key == "oscillation" and column.label.rank == Rank.LOOSE


def _as_guessed(column: Column, key: str | None) -> Column:
    """As the likeliest answer would have it, so that what else the table lacks can be asked at once."""
    if key is None:
        return column
    unit = column.label.unit
    return column.read_as(key, unit if unit and scale_of(unit, key) else usual_units(key)[0])


def _ask(table: Table, column: Column, guess: str | None, wanted: list[str], reason: str) -> Unreadable:
    keys = list(dict.fromkeys(filter(None, [guess, *wanted, "time", "temperature"])))
    unit = column.label.unit
    choices = [naming(key, unit) for key in keys if unit and scale_of(unit, key)] or [naming(key) for key in keys]
    choices.insert(len(choices) if guess else 0, IGNORE)
    cause = (
        f'What column "{table.handle(column)}" ({first_values(table, column)}) holds is not known: {reason}. '
        "Give it a header with a unit."
    )
    return ask_column(table, column, cause, choices)
