"""Pulses in a trace, such as the pressure of slugs that pass a sensor."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from labfit.physics.arrays import FloatArray

MEDIAN_SECOND_DIFFERENCE = 1.65  # of white noise, in standard deviations
CLEAR_HEIGHT = 15  # in standard deviations: the trace is smoothed until its pulses stand this high
LEAST_HEIGHT = 7  # Noise alone reaches from its 3rd to its 99th percentile in 4.2.
MOST_SMOOTHING = 25  # readings
BRIEFEST = 0.2  # of the usual pulse's length; anything shorter is a knock


@dataclass(frozen=True)
class Pulses:
    arrivals: FloatArray  # when the trace rises through `level`
    level: float  # half way up a pulse


def find_pulses(time: FloatArray, trace: FloatArray) -> Pulses:
    """A pulse arrives when the trace rises through half a pulse's height, having first fallen below a quarter."""
    signal, noise = _smoothed(trace)
    bottom, top = _extent(signal)
    if top - bottom <= LEAST_HEIGHT * noise:
        return Pulses(np.empty(0), top)
    upper = signal > (bottom + top) / 2
    low = np.percentile(signal[~upper], 30)  # below the middle, since the tails of the pulses are among these
    high = np.median(signal[upper])
    level = float(low + high) / 2

    side = (signal > level).astype(np.int8) - (signal < low + (high - low) / 4)  # 1 above, -1 below, 0 between
    decided = np.flatnonzero(side)
    changes = decided[1:][np.diff(side[decided]) != 0]
    rises = changes[side[changes] > 0]
    if not rises.size:
        return Pulses(np.empty(0), level)
    falls = np.append(changes[side[changes] < 0], len(signal))
    lengths = falls[np.searchsorted(falls, rises)] - rises
    after = rises[lengths >= BRIEFEST * np.median(lengths)]

    before = after - 1
    share = (level - signal[before]) / (signal[after] - signal[before])
    return Pulses(time[before] + share * (time[after] - time[before]), level)


def _extent(signal: FloatArray) -> tuple[float, float]:
    bottom, top = np.percentile(signal, [3, 99])
    return float(bottom), float(top)


def _smoothed(trace: FloatArray) -> tuple[FloatArray, float]:
    """The trace less its spikes, smoothed only as far as noise would fake a crossing; and the noise that is left."""
    signal = median_filter(trace, 3, mode="nearest")
    noise = float(np.median(np.abs(np.diff(trace, 2)))) / MEDIAN_SECOND_DIFFERENCE
    bottom, top = _extent(signal)
    if top == bottom:
        return signal, noise
    width = int(np.clip((CLEAR_HEIGHT * noise / (top - bottom)) ** 2, 1, MOST_SMOOTHING))
    return uniform_filter1d(signal, width, mode="nearest"), noise / width**0.5
