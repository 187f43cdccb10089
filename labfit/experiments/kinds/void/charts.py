"""The figures of void runs."""

from dataclasses import replace

import numpy as np

from labfit.experiments import plots
from labfit.experiments.kinds.void.models import MODELS, x_of
from labfit.experiments.kinds.void.reduce import Run
from labfit.experiments.logs import Log
from labfit.fitting.scan import linear
from labfit.physics.arrays import FloatArray
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.fits import Fit

SHARE = Axis("Air's share of the flow X (–)")
VOID = Axis("Void fraction α (–)")
_NAMES = {"inoue": "Inoue", "injection-void": "Near the injection point"}
_LOGGED = {"tank_level": ("Tank level (mm)", 1e3), "void_fraction": (VOID.label, 1.0)}


def run_charts(run: Run, fits: list[Fit], main: Fit) -> list[Chart]:
    points = run.points
    share, x = points["air_share"], x_of(points.columns)[:, points.used]
    series = plots.measured(points, share, points["void_fraction"], share > 0)
    series += _curves(main, x, _NAMES[main.model])
    others = [fit for fit in fits if fit is not main]
    for fit in others:
        own, _ = _curves(fit, x, _NAMES[fit.model])
        series.append(replace(own, style="rejected" if fit.rival else "rival", colour=2, band=None))
    panel = Panel(SHARE, VOID, series, plots.residuals(points, share))
    charts = [plots.dataset_chart(points, "void fraction", [panel], [main, *others])]
    if run.log:
        charts.append(_log_chart(run, run.log))
    return charts


def regime_chart(fit: Fit) -> Chart:
    x = x_of(fit.points)
    return plots.pooled_chart(fit, f"B_k in {fit.subset} flow", (SHARE, VOID), x[0], _curves(fit, x, "Refit"))


def _curves(fit: Fit, x: FloatArray, name: str) -> list[Series]:
    """The fit and its published form, at the density ratio that the points have around each X."""
    share, density_ratio = x
    along = plots.grid(share, log=False)
    intercept, slope = linear(np.log(density_ratio), 1.0, share)
    at = np.array([along, np.exp(intercept + slope * along)])
    return [plots.fitted(fit.curve, along, name, at=at), plots.published(fit, MODELS[fit.model].function, along, at)]


def _log_chart(run: Run, log: Log) -> Chart:
    label, factor = _LOGGED[run.reading]
    panels = [
        log.panel("flow_rate", "Mud flow (L/min)", 6e4),
        log.panel("air_flow", "Air flow (NL/min)", 6e4),
        log.panel("line_pressure", "Line pressure (kPa)", 1e-3, run.datums["line_pressure"]),
        log.panel(run.reading, label, factor, run.datums[run.reading]),
    ]
    chart = plots.dataset_chart(run.points, "the log and its steady windows", panels, [], "log")
    return replace(chart, stacked=True)
