"""Finding the readings that are simply wrong.

An outlier must pass three tests. It is far from the curve fitted without it, by a t test at 1 % for the whole dataset.
It is off by enough to matter. And it stands alone: its neighbours do not lead up to it, as they do where it is the
model that is wrong.
"""

import numpy as np

from labfit.fitting.model import abscissa
from labfit.fitting.objective import Objective
from labfit.fitting.solve import Solution, solve, student
from labfit.physics.arrays import BoolArray, FloatArray, IntArray

FALSE_ALARMS = 0.01
SMALLEST = 0.03  # of the reading
FAR = 0.25
MOST_REFITS = 12
MANY_POINTS = 100  # With more, all the worst suspects are set aside at once.
MEDIAN_STEP = 0.954  # the median of |a − b|, in standard deviations of a normal a and b
MEDIAN_SIZE = 1 / 1.48  # and of |a|
NEIGHBOURS = 3  # on each side, that show how the curve runs
LONGEST_RUN = 3  # of outliers in a row; at an end of the range it is one, since a curve may turn away for good there
SUDDEN = 0.6  # the share of its residual that an outlier must make in one step from its neighbours
SHARP_INSIDE, SHARP_AT_END = 2.5, 4.0  # that step, over the neighbours' own steps


def find_outliers(objective: Objective, protected: BoolArray) -> tuple[BoolArray, Solution]:
    """Which points are outliers, and the solution without them. Those marked in `protected` never are."""
    count = len(objective.y)
    order = np.argsort(abscissa(objective.x), kind="stable")
    whole = solution = solve(objective)
    suspects = np.zeros(count, dtype=bool)
    # Set suspects aside worst first, so that one cannot hide another. Then test each against the rest.
    for _ in range(min(max(count // 4, 1), objective.dof - 2, MOST_REFITS)):
        kept = order[~suspects[order]]
        score = _suspicion(solution, np.cumsum(~suspects)[kept] - 1, count) * ~protected[kept]
        if score.max() < 1 or (suspects.sum() >= 2 and _misses_most(solution)):
            break
        suspects[kept[score.argmax()]] = True
        if count > MANY_POINTS:
            suspects[kept[score >= max(1, 0.8 * score.max())]] = True
        solution = solve(objective.on(~suspects))
    if not suspects.any():
        return suspects, whole
    outliers = _confirmed(objective, solution, suspects, order)
    if not outliers.any():
        return outliers, whole
    if (outliers == suspects).all():
        return outliers, solution
    return outliers, solve(objective.on(~outliers))


def _misses_most(solution: Solution) -> bool:
    """Where most points are far from the curve, none stands out, and further refits are wasted."""
    return bool(np.median(np.abs(solution.residuals)) > FAR * solution.objective.size)


def _leverage(solution: Solution, jacobian: FloatArray) -> FloatArray:
    return np.vecdot((solution.spread @ jacobian).T, jacobian.T)


def _limit(dof: int, count: int) -> float:
    return student(dof, 1 - FALSE_ALARMS / count)


def _suspicion(solution: Solution, order: IntArray, count: int) -> FloatArray:
    """For the points in order of x, a score that reaches 1 where a point deserves a closer look."""
    dof = solution.objective.dof
    residuals = solution.residuals[order]
    freedom = np.maximum(1 - _leverage(solution, solution.jacobian)[order], 1e-6)
    share = residuals * residuals / freedom
    deleted = np.sqrt(share * (dof - 1) / np.maximum(solution.cost - share, 1e-300))  # Student's deleted residual

    # The step from both neighbours sees an outlier that has bent the curve to itself, or that has company.
    steps = residuals[1:] - residuals[:-1]
    noise = np.sort(np.abs(steps))[len(steps) // 2] / MEDIAN_STEP
    before, after = np.concatenate([-steps[:1], steps]), np.concatenate([-steps, steps[-1:]])
    jump = np.abs(before + after) / 2
    spike = np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
    apart = np.abs(residuals) * (jump > 2 * noise)

    score = np.maximum(deleted / _limit(dof - 1, count), np.maximum(spike, apart) / (5 * noise + 1e-300))
    matters = np.maximum(jump, np.abs(residuals)) > SMALLEST / 2 * solution.objective.size
    return score * matters


def _confirmed(objective: Objective, solution: Solution, suspects: BoolArray, order: IntArray) -> BoolArray:
    """The suspects that pass the three tests, against the solution without them."""
    residuals, jacobian = objective.evaluate(solution.point)
    uncertainty = np.sqrt(solution.variance * (1 + np.abs(_leverage(solution, jacobian))))
    # Setting several aside flatters the rest, so each further one has to be that much clearer.
    limit = _limit(solution.objective.dof, len(order) * int(suspects.sum()))
    far = suspects & (np.abs(residuals) > np.maximum(limit * uncertainty, SMALLEST * objective.size))
    if not objective.relative:  # Large readings may still err more than small ones.
        shares = np.abs(residuals / (objective.y + residuals))
        far &= shares > limit * np.median(shares[~suspects]) / MEDIAN_SIZE
    outliers = np.zeros_like(far)
    for place in np.flatnonzero(far[order]):
        outliers[order[place]] = _stands_alone(int(place), residuals[order], far[order])
    return outliers


def _stands_alone(place: int, residuals: FloatArray, far: BoolArray) -> bool:
    """Whether the residuals, in order of x, jump at this place and do not lead up to it."""
    sound = np.flatnonzero(~far)
    left, right = sound[sound < place][::-1][:NEIGHBOURS], sound[sound > place][:NEIGHBOURS]
    sides = [residuals[side] for side in (left, right) if side.size]
    run = right.min(initial=len(far)) - left.max(initial=-1) - 1
    jump = min(abs(residuals[place] - side[0]) for side in sides)
    drift = np.mean(np.abs(np.concatenate([np.diff(side) for side in sides])))
    if jump <= SUDDEN * abs(residuals[place]):
        return False
    if len(sides) == 1:
        return bool(run == 1 and jump > SHARP_AT_END * drift)
    return bool(run <= LONGEST_RUN and jump > SHARP_INSIDE * drift)
