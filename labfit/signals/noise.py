"""The size of a logged signal, its noise, and its spikes."""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from labfit.physics.arrays import BoolArray, FloatArray

SECOND_DIFFERENCE = 1.65  # the median size of white noise's second difference, in standard deviations
UPPER_QUARTILE = 1.15  # three quarters of white noise lie within so many standard deviations
PULSES = 0.05  # change from block to block, from which ripple could pass for steps
CALM = 0.015  # the same, below which it cannot
FEWEST_BLOCKS = 30
FEWEST_UPDATES = 200  # Fewer changes of a value may be the steps themselves.
SPIKE = 6  # times the usual change from one reading to the next


def full_scale(values: FloatArray) -> float:
    """The largest size that a signal holds for more than a moment; 1 for one that is zero throughout."""
    return float(np.percentile(np.abs(values), 99.5)) or 1.0


def white_noise(values: FloatArray, among: BoolArray | None = None) -> float:
    """The standard deviation from one reading to the next. Steps, slopes and spikes hardly move it."""
    bends = np.abs(np.diff(values, 2))
    if among is not None:
        bends = bends[among[1:-1]]
    if not bends.size:
        return 0.0
    return float(np.median(bends)) / SECOND_DIFFERENCE


def floor_noise(values: FloatArray) -> float:
    """The same where the signal is least, and so the noise that does not grow with the reading."""
    return white_noise(values, np.abs(values) <= np.percentile(np.abs(values), 5))


def scatter(values: FloatArray, level: float) -> float:
    """A standard deviation that ignores spikes. The median distance would miss ripple read four times a period."""
    return float(np.percentile(np.abs(values - level), 75)) / UPPER_QUARTILE


def without_spikes(values: FloatArray) -> FloatArray:
    """The signal with each spike of up to three readings replaced by the median of its neighbours."""
    smooth = median_filter(values, 7, mode="mirror")
    changes = np.abs(np.diff(values, prepend=values[1]))
    usual = uniform_filter1d(median_filter(changes, 21, mode="mirror"), 21)
    return np.where(np.abs(values - smooth) > SPIKE * usual, smooth, values)


def without_pulsation(values: FloatArray) -> FloatArray:
    """The signal averaged over a few strokes of a pump that pulses strongly; else as it is.

    The means of successive blocks differ most when a block is half a stroke. Once it holds several they differ far
    less than those of noise would, which fall only as the root of its width.
    """
    widths = np.unique(np.geomspace(1, max(len(values) // FEWEST_BLOCKS, 1), 20).astype(int))
    flowing = 0.02 * full_scale(values)
    changes = np.array([_change_between_blocks(values, width, flowing) for width in widths])
    if_noise = np.maximum.accumulate(np.where(changes > PULSES, changes * np.sqrt(widths), 0.0)) / np.sqrt(widths)
    averaged_out = np.flatnonzero(changes < if_noise / 2)
    if not averaged_out.size:
        return values
    best = averaged_out[np.maximum(changes[averaged_out], CALM).argmin()]
    # A program of steps that repeats averages out too. But it dwells on each, where a pulsing flow is always moving.
    stroke = int(changes[:best].argmax())
    pace = changes[: stroke + 1] / widths[: stroke + 1]
    if pace.min() < 0.9 * pace[-1]:
        return values
    width = widths[best]
    return uniform_filter1d(uniform_filter1d(values, width, mode="nearest"), width, mode="nearest")


def _change_between_blocks(values: FloatArray, width: int, flowing: float) -> float:
    """The usual share by which the mean changes from one block in flow to the next."""
    means = values[: len(values) // width * width].reshape(-1, width).mean(axis=1)
    level = np.abs(means[1:] + means[:-1]) / 2
    in_flow = level > flowing
    if not in_flow.any():
        return 0.0
    return float(np.percentile(np.abs(np.diff(means))[in_flow] / level[in_flow], 60))


def repeats(values: FloatArray) -> int:
    """For how many readings a meter holds each value, where it is slower than its logger; else 1."""
    holds = np.diff(np.flatnonzero(np.diff(values[:200_000])))
    if len(holds) < FEWEST_UPDATES:
        return 1
    shortest, usual = np.percentile(holds, [10, 50])
    if usual > 1.5 * shortest:  # Only its last digit sticks.
        return 1
    return int(shortest)


def block_medians(values: FloatArray, size: int) -> FloatArray:
    """One value for each `size` readings. Those that fill no block, at the end, are dropped."""
    if size == 1:
        return values
    whole = len(values) // size * size
    return np.median(values[:whole].reshape(-1, size), axis=1)


def envelope(x: FloatArray, y: FloatArray, most: int = 3000) -> tuple[FloatArray, FloatArray]:
    """The least and greatest of each of about `most` stretches, which draw as the whole trace would."""
    size = len(y) // most
    if size < 4:
        return x, y
    rows = y[: len(y) // size * size].reshape(-1, size)
    extremes = np.column_stack([rows.min(axis=1), rows.max(axis=1)])
    return np.repeat(x[: rows.size : size], 2), extremes.ravel()


def runs(marked: BoolArray) -> list[slice]:
    """The unbroken stretches of marked readings."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def length(stretch: slice) -> int:
    return int(stretch.stop - stretch.start)
