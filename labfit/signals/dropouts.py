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
CLEAR = 5  # times that, and times its noise, from which it surely reads something
BRIEF = 0.01  # of the log: the longest slight excursion that is looked for, since a real step may be little longer
FAR = 0.15  # of its level: how far a signal must stray in such an excursion
LONG, DEEP = 0.06, 0.6  # the same for a flow meter that loses most of its signal, as with air in the line
RIPPLES = 6  # the same, in median distances from that level, so that a pulsing pump makes none
FOLLOWS = 0.02  # of its level: the least that the other signal moves when the change is real
NEIGHBOURS = 8  # the fewest readings that give the level beside a dropout
LONGEST_SPIKE = 2  # readings; a window's mean leaves those out itself


def find_dropouts(flow: FloatArray, pressure: FloatArray) -> BoolArray:
    """The readings at which either meter has dropped out. Both signals must be positive in flow."""
    size = max(len(flow) // MOST_BLOCKS, 1)
    one, other = block_medians(flow, size), block_medians(pressure, size)
    out = _silences(one, other) | _silences(other, one)
    left = np.flatnonzero(~out)
    if len(left) > 3 * NEIGHBOURS:
        one, other = without_spikes(one[left]), without_spikes(other[left])
        out[left] = _excursions(one, other, BRIEF, FAR) | _excursions(other, one, BRIEF, FAR)
        out[left] |= _excursions(one, other, LONG, DEEP)
    out = binary_dilation(out)  # The readings at its edges are half way out.
    return np.pad(np.repeat(out, size), (0, len(flow) - len(out) * size), mode="edge")


def _silences(meter: FloatArray, other: FloatArray) -> BoolArray:
    """Stretches of any length in which the meter reads nothing, while the other reads as it does beside them."""
    nothing = SILENT * full_scale(meter)
    both_read = (meter > CLEAR * nothing) & (other > SILENT * full_scale(other))
    is_near_flow = binary_dilation(both_read, iterations=NEIGHBOURS)
    longest_reach = max(4 * BRIEF * len(meter), 3 * NEIGHBOURS)  # far enough for a sensor that lags to have risen
    out = np.zeros(len(meter), dtype=bool)
    for stretch in runs(meter <= nothing):
        if not is_near_flow[stretch].any():
            continue
        reach = int(np.clip(length(stretch), NEIGHBOURS, longest_reach))
        sides = (slice(max(stretch.start - reach, 0), stretch.start), slice(stretch.stop, stretch.stop + reach))
        beside = [other[side][both_read[side]] for side in sides if _is_alive(meter[side][both_read[side]])]
        other_reads_on = any(_has_not_fallen(other[stretch], values) for values in beside)
        out[stretch] = other_reads_on or (len(beside) == 2 and _is_blackout(meter, stretch))
    return out


def _is_alive(values: FloatArray) -> bool:
    """Whether these are readings of a flow, and no flicker about zero."""
    return len(values) > LONGEST_SPIKE and bool(np.median(values) > CLEAR * white_noise(values))


def _has_not_fallen(inside: FloatArray, beside: FloatArray) -> bool:
    low, level, high = np.percentile(beside, [25, 50, 75])
    # A signal that is still on its way up from a rest scatters widely, so the allowance has a limit.
    allowance = min(2 * (high - low), FAR * abs(level)) + 1e-3 * abs(level)
    return bool(np.median(inside) >= level - allowance)


def _is_blackout(meter: FloatArray, stretch: slice) -> bool:
    """A fall to nothing and back to the same level, within a reading each way. No pump does that: the logger failed."""
    before, after = meter[stretch.start - 1], meter[stretch.stop]
    level = np.percentile(meter[stretch.stop : stretch.stop + NEIGHBOURS], 75)  # Another may follow at once.
    is_brief = length(stretch) <= max(3 * BRIEF * len(meter), NEIGHBOURS)
    return bool(is_brief and abs(before - level) < FAR * level and abs(after - level) < FAR * level)


def _excursions(meter: FloatArray, other: FloatArray, longest: float, least: float) -> BoolArray:
    """Stretches of up to a share of the log in which the meter strays by at least a share of its level, and comes back.

    A wide running median keeps steps, and loses these.
    """
    width = 2 * max(int(longest * min(len(meter), MOST_BLOCKS)), NEIGHBOURS) + 1
    usual = median_filter(meter, width, mode="mirror")
    other_usual = median_filter(other, width, mode="mirror")
    ripple = median_filter(np.abs(meter - usual), 2 * width + 1, mode="mirror")
    far = np.maximum(np.maximum(least * np.abs(usual), RIPPLES * ripple), 2 * SILENT * full_scale(meter))
    out = np.zeros(len(meter), dtype=bool)
    for side in (-1, 1):
        strays = [one for one in runs(side * (meter - usual) > far) if length(one) > LONGEST_SPIKE]
        for stretch in strays:
            moved = side * np.median(other[stretch] - other_usual[stretch])
            noise = white_noise(other[max(stretch.start - width, 0) : stretch.stop + width])
            out[stretch] = moved <= max(FOLLOWS * abs(other_usual[stretch.start]), 3 * noise / np.sqrt(length(stretch)))
    return out
