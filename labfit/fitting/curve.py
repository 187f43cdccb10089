"""A fitted curve and its confidence band."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labfit.fitting.model import Gradient, differentiate
from labfit.physics.arrays import FloatArray
from labfit.records.fits import Parameter


@dataclass(frozen=True)
class FittedCurve:
    """The band is the delta method with Student's t, on the scale of the residuals. The functions must pickle."""

    function: Callable[..., FloatArray]
    gradient: Gradient | None
    values: FloatArray
    covariance: FloatArray
    t: float
    relative: bool

    def predict(self, x: ArrayLike) -> FloatArray:
        with np.errstate(all="ignore"):
            return self.function(np.asarray(x, dtype=float), *self.values)

    def band(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return self._spread(x)[2:]

    def estimate(self, x: float, unit: str, factor: float = 1.0) -> Parameter:
        """The curve at one place, times a factor, as a derived value with its error."""
        value, stderr, low, high = (factor * float(part) for part in self._spread(x))
        return Parameter(value, unit, stderr, (low, high))

    def _spread(self, x: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            y, partials = (
                self.gradient(x, *self.values) if self.gradient else differentiate(self.function, x, *self.values)
            )
            slopes = np.empty((*np.shape(y), len(partials)))
            for k, partial in enumerate(partials):
                slopes[..., k] = partial
            slopes[np.isnan(slopes)] = 0.0  # 0·ln 0, at a rate of zero
            stderr = np.sqrt(np.abs(np.vecdot(slopes @ self.covariance, slopes)))
            if not self.relative:
                return y, stderr, y - self.t * stderr, y + self.t * stderr
            factor = np.exp(self.t * np.fmax(stderr / y, 0.0))
            return y, stderr, y / factor, y * factor
