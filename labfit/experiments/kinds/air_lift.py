"""Powder lifted by air: ξ_v from the pressure loss, then H and J, and Jang's dimensional fit of the loss itself."""

from dataclasses import replace

import numpy as np

from labfit.experiments import plots
from labfit.experiments.fitter import compare, fit_points, span
from labfit.experiments.kind import Context, Kind, parameter_names
from labfit.experiments.points import Points
from labfit.fitting.diagnose import warn
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import linear, power_starts, single
from labfit.physics.air_lift import DRAG, Lift, lift_loss, lift_loss_groups, velocity_ratio
from labfit.physics.arrays import FloatArray
from labfit.physics.pipe import area
from labfit.physics.published import LIFT_LOSS, VELOCITY_RATIO
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Problem, Shape

RIG = ("lift_height", "pipe_diameter", "gas_density", "particle_diameter", "particle_density")
_MORE = "Measure more lifts, over a wider range of loading."
RATIO = Model(
    "velocity-ratio",
    "ξ_v = H·m^J",
    (
        Unknown("H", "", "scale", cure=_MORE),
        Unknown("J", "", "exponent", cure=f"ξ_v may not depend on the loading. {_MORE}"),
    ),
    velocity_ratio,
    power_starts,
)


def _loss_starts(groups: FloatArray, loss: FloatArray, weights: FloatArray) -> Starts:
    # Centred, so that a group which does not vary gets no exponent.
    logs = np.log(groups[1:])
    _, *exponents = linear(np.log(loss / groups[0]), 1.0, *(logs - logs.mean(axis=1, keepdims=True)).round(9))
    return single(np.exp(np.mean(np.log(loss / groups[0]) - exponents @ logs)), *exponents)


_VARIED = "Measure more lifts, of other heights, air rates and loadings."
LOSS = Model(
    "lift-loss",
    "P_s = C1·(U_f·μ·L)·m^c·(g_c·L·μ/G_f)^d·(A_p/L²)^f, in Jang's units (kgf/cm²)",
    (Unknown("C1", "", "scale", cure=_VARIED), *(Unknown(name, "", "exponent", cure=_VARIED) for name in "cdf")),
    lift_loss,
    _loss_starts,
)


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    if "velocity_ratio" in dataset.columns:
        return []
    return [*((key,) for key in RIG), *([] if "solids_loss" in dataset.columns else [("fanning", "darcy")])]


def reduce(dataset: Dataset) -> tuple[Points, Lift]:
    read = dataset.values
    height, diameter, density, size, solid = map(read, RIG)
    with np.errstate(all="ignore"):
        loading, stated = read("solids_flow") / read("gas_flow"), read("gas_velocity")
        speed = np.where(np.isnan(stated), read("gas_flow") / (density * area(diameter)), stated)
        lift = Lift(
            height,
            diameter,
            density,
            speed,
            loading,
            size,
            solid,
            np.nan_to_num(read("drag"), nan=DRAG),
            read("crowding"),
        )
        fanning = read("fanning") if "fanning" in dataset else read("darcy") / 4
        net = read("total_loss") - lift.static_loss() - lift.friction_loss(fanning)
        loss = read("solids_loss") if "solids_loss" in dataset.columns else net
        ratio = read("velocity_ratio") if "velocity_ratio" in dataset.columns else lift.velocity_ratio(loss)
    columns = {
        "solids_flow": read("solids_flow"),
        "gas_flow": read("gas_flow"),
        "loading": loading,
        "gas_velocity": speed,
    }
    points = Points(dataset, columns | {"solids_loss": loss, "velocity_ratio": ratio, "voidage": lift.voidage(ratio)})
    points.require_positive(solids_flow=columns["solids_flow"], gas_flow=columns["gas_flow"])
    if "velocity_ratio" not in dataset.columns:
        points.reject(loss <= 0, "the loss is no more than the air's own", "Check its unit, and the friction factor.")
        crowding = "as stated" if "crowding" in dataset else "from the voidage"
        points.notes.append(f"ξ_v is solved from the solids' pressure loss, with the crowding factor F₀ {crowding}.")
    points.require_positive(velocity_ratio=ratio)
    points.reject(ratio >= 1, "ξ_v is 1 or more", "Particles cannot outrun the air that lifts them: check the values.")
    return points, lift


