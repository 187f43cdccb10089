"""The parts that the experiments' figures share."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray, Values
from labfit.records.charts import Axis, Chart, Panel, Series, Style
from labfit.records.fits import Curve, Fit


def grid(x: FloatArray, log: bool = True) -> FloatArray:
    steps = np.linspace(0, 1, 48)
    return x.min() * (x.max() / x.min()) ** steps if log else x.min() + np.ptp(x) * steps


def measured(
    points: Points, x: FloatArray, y: FloatArray, among: Values = True, name: str = "", colour: int = 0
) -> list[Series]:
    """The points, marked as used, outside the fit, or left out."""
    groups: tuple[tuple[Values, Style, str], ...] = (
        (points.used, "points", name or "Measured"),
        (~points.used & ~points.faulty, "unused", "Not in the fit"),
        (points.faulty, "left-out", "Left out"),
    )
    shown = among & np.isfinite(x) & np.isfinite(y)
    return [
        Series(x[which & shown], y[which & shown], style, text, colour)
        for which, style, text in groups
        if (which & shown).any()
    ]


def residuals(points: Points, x: FloatArray, among: Values = True, colour: int = 0) -> list[Series]:
    series = measured(points, x, points.residual, among & (points.used | points.faulty), colour=colour)
    return [replace(one, label="") for one in series]


def fitted(
    curve: Curve, x: FloatArray, name: str, colour: int = 0, at: FloatArray | None = None, factor: float = 1.0
) -> Series:
    """A fitted curve with its band, evaluated `at` some other array where the model's x is not the axis."""
    at = x if at is None else at
    low, high = curve.band(at)
    return Series(x, curve.predict(at) * factor, "fit", name, colour, (low * factor, high * factor))


def published(fit: Fit, function: Callable[..., FloatArray], x: FloatArray, at: Values = None) -> Series:
    """The fit's own equation with its published values."""
    values = [one.value if one.published is None else one.published for one in fit.parameters.values()]
    source = next(one.source for one in fit.parameters.values() if one.source)
    return Series(x, function(x if at is None else at, *values), "published", f"Published ({source})", 1)


def dataset_chart(points: Points, title: str, panels: list[Panel], fits: list[Fit], suffix: str = "") -> Chart:
    """A dataset's figure. The first fits named are those that its caption gives."""
    data = points.dataset
    name = f"{data.id} {suffix}".rstrip()
    return Chart(name, f"{data.sample}: {title}", panels, datasets=(data.id,), fits=tuple(fit.id for fit in fits))


def pooled_chart(fit: Fit, title: str, axes: tuple[Axis, Axis], x: FloatArray, curves: list[Series]) -> Chart:
    """The figure of a fit across samples, from the points that it carries."""
    used, off = np.asarray(fit.points["used"]), fit.points["residual_percent"]
    groups: tuple[tuple[Values, Style, str], ...] = ((used, "points", "Samples"), (~used, "left-out", "Left out"))
    error = fit.points.get("measured_stderr")
    marks = [
        Series(x[which], fit.points["measured"][which], style, name, error=None if error is None else error[which])
        for which, style, name in groups
        if which.any()
    ]
    strip = [Series(x[which], off[which], style) for which, style, _ in groups if which.any()]
    title = f"{fit.material or 'All samples'}: {title}"
    return Chart(fit.id, title, [Panel(*axes, marks + curves, strip)], fits=(fit.id,))
