"""Finding the readings that are simply wrong.

An outlier must pass three tests. It is far from the curve fitted without it, by a t test at 1 % for the whole dataset.
It is off by enough to matter. And it stands alone: its neighbours do not lead up to it, as they do where it is the
model that is wrong.
"""

import numpy as np

from labfit.fitting.model import abscissa
from labfit.fitting.objective import Objective
from labfit.fitting.solve import Solution, solve, student
from labfit.physics.arrays import FloatArray, Values

FALSE_ALARMS = 0.01
SMALLEST = 0.03  # of the reading
MOST_REFITS = 12


def find_outliers(objective: Objective, protected: Values) -> tuple[Values, Solution]:
    """Which points are outliers, and the solution without them. Those marked in `protected` never are."""
    count = len(objective.y)
    order = np.argsort(abscissa(objective.x), kind="stable")
    whole = solution = solve(objective)
    out = np.zeros(count, dtype=bool)
    # Set suspects aside worst first, so that one cannot hide another, then let each plead against the rest.
    for _ in range(min(max(count // 4, 1), objective.dof - 2, MOST_REFITS)):
        kept = order[~out[order]]
        suspicion = _suspicion(solution, np.cumsum(~out)[kept] - 1, count) * ~protected[kept]
        if suspicion.max() < 1:
            break
        worst = kept[suspicion >= max(1, 0.8 * suspicion.max())] if count > 100 else kept[suspicion.argmax()]
        out[worst] = True
        solution = solve(objective.on(~out))
    if not out.any():
        return out, whole
    guilty = _convict(objective, solution, out, order)
    if not guilty.any():
        return guilty, whole
    return guilty, solution if (guilty == out).all() else solve(objective.on(~guilty))


def _leverage(solution: Solution, jacobian: FloatArray) -> FloatArray:
    return np.vecdot((solution.spread @ jacobian).T, jacobian.T)


def _limit(dof: int, count: int) -> float:
    return student(dof, 1 - FALSE_ALARMS / count)


def _suspicion(solution: Solution, order: Values, count: int) -> FloatArray:
    """For the points in order of x, a score that reaches 1 where a point deserves a closer look."""
    dof, size = solution.objective.dof, solution.objective.size
    residuals = solution.residuals[order]
    leverage = _leverage(solution, solution.jacobian)[order]
    freedom = np.maximum(1 - leverage, 1e-6)
    share = residuals * residuals / freedom
    deleted = np.sqrt(share * (dof - 1) / np.maximum(solution.cost - share, 1e-300)) / _limit(dof - 1, count)
    # The step from both neighbours sees an outlier that has bent the curve to itself, or that has company.
    steps = residuals[1:] - residuals[:-1]
    noise = np.sort(np.abs(steps))[len(steps) // 2] / 0.954
    before, after = np.concatenate([-steps[:1], steps]), np.concatenate([-steps, steps[-1:]])
    jump = np.abs(before + after) / 2
    robust = np.maximum(
        np.minimum(np.abs(before), np.abs(after)) * (before * after > 0), np.abs(residuals) * (jump > 2 * noise)
    )
    score = np.maximum(deleted, robust / (5 * noise + 1e-300))
    return score * (np.maximum(jump, np.abs(residuals)) > SMALLEST / 2 * size)


def _convict(objective: Objective, solution: Solution, suspects: Values, order: Values) -> Values:
    residuals, jacobian = objective.evaluate(solution.point)
    doubt = np.sqrt(solution.variance * (1 + np.abs(_leverage(solution, jacobian))))
    # Setting several aside flatters the rest, so each further one has to be that much clearer.
    limit = _limit(solution.objective.dof, len(order) * int(suspects.sum()))
    guilty = suspects & (np.abs(residuals) > np.maximum(limit * doubt, SMALLEST * objective.size))
    if not objective.relative:  # Large readings may still err more than small ones.
        shares = residuals / (objective.y + residuals)
        guilty &= np.abs(shares) > limit * 1.48 * np.median(np.abs(shares[~suspects]))
    along, marked = residuals[order], guilty[order]
    for place in np.flatnonzero(marked):
        left, right = np.flatnonzero(~marked[:place])[::-1][:3], place + 1 + np.flatnonzero(~marked[place + 1 :])[:3]
        run = (right[0] if right.size else len(order)) - (left[0] + 1 if left.size else 0)
        sides = [along[side] for side in (left, right) if side.size]
        jump = min(abs(along[place] - side[0]) for side in sides)
        drift = np.mean(np.abs(np.concatenate([np.diff(side) for side in sides])))
        # At an end of the range a curve may turn away for good, so one reading must break sharply, and two never count.
        at_end = len(sides) == 1
        lone = run <= (1 if at_end else 3) and jump > 0.6 * abs(along[place]) and jump > (4 if at_end else 2.5) * drift
        guilty[order[place]] = lone
    return guilty
