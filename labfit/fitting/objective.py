"""The residuals of a model on some points, in the coordinates in which it is fitted."""

import math
from functools import partial

import numpy as np

from labfit.derivatives import differentiate
from labfit.fitting.model import Model, Unknown
from labfit.physics.arrays import BoolArray, FloatArray, Values

LOG_LIMIT = 230.0  # 1e±100: as good as zero or infinite, and its square is still a float
CALL_WORK = 200  # A call takes about as long as so many residuals.
LEAST_ROOT = 1e-15  # Just off zero, where the derivative by a root would be zero times infinity.


def inward(unknown: Unknown, value: Values) -> Values:
    """The coordinate of a parameter's value."""
    if unknown.role == "scale":
        return np.log(value)
    if unknown.role == "root":
        return np.sqrt(value)
    return value


def outward(unknown: Unknown, coordinate: Values) -> tuple[Values, Values]:
    """A parameter's value at a coordinate, and its derivative by that coordinate."""
    if unknown.role == "scale":
        value = np.exp(coordinate)
        return value, value
    if unknown.role == "root":
        return coordinate * coordinate, 2 * coordinate
    return coordinate, 1.0


def _bounds(unknown: Unknown) -> tuple[float, float]:
    """The limits of a parameter's coordinate."""
    low, high = unknown.limits
    if unknown.role == "root":
        return max(math.sqrt(low), LEAST_ROOT), math.sqrt(high)
    if unknown.role != "scale":
        return low, high
    highest = min(math.log(high), LOG_LIMIT)
    if low == 0:
        return -LOG_LIMIT, highest
    return math.log(low), highest


class Objective:
    """A point is a vector of the free parameters' coordinates. Every method takes one point, or a row for each.

    Relative residuals are differences of ln y. Where the noise has a floor, its variance goes as y² + floor², and they
    are differences of asinh(y/floor), which has the same variance everywhere.
    """

    def __init__(self, model: Model, x: FloatArray, y: FloatArray, relative: bool, floor: float = 0.0) -> None:
        self.model, self.x, self.y, self.relative, self.floor = model, x, y, relative, floor
        self.places = [place for place, unknown in enumerate(model.unknowns) if unknown.name not in model.fixed]
        self.unknowns = [model.unknowns[place] for place in self.places]
        self.low, self.high = np.array([_bounds(unknown) for unknown in self.unknowns]).reshape(-1, 2).T
        self.dof = len(y) - len(self.places)
        # A residual divided by `size` is a share of the reading.
        if relative:
            self.target, self.size = self._levelled(y)[0], 1.0
            self.weights = 1 / np.hypot(y, floor)
        else:
            self.target, self.weights, self.size = y, np.ones_like(y), float(np.abs(y).mean())
        self.work = 0  # how many residuals it has worked out, with a charge for each call
        self._gradient = model.gradient or partial(differentiate, model.function)
        self._held: list[Values] = [model.fixed.get(unknown.name, math.nan) for unknown in model.unknowns]

    def on(self, chosen: BoolArray) -> "Objective":
        """The same, for some of the points."""
        return Objective(self.model, self.x[..., chosen], self.y[chosen], self.relative, self.floor)

    def starts(self) -> tuple[FloatArray, FloatArray]:
        """The model's scan as points, with their rough sums of squares."""
        values, cost = self.model.starts(self.x, self.y, self.weights)
        points = np.empty((len(values), len(self.places)))
        for column, place in enumerate(self.places):
            points[:, column] = inward(self.unknowns[column], values[:, place])
        return self.clip(points), np.fmin(cost, np.inf)

    def clip(self, points: FloatArray) -> FloatArray:
        return np.fmin(np.fmax(points, self.low), self.high)

    def values(self, point: FloatArray) -> tuple[list[Values], list[Values]]:
        """Every parameter's value, and each free one's derivative by its coordinate."""
        if point.ndim > 1:
            point = point.T[..., None]
        values, chain = self._held.copy(), []
        for place, unknown, coordinate in zip(self.places, self.unknowns, point, strict=True):
            values[place], slope = outward(unknown, coordinate)
            chain.append(slope)
        return values, chain

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The residuals (model less data), and their Jacobian with a row for each free parameter."""
        values, chain = self.values(point)
        fitted, partials = self._gradient(self.x, *values)
        self.work += CALL_WORK + np.size(fitted)
        jacobian = np.empty((*point.shape, len(self.y)))
        for row, place in enumerate(self.places):
            jacobian[..., row, :] = partials[place] * chain[row]
        if not self.relative:
            return fitted - self.target, jacobian
        levelled, size = self._levelled(fitted)
        jacobian /= size[..., None, :]
        return levelled - self.target, jacobian

    def _levelled(self, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """y on the scale of the relative residuals, and the change in y for each unit of that scale."""
        if not self.floor:
            return np.log(y), y
        return np.arcsinh(y / self.floor), np.hypot(y, self.floor)

    def cost(self, point: FloatArray) -> FloatArray:
        return squares(self.evaluate(point)[0])


def squares(residuals: FloatArray) -> FloatArray:
    """The sum of squares; infinite where the model has no value."""
    return np.fmin(np.vecdot(residuals, residuals), np.inf)
