"""Powder lifted by air: ξ_v from the pressure loss, then H and J, and Jang's dimensional fit of the loss itself."""

from dataclasses import replace

import numpy as np

from labfit.experiments import plots
from labfit.experiments.fitter import compare, fit_points, span
from labfit.experiments.kind import Context, Kind, parameter_names
from labfit.experiments.points import Points
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import linear, power_starts, single
from labfit.physics.air_lift import DRAG, Lift, lift_loss, lift_loss_groups, velocity_ratio
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.pipe import area
from labfit.physics.published import LIFT_LOSS, VELOCITY_RATIO
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.forms import ColumnField, FactField, Form
from labfit.records.inputs import Dataset, Shape
from labfit.records.problems import Problem
from labfit.records.verdicts import warn

RIG = ("lift_height", "pipe_diameter", "gas_density", "particle_diameter", "particle_density")
EXPONENTS = ("c", "d", "f")  # of the loss's three groups
GROUP_VARIES = 0.005  # the least standard deviation of a group's logarithm that can show its exponent
ENOUGH_LIFTS = 5  # for a fit that borrows some of Jang's exponents

_MORE = "Measure more lifts, over a wider range of loading."
RATIO = Model(
    "velocity-ratio",
    "ξ_v = H·m^J",
    (
        Unknown("H", "", "scale", advice=_MORE),
        Unknown("J", "", "exponent", advice=f"ξ_v may not depend on the loading. {_MORE}"),
    ),
    velocity_ratio,
    power_starts,
)


def _loss(x: FloatArray, *values: Values) -> FloatArray:
    """The last four rows of x are Jang's scale and groups. None need vary, so his own loss orders the lifts."""
    return lift_loss(x[-4:], *values)


def _loss_starts(x: FloatArray, loss: FloatArray, weights: FloatArray) -> Starts:
    scale, logs = x[-4], np.log(x[-3:])
    centred = (logs - logs.mean(axis=1, keepdims=True)).round(9)  # so that a group which does not vary gets no exponent
    _, *exponents = linear(np.log(loss / scale), 1.0, *centred)
    factor = np.exp(np.mean(np.log(loss / scale) - exponents @ logs))
    return single(factor, *exponents)


_VARIED = "Measure more lifts, of other heights, air rates and loadings."
LOSS = Model(
    "lift-loss",
    "P_s = C1·(U_f·μ·L)·m^c·(g_c·L·μ/G_f)^d·(A_p/L²)^f, in Jang's units (kgf/cm²)",
    (
        Unknown("C1", "", "scale", advice=_VARIED),
        *(Unknown(name, "", "exponent", advice=_VARIED) for name in EXPONENTS),
    ),
    _loss,
    _loss_starts,
)


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    if "velocity_ratio" in dataset.columns:
        return []
    rig: list[tuple[str, ...]] = [(key,) for key in RIG]
    if "solids_loss" in dataset.columns:
        return rig
    return [*rig, ("fanning", "darcy")]


def analyse(dataset: Dataset, context: Context) -> Findings:
    lift = _describe(dataset)
    points = reduce(dataset, lift)
    wanted = context.wanted((RATIO.name, LOSS.name))
    found = Findings()
    if RATIO.name in wanted:
        found.extend(_fit_ratio(points))
    if LOSS.name in wanted:
        found.extend(_fit_loss(points, lift))
    found.datasets.append(points.reduced())
    return found


def _describe(dataset: Dataset) -> Lift:
    read = dataset.values
    from_flow = read("gas_flow") / (read("gas_density") * area(read("pipe_diameter")))
    stated = read("gas_velocity")
    return Lift(
        height=read("lift_height"),
        diameter=read("pipe_diameter"),
        gas_density=read("gas_density"),
        gas_velocity=np.where(np.isnan(stated), from_flow, stated),
        loading=read("solids_flow") / read("gas_flow"),
        particle_diameter=read("particle_diameter"),
        particle_density=read("particle_density"),
        drag=np.nan_to_num(read("drag"), nan=DRAG),
        crowding=read("crowding"),
    )


def _solids_loss(dataset: Dataset, lift: Lift) -> FloatArray:
    """As given, else the total less the air's own weight and friction."""
    if "solids_loss" in dataset.columns:
        return dataset.columns["solids_loss"]
    fanning = dataset.values("fanning") if "fanning" in dataset else dataset.values("darcy") / 4
    return dataset.values("total_loss") - lift.static_loss() - lift.friction_loss(fanning)


def reduce(dataset: Dataset, lift: Lift) -> Points:
    loss = _solids_loss(dataset, lift)
    solved = "velocity_ratio" not in dataset.columns
    ratio = lift.velocity_ratio(loss) if solved else dataset.columns["velocity_ratio"]
    columns = {
        "solids_flow": dataset.values("solids_flow"),
        "gas_flow": dataset.values("gas_flow"),
        "loading": lift.loading,
        "gas_velocity": lift.gas_velocity,
        "solids_loss": loss,
        "velocity_ratio": ratio,
        "voidage": lift.voidage(ratio),
    }
    points = Points(dataset, columns)
    points.require_positive(solids_flow=points["solids_flow"], gas_flow=points["gas_flow"])
    if solved:
        points.reject(loss <= 0, "the loss is no more than the air's own", "Check its unit, and the friction factor.")
        crowding = "as stated" if "crowding" in dataset else "from the voidage"
        points.notes.append(f"ξ_v is solved from the solids' pressure loss, with the crowding factor F₀ {crowding}.")
    points.require_positive(velocity_ratio=ratio)
    points.reject(ratio >= 1, "ξ_v is 1 or more", "Particles cannot outrun the air that lifts them: check the values.")
    return points


