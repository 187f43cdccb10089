"""The zeros of a loop's meters, from a rest in which both agree that nothing flows."""

import math
from dataclasses import dataclass, field

import numpy as np

from labfit.experiments.kinds.loop.steps import METER_ZERO, LoopLog
from labfit.experiments.logs import stated_windows
from labfit.experiments.points import Points
from labfit.experiments.stated import known_liquid
from labfit.physics.arrays import FloatArray
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice
from labfit.signals.noise import white_noise
from labfit.signals.plateaus import SHORTEST
from labfit.signals.steady import Window, find_steps

MATTERS = 0.01  # of the least loss
OF_SPAN = 0.10  # of the highest reading: the most that a working sensor is off zero
USUAL_ZERO = 0.05  # the same, beyond which someone would have set it right
OF_FLOW = 0.5  # of the least reading in flow; a mud that creeps under the flow meter's cut-off loses more
HELD = 0.25  # the same, from which a pressure after flow is more likely a mud's yield stress than the sensor's zero
QUIET = 0.5  # of the noise in flow: the pump has stopped


@dataclass
class Zero:
    """What is taken off the readings: `pressure_zero` and `velocity_zero` in `derived`, where they are known."""

    derived: dict[str, Parameter] = field(default_factory=dict)
    rest: Window | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def of(self, key: str) -> float:
        if key in self.derived:
            return self.derived[key].value
        return 0.0


def pascals(pressure: float, digits: int = 4) -> str:
    return f"{np.format_float_positional(pressure, digits, fractional=False, trim='-')} Pa"


def zero_fix(pressure: float, when: str) -> Fix:
    return Fix({"pressure_zero": pascals(pressure)}, when)


def _stated(dataset: Dataset) -> Zero | None:
    if dataset.text("pressure_zero") == "off":
        return Zero(notes=["No zero is taken off the sensors: that is switched off."])
    if "pressure_zero" in dataset.facts:
        return Zero({"pressure_zero": Parameter(dataset.number("pressure_zero"), "Pa", note="as stated")})
    return None


def is_zeroed(points: Points) -> bool:
    """Whether the gauge's zero was measured, or the user has spoken for it."""
    return "pressure_zero" in points.dataset.facts or "pressure_zero" in points.derived


def zero_of_table(dataset: Dataset, speed: FloatArray, drop: FloatArray) -> Zero:
    """A reading with no flow is the zero if the liquid is known. A mud may hold that pressure, so it is told of."""
    if stated := _stated(dataset):
        return stated
    resting = drop[(speed == 0) & np.isfinite(drop)]
    moving = np.abs(drop[(speed > 0) & np.isfinite(drop)])
    if not (resting.size and moving.size and abs(resting[0]) > 2 * MATTERS * moving.min()):
        return Zero()
    reading = float(resting[0])
    cause = f"With no flow the pressure drop reads {pascals(reading)}"
    if known_liquid(dataset) and np.ptp(resting) < OF_FLOW * abs(reading) and abs(reading) <= moving.min():
        cause += ". This liquid holds none, so that is the gauge's zero, and is taken off."
        notice = Notice("zero", cause, Fix({"pressure_zero": "off"}, "To leave it in"), handled=True)
        return Zero({"pressure_zero": Parameter(reading, "Pa", note="from the row with no flow")}, warnings=[notice])
    cause += ", which is left in, since a mud may hold it."
    return Zero(warnings=[Notice("zero", cause, zero_fix(reading, "If that is the sensor's zero"))])


def zero_of_log(dataset: Dataset, found: LoopLog, sign: float) -> Zero:
    """A mud with a yield stress holds a real pressure after it stops, so only a rest before any flow is sure."""
    if stated := _stated(dataset):
        return stated
    rests = _Rests(found, sign)
    if "zero_window" in dataset.facts:
        return rests.take(stated_windows(dataset, "zero_window", found.log.trace)[0], "the stated zero_window")
    can_hold_pressure = known_liquid(dataset) is None
    if before := rests.before_flow():
        return _from_before(rests, before, can_hold_pressure)
    if found.rests:
        return _from_after(rests, can_hold_pressure)
    return Zero(notes=["No zero is taken off the sensors: the log has no rest."])


