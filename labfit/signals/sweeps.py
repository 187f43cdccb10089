"""The sweeps in a viscometer's long log.

A high-pressure viscometer shears its sample for hours at one rate, and every so often steps through a few others. Or
it runs one cycle of rates over and over. The sample changes meanwhile, so each sweep is a flow curve of its own.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from labfit.physics.arrays import FloatArray

Rows = NDArray[np.intp]

SAME_RATE = 0.05  # a set rate wanders by less, and a sweep's steps lie further apart
LONG_LOG = 900.0  # s; anything shorter is one test, whatever its programme
LONG_CYCLING = 1800.0  # s; cycles with no hold between are otherwise a test of thixotropy
SHORTEST_HOLD = 90.0  # s
HOLD_IN_STEPS = 3.0  # a hold lasts at least this many of a sweep's steps
MOSTLY_HELD = 0.6  # of the time; otherwise a single sweep is an ordinary test with a pre-shear
FEWEST_RATES = 3  # in a sweep
FEWEST_CYCLES = 3
SETTLED_READINGS = 3  # where steps usually have this many, a lone reading was taken on the way between two


@dataclass(frozen=True)
class Step:
    rows: Rows
    rate: float
    duration: float  # from the reading before it, so that a pause in the logging counts as a hold


def find_sweeps(time: FloatArray, rate: FloatArray) -> list[Rows]:
    """The readings of each sweep. Empty unless this is a long log whose sweeps cover much the same rates."""
    rows = np.flatnonzero(np.isfinite(time) & np.isfinite(rate))
    if len(rows) <= FEWEST_RATES or (np.diff(time[rows]) < 0).any():
        return []
    span = time[rows[-1]] - time[rows[0]]
    if span < LONG_LOG:
        return []
    steps = _steps(time, rate, rows)
    sweeps = _between_holds(time, steps, span)
    if not sweeps and span >= LONG_CYCLING:
        sweeps = _cycles(steps)
    sweeps = [sweep[rate[sweep] > 0] for sweep in sweeps]
    sweeps = [sweep for sweep in sweeps if count_rates(rate[sweep]) >= FEWEST_RATES]
    return sweeps if _are_repeats([rate[sweep] for sweep in sweeps]) else []


def count_rates(rates: FloatArray) -> int:
    """How many different set rates there are among those above zero."""
    logs = np.log(np.unique(rates[rates > 0]))
    count, last = 0, -np.inf
    for value in logs.tolist():
        if value - last > SAME_RATE:
            count, last = count + 1, value
    return count


def _is_same(rate: float, other: float) -> bool:
    return abs(rate - other) <= SAME_RATE * abs(other)


def _runs(rate: FloatArray, rows: Rows) -> list[Rows]:
    values = rate[rows]
    starts = [0]
    for index in (np.flatnonzero(np.diff(values)) + 1).tolist():
        if not _is_same(values[index], values[starts[-1]]):
            starts.append(index)
    return np.split(rows, starts[1:])


def _steps(time: FloatArray, rate: FloatArray, rows: Rows) -> list[Step]:
    runs = _runs(rate, rows)
    settled = [run for run in runs if len(run) >= SETTLED_READINGS]
    if len(settled) >= len(runs) / 3 and count_rates(rate[[run[0] for run in settled]]) >= FEWEST_RATES:
        runs = _runs(rate, np.concatenate([run for run in runs if len(run) > 1]))
    durations = np.diff([time[rows[0]], *(time[run[-1]] for run in runs)])
    return [Step(run, float(rate[run[len(run) // 2]]), duration) for run, duration in zip(runs, durations, strict=True)]


def _between_holds(time: FloatArray, steps: list[Step], span: float) -> list[Rows]:
    durations = np.array([step.duration for step in steps])
    readings = np.array([len(step.rows) for step in steps])
    usual = float(np.percentile(durations, 25, method="higher"))
    is_hold = durations >= max(HOLD_IN_STEPS * usual, SHORTEST_HOLD)
    waits = is_hold & (readings == 1)
    if (waits[1:] & waits[:-1]).any():
        return []  # a rheometer, which waits long for each reading at its lowest rates
    holds = [-1, *np.flatnonzero(is_hold), len(steps)]
    stretches = [(before + 1, after - 1) for before, after in pairwise(holds) if after - before >= FEWEST_RATES]
    longest = np.argmax(durations)
    is_mostly_held = durations[is_hold].sum() >= MOSTLY_HELD * span and readings[longest] > SETTLED_READINGS
    if len(stretches) == 1 and not is_mostly_held:
        return []
    return [_with_ends(time, steps, first, last, usual) for first, last in stretches]


def _with_ends(time: FloatArray, steps: list[Step], first: int, last: int, usual: float) -> Rows:
    """A sweep's first or last step is often at the rate of the hold, and so looks like a part of it."""
    pieces = [step.rows for step in steps[first : last + 1]]
    if first > 0 and _in_line(steps[first - 1 : first + 2]):
        hold = steps[first - 1].rows
        pieces.insert(0, hold[time[hold] > time[hold[-1]] - usual])
    if last + 1 < len(steps) and _in_line(steps[last - 1 : last + 2]):
        hold = steps[last + 1].rows
        pieces.append(hold[time[hold] <= time[steps[last].rows[-1]] + 1.25 * usual])
    return np.concatenate(pieces)


def _in_line(steps: list[Step]) -> bool:
    one, two, three = (step.rate for step in steps)
    return (two - one) * (three - two) > 0


def _cycles(steps: list[Step]) -> list[Rows]:
    """The repeats of the shortest programme that accounts for all the steps."""
    rates = np.array([step.rate for step in steps])
    for period in range(FEWEST_RATES, min(len(steps) // FEWEST_CYCLES, 200) + 1):
        if np.allclose(rates[period:], rates[:-period], rtol=SAME_RATE):
            edges = [*range(0, len(steps), period), len(steps)]
            return [np.concatenate([step.rows for step in steps[start:end]]) for start, end in pairwise(edges)]
    return []


def _are_repeats(sweeps: list[FloatArray]) -> bool:
    """Rather than the pieces of one stepped curve, or the two legs of one loop."""
    if len(sweeps) == 2 and _direction(sweeps[0]) * _direction(sweeps[1]) < 0:
        return False
    return all(max(one.min(), other.min()) < min(one.max(), other.max()) for one, other in pairwise(sweeps))


def _direction(rates: FloatArray) -> float:
    """1 for rising, -1 for falling, and 0 for a sweep that ends where it began."""
    return 0.0 if _is_same(rates[-1], rates[0]) else float(np.sign(rates[-1] - rates[0]))
