"""The report's charts as plotly's traces and layout, one plot to a panel."""

import html
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.inputs import FloatArray
from labfit.report.text.numbers import capitalised, in_sentence
from labfit.units import find_scale

Json = dict[str, Any]

# Okabe and Ito's colours. Each has its own marker and dash, so that none rests on colour.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon", "star", "hexagram")
DASHES = ("dot", "dashdot", "longdash", "longdashdot", "dash")
GREY = "#76828d"
SHADES = {"used": "#009E7330", "reference": "#56B4E940", "left-out": "#76828d28", "doubtful": "#E69F0040"}
MARKED = ("points", "unused", "trimmed", "left-out")
MARKER_SIZES = {"y": 9, "y2": 6}  # on the main axis, and among the residuals
RATES = ("shear_rate", "true_shear_rate", "nominal_rate")
STRESSES = ("shear_stress", "true_shear_stress", "wall_stress")
RATE_MARGIN = 2e-3  # A limit is written to four digits, and still takes in the point that it was dragged to.
VISIBLE_SHIFT = 0.05  # of a rate
MOST_VERTICES = 4000  # of a raw signal: several to each pixel


@dataclass(frozen=True)
class Plot:
    title: str
    data: list[Json]
    layout: Json
    whole: bool  # every curve must be in view, however far from the points
    is_of_rates: bool  # along x, so that a range of them can be dragged
    viscosity: Json | None = None  # where the y axis can be turned into one: its label, and the factor on y/x

    def as_json(self) -> Json:
        return {"data": self.data, "layout": self.layout, "whole": self.whole, "viscosity": self.viscosity}

    @property
    def shifts_rates(self) -> bool:
        """Whether points are drawn at other rates than the range goes by, as where they are corrected for the gap."""
        numbered = (trace for trace in self.data if "customdata" in trace)
        pairs = (pair for trace in numbered for pair in zip(trace["x"], trace["customdata"], strict=True))
        return any(x and rate and not math.isclose(x, rate, rel_tol=VISIBLE_SHIFT) for x, (_, rate) in pairs)

    @property
    def has_points(self) -> bool:
        return any("customdata" in trace for trace in self.data)


@dataclass(frozen=True)
class Rates:
    """Of the dataset whose points can be picked: each one's rate as the range counts it, by the point's number."""

    by_point: Mapping[int, float] = field(default_factory=dict)
    lowest: float = 0.0
    highest: float = np.inf

    def holds(self, point: int) -> bool:
        rate = self.by_point.get(point, np.nan)
        return self.lowest * (1 - RATE_MARGIN) <= rate <= self.highest * (1 + RATE_MARGIN)


def plots_of(chart: Chart, rates: Rates | None = None) -> list[Plot]:
    return [_plot(chart.title, panel, rates) for panel in chart.panels]


def overlaid(panels: Mapping[str, Panel]) -> list[Plot]:
    """Samples' points and fitted curves over each other, by name. Panels of different quantities stay apart."""
    groups: dict[tuple[str, str], Panel] = {}
    colours = count()
    for name, panel in panels.items():
        x, y = _plain(panel.x), _plain(panel.y)
        together = groups.setdefault((x.label, y.label), Panel(x, y, []))
        for label, series in _legs(name, panel).items():
            colour = next(colours)
            together.series.extend(replace(each, label=label, colour=colour, band=None) for each in series)
    return [_plot(f"{panel.y.name} against {panel.x.name}", panel, None) for panel in groups.values()]


def _plain(axis: Axis) -> Axis:
    """Rates that are corrected for the gap share a plot with those that are taken as true."""
    if axis.quantity != "true_shear_rate":
        return axis
    return replace(axis, label=capitalised(axis.label.removeprefix("True ")))


def _legs(name: str, panel: Panel) -> dict[str, list[Series]]:
    """A sample's points and curves by their entry in the legend. Legs that are fitted apart get one each."""
    shown = [series for series in panel.series if series.style in ("points", "fit")]
    fitted = {series.colour for series in shown if series.style == "fit"}
    legs = {series.colour: series.label for series in shown if series.style == "points"}
    if len(fitted) < 2 or fitted != legs.keys():
        return {name: shown}
    return {
        f"{name}, {in_sentence(legs[colour])}": [each for each in shown if each.colour == colour] for colour in legs
    }


