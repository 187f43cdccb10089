"""95 % bands by the delta method on the logarithm of an answer, with Student's t.

Random draws of (tau_y, K, n) from their covariance would leave the curved valley in which they trade against each
other, and inflate the band. The logarithm of a stress is close to linear along that valley.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from labfit.physics.arrays import Values
from labfit.records.inputs import FloatArray

Coefficients = dict[str, dict[str, float]]  # by role ("flow", "omega", ...), then by name
STEP = 0.01  # of a standard error


@dataclass(frozen=True)
class Estimate:
    """Coefficients that were fitted together. Those that were stated or published have no covariance."""

    values: dict[str, float]
    covariance: FloatArray | None = None
    dof: float = np.inf


def half_width(estimates: dict[str, Estimate], answer: Callable[[Coefficients], Values]) -> Values:
    """Half the band of ln(answer), for an answer or an array of them above zero. Separate fits are independent."""
    best = {role: estimate.values for role, estimate in estimates.items()}
    variance, weight = 0.0, 0.0
    for role, estimate in estimates.items():
        if estimate.covariance is None:
            continue
        errors = np.sqrt(np.diag(estimate.covariance))
        free = np.flatnonzero(errors > 0)
        slopes = np.array([_slope(answer, best, role, list(estimate.values)[i], errors[i]) for i in free])
        part = np.einsum("i...,ij,j...->...", slopes, estimate.covariance[np.ix_(free, free)], slopes)
        variance, weight = variance + np.maximum(part, 0), weight + part**2 / estimate.dof
    dof = np.divide(np.square(variance), weight, out=np.ones(np.shape(variance)), where=np.greater(weight, 0))
    return stdtrit(dof, 0.975) * np.sqrt(variance)  # The degrees of freedom are Welch and Satterthwaite's.


def _slope(answer: Callable[[Coefficients], Values], best: Coefficients, role: str, name: str, error: float) -> Values:
    value, step = best[role][name], STEP * error
    # A parameter on its bound of zero is stepped upwards only.
    low, high = (value, value + step / 10) if 0 <= value <= step else (value - step, value + step)
    below, above = (np.log(answer(best | {role: best[role] | {name: end}})) for end in (low, high))
    return (above - below) / (high - low)


def around(value: Values, half: Values) -> tuple[Values, Values]:
    """The band itself. It has no ends where its width could not be found."""
    factor = np.exp(np.nan_to_num(half, nan=np.inf))
    return value / factor, value * factor
