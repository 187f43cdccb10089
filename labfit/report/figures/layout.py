"""A Figure with its Axes in place and nothing on them.

Margins are fixed, in units of the font's size, since a layout engine would draw every figure twice.
"""

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from labfit.records.charts import Chart

GRID_COLOUR = "#E4E4E4"
# In ems:
EDGE = 1.2  # around the picture
GUTTER = 6.0  # left of the axes, for their numbers and label
UNDER_AXES = 3.7  # for the same below them
TITLE_ROOM = 2.2
GAP = 0.8  # between axes that share their x
STRIP = 0.3  # the residuals' height, as a share of the curve's


@dataclass(frozen=True)
class Size:
    width: float  # inches, of a chart with one panel
    wide: float  # inches, of one with more
    height: float
    font: float  # points
    dpi: int
    captioned: bool  # the title and the caption are in the picture


SCREEN = Size(width=6.4, wide=11.0, height=5.8, font=9.0, dpi=160, captioned=True)
PRINT = Size(width=3.5, wide=7.0, height=2.35, font=7.0, dpi=220, captioned=False)  # eight to an A4 page


@dataclass(frozen=True)
class Layout:
    size: Size
    strips: tuple[bool, ...]  # for each panel, whether it has residuals
    stacked: bool

    @classmethod
    def of(cls, chart: Chart, size: Size) -> "Layout":
        return cls(size, tuple(bool(panel.residuals) for panel in chart.panels), chart.stacked)

    @property
    def inches(self) -> tuple[float, float]:
        if len(self.strips) > 1:
            return self.size.wide, self.size.height
        return self.size.width, self.size.height


@dataclass(frozen=True)
class Plot:
    """The Axes of one panel."""

    main: Axes
    strip: Axes | None

    @property
    def axes(self) -> list[Axes]:
        if self.strip is None:
            return [self.main]
        return [self.main, self.strip]


def add_grid(axes: Axes) -> Axes:
    axes.set_axisbelow(True)
    axes.grid(color=GRID_COLOUR, linewidth=0.5)
    return axes


class Frame:
    """Lengths are in points, from the lower left corner."""

    def __init__(self, layout: Layout) -> None:
        self.size = size = layout.size
        self.width, self.height = (72 * length for length in layout.inches)
        self.figure = Figure(figsize=layout.inches, dpi=size.dpi)
        self.canvas = FigureCanvasAgg(self.figure)
        self.columns: list[list[Plot]] = []
        for has_strip in layout.strips:
            if not (layout.stacked and self.columns):
                self.columns.append([])
            self._add_plot(self.columns[-1], has_strip)
        for column in self.columns:
            column[-1].axes[-1].tick_params(labelbottom=True)
        self.column_width = self.width / max(len(self.columns), 1)
        self.title = self.figure.suptitle("", x=EDGE * size.font / self.width, ha="left", va="center")
        self.title.set_y(1 - (EDGE + 0.6) * size.font / self.height)

    def _add_plot(self, column: list[Plot], has_strip: bool) -> None:
        above = strip = None
        if column:
            above = column[0].main
        main = self._add_axes(shared=above)
        if has_strip:
            strip = self._add_axes(shared=main)
        column.append(Plot(main, strip))

    def _add_axes(self, shared: Axes | None) -> Axes:
        font = self.size.font
        axes = add_grid(self.figure.add_axes((0, 0, 1, 1), sharex=shared))
        axes.set_autoscale_on(False)
        axes.tick_params(labelsize=font, bottom=False, left=False, labelbottom=False, length=0, pad=0.45 * font)
        # Left to find its own place, each of these would measure every tick's label again.
        axes.set_title("", y=1)
        for axis, (x, y), (right, up) in ((axes.xaxis, (0.5, 0), (0, -1.9)), (axes.yaxis, (0, 0.5), (-3.8, 0))):
            shift = ScaledTranslation(right * font / 72, up * font / 72, self.figure.dpi_scale_trans)
            axis.set_label_coords(x, y, transform=axes.transAxes + shift)
        return axes

    def empty(self) -> None:
        """Take the last chart off. `Axes.clear` would also throw away the ticks, which are slow to make."""
        for axes in self.figure.axes:
            for artist in [*axes.lines, *axes.collections, *axes.patches, *axes.texts]:
                artist.remove()
        for artist in [*self.figure.legends, *self.figure.texts]:
            if artist is not self.title:
                artist.remove()

    def place_axes(self, floor: float) -> None:
        """Share the height above `floor` among each column's Axes."""
        font = self.size.font
        ceiling = self.height - font * GAP
        if self.size.captioned:
            ceiling = self.height - font * (EDGE + TITLE_ROOM)
        width = self.column_width - font * (GUTTER + EDGE)
        for number, column in enumerate(self.columns):
            left = number * self.column_width + GUTTER * font
            shares = {axes: share for plot in column for axes, share in zip(plot.axes, (1.0, STRIP), strict=False)}
            room = ceiling - floor - font * (UNDER_AXES + GAP * (len(shares) - 1))
            top = ceiling
            for axes, share in shares.items():
                height = room * share / sum(shares.values())
                box = (left / self.width, (top - height) / self.height, width / self.width, height / self.height)
                axes.set_position(box)
                top -= height + GAP * font

    def extent(self, axes: Axes) -> tuple[float, float]:
        """The width and height of these Axes."""
        box = axes.get_position(original=True)
        return box.width * self.width, box.height * self.height
