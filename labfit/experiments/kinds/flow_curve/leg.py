"""One sweep of a flow curve, fitted with every model, and what engineers quote beside the fit."""

import math
from dataclasses import dataclass

import numpy as np

from labfit.experiments.candidates import fit_candidates
from labfit.experiments.fitter import TooFewPoints, distinct
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context
from labfit.experiments.kinds.flow_curve.rig import Rig
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.geometry import Couette, Direct, Plates
from labfit.physics.rheology import LAWS
from labfit.physics.viscometers import field_values, roh_factor
from labfit.records.fits import Fit, Parameter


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
    usable = points.used & among
    if usable.sum() < 3 or distinct(rate[usable]) < 2:
        raise TooFewPoints(
            f"Too few points for a flow curve: {usable.sum()} usable{points.losses(among)}, "
            f"at {distinct(rate[usable])} different rates. Measure at six or more rates."
        )
    fits, best = fit_candidates(points, context, rig.geometry, rate, stress, among, name)
    field = _field_values(rig, rate[usable], stress[usable])
    for fit in fits:
        fit.method = f"{rig.method} {fit.method}"
        fit.derived |= field | _roh_factor(fit, rig)
    _show(points, among & (rate > 0), rig, best)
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
    if isinstance(rig.geometry, Plates):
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
    """The oilfield's PV and YP, in its own units, where a Fann was read at 600 and 300 rpm."""
    if math.isnan(rig.sensor.stress_per_degree):
        return {}
    dials = [stress[np.isclose(rate / rig.sensor.rate_per_rpm, rpm, rtol=0.005)] for rpm in (600, 300)]
    if not all(dial.size for dial in dials):
        return {}
    plastic, point = field_values(*(float(dial.mean()) / rig.sensor.stress_per_degree for dial in dials))
    return {"PV": Parameter(plastic, "cP"), "YP": Parameter(point, "lb/100 ft^2")}
