"""Fitting the candidate flow models to one set of points, for viscometers and pipes alike."""

from dataclasses import replace

import numpy as np

from labfit.experiments.fitter import fit_points, span
from labfit.experiments.flow_models import Response, flow_model, fluid_of, model_name, title_of, usual_models
from labfit.experiments.kind import Context
from labfit.experiments.plots import fitted, grid
from labfit.experiments.points import Points
from labfit.fitting.curve import FittedCurve
from labfit.fitting.ranking import rank
from labfit.physics.arrays import FloatArray, Mask
from labfit.physics.geometry import Direct, Geometry
from labfit.physics.rheology import LAWS
from labfit.records.charts import Series
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset
from labfit.records.verdicts import warn

REFERENCE_RATE = 128.0  # 1/s, at which Roh quotes the apparent viscosity
NARROW = 2.5  # the highest rate over the lowest
JUDGE = "herschel-bulkley"  # the most pliant of the usual models, so its outliers are every model's


def model_names(dataset: Dataset, context: Context) -> tuple[tuple[str, ...], str]:
    """The flow models to fit, and the one that the user wants recommended, if any."""
    names = context.wanted(tuple(LAWS), usual_models())
    if "model" not in dataset.facts:
        return names, ""
    chosen = model_name(dataset.text("model"))
    return tuple(dict.fromkeys((*names, chosen))), chosen


def fit_candidates(
    points: Points,
    context: Context,
    geometry: Geometry,
    rate: FloatArray,
    stress: FloatArray,
    among: Mask = True,
    subset: str | None = None,
) -> tuple[list[Fit], Fit]:
    """All the fits, and the recommended one. Their curves are the fluid's own: true stress against true rate."""
    names, chosen = model_names(points.dataset, context)
    models = [flow_model(name, geometry) for name in names]
    fits = fit_points(points, models, rate, stress, among, judge=flow_model(JUDGE, geometry), subset=subset)
    for fit in fits:
        finish(fit, points.dataset, geometry, rate[points.used & among])
    return fits, rank(fits, chosen, title=title_of)


def finish(fit: Fit, dataset: Dataset, geometry: Geometry, rate: FloatArray) -> None:
    """Complete a fit that was made at these nominal rates."""
    lowest, highest = true_rates = span(rate)
    if not isinstance(geometry, Direct):
        fluid = fluid_of(fit)
        true_rates = span(geometry.wall(fluid.law, rate, *fluid.values).rate)
    complete(fit, dataset, true_rates)
    if highest < NARROW * lowest:
        cause = f"The rates span only {lowest:.3g} to {highest:.3g} 1/s, where almost any model fits."
        warn(fit, "narrow-range", f"{cause} Use it only there, or measure over a tenfold range or more.")


def complete(fit: Fit, dataset: Dataset, rates: tuple[float, float]) -> None:
    """Give a flow fit the fluid's own curve, its range of true rates, and what is derived from it."""
    fit.curve = curve = seen_through(fit, Direct())
    fit.ranges["shear_rate"] = rates
    reference = dataset.number("reference_rate", REFERENCE_RATE)
    viscosity = curve.estimate(reference, "Pa s", 1 / reference)
    if not rates[0] / 1.001 <= reference <= rates[1] / 0.999:
        viscosity = replace(viscosity, note="extrapolated")
    fit.derived["apparent_viscosity"] = viscosity
    fit.derived["reference_rate"] = Parameter(reference, "1/s")
    if not LAWS[fit.model].parameter_for("yield_stress") and fluid_of(fit).yield_stress > 0:
        fit.derived["yield_stress"] = curve.estimate(np.finfo(float).tiny, "Pa")


def seen_through(fit: Fit, geometry: Geometry) -> FittedCurve:
    """A flow fit's curve as an instrument would read it."""
    assert isinstance(fit.curve, FittedCurve)
    response = Response(fit.model, geometry)
    return replace(fit.curve, function=response.stress, gradient=response.gradient)


def candidate_series(
    fits: list[Fit], best: Fit, geometry: Geometry, rate: FloatArray, colour: int = 0, name: str = ""
) -> list[Series]:
    """The recommended curve with its band, and the rejected ones."""
    x = grid(rate)
    series = [fitted(seen_through(best, geometry), x, name or LAWS[best.model].title, colour)]
    for fit in fits:
        if fit is not best:
            stress = seen_through(fit, geometry).predict(x)
            series.append(Series(x, stress, "rejected", LAWS[fit.model].title, 1 + list(LAWS).index(fit.model)))
    return series
