"""The least-squares optimum, by lmfit."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import stdtrit

from labfit.fitting.objective import Objective, squares
from labfit.fitting.steps import descend, inverse
from labfit.physics.arrays import FloatArray

ROUGH_FIT = 0.1  # Past this relative misfit, the scan's linear residuals no longer stand for logarithmic ones.


@cache
def student(dof: int, level: float = 0.95) -> float:
    """The two-sided t value."""
    return float(stdtrit(dof, (1 + level) / 2))


@dataclass
class Solution:
    objective: Objective
    point: FloatArray
    residuals: FloatArray
    jacobian: FloatArray
    cost: float
    rivals: FloatArray  # the scan's points that come near this one in cost, and their costs
    rival_costs: FloatArray

    @cached_property
    def spread(self) -> FloatArray:
        """(JᵀJ)⁻¹: the covariance of the coordinates, per unit of variance."""
        return inverse(self.jacobian)

    @property
    def variance(self) -> float:
        # Exact data still carry rounding error.
        return max(self.cost / self.objective.dof, (1e-10 * self.objective.size) ** 2)


def solve(objective: Objective) -> Solution:
    """The global optimum: the best of the model's scan, finished by lmfit."""
    scanned, rough = objective.starts()
    near = scanned[rough <= 2 * rough.min() * (1 + student(objective.dof) ** 2 / objective.dof)]
    costs = squares(objective.evaluate(near)[0])
    start, least = near[costs.argmin()], costs.min()
    doubtful = (
        objective.model.rugged or objective.model.fixed or least > len(objective.y) * (ROUGH_FIT * objective.size) ** 2
    )
    if doubtful and len(objective.places) > 1 and len(scanned) > 1:
        tries = np.vstack([near[np.argsort(costs)[:8]], scanned[:: 1 + len(scanned) // 12]])
        found, found_costs = descend(objective, tries, False, 1e-4 * least)
        start = found[found_costs.argmin()]
        near, costs = np.vstack([near, found]), np.append(costs, found_costs)
    return polish(objective, start, near, costs)


def polish(objective: Objective, start: FloatArray, rivals: FloatArray, rival_costs: FloatArray) -> Solution:
    """lmfit from a start.

    `leastsq` is the quicker method but stalls on a bound. So it runs unbounded, with whatever starts on a bound held
    there, and its answer stands if it is within bounds and nothing that was held wants to move inward. Else
    `least_squares` takes over.
    """
    from labfit.fitting.minimise import minimise  # Here, since lmfit takes a second to load and `inspect` needs none.

    at_low, at_high = start <= objective.low, start >= objective.high
    point, residuals, jacobian, settled = minimise(objective, start, at_low | at_high, bounded=False)
    slope = jacobian @ residuals
    wrong = (point < objective.low) | (point > objective.high) | (at_low & (slope < 0)) | (at_high & (slope > 0))
    if not settled or wrong.any():
        # The scan's own steps find which bounds hold, which spares `least_squares` a long crawl along them.
        tries = np.array([start, objective.clip(point)])
        found, costs = descend(objective, tries, False, 1e-9 * float(squares(objective.evaluate(start)[0])))
        start = found[costs.argmin()]
        held = (start <= objective.low) | (start >= objective.high)
        point, residuals, jacobian, _ = minimise(objective, start, held, bounded=True)
    return Solution(objective, point, residuals, jacobian, float(squares(residuals)), rivals, rival_costs)
