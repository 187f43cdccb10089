"""The flow curves of a rheometer's program: an up leg with the down leg after it, or holds at three or more rates."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

import numpy as np

from labfit.importers.datasets.evidence import rank_correlation
from labfit.importers.datasets.fixed import DRIFT
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.segments import HOLD, ONE_RATE, Other, drop_idle_columns, other_than_curve, rate_of
from labfit.importers.layout.gaps import FEWEST

_RAMP = 0.8  # the rank correlation of a ramp's rates with their order, at least


@dataclass
class Program:
    curves: list[list[Part]] = field(default_factory=list)  # each as its legs or its steps
    skipped: list[tuple[Part, str]] = field(default_factory=list)
    awaited: int = 0  # the direction of the leg that would end the last curve

    def add_leg(self, leg: Part) -> None:
        direction = _direction(leg)
        if self.awaited and direction == self.awaited:
            self.curves[-1].append(leg)
            self.awaited = 0
        else:
            self.curves.append([leg])
            self.awaited = -direction

    def add_others(self, parts: list[Part], other: Other) -> None:
        """A hold between two legs, as at the top of a thixotropy loop, does not part them."""
        steps = []
        if other is HOLD:
            steps = _steps(parts)
        if steps:
            self.curves.append(steps)
        if steps or other is not HOLD:
            self.awaited = 0
        self.skipped += [(part, other.reason) for part in parts if part not in steps]


def sort_out(parts: list[Part], by_instrument: bool) -> Program:
    program = Program()
    for part in parts:
        drop_idle_columns(part)
    identify = partial(other_than_curve, by_instrument=by_instrument, alone=len(parts) == 1)
    for test in _tests(parts, by_instrument):
        program.awaited = 0
        for other, alike in groupby(test, key=identify):
            if other:
                program.add_others(list(alike), other)
                continue
            for leg in alike:
                program.add_leg(leg)
    return program


def _direction(part: Part) -> int:
    """1 for a rising ramp, -1 for a falling one, and 0 for one that is both or neither."""
    trend = rank_correlation(np.arange(len(part), dtype=float), rate_of(part))
    return int(trend > _RAMP) - int(trend < -_RAMP)


def _steps(holds: list[Part]) -> list[Part]:
    """The holds that make a stepped curve. A first one that is out of line is its pre-shear."""
    rates = np.array([np.nanmedian(rate_of(part)) for part in holds])
    signs = np.sign(np.diff(rates))
    if len(holds) > FEWEST and signs[0] != signs[1]:
        holds, rates = holds[1:], rates[1:]
    levels = 1 + np.sum(np.diff(np.log(np.sort(rates[rates > 0]))) > ONE_RATE)
    if levels < FEWEST:
        return []
    return holds


def _tests(parts: list[Part], by_instrument: bool) -> Iterator[list[Part]]:
    test: list[Part] = []
    for part in parts:
        if test and not _are_one_test(test[-1], part, by_instrument):
            yield test
            test = []
        test.append(part)
    yield test


def _are_one_test(one: Part, other: Part, by_instrument: bool) -> bool:
    """Whether one follows the other, with no other test between and nothing stated that sets them apart."""
    follows = one.table is other.table or (by_instrument and other.table.order == one.table.order + 1)
    if not follows or one.across or _identity(one) != _identity(other):
        return False
    return not abs(_temperature(one) - _temperature(other)) > DRIFT["temperature"]


def _identity(part: Part) -> tuple[object, ...]:
    stated = {key: fact.value for key, fact in part.facts.items() if key != "date"}
    measured = set(part.columns) - {"time", "temperature"}
    return stated, measured, part.name, part.context.test, part.group


def _temperature(part: Part) -> float:
    values = part.columns.get("temperature", np.array([]))
    if not np.isfinite(values).any():
        return np.nan
    return float(np.nanmedian(values))
