"""Finding the steady stretches of a raw log, and their means."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from labfit.physics.arrays import FloatArray
from labfit.signals.plateaus import SHORTEST, find_plateaus, top

DRIFT = 0.02  # the most that a steady signal moves between the halves of its window
MOST_BLOCKS = 20_000


@dataclass(frozen=True)
class Window:
    start: int
    stop: int
    mean: dict[str, float]
    stderr: dict[str, float]


def find_windows(
    set_points: dict[str, FloatArray], responses: dict[str, FloatArray]
) -> tuple[list[Window], list[slice]]:
    """The steady windows, and the steps that never settled.

    Steps are changes in the `set_points`. In a window every signal is steady, against its distance from zero.
    """
    signals = set_points | responses
    count = len(next(iter(signals.values())))
    size = max(count // MOST_BLOCKS, 1)
    while True:
        # A long log is searched in blocks, as long as its steps stay many blocks long.
        blocks = {key: _blocks(values, size) for key, values in signals.items()}
        steps = find_plateaus([blocks[key] for key in set_points])
        if size == 1 or (len(steps) > 1 and np.median([step.stop - step.start for step in steps]) >= 60):
            break
        size = max(size // 8, 1)
    floors = {key: 0.02 * top(values) for key, values in blocks.items()}
    windows, unsettled = [], []
    for step in steps:
        first, last = _trim([values[step] for values in blocks.values()], list(floors.values()))
        start, stop = (step.start + first) * size, (step.start + last) * size
        summaries = {
            key: _summary(values[start:stop], floors[key])
            for key, values in signals.items()
            if last - first >= SHORTEST / 2
        }
        if summaries and all(steady for _, _, steady in summaries.values()):
            windows.append(Window(start, stop, *({key: part[k] for key, part in summaries.items()} for k in (0, 1))))
        else:
            unsettled.append(slice(step.start * size, step.stop * size))
    if not windows:
        return [], []
    # Between the windows lies each step's settling. A much longer stretch was a ramp, or never came to rest.
    longest = 1.5 * np.median([step.stop - step.start for step in steps]) * size
    edges = [0, *(edge * size for step in steps for edge in (step.start, step.stop)), count]
    unsettled += [slice(*gap) for gap in zip(edges[::2], edges[1::2], strict=True) if gap[1] - gap[0] > longest]
    lost = sum(step.stop - step.start for step in unsettled)
    return ([] if lost > 0.7 * count else windows), sorted(unsettled, key=lambda step: step.start)


def _blocks(values: FloatArray, size: int) -> FloatArray:
    if size > 1:
        values = np.median(values[: len(values) // size * size].reshape(-1, size), axis=1)
    smooth = median_filter(values, 7, mode="mirror")
    off = np.abs(values - smooth)
    usual = uniform_filter1d(median_filter(np.abs(np.diff(values, prepend=values[1])), 21, mode="mirror"), 21)
    return np.where(off > 6 * usual, smooth, values)


def _scatter(values: FloatArray, level: float) -> float:
    """A standard deviation that ignores spikes. The median distance would miss ripple read four times a period."""
    return float(np.percentile(np.abs(values - level), 75)) / 1.15


def _trim(signals: list[FloatArray], floors: list[float]) -> tuple[int, int]:
    """Where a step has settled, and where the next begins to show."""
    count = len(signals[0])
    last = count
    for values, floor in zip(signals, floors, strict=True):
        core = values[count // 2 : count - count // 10]
        level = np.median(core)
        near = np.abs(values - level) <= max(3 * _scatter(core, level), 1e-3 * max(abs(level), floor))
        calm = np.flatnonzero(near[2:] & near[1:-1] & near[:-2])
        last = min(last, calm[-1] + 3 if calm.size else 0)
    last -= 1 + count // 40
    if last < SHORTEST / 2:
        return 0, 0
    first = count // 10
    for values, floor in zip(signals, floors, strict=True):
        # Cut where the error of the mean of what remains is least (White's MSER), and then some, since that cut
        # leaves a tail about as large as the error itself.
        rest = values[:last][::-1] - np.median(values[last // 2 : last])
        kept = np.arange(1, last + 1)
        variance = (
            np.cumsum(rest**2) / kept - (np.cumsum(rest) / kept) ** 2 + (3e-4 * max(abs(values[last - 1]), floor)) ** 2
        )
        cut = int(np.argmin((variance / kept)[::-1][: 3 * last // 4]))
        first = max(first, min(int(1.5 * cut), (cut + last) // 2, max(cut, 2 * last // 3)))
    return first, last


def _summary(values: FloatArray, floor: float) -> tuple[float, float, bool]:
    """The mean without spikes, its standard error from batch means, and whether the signal is steady."""
    sample = values[:: 1 + len(values) // 5000]
    level = np.median(sample)
    size = max(abs(level), floor)
    values = values[np.abs(values - level) <= max(5 * _scatter(sample, level), 0.02 * size)]
    count = min(8, len(values))
    if count < 3:
        return float(level), np.nan, False
    # Means of long batches are nearly independent however the readings are correlated.
    batches = values[len(values) % count :].reshape(count, -1).mean(axis=1)
    place = np.arange(count) - (count - 1) / 2
    slope = batches @ place / (place @ place)
    variance = np.sum((batches - batches.mean() - slope * place) ** 2) / max(count - 2, 1)
    # So few batches may line up by chance, but cannot be surer than the noise between readings allows.
    variance = max(variance, np.var(np.diff(values[:5000])) / 2 / (len(values) // count))
    steady = abs(slope) * count / 2 <= DRIFT * size or abs(slope) <= 4 * np.sqrt(variance / (place @ place))
    return float(values.mean()), float(batches.std(ddof=1) / np.sqrt(count)), bool(steady)
