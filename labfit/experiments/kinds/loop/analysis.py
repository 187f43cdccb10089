"""Fitting a loop run: the flow models on its laminar points, and Yoo's coefficients."""

import math

import numpy as np

from labfit.experiments.campaign import yoo
from labfit.experiments.conditions import carrier, concentration
from labfit.experiments.fitter import TooFewPoints
from labfit.experiments.flow_models import flow_model, fluid_of
from labfit.experiments.kind import Context
from labfit.experiments.kinds.loop import charts
from labfit.experiments.kinds.loop.reduce import reduce
from labfit.experiments.kinds.loop.turbulence import rank_correlations
from labfit.experiments.points import Points
from labfit.experiments.regimes import LEAST, classify, laminar_points
from labfit.experiments.rivals import fit_rivals, seen_through
from labfit.experiments.stated import stated_fluid
from labfit.fitting.diagnose import MATTERS, misfits, warn
from labfit.fitting.engine import fit_models, widen
from labfit.physics.arrays import Values
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import laminar_wall, transition_velocity, yield_transition_velocity
from labfit.physics.rheology import Fluid
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset, Problem, Question

_NO_FLUID = (
    "Fewer than three points are laminar, so the flow parameters and the Reynolds numbers are unknown. Measure lower "
    "flows; or add a flow curve with the same sample name; or state the fluid in labfit.toml, as viscosity = "
    '"1 mPa s", or as flow_index and consistency.'
)


def analyse(dataset: Dataset, context: Context) -> Findings:
    points, log = reduce(dataset)
    if points.used.sum() < 2:
        usable = f"{points.used.sum()} steady flows are usable{points.losses()}"
        raise TooFewPoints(f"Too few points: {usable}. Measure six or more.")
    found = Findings()
    flows, best = _fit_laminar(points, context)
    source = (fluid_of(best), "its laminar leg") if best else stated_fluid(dataset, context)
    correlations = []
    if source:
        if not best:
            _set_regimes(points, source[0])
            points.notes.append(f"With too few laminar points, the flow parameters are from {source[1]}.")
        _describe_flow(points, source[0], best)
        found.fits = [*flows, *_fit_eta(points), *_fit_omega(points, *source, flows, best or context.fluid)]
        correlations = rank_correlations(points, source[0])
    else:
        points.columns["regime"] = np.full(len(points), "unknown")
    if not found.fits:
        question = None if source else Question("viscosity", "The fluid's viscosity, if it is Newtonian", "1 mPa s")
        message = (
            "Too few points in any one regime. Measure more flows, laminar ones above all." if source else _NO_FLUID
        )
        found.problems.append(Problem(dataset.file, dataset.where, message, question))
    for regime in ("transitional", "unknown"):
        points.leave_out(points["regime"] == regime, f"{regime} regime: used in no fit", faulty=False)
    for regime, models in (
        ("turbulent", {yoo.TURBULENT.name}),
        ("laminar", {fit.model for fit in flows} | {yoo.LAMINAR.name}),
    ):
        if not any(fit.model in models for fit in found.fits):
            points.leave_out(points["regime"] == regime, f"{regime}, and too few to fit", faulty=False)
    found.datasets.append(points.reduced())
    found.charts = charts.loop_charts(points, found.fits, best, correlations, log)
    return found


def _set_regimes(points: Points, fluid: Fluid) -> None:
    moving = points["velocity"] > 0
    number, regime = np.full(len(points), np.nan), np.full(len(points), "unknown", dtype="U12")
    diameter = points.dataset.number("pipe_diameter")
    with np.errstate(all="ignore"):
        number[moving], regime[moving] = classify(
            fluid, points["density"][moving], diameter, points["velocity"][moving]
        )
    points.columns |= {"reynolds": number, "regime": regime}


def _fit_laminar(points: Points, context: Context) -> tuple[list[Fit], Fit | None]:
    """The flow models' fits and the recommended one, with every point's regime by that one."""
    sound, rate, stress = points.used.copy(), points["nominal_rate"], points["wall_stress"]
    laminar = np.zeros(len(points), dtype=bool)
    diameter = points.dataset.number("pipe_diameter")
    laminar[sound] = laminar_points(points["velocity"][sound], stress[sound], points["density"][sound], diameter)
    if not laminar.any():
        return [], None
    points.limit_rates(np.where(laminar, rate, np.nan))
    before = points.used.copy(), points.faulty.copy(), points.note.copy()
    fits: list[Fit] = []
    best = None
    # The recommended model may end laminar flow a point sooner than the search's own did. Then fit again.
    while not best or (laminar & (points["regime"] != "laminar")).any():
        if best:
            laminar &= points["regime"] == "laminar"
            points.used, points.faulty, points.note = before[0].copy(), before[1].copy(), before[2].copy()
        if (laminar & points.used).sum() < LEAST:
            return [], None
        fits, best = fit_rivals(points, context, Pipe(), rate, stress, laminar)
        _set_regimes(points, fluid_of(best))
    points["regime"][sound & ~laminar & (points["regime"] == "laminar")] = "transitional"  # It left the curve early.
    for fit in fits:
        fit.method = f"Laminar points, through the exact pipe equation. {fit.method}"
        fit.ranges["reynolds"] = (float(points["reynolds"][laminar].min()), float(points["reynolds"][laminar].max()))
    _check_entrance(points, fits, best)
    return fits, best


