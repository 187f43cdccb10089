"""Fitting the rival flow models to one set of points, for viscometers and pipes alike."""

from dataclasses import replace

from labfit.experiments.fitter import fit_points, span
from labfit.experiments.flow_models import FORMS, USUAL, Response, flow_model, fluid_of, model_name
from labfit.experiments.kind import Context
from labfit.experiments.plots import fitted, grid
from labfit.experiments.points import Points
from labfit.fitting.curve import FittedCurve
from labfit.fitting.diagnose import warn
from labfit.fitting.ranking import rank
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.geometry import Direct, Geometry
from labfit.records.charts import Series
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset

REFERENCE_RATE = 128.0
NARROW = 2.5  # the highest rate over the lowest
PARAMETERS = {name: tuple(unknown.name for unknown in form.unknowns) for name, form in FORMS.items()}


def model_names(dataset: Dataset, context: Context) -> tuple[tuple[str, ...], str]:
    """The flow models to fit, and the one that the user wants recommended, if any."""
    names = context.wanted(tuple(FORMS), USUAL)
    chosen = model_name(dataset.text("model")) if "model" in dataset.facts else ""
    return ((*names, chosen) if chosen and chosen not in names else names), chosen


def fit_rivals(
    points: Points,
    context: Context,
    geometry: Geometry,
    rate: FloatArray,
    stress: FloatArray,
    among: Values = True,
    subset: str | None = None,
) -> tuple[list[Fit], Fit]:
    """All the fits, and the recommended one. Their curves are the fluid's own: true stress against true rate."""
    names, chosen = model_names(points.dataset, context)
    models = [flow_model(name, geometry) for name in names]
    judge = flow_model("herschel-bulkley", geometry)
    fits = fit_points(points, models, rate, stress, among, judge=judge, subset=subset)
    used = rate[points.used & among]
    for fit in fits:
        fluid = fluid_of(fit)
        true = used if isinstance(geometry, Direct) else geometry.wall(fluid.law, used, *fluid.values).rate
        complete(fit, points.dataset, span(true))
        if used.max() < NARROW * used.min():
            message = f"The rates span only {used.min():.3g} to {used.max():.3g} 1/s, where almost any model fits."
            warn(fit, "narrow-range", f"{message} Use it only there, or measure over a tenfold range or more.")
    return fits, rank(fits, chosen)


def complete(fit: Fit, dataset: Dataset, rates: tuple[float, float]) -> None:
    """Give a flow fit the fluid's own curve, its range, and its apparent viscosity."""
    fit.curve = curve = seen_through(fit, Direct())
    fit.ranges["shear_rate"] = rates
    reference = dataset.number("reference_rate", REFERENCE_RATE)
    viscosity = curve.estimate(reference, "Pa s", 1 / reference)
    if not rates[0] <= reference * 1.001 or not reference * 0.999 <= rates[1]:
        viscosity = replace(viscosity, note="extrapolated")
    fit.derived |= {"apparent_viscosity": viscosity, "reference_rate": Parameter(reference, "1/s")}


def seen_through(fit: Fit, geometry: Geometry) -> FittedCurve:
    """A flow fit's curve as an instrument would read it."""
    assert isinstance(fit.curve, FittedCurve)
    response = Response(fit.model, geometry)
    return replace(fit.curve, function=response.stress, gradient=response.gradient)


def rival_series(
    fits: list[Fit], best: Fit, geometry: Geometry, rate: FloatArray, colour: int = 0, name: str = ""
) -> list[Series]:
    """The recommended curve with its band, over the others."""
    x = grid(rate)
    others = [fit for fit in fits if fit is not best]
    series = [
        Series(x, seen_through(fit, geometry).predict(x), "rival", fit.model, 1 + list(FORMS).index(fit.model))
        for fit in others
    ]
    return [fitted(seen_through(best, geometry), x, name or f"{best.model} (recommended)", colour), *series]


def preferred(fits: list[Fit]) -> Fit:
    """Of one dataset's recommended fits, the one that stands for the sample: a ramp's down leg."""
    return max(fits, key=lambda fit: fit.subset == "down")
