"""Inoue's B_k and the void near the injection point: for each sample, and B_k for each regime."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import fdtrc

from labfit.experiments import plots
from labfit.experiments.campaign.pooling import by_material, label_campaign, shared_facts
from labfit.experiments.fitter import compare, configured, fit_points, is_relative, span
from labfit.experiments.kind import Campaign, Context
from labfit.experiments.kinds.void.reduce import log_datum, reduce, void_per_rise
from labfit.experiments.logs import Log
from labfit.experiments.points import Points
from labfit.experiments.regimes import classify
from labfit.experiments.stated import stated_fluid
from labfit.fitting.diagnose import warn
from labfit.fitting.engine import fit_models, widen
from labfit.fitting.model import Model, Starts, Unknown, differentiate
from labfit.fitting.scan import linear, one_term, rows
from labfit.fitting.solve import student
from labfit.physics import published
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.void import injection_void, inoue
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Problem

SHARE, VOID = Axis("Air's share of the flow X (–)"), Axis("Void fraction α (–)")


def _inoue(x: FloatArray, B_k: Values) -> FloatArray:
    return inoue(x[0], x[1], B_k)


def _injection(x: FloatArray, a: Values, m: Values) -> FloatArray:
    return injection_void(x[0], a, m)


def _inoue_starts(x: FloatArray, void: FloatArray, weights: FloatArray) -> Starts:
    trials = np.append(0.0, np.geomspace(1e-3, 10, 30))
    return rows((((_inoue(x, trials[:, None]) - void) * weights) ** 2).sum(axis=1), trials)


def _injection_starts(x: FloatArray, void: FloatArray, weights: FloatArray) -> Starts:
    powers = np.geomspace(0.1, 50, 30)
    separated = x[0] ** (powers[:, None] + 1)
    scans = [one_term(x[0] - term, void - term, weights) for term in separated]
    return rows(np.concatenate([cost for _, cost in scans]), np.concatenate([a for a, _ in scans]), powers)


_CURE = "Check the sizes of tank and pipe, and that the air flow is in normal units."
INOUE = Model(
    "inoue",
    "α = 1/(1 + B_k·(ρ_mud/ρ_air)^0.46·((1−X)/X)^0.25 + (1−X)/X)",
    (Unknown("B_k", "", "offset"),),
    _inoue,
    _inoue_starts,
    misfit_cure=_CURE,
)
INJECTION = Model(
    "injection-void",
    "α = (a + (1 − a)·X^m)·X",
    (
        Unknown("a", "", "plain", 0.0, 1.5, "Measure at lower air flows."),
        Unknown("m", "", "exponent", 0.1, 50.0, "Measure at air shares from 0.7 to 0.95."),
    ),
    _injection,
    _injection_starts,
    misfit_cure="It is for the void near the point of injection.",
)
MODELS = {model.name: model for model in (INOUE, INJECTION)}


def _abscissae(points: Points | dict[str, FloatArray]) -> FloatArray:
    return np.array([points["air_share"], points["density_ratio"]])


def analyse(dataset: Dataset, context: Context) -> Findings:
    points, log = reduce(dataset)
    _find_regimes(points, context)
    x, void = _abscissae(points), points["void_fraction"]
    models = [MODELS[name] for name in context.wanted(tuple(MODELS))]
    judge = INOUE if "tank_level" in points.columns else INJECTION
    fits = fit_points(points, models, x, void, judge=judge, relative=False)
    regimes = set(points["regime"][points.used].tolist())
    best = min(fits, key=lambda fit: fit.statistics["sum_of_squares"] / fit.statistics["dof"])
    for fit in fits:
        fit.ranges = {"air_share": span(x[0][points.used])}
        fit.method += f" {points.notes[-1]}"
        if fit.model == INOUE.name:
            compare(fit, published.INOUE.get(min(regimes) if len(regimes) == 1 else "", published.INOUE[""]))
            _weigh_base_level(fit, points)
            if {"laminar", "turbulent"} <= regimes:
                warn(
                    fit,
                    "mixed-regimes",
                    "The points are both laminar and turbulent. Use the campaign's B_k for each regime.",
                )
        else:
            compare(fit, published.INJECTION_VOID)
        # A tank gives the line's mean void, which is Inoue's. The other model is then only for comparison.
        fit.rival = fit is not best and fit.model != judge.name
    main = next((fit for fit in fits if fit.model == judge.name), best)
    shown = np.isfinite(x).all(axis=0) & (x[0] > 0)
    points.show(shown, void[shown], main.predict(x[:, shown]))
    return Findings(datasets=[points.reduced()], fits=fits, charts=_charts(points, fits, main, log))


def _find_regimes(points: Points, context: Context) -> None:
    """As stated; else that of the mud slugs, which move at the speed of both phases together."""
    dataset = points.dataset
    regime = np.full(len(points), dataset.text("regime", "unknown"), dtype="U12")
    if "regime" in dataset.facts:
        points.notes.append(f"The regime is {dataset.text('regime')}, as stated.")
    elif source := stated_fluid(dataset, context):
        speed = (points["mud_velocity"] + points["air_velocity"])[points.used]
        number = points.columns["reynolds"] = np.full(len(points), np.nan)
        number[points.used], regime[points.used] = classify(
            source[0], dataset.number("density"), dataset.number("pipe_diameter"), speed
        )
        points.notes.append(f"Each point's regime is that of the mud at the speed of both phases, from {source[1]}.")
    else:
        points.notes.append(
            "The regime is unknown, so B_k is not pooled. State the regime, or add a flow curve of this sample."
        )
    points.columns["regime"] = regime


def _weigh_base_level(fit: Fit, points: Points) -> None:
    """An error in the level with no air shifts every point alike, so their scatter does not show it."""
    if "base_level" not in points.derived or fit.parameters["B_k"].fixed:
        return
    x, void = _abscissae(points)[:, points.used], points["void_fraction"][points.used]
    curve, (slope,) = differentiate(_inoue, x, *fit.values)
    per_metre, base = void_per_rise(points.dataset), points.derived["base_level"]
    leverage = abs(slope.sum() / (slope @ slope))  # of B_k, for a shift of every void fraction
    if base.stderr:
        # A few repeats say little of their own scatter, and the same gauge read the other points.
        repeats = sum(note == "no air" for note in points.note)
        dof = repeats + len(void) - 2
        squares = (per_metre * base.stderr) ** 2 * repeats * (repeats - 1) + np.sum((void - curve) ** 2)
        widen(fit, "B_k", leverage * math.sqrt(squares / dof / repeats), dof)
        fit.method += " The interval includes the scatter of the level with no air."
    else:
        fit.method += (
            f" The level with no air is taken as exact: each mm of error in it moves B_k by "
            f"{leverage * per_metre / 1e3:.4f}. Read it more than once to include its error."
        )
    if len(void) > 4:
        shift, lean = linear(void - curve, 1.0, slope)
        scatter = math.sqrt(np.sum((void - curve - shift - lean * slope) ** 2) / (len(void) - 2))
        error = scatter * math.sqrt(np.mean(slope**2) / len(void)) / slope.std()
        if abs(shift) > student(len(void) - 2, 0.995) * error and abs(lean) > 0.05 * fit.values[0]:
            message = (
                f"The points fit better if the level with no air is {1e3 * shift / per_metre:+.1f} mm from that used"
            )
            warn(fit, "zero", f"{message}, and B_k would then be {fit.values[0] + lean:.3g}. Read that level again.")


def _curves(fit: Fit, x: FloatArray, name: str) -> list[Series]:
    """The fit and its published form, at the density ratio that the points have around each X."""
    share = plots.grid(x[0], log=False)
    trend = linear(np.log(x[1]), 1.0, x[0])
    at = np.array([share, np.exp(trend[0] + trend[1] * share)])
    return [plots.fitted(fit.curve, share, name, at=at), plots.published(fit, MODELS[fit.model].function, share, at)]


def _charts(points: Points, fits: list[Fit], main: Fit, log: Log | None) -> list[Chart]:
    share, x = points["air_share"], _abscissae(points)[:, points.used]
    series = plots.measured(points, share, points["void_fraction"], share > 0) + _curves(main, x, main.model)
    series += [
        replace(_curves(fit, x, fit.model)[0], style="rival", colour=2, band=None) for fit in fits if fit is not main
    ]
    panel = Panel(SHARE, VOID, series, plots.residuals(points, share))
    charts = [plots.dataset_chart(points, "void fraction", [panel], [main, *(fit for fit in fits if fit is not main)])]
    if log:
        key, name, factor = (
            ("tank_level", "Tank level (mm)", 1e3)
            if "tank_level" in points.columns
            else ("void_fraction", VOID.label, 1)
        )
        panels = [
            log.panel("air_flow", "Air flow (NL/min)", 6e4),
            log.panel(key, name, factor, log_datum(points.dataset, key)),
        ]
        charts.append(plots.dataset_chart(points, "the log and its steady windows", panels, [], "log"))
    return charts


def by_regime(campaign: Campaign) -> Findings:
    found = Findings()
    reduced = {one.id: one for one in campaign.findings.datasets}
    for members in by_material(campaign.fits(INOUE.name)).values():
        for regime in ("laminar", "turbulent"):
            parts = [(dataset, fit, _in_regime(reduced[dataset.id], regime)) for dataset, fit in members]
            parts = [part for part in parts if len(part[2]["sample"])]
            if sum(len(part[2]["sample"]) for part in parts) > 1:
                _pool(parts, regime, found)
            elif parts:
                found.skipped.append(
                    Problem(parts[0][0].file, parts[0][0].where, f"One {regime} point is too few for a B_k.")
                )
    return found


def _in_regime(reduced: Reduced, regime: str) -> dict[str, FloatArray]:
    among = reduced.points["used"] & (reduced.points["regime"] == regime)
    columns = {key: reduced.points[key][among] for key in ("air_share", "density_ratio")}
    return {
        "sample": np.full(among.sum(), reduced.sample),
        **columns,
        "measured": reduced.points["void_fraction"][among],
    }


def _pool(parts: list[tuple[Dataset, Fit, dict[str, FloatArray]]], regime: str, found: Findings) -> None:
    table = {key: np.concatenate([part[2][key] for part in parts]) for key in parts[0][2]}
    facts = shared_facts(part[0] for part in parts)
    x, void = _abscissae(table), table["measured"]
    (fit,), _ = fit_models([configured(INOUE, facts)], x, void, is_relative(facts, False))
    label_campaign(fit, [part[1] for part in parts], regime)
    fit.method += f" The {regime} points of {len(parts)} run{'s' * (len(parts) > 1)} together."
    fit.ranges = {"air_share": span(x[0])}
    compare(fit, published.INOUE[regime])
    curve, (slope,) = differentiate(_inoue, x, *fit.values)
    fit.points = table | {"fitted": curve, "residual_percent": 100 * (void / curve - 1), "used": void > 0}
    if len(parts) == 1 and parts[0][1].statistics["points"] == len(void):
        own = parts[0][1]  # The same points: its interval holds the doubt of the level with no air too.
        fit.parameters, fit.covariance, fit.curve, fit.statistics = (
            own.parameters,
            own.covariance,
            own.curve,
            own.statistics,
        )
    elif not fit.parameters["B_k"].fixed:
        _allow_for_samples(
            fit, void - curve, slope, np.repeat(range(len(parts)), [len(part[2]["sample"]) for part in parts])
        )
    found.fits.append(fit)
    title = f"B_k in {regime} flow"
    found.charts.append(plots.pooled_chart(fit, title, (SHARE, VOID), x[0], _curves(fit, x, "Refit")))


def _allow_for_samples(fit: Fit, residuals: FloatArray, slope: FloatArray, run: Values) -> None:
    """Where the runs differ by more than their own scatter, pooling their points would claim too much."""
    weights = np.bincount(run, slope**2)
    shifts = np.bincount(run, slope * residuals) / weights
    count, dof = len(weights), len(run) - len(weights)
    if count < 2 or dof < 1:
        return
    between, within = weights @ shifts**2 / (count - 1), np.sum((residuals - shifts[run] * slope) ** 2) / dof
    if fdtrc(count - 1, dof, between / max(within, 1e-300)) < 0.05:
        spread = math.sqrt((between - within) / weights.mean())
        widen(fit, "B_k", spread / math.sqrt(count), count - 1)
        fit.method += " The interval includes the scatter between the runs."
        if spread > 0.1 * fit.values[0]:
            warn(
                fit,
                "scatter",
                f"B_k differs between the runs by {spread:.2g} (standard deviation). Prefer each sample's own.",
            )
