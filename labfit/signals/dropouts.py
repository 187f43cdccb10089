"""Where one of a loop's two meters stops telling the truth.

Flow and pressure drop rise and fall together. So where one leaves its level and the other stays, it is the meter that
has changed, and not the flow.
"""

import numpy as np
from scipy.ndimage import binary_dilation, median_filter

from labfit.physics.arrays import BoolArray, FloatArray
from labfit.signals.noise import block_medians, full_scale, length, runs, white_noise, without_spikes
from labfit.signals.steady import MOST_BLOCKS

SILENT = 0.002  # of full scale, up to which a meter reads nothing
BRIEF = 0.01  # of the log: the longest excursion that is looked for, since a real step may be little longer
FAR = 0.15  # of its level: how far a signal must stray in an excursion, which is beyond a pump's ripple
FOLLOWS = 0.02  # of its level: the least that the other signal moves when the change is real
NEIGHBOURS = 8  # the fewest readings that give the level beside a dropout


def find_dropouts(flow: FloatArray, pressure: FloatArray) -> BoolArray:
    """The readings at which either meter has dropped out. Both signals must be positive in flow.

    Lone spikes are none: a window's mean leaves them out itself.
    """
    size = max(len(flow) // MOST_BLOCKS, 1)
    one = without_spikes(block_medians(flow, size))
    other = without_spikes(block_medians(pressure, size))
    out = _silences(one, other) | _silences(other, one)
    rest = np.flatnonzero(~out)
    if len(rest) > 3 * NEIGHBOURS:
        out[rest] = _excursions(one[rest], other[rest]) | _excursions(other[rest], one[rest])
    out = binary_dilation(out)  # The readings at its edges are half way out.
    return np.pad(np.repeat(out, size), (0, len(flow) - len(out) * size), mode="edge")


def _silences(meter: FloatArray, other: FloatArray) -> BoolArray:
    """Stretches of any length in which the meter reads nothing, while the other reads as it does beside them."""
    nothing = SILENT * full_scale(meter)
    silent = meter <= nothing
    out = np.zeros(len(meter), dtype=bool)
    for stretch in runs(silent):
        reach = int(np.clip(length(stretch), NEIGHBOURS, max(BRIEF * len(meter), NEIGHBOURS)))
        sides = (slice(max(stretch.start - reach, 0), stretch.start), slice(stretch.stop, stretch.stop + reach))
        alive = [side for side in sides if _is_alive(meter[side], nothing)]
        out[stretch] = any(_has_not_fallen(other[stretch], other[side]) for side in alive)
    return out


def _is_alive(values: FloatArray, nothing: float) -> bool:
    """Whether these readings are clear of zero, and no flicker about it."""
    if len(values) < 3:
        return False
    return bool(np.median(values) > max(5 * nothing, 6 * white_noise(values)))


def _has_not_fallen(inside: FloatArray, beside: FloatArray) -> bool:
    level = float(np.median(beside))
    noise = float(np.subtract(*np.percentile(beside, [75, 25]))) / 1.35
    # A signal that is still on its way up from a rest scatters widely, so the allowance has a limit.
    allowance = min(2.5 * noise, FAR * abs(level)) + 1e-3 * abs(level)
    return bool(np.median(inside) >= level - allowance)


def _excursions(meter: FloatArray, other: FloatArray) -> BoolArray:
    """Brief stretches in which the meter strays and comes back. A wide running median keeps steps, and loses these."""
    width = 2 * int(np.clip(BRIEF * len(meter), NEIGHBOURS, 200)) + 1
    usual = median_filter(meter, width, mode="mirror")
    other_usual = median_filter(other, width, mode="mirror")
    least = max(6 * white_noise(meter), 5 * SILENT * full_scale(meter))
    astray = np.abs(meter - usual) > np.maximum(FAR * np.abs(usual), least)
    out = np.zeros(len(meter), dtype=bool)
    for stretch in runs(astray):
        side = np.sign(np.mean(meter[stretch] - usual[stretch]))
        moved = side * np.median(other[stretch] - other_usual[stretch])
        around = other[max(stretch.start - width, 0) : stretch.stop + width]
        noise = white_noise(around) / np.sqrt(length(stretch))
        follows = moved > max(FOLLOWS * abs(other_usual[stretch.start]), 4 * noise)
        out[stretch] = not follows or _is_blackout(meter, usual, stretch)
    return out


def _is_blackout(meter: FloatArray, usual: FloatArray, stretch: slice) -> bool:
    """A fall to nothing and back within a reading each way, which no pump makes: the logger lost all its channels."""
    level = usual[stretch.start]
    is_nothing = np.abs(meter[stretch][[0, -1]]).max() < FOLLOWS * level
    ends = meter[[max(stretch.start - 1, 0), min(stretch.stop, len(meter) - 1)]]
    return bool(is_nothing and (np.abs(ends - level) < FAR * level).all())
