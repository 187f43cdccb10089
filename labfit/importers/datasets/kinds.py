"""The kind of dataset that a table holds, and what to say or ask where it holds none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from labfit.importers.datasets import evidence, guesses
from labfit.importers.datasets.claims import Claims, find_claims
from labfit.importers.datasets.questions import ask_meaning, in_words
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.table import Table
from labfit.importers.shapes import (
    Group,
    defining,
    drivers,
    filled_shapes,
    keys_of,
    lacking,
    offered,
    quantity_of,
    responses,
)
from labfit.importers.unreadable import Unreadable
from labfit.language import Rank, word_list
from labfit.records.inputs import Shape
from labfit.records.quantities import is_stand_in, si_unit
from labfit.units import usual_units

MOST_ASKED = 6  # columns of one table, unless more are likely to be readings
OSCILLATION = "it is an oscillation test"
_OTHER_TESTS = {"creep_test": "it is a creep test", "relaxation_test": "it is a relaxation test"}  # by their lists
NONE_KNOWN = "its columns are no readings that labfit knows"
_MOST_NAMED = 3  # of the quantities that would each do
_COMMON = frozenset({"time", "line_pressure"})  # any log has these, so they tell little
_WEAK = frozenset({"viscosity", "mass", "volume"})  # and these stand in many tables of results


@dataclass
class Unknown:
    """The columns make no dataset."""

    reason: str
    questions: list[Unreadable] = field(default_factory=list)
    near: bool = False  # it has part of what a dataset needs, and columns that may be the rest
    guess: Columns = field(default_factory=Columns)  # the columns, if the likeliest answers are right
    is_other_test: bool = False  # so its numbers are explained


def find_shape(table: Table, columns: Columns, shapes: Sequence[Shape], facts: Collection[str]) -> Shape | None:
    """The first shape that the columns fill, and that nothing else in the table speaks against."""
    claims = find_claims(table, columns)
    keys = [key for key in claims for _ in claims[key]]
    for column in columns.across[:1]:
        assert column.at is not None
        keys = [column.at.key, column.key]
    for shape in filled_shapes(keys, shapes, list(filter(is_stand_in, facts))):
        if not _is_refuted(shape, claims, facts):
            return shape
    return None


def _is_refuted(shape: Shape, claims: Claims, facts: Collection[str]) -> bool:
    """Unless the user named the column of its readings."""
    is_unmet = any(first in claims and second not in {*claims, *facts} for first, second in shape.calls_for)
    return is_unmet and all(claims[key][0].rank != Rank.BY_USER for key in claims.keys() & responses(shape))


def of_a_machine(table: Table, columns: Columns, shape: Shape) -> Unknown | None:
    """A pump's pressure falls as its flow rises. A motor's torque need not rise with its speed, as a fluid's must."""
    if not any(word_list("machine").found_in(column.header) for column in columns.of("")):
        return None
    set_, measured = columns.of(*drivers(shape)), columns.of(*responses(shape))
    if not set_ or not measured or measured.best[0].rank == Rank.BY_USER:
        return None
    x, y = table.preview(set_[0]), table.preview(measured[0])
    is_a_motors = (set_.keys, measured.keys) == (["speed"], ["torque"]) and not evidence.rises(x, y)
    is_a_pumps = measured.keys == ["pressure_drop"] and evidence.rises(x, -y)
    if is_a_motors or is_a_pumps:
        return Unknown("it is the test of a pump, a motor or another machine", is_other_test=True)
    return None


def explain(table: Table, shapes: Sequence[Shape]) -> Unknown:
    known = {key: columns.best[0] for key, columns in find_claims(table, table.columns).items()}
    distinctive = defining(*shapes) - _COMMON
    telling = distinctive & known.keys()
    unnamed = _unnamed(table)
    hints = guesses.hinted(table, unnamed.but("lookalike"), distinctive).but(*known)
    supposed = known | dict(zip(hints.keys, hints, strict=True))
    shapes = _by_nearness(shapes, offered(supposed), unnamed)
    nearest = shapes[0]
    if _is_oscillation(known, nearest, bool(telling)):
        return Unknown(OSCILLATION, is_other_test=True)
    for words, reason in _OTHER_TESTS.items():
        if any(word_list(words).starts(column.header) for column in table.columns):
            return Unknown(reason, is_other_test=True)
    unknown = Unknown(NONE_KNOWN)
    if telling:
        unknown.reason = _reason(known, nearest)
    wanted = _wanted(shapes, known)
    doubtful = Columns(unnamed + _misplaced(known, nearest)).where(lambda column: guesses.may_hold(column, wanted))
    free = guesses.plausible(table, doubtful.without(*hints), Columns(supposed.values()).quantities, wanted)
    likeliest = Columns(hints + guesses.fill(table, nearest, supposed, free))
    would_be_read = not lacking(nearest, offered([*known, *likeliest.keys]))
    if likeliest and (telling or would_be_read):
        unknown.questions = _ask(table, doubtful, likeliest, wanted, unknown.reason)
        unknown.near = bool(telling - _WEAK) and len(table.lines) >= FEWEST
        unknown.guess = table.columns.updated(*map(_as_answered, likeliest))
    return unknown


