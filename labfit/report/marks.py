"""How each style of series looks, on the axes and in the legend."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from labfit.records.charts import Series
from labfit.records.inputs import FloatArray
from labfit.report.canvas import Canvas
from labfit.report.scales import Scale

# Okabe and Ito's colours, less the yellow that vanishes on white. Seven colours and eight shapes make 56 pairs.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
SHAPES = "osD^vPpH"
RIVAL_DASHES = ((1, 1.6), (5, 1.5, 1, 1.5), (2.5, 2), (5, 1.5, 1, 1.5, 1, 1.5), (2.5, 1.2, 2.5, 4), (1, 4))
MARKED = ("points", "unused", "left-out")
LAYERS = ("trace", "rival", "fit", "published", "unused", "points", "left-out")  # from the bottom up
MOST_VERTICES = 6000


class Mark(NamedTuple):
    series: Series
    colour: str
    shape: str
    width: float
    dashes: tuple[float, ...]


def marks(series: Sequence[Series]) -> list[Mark]:
    """No two rivals share their dashes, so that they can be told apart in grey print."""
    result, rivals = [], 0
    crowded = sum(one.style == "fit" for one in series) > 3
    for one in series:
        colour, shape = COLOURS[one.colour % len(COLOURS)], SHAPES[one.colour % len(SHAPES)]
        look: tuple[float, tuple[float, ...]] = (1.1 if crowded else 1.7, ())
        if one.style == "rival":
            look, rivals = (1.0, RIVAL_DASHES[rivals % len(RIVAL_DASHES)]), rivals + 1
        elif one.style != "fit":
            look = (1.5, (6, 3)) if one.style == "published" else (0.6, ())
        result.append(Mark(one, colour, shape, *look))
    return result


def draw_all(canvas: Canvas, series: Sequence[Series], x: Scale, y: Scale) -> bool:
    """Returns whether some point lay off the scale."""
    drawn = sorted(marks(series), key=lambda mark: LAYERS.index(mark.series.style))
    for mark in drawn:
        if mark.series.band is not None:
            across, low, high = x(mark.series.x), y(mark.series.band[0]), y(mark.series.band[1])
            known = ~np.isnan(across + low + high)
            outline = np.r_[across[known], across[known][::-1]], np.r_[low[known], high[known][::-1]]
            canvas.area(*outline, mark.colour, 0.2)
    size = float(np.interp(sum(len(one.x) for one in series if one.style in MARKED), (40, 400), (5.8, 3.2)))
    return any([_draw(canvas, mark, x, y, size) for mark in drawn])  # noqa: C419 - every one must be drawn


def _draw(canvas: Canvas, mark: Mark, x: Scale, y: Scale, size: float) -> bool:
    series = mark.series
    across, up = x(series.x), y(series.y)
    if series.style not in MARKED:
        up[np.asarray(series.y) <= (0 if y.log else -np.inf)] = np.nan
        canvas.line(*_thinned(across, up), mark.colour, mark.width, mark.dashes)
        return False
    if series.error is not None:
        ends = y(np.asarray(series.y) - series.error), y(np.asarray(series.y) + series.error)
        canvas.line(np.repeat(across, 3), np.column_stack([*ends, up * np.nan]).ravel(), mark.colour, 0.8)
    # No point vanishes: one beyond the axes becomes an arrowhead on their edge.
    beyond = {"<": across < x.start, ">": across > x.end, "v": up < y.start, "^": up > y.end}
    outside = np.logical_or.reduce(list(beyond.values())) & ~np.isnan(across + up)
    _markers(canvas, mark, across[~outside], up[~outside], size)
    if outside.any():
        across, up = np.clip(across, x.start + 9, x.end - 9), np.clip(up, y.start + 9, y.end - 9)
        for arrow, where in beyond.items():
            canvas.markers(across[where & outside], up[where & outside], arrow, 6, "#000000", "white")
    return bool(outside.any())


def _markers(canvas: Canvas, mark: Mark, x: FloatArray, y: FloatArray, size: float) -> None:
    if mark.series.style == "left-out":
        canvas.markers(x, y, "x", size, "#000000", None)
        return
    size *= {"s": 0.9, "D": 0.8, "o": 1.0}.get(mark.shape, 1.15)  # for equal weight
    if mark.series.style == "points":
        canvas.markers(x, y, mark.shape, size, "white", mark.colour)
    else:
        canvas.markers(x, y, mark.shape, size * 0.85, mark.colour, "white")


def _thinned(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The highest and lowest of each short run, which draw the same picture as all of a long signal."""
    if len(x) <= MOST_VERTICES:
        return x, y
    starts = np.arange(0, len(x), 2 * len(x) // MOST_VERTICES)
    return np.repeat(x[starts], 2), np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)]).ravel()


def draw_key(canvas: Canvas, mark: Mark, left: float, right: float, y: float) -> None:
    """The sample beside a label in the legend."""
    if mark.series.band is not None:
        canvas.area([left, right, right, left], [y - 7, y - 7, y + 7, y + 7], mark.colour, 0.2)
    if mark.series.style in MARKED:
        _markers(canvas, mark, np.array([(left + right) / 2]), np.array([y]), 5.8)
    else:
        canvas.line([left, right], y, mark.colour, mark.width, mark.dashes)
