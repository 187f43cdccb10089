"""Profile intervals: how far each parameter can go, the others following, before the fit is significantly worse.

The 95 % region is where the sum of squares is below its least value plus t²·s², the allowance. Each end of each
interval is a row, and all rows are traced at once.
"""

from dataclasses import dataclass

import numpy as np

from labfit.fitting.objective import Objective, squares
from labfit.fitting.solve import Solution, polish, student
from labfit.fitting.steps import descend, inverse
from labfit.physics.arrays import BoolArray, FloatArray, IntArray

NEGLIGIBLE = 14.0  # A scale that can fall to e⁻¹⁴ of its best value can be zero,
ENDLESS = 40.0  # and one that can rise to e⁴⁰ times it, or times its unit, has no limit.
MOST_RESTARTS = 1  # from a better optimum, met while tracing
MOST_LEAPS = 10
MOST_STRIDES = 40
MOST_WORK = 200_000  # the residuals that one fit may work out, after which an end errs on the wide side
HOPELESS, MOST_WORK_IF_HOPELESS = 0.2, 30_000  # A model that misses by this share is poor whatever its intervals.
LEAP_TOLERANCE = 0.01  # An end has settled when it moves by less than this share of its distance from the best value.
STRIDE_TOLERANCE = 0.004


@dataclass(frozen=True)
class Ends:
    """The ends that are sought."""

    coordinate: IntArray
    sign: FloatArray  # −1 for a lower end

    def __getitem__(self, chosen: BoolArray) -> "Ends":
        return Ends(self.coordinate[chosen], self.sign[chosen])

    def own(self, points: FloatArray) -> FloatArray:
        """From a point for each end, the coordinate that the end is of."""
        return points[np.arange(len(points)), self.coordinate]


