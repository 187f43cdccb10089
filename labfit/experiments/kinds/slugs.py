"""Slug cycles from a pressure trace near the outlet, and slug length across runs."""

from dataclasses import dataclass, replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.campaign.pooling import Entry, by_material, fit_across
from labfit.experiments.conditions import temperature
from labfit.experiments.fitter import fit_points, span
from labfit.experiments.kind import Campaign, Context, Kind, parameter_names
from labfit.experiments.points import Points
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import power_starts, single
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.pipe import area
from labfit.physics.void import ATMOSPHERE, actual_air_flow, slug_length
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.forms import SAMPLE_FIELDS, ColumnField, FactField, Form
from labfit.records.inputs import Dataset, Shape
from labfit.records.verdicts import withdraw
from labfit.signals.noise import envelope
from labfit.signals.pulses import Train, find_train

LONGEST_PAUSE = 0.25  # of a cycle: in a longer pause of the logger a slug may have passed unseen
IRREGULAR = 0.5  # Slugs are uneven by nature. Where the cycles scatter by more than this share, they are not one train.

NO_TRAIN = (
    "This log of a pressure shows no train of slugs. If it should, log near the outlet for ten cycles or more, "
    "at 20 readings a cycle."
)


def _constant(arrival: FloatArray, t_f: Values) -> FloatArray:
    return t_f + 0 * arrival


def _mean(arrival: FloatArray, cycle: FloatArray, weights: FloatArray) -> Starts:
    return single(cycle.mean())


CYCLE = Model(
    "slug-cycle",
    "t_f = mean time between slugs; l_mud = u_s·t_f; l_air = u_a·t_f",
    (Unknown("t_f", "s", "scale", advice="Log for longer."),),
    _constant,
    _mean,
    misfit_advice="The cycle changes through the trace: log again once the flow is steady.",
)
_MORE = "Log more runs, over a wider range of air flow."
LENGTH = Model(
    "slug-length",
    "(l_mud + l_air)/D = a·(u_a/u_s)^b",
    (Unknown("a", "", "scale", advice=_MORE), Unknown("b", "", "exponent", advice=_MORE)),
    slug_length,
    power_starts,
)


@dataclass(frozen=True)
class Trace:
    time: FloatArray  # always rising
    pressure: FloatArray
    setbacks: FloatArray  # the times at which the logger's clock was put back


def needs(dataset: Dataset) -> list[tuple[str, ...]]:
    """Any log of a pressure has these columns. Only one with slugs in it is worth a question."""
    missing = [key for key in ("pipe_diameter", "flow_rate", "air_flow") if key not in dataset]
    if missing and _has_slugs(dataset):
        return [(key,) for key in missing]
    return []


def _has_slugs(dataset: Dataset) -> bool:
    try:
        trace = _trace(dataset)
    except LabfitError:
        return False
    return find_train(trace.time, trace.pressure) is not None


def analyse(dataset: Dataset, context: Context) -> Findings:
    trace = _trace(dataset)
    train = find_train(trace.time, trace.pressure)
    if train is None:
        raise LabfitError(NO_TRAIN)
    points = _cycles(dataset, trace, train)
    arrivals, cycles = points["time"], points["cycle_time"]
    (fit,) = fit_points(points, [CYCLE], arrivals, cycles, judge=CYCLE, relative=False)
    used = cycles[points.used]
    if used.std() < IRREGULAR * used.mean():
        withdraw(fit, "scatter")
    _add_lengths(fit, points)
    points.show(cycles > 0, cycles, fit.predict(arrivals))
    return Findings(datasets=[points.reduced()], fits=[fit], charts=[_chart(points, fit, trace, train)])


def _trace(dataset: Dataset) -> Trace:
    """The readings in the order in which they were taken."""
    time, pressure = dataset.columns["time"], dataset.columns["line_pressure"]
    sound = np.isfinite(time) & np.isfinite(pressure)
    time, pressure = time[sound], pressure[sound]
    if len(time) < 2:
        raise LabfitError(NO_TRAIN)
    if np.sign(np.diff(time)).sum() < 0:  # newest first
        time, pressure = time[::-1], pressure[::-1]

    steps = np.diff(time, prepend=time[0])
    time = time - np.cumsum(np.minimum(steps, 0))  # After a clock is put back, time goes on from where it was.
    if not np.median(steps):  # A clock of whole seconds gives several readings one time: spread them to its next tick.
        ticks, first = np.unique(time, return_index=True)
        time = np.interp(np.arange(len(time)), first, ticks)
    return Trace(time, pressure, time[steps < 0])


def _cycles(dataset: Dataset, trace: Trace, train: Train) -> Points:
    """A point for each slug but the first, with the time since the one before it."""
    cycles = np.diff(train.arrivals)
    points = Points(dataset, {"time": train.arrivals[1:], "cycle_time": cycles}, flags={})
    pauses = trace.time[1:][np.diff(trace.time) > LONGEST_PAUSE * np.median(cycles)]
    for times, reason in ((pauses, "the log has a gap there"), (trace.setbacks, "the clock jumps back there")):
        in_each_cycle = np.diff(np.searchsorted(times, train.arrivals))
        points.reject(in_each_cycle > 0, reason, "A slug may have been missed.")
    return points


