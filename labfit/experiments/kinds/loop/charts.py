"""The figures of one loop run. Every friction factor in them is Darcy's, as in the equations of their captions."""

from dataclasses import replace

import numpy as np

from labfit.experiments import plots
from labfit.experiments.campaign import yoo
from labfit.experiments.candidates import candidate_series
from labfit.experiments.kinds.loop.gauges import channel_keys, channel_name
from labfit.experiments.kinds.loop.laminar import LaminarLeg
from labfit.experiments.kinds.loop.turbulence import Prediction
from labfit.experiments.kinds.loop.water import RigCheck
from labfit.experiments.logs import Log
from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray
from labfit.physics.friction import colebrook_darcy
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import TURBULENT_REYNOLDS, critical_reynolds
from labfit.physics.water import ZERO_CELSIUS
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.fits import Fit
from labfit.signals.noise import envelope

NOMINAL = Axis("Nominal rate 8V/D (1/s)", log=True, quantity="nominal_rate")
WALL = Axis("Wall stress τ_w (Pa)", log=True, quantity="wall_stress")
METZNER_REED = Axis("Metzner-Reed Reynolds number Re (–)", log=True)
MOODY_ROUGHNESS = (1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.05)  # of the bore

_COLOURS = {"laminar": 0, "turbulent": 1, "transitional": 2, "unknown": 2}


def _by_regime(points: Points, x: FloatArray, y: FloatArray) -> list[Series]:
    shown = (x > 0) & (y > 0)
    series = []
    for regime, colour in _COLOURS.items():
        among = shown & (points["regime"] == regime) & ~points.faulty
        labels = {"points": regime.capitalize(), "unused": f"{regime.capitalize()}, not in a fit"}
        series += [replace(one, label=labels[one.style]) for one in plots.measured(points, x, y, among, colour=colour)]
    return series + plots.measured(points, x, y, shown & points.faulty)


def flow_chart(points: Points, leg: LaminarLeg) -> list[Chart]:
    rate, laminar = points["nominal_rate"], points["regime"] == "laminar"
    series = _by_regime(points, rate, points["wall_stress"])
    if not series:
        return []
    fits = []
    if leg.best:
        fits = [leg.best]
        series += candidate_series(leg.fits, leg.best, Pipe(), rate[points.used & laminar])
    panel = Panel(NOMINAL, WALL, series, plots.residuals(points, rate, laminar))
    title = f"pipe flow in {1e3 * points.dataset.number('pipe_diameter'):.4g} mm"
    return [plots.dataset_chart(points, title, [panel], fits)]


def friction_chart(points: Points, omegas: list[Fit], predictions: list[Prediction]) -> Chart:
    """All the points; and the turbulent ones close up, with the correlations."""
    number, fast = points["reynolds"], points["regime"] == "turbulent"
    panels = []
    if (slow := number[~fast & (number > 0)]).size:
        series = [*_by_regime(points, number, points["darcy"]), _laminar_line(slow.min() / 1.2, slow.max() * 1.2)]
        panels.append(Panel(METZNER_REED, yoo.DARCY, series))
    if fast.any():
        series = _by_regime(points, np.where(fast, number, np.nan), points["darcy"])
        series += [_fitted_line(fit, "Refitted ω") for fit in omegas]
        for colour, one in enumerate(predictions, 2):
            series.append(Series(one.reynolds, one.darcy, "rival", f"{one.label}, {one.error:.0f} % off", colour))
        strip = plots.residuals(points, number, fast, _COLOURS["turbulent"])
        panels.append(Panel(METZNER_REED, yoo.DARCY, series, strip, whole=True))
    return plots.dataset_chart(points, "friction factor", panels, omegas, "friction")


def eta_charts(points: Points, etas: list[Fit]) -> list[Chart]:
    """η has a figure of its own, since its Reynolds number is the carrier's."""
    charts = []
    for fit in etas:
        number, laminar = points["carrier_reynolds"], points["regime"] == "laminar"
        series = plots.measured(points, number, points["darcy"], laminar)
        series += yoo.curves(fit, plots.grid(number[laminar & points.used]))
        panel = Panel(yoo.CARRIER_REYNOLDS, yoo.DARCY, series)
        if not fit.rival:
            charts.append(plots.dataset_chart(points, "laminar friction", [panel], [fit], "eta"))
    return charts


def _laminar_line(first: float, last: float) -> Series:
    ends = np.array([first, last])
    return Series(ends, 64 / ends, "published", "Laminar, 64/Re")


def _fitted_line(fit: Fit, label: str) -> Series:
    return plots.fitted(fit.curve, plots.grid(np.array(fit.ranges["reynolds"])), label, _COLOURS["turbulent"])


def moody_chart(points: Points, check: RigCheck, roughness: list[Fit]) -> Chart:
    number, darcy = points["reynolds"], points["darcy"]
    series = _by_regime(points, number, darcy)
    if check.offset:
        shown = points.used & (check.darcy > 0)
        series.append(Series(number[shown], check.darcy[shown], "points", "Less the gauge's offset", 3))
    lowest, highest = np.nanmin(number) / 1.2, np.nanmax(number) * 1.2
    if lowest < critical_reynolds(1.0):
        series.append(_laminar_line(lowest, min(highest, 1.1 * critical_reynolds(1.0))))
    if highest > TURBULENT_REYNOLDS:
        x = plots.grid(np.array([max(lowest, 0.75 * TURBULENT_REYNOLDS), highest]))
        series.append(Series(x, colebrook_darcy(x, 0.0), "rival", "Smooth pipe", 4))
        series += _roughness_lines(x, np.nanmax(darcy[points.used], initial=0.0))
    series += [_fitted_line(fit, "Colebrook, fitted") for fit in roughness]
    strip = plots.residuals(points, number, points["regime"] == "turbulent", _COLOURS["turbulent"])
    panel = Panel(yoo.REYNOLDS, yoo.DARCY, series, strip, whole=True)
    return plots.dataset_chart(points, "Moody chart", [panel], roughness, "friction")


def _roughness_lines(number: FloatArray, highest: float) -> list[Series]:
    """Those that stand far enough apart for their labels, on an axis that reaches the `highest` factor."""
    below = float(colebrook_darcy(number[-1], 0.0))
    apart = max(highest / below, 1.5) ** 0.07
    lines = []
    for share in MOODY_ROUGHNESS:
        darcy = colebrook_darcy(number, share)
        if darcy[-1] > apart * below:
            lines.append(Series(number, darcy, "guide", f"k/D = {share:g}"))
            below = darcy[-1]
    return lines


def log_chart(points: Points, log: Log) -> Chart:
    dataset, rows = points.dataset, log.raw.rows
    pressure = log.panel("pressure_drop", "Pressure drop ΔP (kPa)", 1e-3)
    keys = channel_keys(dataset, "pressure_drop")
    for colour, key in enumerate(keys if len(keys) > 1 else [], 2):
        x, y = envelope(log.raw.time, dataset.columns[key][rows] / 1e3)
        pressure.series.append(Series(x, y, "trace", channel_name(dataset, key), colour))
    panels = [log.panel("velocity", "Velocity V (m/s)"), pressure]
    celsius = dataset.columns.get("temperature", np.full(len(dataset), np.nan))[rows] - ZERO_CELSIUS
    if np.isfinite(celsius).mean() > 0.5:
        panels.append(log.channel_panel("Temperature T (°C)", celsius))
    return replace(plots.dataset_chart(points, "the log as it was read", panels, [], "log"), stacked=True)