def profile(solution: Solution) -> tuple[Solution, FloatArray]:
    """Each free coordinate's lower and upper end. The solution returned is a better one, if the tracing met one."""
    count = len(solution.point)
    if not count:
        return solution, np.empty((0, 2))
    ends = Ends(np.arange(2 * count) // 2, np.array([-1.0, 1.0] * count))
    for restarts in range(MOST_RESTARTS + 1):
        allowance = student(solution.objective.dof) ** 2 * solution.variance
        found, settled = _leap(solution, ends, allowance)
        inside = solution.scan.points[solution.scan.costs <= solution.cost + allowance]
        beaten = ((inside[:, ends.coordinate] - found) * ends.sign > 0).any(axis=0)
        unsure = beaten | ~settled
        if not unsure.any():
            break
        search = _Search(solution, ends[unsure], allowance, inside)
        found[unsure] = search.run()
        if search.better is None or restarts == MOST_RESTARTS:
            break
        solution = polish(solution.objective, search.better, solution.scan)
    return solution, found.reshape(count, 2)


def _leap(solution: Solution, ends: Ends, allowance: float) -> tuple[FloatArray, BoolArray]:
    """Go to the edge of the region as the local linear model sees it, and repeat from there.

    Two or three rounds do for a well-determined parameter. Returns the ends, and which of them have settled.
    """
    objective, count = solution.objective, len(ends.sign)
    best = solution.point[ends.coordinate]
    centre, spread = solution.point[None].repeat(count, axis=0), solution.spread[None].repeat(count, axis=0)
    residuals, jacobian, excess = solution.residuals[None], solution.jacobian[None], np.zeros(1)
    points, settled = centre, np.zeros(count, dtype=bool)
    for leaps in range(MOST_LEAPS):
        slope = np.vecdot(jacobian, residuals[:, None, :])
        step = np.vecdot(spread, slope[:, None, :])
        slack = allowance - excess + np.vecdot(step, slope)
        edge, slack = _edge(objective, ends, points - step, spread, slack)
        found = ends.own(edge)
        if leaps:
            close = np.abs(found - ends.own(points)) <= LEAP_TOLERANCE * ends.sign * (found - best)
            settled = close & (excess < 1.2 * allowance) & (slack > 0)
            if (settled | ~np.isfinite(excess)).all():
                break
        points = edge
        residuals, jacobian = objective.evaluate(points)
        spread, excess = inverse(jacobian), squares(residuals) - solution.cost
    return found, settled


def _edge(
    objective: Objective, ends: Ends, centre: FloatArray, spread: FloatArray, slack: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The farthest point of each row's ellipsoid within the bounds, and the slack that those leave it."""
    row = np.arange(len(centre))
    for _ in objective.places:
        column = spread[row, ends.coordinate]
        reach = ends.sign * np.sqrt(np.maximum(slack, 0) / np.maximum(ends.own(column), 1e-300))
        edge = centre + column * reach[:, None]
        clipped = objective.clip(edge)
        beyond = clipped != edge
        if not beyond.any():
            break
        # Slice the ellipsoid along the first bound that it crosses. Where that is the row's own, the end is the bound.
        hit = np.flatnonzero(beyond.any(axis=1))
        pinned = beyond[hit].argmax(axis=1)
        shift = clipped[hit, pinned] - centre[hit, pinned]
        column, variance = spread[hit, pinned], spread[hit, pinned, pinned]
        lean = column / variance[:, None]
        centre, spread, slack = centre.copy(), spread.copy(), slack.copy()
        centre[hit] += lean * shift[:, None]
        centre[hit, pinned] = clipped[hit, pinned]
        spread[hit] -= lean[:, :, None] * column[:, None, :]
        spread[hit, pinned] = spread[hit, :, pinned] = 0.0
        slack[hit] -= shift * shift / variance
    return clipped, slack


class _Search:
    """Step each parameter outward, refitting the others, until the region's edge is bracketed; then close in.

    Slower than `_leap`, and sure. `near` and `far` are the distances from the best value that bracket each end, and a
    height is that of the profile there, as a share of the edge's.
    """

    def __init__(self, solution: Solution, ends: Ends, allowance: float, inside: FloatArray) -> None:
        objective, count = solution.objective, len(ends.sign)
        self.solution, self.ends, self.allowance = solution, ends, allowance
        self.best = solution.point[ends.coordinate]
        self.bound = np.where(ends.sign < 0, objective.low[ends.coordinate], objective.high[ends.coordinate])
        self.is_scale = np.array([unknown.role == "scale" for unknown in objective.unknowns])[ends.coordinate]
        enough = np.where(ends.sign < 0, NEGLIGIBLE, ENDLESS + np.maximum(-self.best, 0))
        self.room = np.minimum(np.abs(self.bound - self.best), np.where(self.is_scale, enough, 1e100))

        known = np.vstack([solution.point, inside])
        self.anchor = known[((known[:, ends.coordinate] - self.best) * ends.sign).argmax(axis=0)]  # the last inside
        self.heading = np.zeros_like(self.anchor)  # how the others have followed, per unit of distance
        self.near = np.minimum(np.abs(ends.own(self.anchor) - self.best), self.room)
        self.far = np.full(count, np.inf)
        self.near_height, self.far_height = np.zeros(count), np.ones(count)

        is_hopeless = solution.cost > len(objective.y) * (HOPELESS * objective.size) ** 2
        self.most_work = objective.work + MOST_WORK
        if is_hopeless:
            self.most_work = objective.work + MOST_WORK_IF_HOPELESS
        self.better: FloatArray | None = None  # a point that beats the solution, if one is met
        self.least = solution.cost - 1e-3 * allowance

    def run(self) -> FloatArray:
        linear = np.sqrt(np.abs(self.solution.spread.diagonal()[self.ends.coordinate]) * self.allowance)
        stride = np.fmin(linear, np.where(self.is_scale, 1.0, np.abs(self.best) + 1))
        distance = np.minimum(self.near + stride, self.room)
        active = self.near < self.room
        for _ in range(MOST_STRIDES):
            if not active.any() or self.solution.objective.work > self.most_work:
                break
            live = np.flatnonzero(active)
            height = self._try(live, distance[live])
            active[live] = ~(np.abs(height - 1) < STRIDE_TOLERANCE)
            distance = np.where(active, self._next_distance(), distance)
            width = STRIDE_TOLERANCE * np.where(self.is_scale, np.minimum(self.near, 1.0), self.near)
            active &= (self.near < self.room) & (self.far - self.near > width)
        unbounded = (self.near >= self.room) | (active & np.isinf(self.far))
        distance = np.where(active, self.far, distance)  # An end that is not found yet errs on the wide side.
        return np.where(unbounded, self.bound, self.best + self.ends.sign * distance)

    def _try(self, live: IntArray, distance: FloatArray) -> FloatArray:
        """The profile's height at these distances. The brackets close in by it."""
        found, costs = self._refit(live, distance)
        if costs.min() < self.least:
            self.better, self.least = found[costs.argmin()], costs.min()
        height = np.sqrt(np.maximum(costs - self.solution.cost, 0) / self.allowance)
        is_within, is_outside = height <= 1, height > 1
        within, outside = live[is_within], live[is_outside]
        stride = distance[is_within] - self.near[within]
        self.heading[within] = (found[is_within] - self.anchor[within]) / stride[:, None]
        self.anchor[within] = found[is_within]
        self.near[within], self.near_height[within] = distance[is_within], height[is_within]
        self.far[outside], self.far_height[outside] = distance[is_outside], height[is_outside]
        return height

    def _refit(self, live: IntArray, distance: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Onward from the last point inside, and from the scan's nearest, as the best valley may change on the way."""
        objective, scanned = self.solution.objective, self.solution.scan.points
        coordinate = self.ends.coordinate[live]
        target = self.best[live] + self.ends.sign[live] * distance
        onward = self.anchor[live] + self.heading[live] * (distance - self.near[live])[:, None]
        nearest = scanned[np.abs(scanned[:, coordinate] - target).argmin(axis=0)]
        tries = np.vstack([onward, nearest])
        held = np.tile(coordinate, 2)[:, None] == np.arange(tries.shape[1])
        tries[held] = np.tile(target, 2)
        found, costs = descend(objective, objective.clip(tries), 2e-3 * self.allowance, held)
        lower = costs.reshape(2, -1).argmin(axis=0) * len(live) + np.arange(len(live))
        return found[lower], costs[lower]

    def _next_distance(self) -> FloatArray:
        onward = np.minimum(self.near * np.clip(1.1 / self.near_height, 1.1, 5.0), self.room)
        share = np.clip((1 - self.near_height) / (self.far_height - self.near_height), 0.15, 0.85)
        return np.where(np.isinf(self.far), onward, self.near + share * (self.far - self.near))
