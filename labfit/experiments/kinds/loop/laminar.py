"""The laminar leg of a loop run: its flow models, and Yoo's η."""

import math
from dataclasses import dataclass, field

import numpy as np

from labfit.experiments.campaign import yoo
from labfit.experiments.candidates import fit_candidates
from labfit.experiments.conditions import carrier, concentration
from labfit.experiments.fitter import span
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context, SettingNeeded
from labfit.experiments.kinds.loop.meters import highest_end, tap_distance
from labfit.experiments.kinds.loop.reduce import Run, flows_of
from labfit.experiments.kinds.loop.zero import is_zeroed, pascals
from labfit.experiments.points import Points
from labfit.experiments.regimes import FEWEST_LAMINAR, classify, laminar_count, turbulent_offset
from labfit.experiments.stated import LIKE_WATER, Source, density_of, is_as_dense_as_water
from labfit.fitting.diagnose import MATTERS
from labfit.physics.arrays import BoolArray
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import laminar_wall, transition_velocity, yield_transition_velocity
from labfit.physics.rheology import LAWS, Fluid
from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Fix, Notice
from labfit.records.verdicts import add_notices, warn

FAINT_YIELD = 0.1  # Pa, which holds up nothing
SMALL_DIFFERENCE = 0.05  # of the line pressure: a good sensor's error of 0.25 % is then 5 % of the difference
MOST_MINOR_LOSS = 4.0  # velocity heads; an entrance and an exit lose about 2.3 in laminar flow
GAUGE_ERROR = 0.01  # of its highest reading: how far off zero a gauge may be with nobody noticing


@dataclass(frozen=True)
class LaminarLeg:
    """The flow models' fits to the laminar points; none if those are too few."""

    fits: list[Fit] = field(default_factory=list)

    @property
    def best(self) -> Fit | None:
        return next((fit for fit in self.fits if fit.recommended), None)

    @property
    def source(self) -> Source | None:
        if self.best is None:
            return None
        return Source(fluid_of(self.best), "its laminar leg", self.best)


def fit_unknown(run: Run, context: Context) -> LaminarLeg:
    """Find the laminar points of an unknown fluid and fit them. Every point's regime is by the recommended fit."""
    points = run.points
    flows = flows_of(points)
    sound = points.used.copy()
    laminar = np.zeros(len(points), dtype=bool)
    laminar[flows.order[: laminar_count(flows)]] = True
    if not laminar.any():
        return LaminarLeg()
    if (sound & ~laminar).sum() >= FEWEST_LAMINAR:
        _check_offset(run)
    points.limit_rates(np.where(laminar, points["nominal_rate"], np.nan))
    before = points.used.copy(), points.faulty.copy(), points.note.copy()
    while (laminar & points.used).sum() >= FEWEST_LAMINAR:
        fits, best = _fit(points, context, laminar)
        set_regimes(points, fluid_of(best))
        by_model = points["regime"] == "laminar"
        if by_model[laminar].all():
            points["regime"][sound & by_model & ~laminar] = "transitional"  # It left the curve early.
            _check_yield_stress(run, fits, best)
            return _finish(points, LaminarLeg(fits), laminar)
        # The recommended model ends laminar flow sooner than the search's own did, so fit again without those points.
        laminar &= by_model
        points.used, points.faulty, points.note = before[0].copy(), before[1].copy(), before[2].copy()
    return LaminarLeg()


def fit_known(points: Points, context: Context) -> LaminarLeg:
    """The laminar points of a Newtonian liquid, whose regimes are set. Other models only show what else is in them."""
    laminar = points["regime"] == "laminar"
    points.limit_rates(np.where(laminar, points["nominal_rate"], np.nan))
    if (laminar & points.used).sum() < FEWEST_LAMINAR:
        return LaminarLeg()
    fits, best = _fit(points, context, laminar)
    newtonian = next((fit for fit in fits if LAWS[fit.model].family == "newtonian"), best)
    if newtonian is not best and "model" not in points.dataset.facts:
        best.recommended, newtonian.recommended = False, True
        newtonian.method += f" The liquid is known to be Newtonian, though the readings favour {best.model}."
        newtonian.warnings = [_misfit_of_rig(notice) for notice in newtonian.warnings]
    return _finish(points, LaminarLeg(fits), laminar)