def _plot(title: str, panel: Panel, rates: Rates | None) -> Plot:
    data = [_band(series) for series in panel.series if series.band is not None]
    curves_first = sorted(panel.series, key=lambda series: series.style in MARKED)
    data += [_trace(series, "y", rates) for series in curves_first]
    data += [_trace(replace(series, label=""), "y2", rates) for series in panel.residuals]
    _list_each_name_once(data)
    layout = _layout(panel)
    if rates:
        layout["shapes"] += _beyond_range(panel, rates)
    has_signal = any(series.style == "trace" for series in panel.series)  # Its spikes are there to be seen.
    return Plot(title, data, layout, panel.whole or has_signal, panel.x.quantity in RATES, _viscosity(panel))


def _trace(series: Series, axis: str, rates: Rates | None) -> Json:
    x, y = _thinned(series)
    trace: Json = {"x": _listed(x), "y": _listed(y), "yaxis": axis, "name": _text(series.label), "hoverinfo": "skip"}
    if series.style == "guide":  # Named at its end, since a legend of grey lines tells none apart.
        words = {"text": [*[""] * (len(x) - 1), trace["name"]], "textposition": "top left", "textfont": {"color": GREY}}
        return trace | words | {"mode": "lines+text", "line": _line(series), "name": ""}
    if series.style not in MARKED:
        if series.style == "rejected":
            trace["visible"] = "legendonly"
        return trace | {"mode": "lines", "line": _line(series)}
    values = "%{x:.4~g}, %{y:.4~g}<extra>%{fullData.name}</extra>"
    trace |= {"mode": "markers", "marker": _marker(series, axis), "hoverinfo": "all", "hovertemplate": values}
    if series.error is not None:
        trace["error_y"] = {"array": _listed(series.error), "thickness": 1, "width": 0}
    if rates and series.numbers is not None:
        trace["customdata"] = [[number, rates.by_point.get(number)] for number in series.numbers.tolist()]
        trace["hovertemplate"] = "Point %{customdata[0]}: " + values
    return trace


def _marker(series: Series, axis: str) -> Json:
    colour = COLOURS[series.colour % len(COLOURS)]
    symbol = SYMBOLS[series.colour % len(SYMBOLS)]
    looks = {
        "points": (symbol, colour),
        "unused": (f"{symbol}-open", colour),
        "trimmed": (f"{symbol}-open-dot", GREY),
        "left-out": ("x", "#b3261e"),
    }
    symbol, colour = looks[series.style]
    return {"symbol": symbol, "color": colour, "size": MARKER_SIZES[axis]}


def _line(series: Series) -> Json:
    colour = COLOURS[series.colour % len(COLOURS)]
    lines = {
        "fit": {"color": colour, "width": 2.2},
        "published": {"color": "#1b2733", "width": 1.5, "dash": "dash"},
        "guide": {"color": "#aab4bd", "width": 1},
        "trace": {"color": colour, "width": 1},
    }
    return lines.get(series.style, {"color": colour, "width": 1.5, "dash": DASHES[series.colour % len(DASHES)]})


def _band(series: Series) -> Json:
    assert series.band is not None
    low, high = series.band
    known = np.isfinite(low) & np.isfinite(high)
    x = series.x[known]
    return {
        "x": _listed(np.concatenate([x, x[::-1]])),
        "y": _listed(np.concatenate([low[known], high[known][::-1]])),
        "yaxis": "y",
        "name": "",
        "mode": "none",
        "fill": "toself",
        "fillcolor": COLOURS[series.colour % len(COLOURS)] + "28",
        "hoverinfo": "skip",
    }


def _list_each_name_once(data: list[Json]) -> None:
    """Traces of one name are one entry of the legend, which shows their marker and hides them together."""
    listed = {""}
    for trace in sorted(data, key=lambda trace: trace["mode"] != "markers"):
        trace.update(showlegend=trace["name"] not in listed, legendgroup=trace["name"], legendrank=len(listed))
        listed.add(trace["name"])


