"""Finding the steady stretches of a raw log, and their means."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from labfit.physics.arrays import FloatArray

STEP = 0.025  # the least relative change that is a new step
DRIFT = 0.02  # the most that a steady signal moves between the halves of its window
SHORTEST = 8  # readings, or blocks of them, in a window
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

    Steps are changes in the `set_points`. Every signal must be steady in a window, judged against its distance from zero.
    """
    signals = set_points | responses
    count = len(next(iter(signals.values())))
    size = max(count // MOST_BLOCKS, 1)
    while True:
        # A long log is searched in blocks, as long as its steps stay many blocks long.
        blocks = {key: _blocks(values, size) for key, values in signals.items()}
        steps = _steps([blocks[key] for key in set_points])
        if size == 1 or (len(steps) > 1 and np.median([step.stop - step.start for step in steps]) >= 60):
            break
        size = max(size // 8, 1)
    floors = {key: 0.005 * _top(values) for key, values in blocks.items()}
    windows, unsettled = [], []
    for step in steps:
        first, last = _trim([values[step] for values in blocks.values()], list(floors.values()))
        start, stop = (step.start + first) * size, (step.start + last) * size
        summaries = {
            key: _summary(values[start:stop], floors[key])
            for key, values in signals.items()
            if last - first >= SHORTEST
        }
        if summaries and all(steady for _, _, steady in summaries.values()):
            windows.append(Window(start, stop, *({key: part[k] for key, part in summaries.items()} for k in (0, 1))))
        else:
            unsettled.append(slice(step.start * size, step.stop * size))
    typical = np.median([window.stop - window.start for window in windows] or [0])
    # What is far shorter than the rest is a pause on the way to a step, or a burst of spikes.
    windows = [window for window in windows if window.stop - window.start >= typical / 10]
    return windows, [step for step in unsettled if step.stop - step.start >= typical / 2]


def _blocks(values: FloatArray, size: int) -> FloatArray:
    if size > 1:
        values = np.median(values[: len(values) // size * size].reshape(-1, size), axis=1)
    smooth = median_filter(values, 7, mode="mirror")
    off = np.abs(values - smooth)
    usual = uniform_filter1d(median_filter(np.abs(np.diff(values, prepend=values[1])), 21, mode="mirror"), 21)
    return np.where(off > 6 * usual, smooth, values)


def _top(values: FloatArray) -> float:
    return float(np.percentile(np.abs(values), 99.5)) or 1.0


def _steps(set_points: list[FloatArray]) -> list[slice]:
    count = len(set_points[0])
    levels = [np.arcsinh(values / (0.004 * _top(values))) for values in set_points]  # a logarithm that passes zero
    edges = {0, count}
    for level in levels:
        edges.update(_edges(level))
    steps: list[slice] = []
    for step in (slice(*ends) for ends in pairwise(sorted(edges)) if ends[1] - ends[0] >= SHORTEST):
        if steps and all(_alike(level[steps[-1]], level[step]) for level in levels):
            step = slice(steps.pop().start, step.stop)
        steps.append(step)
    return steps


def _edges(level: FloatArray) -> list[int]:
    """Where the mean of the readings just after differs most from that of those just before."""
    total = np.concatenate([[0.0], np.cumsum(level)])
    flowing = np.abs(level) > min(2.0, np.abs(level).max() / 2)
    trials = []
    width = 3
    while 6 * width <= len(level):
        change = np.abs(total[2 * width :] - 2 * total[width:-width] + total[: -2 * width]) / width
        noise = 1.48 * np.median(change[flowing[width - 1 : -width]]) if flowing[width - 1 : -width].any() else 0.0
        trials.append((max(noise, STEP / 25), width))
        if noise > 4 * min(trials)[0]:
            break
        width = int(width * 1.5)
    if not trials:
        return []
    # Wider means are quieter until they reach across the steps. Stay short of the quietest, for the short steps' sake.
    quietest = max(width for noise, width in trials if noise <= 1.05 * min(trials)[0])
    noise, width = min(
        (trial for trial in trials if quietest / 3.5 <= trial[1] <= quietest), key=lambda t: (max(t[0], STEP / 6), t[1])
    )
    change = np.abs(total[2 * width :] - 2 * total[width:-width] + total[: -2 * width]) / width
    peaks = (change >= maximum_filter1d(change, 2 * width + 1)) & (change > max(STEP / 2, 4 * noise))
    return (np.flatnonzero(peaks) + width).tolist()


def _alike(one: FloatArray, other: FloatArray) -> bool:
    halves = [values[len(values) // 2 :] for values in (one, other)]
    doubt = np.hypot(*(half.std() / np.sqrt(len(half)) for half in halves))
    return bool(abs(halves[0].mean() - halves[1].mean()) < max(STEP * 0.6, 3.5 * doubt))


def _trim(signals: list[FloatArray], floors: list[float]) -> tuple[int, int]:
    """Where a step has settled, and where the next begins to show."""
    count = len(signals[0])
    last = count
    for values, floor in zip(signals, floors, strict=True):
        core = values[count // 2 : count - count // 10]
        level = np.median(core)
        near = np.abs(values - level) <= max(4.5 * np.median(np.abs(core - level)), 1e-3 * max(abs(level), floor))
        calm = np.flatnonzero(near[2:] & near[1:-1] & near[:-2])
        last = min(last, calm[-1] + 3 if calm.size else 0)
    last -= 1 + count // 40
    if last < SHORTEST:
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
    values = values[np.abs(values - level) <= max(7.5 * np.median(np.abs(sample - level)), 0.02 * size)]
    count = min(8, len(values) // 2)
    # Means of long batches are nearly independent however the readings are correlated.
    batches = values[len(values) % count :].reshape(count, -1).mean(axis=1)
    place = np.arange(count) - (count - 1) / 2
    slope = batches @ place / (place @ place)
    about = np.sqrt(np.sum((batches - batches.mean() - slope * place) ** 2) / max(count - 2, 1) / (place @ place))
    steady = abs(slope) * count / 2 <= DRIFT * size or abs(slope) <= 4 * about
    return float(values.mean()), float(batches.std(ddof=1) / np.sqrt(count)), bool(steady)
