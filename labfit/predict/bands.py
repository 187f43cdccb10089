"""95 % bands by the delta method on the logarithm of an answer, with Student's t.

Random draws of (tau_y, K, n) from their covariance would leave the curved valley in which they trade against each
other, and inflate the band. The logarithm of a stress is close to linear along that valley.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from labfit.physics.arrays import FloatArray

Coefficients = dict[str, dict[str, float]]  # by role ("flow", "omega", ...), then by name
Response = Callable[[Coefficients], ArrayLike]  # an answer, or several, above zero
STEP = 0.01  # of a standard error: well inside the linear range, and well above rounding


@dataclass(frozen=True)
class Estimate:
    """Coefficients that were fitted together. Those that were stated or published have no covariance."""

    values: dict[str, float]
    covariance: FloatArray | None = None  # from the scatter
    dof: float = np.inf
    shifts: dict[str, FloatArray] = field(default_factory=dict)  # by each of the rig's errors, as a fit has them


def half_width(estimates: dict[str, Estimate], answer: Response) -> FloatArray:
    """Half the band of ln(answer). Separate fits have their own scatter, but share the errors of their rig."""
    best = {role: estimate.values for role, estimate in estimates.items()}
    variance, weight = np.array(0.0), np.array(0.0)
    by_error: dict[str, FloatArray] = {}
    for role, estimate in estimates.items():
        if estimate.covariance is None:
            continue
        errors = np.sqrt(np.diag(estimate.covariance) + sum(shift**2 for shift in estimate.shifts.values()))
        free = np.flatnonzero(errors > 0)
        slopes = np.array([_slope(answer, best, role, list(estimate.values)[i], errors[i]) for i in free])
        part = np.einsum("i...,ij,j...->...", slopes, estimate.covariance[np.ix_(free, free)], slopes)
        variance = variance + np.maximum(part, 0)
        weight = weight + part**2 / estimate.dof
        for name, shift in estimate.shifts.items():
            by_error[name] = by_error.get(name, 0.0) + shift[free] @ slopes
    variance = variance + sum(move**2 for move in by_error.values())
    # Welch and Satterthwaite's degrees of freedom.
    dof = np.divide(variance**2, weight, out=np.full(variance.shape, np.inf), where=weight > 0)
    return np.asarray(stdtrit(dof, 0.975) * np.sqrt(variance))


def _slope(answer: Response, best: Coefficients, role: str, name: str, error: float) -> FloatArray:
    value, step = best[role][name], STEP * error
    low, high = value - step, value + step
    if low <= 0 <= value:  # A parameter on its bound of zero is stepped upwards only.
        low, high = value, value + step / 10
    below, above = (np.log(answer(best | {role: best[role] | {name: end}})) for end in (low, high))
    return np.asarray((above - below) / (high - low))


def around(value: ArrayLike, half: FloatArray) -> FloatArray:
    """The band's low and high ends, as two rows. It has no ends where its width could not be found."""
    factor = np.exp(np.nan_to_num(half, nan=np.inf))
    return np.array([value / factor, value * factor])


def ends(values: ArrayLike) -> tuple[float, float]:
    return float(np.min(values)), float(np.max(values))
