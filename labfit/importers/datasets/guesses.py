"""What unknown columns most likely hold. A guess is never taken: it is the answer that a question offers first."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, permutations

import numpy as np

from labfit.importers.datasets import evidence
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.gaps import LOG
from labfit.importers.layout.table import Table
from labfit.importers.shapes import Group, drivers, keys_of, lacking
from labfit.language import candidates, word_list
from labfit.records.inputs import Shape
from labfit.records.quantities import STATED, si_unit

_ALIKE = 20  # the ratio within which the readings of samples in one table usually lie
_MOST_COMPARED = 20  # other columns, against which one is tried
_OF_OTHER_TESTS = re.compile(r"1/[kM]?Pa|[kM]?W|[km]?N|k?J")  # compliance, power, force and energy


def hinted(table: Table, columns: Columns, wanted: set[str]) -> Columns:
    """Those that a symbol suggests a key for, such as "Q" or "eta" with no unit, or else their values."""
    hints: dict[str, Column] = {}
    for column in columns.where(lambda column: not column.unit and not word_list("channel").matches(column.header)):
        keys = [label.key for label in candidates(column.header) if si_unit(label.key) is not None and not label.rpm]
        if len(keys) == 1 and keys[0] in wanted:
            hints.setdefault(keys[0], column.read_as(keys[0]))
    if hints or table.columns.of(*wanted):
        return Columns(hints.values())
    return _as_friction(table, columns) or _as_viscous(table, columns)


def _as_friction(table: Table, columns: Columns) -> Columns:
    if len(columns) != 2:
        return Columns()
    reynolds, factor = columns
    if key := evidence.friction_factor(table.preview(reynolds), table.preview(factor)):
        return Columns([reynolds.read_as("reynolds"), factor.read_as(key)])
    return Columns()


def _as_viscous(table: Table, columns: Columns) -> Columns:
    if len(columns) > evidence.MOST_TRIED:
        return Columns()
    for stress, viscosity, rate in permutations(columns, 3):
        is_rate = rate.index < viscosity.index and evidence.rises(table.preview(rate), table.preview(stress))
        if is_rate and evidence.viscous_ratio(table, stress, viscosity, rate) > 0:
            return Columns(map(Column.read_as, (stress, viscosity, rate), evidence.VISCOUS))
    return Columns()


def may_hold(column: Column, keys: Sequence[str]) -> bool:
    """Unless it was worked out, or has another quantity's unit. A channel in volts may have been scaled to anything."""
    if word_list("worked_out").found_in(column.header) or word_list("fitted").found_in(column.header):
        return False
    if any(map(column.has_unit_of, keys)):
        return True
    if column.key == "lookalike":
        return False
    return not _OF_OTHER_TESTS.fullmatch(column.unit) and not any(map(column.has_unit_of, STATED))


def plausible(table: Table, columns: Columns, known: Columns, wanted: Sequence[str]) -> Columns:
    """Those with something to speak for them: a name or a unit that fits, a name that says nothing, or values."""

    def is_plausible(column: Column) -> bool:
        could_be_wanted = any(label.key in wanted for label in candidates(column.header))
        if could_be_wanted or any(map(column.has_unit_of, wanted)) or _is_anonymous(column):
            return True
        others = Columns(known.but("time") + columns.without(column))[:_MOST_COMPARED]
        return any(_go_together(table, column, other) for other in others)

    return columns.where(is_plausible)


def _is_anonymous(column: Column) -> bool:
    """As "CH1", "Dev0/ai2" or "y"."""
    letters = re.sub(r"[\W\d_]+", " ", column.label.name)
    return len(word_list("channel").without(letters)) <= 1


def _go_together(table: Table, one: Column, other: Column) -> bool:
    """As a setting and its reading do. In a log, noise hides the setting's steps."""
    x, y = table.preview(one), table.preview(other)
    is_set = len(table.lines) >= LOG or evidence.is_swept(x) or evidence.is_swept(y)
    return is_set and evidence.are_related(x, y)


