"""A rheometer's program mixes flow curves with much else. This keeps the flow curves, and says why not the rest."""

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from labfit.importers.headers import is_met
from labfit.importers.parts import Part, join
from labfit.records.inputs import FloatArray

HOLD = "it is a hold at one rate, such as a pre-shear"
_OSCILLATION = re.compile(
    r"(amplitude|frequency|strain)[ _-]?sweep|oscillat|amplitudentest|frequenztest", re.IGNORECASE
)
_BY_TITLE = {
    r"(step \(transient\) )?(creep|kriech|fluage)": "it is a creep test",
    r"(step \(transient\) )?stress relaxation": "it is a relaxation test",
    r"(flow )?temperature (ramp|sweep)": "it is a temperature ramp",
    r"pre-?shear|conditioning": "it is a pre-shear",
    r"log data$": "it is the running log; the sweeps are read from the sweep data",
}


def cut(part: Part) -> list[Part]:
    """One part for each segment, where a column numbers them."""
    marks = part.tags.get("segment", part.tags.get("oscillating"))
    if marks is None or part.shape.kind != "flow-curve":
        return [part]
    runs = np.split(np.arange(len(part)), np.flatnonzero(marks[1:] != marks[:-1]) + 1)
    numbered = max(map(len, runs)) < 3  # "Step" may just count the readings
    ragged = "segment" not in part.tags and min(map(len, runs)) < 3
    return [part] if numbered or ragged or len(runs) == 1 else [part.take(rows) for rows in runs]


def _rate(part: Part) -> FloatArray:
    return part.first("shear_rate", "speed")


def _spread(values: FloatArray) -> float:
    """How far the values range, as a share of their median, without the start-up of a long segment."""
    if len(values) > 5:
        values = values[max(1, len(values) // 10) :]
    low, middle, high = np.percentile(values, [2, 50, 98])
    return float((high - low) / max(abs(middle), 1e-300))


def reason_to_skip(part: Part, by_instrument: bool, alone: bool) -> str:
    """Why this is no flow curve; empty where it is one."""
    oscillating = "oscillating" in part.tags and part.tags["oscillating"].mean() > 0.5
    if oscillating or _OSCILLATION.match(part.context.title) or _OSCILLATION.match(part.table.sheet.name):
        return "it is an oscillation test"
    title = part.context.title.casefold() if by_instrument else ""
    if reason := next((reason for pattern, reason in _BY_TITLE.items() if re.match(pattern, title)), ""):
        return reason
    rate, load = _rate(part), part.first("shear_stress", "torque", "dial", "viscosity")
    read = np.isfinite(rate) & np.isfinite(load)
    if not read.any():
        return "it has no shear rate with a stress, as in oscillation or creep"
    rate, load = rate[read], load[read]
    if not alone and np.mean((rate > 0) & (load > 0)) < 0.5 and (by_instrument or not load.any() or not rate.any()):
        top = rate >= np.percentile(rate, 80)  # a thin fluid's slow readings are noise, and its fast ones are good
        if not (np.all(load[top] > 0) and rate.max() > 20 * abs(rate.min()) and rate.max() > 0):
            return "the sample is at rest"
    if (len(rate) > 2 or not alone) and (_spread(rate) < 0.05 or "peak hold" in title):
        return HOLD
    loaded = any(key in part.columns for key in ("shear_stress", "torque"))
    return "it is a creep test, at one stress" if loaded and len(load) > 4 and _spread(load) < 0.004 else ""


def drop_idle_columns(part: Part) -> None:
    """Empty or zero throughout: a column that only other segments use, or the rate of a Brookfield disc spindle."""
    for key in (
        ("shear_rate", "speed", "shear_stress", "viscosity", "torque") if part.shape.kind == "flow-curve" else ()
    ):
        others = set(part.columns) - {key}
        spare = all(is_met(group, others) for group in part.shape.columns)
        if key in part.columns and spare and not np.nan_to_num(part.columns[key]).any():
            del part.columns[key]


def _direction(part: Part) -> int:
    """1 for a rising ramp, -1 for a falling one, and 0 for one that is both or neither."""
    rate = _rate(part)[np.isfinite(_rate(part))]
    if len(rate) < 3:
        return 0
    trend = np.corrcoef(np.arange(len(rate)), np.argsort(np.argsort(rate, kind="stable")))[0, 1]
    return int(np.sign(trend)) * bool(abs(trend) > 0.8)


def _temperature(part: Part) -> float:
    values = part.columns.get("temperature", np.array([]))
    return float(np.median(values[np.isfinite(values)])) if np.isfinite(values).any() else np.nan


def _one_test(one: Part, other: Part, by_instrument: bool) -> bool:
    def stated(part: Part) -> tuple:
        loads = {key for key in part.columns if key not in ("time", "temperature")}
        return {key: fact.value for key, fact in part.facts.items()}, loads, part.name, part.context.test

    together = by_instrument or one.table is other.table
    return together and stated(one) == stated(other) and not abs(_temperature(one) - _temperature(other)) > 1.5


def _steps(holds: list[Part]) -> tuple[list[Part], list[Part]]:
    """Holds at three or more rates are a stepped curve; a first one that is out of line is its pre-shear."""
    rates = np.array([np.nanmedian(_rate(part)) for part in holds])
    signs = np.sign(np.diff(rates))
    first = int(len(holds) > 3 and signs[0] != signs[1])
    levels = 1 + np.sum(np.diff(np.log(np.sort(rates[first:][rates[first:] > 0]))) > 0.05)
    return (holds[first:], holds[:first]) if levels >= 3 else ([], holds)


def _tests(parts: list[Part], by_instrument: bool) -> Iterator[list[Part]]:
    start = 0
    for end in range(1, len(parts) + 1):
        if end == len(parts) or not _one_test(parts[end - 1], parts[end], by_instrument):
            yield parts[start:end]
            start = end


def flow_curves(parts: list[Part], by_instrument: bool) -> tuple[list[Part], list[tuple[Part, str]]]:
    """The flow curves, with legs and steps joined, and the other segments with the reason for each."""
    curves: list[Part] = []
    skipped: list[tuple[Part, str]] = []
    for test in _tests(parts, by_instrument):
        leg = 0  # the direction of the last curve, while it still awaits its way back
        for reason, group in groupby(test, key=lambda part: reason_to_skip(part, by_instrument, len(parts) == 1)):
            run = list(group)
            if reason:
                steps, rest = _steps(run) if reason == HOLD else ([], run)
                curves += [join(steps)] if steps else []
                skipped += [(part, reason) for part in rest]
                leg = leg if reason == HOLD and not steps else 0  # a thixotropy loop holds at its top
                continue
            for part in run:
                direction = _direction(part) if len(test) > 1 else 0
                if leg and direction == -leg:
                    curves[-1], leg = join([curves[-1], part]), 0
                else:
                    curves.append(part)
                    leg = direction
    return curves, skipped
