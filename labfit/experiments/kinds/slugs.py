"""Slug cycles from a pressure trace near the outlet, and slug length across runs."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from labfit.errors import LabfitError
from labfit.experiments import plots
from labfit.experiments.campaign.pooling import Entry, by_material, fit_across
from labfit.experiments.conditions import temperature
from labfit.experiments.fitter import fit_points, span
from labfit.experiments.kind import Campaign, Context, Kind, parameter_names
from labfit.experiments.logs import thinned
from labfit.experiments.points import Points
from labfit.fitting.model import Model, Unknown
from labfit.fitting.scan import power_starts, single
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.pipe import area
from labfit.physics.void import ATMOSPHERE, actual_air_flow, slug_length
from labfit.records.charts import Axis, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Parameter
from labfit.records.inputs import Dataset, Shape

IRREGULAR = 0.5  # Slugs are uneven by nature. Past this share, the pulses found are not one train.


def _constant(arrival: FloatArray, t_f: Values) -> FloatArray:
    return t_f + 0 * arrival


CYCLE = Model(
    "slug-cycle",
    "t_f = mean time between slugs; l_mud = u_s·t_f; l_air = u_a·t_f",
    (Unknown("t_f", "s", "scale", cure="Log for longer."),),
    _constant,
    lambda arrival, cycle, weights: single(cycle.mean()),
    misfit_cure="The cycle changes through the trace: log again once the flow is steady.",
)
_MORE = "Log more runs, over a wider range of air flow."
LENGTH = Model(
    "slug-length",
    "(l_mud + l_air)/D = a·(u_a/u_s)^b",
    (Unknown("a", "", "scale", cure=_MORE), Unknown("b", "", "exponent", cure=_MORE)),
    slug_length,
    power_starts,
)


def arrivals(time: FloatArray, pressure: FloatArray) -> tuple[FloatArray, float]:
    """When the pressure rises through half a slug's height, having fallen below a quarter; and that half height."""
    # Noise and spikes are smoothed only as far as they would fake a crossing.
    signal = median_filter(pressure, 3, mode="nearest")
    noise = float(np.median(np.abs(np.diff(pressure, 2)))) / 1.65
    low, top = np.percentile(signal, [3, 99])
    width = int(np.clip((15 * noise / max(top - low, 1e-300)) ** 2, 1, 25))
    signal = uniform_filter1d(signal, width, mode="nearest")
    low, top = np.percentile(signal, [3, 99])
    if top - low <= 7 * noise / np.sqrt(width):
        return np.empty(0), float(top)
    upper = signal > (low + top) / 2
    low, high = np.percentile(signal[~upper], 30), np.median(signal[upper])
    level = float(low + high) / 2
    state = (signal > level).astype(np.int8) - (signal < low + (high - low) / 4)
    decided = np.flatnonzero(state)
    changes = decided[1:][np.diff(state[decided]) != 0]
    rises, falls = changes[state[changes] > 0], np.append(changes[state[changes] < 0], len(signal))
    lengths = falls[np.searchsorted(falls, rises)] - rises
    rises = rises[lengths >= np.median(lengths) / 5] if rises.size else rises
    share = (level - signal[rises - 1]) / (signal[rises] - signal[rises - 1])
    return time[rises - 1] + share * (time[rises] - time[rises - 1]), level


def _spread(time: FloatArray) -> FloatArray:
    """A clock that shows whole seconds gives several readings one time. Spread them evenly up to its next tick."""
    ticks, first = np.unique(time, return_index=True)
    return np.interp(np.arange(len(time)), first, ticks)


