"""A chart laid out as a PNG: title, panels with their residuals, legends and caption. Lengths are in pixels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.transforms import Bbox

from labfit.records.charts import Chart, Panel, Series
from labfit.records.inputs import FloatArray
from labfit.report.canvas import Canvas
from labfit.report.lettering import INK, shortened, width, wrapped
from labfit.report.marks import Mark, draw_all, draw_key, marks
from labfit.report.scales import Scale, extent, limits, positions

WIDTHS = (1024, 1760)  # of one panel, and of two
HEIGHT = 928
EDGE, GUTTER = 28, 122  # around the picture; left of the axes, for their labels
TITLE, LABEL, TICK, NOTE = 11.5, 10, 9, 8.5  # points
NOTE_LINE = 27
KEY = 54  # a legend's sample and the gap after it
MOST_LEGEND_ROWS = 5
MOST_CAPTION_LINES = 6
GRID, SHADE = "#E4E4E4", "#009E73"


class _Entry(NamedTuple):
    """Of a legend."""

    row: int
    indent: float
    key: Mark | str | None  # a series, the colour of the shaded spans, or nothing
    label: str


def render_png(chart: Chart, comment: str = "") -> bytes:
    """Safe in any thread. The same chart always gives the same bytes."""
    across = WIDTHS[len(chart.panels) > 1]
    canvas = Canvas(across, HEIGHT)
    room = across - 2 * EDGE
    canvas.text(EDGE, HEIGHT - 44, shortened(chart.title, TITLE, room, bold=True), TITLE, bold=True)
    caption = wrapped(chart.caption, NOTE, room)
    if len(caption) > MOST_CAPTION_LINES:
        caption = [*caption[: MOST_CAPTION_LINES - 1], "… The workbook has the rest."]
    for number, line in enumerate(reversed(caption)):
        canvas.text(EDGE, 22 + number * NOTE_LINE, shortened(line, NOTE, room), NOTE)
    floor = 14 + len(caption) * NOTE_LINE + 10 * bool(caption)
    pitch = (across - EDGE / 2) / max(len(chart.panels), 1)
    legends = [_legend(panel, pitch - 1.5 * EDGE) for panel in chart.panels]
    legend_top = floor + NOTE_LINE * max((entry.row + 1 for legend in legends for entry in legend), default=0)
    for number, (panel, legend) in enumerate(zip(chart.panels, legends, strict=True)):
        left = number * pitch
        _draw_legend(canvas, legend, left + EDGE, legend_top)
        box = Bbox.from_extents(left + GUTTER, legend_top + 84, left + pitch - 20, HEIGHT - 68)
        with np.errstate(all="ignore"):  # Zero on a log axis, an endless band: each has its place on the edge.
            _draw_panel(canvas, panel, box)
    return canvas.png(comment)


def _draw_panel(canvas: Canvas, panel: Panel, box: Bbox) -> None:
    left, bottom, right, top = (round(edge) for edge in box.extents)
    x = Scale(*_limits(panel, "x"), panel.x.log, left, right)
    strip = round(0.22 * box.height) if panel.residuals else 0
    y = Scale(*_limits(panel, "y"), panel.y.log, bottom + strip + 16 * bool(strip), top)
    frames = [(y, panel.y.label, panel.series)]
    if strip:
        frames.append(
            (Scale(*_residual_limits(panel), False, bottom, bottom + strip), panel.residual_label, panel.residuals)
        )
    major, labels, minor = x.ticks(spacing=85)
    off_scale = False
    for scale, label, series in frames:
        _draw_frame(canvas, x, scale, label, x(major), x(minor))
        canvas.clip = Bbox.from_extents(left, scale.start, right, scale.end)
        for span in panel.spans:
            canvas.area(np.repeat(x(span), 2), [scale.start, scale.end, scale.end, scale.start], SHADE, 0.18)
        if scale is not y:
            canvas.line([left, right], scale([0, 0]), "#555555", 0.7)
        off_scale |= draw_all(canvas, series, x, scale)
        canvas.clip = None
    for across, label in zip(x(major), labels, strict=True):
        canvas.text(across, bottom - 27, label, TICK, 0.5)
    canvas.text((left + right) / 2, bottom - 62, shortened(panel.x.label, LABEL, box.width), LABEL, 0.5)
    if off_scale:
        canvas.text(right, top + 7, "Hollow arrowheads: off the scale", 7, 1)


def _draw_frame(canvas: Canvas, x: Scale, y: Scale, label: str, x_major: FloatArray, x_minor: FloatArray) -> None:
    """The box with its grid and inward ticks, and the labels of its vertical axis."""
    major, labels, minor = y.ticks(spacing=48)

    def strokes(at: FloatArray, start: float, end: float) -> tuple[FloatArray, FloatArray]:
        return np.repeat(at, 3), np.tile([start, end, np.nan], len(at))

    canvas.line(*strokes(x_major, y.start, y.end), GRID, 0.5)
    canvas.line(*strokes(y(major), x.start, x.end)[::-1], GRID, 0.5)
    for across, up, length in ((x_major, y(major), 9), (x_minor, y(minor), 5)):
        canvas.line(*strokes(across, y.start, y.start + length), INK, 0.5)
        canvas.line(*strokes(up, x.start, x.start + length)[::-1], INK, 0.5)
    canvas.line([x.start, x.end, x.end, x.start, x.start], [y.start, y.start, y.end, y.end, y.start], INK, 0.7)
    widest = max((width(text, TICK) for text in labels), default=0)
    size = TICK * min(1, (GUTTER - 46) / max(widest, 1))
    for up, text in zip(y(major), labels, strict=True):
        canvas.text(x.start - 8, up - 7, text, size, 1)
    room = y.end - y.start + 40
    size = LABEL if width(label, LABEL) < room else NOTE
    canvas.text(x.start - GUTTER + 32, (y.start + y.end) / 2, shortened(label, size, room), size, 0.5, upright=True)


def _limits(panel: Panel, axis: str) -> tuple[float, float]:
    """The measurements set the limits. A curve or a wild reading widens them only so far."""
    log = getattr(panel, axis).log

    def of(*styles: str) -> list[FloatArray]:
        return [positions(getattr(series, axis), log) for series in panel.series if series.style in styles]

    measured = of("points", "unused", "trace")
    if panel.whole:
        measured += of("fit", "rival")
    elif sum(map(len, measured)) < 3:  # A prediction: the curves are the subject, and a point marks the duty.
        measured += of("fit")
    tiers = [(measured, 0.0), (of("fit"), 0.5), (of("published"), 1.5), (of("left-out"), 1.0)]
    if axis == "y":
        bars = [s.y + sign * s.error for s in panel.series if s.error is not None for sign in (-1, 1)]
        bands = [edge for series in panel.series for edge in series.band or ()]
        tiers.append(([positions(values, log) for values in bars + bands], 0.5))
    low, high = limits(tiers, log)
    slack = 0.35 * (high - low)  # A rival that stays near is shown whole; one that runs away gains nothing.
    near = [one for one in of("rival") if (ends := extent([one])) and low - slack < ends[0] and ends[1] < high + slack]
    return limits([*tiers, (near if measured else of("rival"), 3.0)], log)


def _residual_limits(panel: Panel) -> tuple[float, float]:
    def largest(series: Sequence[Series]) -> float:
        return (extent(np.abs(positions(one.y, False)) for one in series) or (0, 0))[1]

    used = largest([series for series in panel.residuals if series.style == "points"])
    everything = largest(panel.residuals)
    reach = 1.25 * max(everything if everything < 4 * used or not used else 1.5 * used, 0.01)
    return -reach, reach


def _legend(panel: Panel, room: float) -> list[_Entry]:
    """Under the axes, where it hides no point, in as many columns as have room."""
    keys: dict[str, Mark | str | None] = {}
    for mark in marks(panel.series):
        keys.setdefault(mark.series.label, mark)
    keys |= {panel.span_label: SHADE} if panel.spans else {}
    labels = [label for label in keys if label]
    for columns in range(6, 0, -1):
        places = columns * MOST_LEGEND_ROWS
        shown = labels if len(labels) <= places else [*labels[: places - 1], f"and {len(labels) - places + 1} more"]
        widths = [max((width(text, NOTE) for text in shown[i::columns]), default=0) + KEY + 24 for i in range(columns)]
        if sum(widths[: len(shown)]) - 24 <= room:
            break
        if columns == (1 if len(labels) <= MOST_LEGEND_ROWS else 2):  # Rather shorten the names than drop more.
            widths = [room / columns] * columns
            break
    entries = []
    for number, label in enumerate(shown):
        row, column = divmod(number, columns)
        text = shortened(label, NOTE, widths[column] - KEY - 12)
        entries.append(_Entry(row, sum(widths[:column]), keys.get(label), text))
    return entries


def _draw_legend(canvas: Canvas, legend: list[_Entry], left: float, top: float) -> None:
    for row, indent, key, label in legend:
        x, y = left + indent, top - (row + 0.5) * NOTE_LINE
        if isinstance(key, str):
            canvas.area(np.repeat([x, x + KEY - 10], 2), [y - 8, y + 8, y + 8, y - 8], key, 0.18)
        elif key:
            draw_key(canvas, key, x, x + KEY - 10, y)
        canvas.text(x + KEY, y - 7, label, NOTE)
