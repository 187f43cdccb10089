"""The turbulent points of a loop run: Yoo's ω, and how well each correlation predicts them."""

from dataclasses import dataclass

import numpy as np

from labfit.experiments.campaign import yoo
from labfit.experiments.candidates import seen_through
from labfit.experiments.flow_models import flow_model
from labfit.experiments.kinds.loop.laminar import LaminarLeg
from labfit.experiments.points import Points, listing
from labfit.experiments.regimes import SURELY_LAMINAR
from labfit.experiments.stated import Source
from labfit.fitting.diagnose import misfits
from labfit.fitting.engine import fit_models, widen
from labfit.fitting.scan import linear
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.friction import CORRELATIONS, applicable, turbulent_stress
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import fanning_factor, laminar_stress, laminar_wall, reynolds
from labfit.physics.rheology import LAWS, Fluid
from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Notice
from labfit.records.verdicts import add_notices, effect_of, title_of, warn

MOST_FLOWS = 12  # Each costs a root; between them a correlation is as good as straight in logarithms.
GENTLEST = 1.2  # slope of ln τ against ln V, which no turbulent flow falls short of
UNDER_LAMINAR = 0.8  # of the laminar curve's stress, which no turbulent one is below
SHORT_LEG = 5  # laminar points; fewer, and all near the transition, may be its beginning


@dataclass(frozen=True)
class Prediction:
    """One correlation over the run's turbulent flows."""

    label: str
    reynolds: FloatArray
    darcy: FloatArray
    error: float  # rms, in percent of the measured stress


def turbulent_points(points: Points) -> BoolArray:
    return points.used & (points["regime"] == "turbulent")


def check_regimes(points: Points, leg: LaminarLeg) -> None:
    """Warn every fit of the run where its points do not behave as their regimes say."""
    notices = [Notice("regimes", cause) for cause in _against_regimes(points, leg)]
    points.warnings += notices
    for fit in leg.fits:
        add_notices(fit, notices)


def _against_regimes(points: Points, leg: LaminarLeg) -> list[str]:
    velocity, stress = points["velocity"], points["wall_stress"]
    apparent = reynolds(points["density"], velocity, stress)
    fast = turbulent_points(points)
    slow = points.used & (points["regime"] == "laminar")
    causes = []
    if (under := fast & (points["reynolds"] < UNDER_LAMINAR * apparent)).any():
        causes.append(
            f"The loss at {listing(points.numbers[under])} is below even the laminar curve, so the Reynolds numbers "
            "are in doubt. Check those readings and the stated facts, and look for a sample that thinned in the run."
        )
    if fast.sum() >= 3 and velocity[fast].max() > 1.3 * velocity[fast].min():
        slope = linear(np.log(stress[fast]), 1.0, np.log(velocity[fast]))[1]
        if slope < GENTLEST:
            causes.append(
                f"Where the flow should be turbulent, the loss rises only as V^{slope:.2f}, not V^1.5 or more. "
                "Check the bore, the density and the units, and look for solids that settle."
            )
    if leg.best and slow.sum() < SHORT_LEG and apparent[slow].min() > SURELY_LAMINAR:
        causes.append(f"Only {slow.sum()} points seem laminar, all of them near the transition. Measure lower flows.")
    return causes


def fit_omega(points: Points, source: Source, leg: LaminarLeg) -> list[Fit]:
    fast = turbulent_points(points)
    if fast.sum() < 2:
        return []
    among = points["regime"] == "turbulent"
    power_law = _power_law(points, source, leg)
    is_power_law = source.fluid.law.family in ("newtonian", "power-law") or power_law is not None
    index, origin = _flow_index(points, source, power_law)
    fit = yoo.fit_turbulent(points, points["reynolds"], among, index, origin)
    if source.fit:
        _rest_on(fit, source.fit, points)
    if not is_power_law:
        cause = (
            f"Yoo's ω is for power-law slurries, and this one is {source.fluid.model}, so it is kept out of ω(n). "
            "Use it only for this fluid; the ranked correlations are safer."
        )
        warn(fit, "not-power-law", cause)
    show_darcy(points, among, fit.predict(points["reynolds"][among]))
    return [fit]


