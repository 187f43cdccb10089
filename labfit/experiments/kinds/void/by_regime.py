"""Inoue's B_k for each regime, from the points of all of a material's runs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from labfit.experiments.campaign.pooling import by_material, label_campaign, named, shared_facts
from labfit.experiments.fitter import compare, configured, is_relative, span
from labfit.experiments.kind import Campaign
from labfit.experiments.kinds.void.charts import regime_chart
from labfit.experiments.kinds.void.models import INOUE, x_of
from labfit.fitting.engine import fit_models, widen
from labfit.fitting.model import differentiate
from labfit.physics import published
from labfit.physics.arrays import FloatArray
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.records.problems import Problem
from labfit.records.verdicts import warn

SIGNIFICANCE = 0.05  # of the F test that the runs differ
SPREAD_MATTERS = 0.1  # of B_k


@dataclass(frozen=True)
class Part:
    """The points that one run has in one regime."""

    dataset: Dataset
    fit: Fit  # of the whole run
    columns: dict[str, FloatArray]

    def __len__(self) -> int:
        return len(self.columns["measured"])


def by_regime(campaign: Campaign) -> Findings:
    found = Findings()
    for members in by_material(campaign.fits(INOUE.name)).values():
        for regime in ("laminar", "turbulent"):
            parts = [_part(dataset, fit, campaign.reduced[dataset.id], regime) for dataset, fit in members]
            found.extend(_pool([part for part in parts if len(part)], regime))
    return found


def _part(dataset: Dataset, fit: Fit, reduced: Reduced, regime: str) -> Part:
    points = reduced.points
    among = points["used"] & (points["regime"] == regime)
    columns = {
        "sample": np.full(among.sum(), reduced.sample),
        "air_share": points["air_share"][among],
        "density_ratio": points["density_ratio"][among],
        "measured": points["void_fraction"][among],
    }
    return Part(dataset, fit, columns)


def _pool(parts: list[Part], regime: str) -> Findings:
    if not parts:
        return Findings()
    first = parts[0]
    table = {key: np.concatenate([part.columns[key] for part in parts]) for key in first.columns}
    x, void = x_of(table), table["measured"]
    if len(void) == 1:
        cause = f"One {regime} point is too few for a B_k."
        return Findings(skipped=[Problem(first.dataset.file, first.dataset.where, cause)])

    facts = shared_facts(part.dataset for part in parts)
    (fit,), _ = fit_models([configured(INOUE, facts)], x, void, is_relative(facts, False))
    label_campaign(fit, [part.fit for part in parts], regime)
    fit.method += f" All the {regime} points of {named(part.dataset.sample for part in parts)}."
    fit.ranges = {"air_share": span(table["air_share"])}
    compare(fit, published.INOUE[regime])
    curve, (slope,) = differentiate(INOUE.function, x, *fit.values)
    fit.points = table | {"fitted": curve, "residual_percent": 100 * (void / curve - 1), "used": void > 0}

    if len(parts) == 1 and first.fit.statistics["points"] == len(void):
        _take_interval(fit, first.fit)
    elif not fit.parameters["B_k"].fixed:
        _allow_for_runs(fit, void - curve, slope, [len(part) for part in parts])
    return Findings(fits=[fit], charts=[regime_chart(fit)])


def _take_interval(fit: Fit, own: Fit) -> None:
    """The run's own fit has the same points, and its interval holds the error of the level with no air too."""
    fit.parameters = dict(own.parameters)
    fit.statistics = dict(own.statistics)
    fit.covariance = own.covariance
    fit.curve = own.curve


def _allow_for_runs(fit: Fit, residuals: FloatArray, slope: FloatArray, counts: list[int]) -> None:
    """Where the runs differ by more than their own scatter, pooling their points would claim too much.

    This is a one-way analysis of variance, of how far each run would move B_k.
    """
    runs, dof = len(counts), sum(counts) - len(counts)
    if runs < 2 or dof < 1:
        return
    run = np.repeat(np.arange(runs), counts)
    weights = np.bincount(run, slope**2)
    shifts = np.bincount(run, slope * residuals) / weights
    between = weights @ shifts**2 / (runs - 1)
    within = np.sum((residuals - shifts[run] * slope) ** 2) / dof
    if not fdtrc(runs - 1, dof, between / within) < SIGNIFICANCE:
        return
    spread = math.sqrt((between - within) / weights.mean())
    widen(fit, "B_k", spread / math.sqrt(runs), runs - 1)
    fit.method += " The interval includes the scatter between the runs."
    if spread > SPREAD_MATTERS * fit.parameters["B_k"].value:
        cause = f"B_k differs between the runs by {spread:.2g} (standard deviation). Prefer each sample's own."
        warn(fit, "scatter", cause)