def _by_nearness(shapes: Sequence[Shape], keys: set[str], unnamed: Columns) -> list[Shape]:
    """By the known columns, else by the others' units. Failing both, a log is a rig's, and the rest a rheometer's."""
    telling = keys - _COMMON
    if begun := [shape for shape in shapes if defining(shape) & telling]:
        return sorted(begun, key=lambda shape: (len(lacking(shape, keys)), -len(defining(shape) & telling)))
    if keys & _COMMON:
        return sorted(shapes, key=lambda shape: not shape.channels)
    usual = sorted(shapes, key=lambda shape: (not shape.in_program, not shape.channels))
    return sorted(usual, key=lambda shape: not _units_fill(shape, unnamed))


def _units_fill(shape: Shape, columns: Columns) -> bool:
    return not lacking(shape, [key for key in defining(shape) if si_unit(key) and columns.with_unit_of(key)])


def _is_oscillation(known: dict[str, Column], nearest: Shape, is_begun: bool) -> bool:
    """A modulus says so. A bare "Frequency" may be a pump's, and says so only beside a rheometer's columns."""
    if "oscillation" not in known:
        return False
    if is_begun:
        return nearest.in_program
    return known["oscillation"].rank != Rank.LOOSE


def _misplaced(known: dict[str, Column], shape: Shape) -> Columns:
    """A plain pressure, or a pressure drop that the shape has no use for, may be the one that it lacks."""
    used = {*defining(shape), *shape.optional} - {"line_pressure"}
    return Columns(known.values()).of("line_pressure", "pressure_drop").but(*used)


def _wanted(shapes: Sequence[Shape], known: Collection[str]) -> list[str]:
    """The quantities that would bring the table nearer to a dataset, the likeliest first."""
    keys: list[str] = []
    for shape in shapes:
        for group in lacking(shape, known):
            keys += map(quantity_of, keys_of(*group))
    return [key for key in keys if key not in known]


def _reason(known: Collection[str], nearest: Shape) -> str:
    found = ", ".join(in_words(key) for key in known if si_unit(key) is not None)
    return f"it has {found}, but no {' and no '.join(map(_either, lacking(nearest, offered(known))))}"


def _either(group: Group) -> str:
    names = [in_words(choice) for choice in group if "+" not in choice]
    return " or ".join(names[:_MOST_NAMED])


def _unnamed(table: Table) -> Columns:
    """The unknown columns whose numbers vary. Those that count the rows come in only where they must."""
    unknown = table.columns.where(_is_unknown)
    numeric = unknown.where(lambda column: len(np.unique(table.cells(column).numbers)) > 1)
    readings = numeric.where(lambda column: not evidence.is_counter(table.cells(column).numbers))
    if len(readings) + len(table.columns.quantities) < 2:
        return numeric
    return readings


def _is_unknown(column: Column) -> bool:
    return column.key in ("", "lookalike") or (column.key, column.rank) == ("oscillation", Rank.LOOSE)


def _ask(table: Table, doubtful: Columns, likeliest: Columns, wanted: list[str], reason: str) -> list[Unreadable]:
    guessed = dict(zip(likeliest.indices, likeliest.keys, strict=True))
    most = max(MOST_ASKED, len(guessed))
    doubtful = doubtful.where(lambda column: column.index in guessed or not _may_label_runs(table, column))
    asked = Columns(sorted(doubtful, key=lambda column: column.index not in guessed)[:most])
    asked.sort(key=lambda column: column.index)
    return [ask_meaning(table, column, guessed.get(column.index, ""), wanted, reason) for column in asked]


def _may_label_runs(table: Table, column: Column) -> bool:
    """Left alone, a column of a few values tells the runs apart. To offer "ignore" for it would join them."""
    numbers = table.cells(column).numbers
    return len(np.unique(numbers)) <= len(numbers) / FEWEST


def _as_answered(guess: Column) -> Column:
    """As the likeliest answer would have it, so that what else the table lacks can be asked at once."""
    if not guess.has_unit_of(guess.key):
        guess = guess.in_unit(usual_units(guess.key)[0])
    return replace(guess, name=guess.name or guess.header)
