"""A loop's raw log: its dropouts, its rests, and the steps and ramps that give points."""

from dataclasses import dataclass, replace

import numpy as np

from labfit.experiments.logs import Log, Span, Trace, is_table, read_trace, stated_spans, stated_windows
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.records.charts import Shade
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice
from labfit.signals.dropouts import SILENT, find_dropouts
from labfit.signals.noise import length, runs
from labfit.signals.ramps import Slice, find_ramp
from labfit.signals.steady import Steps, Window, find_steps, window

METER_ZERO = 0.02  # of the highest flow: the most that a flow meter reads at rest
BACKWARD = 0.05  # the same, below zero: the flow is reversed, or the meter is switched off
SLOW_RAMP = 0.005  # share of the flow in a second; a sensor that lags by a second then errs by 0.5 %
MOSTLY = 0.5  # of the time in flow; where ramps fill more, what looks like a step between them is part of them


@dataclass(frozen=True)
class LoopLog:
    log: Log  # whose windows are the flows
    rests: list[Window]
    warnings: list[Notice]


def read_log(dataset: Dataset, speed: FloatArray, drop: FloatArray, sign: float) -> LoopLog | None:
    """None if the dataset is a table of steady readings. `sign` is that of the pressure drop in flow."""
    raw = read_trace(dataset, {"velocity": speed, "pressure_drop": drop})
    if raw is None:
        return None
    out = _dropouts(dataset, raw, sign)
    trace = raw.without(out)
    steps = find_steps(trace.signals, ("velocity",))
    if "windows" in dataset.facts:
        flows = stated_windows(dataset, "windows", trace)
        steps, ramp = Steps(steps.windows, [], []), []
        rests = _rests(steps.windows, flows)
    elif is_table(trace, steps.windows):
        return None
    else:
        ramp = _ramp(trace, steps)
        slices = [window(trace.signals, one.readings) for one in ramp]
        rests = _rests(steps.windows, slices)
        held = [one for one in steps.windows if one not in rests and not _overlaps(one, ramp)]
        flows = sorted(held + slices, key=lambda one: one.start)

    dropouts = [raw.span(stretch) for stretch in runs(out)]
    log = Log(trace, flows, _unsettled(trace, steps, flows, ramp), raw, [Shade("Dropout", dropouts, "left-out")])
    return LoopLog(log, rests, [*_dropout_notices(dataset, raw, dropouts), *_ramp_notices(ramp)])


def _dropouts(dataset: Dataset, raw: Trace, sign: float) -> BoolArray:
    out = np.zeros(len(raw.time), dtype=bool)
    if "dropouts" not in dataset.facts:
        out = find_dropouts(raw.signals["velocity"], sign * raw.signals["pressure_drop"])
    elif dataset.text("dropouts") != "off":
        for span in stated_spans(dataset, "dropouts"):
            out[raw.stretch(span)] = True
    if np.count_nonzero(~out) < len(out) / 10:  # Nothing would be left to tell steps by.
        out[:] = False
    return out


def _ramp(trace: Trace, steps: Steps) -> list[Slice]:
    if not trace.timed or not steps.between:
        return []
    speed = trace.signals["velocity"]
    slices = find_ramp(trace.time, speed, trace.signals["pressure_drop"])
    in_flow = np.count_nonzero(speed > METER_ZERO * np.percentile(speed, 99))
    if sum(length(one.readings) for one in slices) > MOSTLY * in_flow:
        return slices
    return [one for one in slices if any(_contains(gap, one.readings) for gap in steps.between)]


def _contains(outer: slice, inner: slice) -> bool:
    return bool(outer.start <= inner.start and inner.stop <= outer.stop)


def _overlaps(stretch: Window | slice, ramp: list[Slice]) -> bool:
    return any(stretch.start < one.readings.stop and one.readings.start < stretch.stop for one in ramp)


def _rests(windows: list[Window], others: list[Window]) -> list[Window]:
    """The windows with no flow. A meter may read a little off zero, so that is judged against all the flows."""
    if not windows:
        return []
    speed = np.array([one.mean["velocity"] for one in windows + others])
    error = np.array([one.stderr["velocity"] for one in windows + others])
    top = speed.max()
    is_backward = speed < -BACKWARD * top
    resting = (speed <= SILENT * top) | ((np.abs(speed) <= 4 * error) & (speed < 1.5 * METER_ZERO * top))
    for end in (0, len(windows) - 1):
        alike = np.abs(speed - speed[end]) <= 0.25 * abs(speed[end]) + 4 * error
        stands_apart = speed[end] < speed[~alike].min(initial=np.inf) / 5
        if not resting.any() and speed[end] < METER_ZERO * top and stands_apart:
            resting = alike
    return [one for one, rest in zip(windows, resting & ~is_backward, strict=False) if rest]


def _unsettled(trace: Trace, steps: Steps, flows: list[Window], ramp: list[Slice]) -> list[slice]:
    """The stretches of flow that gave no point. A pressure that creeps at rest loses nothing."""
    top = max((one.mean["velocity"] for one in flows), default=0.0)
    ramp_length = max((length(one.readings) for one in ramp), default=0)
    lost = []
    for stretch in sorted(steps.unsettled + steps.between, key=lambda one: one.start):
        is_rest = np.percentile(trace.signals["velocity"][stretch], 75) < METER_ZERO * top
        if not is_rest and length(stretch) > ramp_length and not _overlaps(stretch, ramp):
            lost.append(stretch)
    return lost


def _dropout_notices(dataset: Dataset, raw: Trace, dropouts: list[Span]) -> list[Notice]:
    if not dropouts or "dropouts" in dataset.facts:
        return []
    cause = (
        f"One meter dropped out while the other read on, at {raw.in_words(dropouts)}. Those readings are passed over. "
        "Check the wiring, and look for air in the line."
    )
    return [Notice("dropout", cause, Fix({"dropouts": "off"}, "If they are real"), handled=True)]


def _ramp_notices(ramp: list[Slice]) -> list[Notice]:
    if not ramp:
        return []
    pace = max(abs(one.pace) for one in ramp)
    cause = f"{len(ramp)} points are slices of a ramp, on which the flow changes by up to {100 * pace:.2g} % a second."
    if pace <= SLOW_RAMP:
        return [Notice("ramp", f"{cause} That is as good as steps, unless the sample is thixotropic.", handled=True)]
    return [Notice("ramp", f"{cause} A sensor that lags errs by as much for each second. Ramp more slowly.")]


def with_zero(found: LoopLog, rest: Window | None) -> Log:
    """The log, with the rest that gave the zero marked for its figure."""
    if rest is None:
        return found.log
    return replace(found.log, shades=[*found.log.shades, Shade("Zero", [found.log.trace.span(rest)], "reference")])
