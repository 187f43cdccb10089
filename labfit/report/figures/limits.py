"""How far an axis reaches. The measurements set its limits; a curve or a wild reading widens them only so far.

Along a logarithmic axis the sums are done on the logarithms, which are called positions here.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from labfit.records.charts import Panel, Series
from labfit.records.inputs import FloatArray

Span = tuple[float, float]

HUGE = 1e50  # No axis reaches further, or resolves less than its inverse.
MARGIN = 0.05
LEAST_DECADES = 0.1  # on a log axis
LEAST_SHARE = 0.02  # of the values, on a linear one
NEAR_ZERO = 0.25  # A linear axis that starts below this share of its top starts at zero.
MEASURED = ("points", "unused", "trimmed", "trace")
FEW_POINTS = 3  # With fewer it is a prediction: the curves are the subject, and a point marks the duty.
# How far each style may widen the axis, in spans of the measurements.
REACH = {"fit": 0.5, "published": 1.5, "left-out": 1.0, "rival": 0.35}
BAND_REACH = 0.5
RESIDUAL_HEADROOM = 1.25
WILD_RESIDUAL = 4  # times the largest of a used point: showing it would flatten the others


def limits(panels: Sequence[Panel], direction: Literal["x", "y"]) -> Span:
    """Of panels that share this axis."""
    log = getattr(panels[0], direction).log
    series = [one for panel in panels for one in panel.series]

    def of(*styles: str) -> list[FloatArray]:
        return [_positions(getattr(one, direction), log) for one in series if one.style in styles]

    subject = of(*MEASURED)
    if panels[0].whole:
        subject += of("fit", "rival")
    elif sum(map(len, subject)) < FEW_POINTS:
        subject += of("fit")
    others = [(of(style), reach) for style, reach in REACH.items()]
    if direction == "x":
        subject += [_positions([x for x, _ in panel.verticals], log) for panel in panels]
    else:
        others.append(([_positions(edge, log) for one in series for edge in _edges(one)], BAND_REACH))
    low, high = _widened([(subject, 0.0), *others], log)
    if log:
        return 10**low, 10**high
    return low, high


def residual_limits(panel: Panel) -> Span:
    used = _largest(one for one in panel.residuals if one.style == "points")
    largest = _largest(panel.residuals)
    if used and largest > WILD_RESIDUAL * used:
        largest = 1.5 * used
    reach = RESIDUAL_HEADROOM * max(largest, 0.01)
    return -reach, reach


def _largest(series: Iterable[Series]) -> float:
    _, largest = _extent([np.abs(one.y) for one in series]) or (0.0, 0.0)
    return largest


def _edges(series: Series) -> list[FloatArray]:
    """Those of its band, and the ends of its error bars."""
    edges = list(series.band or ())
    if series.error is not None:
        edges += [series.y - series.error, series.y + series.error]
    return edges


def _positions(values: ArrayLike, log: bool) -> FloatArray:
    array = np.asarray(values, dtype=float)
    if log:
        return np.log10(array[(array > 1 / HUGE) & (array < HUGE)])
    return array


def _extent(arrays: Sequence[FloatArray]) -> Span | None:
    values = np.concatenate([[], *arrays])
    values = values[np.abs(values) < HUGE]
    if not values.size:
        return None
    return float(values.min()), float(values.max())


def _widened(tiers: Sequence[tuple[list[FloatArray], float]], log: bool) -> Span:
    """The first tier that has any positions is shown whole. Each later one widens that by at most its reach."""
    extents = [(ends, reach) for arrays, reach in tiers if (ends := _extent(arrays))]
    if not extents:
        return 0.0, 1.0
    (start, end), _ = extents[0]
    least = LEAST_SHARE * max(abs(start), abs(end))
    if log:
        least = LEAST_DECADES
    span = max(end - start, least)
    if span < 1 / HUGE:
        span = 1.0
    low = min(max(ends[0], start - reach * span) for ends, reach in extents)
    high = max(min(ends[1], end + reach * span) for ends, reach in extents)
    pad = MARGIN * max(high - low, span) + max(span - (high - low), 0) / 2
    if not log and pad / 2 < low < NEAR_ZERO * high:
        return 0.0, high + pad
    return low - pad, high + pad
