"""Tables of friction factor against Reynolds number, reduced already.

With a concentration the Reynolds numbers are the carrier's, as Yoo's are. Otherwise they are the fluid's own.
"""

import math
from dataclasses import dataclass

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.campaign import yoo
from labfit.experiments.conditions import concentration
from labfit.experiments.fitter import TooFewPoints
from labfit.experiments.kind import Context, Kind
from labfit.experiments.kinds.loop.colebrook import ROUGHEST, fit_colebrook
from labfit.experiments.kinds.loop.gauges import channel_name
from labfit.experiments.points import Points
from labfit.experiments.regimes import Flows, laminar_count, regime_of
from labfit.experiments.stated import is_water
from labfit.experiments.wild_points import set_aside_wild_points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.friction import colebrook_darcy
from labfit.physics.pipe import TURBULENT_REYNOLDS, critical_reynolds, yoo_omega
from labfit.physics.published import YOO_OMEGA
from labfit.records.charts import Chart, Panel
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.forms import SAMPLE_FIELDS, ColumnField, FactField, Form
from labfit.records.inputs import Dataset, Shape
from labfit.records.problems import Fix, Notice
from labfit.records.verdicts import warn

NEAR_POISEUILLE = 1.5  # factor either side of 64/Re; a slurry's η is many times that
UNDER_SMOOTH = 0.9  # of a smooth pipe's factor; a power-law slurry's lies lower from about n = 0.8
FLATTER = -0.6  # slope of ln f against ln Re, which tells turbulent flow from laminar
PLAUSIBLE = 2.5  # factor either side of Yoo's line, within which the correlations and ordinary roughness lie
LEAST_OF_WATER = 0.95  # of a smooth pipe's factor
SURELY_WRONG = 0.5  # of the least that a liquid's factor can be


@dataclass(frozen=True)
class Basis:
    """What the table's Reynolds numbers are, and the flow index that goes with them."""

    of_carrier: bool
    flow_index: float
    origin: str


def analyse(dataset: Dataset, context: Context) -> Findings:
    given = dataset.columns["reynolds"]
    points = Points(dataset, {"reynolds": given, "darcy": _darcy(dataset)})
    points.require_positive(reynolds_number=given, friction_factor=points["darcy"])
    set_aside_wild_points(points, _as_flows(points))
    if points.used.sum() < 2:
        raise TooFewPoints(f"Too few points: {points.used.sum()} usable{points.losses()}. Give four or more.")
    basis = _set_regimes(points)
    laminar, turbulent = points["regime"] == "laminar", points["regime"] == "turbulent"
    points.leave_out(points["regime"] == "transitional", "transitional", faulty=False)

    if not basis.of_carrier:
        _check_convention(points, basis)

    fits = []
    has_omega = (points.used & turbulent).sum() >= 2
    if basis.of_carrier or (basis.flow_index == 1 and not has_omega):
        fits.append(yoo.fit_laminar(points, given, laminar, find_outliers=True))
        points.leave_out(turbulent & (not has_omega), "turbulent, and too few to fit", faulty=False)
    else:
        points.leave_out(laminar, "laminar: ω is for turbulent flow", faulty=False)
    if has_omega and is_water(dataset) and "pipe_diameter" in dataset.facts:
        fits.append(fit_colebrook(points, points["darcy"], turbulent))  # first, since outliers are judged by it
        fits[-1].recommended = True
    if has_omega or not fits:
        index = Parameter(basis.flow_index, "")
        fits.append(yoo.fit_turbulent(points, points["reynolds"], turbulent, index, basis.origin))
    if is_water(dataset):
        _check_water(points, fits)
    chart = _chart(points, fits, basis)
    return Findings(datasets=[points.reduced()], fits=fits, charts=[chart])


def _darcy(dataset: Dataset) -> FloatArray:
    if "darcy" in dataset.columns:
        return dataset.columns["darcy"]
    return 4 * dataset.columns["fanning"]


