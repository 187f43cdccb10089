"""What a figure shows. The experiments describe it; the report draws it."""

from dataclasses import dataclass, field
from typing import Literal

from labfit.records.inputs import FloatArray

Style = Literal[
    "points",  # measurements that were used
    "unused",  # measurements outside the fit by nature: turbulent, transitional, out of range
    "left-out",  # outliers, and readings flagged or excluded
    "fit",  # the recommended or only fitted curve
    "rival",  # another model or correlation
    "published",  # a published curve, dashed
    "trace",  # a raw signal
]


@dataclass(frozen=True)
class Axis:
    label: str  # plain Unicode with symbol and unit: "Shear stress τ (Pa)"
    log: bool = False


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


@dataclass(frozen=True)
class Panel:
    """One pair of axes, with a strip of residuals under it where there are any."""

    x: Axis
    y: Axis
    series: list[Series]
    residuals: list[Series] = field(default_factory=list)
    residual_label: str = "Residual (%)"
    spans: list[tuple[float, float]] = field(default_factory=list)  # shaded stretches of x: the windows of a log
    span_label: str = ""
    whole: bool = False  # every curve must be in view, however far from the points


@dataclass(frozen=True)
class Chart:
    """One PNG, of one or two panels."""

    name: str  # unique in a run; may be the user's text, so it is not yet a file name
    title: str
    panels: list[Panel]
    caption: str = ""  # a line or two: the equation with its values, and the verdict
    datasets: tuple[str, ...] = ()  # ids of the datasets that it is about
    fits: tuple[str, ...] = ()  # ids of the fits that it is the main figure of