def fill(table: Table, shape: Shape, known: Mapping[str, Column], free: Columns) -> Columns:
    """As many of the free columns as it takes to fill the shape, each with its key."""
    known = dict(known)
    guesses = Columns()
    groups = lacking(shape, known)
    for group in groups:
        possible = free.without(*guesses)
        if not shape.in_program and group is shape.columns[-1]:
            possible = possible.without(*_falling(table, possible, shape, known))
        for guess in _fill(group, possible, known, is_only=len(groups) == 1):
            guess = _refined(table, guess, known)
            known[guess.key] = guess
            guesses.append(guess)
    if shape.in_program:
        guesses += _like_pairs(table, guesses, free.without(*guesses))
        for load in guesses.of(*shape.columns[-1])[:1]:
            guesses += _like(table, load, free.without(*guesses)).read_as(load.key)
    return guesses


def _falling(table: Table, columns: Columns, shape: Shape, known: Mapping[str, Column]) -> Columns:
    """A pressure that falls as the flow rises is a pump's, and no loss in a pipe."""
    flows = Columns(known.values()).of("flow_rate", "velocity", "mass_flow").of(*drivers(shape))
    if not flows:
        return Columns()
    return columns.where(lambda column: evidence.rises(table.preview(flows[0]), -table.preview(column)))


def _fill(group: Group, free: Columns, known: Mapping[str, Column], is_only: bool) -> Iterator[Column]:
    """Columns whose units suit a choice of the group come before those that have no unit."""
    choices = [_unknown_keys(choice, known) for choice in group if "." not in choice]
    if is_only and len(free) == 2:  # such as the pressures at two taps
        choices.sort(key=lambda keys: len(keys) != 2)
    for keys in choices:
        suited = free.with_unit_of(keys[0])
        if len(suited) >= len(keys):
            return map(Column.read_as, suited, keys)
    key = keys_of(*group)[0]
    possible = free.where(lambda column: may_hold(column, [key]))
    return map(Column.read_as, sorted(possible, key=lambda column: bool(column.unit)), [key])


def _unknown_keys(choice: str, known: Mapping[str, Column]) -> list[str]:
    return [key for key in keys_of(choice) if key not in known]


def _refined(table: Table, guess: Column, known: Mapping[str, Column]) -> Column:
    """A stress never falls as the rate rises, and a friction factor's size tells whose it is."""
    values = table.preview(guess)
    if guess.key == "darcy" and "reynolds" in known:
        return guess.read_as(evidence.friction_factor(table.preview(known["reynolds"]), values) or guess.key)
    rates = Columns(known.values()).of("shear_rate", "speed")
    is_bare_stress = guess.key == "shear_stress" and not guess.unit
    if is_bare_stress and rates and evidence.rises(table.preview(rates[0]), -values):
        return guess.read_as("viscosity")
    return guess


def _like(table: Table, guess: Column, others: Columns) -> Columns:
    """The headed columns that could be the same quantity of other samples."""
    return others.headed.where(lambda column: _are_alike(table, guess, column))


def _like_pairs(table: Table, pair: Columns, others: Columns) -> Columns:
    """Each further sample may have a rate and a reading of its own, under the same headers or under none."""
    if len(pair) != 2:
        return Columns()
    rate, load = pair
    found = Columns()
    for left, right in pairwise(others):
        is_repeated = _are_headed_alike(pair, left, right) and left.index not in found.indices
        is_curve = evidence.are_related(table.preview(left), table.preview(right))
        if is_repeated and is_curve and _are_alike(table, rate, left):
            found += [left.read_as(rate.key), right.read_as(load.key)]
    return found


def _are_headed_alike(pair: Columns, left: Column, right: Column) -> bool:
    """The first column of each pair may bear its sample's name instead."""
    rate, load = pair
    return right.header == load.header and (left.header == rate.header or left.header != load.header)


def _are_alike(table: Table, one: Column, other: Column) -> bool:
    x, y = table.preview(one), table.preview(other)
    return one.unit == other.unit and evidence.rises(x, y) and 1 / _ALIKE < float(np.nanmedian(y / x)) < _ALIKE