def _layout(panel: Panel) -> Json:
    layout: Json = {
        "xaxis": _axis(panel.x),
        "yaxis": _axis(panel.y),
        "margin": {"l": 62, "r": 10, "t": 10, "b": 44},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#1b2733"},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 11},
        },
        "hovermode": "closest",
        "shapes": [_vertical(x, label) for x, label in panel.verticals],
    }
    for shade in panel.shades:
        for index, stretch in enumerate(shade.stretches):
            named = {"name": _text(shade.label), "showlegend": index == 0, "legendgroup": shade.label}
            layout["shapes"].append(_stretch(*stretch, SHADES[shade.role]) | named)
    if panel.residuals:
        layout["xaxis"]["anchor"] = "y2"
        layout["yaxis"]["domain"] = [0.24, 1]
        layout["yaxis2"] = _axis(Axis(panel.residual_label)) | {"domain": [0, 0.19], "zeroline": True}
    return layout


def _axis(axis: Axis) -> Json:
    return {
        "title": {"text": _subscripted(_text(axis.label)), "font": {"size": 12}, "standoff": 8},
        "type": axis.scale,
        "gridcolor": "#e9edf1",
        "linecolor": GREY,
        "zerolinecolor": GREY,
        "zeroline": False,
        "showline": True,
        "automargin": True,
        "exponentformat": "none",
    }


def _stretch(start: float, end: float, colour: str) -> Json:
    place = {"type": "rect", "x0": float(start), "x1": float(end), "yref": "paper", "y0": 0, "y1": 1}
    return place | {"fillcolor": colour, "line": {"width": 1, "color": colour}, "layer": "below"}


def _vertical(x: float, label: str) -> Json:
    line = {"width": 1, "color": GREY, "dash": "dash"}
    words = {"text": _text(label), "textposition": "end", "font": {"size": 11}}
    return _stretch(x, x, GREY) | {"type": "line", "line": line, "label": words}


def _beyond_range(panel: Panel, rates: Rates) -> list[Json]:
    """Shades each end that the user's range leaves out, up to halfway to the first point within it."""
    if panel.x.quantity not in RATES:
        return []
    x, is_within = _placed(panel, rates)
    if not is_within.any():
        return []
    first, last = x[is_within].min(), x[is_within].max()
    below, above = x[x < first], x[x > last]
    shapes = []
    if below.size:
        shapes.append(_stretch(below.min(), (below.max() + first) / 2, SHADES["left-out"]))
    if above.size:
        shapes.append(_stretch((last + above.min()) / 2, above.max(), SHADES["left-out"]))
    return shapes


def _placed(panel: Panel, rates: Rates) -> tuple[FloatArray, NDArray[np.bool_]]:
    """Where each numbered point is drawn, and whether the range holds it."""
    x, is_within = [], []
    for series in panel.series:
        if series.numbers is not None:
            x += series.x.tolist()
            is_within += [rates.holds(number) for number in series.numbers.tolist()]
    return np.array(x), np.array(is_within, dtype=bool)


def _viscosity(panel: Panel) -> Json | None:
    scale = find_scale(panel.y.unit, "Pa")
    if not (panel.x.quantity in RATES and panel.y.quantity in STRESSES and scale):
        return None
    if panel.x.quantity == "nominal_rate":  # The wall's own rate is higher, so this is not the fluid's viscosity there.
        return {"label": "Effective viscosity τ<sub>w</sub>/(8V/D) (Pa·s)", "factor": scale.factor}
    return {"label": "Apparent viscosity (Pa·s)", "factor": scale.factor}


def _thinned(series: Series) -> tuple[FloatArray, FloatArray]:
    """A long signal keeps the least and the greatest of each stretch, so that no spike is lost."""
    if series.style != "trace" or len(series.x) <= MOST_VERTICES:
        return series.x, series.y
    values = np.nan_to_num(series.y)
    kept: list[int] = []
    for stretch in np.array_split(np.arange(len(values)), MOST_VERTICES // 2):
        kept += sorted([stretch[values[stretch].argmin()], stretch[values[stretch].argmax()]])
    return series.x[kept], series.y[kept]


def _listed(values: FloatArray) -> Sequence[float | None]:
    """JSON has no NaN."""
    return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]


def _text(label: str) -> str:
    """Plotly takes tags in any text for markup."""
    return html.escape(label, quote=False)


def _subscripted(label: str) -> str:
    return re.sub(r"(?<=\b\w)_(\w+)", r"<sub>\1</sub>", label)