def analyse(dataset: Dataset, context: Context) -> Findings:
    time, pressure = dataset.columns["time"], dataset.columns["line_pressure"]
    sound = np.flatnonzero(np.isfinite(time) & np.isfinite(pressure))
    sound = sound[np.argsort(time[sound], kind="stable")]
    time, pressure = time[sound], pressure[sound]
    if len(time) > 20 and not np.median(np.diff(time)):
        time = _spread(time)
    times, level = arrivals(time, pressure) if len(time) > 20 else (np.empty(0), 0.0)
    cycles = np.diff(times)
    if len(cycles) < 3 or cycles.min() <= 0 or np.median(cycles) < 6 * np.median(np.diff(time)):
        raise LabfitError(
            "The trace shows no train of slugs. Log near the outlet for ten cycles or more, at 20 readings a cycle."
        )
    points = Points(dataset, {"time": times[1:], "cycle_time": cycles}, flags={})
    pauses = time[1:][np.diff(time) > np.median(cycles) / 4]
    points.reject(
        np.diff(np.searchsorted(pauses, times)) > 0, "the log has a gap there", "A slug may have been missed."
    )
    (fit,) = fit_points(points, [CYCLE], times[1:], cycles, judge=CYCLE, relative=False)
    if cycles[points.used].std() < IRREGULAR * cycles[points.used].mean():
        fit.warnings = [warning for warning in fit.warnings if warning.code != "scatter"]
        fit.verdict = "good" if not fit.warnings else "check"
    kelvin, words = temperature(dataset)
    bore = area(dataset.number("pipe_diameter"))
    mud = float(np.nanmean(dataset.values("flow_rate"))) / bore
    air = actual_air_flow(float(np.nanmean(dataset.values("air_flow"))), ATMOSPHERE, kelvin) / bore
    if not (mud > 0 and air > 0):
        raise LabfitError("The mud flow and the air flow must both be above zero. Correct flow_rate or air_flow.")
    cycle = fit.parameters["t_f"]
    fit.parameters |= {"l_mud": _times(cycle, mud, "m"), "l_air": _times(cycle, air, "m")}
    fit.covariance = fit.covariance * np.outer([1, mud, air], [1, mud, air])
    fit.derived = {"air_to_mud_ratio": Parameter(air / mud, "")}
    fit.method += f" {points.used.sum()} cycles; u_a is at 101.325 kPa and {words}."
    points.derived |= {"mud_velocity": Parameter(mud, "m/s"), "air_velocity": Parameter(air, "m/s")}
    points.show(cycles > 0, cycles, fit.predict(times[1:]))
    x, y = thinned(time, pressure)
    trace = [
        Series(x, y / 1e3, "trace", "Trace"),
        Series(times, np.full(len(times), level / 1e3), "points", "Slug arrives", 1),
    ]
    series = [*plots.measured(points, times[1:], cycles), plots.fitted(fit.curve, time[[0, -1]], "Mean")]
    clock = Axis("Time t (s)")
    panels = [
        Panel(clock, Axis("Line pressure (kPa)"), trace),
        Panel(clock, Axis("Cycle time t_f (s)"), series, plots.residuals(points, times[1:])),
    ]
    return Findings(
        datasets=[points.reduced()], fits=[fit], charts=[plots.dataset_chart(points, "slug cycles", panels, [fit])]
    )


def _times(parameter: Parameter, factor: float, unit: str) -> Parameter:
    ends = parameter.ci95 and (parameter.ci95[0] * factor, parameter.ci95[1] * factor)
    return replace(
        parameter,
        value=parameter.value * factor,
        unit=unit,
        stderr=parameter.stderr and parameter.stderr * factor,
        ci95=ends,
    )


def across_runs(campaign: Campaign) -> Findings:
    found = Findings()
    for members in by_material(campaign.fits(CYCLE.name)).values():
        entries = []
        for dataset, fit in members:
            ratio = fit.derived["air_to_mud_ratio"].value
            entries.append(
                Entry(
                    dataset,
                    fit,
                    ratio,
                    _times(fit.parameters["l_mud"], (1 + ratio) / dataset.number("pipe_diameter"), ""),
                )
            )
        if pooled := fit_across(LENGTH, entries, "air_to_mud_ratio", found):
            pooled.ranges["pipe_diameter"] = span(np.array([dataset.number("pipe_diameter") for dataset, _ in members]))
            x = pooled.points["air_to_mud_ratio"]
            axes = (
                Axis("Air over mud velocity u_a/u_s (–)", log=True),
                Axis("Slug pair (l_mud + l_air)/D (–)", log=True),
            )
            found.charts.append(
                plots.pooled_chart(pooled, "slug length", axes, x, [plots.fitted(pooled.curve, plots.grid(x), "Fit")])
            )
    return found


_NEEDS: list[tuple[str, ...]] = [("pipe_diameter",), ("flow_rate",), ("air_flow",)]
_SHAPE = Shape(
    "slug-trace", (("time",), ("line_pressure",)), ("flow_rate", "air_flow", "temperature"), lambda dataset: _NEEDS
)
KIND = Kind(_SHAPE, analyse, parameter_names(CYCLE, LENGTH), (across_runs,))
