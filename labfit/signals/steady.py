"""The steady windows of a raw log, and their means."""

from dataclasses import dataclass

import numpy as np

from labfit.physics.arrays import FloatArray
from labfit.signals.noise import (
    block_medians,
    full_scale,
    length,
    repeats,
    scatter,
    white_noise,
    without_pulsation,
    without_spikes,
)
from labfit.signals.plateaus import SHORTEST, Plateaus, find_plateaus

Signals = dict[str, FloatArray]

DRIFT = 0.02  # the most that a steady signal moves between the halves of its window
BY_CHANCE = 4  # standard errors of a drift, which noise does not reach
STEEPEST = 2  # A response goes at most as this power of its set point: a loss, as the square of the flow.
FLOOR = 0.02  # of full scale; a signal nearer to zero is held to a share of this, and not of itself
BATCHES = 8  # few and long, so that their means are nearly independent however the readings are correlated
MOST_BLOCKS = 20_000  # A longer log is searched in blocks of readings,
BLOCKS_IN_A_STEP = 60  # as long as its steps stay so many blocks long.
FINEST_BLOCKS = 200_000  # at most; with more, a log that has no steps would take seconds to search
FEWEST = SHORTEST // 2  # readings that are left of a step once it has settled
SAMPLE = 5000  # readings that are enough for a median or a variance
LONG_GAP = 1.5  # typical holds; a shorter gap between two steps is the settling of the second


@dataclass(frozen=True)
class Average:
    mean: float
    stderr: float
    drift: float  # from the first half of the readings to the second, as a share of the mean
    drift_error: float


@dataclass(frozen=True)
class Window:
    """Readings that give one point."""

    start: int
    stop: int
    mean: dict[str, float]
    stderr: dict[str, float]


@dataclass(frozen=True)
class Steps:
    windows: list[Window]
    unsettled: list[slice]  # steps in which some signal never came to rest
    between: list[slice]  # long stretches with no step: a ramp, or a flow that wanders


def find_steps(signals: Signals, set_points: tuple[str, ...]) -> Steps:
    """Steps are changes in the `set_points`. In a window every signal is steady, against its distance from zero."""
    size, plateaus = _plateaus_in_blocks([signals[key] for key in set_points])
    blocks = {key: without_spikes(block_medians(values, size)) for key, values in signals.items()}
    floors = {key: FLOOR * full_scale(values) for key, values in blocks.items()}

    windows, unsettled = [], []
    for step in plateaus.stretches:
        settled = _settled_part({key: values[step] for key, values in blocks.items()}, floors)
        stretch = slice((step.start + settled.start) * size, (step.start + settled.stop) * size)
        if length(settled):
            averages = {key: average(values[stretch], floors[key]) for key, values in signals.items()}
            if _is_steady(averages, set_points):
                windows.append(_window_of(averages, stretch))
                continue
        unsettled.append(slice(step.start * size, step.stop * size))
    count = len(next(iter(signals.values())))
    return Steps(windows, unsettled, _long_gaps(plateaus, size, count))


