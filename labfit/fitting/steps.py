"""Gauss-Newton steps for many points at once. They rank starts and trace profiles; lmfit makes the fit itself."""

import numpy as np

from labfit.fitting.objective import Objective, squares
from labfit.physics.arrays import FloatArray, Mask, Values

MOST_STEPS = 40
HEAD_START, RACE_STEPS = 4, 16
LONGEST_STEP = 3.0  # A logarithm or an exponent moves a model by orders of magnitude: its linear estimate holds so far.


def inverse(jacobian: FloatArray, damping: Values = 1e-13) -> FloatArray:
    """(JᵀJ)⁻¹, with the diagonal raised by a share so that it always exists."""
    normal = jacobian @ jacobian.mT
    diagonal = np.einsum("...ii->...i", normal)
    diagonal += diagonal * damping + 1e-140
    try:
        return np.linalg.inv(normal).astype(float, copy=False)
    except np.linalg.LinAlgError:
        return np.linalg.pinv(np.nan_to_num(normal, posinf=0, neginf=0))


def descend(
    objective: Objective, points: FloatArray, tolerance: float, held: Mask = False, *, race: bool = False
) -> tuple[FloatArray, FloatArray]:
    """Lower each row by Levenberg-Marquardt within the bounds, with the coordinates marked in `held` kept still.

    A row stops when a step would gain less than `tolerance` in the sum of squares. In a `race` only the best row
    matters, so a row also stops when at its pace it would not catch up. Returns the points and their sums.
    """
    points = points.copy()
    residuals, jacobian = objective.evaluate(points)
    costs = squares(residuals)
    damping = np.full((len(points), 1), 1e-9)
    limited = np.array([unknown.role in ("scale", "exponent") for unknown in objective.unknowns])
    for steps in range(MOST_STEPS):
        slope = np.vecdot(jacobian, residuals[:, None, :])
        pressed_low = (points <= objective.low) & (slope > 0)
        pressed_high = (points >= objective.high) & (slope < 0)
        still = held | pressed_low | pressed_high
        slope = np.where(still, 0.0, slope)
        step = -np.vecdot(inverse(np.where(still[..., None], 0.0, jacobian), damping), slope[:, None, :])
        gain = -np.vecdot(step, slope)
        is_going = gain > tolerance
        if race and steps >= HEAD_START:
            is_going &= gain * (RACE_STEPS - steps) >= costs - costs.min()
            is_going &= steps < RACE_STEPS
        going = np.flatnonzero(is_going)
        if not going.size:
            break

        step = step[going]
        overreach = (np.abs(step) * limited).max(axis=1, keepdims=True) / LONGEST_STEP
        trial = objective.clip(points[going] + step / np.maximum(overreach, 1))
        trial_residuals, trial_jacobian = objective.evaluate(trial)
        trial_costs = squares(trial_residuals)

        better = trial_costs < costs[going]
        moved, refused = going[better], going[~better]
        points[moved], costs[moved] = trial[better], trial_costs[better]
        residuals[moved], jacobian[moved] = trial_residuals[better], trial_jacobian[better]
        damping[moved] /= 10
        damping[refused] = np.maximum(damping[refused] * 20, 1e-3)
    return points, costs
