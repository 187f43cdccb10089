"""A viscometer's long log -> a curve for each of its sweeps, with that sweep's time and temperature."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from labfit.records.inputs import Fact, FloatArray
from labfit.signals.sweeps import Rows, find_sweeps

ONE_STRESS = 0.02  # a set stress wanders by less


@dataclass(frozen=True)
class Sweep:
    rows: Rows
    facts: dict[str, Fact]


def split_log(columns: Mapping[str, FloatArray]) -> list[Sweep]:
    """Empty where the readings are no long log with sweeps in it. The columns are in SI."""
    rate = columns.get("shear_rate", columns.get("speed"))
    if rate is None or "time" not in columns:
        return []
    time = columns["time"]
    found = find_sweeps(time, rate)
    if not found or _is_creep(columns):
        return []
    first, last = np.nanmin(time), np.nanmax(time)
    start = first if first > last - first else 0.0  # a time of day, rather than the time since the test began
    return [Sweep(rows, _facts(columns, rows, start)) for rows in found]


def _is_creep(columns: Mapping[str, FloatArray]) -> bool:
    """Under one stress the rate falls and then holds, which looks like a sweep and its hold."""
    stress = columns.get("shear_stress", np.array([]))
    stress = stress[np.isfinite(stress)][1:]  # the first is taken as it rises
    return len(stress) > 0 and bool(np.ptp(stress) < ONE_STRESS * abs(np.median(stress)))


def _facts(columns: Mapping[str, FloatArray], rows: Rows, start: float) -> dict[str, Fact]:
    facts = {"elapsed_time": Fact(float(columns["time"][rows[0]] - start), "s", "the sweep's first reading")}
    if "temperature" in columns and np.isfinite(columns["temperature"][rows]).any():
        facts["temperature"] = Fact(float(np.nanmedian(columns["temperature"][rows])), "K", "the sweep's median")
    return facts