def _add_lengths(fit: Fit, points: Points) -> None:
    dataset = points.dataset
    kelvin, words = temperature(dataset)
    bore = area(dataset.number("pipe_diameter"))
    mud = float(np.nanmean(dataset.values("flow_rate")) / bore)
    air = float(np.nanmean(actual_air_flow(dataset.values("air_flow"), ATMOSPHERE, kelvin)) / bore)
    if not (mud > 0 and air > 0):
        raise LabfitError("The mud flow and the air flow must both be above zero. Correct flow_rate or air_flow.")
    cycle = fit.parameters["t_f"]
    fit.parameters |= {"l_mud": _scaled(cycle, mud, "m"), "l_air": _scaled(cycle, air, "m")}
    fit.covariance = fit.covariance * np.outer([1, mud, air], [1, mud, air])
    fit.derived = {"air_to_mud_ratio": Parameter(air / mud, "")}
    fit.method += f" {points.used.sum()} cycles; u_a is at 101.325 kPa and {words}."
    points.derived |= {"mud_velocity": Parameter(mud, "m/s"), "air_velocity": Parameter(air, "m/s")}


def _scaled(parameter: Parameter, factor: float, unit: str) -> Parameter:
    scaled = replace(parameter, value=parameter.value * factor, unit=unit)
    if parameter.ci95 is None or parameter.stderr is None:
        return scaled
    low, high = parameter.ci95
    return replace(scaled, stderr=parameter.stderr * factor, ci95=(low * factor, high * factor))


def _chart(points: Points, fit: Fit, trace: Trace, train: Train) -> Chart:
    time, pressure = envelope(trace.time, trace.pressure)
    level = np.full(len(train.arrivals), train.level)
    logged = [
        Series(time, pressure / 1e3, "trace", "Trace"),
        Series(train.arrivals, level / 1e3, "points", "Slug arrives", 1),
    ]
    cycles = plots.measured(points, points["time"], points["cycle_time"])
    cycles.append(plots.fitted(fit.curve, trace.time[[0, -1]], "Mean"))
    clock = Axis("Time t (s)")
    panels = [
        Panel(clock, Axis("Line pressure (kPa)"), logged),
        Panel(clock, Axis("Cycle time t_f (s)"), cycles, plots.residuals(points, points["time"])),
    ]
    return plots.dataset_chart(points, "slug cycles", panels, [fit])


def across_runs(campaign: Campaign) -> Findings:
    found = Findings()
    for members in by_material(campaign.fits(CYCLE.name)).values():
        entries = [_pair_length(dataset, fit) for dataset, fit in members]
        pooled = fit_across(LENGTH, entries, "air_to_mud_ratio", found)
        if pooled is None:
            continue
        pooled.ranges["pipe_diameter"] = span(np.array([entry.dataset.number("pipe_diameter") for entry in entries]))
        x = pooled.points["air_to_mud_ratio"]
        axes = Axis("Air over mud velocity u_a/u_s (–)", log=True), Axis("Slug pair (l_mud + l_air)/D (–)", log=True)
        curve = plots.fitted(pooled.curve, plots.grid(x), "Fit")
        found.charts.append(plots.pooled_chart(pooled, "slug length", axes, x, [curve]))
    return found


def _pair_length(dataset: Dataset, fit: Fit) -> Entry:
    """A slug of mud and one of air together, in bores, against the ratio of their velocities."""
    ratio = fit.derived["air_to_mud_ratio"].value
    length = _scaled(fit.parameters["l_mud"], (1 + ratio) / dataset.number("pipe_diameter"), "")
    return Entry(dataset, fit, ratio, length)


# The example is simulated.
TEMPLATE = Form(
    "Slug trace",
    (
        "Log the gauge pressure near the outlet, with the mud and the air held steady.",
        "Take twenty or more readings to a slug, for twenty or more slugs, and paste them under the header.",
        "Air flow is in normal units. Use one sheet or one file for each pair of flows.",
    ),
    (
        *SAMPLE_FIELDS,
        FactField("pipe_diameter", "mm", 300),
        FactField("flow_rate", "L/min", 2100),
        FactField("air_flow", "NL/min", 8000),
    ),
    (
        ColumnField("time", "s", tuple(n / 2 for n in range(240))),
        ColumnField(
            "line_pressure", "kPa", tuple(round(2 + 1.8 * max(12 - n % 20, 0) + n % 3 / 5, 1) for n in range(240))
        ),
    ),
)

KIND = Kind(
    Shape(
        "slug-trace",
        columns=(("time",), ("line_pressure",)),
        optional=("flow_rate", "air_flow", "temperature"),
        needs=needs,
        calls_for=(("flow_rate", "air_flow"),),
    ),
    analyse,
    parameter_names(CYCLE, LENGTH),
    steps=(across_runs,),
    title="Slug trace",
    fitted="cycle_time",
    template=TEMPLATE,
    known_by=("time", "cycle_time"),
)
