"""Tables of friction factor against Reynolds number, reduced already."""

import math

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.campaign import yoo
from labfit.experiments.conditions import concentration
from labfit.experiments.fitter import TooFewPoints
from labfit.experiments.kind import Context, Kind
from labfit.experiments.points import Points
from labfit.experiments.regimes import laminar_points, regime_of
from labfit.physics.arrays import Values
from labfit.records.charts import Axis, Panel
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset, Notice, Shape

DARCY = Axis("Darcy friction factor f (–)", log=True)


def analyse(dataset: Dataset, context: Context) -> Findings:
    given = dataset.columns["reynolds"]
    darcy = dataset.columns["darcy"] if "darcy" in dataset.columns else 4 * dataset.columns["fanning"]
    points = Points(dataset, {"reynolds": given, "darcy": darcy})
    points.require_positive(reynolds_number=given, friction_factor=darcy)
    if points.used.sum() < 2:
        raise TooFewPoints(f"Too few points: {points.used.sum()} usable{points.losses()}. Give four or more.")
    carriers = math.isfinite(concentration(dataset)[0]) and _from_carrier(points)
    if not carriers:
        if "flow_index" not in dataset.facts:
            raise LabfitError(
                "Fewer than three points are laminar, so there is no η. If the Reynolds numbers are the slurry's own, "
                "state its flow_index (1 if it is Newtonian)."
            )
        points.columns["regime"] = regime_of(given, dataset.number("flow_index"))
    regime = points["regime"]
    points.leave_out(regime == "transitional", "transitional", faulty=False)
    fits: list[tuple[Fit, Values]] = []
    if carriers:
        fits.append((yoo.fit_laminar(points, given, regime == "laminar", judged=True), regime == "laminar"))
    else:
        points.leave_out(regime == "laminar", "laminar: ω is for turbulent flow", faulty=False)
    if not carriers or (points.used & (regime == "turbulent")).sum() >= 2:
        index, origin = (1.0, "as the slurry is Newtonian") if carriers else (dataset.number("flow_index"), "as stated")
        fit = yoo.fit_turbulent(points, points["reynolds"], regime == "turbulent", Parameter(index, ""), origin)
        fits.append((fit, regime == "turbulent"))
    else:
        points.leave_out(regime == "turbulent", "turbulent, and too few to fit", faulty=False)
    series = plots.measured(points, given, darcy, (given > 0) & (darcy > 0))
    for fit, among in fits:
        own, model = (given, yoo.LAMINAR) if fit.model == yoo.LAMINAR.name else (points["reynolds"], yoo.TURBULENT)
        points.show(among, darcy[among], fit.predict(own[among]))
        x, at = plots.grid(given[among & points.used]), plots.grid(own[among & points.used])
        series += [plots.fitted(fit.curve, x, fit.model, at=at), plots.published(fit, model.function, x, at)]
    axis = Axis("Carrier's Reynolds number R (–)" if carriers else "Reynolds number Re (–)", log=True)
    panel = Panel(axis, DARCY, series, plots.residuals(points, given))
    only = [fit for fit, _ in fits]
    return Findings(
        datasets=[points.reduced()], fits=only, charts=[plots.dataset_chart(points, "friction", [panel], only)]
    )


def _from_carrier(points: Points) -> bool:
    """Find the regimes where the Reynolds numbers are the carrier's. The slurry's own is 64R/η."""
    given, darcy, used = points["reynolds"], points["darcy"], points.used
    laminar = np.zeros(len(points), dtype=bool)
    # In a pipe of unit bore and a fluid of unit density, R is the velocity and f·R²/8 the wall stress.
    laminar[used] = laminar_points(given[used], (darcy * given**2 / 8)[used], 1.0, 1.0, "newtonian")
    if not laminar.any():
        if "flow_index" in points.dataset.facts:
            message = (
                "No point is laminar, so the Reynolds numbers are taken as the slurry's own and not the carrier's."
            )
            points.warnings.append(Notice("assumed-reynolds", f"{message} Remove the concentration to confirm that."))
        return False
    own = 64 * given / np.median((darcy * given)[laminar])
    regime = regime_of(own, 1.0)
    regime[used & ~laminar & (regime == "laminar")] = "transitional"
    points.columns |= {"reynolds": own, "carrier_reynolds": given, "regime": regime}
    return True


def _needs(dataset: Dataset) -> list[tuple[str, ...]]:
    return [("concentration", "flow_index", "weight_concentration+particle_density", "density+particle_density")]


KIND = Kind(
    Shape("friction", (("reynolds",), ("darcy", "fanning")), (), _needs), analyse, yoo.PARAMETERS, (yoo.across_samples,)
)
