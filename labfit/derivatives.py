"""Derivatives by a complex step, which has no cancellation however small it is."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

COMPLEX_STEP = 1e-60


def differentiate(
    function: Callable[..., NDArray[np.float64]], x: ArrayLike, *values: float | NDArray[np.float64]
) -> tuple[NDArray[np.float64], list[NDArray[np.float64]]]:
    """A function's value and its derivative by each parameter. It must accept complex values."""
    partials = []
    for place, value in enumerate(values):
        stepped = function(x, *values[:place], value + 1j * COMPLEX_STEP, *values[place + 1 :])
        partials.append(np.imag(stepped) / COMPLEX_STEP)
    return function(x, *values), partials
