"""One sample in several bores: the joint fit, and Mooney's wall slip."""

from dataclasses import dataclass

import numpy as np

from labfit.experiments import plots
from labfit.experiments.campaign.pooling import shared_facts
from labfit.experiments.conditions import known_differences
from labfit.experiments.fitter import configured, is_relative, label, span
from labfit.experiments.flow_models import FORMS, flow_model, fluid_of, slip_model
from labfit.experiments.kind import Campaign
from labfit.experiments.kinds.loop.charts import NOMINAL, WALL
from labfit.experiments.rivals import complete, model_names
from labfit.fitting.diagnose import MATTERS, warn
from labfit.fitting.engine import fit_models
from labfit.fitting.ranking import clearly_better, rank
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import laminar_velocity, laminar_wall
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset

SLIP_MATTERS = 0.03  # of the flow
_OWN_TO_A_FIT = {"lack-of-fit", "scatter", "at-bound", "unidentified", "few-points", "narrow-range", "entrance-loss"}


@dataclass(frozen=True)
class Run:
    dataset: Dataset
    fit: Fit
    rate: FloatArray
    stress: FloatArray

    @property
    def diameter(self) -> float:
        return self.dataset.number("pipe_diameter")


def laminar_run(dataset: Dataset, fit: Fit, reduced: Reduced) -> Run:
    among = reduced.points["used"] & (reduced.points["regime"] == "laminar")
    return Run(dataset, fit, reduced.points["nominal_rate"][among], reduced.points["wall_stress"][among])


def laminar_runs(campaign: Campaign) -> list[Run]:
    """The loop runs of named samples that have a recommended flow model."""
    reduced = {one.id: one for one in campaign.findings.datasets}
    pairs = campaign.fits(*FORMS)
    return [
        laminar_run(data, fit, reduced[data.id])
        for data, fit in pairs
        if fit.recommended and data.kind == "loop" and data.named
    ]


def join_bores(campaign: Campaign) -> Findings:
    groups: list[list[Run]] = []
    for run in laminar_runs(campaign):
        alike = (
            g
            for g in groups
            if g[0].dataset.sample == run.dataset.sample and not known_differences(g[0].dataset, run.dataset)
        )
        group = next(alike, None)
        group.append(run) if group else groups.append([run])
    found = Findings()
    for runs in groups:
        if max(run.diameter for run in runs) > 1.05 * min(run.diameter for run in runs):
            found.extend(_fit_together(sorted(runs, key=lambda run: run.diameter), campaign))
    return found


def _fit_together(runs: list[Run], campaign: Campaign) -> Findings:
    first, facts = runs[0].dataset, shared_facts(run.dataset for run in runs)
    rate, stress = np.concatenate([run.rate for run in runs]), np.concatenate([run.stress for run in runs])
    bore = np.concatenate([np.full(len(run.rate), run.diameter) for run in runs])
    names, chosen = model_names(first, campaign.context)
    relative = is_relative(facts)
    gripping = fit_models([configured(flow_model(name, Pipe()), facts) for name in names], rate, stress, relative)[0]
    slipping = fit_models(
        [configured(slip_model(name), facts) for name in names], np.array([rate, bore]), stress, relative
    )[0]
    plain, slid = rank(gripping, chosen), rank(slipping, chosen)
    slip = slid.parameters["slip"]
    share = float(np.max(8 * slip.value * stress / bore / rate))
    closest = min(gripping, key=lambda fit: fit.statistics["sum_of_squares"])
    slips = share > SLIP_MATTERS and (
        slip.fixed or (bool(slip.ci95 and slip.ci95[0] > 0) and clearly_better(slid, closest))
    )
    best = slid if slips else plain
    plain.recommended, slid.recommended = not slips, slips
    curves = [
        plots.fitted(
            best.curve, x := plots.grid(run.rate), "", colour, np.array([x, 0 * x + run.diameter]) if slips else x
        )
        for colour, run in enumerate(runs)
    ]
    fits = gripping + slipping
    lowest = min(fit.statistics["aicc"] for fit in fits)
    for fit in fits:
        _describe(fit, runs, rate, stress, bore)
        fit.statistics["delta_aicc"] = fit.statistics["aicc"] - lowest
    ids = {run.dataset.id for run in runs}
    singles = [fit for data, fit in campaign.fits(*FORMS) if data.id in ids]
    if slips:
        message = f"The sample slips at the wall, for up to {100 * min(share, 1):.0f} % of the flow."
        for fit in fits + singles:
            cure = f"This fit ignores that, and makes it look too thin: use {best.id}."
            warn(fit, "wall-slip", f"{message} {'This fit allows for it.' if 'slip' in fit.parameters else cure}")
            fit.recommended = fit is best
    else:
        alone = max(run.fit.statistics["rms_percent"] for run in runs)
        if best.statistics["rms_percent"] > max(2 * alone, 100 * MATTERS):
            message = (
                f"The bores disagree by {best.statistics['rms_percent']:.1f} % (rms), and not as slip would make them."
            )
            warn(
                best,
                "lack-of-fit",
                f"{message} Check the stated diameters, and whether the sample changed between the runs.",
            )
    return Findings(fits=fits, charts=[_chart(runs, best, slid, curves)])


