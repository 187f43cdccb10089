"""Roh's cross-check: does the viscometer foretell the loop?"""

import math
from collections import defaultdict

import numpy as np

from labfit.experiments import plots
from labfit.experiments.conditions import known_differences
from labfit.experiments.flow_models import FORMS, fluid_of
from labfit.experiments.kind import Campaign
from labfit.experiments.kinds.loop.bores import Run, laminar_runs
from labfit.experiments.kinds.loop.charts import NOMINAL, WALL
from labfit.experiments.rivals import preferred, seen_through
from labfit.fitting.diagnose import warn
from labfit.fitting.solve import student
from labfit.physics.geometry import Pipe
from labfit.records.charts import Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Problem

MATTERS = 0.10  # Two instruments on two portions of one slurry seldom agree better.


def cross_check(campaign: Campaign) -> Findings:
    found = Findings()
    curves: dict[str, dict[str, list[Fit]]] = defaultdict(lambda: defaultdict(list))
    for dataset, fit in campaign.fits(*FORMS):
        if dataset.kind == "flow-curve" and dataset.named and fit.recommended:
            curves[dataset.sample][dataset.id].append(fit)
    for run in laminar_runs(campaign):
        for name, fits in curves.get(run.dataset.sample, {}).items():
            if differing := known_differences(run.dataset, campaign.datasets[name]):
                _skip(found, run, name, f"they differ in {' and '.join(differing)}")
            else:
                _compare(run, preferred(fits), campaign, found)
    return found


def _skip(found: Findings, run: Run, name: str, why: str) -> None:
    found.skipped.append(
        Problem(run.dataset.file, run.dataset.where, f"Not checked against the flow curve {name}: {why}.")
    )


def _compare(run: Run, cup: Fit, campaign: Campaign, found: Findings) -> None:
    fluid, (low, high) = fluid_of(cup), cup.ranges["shear_rate"]
    true = Pipe().wall(fluid.law, run.rate, *fluid.values).rate
    within = (true >= low / 1.1) & (true <= high * 1.1)
    if within.sum() < 2:
        return _skip(found, run, cup.datasets[0], "their shear rates do not overlap")
    foretold, own = seen_through(cup, Pipe()), seen_through(run.fit, Pipe())
    rate = run.rate[within]
    # Errors along one fitted curve move together, so their mean is taken as the error of the mean.
    errors = [np.log(np.divide(*curve.band(rate)[::-1])) / (2 * curve.t) for curve in (foretold, own)]
    error = math.hypot(*(float(np.mean(part)) for part in errors))
    t = student(int(min(cup.statistics["dof"], run.fit.statistics["dof"])))
    mean = float(np.mean(np.log(run.stress[within] / foretold.predict(rate))))
    # The curves may also cross, and differ in slope with no mean gap.
    gap = math.sqrt(np.mean(np.log(own.predict(rate) / foretold.predict(rate)) ** 2))
    low, high = (100 * math.expm1(mean + side * t * error) for side in (-1, 1))
    deviation = Parameter(
        100 * math.expm1(mean), "%", 100 * error * math.exp(mean), (low, high), note="loop against viscometer"
    )
    for fit in (run.fit, cup):
        fit.derived.setdefault("cross_check_deviation", deviation)
    words = (
        f"The loop reads {abs(deviation.value):.1f} % {'above' if mean > 0 else 'below'} what the viscometer foretells"
    )
    disagrees = gap > max(math.log1p(MATTERS), t * error)
    if disagrees:
        message = (
            f"{words}, and their curves are {100 * gap:.0f} % (rms) apart, beyond both their errors. Look for "
            "settling, wall slip, a different temperature or age, or a wrong bore. Size pipes from the loop."
        )
        for fit in campaign.findings.fits:
            if fit is cup or (fit.model in FORMS and run.dataset.id in fit.datasets):
                warn(fit, "disagrees", message)
    series = [
        Series(run.rate[within], run.stress[within], "points", "Loop, laminar"),
        *(
            [Series(run.rate[~within], run.stress[~within], "unused", "Beyond the viscometer's rates")]
            if not within.all()
            else []
        ),
        plots.fitted(own, plots.grid(run.rate), f"Loop: {run.fit.model}"),
        plots.fitted(foretold, plots.grid(rate), f"From the viscometer: {cup.model}", 1),
    ]
    strip = [Series(rate, 100 * (run.stress[within] / foretold.predict(rate) - 1), "points")]
    caption = f"{words} (95 %: {low:+.1f} to {high:+.1f} %). They {'disagree' if disagrees else 'agree'}."
    name, title = f"{run.dataset.id} against {cup.datasets[0]}", f"{run.dataset.sample}: loop against viscometer"
    panel = Panel(NOMINAL, WALL, series, strip, "Deviation (%)")
    found.charts.append(Chart(name, title, [panel], caption, (run.dataset.id, cup.datasets[0])))
