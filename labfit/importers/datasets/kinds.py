"""The kind of dataset that a table holds, and what to say or ask where it holds none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from labfit.importers.datasets import evidence
from labfit.importers.datasets.choices import proposals
from labfit.importers.datasets.columns import preview
from labfit.importers.datasets.questions import IGNORE, ask_column, first_values, in_words, naming
from labfit.importers.layout.table import Column, Table, across
from labfit.importers.shapes import defining, filled_shapes, keys_of, lacking, offered, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.language import Rank, scale_of
from labfit.records.inputs import Shape
from labfit.records.quantities import is_stand_in, si_unit

MOST_ASKED = 6  # columns of one table
OSCILLATION = "it is an oscillation test"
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
    claims = proposals(table, table.columns)
    keys = offered(claims) & defining(*shapes)
    telling = set(claims) & keys - _COMMON
    nearest = _nearest(table, shapes, keys, telling)
    plainly_moduli = any(column.label.rank != Rank.LOOSE for column in claims.get("oscillation", []))
    if ("oscillation" in claims and nearest[0].in_program and (plainly_moduli or telling)) or (
        plainly_moduli and not telling
    ):
        return Unknown(OSCILLATION)
    groups = lacking(nearest[0], keys)
    reason = _reason(claims, groups, bool(telling))
    used = {*defining(nearest[0]), *nearest[0].optional} - {"line_pressure"}
    doubtful = _unnamed(table) + [
        claims[key][0] for key in ("line_pressure", "pressure_drop") if key in {*claims} - used
    ]
    wanted = [quantity_of(key) for shape in nearest for group in lacking(shape, keys) for key in _in_order(group)]
    guesses = _guesses(table, doubtful[:MOST_ASKED], groups, claims)
    questions = [
        _ask(table, column, guesses.get(column.index), [key for key in wanted if key not in claims], reason)
        for column in doubtful[:MOST_ASKED]
    ]
    near = bool(telling - _WEAK) and bool(questions) and len(table.lines) > 2
    guess = [column.read_as(guesses[column.index]) if column.index in guesses else column for column in table.columns]
    return Unknown(reason, questions, near, guess)


def _nearest(table: Table, shapes: Sequence[Shape], keys: set[str], telling: set[str]) -> list[Shape]:
    """The shapes that the table is closest to. With nothing to go by, a log is a rig's, and the rest a rheometer's."""
    if telling:
        begun = [shape for shape in shapes if defining(shape) & telling]
        return sorted(begun, key=lambda shape: (len(lacking(shape, keys)), -len(defining(shape) & telling)))
    is_log = bool(keys)
    return sorted(shapes, key=lambda shape: not (bool(shape.channels) if is_log else shape.in_program))


def _in_order(group: tuple[str, ...]) -> list[str]:
    return [key for choice in group for key in choice.split("+")]


def _reason(claims: Collection[str], groups: list[tuple[str, ...]], telling: bool) -> str:
    if not telling:
        return "its columns are no readings that labfit knows"
    found = ", ".join(in_words(key) for key in claims if si_unit(key) is not None)
    ways = [
        [" with ".join(map(in_words, choice.split("+"))) for choice in group if "." not in choice] for group in groups
    ]
    reason = f"it has {found}, but no " + " and no ".join(" or ".join(choices) for choices in ways)
    return reason + " (a torque in percent is no torque)" if "torque_percent" in claims else reason


def _unnamed(table: Table) -> list[Column]:
    """The columns of numbers whose meaning is unknown, but for those that only count the rows."""
    unknown = [
        c for c in table.columns if c.key in ("", "lookalike") or (c.key, c.label.rank) == ("oscillation", Rank.LOOSE)
    ]
    numeric = [column for column in unknown if np.isfinite(preview(table, column)).sum() > 1]
    readings = [column for column in numeric if not evidence.is_counter(preview(table, column))]
    needed = 2 - sum(column.is_quantity for column in table.columns)
    return readings if len(readings) >= needed else numeric


def _guesses(
    table: Table, doubtful: list[Column], groups: list[tuple[str, ...]], claims: dict[str, list[Column]]
) -> dict[int, str]:
    """The likeliest key of as many columns as it takes to fill the groups."""
    wanted = keys_of(choice for group in groups for choice in group)
    if set(evidence.VISCOUS) <= wanted and (guesses := evidence.suggested(table, doubtful)):
        return guesses
    guesses = {}
    for group in groups:
        free = [column for column in doubtful if column.index not in guesses]
        guesses |= _fill(group, free, claims, pairs=len(groups) == 1)
    guessed = {guesses[column.index]: [column] for column in doubtful if column.index in guesses}
    if _falls_with_rate(table, claims | guessed):
        guesses[guessed["shear_stress"][0].index] = "viscosity"
    return guesses


def _falls_with_rate(table: Table, claims: dict[str, list[Column]]) -> bool:
    """A stress never does, so such a column with no unit is likelier a viscosity."""
    if "shear_rate" not in claims or "shear_stress" not in claims:
        return False
    rate, stress = claims["shear_rate"][0], claims["shear_stress"][0]
    is_guess = not stress.is_quantity and not stress.label.unit
    return is_guess and evidence.rises(preview(table, rate), -preview(table, stress))


def _fill(group: tuple[str, ...], free: list[Column], claims: Collection[str], pairs: bool) -> dict[int, str]:
    """Columns whose units suit a choice of the group come before those that have no unit."""
    choices = [[key for key in choice.split("+") if key not in claims] for choice in group if "." not in choice]
    if pairs and len(free) == 2:
        choices.sort(key=lambda keys: len(keys) != 2)
    for keys in filter(None, choices):
        suited = [column for column in free if column.label.unit and scale_of(column.label.unit, keys[0])]
        if len(suited) >= len(keys):
            return {column.index: key for column, key in zip(suited, keys, strict=False)}
    bare = [column for column in free if not column.label.unit] or free
    return {column.index: group[0].partition("+")[0] for column in bare[:1]}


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
