"""A fitted curve and its confidence band."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from labfit.derivatives import differentiate
from labfit.fitting.model import Gradient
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
        return self._interval(*self._with_stderr(x))

    def estimate(self, x: float, unit: str, factor: float = 1.0) -> Parameter:
        """The curve at one place, times a factor, as a derived value with its error."""
        value, stderr = self._with_stderr(x)
        low, high = self._interval(value, stderr)
        interval = factor * float(low), factor * float(high)
        return Parameter(factor * float(value), unit, factor * float(stderr), interval, logarithmic=self.relative)

    def _with_stderr(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
        gradient = self.gradient or partial(differentiate, self.function)
        with np.errstate(all="ignore"):
            y, partials = gradient(np.asarray(x, dtype=float), *self.values)
            slopes = np.empty((*np.shape(y), len(partials)))
            for place, slope in enumerate(partials):
                slopes[..., place] = slope
            slopes[np.isnan(slopes)] = 0.0  # 0·ln 0, at a rate of zero
            return y, np.sqrt(np.abs(np.vecdot(slopes @ self.covariance, slopes)))

    def _interval(self, y: FloatArray, stderr: FloatArray) -> tuple[FloatArray, FloatArray]:
        if not self.relative:
            return y - self.t * stderr, y + self.t * stderr
        with np.errstate(all="ignore"):
            factor = np.exp(self.t * np.fmax(stderr / y, 0.0))
            return y / factor, y * factor
