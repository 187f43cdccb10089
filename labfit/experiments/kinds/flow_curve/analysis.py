"""Fitting a flow curve: each leg with every model, then what engineers quote beside the fit."""

import math

import numpy as np

from labfit.experiments import plots
from labfit.experiments.fitter import TooFewPoints, distinct
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context
from labfit.experiments.kinds.flow_curve.reduce import reduce
from labfit.experiments.kinds.flow_curve.rig import Rig, describe
from labfit.experiments.points import Points
from labfit.experiments.rivals import fit_rivals, rival_series
from labfit.fitting.diagnose import warn
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.geometry import Couette, Direct, Plates
from labfit.physics.viscometers import field_values, roh_factor
from labfit.records.charts import Axis, Chart, Panel
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset, Problem

HYSTERESIS = 0.03  # the mean gap between the legs that matters
RATE, STRESS = Axis("Shear rate γ̇ (1/s)", log=True), Axis("Shear stress τ (Pa)", log=True)

Leg = tuple[Values, list[Fit], Fit]  # its points, its fits, and the recommended one


def analyse(dataset: Dataset, context: Context) -> Findings:
    rig = describe(dataset)
    points = reduce(dataset, rig)
    found, fitted = Findings(), []
    for name in dict.fromkeys(points["leg"].tolist()) if "leg" in points.columns else [None]:
        try:
            fitted.append(fit_leg(points, context, rig, name))
        except TooFewPoints as error:
            found.problems.append(
                Problem(dataset.file, dataset.where, f"{name.capitalize()} leg: {error}" if name else str(error))
            )
    found.fits = [fit for _, fits, _ in fitted for fit in fits]
    if len(fitted) == 2:
        _hysteresis(points, fitted)
    found.datasets.append(points.reduced())
    if fitted:
        found.charts.append(chart(points, rig, fitted))
    return found


def fit_leg(points: Points, context: Context, rig: Rig, name: str | None = None) -> Leg:
    rate, stress = points["shear_rate"], points["shear_stress"]
    among = points["leg"] == name if name else np.ones(len(points), dtype=bool)
    usable = points.used & among
    if usable.sum() < 3 or distinct(rate[usable]) < 2:
        raise TooFewPoints(
            f"Too few points for a flow curve: {usable.sum()} usable{points.losses(among)}, "
            f"at {distinct(rate[usable])} different rates. Measure at six or more rates."
        )
    fits, best = fit_rivals(points, context, rig.geometry, rate, stress, among, name)
    field = _field_values(rig, rate[usable], stress[usable])
    for fit in fits:
        fit.method = f"{rig.method} {fit.method}"
        fit.derived |= field
        if fit.model == "power-law" and isinstance(rig.geometry, Couette):
            fit.derived["C_pn"] = _roh(fit.parameters["n"], rig.ratio)
    shown, fluid = among & (rate > 0), fluid_of(best)
    with np.errstate(all="ignore"):
        wall = rig.geometry.wall(fluid.law, rate[shown], *fluid.values)
    points.show(shown, stress[shown], wall.stress)
    if not isinstance(rig.geometry, Direct):
        points.columns.setdefault("true_shear_rate", np.full(len(points), np.nan))[shown] = wall.rate
    if isinstance(rig.geometry, Plates):
        true = stress[shown] * fluid.stress(rate[shown]) / wall.stress
        points.columns.setdefault("true_shear_stress", np.full(len(points), np.nan))[shown] = true
    return among, fits, best


def _roh(index: Parameter, ratio: float) -> Parameter:
    value = float(roh_factor(index.value, ratio))
    if not (index.ci95 and index.stderr):
        return Parameter(value, "")
    slope = (roh_factor(index.value * 1.0001, ratio) - value) / (index.value * 1e-4)
    return Parameter(
        value, "", float(slope * index.stderr), (roh_factor(index.ci95[0], ratio), roh_factor(index.ci95[1], ratio))
    )


def _field_values(rig: Rig, rate: FloatArray, stress: FloatArray) -> dict[str, Parameter]:
    """The oilfield's PV and YP, in its own units, where a Fann was read at 600 and 300 rpm."""
    if math.isnan(rig.sensor.stress_per_degree):
        return {}
    dials = [stress[np.isclose(rate / rig.sensor.rate_per_rpm, rpm, rtol=0.005)] for rpm in (600, 300)]
    if not all(dial.size for dial in dials):
        return {}
    plastic, point = field_values(*(float(dial.mean()) / rig.sensor.stress_per_degree for dial in dials))
    return {"PV": Parameter(plastic, "cP"), "YP": Parameter(point, "lb/100 ft^2")}


def _hysteresis(points: Points, fitted: list[Leg]) -> None:
    """The area between the legs, ∫(τ_up − τ_down) dγ over the rates that both cover."""
    curves = {}
    for among, _, best in fitted:
        rates, place = np.unique(points["shear_rate"][among & points.used], return_inverse=True)
        stress = np.bincount(place, np.log(points["shear_stress"][among & points.used])) / np.bincount(place)
        curves[best.subset] = np.log(rates), stress
    x = np.union1d(curves["up"][0], curves["down"][0])
    x = x[(x >= max(rates[0] for rates, _ in curves.values())) & (x <= min(rates[-1] for rates, _ in curves.values()))]
    if len(x) < 2:
        return
    up, down = (np.interp(x, *curves[name]) for name in ("up", "down"))
    area = Parameter(float(np.trapezoid(np.exp(up) - np.exp(down), np.exp(x))), "Pa/s")
    points.derived["hysteresis_area"] = area
    # Noise alone changes sign from point to point, and so cancels in the product of neighbours.
    gap = up - down
    steady = math.sqrt(max(float(np.mean(gap[1:] * gap[:-1])), 0.0))
    noise = math.sqrt(np.mean(np.diff(gap) ** 2) / 2)
    differ = steady > HYSTERESIS and steady > 2.5 * noise / len(x) ** 0.25
    rounded = float(f"{area.value:.3g}")
    for _, fits, _ in fitted:
        for fit in fits:
            fit.derived["hysteresis_area"] = area
            if differ:
                message = (
                    f"The up and down legs differ by {100 * steady:.0f} % (area {rounded:g} Pa/s): the sample "
                    "changes as it is sheared. Use the down leg for steady flow, or pre-shear for longer."
                )
                warn(fit, "hysteresis", message)


def chart(points: Points, rig: Rig, fitted: list[Leg]) -> Chart:
    rate, stress = points["shear_rate"], points["shear_stress"]
    series, strip = [], []
    for colour, (among, fits, best) in enumerate(fitted):
        leg = f"{best.subset.capitalize()} leg" if best.subset else ""
        series += plots.measured(points, rate, stress, among & (rate > 0) & (stress > 0), leg, colour)
        name = f"{leg}: {best.model}" if leg else ""
        series += rival_series([] if leg else fits, best, rig.geometry, rate[among & points.used], colour, name)
        strip += plots.residuals(points, rate, among & (stress > 0), colour)
    axis = RATE if isinstance(rig.geometry, Direct) else Axis("Instrument's shear rate γ̇ (1/s)", log=True)
    return plots.dataset_chart(
        points, "flow curve", [Panel(axis, STRESS, series, strip)], [best for _, _, best in fitted]
    )
