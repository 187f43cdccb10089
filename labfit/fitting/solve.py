"""The least-squares optimum, by lmfit."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from labfit.fitting.model import abscissa
from labfit.fitting.objective import Objective, squares
from labfit.fitting.steps import descend, inverse
from labfit.physics.arrays import FloatArray

ROUGH_FIT = 0.1  # Past this relative misfit, the scan's linear residuals no longer stand for logarithmic ones.
SHORT_STEP = 0.2
ENOUGH_POINTS = 100  # to find the valley in which the optimum lies
ROUNDING = 1e-10  # Even exact data err by this share.
BEST_TRIES, SPREAD_TRIES = 8, 12  # Where the scan may mislead, so many of its best points, and of all, are followed.


@cache
def student(dof: int, level: float = 0.95) -> float:
    """The two-sided t value."""
    return float(stdtrit(dof, (1 + level) / 2))


class Scan(NamedTuple):
    """The points tried on the way that come near the optimum in cost. They may lie in other valleys."""

    points: FloatArray
    costs: FloatArray


@dataclass
class Solution:
    objective: Objective
    point: FloatArray
    residuals: FloatArray
    jacobian: FloatArray
    scan: Scan

    @cached_property
    def cost(self) -> float:
        return float(squares(self.residuals))

    @cached_property
    def spread(self) -> FloatArray:
        """(JᵀJ)⁻¹: the covariance of the coordinates, per unit of variance."""
        return inverse(self.jacobian)

    @cached_property
    def variance(self) -> float:
        return max(self.cost / self.objective.dof, (ROUNDING * self.objective.size) ** 2)


def solve(objective: Objective) -> Solution:
    """The global optimum: the best of the model's scan, finished by lmfit."""
    if not objective.places:  # Everything is fixed: the "fit" only measures how well the user's values do.
        nowhere = np.empty(0)
        return Solution(objective, nowhere, *objective.evaluate(nowhere), Scan(nowhere, nowhere))
    if len(objective.y) <= ENOUGH_POINTS:
        return polish(objective, *_start(objective))
    start, scan = _start(_thinned(objective))
    near = scan.points[np.argsort(scan.costs)[:BEST_TRIES]]
    return polish(objective, start, Scan(near, objective.cost(near)))


def _start(objective: Objective) -> tuple[FloatArray, Scan]:
    scanned, rough = objective.starts()
    within_reach = 2 * rough.min() * (1 + student(objective.dof) ** 2 / objective.dof)
    near = scanned[rough <= within_reach]
    residuals, jacobian = objective.evaluate(near)
    costs = squares(residuals)
    first = costs.argmin()
    start, least = near[first], costs[first]
    if len(scanned) > 1 and _scan_may_mislead(objective, least):
        best = near[np.argsort(costs)[:BEST_TRIES]]
        spread = scanned[:: 1 + len(scanned) // SPREAD_TRIES]
        found, found_costs = descend(objective, np.vstack([best, spread]), 1e-4 * least, race=True)
        start = found[found_costs.argmin()]
        near, costs = np.vstack([near, found]), np.append(costs, found_costs)
    else:
        start = _stepped(objective, start, residuals[first], jacobian[first])
    return start, Scan(near, costs)


def _thinned(objective: Objective) -> Objective:
    """The same, on points at even steps in their order."""
    order = np.argsort(abscissa(objective.x))
    chosen = np.zeros(len(order), dtype=bool)
    chosen[order[np.linspace(0, len(order) - 1, ENOUGH_POINTS).astype(int)]] = True
    return objective.on(chosen)


def _stepped(objective: Objective, point: FloatArray, residuals: FloatArray, jacobian: FloatArray) -> FloatArray:
    """One Gauss-Newton step, if it is short and clear of the bounds. It costs less here than in lmfit."""
    stepped = point - inverse(jacobian) @ (jacobian @ residuals)
    is_free = (objective.low < np.minimum(point, stepped)) & (np.maximum(point, stepped) < objective.high)
    if (is_free & (np.abs(stepped - point) < SHORT_STEP * (np.abs(point) + 1))).all():
        return stepped
    return point


def _scan_may_mislead(objective: Objective, least: float) -> bool:
    if len(objective.places) == 1:
        return False
    is_rough = least > len(objective.y) * (ROUGH_FIT * objective.size) ** 2
    return is_rough or objective.model.rugged or bool(objective.model.fixed)  # A scan knows of no fixed value.


def polish(objective: Objective, start: FloatArray, scan: Scan) -> Solution:
    """lmfit from a start.

    `leastsq` is the quicker method but stalls on a bound. So it runs unbounded, with whatever starts on a bound held
    there, and its answer stands if it is within bounds and nothing that was held wants to move inward. Else
    `least_squares` takes over.
    """
    from labfit.fitting.minimise import minimise  # Here, since lmfit takes a second to load and `inspect` needs none.

    at_low, at_high = start <= objective.low, start >= objective.high
    reached = minimise(objective, start, at_low | at_high, bounded=False)
    slope = reached.jacobian @ reached.residuals
    outside = (reached.point < objective.low) | (reached.point > objective.high)
    wrongly_held = (at_low & (slope < 0)) | (at_high & (slope > 0))
    if not reached.settled or (outside | wrongly_held).any():
        # The scan's own steps find which bounds hold, which spares `least_squares` a long crawl along them.
        tries = np.array([start, objective.clip(reached.point)])
        found, costs = descend(objective, tries, 1e-9 * float(objective.cost(start)))
        start = found[costs.argmin()]
        held = (start <= objective.low) | (start >= objective.high)
        reached = minimise(objective, start, held, bounded=True)
    return Solution(objective, reached.point, reached.residuals, reached.jacobian, scan)
