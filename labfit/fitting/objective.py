"""The residuals of a model on some points, in the coordinates in which it is fitted."""

import math
from functools import partial

import numpy as np

from labfit.fitting.model import Model, Unknown, differentiate
from labfit.physics.arrays import FloatArray, Values

LOG_LIMIT = 230.0  # 1e±100: as good as zero or infinite, and its square is still a float


def inward(unknown: Unknown, value: Values) -> Values:
    if unknown.role == "scale":
        return np.log(value)
    return np.sqrt(value) if unknown.role == "root" else value


def outward(unknown: Unknown, coordinate: Values) -> tuple[Values, Values]:
    """A parameter's value at a coordinate, and its derivative by that coordinate."""
    if unknown.role == "scale":
        value = np.exp(coordinate)
        return value, value
    return (coordinate * coordinate, 2 * coordinate) if unknown.role == "root" else (coordinate, 1.0)


def _box(unknown: Unknown) -> tuple[float, float]:
    low, high = unknown.limits
    if unknown.role == "scale":
        return math.log(low) if low else -LOG_LIMIT, min(math.log(high), LOG_LIMIT)
    # Just off zero, where the derivative by a root would be zero times infinity.
    return (1e-15, math.inf) if unknown.role == "root" else (low, high)


class Objective:
    """A point is a vector of the free parameters' coordinates. Every method takes one point, or a row for each."""

    def __init__(self, model: Model, x: FloatArray, y: FloatArray, relative: bool) -> None:
        self.model, self.x, self.y, self.relative = model, x, y, relative
        self.places = [i for i, unknown in enumerate(model.unknowns) if unknown.name not in model.fixed]
        self.unknowns = [model.unknowns[i] for i in self.places]
        self.low, self.high = np.array([_box(unknown) for unknown in self.unknowns]).reshape(-1, 2).T
        self.dof = len(y) - len(self.places)
        self.target = np.log(y) if relative else y
        # What turns a residual into a share of the reading.
        self.size = 1.0 if relative else float(np.abs(y).mean())
        self._gradient = model.gradient or partial(differentiate, model.function)
        self._held: list[Values] = [model.fixed.get(unknown.name) for unknown in model.unknowns]

    def on(self, chosen: Values) -> "Objective":
        return Objective(self.model, self.x[..., chosen], self.y[chosen], self.relative)

    def starts(self) -> tuple[FloatArray, FloatArray]:
        values, cost = self.model.starts(self.x, self.y, 1 / self.y if self.relative else np.ones_like(self.y))
        points = np.empty((len(values), len(self.places)))
        for k, (place, unknown) in enumerate(zip(self.places, self.unknowns, strict=True)):
            points[:, k] = inward(unknown, values[:, place])
        return self.clip(points), np.fmin(cost, np.inf)

    def clip(self, points: FloatArray) -> FloatArray:
        return np.fmin(np.fmax(points, self.low), self.high)

    def values(self, point: FloatArray) -> tuple[list[Values], list[Values]]:
        """Every parameter's value, and each free one's derivative by its coordinate."""
        values, chain = self._held.copy(), []
        coordinates = point if point.ndim == 1 else point.T[..., None]
        for place, unknown, coordinate in zip(self.places, self.unknowns, coordinates, strict=True):
            values[place], slope = outward(unknown, coordinate)
            chain.append(slope)
        return values, chain

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The residuals (model less data), and their Jacobian with a row for each free parameter."""
        values, chain = self.values(point)
        fitted, partials = self._gradient(self.x, *values)
        jacobian = np.empty((*point.shape, len(self.y)))
        for k, place in enumerate(self.places):
            jacobian[..., k, :] = partials[place] * chain[k]
        if not self.relative:
            return fitted - self.target, jacobian
        jacobian /= fitted[..., None, :]
        return np.log(fitted) - self.target, jacobian


def squares(residuals: FloatArray) -> FloatArray:
    """The sum of squares; infinite where the model has no value."""
    return np.fmin(np.vecdot(residuals, residuals), np.inf)
