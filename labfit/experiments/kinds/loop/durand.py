"""A slurry that settles: Durand's constants, and the velocity at which its solids deposit."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.conditions import carrier, concentration
from labfit.experiments.fitter import compare, fit_points, span
from labfit.experiments.kind import SettingNeeded
from labfit.experiments.kinds.loop.reduce import flows_of
from labfit.experiments.kinds.loop.settling import NO_SETTLING
from labfit.experiments.points import Points
from labfit.experiments.regimes import Flows
from labfit.fitting.diagnose import misfits
from labfit.fitting.engine import fit_models
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import one_term, rows
from labfit.physics.arrays import FloatArray
from labfit.physics.mixtures import concentration_from_density, concentration_from_weight
from labfit.physics.pipe import GRAVITY, TURBULENT_REYNOLDS
from labfit.physics.published import DURAND
from labfit.physics.settling import DEPOSITION_LABELS, Suspension, deposition_velocities, durand
from labfit.records.charts import Axis, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Question
from labfit.records.verdicts import warn

FEWEST_ABOVE_BED = 5
POWERS = np.linspace(0.2, 3, 15)  # what a search for m tries

_EXAMPLES = {"particle_diameter": "0.3 mm", "particle_density": "2650 kg/m3"}


@dataclass(frozen=True)
class Line:
    """A slurry in one pipe: its hydraulic gradient, in heads of the carrier, against the velocity."""

    slurry: Suspension
    diameter: float
    roughness: float

    @property
    def stress_each(self) -> float:
        """The wall stress at a gradient of 1."""
        return self.slurry.carrier_density * GRAVITY * self.diameter / 4

    def carrier_gradient(self, velocity: FloatArray) -> FloatArray:
        return self.slurry.carrier_stress(self.diameter, velocity, self.roughness) / self.stress_each

    def gradient(self, velocity: FloatArray, K: float, m: float) -> FloatArray:
        excess = self.slurry.concentration * durand(self.slurry.psi(self.diameter, velocity), K, m)
        return self.carrier_gradient(velocity) * (1 + excess)

    def starts(self, velocity: FloatArray, gradient: FloatArray, weights: FloatArray) -> Starts:
        alone = self.carrier_gradient(velocity)
        excess = np.array([self.gradient(velocity, 1.0, m) - alone for m in POWERS])
        factor, cost = one_term(excess, gradient - alone, weights)
        return rows(cost, np.maximum(factor, 1e-3), POWERS)

    @property
    def model(self) -> Model:
        wider = "Measure from just above deposition to twice that velocity, or fix m at 1.5."
        return Model(
            "durand",
            "i = i_w·(1 + c·K·ψ^(−m)), with ψ = V²·√C/(gD(S − 1))",
            (Unknown("K", "", "scale", advice=wider), Unknown("m", "", "exponent", -2.0, 6.0, wider)),
            self.gradient,
            self.starts,
            misfit_advice="Check the roughness and the concentration, and exclude the flows at which a bed lay.",
        )


def fit_durand(points: Points, reason: str) -> Findings:
    dataset = points.dataset
    line = Line(_suspension(dataset, reason), dataset.number("pipe_diameter"), dataset.number("roughness", 0.0))
    _add_columns(points, line)
    velocity, gradient = points["velocity"], _at_one_concentration(points, line)
    depositions = deposition_velocities(line.slurry, line.diameter, line.roughness)
    flows = flows_of(points)
    least_loss = _velocity_of_least_loss(replace(flows, stress=gradient[flows.order] * line.stress_each))
    points.leave_out(points["carrier_reynolds"] < TURBULENT_REYNOLDS, "the carrier is not turbulent", faulty=False)
    _leave_out_bed(points, line, gradient, min(depositions.values()))

    model = line.model
    (fit,) = fit_points(points, [model], velocity, gradient, judge=model)
    fit.recommended = True
    fit.method = f"Gradients in heads of the carrier. {carrier(dataset)[2]} {fit.method}"
    fit.ranges = {key: span(points[key][points.used]) for key in ("velocity", "psi")}
    fit.ranges["pipe_diameter"] = (line.diameter, line.diameter)
    compare(fit, DURAND)
    fit.derived |= _facts_of(line) | _deposition(depositions, least_loss)
    _warn(fit, dataset, reason)
    moving = velocity > 0
    measured = points["wall_stress"][moving]
    points.show(moving, measured, measured * fit.predict(velocity[moving]) / gradient[moving])
    panel = _panel(points, gradient, fit, line, depositions)
    return Findings(fits=[fit], charts=[plots.dataset_chart(points, "settling slurry", [panel], [fit])])


def _suspension(dataset: Dataset, reason: str) -> Suspension:
    missing = {key: example for key, example in _EXAMPLES.items() if key not in dataset.facts}
    if missing:
        key = next(iter(missing))
        cause = (
            f"The slurry seems to settle: {reason}. It is then no fluid with a flow curve, and a pipe sized as for one "
            "could block. Durand's law needs the median size and the density of its particles. "
            'If it is a thixotropic mud instead, set settling to "off".'
        )
        question = Question(key, f"The {key.replace('_', ' ')}", missing[key])
        raise SettingNeeded(cause, Fix(missing, "With your own values"), question)
    density, viscosity, _ = carrier(dataset)
    share, solids = concentration(dataset)[0], dataset.number("particle_density")
    if not (0 < share < 1 and solids > density):
        raise LabfitError(
            "A settling slurry needs a concentration above zero, of particles that are denser than their carrier. "
            "Correct concentration, density or particle_density."
        )
    drag = dataset.number("drag", 0.0) or None
    return Suspension(dataset.number("particle_diameter"), solids, share, density, viscosity, drag)


def _add_columns(points: Points, line: Line) -> None:
    velocity = np.where(points["velocity"] > 0, points["velocity"], np.nan)
    gradient, alone = points["wall_stress"] / line.stress_each, line.carrier_gradient(velocity)
    shares = _concentrations(points, line.slurry)
    points.require_positive(concentration=shares)
    points["regime"][velocity > 0] = "settling"
    points.columns |= {
        "carrier_reynolds": line.slurry.carrier_reynolds(line.diameter, velocity),
        "hydraulic_gradient": gradient,
        "carrier_gradient": alone,
        "psi": line.slurry.psi(line.diameter, velocity),
        "concentration": shares,
        "excess_gradient": (gradient - alone) / (shares * alone),
    }


def _concentrations(points: Points, slurry: Suspension) -> FloatArray:
    """That of each flow. A loop delivers less of its solids as it slows, so labs measure it at every one."""
    dataset = points.dataset
    solids, liquid = np.array([slurry.particle_density, slurry.carrier_density])
    if "concentration" in points.columns:
        return points["concentration"]
    if "weight_concentration" in points.columns:
        moisture = dataset.number("bound_moisture", 0.0)
        return concentration_from_weight(points["weight_concentration"], solids, liquid, moisture)
    is_stated = "concentration" in dataset.facts or "weight_concentration" in dataset.facts
    if "density" in dataset.columns and not is_stated:
        return concentration_from_density(points["density"], solids, liquid)
    return np.full(len(points), slurry.concentration)


def _at_one_concentration(points: Points, line: Line) -> FloatArray:
    """The gradients at the run's usual concentration, to which the solids' part of each is in proportion."""
    usual, shares = line.slurry.concentration, points["concentration"][points.used]
    if not np.allclose(shares, usual):
        points.notes.append(
            f"The concentration runs from {100 * shares.min():.3g} to {100 * shares.max():.3g} %. Each gradient is "
            f"fitted with its own, and drawn as at {100 * usual:.3g} %."
        )
    return points["carrier_gradient"] * (1 + usual * points["excess_gradient"])


def _leave_out_bed(points: Points, line: Line, gradient: FloatArray, deposition: float) -> None:
    """Durand's law is for solids that move. Flows below every deposition velocity stay only if they follow it."""
    velocity = points["velocity"]
    below = points.used & (velocity < deposition) & ~points.kept
    if not below.any() or (points.used & ~below).sum() < FEWEST_ABOVE_BED:
        return
    (trial,), _ = fit_models([line.model], velocity[points.used], gradient[points.used], True)
    if misfits(trial):
        points.leave_out(below, "below the deposition velocity: a bed may lie in the pipe", faulty=False)


