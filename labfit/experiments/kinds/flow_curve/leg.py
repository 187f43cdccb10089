"""One sweep of a flow curve, fitted with every model, and what engineers quote beside the fit."""

from dataclasses import dataclass

import numpy as np

from labfit.experiments.fitter import TooFewPoints, distinct
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context
from labfit.experiments.kinds.flow_curve.advice import advise
from labfit.experiments.kinds.flow_curve.models import Candidates
from labfit.experiments.kinds.flow_curve.rig import Rig
from labfit.experiments.kinds.flow_curve.validity.trim import trim
from labfit.experiments.kinds.flow_curve.validity.valid_range import Validity, valid_range
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.geometry import Couette, Direct, Plates
from labfit.physics.rheology import LAWS
from labfit.physics.viscometers import RPM, field_values, low_shear_yield_point, roh_factor
from labfit.records.fits import Fit, Parameter
from labfit.records.verdicts import add_notices

FIELD_SPEEDS = 600, 300, 6, 3  # rpm


@dataclass(frozen=True)
class Leg:
    among: BoolArray  # which of the points are its own
    fits: list[Fit]
    best: Fit


def fit_leg(points: Points, context: Context, rig: Rig, name: str | None = None) -> Leg:
    """The leg of that name, or with none, all the points."""
    rate, stress = points["shear_rate"], points["shear_stress"]
    among = np.ones(len(points), dtype=bool)
    if name:
        among = points["leg"] == name
    usable = points.used & among & (stress > 0)
    is_enough = usable.sum() >= 3 and distinct(rate[usable]) >= 2
    validity, notices = Validity(), []
    if is_enough:
        validity = valid_range(points, usable, rig)
        notices = trim(points, among, validity)
    # Only now, since a stress of zero or less is no surprise where the signal is known to be too low.
    points.reject(
        among & (stress <= 0), "shear stress is zero or negative", "They may lie below the instrument's range."
    )
    if not is_enough:
        raise TooFewPoints(
            f"Too few points for a flow curve: {usable.sum()} usable{points.losses(among)}, "
            f"at {distinct(rate[usable])} different rates. Measure at six or more rates."
        )
    fits, best = Candidates(points, among, name, rig.geometry, validity).fit(context)
    field = _field_values(rig, rate[usable], stress[usable])
    for fit in fits:
        fit.method = f"{rig.method} {fit.method}"
        fit.derived |= field | _roh_factor(fit, rig)
        add_notices(fit, notices)
    _show(points, among & (rate > 0), rig, best)
    advise(fits, best, points, among)
    return Leg(among, fits, best)


def _show(points: Points, shown: BoolArray, rig: Rig, fit: Fit) -> None:
    """Give the points their fitted stress, and the true rate and stress that the fit makes of them."""
    rate, stress = points["shear_rate"][shown], points["shear_stress"][shown]
    fluid = fluid_of(fit)
    with np.errstate(all="ignore"):
        wall = rig.geometry.wall(fluid.law, rate, *fluid.values)
    points.show(shown, stress, wall.stress)
    if not isinstance(rig.geometry, Direct):
        points.columns.setdefault("true_shear_rate", np.full(len(points), np.nan))[shown] = wall.rate
    if isinstance(rig.geometry, Plates) or rig.factor != 1:
        true_stress = stress * fluid.stress(wall.rate) / wall.stress
        points.columns.setdefault("true_shear_stress", np.full(len(points), np.nan))[shown] = true_stress


def _roh_factor(fit: Fit, rig: Rig) -> dict[str, Parameter]:
    """Roh's C_pn, for a power law in a gap."""
    law = LAWS[fit.model]
    name = law.parameter_for("flow_index")
    if not (name and law.family == "power-law" and isinstance(rig.geometry, Couette)):
        return {}
    index, ratio = fit.parameters[name], rig.geometry.ratio
    value = float(roh_factor(index.value, ratio))
    if not (index.ci95 and index.stderr):
        return {"C_pn": Parameter(value, "")}
    slope = (roh_factor(index.value * 1.0001, ratio) - value) / (index.value * 1e-4)
    low, high = (float(roh_factor(end, ratio)) for end in index.ci95)
    return {"C_pn": Parameter(value, "", float(slope * index.stderr), (low, high))}


def _field_values(rig: Rig, rate: FloatArray, stress: FloatArray) -> dict[str, Parameter]:
    """The oilfield's values in its own units, where a Fann with the usual bob was read at their speeds."""
    sensor = rig.sensor.known
    if not sensor.has_field_values:
        return {}
    dial = {}  # as the spring F1 would show it
    for rpm in FIELD_SPEEDS:
        there = np.isclose(rate / rig.rate_constant / RPM, rpm, rtol=0.005)
        if there.any():
            dial[rpm] = float(stress[there].mean()) / sensor.stress_per_degree
    values = {}
    if {600, 300} <= dial.keys():
        plastic, point = field_values(dial[600], dial[300])
        values = {"PV": Parameter(plastic, "cP"), "YP": Parameter(point, "lb/100 ft^2")}
    if {6, 3} <= dial.keys():
        values["LSYP"] = Parameter(low_shear_yield_point(dial[6], dial[3]), "lb/100 ft^2")
    return values
