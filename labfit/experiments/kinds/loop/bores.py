"""One sample in several bores: the joint fit, and Mooney's wall slip."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labfit.experiments import plots
from labfit.experiments.campaign.pooling import shared_facts
from labfit.experiments.candidates import complete, model_names
from labfit.experiments.conditions import known_differences
from labfit.experiments.fitter import configured, is_relative, label, span
from labfit.experiments.flow_models import flow_model, fluid_of, slip_model, title_of
from labfit.experiments.kind import Campaign
from labfit.experiments.kinds.loop.charts import NOMINAL, WALL
from labfit.experiments.stated import is_water
from labfit.fitting.diagnose import MATTERS
from labfit.fitting.engine import fit_models
from labfit.fitting.ranking import clearly_better, rank
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import laminar_velocity, laminar_wall
from labfit.physics.rheology import LAWS
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.verdicts import add_notices, warn

DIFFERENT_BORES = 1.05  # the widest over the narrowest
SLIP_MATTERS = 0.03  # of the flow
# The joint fit has its own say on these. A run's other warnings are about its readings, and pass on to it.
_OWN_TO_A_FIT = {"lack-of-fit", "scatter", "at-bound", "unidentified", "few-points", "narrow-range", "entrance-loss"}


@dataclass(frozen=True)
class LaminarRun:
    """A loop run's laminar points, with their recommended flow model."""

    dataset: Dataset
    fit: Fit
    rate: FloatArray
    stress: FloatArray

    @property
    def diameter(self) -> float:
        return self.dataset.number("pipe_diameter")


@dataclass(frozen=True)
class Bores:
    """One sample's runs, the narrowest first, and their points end to end."""

    runs: list[LaminarRun]

    @cached_property
    def rate(self) -> FloatArray:
        return np.concatenate([run.rate for run in self.runs])

    @cached_property
    def stress(self) -> FloatArray:
        return np.concatenate([run.stress for run in self.runs])

    @cached_property
    def diameter(self) -> FloatArray:
        return np.concatenate([np.full(len(run.rate), run.diameter) for run in self.runs])

    def slipping_share(self, fit: Fit) -> float:
        """The most of any flow that is slip."""
        return float(np.max(8 * _slip(fit) * self.stress / self.diameter / self.rate))


def laminar_runs(campaign: Campaign) -> list[LaminarRun]:
    """Those of named samples."""
    runs = []
    for dataset, fit in campaign.fits(*LAWS):
        if fit.recommended and dataset.kind == "loop" and dataset.named:
            points = campaign.reduced[dataset.id].points
            among = points["used"] & (points["regime"] == "laminar")
            runs.append(LaminarRun(dataset, fit, points["nominal_rate"][among], points["wall_stress"][among]))
    return runs


def join_bores(campaign: Campaign) -> Findings:
    found = Findings()
    for runs in _by_sample(laminar_runs(campaign)):
        runs.sort(key=lambda run: run.diameter)
        # Water does not slip, so bores that disagree on it are for the check of the rig.
        if runs[-1].diameter > DIFFERENT_BORES * runs[0].diameter and not is_water(runs[0].dataset):
            found.extend(_fit_together(Bores(runs), campaign))
    return found


def _by_sample(runs: list[LaminarRun]) -> list[list[LaminarRun]]:
    """The runs of each sample in one state."""
    groups: list[list[LaminarRun]] = []
    for run in runs:
        for group in groups:
            first = group[0].dataset
            if first.sample == run.dataset.sample and not known_differences(first, run.dataset):
                group.append(run)
                break
        else:
            groups.append([run])
    return groups


def _slip(fit: Fit) -> float:
    if "slip" in fit.parameters:
        return fit.parameters["slip"].value
    return 0.0


def _fit_together(bores: Bores, campaign: Campaign) -> Findings:
    facts = shared_facts(run.dataset for run in bores.runs)
    names, chosen = model_names(bores.runs[0].dataset, campaign.context)
    models = [configured(flow_model(name, Pipe()), facts) for name in names]
    gripping, _ = fit_models(models, bores.rate, bores.stress, is_relative(facts))
    models = [configured(slip_model(name), facts) for name in names]
    slipping, _ = fit_models(models, np.array([bores.rate, bores.diameter]), bores.stress, is_relative(facts))
    best, with_slip = rank(gripping, chosen, title=title_of), rank(slipping, chosen, title=title_of)
    slips = _slip_is_real(bores, with_slip, gripping)
    if slips:
        best = with_slip
    curves = _curves(bores, best)  # before `_describe` gives the fit the fluid's own curve

    fits = gripping + slipping
    lowest = min(fit.statistics["aicc"] for fit in fits)
    for fit in fits:
        fit.recommended = fit is best
        fit.statistics["delta_aicc"] = fit.statistics["aicc"] - lowest
        _describe(fit, bores)
        _pass_on_warnings(fit, bores)
    if slips:
        _warn_of_slip(bores, best, fits, campaign)
    else:
        _check_agreement(bores, best)
    return Findings(fits=fits, charts=[_chart(bores, best, with_slip, curves)])


def _slip_is_real(bores: Bores, with_slip: Fit, gripping: list[Fit]) -> bool:
    slip = with_slip.parameters["slip"]
    closest = min(gripping, key=lambda fit: fit.statistics["sum_of_squares"])
    is_significant = slip.ci95 is not None and slip.ci95[0] > 0 and clearly_better(with_slip, closest)
    return bores.slipping_share(with_slip) > SLIP_MATTERS and (slip.fixed or is_significant)


