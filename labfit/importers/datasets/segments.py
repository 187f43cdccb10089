"""A rheometer's program mixes flow curves with much else. This cuts it into segments, and says what each one is."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labfit.importers.datasets.kinds import OSCILLATION
from labfit.importers.datasets.part import Part
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.shapes import defining, lacking
from labfit.language import word_list
from labfit.records.inputs import FloatArray
from labfit.signals.sweeps import count_rates

OSCILLATING = "oscillating"  # the tag of readings that have a modulus
ONE_RATE = 0.05  # the spread of a hold's rates, as a share of their median
_LOADS = ("shear_stress", "torque", "dial", "viscosity", "torque_percent")
_ONE_STRESS = 0.004  # the spread of a creep test's stresses
_SOLID = 5e6  # Pa; no rheometer holds a sample at such a stress
_FEWEST_TURNS = 2  # one is a curve that was run in both directions
_HALF_WAVE = 4  # readings, at least
_KIND_OF_STEP = re.compile(r"^(step \(transient\)|flow) ", re.IGNORECASE)  # comes before a step's own name


def tag_moduli(part: Part) -> None:
    """Moduli that go on after the rates have ended, in a table with no segments, are a test pasted beside it."""
    moduli = list(map(part.table.numbers, part.table.columns.of("oscillation")))
    if not moduli or not part.shape.in_program:
        return
    oscillating = np.any(np.nan_to_num(moduli), axis=0)
    with_rate = np.flatnonzero(np.isfinite(part.driver))
    go_on = oscillating[with_rate.max(initial=0) + 1 :].sum() >= FEWEST and len(with_rate) > 0
    if go_on and "segment" not in part.tags and oscillating[with_rate].all():
        part.columns.pop("time", None)
    elif oscillating.any():
        part.tags[OSCILLATING] = oscillating


def by_segment(part: Part) -> list[Part]:
    """One part for each segment, where a column numbers them or moduli come and go."""
    marks = part.tags.get("segment", part.tags.get(OSCILLATING))
    if marks is None:
        return [part]
    runs = np.split(np.arange(len(part)), np.flatnonzero(marks[1:] != marks[:-1]) + 1)
    counts_readings = max(map(len, runs)) < FEWEST
    is_ragged = "segment" not in part.tags and min(map(len, runs)) < FEWEST
    if counts_readings or is_ragged:
        return [part]
    return part.split(runs)


def drop_idle_columns(part: Part) -> None:
    """Empty or zero throughout: a column that only other segments use, or the rate of a disc spindle."""
    for key in sorted(defining(part.shape) & part.columns.keys(), reverse=True):
        if not np.nan_to_num(part.columns[key]).any() and not lacking(part.shape, part.columns.keys() - {key}):
            del part.columns[key]


@dataclass(frozen=True)
class _Segment:
    """A part, with the readings that have both a rate and a load."""

    part: Part
    rate: FloatArray
    load: FloatArray
    by_instrument: bool
    alone: bool  # in its file

    def is_titled(self, words: str) -> bool:
        """By an instrument, with words of this list."""
        return self.by_instrument and word_list(words).starts(_KIND_OF_STEP.sub("", self.part.context.title))

    def oscillates(self) -> bool:
        part = self.part
        if any(map(word_list("oscillation_test").starts, (part.context.title, part.sheet))):
            return True
        return OSCILLATING in part.tags and part.tags[OSCILLATING].mean() > 0.5

    def reverses(self) -> bool:
        """As the raw wave of an oscillation does. Noise about zero, at rest, turns round at every other reading."""
        fast = self.rate[np.abs(self.rate) > np.abs(self.rate).max() / 2]
        turns = int(np.count_nonzero(np.diff(np.sign(fast))))
        return _FEWEST_TURNS <= turns < len(fast) / _HALF_WAVE

    def is_empty(self) -> bool:
        return not len(self.rate)

    def is_at_rest(self) -> bool:
        rate, load = self.rate, self.load
        if self.alone or np.mean((rate > 0) & (load > 0)) >= 0.5:
            return False
        if not self.by_instrument and load.any() and rate.any():
            return False
        fastest = rate >= np.percentile(rate, 80)  # a thin fluid's slow readings are noise, and its fast ones good
        is_a_ramp = rate.max() > 20 * abs(rate.min())
        return not (is_a_ramp and np.all(load[fastest] > 0))

    def holds(self) -> bool:
        if self.is_titled("hold_test"):
            return True
        is_step = not self.alone and (self.by_instrument or "segment" in self.part.tags)
        return (len(self.rate) >= FEWEST or is_step) and _spread(self.rate) < ONE_RATE

    def alternates(self) -> bool:
        return len(self.rate) > 2 * FEWEST and "time" in self.part.columns and count_rates(self.rate) < FEWEST

    def creeps(self) -> bool:
        is_loaded = bool(self.part.among(("shear_stress", "torque")))
        return is_loaded and len(self.load) > 4 and _spread(self.load) < _ONE_STRESS

    def is_solid(self) -> bool:
        return "shear_stress" in self.part.columns and bool(np.mean(self.load > _SOLID) > 0.5)


@dataclass(frozen=True)
class Other:
    """Something that is no flow curve."""

    reason: str
    applies: Callable[[_Segment], bool]


HOLD = Other("it is a hold at one rate, such as a pre-shear", _Segment.holds)
_OTHERS = (
    Other(OSCILLATION, _Segment.oscillates),
    Other("it is a creep test", lambda segment: segment.is_titled("creep_test")),
    Other("it is a relaxation test", lambda segment: segment.is_titled("relaxation_test")),
    Other("it is a temperature ramp", lambda segment: segment.is_titled("temperature_ramp")),
    Other("it is a pre-shear", lambda segment: segment.is_titled("pre_shear")),
    Other("it has no shear rate with a stress, as in oscillation or creep", _Segment.is_empty),
    Other(OSCILLATION, _Segment.reverses),
    Other("the sample is at rest", _Segment.is_at_rest),
    HOLD,
    Other("it is held at only two rates", _Segment.alternates),
    Other("it is a creep test, at one stress", _Segment.creeps),
    Other("its stresses, of over 5 MPa, are a solid's", _Segment.is_solid),
)


def rate_of(part: Part) -> FloatArray:
    return part.among(("shear_rate", "speed"))[0]


def other_than_curve(part: Part, by_instrument: bool, alone: bool) -> Other | None:
    rate, load = rate_of(part), part.among(_LOADS)[0]
    read = np.isfinite(rate) & np.isfinite(load)
    segment = _Segment(part, rate[read], load[read], by_instrument, alone)
    return next((other for other in _OTHERS if other.applies(segment)), None)


def _spread(values: FloatArray) -> float:
    """How far the values range, as a share of their median, without the start-up of a long segment."""
    if len(values) > 5:
        values = values[max(1, len(values) // 10) :]
    shares = np.array([0.02, 0.5, 0.98])
    low, middle, high = np.interp(shares * (len(values) - 1), np.arange(len(values)), np.sort(values))
    return float((high - low) / max(abs(middle), 1e-300))
