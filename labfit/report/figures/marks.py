"""How each style of series looks, and drawing it on Axes whose limits are set."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from labfit.records.charts import Panel, Series, Shade
from labfit.records.inputs import FloatArray
from labfit.report.figures import lettering
from labfit.report.figures.limits import HUGE

Key = Artist | tuple[Artist, ...]  # what the legend shows beside a label
Keys = dict[str, Key]

# Okabe and Ito's colours, less the yellow that vanishes on white. Seven colours and eight shapes make 56 pairs.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
SHAPES = {"o": 1.0, "s": 0.9, "D": 0.8, "^": 1.15, "v": 1.15, "P": 1.15, "p": 1.15, "H": 1.15}  # sized for equal weight
GREY = "#9A9A9A"
# No two correlations share their dashes, so that they can be told apart in grey print.
DASHES = ((1, 1.6), (5, 1.5, 1, 1.5), (2.5, 2), (5, 1.5, 1, 1.5, 1, 1.5), (2.5, 1.2, 2.5, 4), (1, 4))
LINES: dict[str, dict[str, Any]] = {
    "guide": {"linewidth": 0.6, "color": GREY, "zorder": 1.5},
    "trace": {"linewidth": 0.6, "zorder": 1.6},
    "rival": {"linewidth": 1.0, "zorder": 1.7},
    "fit": {"linewidth": 1.6, "zorder": 1.8},
    "published": {"linewidth": 1.4, "dashes": (6, 3), "zorder": 1.9},
}
MARKERS: dict[str, dict[str, Any]] = {
    "trimmed": {"color": GREY, "markerfacecolor": "#E6E6E6", "markeredgewidth": 0.8, "zorder": 2.1},
    "unused": {"markerfacecolor": "white", "markeredgewidth": 0.9, "zorder": 2.2},
    "points": {"markeredgecolor": "white", "zorder": 2.3},
    "left-out": {"marker": "x", "color": "black", "markeredgewidth": 1.1, "zorder": 2.4},
}
SHADES = {  # colour and hatching
    "used": ("#009E73", None),
    "reference": ("#0072B2", ".."),
    "left-out": ("#555555", "////"),
    "doubtful": ("#E69F00", "\\\\"),
}
LOWEST = {"log": 1 / HUGE, "linear": -HUGE}  # value that an axis can hold
BAND_OPACITY = 0.2
MARKER_EMS = {40: 0.68, 400: 0.38}  # by the number of points: they shrink as they crowd
MOST_VERTICES = 6000
MOST_NUMBERED = 60
INSET = 0.025  # of the axes: where a point beyond them is marked
NEAR_TOP = 0.88
OFF_SCALE = "Off the scale"


def draw_series(axes: Axes, series: list[Series], font: float) -> Keys:
    points = sum(len(one.x) for one in series if one.style in MARKERS)
    size = font * float(np.interp(points, list(MARKER_EMS), list(MARKER_EMS.values())))
    dashes, greyed = cycle(DASHES), cycle(range(len(SHAPES)))
    keys: Keys = {}
    beyond: Keys = {}
    for one in series:
        if one.style == "trimmed":  # All are grey, so each cause needs a shape of its own.
            one = replace(one, colour=next(greyed))
        if one.style in MARKERS:
            keys.setdefault(one.label, _points(axes, one, size, font))
            beyond |= _off_scale(axes, one, font)
        elif one.style == "guide":
            _guide(axes, one, font)
        elif one.style == "rival":
            keys.setdefault(one.label, _curve(axes, one, dashes=next(dashes)))
        elif one.style != "rejected":
            keys.setdefault(one.label, _curve(axes, one))
    return keys | beyond


def draw_landmarks(axes: Axes, panel: Panel) -> Keys:
    """The shaded stretches and the vertical lines."""
    keys: Keys = {}
    for shade in panel.shades:
        if shade.stretches:
            keys[shade.label] = _shade(axes, shade)
    for (x, label), dashes in zip(panel.verticals, cycle(DASHES)):
        keys[label] = axes.axvline(x, color="black", linewidth=0.9, dashes=dashes)
    return keys


def _colour(series: Series) -> str:
    return COLOURS[series.colour % len(COLOURS)]


def _drawable(values: FloatArray, scale: str) -> FloatArray:
    """With a gap for each value that the axis cannot hold."""
    return np.where((values > LOWEST[scale]) & (values < HUGE), values, np.nan)


def _line(axes: Axes, x: FloatArray, y: FloatArray, **look: Any) -> Line2D:
    (line,) = axes.plot(_drawable(x, axes.get_xscale()), _drawable(y, axes.get_yscale()), **look)
    return line


def _curve(axes: Axes, series: Series, **look: Any) -> Key:
    look = {"color": _colour(series), "label": series.label} | LINES[series.style] | look
    line = _line(axes, *_thinned(series.x, series.y), **look)
    if series.band is None:
        return line
    low, high = (np.clip(edge, *axes.get_ylim()) for edge in series.band)  # An endless band ends at the frame.
    x = _drawable(series.x, axes.get_xscale())
    return axes.fill_between(x, low, high, color=_colour(series), alpha=BAND_OPACITY, linewidth=0), line


def _thinned(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The highest and lowest of each short run, which draw the same picture as all of a long signal."""
    if len(x) <= MOST_VERTICES:
        return x, y
    starts = np.arange(0, len(x), 2 * len(x) // MOST_VERTICES)
    extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
    return np.repeat(x[starts], 2), extremes.ravel()


def _guide(axes: Axes, series: Series, font: float) -> None:
    _curve(axes, series)
    visible = np.flatnonzero(_in_view(axes, series))
    if series.label and visible.size:
        last = visible[series.x[visible].argmax()]
        _tag(axes, series.label, (series.x[last], series.y[last]), font, "right")


def _points(axes: Axes, series: Series, size: float, font: float) -> Key:
    shape, weight = list(SHAPES.items())[series.colour % len(SHAPES)]
    look = {"marker": shape, "markersize": size * weight, "color": _colour(series), "markeredgewidth": 0.5}
    if series.error is not None:
        ends = np.clip([series.y - series.error, series.y + series.error], *axes.get_ylim())
        axes.vlines(_drawable(series.x, axes.get_xscale()), *ends, color=_colour(series), linewidth=0.8)
    if series.numbered and series.numbers is not None and len(series.numbers) <= MOST_NUMBERED:
        for index in np.flatnonzero(_in_view(axes, series)):
            _tag(axes, str(series.numbers[index]), (series.x[index], series.y[index]), font, "center")
    return _line(axes, series.x, series.y, linestyle="", label=series.label, **look | MARKERS[series.style])


def _tag(axes: Axes, text: str, point: tuple[float, float], font: float, align: str) -> None:
    """Small text just above a point, or below one that is near the top."""
    _, height = (axes.transScale + axes.transLimits).transform(point)
    rise = 0.5 * font
    if height > NEAR_TOP:
        rise = -1.3 * font
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3}
    tag = axes.annotate("", point, xytext=(0, rise), textcoords="offset points", ha=align, bbox=backing)
    lettering.write(tag, text, 0.85 * font, room=12 * font)