def _describe(fit: Fit, bores: Bores) -> None:
    first = bores.runs[0].dataset
    name, allows = "all-bores", "without"
    if "slip" in fit.parameters:
        name, allows = "all-bores-with-slip", "with"
    label(fit, first)
    fit.id = f"{first.id}/{name}/{fit.model}"
    fit.datasets = [run.dataset.id for run in bores.runs]
    sizes = ", ".join(f"{1e3 * run.diameter:.4g}" for run in bores.runs)
    fit.method = f"Laminar points in bores of {sizes} mm together, {allows} wall slip. {fit.method}"
    wall = laminar_wall(fluid_of(fit), bores.diameter, bores.rate * bores.diameter / 8, _slip(fit))
    complete(fit, first, span(wall.rate))
    fit.ranges["pipe_diameter"] = span(bores.diameter)
    if fit.recommended:
        fit.points = {
            "sample": [first.sample] * len(bores.rate),
            "pipe_diameter": bores.diameter,
            "nominal_rate": bores.rate,
            "measured": bores.stress,
            "fitted": wall.stress,
            "residual_percent": 100 * (bores.stress / wall.stress - 1),
            "used": bores.rate > 0,
        }


def _pass_on_warnings(fit: Fit, bores: Bores) -> None:
    passed_over = set(_OWN_TO_A_FIT)
    if "slip" in fit.parameters:
        passed_over.add("disagrees")  # A slipping bore must disagree with a viscometer.
    notices = (notice for run in bores.runs for notice in run.fit.warnings if notice.code not in passed_over)
    add_notices(fit, dict.fromkeys(notices))


def _warn_of_slip(bores: Bores, best: Fit, joint: list[Fit], campaign: Campaign) -> None:
    """Only the joint fit stays recommended."""
    cause = f"The sample slips at the wall, for up to {100 * min(bores.slipping_share(best), 1):.0f} % of the flow."
    singles = [fit for fit in campaign.findings.fits if fit.datasets[0] in best.datasets]
    for fit in joint + singles:
        fit.recommended = fit is best
        if "slip" in fit.parameters:
            warn(fit, "wall-slip", f"{cause} This fit allows for it.", handled=True)
        else:
            warn(fit, "wall-slip", f"{cause} This fit ignores that, and makes it look too thin: use {best.id}.")


def _check_agreement(bores: Bores, best: Fit) -> None:
    together = best.statistics["rms_percent"]
    alone = max(run.fit.statistics["rms_percent"] for run in bores.runs)
    if together > max(2 * alone, 100 * MATTERS):
        cause = (
            f"The bores disagree by {together:.1f} % (rms), and not as slip would make them. "
            "Check the stated diameters, and whether the sample changed between the runs."
        )
        warn(best, "lack-of-fit", cause)


def _curves(bores: Bores, fit: Fit) -> list[Series]:
    curves = []
    for colour, run in enumerate(bores.runs):
        x = at = plots.grid(run.rate)
        if "slip" in fit.parameters:
            at = np.array([x, np.full(len(x), run.diameter)])
        curves.append(plots.fitted(fit.curve, x, "", colour, at))
    return curves


def _chart(bores: Bores, best: Fit, with_slip: Fit, curves: list[Series]) -> Chart:
    ends = np.cumsum([len(run.rate) for run in bores.runs])
    residuals = np.split(best.points["residual_percent"], ends[:-1])
    series, strip = [], []
    for colour, run in enumerate(bores.runs):
        series.append(Series(run.rate, run.stress, "points", f"{1e3 * run.diameter:.4g} mm", colour))
        strip.append(Series(run.rate, residuals[colour], "points", "", colour))
    return Chart(
        f"{best.datasets[0]} all bores",
        f"{best.sample}: all bores, and Mooney's plot",
        [Panel(NOMINAL, WALL, series + curves, strip), _mooney_panel(bores.runs, with_slip)],
        datasets=tuple(best.datasets),
        fits=(best.id,),
    )


def _mooney_panel(runs: list[LaminarRun], fit: Fit) -> Panel:
    """8V/D against 1/D at one wall stress is level without slip, and rises by 8·V_slip with it."""
    low = max(run.stress.min() for run in runs)
    high = min(run.stress.max() for run in runs)
    stresses = np.linspace(low, high, 5)[1:]
    if low >= high:  # The bores share no wall stress, so each line has the points of only some of them.
        stresses = np.array([high, low])
    curves = [(np.log(np.sort(run.stress)), np.log(np.sort(run.rate))) for run in runs]
    inverse = np.array([1 / run.diameter for run in runs])
    x = np.array([1e-6, 1.05 * inverse.max()])
    series = []
    for colour, stress in enumerate(stresses.tolist(), len(runs)):
        rates = np.exp([np.interp(np.log(stress), *curve) for curve in curves])
        reached = np.array([run.stress.min() <= stress <= run.stress.max() for run in runs])
        line = 8 * x * laminar_velocity(fluid_of(fit), 1 / x, stress, _slip(fit))
        series.append(Series(inverse[reached], rates[reached], "points", f"τ_w = {stress:.3g} Pa", colour))
        series.append(Series(x, line, "fit", "", colour))
    return Panel(Axis("1/D (1/m)"), Axis("Nominal rate 8V/D (1/s)"), series, whole=True)
