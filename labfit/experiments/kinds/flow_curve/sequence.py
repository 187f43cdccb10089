"""The order of a viscometer's readings: which variable was controlled, its steps, and the legs of a ramp."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from labfit.physics.arrays import BoolArray, FloatArray, TextArray

STEP_READINGS = 5
TOLERANCES = 0.03, 0.003  # The wide one follows a set value that wanders; the narrow one parts steps that lie close.
STEP_SPREAD = 0.15  # A step's quartiles lie within this share of the way to the next. A fine ramp's runs do not.
ONE_WAY = 0.7  # Readings are a ramp if this share of their moves go one way.
MOSTLY = 0.8  # A log is one of steps if they hold this share of its readings.
LEG_POINTS = 4  # with the turning point
TURN = 0.2  # of the range, by rank: a smaller move back is noise


class Program(NamedTuple):
    """What the instrument was told to do."""

    controlled: str  # "shear_rate" or "shear_stress"
    steps: list[slice]


def covered(steps: list[slice]) -> int:
    return sum(step.stop - step.start for step in steps)


def is_stepped(steps: list[slice], readings: int) -> bool:
    return covered(steps) > MOSTLY * readings


def find_steps(values: FloatArray) -> list[slice]:
    """The runs of five or more readings at one set value."""
    reach = STEP_READINGS - 1
    later, earlier = values[reach:], values[:-reach]
    if not (np.abs(later - earlier) <= 2 * max(TOLERANCES) * np.abs(later)).any():
        return []
    return max((_steps(values, tolerance) for tolerance in TOLERANCES), key=covered)


def _steps(values: FloatArray, tolerance: float) -> list[slice]:
    runs = [run for run in _runs(values, tolerance) if run.stop - run.start >= STEP_READINGS]
    if not runs:
        return []
    lower, level, upper = np.array([np.percentile(values[run], [25, 50, 75]) for run in runs]).T
    gaps = np.abs(np.diff(level))
    room = 5 * tolerance * np.abs(level)
    if gaps.size:
        to_previous, to_next = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
        room = np.minimum(room, np.maximum(to_previous, to_next))
    is_tight = upper - lower <= STEP_SPREAD * room
    one_way = np.array([abs(np.sign(np.diff(values[run])).mean()) for run in runs])
    return [runs[place] for place in np.flatnonzero(is_tight & (one_way < ONE_WAY))]


def _runs(values: FloatArray, tolerance: float) -> list[slice]:
    """A new run starts where a reading leaves the mean of the run so far."""
    edges, total = [0], 0.0
    for index, value in enumerate(values.tolist()):
        count = index - edges[-1]
        if count and abs(value - total / count) > tolerance * abs(total / count):
            edges.append(index)
            total = 0.0
        total += value
    return [slice(*ends) for ends in pairwise([*edges, len(values)])]


def _reversals(values: FloatArray) -> int:
    signs = np.sign(values[1:] - values[:-1])
    signs = signs[signs != 0]
    return int(np.count_nonzero(signs[1:] != signs[:-1]))


def find_program(rate: FloatArray, stress: FloatArray) -> Program:
    """The variable that the instrument set is the more orderly of the two."""
    rate_steps = find_steps(rate)
    if is_stepped(rate_steps, len(rate)):
        return Program("shear_rate", rate_steps)
    stress_steps = find_steps(stress)
    if len(stress_steps) >= 3 and is_stepped(stress_steps, len(rate)) and _jumps_between(rate, stress_steps):
        return Program("shear_stress", stress_steps)
    if not rate_steps and _reversals(stress) < _reversals(rate) / 2:
        return Program("shear_stress", [])
    return Program("shear_rate", rate_steps)


def _jumps_between(rate: FloatArray, steps: list[slice]) -> bool:
    """The stress on a yield plateau also stands still, but then the rate climbs at an even pace."""
    pace = np.abs(np.diff(np.log(np.abs(rate) + 1e-300)))
    between = pace[[step.start - 1 for step in steps[1:]]]
    return bool(np.median(between) > 2 * np.median(pace))


def settle(values: FloatArray) -> tuple[float, float]:
    """A step's settled value, the median of its last third, and by what share it is still drifting there."""
    if len(values) == 1:
        return float(values[0]), 0.0
    tail = values[-max(len(values) // 3, 2) :]
    level = float(np.median(tail))
    if len(values) <= STEP_READINGS or level == 0:
        return level, 0.0
    half = len(tail) // 2
    drift = abs(float(np.median(tail[half:]) - np.median(tail[:half])))
    noise = np.median(np.abs(np.diff(values[len(values) // 2 :], 2))) / 1.65  # from the median second difference
    if drift > 8 * noise / np.sqrt(half):
        return level, drift / abs(level)
    return level, 0.0


def turning_points(values: FloatArray) -> list[int]:
    """Where the values turn back. The ends are included."""
    ranks = np.unique(values, return_inverse=True)[1].tolist()
    least = TURN * max(ranks)
    turns, extreme, direction = [0], 0, 0
    for index, rank in enumerate(ranks):
        move = rank - ranks[extreme]
        if direction == 0:
            if abs(move) > least:
                extreme, direction = index, int(np.sign(move))
        elif move * direction > 0:
            extreme = index
        elif -move * direction > least:
            turns.append(extreme)
            extreme, direction = index, -direction
    return [*turns, len(ranks) - 1]


def legs(values: FloatArray) -> TextArray | None:
    """ "up" or "down" for each point of a ramp that turns; None for one sweep, for repeats, or for no order at all."""
    moves = values[1:] - values[:-1]
    if (moves >= 0).all() or (moves <= 0).all():
        return None
    turns = turning_points(values)
    if len(turns) < 3:
        return None
    rising: BoolArray = np.zeros(len(values), dtype=bool)
    for first, last in reversed(list(pairwise(turns))):  # A turning point goes with the leg that it ends.
        sign = np.sign(values[last] - values[first])
        onward = np.count_nonzero(moves[first:last] * sign > 0)
        if onward < max(LEG_POINTS - 1, ONE_WAY * np.count_nonzero(moves[first:last])):
            return None
        rising[first : last + 1] = sign > 0
    return np.where(rising, "up", "down")
