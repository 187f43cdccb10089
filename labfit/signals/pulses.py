"""A train of pulses in a trace, such as slugs of mud passing a pressure sensor."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from labfit.physics.arrays import FloatArray
from labfit.signals.noise import white_noise

FEWEST_CYCLES = 3
READINGS_IN_A_CYCLE = 6  # with fewer, noise and pulses look alike
ABOVE_NOISE = 7  # standard deviations of the smoothed noise, of which the noise alone spans about four
ABOVE_RESOLUTION = 3  # steps of the last digit, which flickers in a signal that stands still
ABOVE_RIPPLE = 0.02  # of the trace's own level, which a pump's ripple stays under
REGULAR = 0.2  # scatter of the cycles over their median; filtered noise has 0.3 to 1
ERRATIC = 0.9  # the same, from which pulses come at random
TWO_LEVELS = 2.3  # kurtosis less squared skewness: 1 for a square wave, 1.8 for a sawtooth, 3 for noise


@dataclass(frozen=True)
class Train:
    arrivals: FloatArray  # the times at which the signal rises through `level`
    level: float  # half way up a pulse


def find_train(time: FloatArray, values: FloatArray) -> Train | None:
    """The pulses of a trace whose time rises; None if it holds only noise, ripple or drift."""
    if len(values) <= FEWEST_CYCLES * READINGS_IN_A_CYCLE:
        return None
    signal, noise = _smoothed(values)
    low, top = np.percentile(signal, [3, 99])
    least_height = max(ABOVE_NOISE * noise, ABOVE_RESOLUTION * _resolution(values), ABOVE_RIPPLE * abs(top))
    if top - low <= least_height:
        return None
    train = _rises(time, signal, middle=(low + top) / 2)
    cycles = np.diff(train.arrivals)
    if len(cycles) < FEWEST_CYCLES or cycles.min() <= 0:
        return None
    if np.median(cycles) < READINGS_IN_A_CYCLE * np.median(np.diff(time)) or _is_slow_noise(signal, cycles):
        return None
    return train


def _smoothed(values: FloatArray) -> tuple[FloatArray, float]:
    """The trace, smoothed only as far as noise and spikes would fake a crossing, and the noise that is left."""
    signal = median_filter(values, 3, mode="nearest")
    noise = white_noise(values)
    low, top = np.percentile(signal, [3, 99])
    width = int(np.clip((15 * noise / max(top - low, 1e-300)) ** 2, 1, 25))
    return uniform_filter1d(signal, width, mode="nearest"), noise / np.sqrt(width)


def _resolution(values: FloatArray) -> float:
    """The step of the logger's last digit. A trace of a few clean levels has none that matters."""
    changes = np.abs(np.diff(values))
    if np.count_nonzero(changes) < len(changes) / READINGS_IN_A_CYCLE / 2:
        return 0.0
    return float(changes[changes > 0].min())


def _rises(time: FloatArray, signal: FloatArray, middle: float) -> Train:
    """When the signal rises through half a pulse's height, having fallen below a quarter."""
    upper = signal > middle
    low = np.percentile(signal[~upper], 30)
    high = np.median(signal[upper])
    level = float(low + high) / 2
    state = (signal > level).astype(np.int8) - (signal < low + (high - low) / 4)
    decided = np.flatnonzero(state)
    changes = decided[1:][np.diff(state[decided]) != 0]
    rises = changes[state[changes] > 0]
    if not rises.size:
        return Train(np.empty(0), level)
    falls = np.append(changes[state[changes] < 0], len(signal))
    lengths = falls[np.searchsorted(falls, rises)] - rises
    rises = rises[lengths >= np.median(lengths) / 5]  # A much briefer one is a splash.
    share = (level - signal[rises - 1]) / (signal[rises] - signal[rises - 1])
    return Train(time[rises - 1] + share * (time[rises] - time[rises - 1]), level)


def _is_slow_noise(signal: FloatArray, cycles: FloatArray) -> bool:
    """A damped sensor's noise crosses its middle too, but at uneven times, and it dwells there, not at two levels."""
    first, median, third = np.percentile(cycles, [25, 50, 75])
    unevenness = (third - first) / 1.35 / median
    standard = (signal - signal.mean()) / signal.std()
    has_two_levels = np.mean(standard**4) - np.mean(standard**3) ** 2 < TWO_LEVELS
    return bool(unevenness > ERRATIC or (unevenness > REGULAR and not has_two_levels))
