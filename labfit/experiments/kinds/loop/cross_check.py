"""Roh's cross-check: does the viscometer predict the loop?"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labfit.experiments import plots
from labfit.experiments.candidates import seen_through
from labfit.experiments.conditions import known_differences
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Campaign
from labfit.experiments.kinds.loop.bores import LaminarRun, laminar_runs
from labfit.experiments.kinds.loop.charts import NOMINAL, WALL
from labfit.fitting.curve import FittedCurve
from labfit.fitting.solve import student
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.physics.geometry import Pipe
from labfit.physics.rheology import LAWS
from labfit.records.charts import Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Problem
from labfit.records.samples import standing
from labfit.records.verdicts import has_warning, warn

MATTERS = 0.10  # Two instruments on two portions of one slurry seldom agree better.
BEYOND = 1.1  # times the viscometer's range of rates, up to which its curve is carried


@dataclass(frozen=True)
class Comparison:
    """A loop run against a viscometer's fit, in logarithms of the wall stress."""

    run: LaminarRun
    viscometer: Fit

    @cached_property
    def predicted(self) -> FittedCurve:
        return seen_through(self.viscometer, Pipe())

    @cached_property
    def own(self) -> FittedCurve:
        return seen_through(self.run.fit, Pipe())

    @cached_property
    def within(self) -> BoolArray:
        """The loop's points at true rates that the viscometer covered."""
        fluid = fluid_of(self.viscometer)
        low, high = self.viscometer.ranges["shear_rate"]
        true = Pipe().wall(fluid.law, self.run.rate, *fluid.values).rate
        return (true >= low / BEYOND) & (true <= high * BEYOND)

    @property
    def rate(self) -> FloatArray:
        return self.run.rate[self.within]

    @cached_property
    def excess(self) -> FloatArray:
        return np.log(self.run.stress[self.within] / self.predicted.predict(self.rate))

    @cached_property
    def gap(self) -> float:
        """The rms between the curves, which may cross, and differ in slope with no mean excess."""
        return math.sqrt(np.mean(np.log(self.own.predict(self.rate) / self.predicted.predict(self.rate)) ** 2))

    @cached_property
    def error(self) -> float:
        """Of the mean excess. Errors along one fitted curve move together, so their mean is the mean's error."""
        errors = []
        for curve in (self.predicted, self.own):
            low, high = curve.band(self.rate)
            errors.append(float(np.mean(np.log(high / low))) / (2 * curve.t))
        return math.hypot(*errors)

    @property
    def reach(self) -> float:
        """Half the 95 % interval."""
        return student(int(min(self.viscometer.statistics["dof"], self.run.fit.statistics["dof"]))) * self.error

    @property
    def interval(self) -> tuple[float, float]:
        """Of the mean excess, in percent."""
        mean = self.excess.mean()
        return 100 * math.expm1(mean - self.reach), 100 * math.expm1(mean + self.reach)

    @property
    def deviation(self) -> Parameter:
        ratio = math.exp(self.excess.mean())
        return Parameter(
            100 * (ratio - 1), "%", 100 * self.error * ratio, self.interval, note="loop against viscometer"
        )

    @property
    def disagrees(self) -> bool:
        return self.gap > max(math.log1p(MATTERS), self.reach)

    @property
    def words(self) -> str:
        percent = self.deviation.value
        side = "above" if percent > 0 else "below"
        return f"The loop reads {abs(percent):.1f} % {side} what the viscometer predicts"


def cross_check(campaign: Campaign) -> Findings:
    curves: dict[str, dict[str, list[Fit]]] = defaultdict(lambda: defaultdict(list))
    for dataset, fit in campaign.fits(*LAWS):
        if dataset.kind == "flow-curve" and dataset.named and fit.recommended:
            curves[dataset.sample][dataset.id].append(fit)
    found = Findings()
    for run in laminar_runs(campaign):
        for name, fits in curves[run.dataset.sample].items():
            comparison = Comparison(run, standing(fits)[0])
            if differing := known_differences(run.dataset, campaign.datasets[name]):
                found.skipped.append(_not_checked(run, name, f"they differ in {' and '.join(differing)}"))
            elif comparison.within.sum() < 2:
                found.skipped.append(_not_checked(run, name, "their shear rates do not overlap"))
            else:
                _record(comparison, campaign)
                found.charts.append(_chart(comparison))
    return found


def _not_checked(run: LaminarRun, name: str, why: str) -> Problem:
    return Problem(run.dataset.file, run.dataset.where, f"Not checked against the flow curve {name}: {why}.")


def _record(comparison: Comparison, campaign: Campaign) -> None:
    run = comparison.run
    for fit in (run.fit, comparison.viscometer):
        fit.derived.setdefault("cross_check_deviation", comparison.deviation)
    if not comparison.disagrees:
        return
    cause = (
        f"{comparison.words}, and their curves are {100 * comparison.gap:.0f} % (rms) apart, beyond both their errors. "
        "Look for settling, wall slip, a different temperature or age, or a wrong bore."
    )
    if not has_warning(run.fit, "rig-check"):
        cause += " Size pipes from the loop."
    for fit in campaign.findings.fits:
        if fit is comparison.viscometer or (fit.model in LAWS and run.dataset.id in fit.datasets):
            warn(fit, "disagrees", cause)


def _chart(comparison: Comparison) -> Chart:
    run, viscometer, within = comparison.run, comparison.viscometer, comparison.within
    series = [
        Series(run.rate[within], run.stress[within], "points", "Loop, laminar"),
        Series(run.rate[~within], run.stress[~within], "unused", "Beyond the viscometer's rates"),
        plots.fitted(comparison.own, plots.grid(run.rate), f"Loop: {LAWS[run.fit.model].title}"),
        plots.fitted(
            comparison.predicted, plots.grid(comparison.rate), f"Viscometer: {LAWS[viscometer.model].title}", 1
        ),
    ]
    strip = [Series(comparison.rate, 100 * np.expm1(comparison.excess), "points")]
    low, high = comparison.interval
    verdict = "disagree" if comparison.disagrees else "agree"
    return Chart(
        f"{run.dataset.id} against {viscometer.datasets[0]}",
        f"{run.dataset.sample}: loop against viscometer",
        [Panel(NOMINAL, WALL, [one for one in series if one.x.size], strip, "Deviation (%)")],
        f"{comparison.words} (95 %: {low:+.1f} to {high:+.1f} %). They {verdict}.",
        (run.dataset.id, viscometer.datasets[0]),
    )
