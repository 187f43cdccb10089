"""The order of a viscometer's readings: which variable was controlled, its steps, and the legs of a ramp."""

from itertools import pairwise

import numpy as np

from labfit.physics.arrays import FloatArray, Values

STEP_READINGS = 5
LEG_POINTS = 4  # with the turning point


def find_steps(values: FloatArray) -> list[slice]:
    """The runs of five or more readings at one set value."""
    if len(values) < STEP_READINGS:
        return []
    reach = STEP_READINGS - 1
    if not (np.abs(values[reach:] - values[:-reach]) <= 0.06 * np.abs(values[reach:])).any():
        return []
    # The wide tolerance follows a set value that wanders; the narrow one parts steps that lie close.
    return max((_runs(values, tolerance) for tolerance in (0.03, 0.003)), key=covered)


def covered(steps: list[slice]) -> int:
    return sum(step.stop - step.start for step in steps)


def _runs(values: FloatArray, tolerance: float) -> list[slice]:
    edges, total = [0], 0.0
    for index, value in enumerate(values.tolist()):
        count = index - edges[-1]
        if count and abs(value - total / count) > tolerance * abs(total / count):
            edges.append(index)
            total = 0.0
        total += value
    runs = [slice(*ends) for ends in pairwise([*edges, len(values)])]
    long = [run for run in runs if run.stop - run.start >= STEP_READINGS]
    quartiles = np.array([np.percentile(values[run], [25, 50, 75]) for run in long]).reshape(-1, 3)
    # A fine ramp also yields runs, but each spreads over much of the way to the next.
    gaps = np.abs(np.diff(quartiles[:, 1], prepend=np.inf, append=np.inf))
    room = np.minimum(np.maximum(gaps[:-1], gaps[1:]), 5 * tolerance * np.abs(quartiles[:, 1]))
    if len(long) > 1:
        room[0], room[-1] = min(room[0], gaps[1]), min(room[-1], gaps[-2])
    drifts = np.array([np.abs(np.sign(np.diff(values[run])).mean()) for run in long])
    return (
        [
            run
            for run, flat in zip(long, (quartiles[:, 2] - quartiles[:, 0] <= 0.15 * room) & (drifts < 0.7), strict=True)
            if flat
        ]
        if long
        else []
    )


def _reversals(values: FloatArray) -> int:
    signs = np.sign(values[1:] - values[:-1])
    signs = signs[signs != 0]
    return int(np.count_nonzero(signs[1:] != signs[:-1]))


def controlled(rate: FloatArray, stress: FloatArray) -> tuple[str, list[slice]]:
    """Which of "shear_rate" and "shear_stress" the instrument set, and its steps. The set one is the orderly one."""
    by_rate, turns = find_steps(rate), _reversals(rate)
    if covered(by_rate) > 0.8 * len(rate):
        return "shear_rate", by_rate
    by_stress = find_steps(stress)
    stepped = len(by_stress) >= 3 and covered(by_stress) > 0.8 * len(rate)
    # The stress on a yield plateau also stands still, but then the rate climbs at an even pace.
    pace = np.abs(np.diff(np.log(np.abs(rate) + 1e-300))) if stepped else np.zeros(1)
    if stepped and np.median(pace[[step.start - 1 for step in by_stress[1:]]]) > 2 * np.median(pace):
        return "shear_stress", by_stress
    if turns and not by_rate and _reversals(stress) < turns / 2:
        return "shear_stress", []
    return "shear_rate", by_rate


def settle(values: FloatArray) -> tuple[float, float]:
    """A step's settled value, the median of its last third, and by what share it is still drifting there."""
    tail = values[-max(len(values) // 3, 2) :]
    level, half = float(np.median(tail)), len(tail) // 2
    drift = float(np.median(tail[half:]) - np.median(tail[:half]))
    noise = np.median(np.abs(np.diff(values[len(values) // 2 :], 2))) / 1.65 if len(values) > 5 else np.inf
    return level, abs(drift / level) if level and abs(drift) > 8 * noise / np.sqrt(half) else 0.0


def turning_points(values: FloatArray) -> list[int]:
    """Where the values turn back by more than a fifth of their range, by rank. The ends are included."""
    ranks = np.unique(values, return_inverse=True)[1].tolist()
    least = max(ranks) / 5
    turns, extreme, direction = [0], 0, 0
    for index, rank in enumerate(ranks):
        move = rank - ranks[extreme]
        if direction == 0:
            if abs(move) > least:
                extreme, direction = index, 1 if move > 0 else -1
        elif move * direction > 0:
            extreme = index
        elif -move * direction > least:
            turns.append(extreme)
            extreme, direction = index, -direction
    return [*turns, len(ranks) - 1]


def legs(values: FloatArray) -> Values | None:
    """ "up" or "down" for each point of a ramp that turns; None for one sweep, for repeats, or for no order at all."""
    moves = values[1:] - values[:-1]
    if (moves >= 0).all() or (moves <= 0).all():
        return None
    turns = turning_points(values)
    if len(turns) < 3:
        return None
    names = np.empty(len(values), dtype="U4")
    for first, last in reversed(list(pairwise(turns))):
        sign = np.sign(values[last] - values[first])
        onward = np.count_nonzero(moves[first:last] * sign > 0)
        if onward < max(LEG_POINTS - 1, 0.7 * np.count_nonzero(moves[first:last])):
            return None
        names[first : last + 1] = "up" if sign > 0 else "down"
    return names
