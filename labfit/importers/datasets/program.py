"""A rheometer's program mixes flow curves with much else. This keeps the flow curves, and says why not the rest."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from labfit.importers.datasets.evidence import rank_correlation
from labfit.importers.datasets.kinds import OSCILLATION
from labfit.importers.datasets.part import Part
from labfit.importers.layout.extent import FEWEST, LOG
from labfit.importers.shapes import is_met
from labfit.language import word_list
from labfit.records.inputs import FloatArray
from labfit.signals.sweeps import count_rates

OSCILLATING = "oscillating"  # the tag of readings that have a modulus
HOLD = "it is a hold at one rate, such as a pre-shear"
_BY_TITLE = {  # an instrument's name for a step, as a list of words
    "creep_test": "it is a creep test",
    "relaxation_test": "it is a relaxation test",
    "temperature_ramp": "it is a temperature ramp",
    "pre_shear": "it is a pre-shear",
}
_LOADS = ("shear_stress", "torque", "dial", "viscosity")
_ONE_RATE = 0.05  # the spread of a hold's rates, as a share of their median
_ONE_STRESS = 0.004  # and that of a creep test's stresses
_ONE_TEMPERATURE = 1.5  # K
_SOLID = 5e6  # Pa; no rheometer holds a sample at such a stress


@dataclass
class Program:
    curves: list[list[Part]] = field(default_factory=list)  # each as its legs or its steps
    skipped: list[tuple[Part, str]] = field(default_factory=list)


def tag_moduli(part: Part) -> None:
    """Moduli in a typed table that go on after its rates have ended are another test's, pasted beside it."""
    table = part.table
    moduli = [table.numbers(column) for column in table.columns if column.key == "oscillation"]
    if not moduli:
        return
    oscillating = np.any(np.nan_to_num(moduli), axis=0)
    with_rate = np.flatnonzero(np.isfinite(part.driver))
    alone = oscillating[with_rate[-1] + 1 :].sum() if len(with_rate) else 0
    if alone >= FEWEST and "segment" not in part.tags and oscillating[with_rate].all():
        part.columns.pop("time", None)
    elif oscillating.any():
        part.tags[OSCILLATING] = oscillating


def by_segment(part: Part) -> list[Part]:
    """One part for each segment, where a column numbers them."""
    marks = part.tags.get("segment", part.tags.get(OSCILLATING))
    if marks is None:
        return [part]
    runs = np.split(np.arange(len(part)), np.flatnonzero(marks[1:] != marks[:-1]) + 1)
    counts_readings = max(map(len, runs)) < FEWEST
    is_ragged = "segment" not in part.tags and min(map(len, runs)) < FEWEST
    if counts_readings or is_ragged or len(runs) == 1:
        return [part]
    return [part.take(rows) for rows in runs]


def drop_idle_columns(part: Part) -> None:
    """Empty or zero throughout: a column that only other segments use, or the rate of a disc spindle."""
    for key in ("shear_rate", "speed", *_LOADS):
        is_spare = all(is_met(group, set(part.columns) - {key}) for group in part.shape.columns)
        if key in part.columns and is_spare and not np.nan_to_num(part.columns[key]).any():
            del part.columns[key]


@dataclass(frozen=True)
class _Segment:
    """A part, with the readings that have both a rate and a load."""

    part: Part
    rate: FloatArray
    load: FloatArray
    by_instrument: bool
    alone: bool  # in its file

    @property
    def title(self) -> str:
        return self.part.context.title


def _oscillates(segment: _Segment) -> bool:
    tags, sheet = segment.part.tags, segment.part.table.grid.sheet
    titled = any(word_list("oscillation_test").starts(text) for text in (segment.title, sheet.name))
    return titled or (OSCILLATING in tags and tags[OSCILLATING].mean() > 0.5)


def _is_at_rest(segment: _Segment) -> bool:
    rate, load = segment.rate, segment.load
    if segment.alone or np.mean((rate > 0) & (load > 0)) >= 0.5:
        return False
    if not segment.by_instrument and load.any() and rate.any():
        return False
    fastest = rate >= np.percentile(rate, 80)  # a thin fluid's slow readings are noise, and its fast ones are good
    return not (np.all(load[fastest] > 0) and rate.max() > 20 * abs(rate.min()) and rate.max() > 0)


def _holds(segment: _Segment) -> bool:
    if segment.by_instrument and word_list("hold_test").found_in(segment.title):
        return True
    is_step = not segment.alone and (segment.by_instrument or "segment" in segment.part.tags)
    return (len(segment.rate) >= FEWEST or is_step) and _spread(segment.rate) < _ONE_RATE


def _alternates(segment: _Segment) -> bool:
    return len(segment.rate) >= LOG and "time" in segment.part.columns and count_rates(segment.rate) < FEWEST


def _creeps(segment: _Segment) -> bool:
    is_loaded = any(key in segment.part.columns for key in ("shear_stress", "torque"))
    return is_loaded and len(segment.load) > 4 and _spread(segment.load) < _ONE_STRESS


