"""The parts that the experiments' figures share."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray, Mask
from labfit.records.charts import Axis, Chart, Panel, Series, Style
from labfit.records.fits import Curve, Fit

CURVE_POINTS = 48  # enough for a curve to look smooth
PUBLISHED_COLOUR = 1


def grid(x: FloatArray, log: bool = True) -> FloatArray:
    """Where to draw a curve, from the least x to the greatest."""
    steps = np.linspace(0, 1, CURVE_POINTS)
    if log:
        return x.min() * (x.max() / x.min()) ** steps
    return x.min() + np.ptp(x) * steps


def measured(
    points: Points, x: FloatArray, y: FloatArray, among: Mask = True, name: str = "", colour: int = 0
) -> list[Series]:
    """The points, marked as used, outside the fit, or left out."""
    shown = among & np.isfinite(x) & np.isfinite(y)

    def marks(which: BoolArray, style: Style, label: str) -> Series:
        which = which & shown
        return Series(
            x[which], y[which], style, label, colour, numbers=points.numbers[which], dataset=points.dataset.id
        )

    series = [
        marks(points.used, "points", name or "Measured"),
        marks(~points.used & ~points.faulty, "unused", "Not in the fit"),
        marks(points.faulty, "left-out", "Left out"),
    ]
    return [one for one in series if one.x.size]


def residuals(points: Points, x: FloatArray, among: Mask = True, colour: int = 0) -> list[Series]:
    series = measured(points, x, points.residual, among & (points.used | points.faulty), colour=colour)
    return [replace(one, label="") for one in series]


def fitted(
    curve: Curve, x: FloatArray, name: str, colour: int = 0, at: FloatArray | None = None, factor: float = 1.0
) -> Series:
    """A fitted curve with its band, evaluated `at` some other array where the model's x is not the axis."""
    if at is None:
        at = x
    low, high = curve.band(at)
    return Series(x, curve.predict(at) * factor, "fit", name, colour, (low * factor, high * factor))


def published(fit: Fit, function: Callable[..., FloatArray], x: FloatArray, at: FloatArray | None = None) -> Series:
    """The fit's own equation with its published values."""
    if at is None:
        at = x
    values = [one.value if one.published is None else one.published for one in fit.parameters.values()]
    source = next(one.source for one in fit.parameters.values() if one.source)
    return Series(x, function(at, *values), "published", f"Published ({source})", PUBLISHED_COLOUR)


def dataset_chart(points: Points, title: str, panels: list[Panel], fits: list[Fit], suffix: str = "") -> Chart:
    """A dataset's figure. The first fits named are those that its caption gives."""
    data = points.dataset
    name = f"{data.id} {suffix}".rstrip()
    return Chart(name, f"{data.sample}: {title}", panels, datasets=(data.id,), fits=tuple(fit.id for fit in fits))


def pooled_chart(fit: Fit, title: str, axes: tuple[Axis, Axis], x: FloatArray, curves: list[Series]) -> Chart:
    """The figure of a fit across samples, from the points that it carries."""
    used = np.asarray(fit.points["used"])
    groups: dict[Style, tuple[BoolArray, str]] = {"points": (used, "Samples"), "left-out": (~used, "Left out")}
    marks, strip = [], []
    for style, (which, label) in groups.items():
        if not which.any():
            continue
        series = Series(x[which], fit.points["measured"][which], style, label)
        if "measured_stderr" in fit.points:
            series = replace(series, error=fit.points["measured_stderr"][which])
        marks.append(series)
        strip.append(Series(x[which], fit.points["residual_percent"][which], style))
    title = f"{fit.material or 'All samples'}: {title}"
    return Chart(fit.id, title, [Panel(*axes, marks + curves, strip)], fits=(fit.id,))