def _misfit_of_rig(notice: Notice) -> Notice:
    """Another flow model is no remedy where the liquid is known."""
    if notice.code != "lack-of-fit":
        return notice
    cause = "The laminar loss is not in proportion to the flow. Look for a gauge's offset, or for entrance losses."
    return Notice(notice.code, cause, severe=notice.severe)


def _fit(points: Points, context: Context, laminar: BoolArray) -> tuple[list[Fit], Fit]:
    return fit_candidates(points, context, Pipe(), points["nominal_rate"], points["wall_stress"], laminar)


def _finish(points: Points, leg: LaminarLeg, laminar: BoolArray) -> LaminarLeg:
    for fit in leg.fits:
        fit.method = f"Laminar points, through the exact pipe equation. {fit.method}"
        fit.ranges["nominal_rate"] = span(points["nominal_rate"][laminar & points.used])
        fit.ranges["reynolds"] = span(points["reynolds"][laminar])
    _check_entrance(leg, points, laminar & points.used)
    return leg


def _check_offset(run: Run) -> None:
    """Refuse a laminar leg that is only a gauge's offset on the turbulent flow of a thin liquid."""
    points, dataset = run.points, run.points.dataset
    if is_zeroed(points):
        return
    stress = turbulent_offset(flows_of(points))
    if stress is None:
        return
    offset = _as_drop(points, stress)
    cause = (
        f"All the readings are those of turbulent flow plus {pascals(offset, 3)}, with no bend at a transition. "
        "So what looks like a laminar leg may be the gauge's zero offset, or solids that settle. Read it with no flow."
    )
    if not is_as_dense_as_water(dataset):
        points.warnings.append(Notice("zero", cause, Fix({"pressure_zero": "off"}, "If it then reads nothing")))
        return
    cause += ' If it then reads nothing, the fluid has a yield stress: set the zero to "off".'
    raise SettingNeeded(cause, run.offset_fix(offset, "If it reads that"))


def _as_drop(points: Points, stress: float) -> float:
    return stress * 4 * tap_distance(points.dataset) / points.dataset.number("pipe_diameter")


def _check_yield_stress(run: Run, fits: list[Fit], best: Fit) -> None:
    """A gauge's offset passes for a yield stress, so one that an ordinary offset could give needs a zero."""
    points, yield_stress = run.points, fluid_of(best).yield_stress
    if is_zeroed(points) or not yield_stress:
        return
    offset = _as_drop(points, 4 / 3 * yield_stress)  # where Buckingham's straight part meets no flow
    line_pressure = highest_end(points.dataset)
    has_solids = density_of(points.dataset) > LIKE_WATER[1]
    is_faint = yield_stress < FAINT_YIELD or offset < GAUGE_ERROR * points["pressure_drop"][points.used].max()
    if is_faint and not has_solids:
        cause = (
            f"The yield stress of {yield_stress:.2g} Pa is so faint that a zero offset of {pascals(offset, 2)} would "
            'give it. Read the gauge with no flow. If it reads nothing, set the zero to "off".'
        )
        notice = Notice("zero", cause, run.offset_fix(offset, "If it reads that"))
    elif offset < SMALL_DIFFERENCE * line_pressure:
        cause = (
            f"The yield stress rests on a difference of {pascals(offset, 2)} between two sensors that read up to "
            f"{pascals(line_pressure, 2)}, and no rest shows that they agree. Read both with no flow, and state the "
            "first less the second as the zero."
        )
        notice = Notice("zero", cause, Fix({"pressure_zero": "off"}, "If they agree"))
    else:
        return
    points.warnings.append(notice)
    for fit in fits:
        add_notices(fit, [notice])