def _describe(fit: Fit, runs: list[Run], rate: FloatArray, stress: FloatArray, bore: FloatArray) -> None:
    first, slips = runs[0].dataset, "slip" in fit.parameters
    label(fit, first)
    fit.id = f"{first.id}/{'all-bores-with-slip' if slips else 'all-bores'}/{fit.model}"
    fit.datasets = [run.dataset.id for run in runs]
    bores = ", ".join(f"{1e3 * run.diameter:.4g}" for run in runs)
    fit.method = (
        f"Laminar points in bores of {bores} mm together, {'with' if slips else 'without'} wall slip. {fit.method}"
    )
    with np.errstate(all="ignore"):
        wall = laminar_wall(fluid_of(fit), bore, rate * bore / 8, fit.parameters["slip"].value if slips else 0.0)
    complete(fit, first, span(wall.rate))
    fit.ranges["pipe_diameter"] = span(bore)
    if fit.recommended:
        fit.points = {
            "sample": [first.sample] * len(rate),
            "pipe_diameter": bore,
            "nominal_rate": rate,
            "measured": stress,
        }
        fit.points |= {"fitted": wall.stress, "residual_percent": 100 * (stress / wall.stress - 1), "used": rate > 0}
    passed_over = _OWN_TO_A_FIT | (
        {"disagrees"} if slips else set()
    )  # A slipping bore must disagree with a viscometer.
    for notice in dict.fromkeys(
        notice for run in runs for notice in run.fit.warnings if notice.code not in passed_over
    ):
        warn(fit, notice.code, notice.message)


def _chart(runs: list[Run], best: Fit, slid: Fit, curves: list[Series]) -> Chart:
    series, strip, start = [], [], 0
    for colour, run in enumerate(runs):
        series.append(Series(run.rate, run.stress, "points", f"{1e3 * run.diameter:.4g} mm", colour))
        strip.append(
            Series(run.rate, best.points["residual_percent"][start : start + len(run.rate)], "points", "", colour)
        )
        start += len(run.rate)
    panels = [Panel(NOMINAL, WALL, series + curves, strip), _mooney(runs, slid)]
    name = best.id.rsplit("/", 2)[0] + " all bores"
    return Chart(
        name, f"{best.sample}: all bores, and Mooney's plot", panels, datasets=tuple(best.datasets), fits=(best.id,)
    )


def _mooney(runs: list[Run], fit: Fit) -> Panel:
    """8V/D against 1/D at one wall stress is level without slip, and rises by 8·V_slip with it."""
    low, high = max(run.stress.min() for run in runs), min(run.stress.max() for run in runs)
    # Where the bores share no wall stress, each line has the points of only some of them.
    stresses = np.linspace(low, high, 5)[1:] if low < high else np.array([high, low])
    curves = [(np.log(np.sort(run.stress)), np.log(np.sort(run.rate))) for run in runs]
    inverse = np.array([1 / run.diameter for run in runs])
    x, slip = np.array([1e-6, 1.05 * inverse.max()]), fit.parameters["slip"]
    series = []
    for colour, stress in enumerate(stresses.tolist(), len(runs)):
        rates = np.exp([np.interp(np.log(stress), *curve) for curve in curves])
        met = np.array([run.stress.min() <= stress <= run.stress.max() for run in runs])
        series.append(Series(inverse[met], rates[met], "points", f"τ_w = {stress:.3g} Pa", colour))
        series.append(Series(x, 8 * x * laminar_velocity(fluid_of(fit), 1 / x, stress, slip.value), "fit", "", colour))
    return Panel(Axis("1/D (1/m)"), Axis("Nominal rate 8V/D (1/s)"), series, whole=True)