def _velocity_of_least_loss(flows: Flows) -> float | None:
    """The lowest point of a parabola through the points around the least loss, if the run passes through one."""
    least = int(median_filter(flows.stress, 3, mode="mirror").argmin())
    near = slice(max(least - 2, 0), max(least + 3, 5))
    x, y = np.log(flows.velocity[near]), np.log(flows.stress[near])
    if len(np.unique(x)) < 4 or flows.stress.argmin() in (0, len(flows) - 1):
        return None
    bend, slope, _ = np.polyfit(x, y, 2)
    if bend > 0 and x[0] < -slope / (2 * bend) < x[-1]:
        return math.exp(-slope / (2 * bend))
    return None


def _facts_of(line: Line) -> dict[str, Parameter]:
    """What a prediction needs beside K and m."""
    slurry = line.slurry
    return {
        "concentration": Parameter(slurry.concentration, ""),
        "particle_diameter": Parameter(slurry.particle_diameter, "m"),
        "particle_density": Parameter(slurry.particle_density, "kg/m^3"),
        "carrier_density": Parameter(slurry.carrier_density, "kg/m^3"),
        "carrier_viscosity": Parameter(slurry.carrier_viscosity, "Pa s"),
        "drag": Parameter(slurry.drag, ""),
        "roughness": Parameter(line.roughness, "m"),
    }