def _as_flows(points: Points) -> Flows:
    """In a pipe of unit bore and a fluid of unit density, Re is the velocity and f·Re²/8 the wall stress."""
    number = points["reynolds"]
    return Flows.of(number, points["darcy"] * number**2 / 8, np.ones(len(points)), 1.0, points.used)


def _set_regimes(points: Points) -> Basis:
    dataset = points.dataset
    has_concentration = math.isfinite(concentration(dataset)[0])
    if has_concentration and _set_regimes_from_carrier(points):
        return Basis(True, 1.0, "as the slurry is Newtonian")
    if "flow_index" in dataset.facts:
        basis = Basis(False, dataset.number("flow_index"), "as stated")
    elif _is_newtonian(dataset) and not has_concentration:
        basis = Basis(False, 1.0, "as the table is that of a Newtonian liquid")
    else:
        raise LabfitError(
            "Fewer than three points are laminar, so there is no η. If the Reynolds numbers are the slurry's own, "
            "state its flow_index (1 if it is Newtonian)."
        )
    if has_concentration:
        cause = (
            "No point is laminar, so the Reynolds numbers are taken as the slurry's own and not the carrier's. "
            "Remove the concentration to confirm that."
        )
        points.warnings.append(Notice("assumed-reynolds", cause))
    points.columns["regime"] = regime_of(points["reynolds"], basis.flow_index)
    return basis


def _set_regimes_from_carrier(points: Points) -> bool:
    """The slurry's own Reynolds number is 64R/η. False if no laminar points give η."""
    flows = _as_flows(points)
    laminar = np.zeros(len(points), dtype=bool)
    laminar[flows.order[: laminar_count(flows, "newtonian")]] = True
    if not laminar.any():
        return False
    given = points["reynolds"]
    own = 64 * given / np.median((points["darcy"] * given)[laminar])
    regime = regime_of(own, 1.0)
    regime[points.used & ~laminar & (regime == "laminar")] = "transitional"
    points.columns |= {"reynolds": own, "carrier_reynolds": given, "regime": regime}
    return True


def _is_newtonian(dataset: Dataset) -> bool:
    """Whether the table is of water, or lies on the Moody chart."""
    if is_water(dataset):
        return True
    number, darcy = dataset.columns["reynolds"], _darcy(dataset)
    slow = (darcy > 0) & (number > 0) & (number < critical_reynolds(1.0))
    fast = (darcy > 0) & (number > TURBULENT_REYNOLDS)
    if slow.any() and abs(np.log(np.median((darcy * number)[slow]) / 64)) > np.log(NEAR_POISEUILLE):
        return False
    if fast.sum() < 2:
        return bool(slow.sum() >= 2)
    number, darcy = number[fast], darcy[fast]
    is_above_smooth = np.median(darcy / colebrook_darcy(number, 0.0)) > UNDER_SMOOTH
    is_below_roughest = np.median(darcy / colebrook_darcy(number, ROUGHEST)) < 1
    x = np.log(number) - np.log(number).mean()
    return bool(is_above_smooth and is_below_roughest and x @ np.log(darcy) >= FLATTER * (x @ x))


def _check_convention(points: Points, basis: Basis) -> None:
    """Darcy's factor is four times Fanning's, and tables are often headed with the wrong name."""
    number, darcy = points["reynolds"], points["darcy"]
    laminar = points.used & (points["regime"] == "laminar")
    ratios = (darcy * number / 64)[laminar]  # The surest sign, since it holds for any fluid in any pipe.
    if not ratios.size:
        expected = yoo_omega(basis.flow_index, *YOO_OMEGA.values.values()) * number**-0.25
        ratios = (darcy / expected)[points.used]
    if not ratios.size:
        return
    ratio = float(np.median(ratios))
    stated, other, if_swapped = "darcy", "fanning", 4 * ratio
    if "darcy" not in points.dataset.columns:
        stated, other, if_swapped = "fanning", "darcy", ratio / 4
    if not (1 / PLAUSIBLE < ratio < PLAUSIBLE) and 1 / PLAUSIBLE < if_swapped < PLAUSIBLE:
        cause = (
            f"The factors are headed as {stated.capitalize()}'s, but are {ratio:.2g} times what such a fluid gives. "
            f"They look like {other.capitalize()}'s: Darcy's factor is four times Fanning's."
        )
        fix = Fix({f"columns.{channel_name(points.dataset, stated)}": other}, "If so")
        points.warnings.append(Notice("implausible", cause, fix, severe=True))


