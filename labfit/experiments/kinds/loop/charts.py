"""The figures of one loop run."""

import numpy as np

from labfit.experiments import plots
from labfit.experiments.kinds.loop.turbulence import Forecast
from labfit.experiments.logs import Log
from labfit.experiments.points import Points
from labfit.experiments.rivals import rival_series
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Pipe
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.fits import Fit

NOMINAL, WALL = Axis("Nominal rate 8V/D (1/s)", log=True), Axis("Wall stress τ_w (Pa)", log=True)
_COLOURS = {"laminar": 0, "turbulent": 1, "transitional": 2, "unknown": 2}


def _by_regime(points: Points, x: FloatArray, y: FloatArray) -> list[Series]:
    series = []
    shown = (x > 0) & (y > 0)
    for regime, colour in _COLOURS.items():
        among = shown & (points["regime"] == regime) & ~points.faulty
        for which, used in ((among & points.used, True), (among & ~points.used, False)):
            if which.any():
                name = regime.capitalize() + ("" if used else ", not in a fit")
                series.append(Series(x[which], y[which], "points" if used else "unused", name, colour))
    return series + plots.measured(points, x, y, shown & points.faulty)


def loop_charts(
    points: Points, fits: list[Fit], best: Fit | None, forecasts: list[Forecast], log: Log | None
) -> list[Chart]:
    rate, regime = points["nominal_rate"], points["regime"]
    series = _by_regime(points, rate, points["wall_stress"])
    if best:
        flows = [fit for fit in fits if "shear_rate" in fit.ranges]
        series += rival_series(flows, best, Pipe(), rate[points.used & (regime == "laminar")])
    strip = plots.residuals(points, rate, regime == "laminar")
    title = f"pipe flow in {1e3 * points.dataset.number('pipe_diameter'):.4g} mm"
    yoos = [fit for fit in fits if fit.model.startswith("yoo")]
    charts = [plots.dataset_chart(points, title, [Panel(NOMINAL, WALL, series, strip)], [best] if best else [])]
    if "reynolds" in points.columns:
        charts.append(
            plots.dataset_chart(points, "friction factor", _friction(points, yoos, forecasts), yoos, "friction")
        )
    if log:
        panels = [
            log.panel("velocity", "Velocity V (m/s)"),
            log.panel("pressure_drop", "Pressure drop ΔP, as read (kPa)", 1e-3),
        ]
        charts.append(plots.dataset_chart(points, "the log and its steady windows", panels, [], "log"))
    return charts


def _friction(points: Points, fits: list[Fit], forecasts: list[Forecast]) -> list[Panel]:
    """All the points; and the turbulent ones close up, with the correlations."""
    number, fast = points["reynolds"], points["regime"] == "turbulent"
    axes = Axis("Metzner-Reed Reynolds number Re (–)", log=True), Axis("Fanning friction factor f (–)", log=True)
    whole = _by_regime(points, number, points["fanning"])
    if (slow := number[~fast & (number > 0)]).size:
        ends = np.array([slow.min() / 1.2, slow.max() * 1.2])
        whole.append(Series(ends, 16 / ends, "published", "Laminar, 16/Re"))
    close = _by_regime(points, np.where(fast, number, np.nan), points["fanning"])
    for fit in fits:
        if fit.model == "yoo-turbulent":
            x = plots.grid(np.array(fit.ranges["reynolds"]))
            close.append(plots.fitted(fit.curve, x, "Refitted ω", 1, factor=0.25))
    for colour, forecast in enumerate(forecasts, 2):
        name = f"{forecast.label}, {forecast.error:.0f} % off"
        close.append(Series(forecast.reynolds, forecast.fanning, "rival", name, colour))
    strip = plots.residuals(points, number, fast, _COLOURS["turbulent"])
    panels = [(Panel(*axes, whole), slow.size or not fast.any()), (Panel(*axes, close, strip, whole=True), fast.any())]
    return [panel for panel, wanted in panels if wanted]
