"""Points from a flow that is raised or lowered slowly, and never held."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from labfit.physics.arrays import FloatArray
from labfit.signals.noise import block_medians, full_scale, scatter, without_spikes
from labfit.signals.plateaus import RIPPLE, SHORTEST

SLICE = 0.08  # the change of flow that one point spans, over which any flow curve is as good as straight
WIDEST = 0.3  # the same, where the ramp is so steep that `SHORTEST` readings span more
FASTEST = 0.02  # share of the flow in a second; a sensor that lags by a second then errs by 2 %
CELLS = 1000  # into which the log is divided, to see its course through the noise
NEAR_ZERO = 0.02  # of the highest flow; below it, a meter's zero matters more than its reading
FEWEST = 3  # slices that make a ramp


@dataclass(frozen=True)
class Slice:
    readings: slice
    pace: float  # the share by which the flow changes in a second; negative on the way down


def find_ramp(time: FloatArray, flow: FloatArray, response: FloatArray) -> list[Slice]:
    """The slices of a log in which flow and response both move slowly and evenly."""
    least_flow = NEAR_ZERO * full_scale(flow[:: 1 + len(flow) // 20_000])
    slices = []
    for readings in _cut(flow, least_flow):
        clock = time[readings]
        duration = float(clock[-1] - clock[0])
        level, change, is_even = _line(flow[readings])
        if level < least_flow or duration <= 0 or not is_even or not _line(response[readings])[2]:
            continue
        share = change / level
        if SLICE / 4 < abs(share) < WIDEST and abs(share) / duration < FASTEST:
            slices.append(Slice(readings, share / duration))
    if len(slices) < FEWEST:
        return []
    return slices


def _cut(flow: FloatArray, least_flow: float) -> list[slice]:
    """End a slice whenever the flow has moved by `SLICE` since it began."""
    size = max(len(flow) // CELLS, SHORTEST // 2)
    smooth = median_filter(block_medians(flow, size), 5, mode="nearest")
    course = np.log(np.maximum(smooth, least_flow / 2))
    slices = []
    first = 0
    for cell in range(len(course)):
        is_long_enough = (cell - first) * size >= SHORTEST
        if is_long_enough and abs(course[cell] - course[first]) >= SLICE:
            slices.append(slice(first * size, cell * size))
            first = cell
    if len(flow) - first * size >= SHORTEST:
        slices.append(slice(first * size, len(flow)))
    return slices


def _line(values: FloatArray) -> tuple[float, float, bool]:
    """A slice's level, its change from end to end, and whether it keeps to that straight line, with no jump."""
    values = without_spikes(block_medians(values, 1 + len(values) // 2000))
    place = np.linspace(-0.5, 0.5, len(values))
    change, level = np.polyfit(place, values, 1)
    off = values - level - change * place
    quarters = np.array([part.mean() for part in np.array_split(off, 4)])
    noise = min(scatter(off, 0.0), RIPPLE * abs(level)) / np.sqrt(len(values) / 4)
    return float(level), float(change), bool(np.abs(quarters).max() <= max(0.01 * abs(level), 3 * noise))