def _check_water(points: Points, fits: list[Fit]) -> None:
    number = points["reynolds"][points.used]
    least = np.where(number < TURBULENT_REYNOLDS, 64 / number, colebrook_darcy(number, 0.0))
    ratio = float(np.median(points["darcy"][points.used] / least))
    if ratio >= LEAST_OF_WATER:
        return
    cause = (
        f"The friction factors are {100 * (1 - ratio):.0f} % below a smooth pipe's, which cannot be true of water. "
        "Check the bore that they were worked out with, and that they are not Fanning's, a quarter of Darcy's."
    )
    for fit in fits:
        warn(fit, "rig-check", cause, severe=ratio < SURELY_WRONG)


def _chart(points: Points, fits: list[Fit], basis: Basis) -> Chart:
    given, darcy = points.dataset.columns["reynolds"], points["darcy"]
    lines = []
    for fit in fits:
        among, own = _points_of(fit, points)
        points.show(among, darcy[among], fit.predict(own[among]))
        grid = plots.grid(given[among & points.used])
        if fit.model == "colebrook":
            lines.append(plots.fitted(fit.curve, grid, "Colebrook, fitted", 2))
        else:
            lines += yoo.curves(fit, grid, plots.grid(own[among & points.used]))
    axis = yoo.CARRIER_REYNOLDS if basis.of_carrier else yoo.REYNOLDS
    series = plots.measured(points, given, darcy, (given > 0) & (darcy > 0))
    panel = Panel(axis, yoo.DARCY, series + lines, plots.residuals(points, given))
    return plots.dataset_chart(points, "friction", [panel], fits)


def _points_of(fit: Fit, points: Points) -> tuple[BoolArray, FloatArray]:
    """The points of a fit's regime, and the Reynolds numbers that it takes."""
    if fit.model == yoo.LAMINAR.name:
        return points["regime"] == "laminar", points.dataset.columns["reynolds"]
    return points["regime"] == "turbulent", points["reynolds"]


def _needs(dataset: Dataset) -> list[tuple[str, ...]]:
    if _is_newtonian(dataset):
        return []
    return [("concentration", "flow_index", "weight_concentration+particle_density", "density+particle_density")]


TEMPLATE = Form(
    "Friction factors",
    (
        "For a Newtonian slurry in laminar flow, give its concentration and the Reynolds number of its carrier.",
        "For a power-law slurry in turbulent flow, give its flow index and its Metzner-Reed Reynolds number.",
        "Choose Darcy or Fanning in the header. The Darcy factor is four times the Fanning factor.",
    ),
    (*SAMPLE_FIELDS, FactField("concentration", "%"), FactField("flow_index", "-", 0.6)),
    (
        ColumnField("reynolds", "-", (4500, 5600, 7100, 8900, 11200, 14000)),
        ColumnField("darcy", "-", (0.0341, 0.032, 0.0304, 0.0286, 0.0272, 0.0255), ("fanning",)),
    ),
)

KIND = Kind(
    Shape("friction", (("reynolds",), ("darcy", "fanning")), needs=_needs),
    analyse,
    yoo.PARAMETERS,
    steps=(yoo.across_samples,),
    title="Friction factors",
    fitted="darcy",
    known_by=("reynolds", "darcy"),
    template=TEMPLATE,
)