def _deposition(velocities: dict[str, float], least_loss: float | None) -> dict[str, Parameter]:
    low, high = min(velocities.values()), max(velocities.values())
    spread = f"the highest of three correlations, which span {low:.3g} to {high:.3g} m/s"
    derived = {"deposition_velocity": Parameter(high, "m/s", note=spread)}
    for name, velocity in velocities.items():
        derived[f"deposition_velocity_{name.replace('-', '_')}"] = Parameter(velocity, "m/s")
    if least_loss:
        derived["minimum_velocity"] = Parameter(least_loss, "m/s", note="where the loop's own loss is least")
    return derived


def _warn(fit: Fit, dataset: Dataset, reason: str) -> None:
    deposition = fit.derived["deposition_velocity"]
    cause = (
        f"The slurry settles: {reason}. So it is fitted by Durand's law, and has no flow model. "
        f"Keep it well above {deposition.value:.3g} m/s in this bore, {deposition.note}."
    )
    warn(fit, "settling", cause, NO_SETTLING, handled=True)
    if "roughness" not in dataset.facts:
        cause = "The pipe is taken as smooth, and 5 µm of roughness can move K by a fifth. Run water in it to find out."
        warn(fit, "assumed-roughness", cause, Fix({"roughness": "0 mm"}, "If it is smooth"))


def _panel(points: Points, gradient: FloatArray, fit: Fit, line: Line, depositions: dict[str, float]) -> Panel:
    velocity = points["velocity"]
    x = plots.grid(velocity[points.used])
    series = [
        *plots.measured(points, velocity, gradient, velocity > 0),
        plots.fitted(fit.curve, x, "Durand, refitted"),
        plots.published(fit, line.gradient, x),
        Series(x, line.carrier_gradient(x), "rival", "Carrier alone", 2),
    ]
    verticals = [(speed, f"Deposition by {DEPOSITION_LABELS[name]}") for name, speed in depositions.items()]
    if "minimum_velocity" in fit.derived:
        verticals.append((fit.derived["minimum_velocity"].value, "Least loss in the loop"))
    axes = Axis("Velocity V (m/s)"), Axis("Hydraulic gradient i (–)")
    return Panel(*axes, series, plots.residuals(points, velocity), whole=True, verticals=verticals)