def _is_solid(segment: _Segment) -> bool:
    return "shear_stress" in segment.part.columns and bool(np.median(segment.load) > _SOLID)


_RULES: tuple[tuple[Callable[[_Segment], bool], str], ...] = (
    (lambda segment: not len(segment.rate), "it has no shear rate with a stress, as in oscillation or creep"),
    (_is_at_rest, "the sample is at rest"),
    (_holds, HOLD),
    (_alternates, "it is held at only two rates"),
    (_creeps, "it is a creep test, at one stress"),
    (_is_solid, "its stresses, of over 5 MPa, are a solid's"),
)


def _reason_to_skip(part: Part, by_instrument: bool, alone: bool) -> str:
    """Why this is no flow curve; "" where it is one."""
    rate, load = part.first("shear_rate", "speed"), part.first(*_LOADS)
    read = np.isfinite(rate) & np.isfinite(load)
    segment = _Segment(part, rate[read], load[read], by_instrument, alone)
    if _oscillates(segment):
        return OSCILLATION
    title = re.sub(r"(?i)^(step \(transient\)|flow) ", "", segment.title) if by_instrument else ""
    titled = (reason for name, reason in _BY_TITLE.items() if title and word_list(name).starts(title))
    return next(titled, "") or next((reason for applies, reason in _RULES if applies(segment)), "")


def _spread(values: FloatArray) -> float:
    """How far the values range, as a share of their median, without the start-up of a long segment."""
    if len(values) > 5:
        values = values[max(1, len(values) // 10) :]
    low, middle, high = np.percentile(values, [2, 50, 98])
    return float((high - low) / max(abs(middle), 1e-300))


def sort_out(parts: list[Part], by_instrument: bool) -> Program:
    """An up leg and the down leg after it are one curve, and so are consecutive holds at three or more rates."""
    program = Program()
    for test in _tests(parts, by_instrument):
        awaited = 0  # the direction of the leg that would end the last curve
        for reason, group in groupby(test, key=lambda part: _reason_to_skip(part, by_instrument, len(parts) == 1)):
            if reason:
                is_pause = _set_aside(program, list(group), reason)
                awaited = awaited if is_pause else 0
            else:
                awaited = _add_legs(program, list(group), awaited) if len(test) > 1 else _add_legs(program, test, 0)
    return program


def _set_aside(program: Program, parts: list[Part], reason: str) -> bool:
    """Returns whether they were only a pause, such as the hold at the top of a thixotropy loop."""
    steps = _steps(parts) if reason == HOLD else []
    if steps:
        program.curves.append(steps)
    program.skipped += [(part, reason) for part in parts if part not in steps]
    return reason == HOLD and not steps


def _add_legs(program: Program, legs: list[Part], awaited: int) -> int:
    for leg in legs:
        direction = _direction(leg)
        if awaited and direction == awaited:
            program.curves[-1].append(leg)
            awaited = 0
        else:
            program.curves.append([leg])
            awaited = -direction
    return awaited


def _direction(part: Part) -> int:
    """1 for a rising ramp, -1 for a falling one, and 0 for one that is both or neither."""
    trend = rank_correlation(np.arange(len(part), dtype=float), part.first("shear_rate", "speed"))
    return int(np.sign(trend)) if abs(trend) > 0.8 else 0


def _steps(holds: list[Part]) -> list[Part]:
    """The holds that make a stepped curve. A first one that is out of line is its pre-shear."""
    rates = np.array([np.nanmedian(part.first("shear_rate", "speed")) for part in holds])
    signs = np.sign(np.diff(rates))
    first = 1 if len(holds) > FEWEST and signs[0] != signs[1] else 0
    moving = rates[first:][rates[first:] > 0]
    levels = 1 + np.sum(np.diff(np.log(np.sort(moving))) > _ONE_RATE)
    return holds[first:] if levels >= FEWEST else []


def _tests(parts: list[Part], by_instrument: bool) -> Iterator[list[Part]]:
    test: list[Part] = []
    for part in parts:
        if test and not _are_one_test(test[-1], part, by_instrument):
            yield test
            test = []
        test.append(part)
    if test:
        yield test


def _are_one_test(one: Part, other: Part, by_instrument: bool) -> bool:
    """Whether one follows the other, with no other test between and nothing stated that sets them apart."""
    follows = one.table is other.table or (by_instrument and other.table.order == one.table.order + 1)
    if not follows or one.across or _identity(one) != _identity(other):
        return False
    return not abs(_temperature(one) - _temperature(other)) > _ONE_TEMPERATURE


def _identity(part: Part) -> tuple[object, ...]:
    stated = {key: fact.value for key, fact in part.facts.items() if key != "date"}
    measured = set(part.columns) - {"time", "temperature"}
    return stated, measured, part.name, part.context.test, part.group


def _temperature(part: Part) -> float:
    values = part.columns.get("temperature", np.array([]))
    return float(np.median(values[np.isfinite(values)])) if np.isfinite(values).any() else np.nan