def _fit_ratio(points: Points) -> Findings:
    loading, ratio = points["loading"], points["velocity_ratio"]
    (fit,) = fit_points(points, [RATIO], loading, ratio, judge=RATIO)
    fit.ranges = {"loading": span(loading[points.used])}
    compare(fit, replace(VELOCITY_RATIO, ranges={}))  # The form is general; only his values belong to his loadings.
    x = plots.grid(loading[points.used])
    if fit.predict(x).max() >= 1:
        cause = "The curve reaches ξ_v = 1 within these loadings, which is impossible. Do not use it there."
        warn(fit, "outside-range", cause)
    loaded = loading > 0
    points.show(loaded, ratio[loaded], fit.predict(loading[loaded]))

    series = plots.measured(points, loading, ratio)
    series += [plots.fitted(fit.curve, x, "Refit"), plots.published(fit, velocity_ratio, x)]
    axes = Axis("Loading m = G_p/G_f (–)"), Axis("Velocity ratio ξ_v (–)")
    panel = Panel(*axes, series, plots.residuals(points, loading))
    return Findings(fits=[fit], charts=[plots.dataset_chart(points, "air lift", [panel], [fit])])


def _fit_loss(points: Points, lift: Lift) -> Findings:
    loss = points["solids_loss"]
    groups = np.array(
        lift_loss_groups(lift.height, lift.gas_velocity, points["gas_flow"], lift.loading, lift.particle_diameter)
    )
    among = points.used & (groups > 0).all(axis=0) & (loss > 0)
    held = _exponents_to_hold(np.log(groups[1:, among])) if among.sum() >= ENOUGH_LIFTS else LIFT_LOSS.values
    if held.keys() >= set(EXPONENTS):
        cause = "lift-loss is not fitted: it needs five different lifts, with their loss and their rig."
        return Findings(skipped=[Problem(points.dataset.file, points.dataset.where, cause)])

    jangs = lift_loss(groups, *LIFT_LOSS.values.values())
    (fit,) = fit_points(points, [replace(LOSS, fixed=held)], np.vstack([jangs, groups]), loss, among)
    height = points.dataset.values("lift_height")
    fit.ranges = {"loading": span(points["loading"][among]), "lift_height": span(height[among])}
    compare(fit, replace(LIFT_LOSS, ranges={}))
    if held:
        fit.method += f" These lifts do not vary the group of {' or '.join(held)}, so it is held at Jang's value."
    chart = _loss_chart(points, fit, loss[among] / 1e3, fit.predict(groups[:, among]) / 1e3, jangs[among] / 1e3)
    return Findings(fits=[fit], charts=[chart])


def _exponents_to_hold(logs: FloatArray) -> dict[str, float]:
    """Jang's value for each exponent whose group does not vary, or varies only with the groups before it."""
    held: dict[str, float] = {}
    varied: list[FloatArray] = []
    for name, values in zip(EXPONENTS, logs, strict=True):
        basis = np.column_stack([np.ones_like(values), *varied])
        unexplained = values - basis @ np.linalg.lstsq(basis, values)[0]
        if unexplained.std() < GROUP_VARIES:
            held[name] = LIFT_LOSS.values[name]
        else:
            varied.append(values)
    return held


def _loss_chart(points: Points, fit: Fit, measured: FloatArray, refit: FloatArray, jangs: FloatArray) -> Chart:
    ends = np.array([measured.min() / 1.1, measured.max() * 1.1])
    series = [
        Series(measured, refit, "points", "Refit"),
        Series(measured, jangs, "unused", f"Published ({LIFT_LOSS.source})", plots.PUBLISHED_COLOUR),
        Series(ends, ends, "guide", "Equal"),
    ]
    axes = Axis("Measured solids loss P_s (kPa)", log=True), Axis("Calculated solids loss P_s (kPa)", log=True)
    panel = Panel(*axes, series, [Series(measured, 100 * (measured / refit - 1), "points")])
    return plots.dataset_chart(points, "pressure loss of the solids", [panel], [fit], "loss")


# The example is simulated.
TEMPLATE = Form(
    "Air lift",
    (
        "Write one row for each steady run, with loadings (solids flow over gas flow) as far apart as you can.",
        "Measure the loss over the whole height of the lift. The Fanning factor is that of the air alone.",
        "Take five or more runs, since fewer cannot show how the velocity ratio changes with the loading.",
    ),
    (
        FactField("sample", "", "Raw meal"),
        FactField("material", "", "cement"),
        FactField("lift_height", "m", 60),
        FactField("pipe_diameter", "mm", 450),
        FactField("gas_density", "kg/m3", 1.3),
        FactField("particle_diameter", "µm", 30),
        FactField("particle_density", "kg/m3", 2600),
        FactField("fanning", "-", 0.0042),
    ),
    (
        ColumnField("solids_flow", "kg/s", (25, 30, 35, 40, 50, 60)),
        ColumnField("gas_flow", "kg/s", (4.6, 5, 4.4, 5.4, 5.2, 4.8)),
        ColumnField("total_loss", "kPa", (4.03, 6.54, 14, 15.9, 33.9, 58), ("solids_loss", "velocity_ratio")),
    ),
)

KIND = Kind(
    Shape(
        "air-lift",
        columns=(("solids_flow",), ("gas_flow",), ("velocity_ratio", "solids_loss", "total_loss")),
        optional=(*RIG, "fanning", "darcy", "gas_velocity", "drag", "crowding", "temperature"),
        needs=needs,
    ),
    analyse,
    parameter_names(RATIO, LOSS),
    title="Air lift",
    fitted="velocity_ratio",
    template=TEMPLATE,
    known_by=("solids_flow", "gas_flow", "velocity_ratio"),
    precedence=3,  # No other kind has its columns, and its table may have theirs.
)
