"""A flow curve's figure. It shows the fluid's own rate and stress, as the fit's equation and range do."""

from labfit.experiments import plots
from labfit.experiments.candidates import candidate_series
from labfit.experiments.kinds.flow_curve.leg import Leg
from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Direct
from labfit.physics.rheology import LAWS
from labfit.records.charts import Axis, Chart, Panel, Series

RATE = Axis("Shear rate γ̇ (1/s)", log=True, quantity="shear_rate")
TRUE_RATE = Axis("True shear rate γ̇ (1/s)", log=True, quantity="true_shear_rate")
STRESS = Axis("Shear stress τ (Pa)", log=True, quantity="shear_stress")


def chart(points: Points, legs: list[Leg]) -> Chart:
    axis, rate = RATE, points["shear_rate"]
    if "true_shear_rate" in points.columns:
        axis, rate = TRUE_RATE, points["true_shear_rate"]
    stress = points.columns.get("true_shear_stress", points["shear_stress"])
    series, strip = [], []
    for colour, leg in enumerate(legs):
        name, curve_name, others = "", "", leg.fits
        if leg.best.subset:
            name = f"{leg.best.subset.capitalize()} leg"
            curve_name, others = f"{name}: {LAWS[leg.best.model].title}", []
        shown = leg.among & (rate > 0) & (stress > 0)
        series += plots.measured(points, rate, stress, shown & (points.trimmed == ""), name, colour)
        series += candidate_series(others, leg.best, Direct(), rate[shown & points.used], colour, curve_name)
        strip += plots.residuals(points, rate, shown, colour)
    series += _trimmed(points, rate, stress)
    return plots.dataset_chart(points, "flow curve", [Panel(axis, STRESS, series, strip)], [leg.best for leg in legs])


def _trimmed(points: Points, rate: FloatArray, stress: FloatArray) -> list[Series]:
    """The points beyond the valid range, a series for each cause."""
    series = []
    for marker, cause in enumerate(filter(None, dict.fromkeys(points.trimmed))):
        which = points.trimmed == cause
        numbers, dataset = points.numbers[which], points.dataset.id
        label = f"Left out: {cause}"
        series.append(Series(rate[which], stress[which], "trimmed", label, marker, numbers=numbers, dataset=dataset))
    return series