def analyse(dataset: Dataset, context: Context) -> Findings:
    points, lift = reduce(dataset)
    found, wanted = Findings(), context.wanted((RATIO.name, LOSS.name))
    if RATIO.name in wanted:
        _fit_ratio(points, found)
    if LOSS.name in wanted:
        _fit_loss(points, lift, found)
    found.datasets.append(points.reduced())
    return found


def _fit_ratio(points: Points, found: Findings) -> None:
    loading, ratio = points["loading"], points["velocity_ratio"]
    (fit,) = fit_points(points, [RATIO], loading, ratio, judge=RATIO)
    fit.ranges = {"loading": span(loading[points.used])}
    compare(fit, replace(VELOCITY_RATIO, ranges={}))  # The form is general; only his values belong to his loadings.
    x = plots.grid(loading[points.used])
    if fit.predict(x).max() >= 1:
        warn(
            fit,
            "outside-range",
            "The curve reaches ξ_v = 1 within these loadings, which is impossible. Do not use it there.",
        )
    points.show(loading > 0, ratio[loading > 0], fit.predict(loading[loading > 0]))
    series = [
        *plots.measured(points, loading, ratio),
        plots.fitted(fit.curve, x, "Refit"),
        plots.published(fit, velocity_ratio, x),
    ]
    panel = Panel(
        Axis("Loading m = G_p/G_f (–)"), Axis("Velocity ratio ξ_v (–)"), series, plots.residuals(points, loading)
    )
    found.fits.append(fit)
    found.charts.append(plots.dataset_chart(points, "air lift", [panel], [fit]))


def _fit_loss(points: Points, lift: Lift, found: Findings) -> None:
    loss = points["solids_loss"]
    with np.errstate(all="ignore"):
        groups = np.array(
            lift_loss_groups(lift.height, lift.gas_velocity, points["gas_flow"], lift.loading, lift.particle_diameter)
        )
    among = points.used & (groups > 0).all(axis=0) & (loss > 0)
    # An exponent whose group does not vary, or varies only with the others, cannot be fitted: Jang's value stands in.
    logs, held = np.log(groups[1:, among]), {}
    varied: list[FloatArray] = []
    for name, values in zip("cdf", logs, strict=True) if among.sum() > 1 else ():
        basis = np.column_stack([np.ones_like(values), *varied])
        if np.std(values - basis @ np.linalg.lstsq(basis, values)[0]) < 0.005:
            held[name] = LIFT_LOSS.values[name]
        else:
            varied.append(values)
    if among.sum() <= len(varied) + 1 or not varied or (held and among.sum() < 5):
        message = "lift-loss is not fitted: it needs five different lifts, with their loss and their rig."
        found.skipped.append(Problem(points.dataset.file, points.dataset.where, message))
        return
    (fit,) = fit_points(points, [replace(LOSS, fixed=held)], groups, loss, among)
    fit.ranges = {"loading": span(lift.loading[among]), "lift_height": span(lift.height[among])}
    compare(fit, replace(LIFT_LOSS, ranges={}))
    if held:
        fit.method += f" These lifts do not vary the group of {' or '.join(held)}, so it is held at Jang's value."
    found.fits.append(fit)
    found.charts.append(_loss_chart(points, fit, groups[:, among], loss[among] / 1e3))


def _loss_chart(points: Points, fit: Fit, groups: FloatArray, loss: FloatArray) -> Chart:
    own, ends = fit.predict(groups) / 1e3, np.array([loss.min() / 1.1, loss.max() * 1.1])
    series = [
        Series(loss, own, "points", "Refit"),
        Series(
            loss, lift_loss(groups, *LIFT_LOSS.values.values()) / 1e3, "unused", f"Published ({LIFT_LOSS.source})", 1
        ),
        Series(ends, ends, "rival", "Equal", 7),
    ]
    axes = Axis("Measured solids loss P_s (kPa)", log=True), Axis("Calculated solids loss P_s (kPa)", log=True)
    panel = Panel(*axes, series, [Series(loss, 100 * (loss / own - 1), "points")])
    return plots.dataset_chart(points, "pressure loss of the solids", [panel], [fit], "loss")


_COLUMNS = (("solids_flow",), ("gas_flow",), ("velocity_ratio", "solids_loss", "total_loss"))
_SHAPE = Shape(
    "air-lift", _COLUMNS, (*RIG, "fanning", "darcy", "gas_velocity", "drag", "crowding", "temperature"), needs
)
KIND = Kind(_SHAPE, analyse, parameter_names(RATIO, LOSS))
