"""Profile intervals: how far each parameter can go, the others following, before the fit is significantly worse.

The 95 % region is where the sum of squares is below its least value plus t²·s². Each end of each interval is a row,
and all rows are traced at once.
"""

import numpy as np

from labfit.fitting.objective import squares
from labfit.fitting.solve import Solution, polish, student
from labfit.fitting.steps import descend, inverse, pin
from labfit.physics.arrays import FloatArray, Values

NEGLIGIBLE = 14.0  # A scale that can fall to e⁻¹⁴ of its best value can be zero,
ENDLESS = 40.0  # and one that can rise to e⁴⁰ times it, or times its unit, has no limit.


def profile(solution: Solution) -> tuple[Solution, FloatArray]:
    """Each free coordinate's lower and upper end. The solution returned is a better one, if the tracing met one."""
    count = len(solution.point)
    which, sign = np.arange(2 * count) // 2, np.array([-1.0, 1.0] * count)
    for attempt in range(3):
        allowance = student(solution.objective.dof) ** 2 * solution.variance
        ends, settled = _leap(solution, which, sign, allowance)
        inside = solution.rivals[solution.rival_costs <= solution.cost + allowance]
        settled &= ~((inside[:, which] - ends) * sign > 0).any(axis=0)
        if settled.all():
            break
        ends[~settled], better = _bracket(solution, which[~settled], sign[~settled], allowance, inside)
        if better is None or attempt == 2:
            break
        solution = polish(solution.objective, better, solution.rivals, solution.rival_costs)
    return solution, ends.reshape(count, 2)


def _leap(solution: Solution, which: Values, sign: FloatArray, allowance: float) -> tuple[FloatArray, Values]:
    """Go to the edge of the region as the local linear model sees it, and repeat from there.

    Two or three rounds do for a well-determined parameter. Returns the ends, and which of them have settled.
    """
    objective, row = solution.objective, np.arange(len(which))
    best = solution.point[which]
    points = np.repeat(solution.point[None], len(row), axis=0)
    residuals, jacobian = solution.residuals[None], solution.jacobian[None]
    spread, excess = np.repeat(solution.spread[None], len(row), axis=0), np.zeros(1)
    for turn in range(10):
        slope = np.vecdot(jacobian, residuals[:, None, :])
        step = np.vecdot(spread, slope[:, None, :])
        centre, slack = points - step, allowance - excess + np.vecdot(step, slope)
        for _ in objective.places:
            column = spread[row, which]
            variance = column[row, which]
            edge = centre + column * (sign * np.sqrt(np.maximum(slack, 0) / np.maximum(variance, 1e-300)))[:, None]
            clipped = objective.clip(edge)
            beyond = clipped != edge
            if not beyond.any():
                break
            # Hold the coordinate that left its bounds on them. Where that is the row's own, the end is the bound.
            first, hit = beyond.argmax(axis=1), beyond.any(axis=1)
            moved, sliced, rise = pin(centre, spread, first, clipped[row, first] - centre[row, first])
            moved[row, first] = clipped[row, first]
            sliced[row, first] = sliced[row, :, first] = 0.0
            centre, slack = np.where(hit[:, None], moved, centre), np.where(hit, slack - rise, slack)
            spread = np.where(hit[:, None, None], sliced, spread)
        else:
            clipped = np.where(hit[:, None] & (len(objective.places) == 1), centre, clipped)
        ends = clipped[row, which]
        if turn:
            close = np.abs(ends - points[row, which]) <= 0.01 * sign * (ends - best)
            settled = close & (excess < 1.2 * allowance) & (slack > 0)
            if (settled | ~np.isfinite(excess)).all():
                break
        points = clipped
        residuals, jacobian = objective.evaluate(points)
        spread, excess = inverse(jacobian), squares(residuals) - solution.cost
    return ends, settled


def _bracket(
    solution: Solution, which: Values, sign: FloatArray, allowance: float, inside: FloatArray
) -> tuple[FloatArray, FloatArray | None]:
    """Step each parameter outward, refitting the others, until the region's edge is bracketed; then close in.

    Slower than `_leap`, and sure. Returns the ends, and a point that is better than the solution if one was met.
    """
    objective, row = solution.objective, np.arange(len(which))
    best = solution.point[which]
    bound = np.where(sign < 0, objective.low[which], objective.high[which])
    scale = np.array([unknown.role == "scale" for unknown in objective.unknowns])[which]
    enough = np.where(sign < 0, NEGLIGIBLE, ENDLESS + np.maximum(-best, 0))
    room = np.minimum(np.abs(bound - best), np.where(scale, enough, 1e100))
    known = np.vstack([solution.point, inside])
    anchor = known[((known[:, which] - best) * sign).argmax(axis=0)]
    # Distances from the best value, and the profile's height there as a share of the edge's.
    near, near_height = np.minimum(np.abs(anchor[row, which] - best), room), np.zeros(len(row))
    far, far_height = np.full(len(row), np.inf), np.ones(len(row))
    stride = np.sqrt(np.abs(solution.spread[which, which]) * allowance)
    distance = np.minimum(near + np.fmin(stride, np.where(scale, 1.0, np.abs(best) + 1)), room)
    distance, active = np.where(near < room, distance, room), near < room
    heading = np.zeros_like(anchor)  # how the others have followed, per unit of distance
    better, least = None, solution.cost - 1e-3 * allowance
    for _ in range(40):
        if not active.any():
            break
        live = np.flatnonzero(active)
        target = best[live] + sign[live] * distance[live]
        # Onward from the last point inside, and from the scan's nearest, since the best valley may change on the way.
        nearest = np.abs(solution.rivals[:, which[live]] - target).argmin(axis=0)
        tries = np.vstack([anchor[live] + heading[live] * (distance - near)[live, None], solution.rivals[nearest]])
        held = np.tile(which[live], 2)[:, None] == np.arange(len(solution.point))
        tries[held] = np.tile(target, 2)
        found, costs = descend(objective, objective.clip(tries), held, 2e-3 * allowance)
        pick = costs.reshape(2, -1).argmin(axis=0) * len(live) + np.arange(len(live))
        found, costs = found[pick], costs[pick]
        if costs.min() < least:
            better, least = found[costs.argmin()], costs.min()
        height = np.sqrt(np.maximum(costs - solution.cost, 0) / allowance)
        within, outside = live[height <= 1], live[height > 1]
        heading[within] = (found[height <= 1] - anchor[within]) / (distance - near)[within, None]
        anchor[within], near[within], near_height[within] = found[height <= 1], distance[within], height[height <= 1]
        far[outside], far_height[outside] = distance[outside], height[height > 1]
        active[live[np.abs(height - 1) < 0.004]] = False
        share = np.clip((1 - near_height) / (far_height - near_height), 0.15, 0.85)
        onward = near * np.clip(1.1 / near_height, 1.1, 5.0)
        distance = np.where(
            active, np.where(np.isinf(far), np.minimum(onward, room), near + share * (far - near)), distance
        )
        active &= (near < room) & (far - near > 0.004 * np.where(scale, np.minimum(near, 1.0), near))
    unbounded = (near >= room) | (active & np.isinf(far))
    return np.where(unbounded, bound, best + sign * distance), better
