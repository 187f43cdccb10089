"""Gauss-Newton steps for many points at once. They rank starts and trace profiles; lmfit makes the fit itself."""

import numpy as np

from labfit.fitting.objective import Objective, squares
from labfit.physics.arrays import FloatArray, Values


def inverse(jacobian: FloatArray, damping: Values = 1e-13) -> Values:
    """(JᵀJ)⁻¹, with the diagonal raised by a share so that it always exists."""
    normal = jacobian @ jacobian.mT
    diagonal = np.einsum("...ii->...i", normal)
    diagonal += diagonal * damping + 1e-140
    try:
        return np.linalg.inv(normal)
    except np.linalg.LinAlgError:
        return np.linalg.pinv(np.nan_to_num(normal, posinf=0, neginf=0))


def pin(
    centre: FloatArray, spread: FloatArray, which: Values, shift: FloatArray
) -> tuple[FloatArray, FloatArray, Values]:
    """Slice each row's ellipsoid where one coordinate is `shift` from its centre.

    Returns the slice's centre, its matrix, and how much its least sum of squares exceeds the ellipsoid's.
    """
    row = np.arange(len(centre))
    column = spread[row, which]
    variance = column[row, which]
    lean = column / variance[:, None]
    return centre + lean * shift[:, None], spread - lean[:, :, None] * column[:, None, :], shift * shift / variance


def descend(objective: Objective, points: FloatArray, held: Values, tolerance: float) -> tuple[FloatArray, FloatArray]:
    """Lower each row by Levenberg-Marquardt within the bounds, with the coordinates marked in `held` kept still.

    A row stops when a step would gain less than `tolerance` in the sum of squares. Returns the points and their sums.
    """
    residuals, jacobian = objective.evaluate(points)
    cost, held = squares(residuals), np.broadcast_to(held, points.shape)
    found, costs, live = points.copy(), cost.copy(), np.arange(len(points))
    damping = np.full((len(points), 1), 1e-9)
    # A logarithm or an exponent moves a model by orders of magnitude, so its linear estimate is good for a step of 3.
    reach = np.array([1 / 3 if unknown.role in ("scale", "exponent") else 0.0 for unknown in objective.unknowns])
    for _ in range(40):
        slope = np.vecdot(jacobian, residuals[:, None, :])
        still = held | ((points <= objective.low) & (slope > 0)) | ((points >= objective.high) & (slope < 0))
        slope = np.where(still, 0.0, slope)
        step = -np.vecdot(inverse(np.where(still[..., None], 0.0, jacobian), damping), slope[:, None, :])
        going = -np.vecdot(step, slope) > tolerance
        if not going.any():
            break
        if not going.all():
            state = live, points, residuals, jacobian, cost, held, damping, step
            live, points, residuals, jacobian, cost, held, damping, step = (part[going] for part in state)
        trial = objective.clip(points + step / np.maximum((np.abs(step) * reach).max(axis=1, keepdims=True), 1))
        new_residuals, new_jacobian = objective.evaluate(trial)
        new_cost = squares(new_residuals)
        better = (new_cost < cost)[:, None]
        points, residuals = np.where(better, trial, points), np.where(better, new_residuals, residuals)
        jacobian, cost = np.where(better[..., None], new_jacobian, jacobian), np.minimum(cost, new_cost)
        found[live], costs[live] = points, cost
        damping = np.where(better, damping / 10, np.maximum(damping * 20, 1e-3))
    return found, costs
