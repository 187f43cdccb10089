"""A bracketed root, for equations that may have no value at some inputs."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from labfit.physics.arrays import Values


class NoRoot(ArithmeticError):
    """The equation has no value, or no change of sign, where its root was sought. Any other error is a fault."""


def root(function: Callable[[float], Values], low: float, high: float, precision: float = 1e-12) -> float:
    """Where `function` is zero between two ends, to within `precision` of the distance between them."""

    def checked(x: float) -> float:
        value = float(function(x))
        if math.isnan(value):
            raise NoRoot(f"no value at {x}")
        return value

    if checked(low) * checked(high) > 0:
        raise NoRoot(f"no change of sign from {low} to {high}")
    return float(brentq(checked, low, high, xtol=precision * abs(high - low)))
