"""What a figure shows. The experiments describe it; the report draws it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from labfit.records.inputs import FloatArray

Style = Literal[
    "points",  # measurements that were used
    "unused",  # measurements outside the fit by nature: turbulent, transitional, out of range
    "trimmed",  # measurements beyond the instrument's valid range: greyed, with the cause as their label
    "left-out",  # outliers, and readings flagged or excluded
    "fit",  # the recommended or only fitted curve
    "rival",  # another model or correlation that the reader should compare with
    "rejected",  # a model that was tried and is not recommended: left out of the report's figures
    "guide",  # a thin grey line to read the others by, labelled at its end: a Moody chart's roughness
    "published",  # a published curve, dashed
    "trace",  # a raw signal
]


@dataclass(frozen=True)
class Axis:
    label: str  # plain Unicode with symbol and, last, the unit in brackets: "Shear stress τ (Pa)"
    log: bool = False
    quantity: str = ""  # its key, such as "shear_stress", where it is one of the table's quantities

    @property
    def scale(self) -> str:
        return "log" if self.log else "linear"

    @property
    def name(self) -> str:
        return self.label.removesuffix(f" ({self.unit})")

    @property
    def unit(self) -> str:
        _, bracket, rest = self.label.rpartition(" (")
        return rest.removesuffix(")") if bracket else ""


@dataclass(frozen=True)
class Series:
    """Values are in the units that the axes name. Series of one `colour` belong together."""

    x: FloatArray
    y: FloatArray
    style: Style
    label: str = ""  # may be the user's text; empty keeps it out of the legend
    colour: int = 0
    band: tuple[FloatArray, FloatArray] | None = None  # around a curve
    error: FloatArray | None = None  # half-length of a point's error bar
    numbers: NDArray[np.int_] | None = None  # each measurement's `point`, the number that `exclude` and `keep` take
    dataset: str = ""  # the id of the dataset that those numbers count in
    numbered: bool = False  # the figure prints each point's number beside it


@dataclass(frozen=True)
class Shade:
    """Stretches of x that are marked alike, such as a log's steady windows."""

    label: str
    stretches: list[tuple[float, float]]
    role: Literal["used", "reference", "left-out", "doubtful"] = "used"  # a window, a zero, a dropout, unsettled


@dataclass(frozen=True)
class Panel:
    """One pair of axes, with a strip of residuals under it where there are any."""

    x: Axis
    y: Axis
    series: list[Series]
    residuals: list[Series] = field(default_factory=list)
    residual_label: str = "Residual (%)"
    whole: bool = False  # every curve must be in view, however far from the points
    shades: list[Shade] = field(default_factory=list)
    verticals: list[tuple[float, str]] = field(default_factory=list)  # x and its label; always in view


@dataclass(frozen=True)
class Chart:
    """One PNG, of one to four panels."""

    name: str  # unique in a run; may be the user's text, so it is not yet a file name
    title: str
    panels: list[Panel]
    caption: str = ""  # a line or two: the equation with its values, and the verdict
    datasets: tuple[str, ...] = ()  # ids of the datasets that it is about
    fits: tuple[str, ...] = ()  # ids of the fits that it is the main figure of
    stacked: bool = False  # the panels lie one above the other and share their x: the channels of a log