def _check_entrance(points: Points, fits: list[Fit], best: Fit) -> None:
    """Entrance and exit losses grow as V², so left in they look like shear thickening."""
    for fit in fits:
        index = fit.parameters.get("n")
        if index and index.ci95 and index.ci95[0] > 1 and index.value > 1 + MATTERS:
            message = (
                f"The flow index of {fit.model} is {index.value:.3g}, significantly above 1. Unless the fluid does "
                "thicken, entrance and exit losses are left in: state minor_loss, or move the taps from the ends."
            )
            warn(fit, "entrance-loss", message)
            if fit.model == "power-law" and best.model == "newtonian":  # The same losses then inflate its viscosity.
                warn(best, "entrance-loss", message)


def _describe_flow(points: Points, fluid: Fluid, best: Fit | None) -> None:
    diameter, density = points.dataset.number("pipe_diameter"), float(np.nanmedian(points["density"]))
    laminar = points["regime"] == "laminar"
    true = points.columns["true_shear_rate"] = np.full(len(points), np.nan)
    with np.errstate(all="ignore"):
        wall = laminar_wall(fluid, diameter, points["velocity"][laminar])
        points.derived["transition_velocity"] = Parameter(transition_velocity(fluid, density, diameter), "m/s")
    true[laminar] = wall.rate
    if best:
        points.show(laminar, points["wall_stress"][laminar], wall.stress)
    if fluid.yield_stress:
        second = Parameter(float(yield_transition_velocity(fluid.yield_stress, density)), "m/s", note="25·√(tau_y/ρ)")
        points.derived["transition_velocity_by_yield_stress"] = second


def _enough(points: Points, regime: str) -> Values | None:
    among = points["regime"] == regime
    return among if (among & points.used).sum() >= 2 else None


def _fit_eta(points: Points) -> list[Fit]:
    if math.isnan(concentration(points.dataset)[0]) or (among := _enough(points, "laminar")) is None:
        return []
    density, viscosity, words = carrier(points.dataset)
    number = points["velocity"] * points.dataset.number("pipe_diameter") * density / viscosity
    points.columns["carrier_reynolds"] = number
    points.notes.append(words)
    fit = yoo.fit_laminar(points, number, among, judged=False)
    fit.method += f" {words}"
    fit.rival = fit.verdict == "poor"  # η of a slurry that is plainly not Newtonian has no place in a summary.
    return [fit]


def _fit_omega(points: Points, fluid: Fluid, origin: str, flows: list[Fit], source: Fit | None) -> list[Fit]:
    if (among := _enough(points, "turbulent")) is None:
        return []
    dataset, rate = points.dataset, points["nominal_rate"]
    power = _power_law(points, flows) if flows else source if "curve" in origin else None
    suits = fluid.model in ("newtonian", "power-law") or (bool(flows) and power is not None and not misfits(power))
    if "flow_index" in dataset.facts:
        index, origin = Parameter(dataset.number("flow_index"), ""), "as stated"
    elif power and power.model == "power-law" and suits and fluid.model != "newtonian":
        index, origin = power.parameters["n"], f"from {origin}"
    else:
        local = laminar_wall(fluid, dataset.number("pipe_diameter"), points["velocity"][among]).index
        index, origin = Parameter(float(np.mean(local)), ""), f"the mean n′ of the {fluid.model} fluid of {origin}"
    fit = yoo.fit_turbulent(points, points["reynolds"], among, index, origin)
    omega = fit.parameters["omega"]
    if source and not omega.fixed and fluid_of(source) == fluid:
        # Re leans on the laminar curve, carried far beyond its points, and ω goes as the fourth root of Re.
        laminar = seen_through(source, Pipe()).estimate(float(np.exp(np.log(rate[among & points.used]).mean())), "Pa")
        if laminar.stderr:
            widen(fit, "omega", omega.value * laminar.stderr / laminar.value / 4, int(source.statistics["dof"]))
            fit.method += " The interval includes the doubt of the laminar curve, which gives Re."
    if not suits:
        message = f"Yoo's ω is for power-law slurries, and this one is {fluid.model}, so it is kept out of ω(n)."
        warn(fit, "not-power-law", f"{message} Use it only for this fluid; the ranked correlations are safer.")
    stress = points["wall_stress"][among]
    points.show(among, stress, fit.predict(points["reynolds"][among]) * stress / points["darcy"][among])
    return [fit]


def _power_law(points: Points, flows: list[Fit]) -> Fit | None:
    """The laminar leg's power law, even if the user did not ask for it."""
    among = points.used & (points["regime"] == "laminar")
    fits = [fit for fit in flows if fit.model == "power-law"]
    fits = (
        fits
        or fit_models(
            [flow_model("power-law", Pipe())], points["nominal_rate"][among], points["wall_stress"][among], True
        )[0]
    )
    return fits[0] if fits else None