def set_regimes(points: Points, fluid: Fluid) -> None:
    moving = points["velocity"] > 0
    number = np.full(len(points), np.nan)
    diameter = points.dataset.number("pipe_diameter")
    number[moving], regimes = classify(fluid, points["density"][moving], diameter, points["velocity"][moving])
    points["regime"][moving] = regimes
    points.columns["reynolds"] = number


def _check_entrance(leg: LaminarLeg, points: Points, among: BoolArray) -> None:
    """Entrance and exit losses grow as V², so left in they look like shear thickening."""
    for fit in leg.fits:
        law = LAWS[fit.model]
        index = fit.parameters.get(law.parameter_for("flow_index") or "")
        if not (index and index.ci95 and index.ci95[0] > 1 and index.value > 1 + MATTERS):
            continue
        cause = (
            f"The flow index of {fit.model} is {index.value:.3g}, significantly above 1. Unless the fluid does "
            "thicken, entrance and exit losses are left in: state minor_loss, or move the taps from the ends. "
            "A gauge that reads low at rest does the same."
        )
        fix = _minor_loss_fix(points, among)
        warn(fit, "entrance-loss", cause, fix)
        if law.family == "power-law" and leg.best and LAWS[leg.best.model].family == "newtonian":
            warn(leg.best, "entrance-loss", cause, fix)  # The same losses inflate its viscosity.


def _minor_loss_fix(points: Points, among: BoolArray) -> Fix | None:
    """The minor loss that would make these points those of a Newtonian liquid, if a real entrance could have it."""
    velocity, drop = points["velocity"][among], points["pressure_drop"][among]
    terms = np.column_stack([velocity, points["density"][among] * velocity**2 / 2]) / drop[:, None]
    heads = np.linalg.lstsq(terms, np.ones(len(drop)))[0][1] + points.dataset.number("minor_loss", 0.0)
    if "tap_distance" not in points.dataset.facts or not 0 < heads < MOST_MINOR_LOSS:
        return None
    return Fix({"minor_loss": round(float(heads), 2)}, "If the liquid is Newtonian, and the taps are at the ends")


def describe_flow(points: Points, fluid: Fluid, leg: LaminarLeg) -> None:
    """Add the true rates of the laminar points, their fitted stresses, and where laminar flow ends."""
    diameter = points.dataset.number("pipe_diameter")
    density = float(np.nanmedian(points["density"]))
    laminar = points["regime"] == "laminar"
    wall = laminar_wall(fluid, diameter, points["velocity"][laminar])
    points.columns["true_shear_rate"] = np.full(len(points), np.nan)
    points["true_shear_rate"][laminar] = wall.rate
    if leg.best:
        fitted = laminar_wall(fluid_of(leg.best), diameter, points["velocity"][laminar]).stress
        points.show(laminar, points["wall_stress"][laminar], fitted)
    points.derived["transition_velocity"] = Parameter(transition_velocity(fluid, density, diameter), "m/s")
    if fluid.yield_stress:
        second = float(yield_transition_velocity(fluid.yield_stress, density))
        points.derived["transition_velocity_by_yield_stress"] = Parameter(second, "m/s", note="25·√(tau_y/ρ)")


def fit_eta(points: Points) -> list[Fit]:
    dataset = points.dataset
    laminar = points["regime"] == "laminar"
    if math.isnan(concentration(dataset)[0]) or (laminar & points.used).sum() < 2:
        return []
    density, viscosity, words = carrier(dataset)
    number = points["velocity"] * dataset.number("pipe_diameter") * density / viscosity
    points.columns["carrier_reynolds"] = number
    points.notes.append(words)
    fit = yoo.fit_laminar(points, number, laminar, find_outliers=False)
    fit.method += f" {words}"
    fit.rival = fit.verdict == "poor"  # η of a slurry that is plainly not Newtonian has no place in a summary.
    return [fit]