@dataclass(frozen=True)
class _Rests:
    """A log's rests, against its flows."""

    found: LoopLog
    sign: float

    def reading(self, window: Window) -> float:
        """The pressure drop, with the sign that rises with the flow."""
        return self.sign * window.mean["pressure_drop"]

    def noise(self, window: Window) -> float:
        return white_noise(self.found.log.trace.signals["pressure_drop"][window.start : window.stop])

    @property
    def least(self) -> Window:
        return min(self.found.log.windows, key=self.reading)

    def before_flow(self) -> list[Window]:
        """The rests before the first flow. One in which the pressure steps up, as the pump starts, is several."""
        log = self.found.log
        top = max(one.mean["velocity"] for one in log.windows)
        first_flow = log.windows[0].start
        speed = log.trace.signals["velocity"]
        rests = [rest for rest in self.found.rests if rest.start < first_flow]
        # A flow too brief to give a point has sheared the mud all the same.
        rests = [rest for rest in rests if np.count_nonzero(speed[: rest.start] > top / 4) < SHORTEST]
        if not rests:
            return []
        early = {key: values[: rests[-1].stop] for key, values in log.trace.signals.items()}
        # Lifted by a flow's own loss, so that a step counts by its share of that, and not of nothing.
        early["pressure_drop"] = early["pressure_drop"] + self.found.log.windows[0].mean["pressure_drop"]
        levels = find_steps(early, ("pressure_drop",)).windows
        stretches = [slice(one.start, one.stop) for one in levels if one.mean["velocity"] < METER_ZERO * top]
        earlier = [log.window(one) for one in stretches if one.stop <= rests[0].start]
        return earlier + rests

    def is_no_flow(self, rest: Window) -> bool:
        """Whether the pressure agrees with the flow meter, by being small, or by being still."""
        reading, least = self.reading(rest), self.reading(self.least)
        highest = max(map(self.reading, self.found.log.windows))
        is_small = reading <= max(OF_FLOW * least, OF_SPAN * highest)
        is_still = self.noise(rest) < QUIET * self.noise(self.least)
        return reading < least + MATTERS * abs(highest) and (is_small or is_still)

    def may_be_held(self, rest: Window) -> bool:
        """Whether the reading is as much as a mud holds, and more than a sensor is usually off."""
        highest = max(map(self.reading, self.found.log.windows))
        return self.reading(rest) > max(HELD * self.reading(self.least), USUAL_ZERO * highest)

    def take(self, rest: Window, origin: str) -> Zero:
        note = f"from {origin}"
        zero = Zero(rest=rest)
        zero.derived["pressure_zero"] = Parameter(
            rest.mean["pressure_drop"], "Pa", rest.stderr["pressure_drop"], note=note
        )
        slowest = min(one.mean["velocity"] for one in self.found.log.windows)
        if abs(rest.mean["velocity"]) > max(3 * rest.stderr["velocity"], 1e-4 * slowest):
            zero.derived["velocity_zero"] = Parameter(rest.mean["velocity"], "m/s", rest.stderr["velocity"], note=note)
        return zero

    def matters(self, difference: float, zero: Window) -> bool:
        return abs(difference) > MATTERS * abs(self.reading(self.least) - self.reading(zero))


def _from_before(rests: _Rests, before: list[Window], can_hold_pressure: bool) -> Zero:
    rest = before[-1]
    lowest = min(before, key=rests.reading)
    if rests.reading(rest) - rests.reading(lowest) > HELD * (rests.reading(rests.least) - rests.reading(lowest)):
        rest = lowest  # The pump was running already, under the flow meter's cut-off.
    if not rests.is_no_flow(rest):
        return _refused(rest, "Before the first flow the meter reads nothing, but the pressure drop is that of a flow")
    zero = rests.take(rest, "the rest before the first flow")
    used = rest.mean["pressure_drop"]
    furthest = max([*before, *rests.found.rests], key=lambda one: abs(one.mean["pressure_drop"] - used))
    other = furthest.mean["pressure_drop"]
    error = math.hypot(rest.stderr["pressure_drop"], furthest.stderr["pressure_drop"])
    if rests.matters(other - used, rest) and abs(other - used) > 4 * error:
        cause = (
            f"The rests disagree: {pascals(used)} before the first flow, which is used, and {pascals(other)} "
            "in another. The mud may hold pressure, or the sensor drifts."
        )
        zero.warnings.append(Notice("zero", cause, zero_fix(used, "If the first is right")))
    elif can_hold_pressure and rests.may_be_held(rest):
        cause = (
            f"The zero of {pascals(used)} is large for a sensor. A stiff mud holds such a pressure from its last run, "
            "and taking that off hides its yield stress. Read the zero with the lines vented, and state it."
        )
        zero.warnings.append(Notice("zero", cause, Fix({"pressure_zero": "off"}, "If the mud holds it")))
    return zero


def _from_after(rests: _Rests, can_hold_pressure: bool) -> Zero:
    rest = min(rests.found.rests, key=rests.reading)
    is_held = can_hold_pressure and rests.reading(rest) > HELD * rests.reading(rests.least)
    if is_held or not rests.is_no_flow(rest):
        return _refused(rest, "The only rest is after flow, and the mud may hold its pressure drop")
    zero = rests.take(rest, "a rest after flow")
    if can_hold_pressure and rests.matters(rests.reading(rest), rest):
        cause = (
            f"The zero of {pascals(rest.mean['pressure_drop'])} is from a rest after flow, where a stiff mud holds a "
            "real pressure. Next time, log a rest before the pump starts."
        )
        zero.warnings.append(Notice("zero", cause, Fix({"pressure_zero": "off"}, "If the mud holds it")))
    return zero


def _refused(rest: Window, why: str) -> Zero:
    reading = rest.mean["pressure_drop"]
    cause = f"{why}, {pascals(reading)}. So no zero is taken off. Next time, log a rest before the pump starts."
    return Zero(warnings=[Notice("zero", cause, zero_fix(reading, "If that is the sensor's zero"))])
