"""One void run: Inoue's B_k, and the void near the point of injection."""

import numpy as np

from labfit.experiments.fitter import compare, fit_points, span
from labfit.experiments.kind import Context
from labfit.experiments.kinds.void.charts import run_charts
from labfit.experiments.kinds.void.models import INJECTION, INOUE, MODELS, x_of
from labfit.experiments.kinds.void.reduce import Run, reduce
from labfit.experiments.kinds.void.tank import allow_for_base_level
from labfit.experiments.points import Points
from labfit.experiments.regimes import classify
from labfit.experiments.stated import density_of, stated_fluid
from labfit.physics import published
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.verdicts import warn

# A tank gives the line's mean void, which is Inoue's. A void that is given as such is a probe's, at one place.
NATURAL_MODEL = {"tank_level": INOUE, "void_fraction": INJECTION}


def analyse(dataset: Dataset, context: Context) -> Findings:
    run = reduce(dataset)
    points, natural = run.points, NATURAL_MODEL[run.reading]
    how = _find_regimes(points, context)
    x, void = x_of(points.columns), points["void_fraction"]
    models = [MODELS[name] for name in context.wanted(tuple(MODELS))]
    fits = fit_points(points, models, x, void, judge=natural, relative=False)

    closest = min(fits, key=lambda fit: fit.statistics["sum_of_squares"] / fit.statistics["dof"])
    main = next((fit for fit in fits if fit.model == natural.name), closest)
    for fit in fits:
        fit.ranges = {"air_share": span(points["air_share"][points.used])}
        fit.rival = fit is not main and fit is not closest
        if fit.model == INOUE.name:
            _finish_inoue(fit, run, how)
        else:
            compare(fit, published.INJECTION_VOID)
    shown = np.isfinite(x).all(axis=0) & (points["air_share"] > 0)
    points.show(shown, void[shown], main.predict(x[:, shown]))
    return Findings(datasets=[points.reduced()], fits=fits, charts=run_charts(run, fits, main))


def _find_regimes(points: Points, context: Context) -> str:
    """As stated; else that of the mud slugs, which move at the speed of both phases together. Says which."""
    dataset, used = points.dataset, points.used
    regime = np.full(len(points), dataset.text("regime", "unknown"), dtype="U12")
    points.columns["regime"] = regime
    if "regime" in dataset.facts:
        return f"The regime is {dataset.text('regime')}, as stated."
    source = stated_fluid(dataset, context)
    if source is None:
        return "The regime is unknown, so B_k is not pooled. State the regime, or add a flow curve of this sample."
    speed = points["mud_velocity"] + points["air_velocity"]
    reynolds = np.full(len(points), np.nan)
    density, diameter = density_of(dataset), dataset.number("pipe_diameter")
    reynolds[used], regime[used] = classify(source.fluid, density, diameter, speed[used])
    points.columns["reynolds"] = reynolds
    return f"Each point's regime is that of the mud at the speed of both phases, from {source.words}."


def _finish_inoue(fit: Fit, run: Run, regimes_found: str) -> None:
    points = run.points
    fit.method += f" {regimes_found}"
    if not fit.rival:
        points.notes.append(regimes_found)
    regimes = set(points["regime"][points.used].tolist())
    reference = published.INOUE[""]  # for air and water
    if len(regimes) == 1:
        reference = published.INOUE.get(min(regimes), reference)
    compare(fit, reference)
    if run.reading == "tank_level" and not fit.parameters["B_k"].fixed:
        allow_for_base_level(fit, points, run.rests)
    if {"laminar", "turbulent"} <= regimes:
        warn(fit, "mixed-regimes", "The points are both laminar and turbulent. Use the campaign's B_k for each regime.")
