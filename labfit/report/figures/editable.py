"""A chart for the user to restyle. matplotlib lays it out and ticks it, so it can take any size and any limits."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from labfit.records.charts import Chart, Panel
from labfit.report.figures import legends, lettering
from labfit.report.figures.draw import LABEL, TITLE, columns_of_panels, draw_column
from labfit.report.figures.layout import SCREEN, STRIP, Layout, Plot, add_grid

MOST_KEYS = 12
CAPTION = 0.9  # ems


def editable_figure(chart: Chart) -> Figure:
    layout, font = Layout.of(chart, SCREEN), SCREEN.font
    figure = Figure(figsize=layout.inches, dpi=SCREEN.dpi, layout="constrained")
    FigureCanvasAgg(figure)
    lettering.set_text(figure.suptitle("", wrap=True), chart.title, TITLE * font, bold=True)
    if chart.caption:
        lettering.set_text(figure.supxlabel("", x=0.01, ha="left", wrap=True), chart.caption, CAPTION * font)
    columns = columns_of_panels(chart)
    grid = figure.add_gridspec(1, max(len(columns), 1))
    for number, panels in enumerate(columns):
        plots = _add_plots(figure, grid[number], panels)
        keys = draw_column(plots, panels, font)
        _label(plots, panels, font)
        _add_legend(plots[0].main, legends.at_most(legends.labelled(keys), MOST_KEYS), font)
    return figure


def _add_plots(figure: Figure, place: SubplotSpec, panels: list[Panel]) -> list[Plot]:
    heights = []
    for panel in panels:
        heights.append(1.0)
        if panel.residuals:
            heights.append(STRIP)
    grid: Any = place.subgridspec(len(heights), 1, height_ratios=heights)
    column = list(grid.subplots(sharex=True, squeeze=False).flat)
    plots = []
    for panel in panels:
        main, strip = add_grid(column.pop(0)), None
        if panel.residuals:
            strip = add_grid(column.pop(0))
        plots.append(Plot(main, strip))
    return plots


def _label(plots: list[Plot], panels: list[Panel], font: float) -> None:
    lettering.set_text(plots[-1].axes[-1].xaxis.label, panels[0].x.label, LABEL * font)
    for plot, panel in zip(plots, panels, strict=True):
        for axes, label in zip(plot.axes, (panel.y.label, panel.residual_label), strict=False):
            lettering.set_text(axes.yaxis.label, label, LABEL * font)
            axes.tick_params(which="both", labelsize=font)


def _add_legend(axes: Axes, keys: dict[str, Any], font: float) -> None:
    if not keys:
        return
    legend = axes.legend(keys.values(), ["label"] * len(keys), fontsize=font)  # The user's own would be markup.
    for text, label in zip(legend.get_texts(), keys, strict=True):
        lettering.set_text(text, label, font)