def _plateaus_in_blocks(set_points: list[FloatArray]) -> tuple[int, Plateaus]:
    """The readings in a block, and the plateaus counted in blocks."""
    finest = max(min(map(repeats, set_points)), len(set_points[0]) // FINEST_BLOCKS)
    size = max(len(set_points[0]) // MOST_BLOCKS, finest)
    while True:
        blocks = (block_medians(values, size) for values in set_points)
        plateaus = find_plateaus([without_pulsation(without_spikes(values)) for values in blocks])
        lengths = [length(step) for step in plateaus.stretches]
        if size == finest or (len(lengths) > 1 and np.median(lengths) >= BLOCKS_IN_A_STEP):
            return size, plateaus
        size = max(size // 8, finest)


def _long_gaps(plateaus: Plateaus, size: int, count: int) -> list[slice]:
    if not plateaus.stretches:
        return [slice(0, count)]
    starts = [0, *(step.stop * size for step in plateaus.stretches)]
    stops = [*(step.start * size for step in plateaus.stretches), count]
    longest = LONG_GAP * plateaus.typical_hold * size
    return [slice(start, stop) for start, stop in zip(starts, stops, strict=True) if stop - start > longest]


def _settled_part(step: Signals, floors: dict[str, float]) -> slice:
    """From where every signal of a step has settled, to just before the next step shows in any."""
    count = len(next(iter(step.values())))
    stop = min(_departure(values, floors[key]) for key, values in step.items())
    stop -= 1 + count // 40
    if stop < FEWEST:
        return slice(0, 0)
    start = max(_settling(values[:stop], floors[key]) for key, values in step.items())
    return slice(min(max(start, count // 10), stop - FEWEST), stop)


def _departure(values: FloatArray, floor: float) -> int:
    """The end of the last three readings in a row that are at the step's level."""
    count = len(values)
    core = values[count // 2 : count - count // 10]
    level = float(np.median(core))
    noise = max(scatter(core, level), white_noise(values))  # The core of a brief step is too few to show it.
    near = np.abs(values - level) <= max(3 * noise, 1e-3 * max(abs(level), floor))
    calm = np.flatnonzero(near[2:] & near[1:-1] & near[:-2])
    return int(calm.max(initial=-3)) + 3


def _settling(values: FloatArray, floor: float) -> int:
    """How many readings to cut off the start, so that the error of the mean of the rest is least (White's MSER)."""
    count = len(values)
    from_end = values[::-1] - np.median(values[count // 2 :])
    kept = np.arange(1, count + 1)
    variance = np.cumsum(from_end**2) / kept - (np.cumsum(from_end) / kept) ** 2
    variance += (3e-4 * max(abs(values[-1]), floor)) ** 2  # or a signal with no noise would be cut to its last readings
    cut = int(np.argmin((variance / kept)[::-1][: 3 * count // 4]))
    # That cut leaves a tail about as large as the error itself, so take half as much again where there is room.
    room = min((cut + count) // 2, max(cut, 2 * count // 3))
    return min(int(1.5 * cut), room)


def window(signals: Signals, stretch: slice) -> Window:
    return _window_of({key: average(values[stretch]) for key, values in signals.items()}, stretch)


def _window_of(averages: dict[str, Average], stretch: slice) -> Window:
    return Window(
        stretch.start,
        stretch.stop,
        mean={key: one.mean for key, one in averages.items()},
        stderr={key: one.stderr for key, one in averages.items()},
    )


def average(values: FloatArray, floor: float = 0.0) -> Average:
    """The mean without spikes, with its standard error from the means of batches."""
    sample = values[:: 1 + len(values) // SAMPLE]
    level = float(np.median(sample))
    size = max(abs(level), floor)
    values = values[np.abs(values - level) <= max(5 * scatter(sample, level), DRIFT * size)]
    count = min(BATCHES, len(values))
    if count < 3:
        return Average(level, np.nan, drift=np.inf, drift_error=0.0)
    batches = values[len(values) % count :].reshape(count, -1).mean(axis=1)
    slope, slope_error = _slope(batches, _batch_variance(values[:SAMPLE], len(values) // count))
    between_halves = count / 2 / np.copysign(size or 1.0, level)
    stderr = float(batches.std(ddof=1) / np.sqrt(count))
    return Average(float(values.mean()), stderr, slope * between_halves, slope_error * abs(between_halves))


def _batch_variance(values: FloatArray, batch: int) -> float:
    """That of the mean of so many readings, by their scatter about a line and the correlation of each with the next."""
    place = np.arange(len(values)) - (len(values) - 1) / 2
    residuals = values - values.mean() - place * (values @ place) / (place @ place)
    variance = float(residuals.var())
    if not variance:
        return 0.0
    correlation = max(float(np.mean(residuals[1:] * residuals[:-1])) / variance, 0.0)
    independent = batch * (1 - correlation) / (1 + correlation)
    return variance / max(independent, 1.0)


def _slope(batches: FloatArray, least_variance: float) -> tuple[float, float]:
    """From one batch to the next, and its error. So few may line up by chance, hence the least variance."""
    count = len(batches)
    place = np.arange(count) - (count - 1) / 2
    slope = float(batches @ place / (place @ place))
    variance = np.sum((batches - batches.mean() - slope * place) ** 2) / (count - 2)
    return slope, float(np.sqrt(max(variance, least_variance) / (place @ place)))


def _is_steady(averages: dict[str, Average], set_points: tuple[str, ...]) -> bool:
    """A response that only follows a slight drift of the set point is as good as level."""
    followed = STEEPEST * max((averages[key].drift for key in set_points), key=abs)
    for key, one in averages.items():
        unexplained = abs(one.drift)
        if key not in set_points and one.drift * followed > 0:
            unexplained -= abs(followed)
        if unexplained > max(DRIFT, BY_CHANCE * one.drift_error):
            return False
    return True
