"""One run of lmfit, without the parts of its bookkeeping that labfit does itself."""

import threading
import warnings
from typing import Any

import lmfit
import numpy as np

from labfit.fitting.objective import Objective, squares
from labfit.physics.arrays import FloatArray, Values

_spare = threading.local()


class _Scratch(lmfit.Parameters):
    """Parameters that lmfit may change in place. A copy of them and their error bars would take a fifth of a fit."""

    def __deepcopy__(self, memo: Any) -> "_Scratch":
        return self

    def create_uvars(self, covar: Any = None) -> dict[str, Any]:
        return {}


def _parameters(start: FloatArray, held: Values, bounds: tuple[FloatArray, FloatArray] | None) -> _Scratch:
    kept = vars(_spare)
    if (key := f"{len(start)} {bounds is None}") not in kept:
        kept[key] = _Scratch()
        kept[key].add_many(*((f"p{k}", 0.0) for k in range(len(start))))
    for k, parameter in enumerate(kept[key].values()):
        if bounds:
            parameter.min, parameter.max = float(bounds[0][k]), float(bounds[1][k])
        parameter.value, parameter.vary = float(start[k]), not held[k]
    return kept[key]


def minimise(
    objective: Objective, start: FloatArray, held: Values, bounded: bool
) -> tuple[FloatArray, FloatArray, FloatArray, bool]:
    """The point reached, its residuals and Jacobian, and whether it settled. `held` coordinates stay where they are."""
    if held.all():
        return start, *objective.evaluate(start), True
    seen: dict[tuple[float, ...], tuple[FloatArray, FloatArray]] = {}
    moving = ~held

    def evaluate(parameters: lmfit.Parameters) -> tuple[FloatArray, FloatArray]:
        key = tuple([parameter.value for parameter in parameters.values()])
        if key not in seen:
            residuals, jacobian = objective.evaluate(np.array(key))
            if not np.isfinite(residuals @ residuals + jacobian.sum()):
                residuals, jacobian = np.full(len(residuals), 1e3 * objective.size), np.zeros_like(jacobian)
            seen[key] = residuals / objective.size, jacobian / objective.size
        return seen[key]

    def jacobian(parameters: lmfit.Parameters) -> FloatArray:
        return evaluate(parameters)[1][moving].T

    parameters = _parameters(start, held, (objective.low, objective.high) if bounded else None)
    minimizer = lmfit.Minimizer(lambda p: evaluate(p)[0], parameters, nan_policy="propagate")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of lmfit's own error estimates, which are not used
        if bounded:
            result = minimizer.least_squares(
                jac=jacobian, x_scale="jac", ftol=1e-10, xtol=1e-12, gtol=1e-14, max_nfev=300
            )
        else:
            result = minimizer.leastsq(Dfun=jacobian, ftol=1e-9, xtol=1e-12, max_nfev=30)
    if result.aborted:  # lmfit then holds the last point tried, which need not be the best.
        key = min(seen, key=lambda key: float(squares(seen[key][0])))
    else:
        evaluate(result.params)
        key = tuple([parameter.value for parameter in result.params.values()])
    return np.array(key), seen[key][0] * objective.size, seen[key][1] * objective.size, bool(result.success)
