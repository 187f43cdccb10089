"""A viscometer's long log -> a curve for each of its sweeps, with that sweep's time and temperature."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from labfit.records.inputs import Fact, FloatArray
from labfit.records.problems import Notice
from labfit.signals.sweeps import FEWEST_RATES, Rows, count_rates, find_sweeps

ONE_STRESS = 0.02  # a set stress wanders by less
MOST_AGES = 100  # of one sample; a table with more times has a clock
USUAL_STEP = 10.0  # s between a viscometer's readings, for a log that does not say
NO_CLOCK = Notice(
    "clock",
    "The log has no times that can be read, so its sweeps were told apart by the order of its rows. For a trend "
    'against time, head its clock like "Time [min]".',
    handled=True,
)


@dataclass(frozen=True)
class Sweep:
    rows: Rows
    facts: dict[str, Fact]
    warnings: tuple[Notice, ...] = ()


def split_log(columns: Mapping[str, FloatArray]) -> list[Sweep]:
    """Empty where the readings are no long log with sweeps in it. The columns are in SI."""
    rate = columns.get("shear_rate", columns.get("speed"))
    if rate is None or _is_creep(columns):
        return []
    if "time" not in columns:
        return [Sweep(rows, _temperature(columns, rows), (NO_CLOCK,)) for rows in _without_clock(rate)]
    time = columns["time"]
    found = _by_age(time, rate) or find_sweeps(time, rate)
    return [Sweep(rows, _elapsed(time, rows) | _temperature(columns, rows)) for rows in found]


def _by_age(time: FloatArray, rate: FloatArray) -> list[Rows]:
    """Where each time labels a whole curve at the same rates, it is the sample's age, and no clock."""
    ages = np.unique(time)
    if not 2 <= len(ages) <= min(len(time) / FEWEST_RATES, MOST_AGES):
        return []
    curves = [np.flatnonzero(time == age) for age in ages]
    first, *others = (np.unique(rate[rows]) for rows in curves)
    if len(first) < FEWEST_RATES or not all(np.array_equal(first, rates) for rates in others):
        return []
    return curves


def _without_clock(rate: FloatArray) -> list[Rows]:
    """Only where the rate is held for most of the rows. Cycles with no holds may be repeats, or other samples."""
    found = find_sweeps(np.arange(len(rate), dtype=np.float64) * USUAL_STEP, rate)
    if len(found) < 2 or sum(map(len, found)) > len(rate) / 2:
        return []
    held = np.delete(rate, np.concatenate(found))
    if count_rates(held) >= FEWEST_RATES:
        return []
    return found


def _is_creep(columns: Mapping[str, FloatArray]) -> bool:
    """Under one stress the rate falls and then holds, which looks like a sweep and its hold."""
    stress = columns.get("shear_stress", np.array([]))
    stress = stress[np.isfinite(stress)][1:]  # the first is taken as it rises
    return len(stress) > 0 and bool(np.ptp(stress) < ONE_STRESS * abs(np.median(stress)))


def _elapsed(time: FloatArray, rows: Rows) -> dict[str, Fact]:
    first, last = np.nanmin(time), np.nanmax(time)
    start = 0.0
    if first > last - first:  # a time of day, rather than the time since the test began
        start = first
    return {"elapsed_time": Fact(float(time[rows[0]] - start), "s", "the sweep's first reading")}


def _temperature(columns: Mapping[str, FloatArray], rows: Rows) -> dict[str, Fact]:
    if "temperature" not in columns or np.isnan(columns["temperature"][rows]).all():
        return {}
    return {"temperature": Fact(float(np.nanmedian(columns["temperature"][rows])), "K", "the sweep's median")}
