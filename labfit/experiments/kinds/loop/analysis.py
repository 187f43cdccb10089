"""Fitting a loop run as what it is: a settling slurry, a known liquid that checks the rig, or a fluid to measure."""

from dataclasses import replace

import numpy as np

from labfit.experiments.fitter import TooFewPoints
from labfit.experiments.kind import Context, SettingNeeded
from labfit.experiments.kinds.loop import charts, durand, laminar, settling, turbulence, water
from labfit.experiments.kinds.loop.reduce import Run, reduce
from labfit.experiments.logs import never_settles
from labfit.experiments.points import Points
from labfit.experiments.stated import Liquid, known_liquid, stated_fluid
from labfit.records.charts import Chart
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.problems import Notice, Problem, Question

ONE_CONCENTRATION = 1.05  # highest over lowest, within which samples from one loop differ by chance


def analyse(dataset: Dataset, context: Context) -> Findings:
    run = reduce(dataset)
    points = run.points
    points.columns["regime"] = np.full(len(points), "unknown", dtype="U12")
    try:
        found = _fit(run, context)
    except SettingNeeded as needed:
        found = _unfitted(points, needed.problem)
    except TooFewPoints as error:
        if run.log is None:
            raise
        found = _unfitted(points, Problem("", "", str(error)))  # The figure of the log shows why.
    found.datasets.append(points.reduced())
    if run.log:
        found.charts.append(charts.log_chart(points, run.log))
    return found


def _fit(run: Run, context: Context) -> Findings:
    points = run.points
    if run.log and not run.log.windows:
        raise never_settles(run.log.trace)
    if points.used.sum() < 2:
        usable = f"{points.used.sum()} steady flows are usable{points.losses()}"
        raise TooFewPoints(f"Too few points: {usable}. Measure six or more.")
    liquid = known_liquid(points.dataset)
    if liquid and liquid.is_water:
        return _as_liquid(run, context, liquid)
    if reason := settling.why_it_settles(points, context):
        return durand.fit_durand(points, reason)
    if liquid and water.explains(liquid, points):
        return _as_liquid(run, context, liquid)
    return _as_fluid(run, context)


def _as_liquid(run: Run, context: Context, liquid: Liquid) -> Findings:
    points = run.points
    check = water.check_rig(run, liquid)
    leg = laminar.fit_known(points, context)
    laminar.describe_flow(points, liquid.source.fluid, leg)
    water.report_laminar(points, check, leg.best)
    roughness = water.fit_roughness(points, check, recommended=leg.best is None)
    etas = [] if liquid.is_water else laminar.fit_eta(points)
    omegas = turbulence.fit_omega(points, liquid.source, leg)
    for fit in omegas:
        fit.rival = liquid.is_water  # Colebrook stands for water in a summary.
    for fit in roughness:
        water.show_fitted(points, check, fit)
        turbulence.rank_correlations(points, liquid.source.fluid, fit.parameters["roughness"].value, liquid.is_water)
    _leave_out_unfitted(points, laminar=bool(leg.fits + etas), turbulent=bool(roughness + omegas))
    figures = [charts.moody_chart(points, check, roughness), *charts.eta_charts(points, etas)]
    if leg.fits:
        figures += charts.flow_chart(points, leg)
    return _findings(points, leg.fits + roughness + etas + omegas, figures)


def _as_fluid(run: Run, context: Context) -> Findings:
    points = run.points
    _check_concentration(points)
    leg = laminar.fit_unknown(run, context)
    source = leg.source or stated_fluid(points.dataset, context)
    if source is None:
        raise _no_fluid(points.dataset)
    if leg.best is None:
        laminar.set_regimes(points, source.fluid)
        points.notes.append(f"With too few laminar points, the flow parameters are from {source.words}.")
    laminar.describe_flow(points, source.fluid, leg)
    turbulence.check_regimes(points, leg)
    etas = laminar.fit_eta(points)
    omegas = turbulence.fit_omega(points, source, leg)
    correlations = turbulence.rank_correlations(points, source.fluid, points.dataset.number("roughness", 0.0))
    _leave_out_unfitted(points, laminar=bool(leg.fits + etas), turbulent=bool(omegas))
    figures = [*charts.flow_chart(points, leg), charts.friction_chart(points, omegas, correlations)]
    return _findings(points, leg.fits + etas + omegas, figures + charts.eta_charts(points, etas))


def _check_concentration(points: Points) -> None:
    """A flow model is for one mud, whose consistency rises steeply with its solids."""
    for key in filter(points.columns.__contains__, ("concentration", "weight_concentration")):
        shares = 100 * points[key][points.used & np.isfinite(points[key])]
        if shares.size and shares.max() > ONE_CONCENTRATION * shares.min():
            cause = (
                f"The concentration runs from {shares.min():.3g} to {shares.max():.3g} % over the points, and the fit "
                "takes that for the effect of the flow. Keep the tank stirred, or fit each concentration apart."
            )
            points.warnings.append(Notice("concentration", cause))


def _leave_out_unfitted(points: Points, laminar: bool, turbulent: bool) -> None:
    for regime in ("transitional", "unknown"):
        points.leave_out(points["regime"] == regime, f"{regime} regime: used in no fit", faulty=False)
    for regime, is_fitted in (("laminar", laminar), ("turbulent", turbulent)):
        if not is_fitted:
            points.leave_out(points["regime"] == regime, f"{regime}, and too few to fit", faulty=False)


def _no_fluid(dataset: Dataset) -> SettingNeeded:
    question = Question("viscosity", "The fluid's viscosity, if it is Newtonian", "1 mPa s")
    cause = (
        "Fewer than three points are laminar, so the flow parameters and the Reynolds numbers are unknown. Measure "
        "lower flows; or add a flow curve with the same sample name; or state the fluid: that its material is water, "
        "or its viscosity, or its flow index and consistency."
    )
    if settling.may_hold_coarse_solids(dataset):
        cause += " If its solids settle, it has no flow parameters: state their median size and their density."
    return SettingNeeded(cause, question.fix("If it is Newtonian and as thin as water"), question)


def _findings(points: Points, fits: list[Fit], figures: list[Chart]) -> Findings:
    if fits:
        return Findings(fits=fits, charts=figures)
    cause = "Too few points in any one regime. Measure more flows, laminar ones above all."
    return Findings(charts=figures, problems=[Problem(points.dataset.file, points.dataset.where, cause)])


def _unfitted(points: Points, problem: Problem) -> Findings:
    points.leave_out(points.used.copy(), "unknown regime: used in no fit", faulty=False)
    problem = replace(problem, file=points.dataset.file, where=points.dataset.where)
    return Findings(problems=[problem], charts=charts.flow_chart(points, laminar.LaminarLeg()))
