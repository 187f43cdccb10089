"""A chart on an empty frame: its panels, then from the bottom up its caption, legends and axes."""

from matplotlib.axes import Axes

from labfit.records.charts import Chart, Panel
from labfit.report.figures import legends, lettering
from labfit.report.figures.layout import EDGE, Frame, Plot
from labfit.report.figures.limits import limits, residual_limits
from labfit.report.figures.marks import Keys, draw_landmarks, draw_series
from labfit.report.figures.ticks import set_ticks
from labfit.report.text.scripts import split_after_scripts

# In ems:
TITLE, LABEL, SMALL_LABEL = 1.25, 1.08, 0.92
CAPTION_LINE = 1.4
X_TICK_ROOM, LONG_TICK_ROOM, Y_TICK_ROOM = 4.2, 5.9, 2.2
MOST_CAPTION_LINES = 6
LONG_NUMBER = 10_000


def draw(chart: Chart, frame: Frame) -> None:
    font = frame.size.font
    columns = list(zip(frame.columns, columns_of_panels(chart), strict=True))
    keys = [draw_column(plots, panels, font) for plots, panels in columns]
    floor = 0.0
    if frame.size.captioned:
        floor = _draw_title_and_caption(chart, frame)
    arranged = [legends.arrange(one, font, frame.column_width - 2 * EDGE * font) for one in keys]
    floor += font * legends.ROW * max((legend.rows for legend in arranged), default=0)
    for number, legend in enumerate(arranged):
        left = number * frame.column_width + EDGE * font
        legends.draw_legend(frame.figure, legend, (left / frame.width, floor / frame.height), font)
    frame.place_axes(floor)
    for plots, panels in columns:
        _label_column(frame, plots, panels)


def columns_of_panels(chart: Chart) -> list[list[Panel]]:
    if chart.stacked and chart.panels:
        return [chart.panels]
    return [[panel] for panel in chart.panels]


def draw_column(plots: list[Plot], panels: list[Panel], font: float) -> Keys:
    """The data of panels that share their x. Returns what the legend is to show."""
    plots[0].main.set_xscale(panels[0].x.scale)
    plots[0].main.set_xlim(limits(panels, "x"))
    keys: Keys = {}
    for plot, panel in zip(plots, panels, strict=True):
        plot.main.set_yscale(panel.y.scale)
        plot.main.set_ylim(limits([panel], "y"))
        keys |= draw_series(plot.main, panel.series, font) | draw_landmarks(plot.main, panel)
        if plot.strip is not None:
            plot.strip.set_ylim(residual_limits(panel))
            plot.strip.axhline(0, color="#555555", linewidth=0.7)
            keys |= draw_series(plot.strip, panel.residuals, font)
    return keys


def _draw_title_and_caption(chart: Chart, frame: Frame) -> float:
    """Returns the height that the caption takes."""
    font = frame.size.font
    room = frame.width - 2 * EDGE * font
    lettering.write(frame.title, chart.title.replace("\n", " "), TITLE * font, room, bold=True)
    lines = lettering.wrapped(chart.caption, font, room)
    if len(lines) > MOST_CAPTION_LINES:
        lines[MOST_CAPTION_LINES - 1 :] = ["… The workbook has the rest."]
    for number, line in enumerate(lines):
        baseline = font * (EDGE + CAPTION_LINE * (len(lines) - 1 - number))
        _write_line(frame, line, baseline, room)
    return font * (EDGE + CAPTION_LINE * len(lines))


def _write_line(frame: Frame, line: str, baseline: float, room: float) -> None:
    """Mathtext is slow, but is remembered. A line's subscripts come before its numbers, and recur in most figures."""
    font, left = frame.size.font, EDGE * frame.size.font
    for part in filter(None, split_after_scripts(line)):
        text = frame.figure.text(left / frame.width, baseline / frame.height, "")
        lettering.write(text, part, font, room)
        left += text.get_window_extent().width * 72 / frame.size.dpi


def _label_column(frame: Frame, plots: list[Plot], panels: list[Panel]) -> None:
    font, x, lowest = frame.size.font, panels[0].x, plots[-1].axes[-1]
    width, _ = frame.extent(lowest)
    left, right = lowest.get_xlim()
    room = X_TICK_ROOM
    if right >= LONG_NUMBER:
        room = LONG_TICK_ROOM
    set_ticks(lowest.xaxis, left, right, x.log, most=int(width / (room * font)))
    lettering.write(lowest.xaxis.label, x.label, LABEL * font, width)
    for plot, panel in zip(plots, panels, strict=True):
        _label_y(frame, plot.main, panel.y.label, panel.y.log)
        if plot.strip is not None:
            _label_y(frame, plot.strip, panel.residual_label, log=False)


def _label_y(frame: Frame, axes: Axes, label: str, log: bool) -> None:
    """A label that is longer than its axis is set smaller, and if need be on two lines."""
    font = frame.size.font
    _, height = frame.extent(axes)
    set_ticks(axes.yaxis, *axes.get_ylim(), log, most=int(height / (Y_TICK_ROOM * font)))
    size = LABEL * font
    if lettering.width(label, size) > height:
        size = SMALL_LABEL * font
    if lettering.width(label, size) > height + font:
        label = lettering.halved(label)
    lettering.write(axes.yaxis.label, label, size, height + 3 * font)
