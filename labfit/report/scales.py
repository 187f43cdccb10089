"""An axis's limits and ticks. Along a logarithmic axis, positions are the logarithms of the values."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from labfit.records.inputs import FloatArray
from labfit.report.numbers import SUPERSCRIPTS

MARGIN = 0.05
HUGE = 1e100  # No axis reaches further, or resolves less than its inverse.
FAR = 1e4  # pixels: beyond any picture, and within what the renderer can draw


def positions(values: ArrayLike, log: bool) -> FloatArray:
    """Zero and below lie infinitely far down a logarithmic axis."""
    array = np.asarray(values, dtype=float)
    return np.log10(np.where(array < 1 / HUGE, 0, np.where(array > HUGE, np.inf, array))) if log else array


def extent(arrays: Iterable[FloatArray]) -> tuple[float, float] | None:
    finite = [kept for array in arrays if (kept := array[np.abs(array) < HUGE]).size]
    return (min(float(a.min()) for a in finite), max(float(a.max()) for a in finite)) if finite else None


def limits(tiers: Iterable[tuple[list[FloatArray], float]], log: bool) -> tuple[float, float]:
    """The first tier that has any positions is shown whole. Each later one widens that by at most its own share."""
    low = high = span = math.nan
    for arrays, reach in tiers:
        if (ends := extent(arrays)) is None:
            continue
        if math.isnan(span):
            low, high = first = ends
            span = max(high - low, 0.1 if log else 0.02 * max(abs(low), abs(high)))
            span = span if span > 1 / HUGE else 1.0
        low = min(low, max(ends[0], first[0] - reach * span))
        high = max(high, min(ends[1], first[1] + reach * span))
    if math.isnan(span):
        return 0.0, 1.0
    pad = MARGIN * max(high - low, span) + max(span - (high - low), 0) / 2
    from_zero = not log and 0 <= low < 0.25 * high
    return (0.0 if from_zero and low > pad / 2 else low - pad), high + pad


@dataclass(frozen=True)
class Scale:
    """Takes values to pixels."""

    low: float
    high: float
    log: bool
    start: float
    end: float

    def __call__(self, values: ArrayLike) -> FloatArray:
        share = (positions(values, self.log) - self.low) / (self.high - self.low)
        return np.clip(self.start + share * (self.end - self.start), -FAR, FAR)

    def ticks(self, spacing: float) -> tuple[list[float], list[str], list[float]]:
        """Values to label, no closer than about `spacing` pixels; their labels; and values for small ticks."""
        most = max(int((self.end - self.start) / spacing), 2)
        decades = self.high - self.low
        if not self.log or decades < 0.7:
            low, high = (10**self.low, 10**self.high) if self.log else (self.low, self.high)
            bins = min(most, 7 if self.log else 8)
            values = MaxNLocator(bins, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
            major = [float(value) for value in values if low <= value <= high]
            return major, _linear_labels(major, float(values[1] - values[0])), []
        powers = range(math.floor(self.low), math.ceil(self.high) + 1)

        def multiples(factors: Iterable[float], stride: int = 1) -> list[float]:
            values = (float(f"{factor}e{power}") for power in powers if power % stride == 0 for factor in factors)
            return [value for value in values if self.low <= math.log10(value) <= self.high]

        stride = math.ceil(decades / most)
        if decades < min(1.3, most / 5):
            major = multiples((1, 1.5, 2, 3, 5, 7))
        else:
            major = multiples((1, 2, 5)) if decades < max(min(2.6, most / 3), 2) else multiples((1,), stride)
        plain = all(1e-4 <= value <= 1e5 for value in major)
        minor = multiples(range(1, 10)) if decades < 9 else multiples((1,))
        return major, [f"{value:g}" if plain else _power_of_ten(value, 1) for value in major], minor


def _linear_labels(values: list[float], step: float) -> list[str]:
    last = math.floor(math.log10(step) + 1e-9)
    largest = max(map(abs, values))
    if 1e-3 <= largest < 1e6:
        labels = [f"{value:z.{max(-last, 0)}f}" for value in values]
    else:
        decimals = math.floor(math.log10(largest)) - last
        labels = [_power_of_ten(value, decimals) if abs(value) > step / 2 else "0" for value in values]
    return [label.replace("-", "−") for label in labels]


def _power_of_ten(value: float, decimals: int) -> str:
    mantissa, _, exponent = f"{value:.{decimals}e}".partition("e")
    mantissa = mantissa.removesuffix(".0")
    return ("" if mantissa == "1" else f"{mantissa}×") + "10" + str(int(exponent)).translate(SUPERSCRIPTS)
