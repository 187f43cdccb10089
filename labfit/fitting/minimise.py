"""One run of lmfit, without the parts of its bookkeeping that labfit does itself."""

import threading
import warnings
from functools import cache
from typing import NamedTuple

import lmfit
import numpy as np

from labfit.fitting.objective import Objective, squares
from labfit.physics.arrays import BoolArray, FloatArray

NO_VALUE = 1e3  # the residual, as a share of the readings, that stands in where the model has no value


class Reached(NamedTuple):
    point: FloatArray
    residuals: FloatArray
    jacobian: FloatArray
    settled: bool


class _Scratch(lmfit.Parameters):
    """Parameters that lmfit may change in place. A copy of them and their error bars would take a fifth of a fit."""

    def __deepcopy__(self, memo: object) -> "_Scratch":
        return self

    def create_uvars(self, covar: object = None) -> dict[str, object]:
        return {}


@cache
def _scratch(thread: int, count: int, bounded: bool) -> _Scratch:
    """One set for each use, since making Parameters takes longer than a fit."""
    parameters = _Scratch()
    for place in range(count):
        parameters.add(f"p{place}", 0.0)
    return parameters


class _Evaluations:
    """The objective as lmfit calls it. lmfit asks for the residuals and the Jacobian apart; one evaluation has both."""

    def __init__(self, objective: Objective, moving: BoolArray) -> None:
        self.objective, self.moving = objective, moving
        self.seen: dict[tuple[float, ...], Reached] = {}

    def at(self, parameters: lmfit.Parameters) -> Reached:
        key = tuple([parameter.value for parameter in parameters.values()])
        if key not in self.seen:
            point = np.array(key)
            residuals, jacobian = self.objective.evaluate(point)
            if not np.isfinite(residuals @ residuals + jacobian.sum()):
                residuals = np.full(len(residuals), NO_VALUE * self.objective.size)
                jacobian = np.zeros_like(jacobian)
            self.seen[key] = Reached(point, residuals, jacobian, settled=False)
        return self.seen[key]

    def residuals(self, parameters: lmfit.Parameters) -> FloatArray:
        return self.at(parameters).residuals / self.objective.size

    def jacobian(self, parameters: lmfit.Parameters) -> FloatArray:
        return self.at(parameters).jacobian[self.moving].T / self.objective.size

    def best(self) -> Reached:
        return min(self.seen.values(), key=lambda tried: float(squares(tried.residuals)))


def minimise(objective: Objective, start: FloatArray, held: BoolArray, bounded: bool) -> Reached:
    """Run lmfit from a start. The `held` coordinates stay where they are."""
    if held.all():
        return Reached(start, *objective.evaluate(start), settled=True)
    parameters = _scratch(threading.get_ident(), len(start), bounded)
    for place, parameter in enumerate(parameters.values()):
        if bounded:
            parameter.min, parameter.max = float(objective.low[place]), float(objective.high[place])
        parameter.value, parameter.vary = float(start[place]), not held[place]
    evaluations = _Evaluations(objective, ~held)
    minimizer = lmfit.Minimizer(evaluations.residuals, parameters, nan_policy="propagate")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of lmfit's own error estimates, which are not used
        if bounded:
            result = minimizer.least_squares(
                jac=evaluations.jacobian, x_scale="jac", ftol=1e-10, xtol=1e-12, gtol=1e-14, max_nfev=100
            )
        else:
            result = minimizer.leastsq(Dfun=evaluations.jacobian, ftol=1e-8, xtol=1e-12, max_nfev=30)
    if result.aborted:  # lmfit then holds the last point tried, which need not be the best.
        return evaluations.best()
    return evaluations.at(result.params)._replace(settled=bool(result.success))