def _in_view(axes: Axes, series: Series) -> np.ndarray:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return (series.x >= left) & (series.x <= right) & (series.y >= bottom) & (series.y <= top)


def _off_scale(axes: Axes, series: Series, font: float) -> Keys:
    """No point vanishes: one beyond the axes becomes an arrowhead on their edge."""
    outside = ~_in_view(axes, series) & ~np.isnan(series.x) & ~np.isnan(series.y)
    if not outside.any():
        return {}
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    x, y = series.x[outside], series.y[outside]
    on_edge = np.column_stack([np.clip(x, left, right), np.clip(y, bottom, top)])
    places = np.clip((axes.transScale + axes.transLimits).transform(on_edge), INSET, 1 - INSET)
    look: dict[str, Any] = {"linestyle": "", "color": "black", "markerfacecolor": "white", "markersize": 0.65 * font}
    keys: Keys = {}
    for arrow, beyond in {"<": x < left, ">": x > right, "v": y < bottom, "^": y > top}.items():
        if beyond.any():
            (keys[OFF_SCALE],) = axes.plot(*places[beyond].T, marker=arrow, transform=axes.transAxes, **look)
    return keys


def _shade(axes: Axes, shade: Shade) -> Key:
    """Its outline keeps the briefest stretch in sight."""
    colour, hatch = SHADES[shade.role]
    boxes = [[(start, 0), (start, 1), (end, 1), (end, 0)] for start, end in shade.stretches]
    stretches = PolyCollection(boxes, facecolor=to_rgba(colour, 0.16), edgecolor=to_rgba(colour, 0.55), hatch=hatch)
    stretches.set(linewidth=0.4, transform=axes.get_xaxis_transform())
    return axes.add_collection(stretches, autolim=False)