def show_darcy(points: Points, among: BoolArray, darcy: FloatArray) -> None:
    """Record fitted friction factors as the wall stresses that they stand for."""
    stress = points["wall_stress"][among]
    points.show(among, stress, darcy * points["density"][among] * points["velocity"][among] ** 2 / 8)


def _power_law(points: Points, source: Source, leg: LaminarLeg) -> Fit | None:
    """The power law that describes the source's points, if one does, even where another model is recommended."""
    if source.fit is None or source.fluid.law.family == "newtonian":
        return None
    if source.fluid.law.family == "power-law":
        return source.fit
    if not leg.fits:
        return None
    fit = next((fit for fit in leg.fits if fit.model == "power-law"), None)
    if fit is None:  # The user asked for other models.
        slow = points.used & (points["regime"] == "laminar")
        model = flow_model("power-law", Pipe())
        (fit,), _ = fit_models([model], points["nominal_rate"][slow], points["wall_stress"][slow], True)
    if misfits(fit):
        return None
    return fit


def _flow_index(points: Points, source: Source, power_law: Fit | None) -> tuple[Parameter, str]:
    """n, and where it came from."""
    dataset = points.dataset
    if "flow_index" in dataset.facts:
        return Parameter(dataset.number("flow_index"), ""), "as stated"
    if power_law and (name := LAWS[power_law.model].parameter_for("flow_index")):
        return power_law.parameters[name], f"from {source.words}"
    velocity = points["velocity"][points["regime"] == "turbulent"]
    local = laminar_wall(source.fluid, dataset.number("pipe_diameter"), velocity).index
    return Parameter(float(np.mean(local)), ""), f"the mean n′ of the {source.fluid.model} fluid of {source.words}"


def _rest_on(fit: Fit, laminar: Fit, points: Points) -> None:
    """Re leans on the laminar curve, carried far beyond its points, so ω has that curve's error and its faults."""
    omega = fit.parameters["omega"]
    rate = float(np.exp(np.log(points["nominal_rate"][turbulent_points(points)]).mean()))
    stress = seen_through(laminar, Pipe()).estimate(rate, "Pa")
    if stress.stderr and not omega.fixed:
        # ω goes as the fourth root of Re.
        widen(fit, "omega", omega.value * stress.stderr / stress.value / 4, int(laminar.statistics["dof"]))
        fit.method += " The interval includes the uncertainty of the laminar curve, which gives Re."
    known = {"outlier", *(notice.code for notice in points.warnings)}
    faults = [notice for notice in laminar.warnings if notice.code not in known and effect_of(notice) != "good"]
    if faults:
        titles = ", ".join(dict.fromkeys(title_of(notice.code).lower() for notice in faults))
        cause = f"Its Reynolds numbers rest on a flow model that is not good ({titles}). Mend that first."
        warn(fit, "weak-samples", cause, severe=laminar.verdict == "poor")


def rank_correlations(points: Points, fluid: Fluid, roughness: float, is_water: bool = False) -> list[Prediction]:
    """The correlations that apply, the best first. Their errors are added to the dataset's derived values."""
    fast = turbulent_points(points)
    if not fast.any():
        return []
    velocity, measured = points["velocity"][fast], points["wall_stress"][fast]
    diameter = points.dataset.number("pipe_diameter")
    density = float(np.nanmedian(points["density"]))
    speeds = np.geomspace(velocity.min() / 1.05, velocity.max() * 1.05, MOST_FLOWS)
    number = reynolds(density, speeds, laminar_stress(fluid, diameter, speeds))
    predictions = []
    names = applicable(fluid)
    if is_water:  # The others are for muds.
        names = ["colebrook"]
    for name in names:
        stress = np.array([turbulent_stress(name, fluid, density, diameter, speed, roughness) for speed in speeds])
        predicted = np.exp(np.interp(np.log(velocity), np.log(speeds), np.log(stress)))
        error = 100 * float(np.sqrt(np.mean((predicted / measured - 1) ** 2)))
        if np.isfinite(error):
            darcy = 4 * fanning_factor(stress, density, speeds)
            predictions.append(Prediction(CORRELATIONS[name].label, number, darcy, error))
    predictions.sort(key=lambda one: one.error)
    for place, one in enumerate(predictions, 1):
        points.derived[f"{one.label}_rms_error"] = Parameter(one.error, "%", note=f"rank {place}")
    return predictions
