"""Fits in two stages: one value from each sample, and then a curve through the samples."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from labfit.experiments.fitter import configured, distinct, is_relative, span
from labfit.fitting.engine import fit_models
from labfit.fitting.model import Model
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset, Fact
from labfit.records.problems import Problem
from labfit.records.samples import same_value
from labfit.records.verdicts import effect_of, title_of, warn

SAME_FLOW_INDEX = 0.1  # It is fitted anew in each run of a sample, where the other quantities are stated.
MOST_NAMED = 6  # samples, in a message


@dataclass(frozen=True)
class Entry:
    """One dataset's contribution."""

    dataset: Dataset
    fit: Fit
    x: float
    y: Parameter


@dataclass(frozen=True)
class Sample:
    """One sample's entries at one x, which count as one point."""

    entries: list[Entry]

    @property
    def name(self) -> str:
        return self.entries[0].dataset.sample

    @property
    def x(self) -> float:
        return float(np.mean([entry.x for entry in self.entries]))

    @property
    def y(self) -> float:
        return float(np.exp(np.mean([np.log(entry.y.value) for entry in self.entries])))

    @property
    def stderr(self) -> float:
        return math.hypot(*(entry.y.stderr or 0.0 for entry in self.entries)) / len(self.entries)


def by_material(pairs: Iterable[tuple[Dataset, Fit]]) -> dict[str | None, list[tuple[Dataset, Fit]]]:
    groups = defaultdict(list)
    for dataset, fit in pairs:
        groups[fit.material].append((dataset, fit))
    return groups


def shared_facts(datasets: Iterable[Dataset]) -> dict[str, Fact]:
    """The facts and settings on which all the datasets agree. Only those govern a fit across them."""
    first, *others = datasets
    shared = dict(first.facts)
    for other in others:
        shared = {
            key: fact for key, fact in shared.items() if key in other.facts and other.facts[key].value == fact.value
        }
    return shared


def named(samples: Iterable[str | None]) -> str:
    """Some samples' names for a message, each once."""
    names = [str(name) for name in dict.fromkeys(samples)]
    text = ", ".join(names[:MOST_NAMED])
    if len(names) > MOST_NAMED:
        text += f" and {len(names) - MOST_NAMED} more"
    return text


def label_campaign(fit: Fit, members: Sequence[Fit], subset: str | None = None, group: str = "") -> None:
    """Make a fit one of the campaign's, which rests on the members."""
    fit.kind = "campaign"
    fit.material = members[0].material
    fit.subset = subset
    fit.id = "/".join(filter(None, ("campaign", fit.material, group, subset, fit.model)))
    fit.datasets = list(dict.fromkeys(member.datasets[0] for member in members))
    _warn_of_weak(fit, members)


def _warn_of_weak(fit: Fit, members: Sequence[Fit]) -> None:
    """Nothing is better than what it rests on. But to leave a published range is no fault of a sample."""
    samples, reasons = [], {}
    for member in members:
        for notice in member.warnings:
            if effect_of(notice) != "good" and notice.code != "outside-range":
                samples.append(member.sample)
                reasons[notice.code] = title_of(notice.code)
    if samples:
        titles = "; ".join(reasons.values())
        cause = f"It rests on fits of {named(samples)} that are not good ({titles}). Mend those first."
        poor = sum(member.verdict == "poor" for member in members)
        warn(fit, "weak-samples", cause, severe=poor > len(members) / 2)


def fit_across(
    model: Model,
    entries: list[Entry],
    key: str,
    found: Findings,
    subset: str | None = None,
    group: str = "",
    judged: bool = True,
) -> Fit | None:
    """Fit a curve through the samples, against the quantity `key`, and add it to `found`; or note there why not.

    Repeats of a sample at one x are averaged, so that the degrees of freedom count samples, not runs. If it is
    `judged`, a sample far off the curve is left out.
    """
    samples = _samples(entries, key)
    x = np.array([sample.x for sample in samples])
    y = np.array([sample.y for sample in samples])
    facts = shared_facts(entry.dataset for entry in entries)
    model = configured(model, facts)
    if len(samples) <= model.free or distinct(x) < model.free:
        if len(samples) > 1:
            cause = f"A fit of {model.equation} needs {model.free + 1} samples that differ in {key.replace('_', ' ')}."
            found.skipped.append(Problem("", entries[0].fit.material or "all samples", cause))
        return None

    keeps_all = "outliers" in facts and facts["outliers"].value == "off"
    judge = None
    if judged and not keeps_all:
        judge = model
    (fit,), outliers = fit_models([model], x, y, is_relative(facts), judge)
    label_campaign(fit, [entry.fit for entry in entries], subset, group)
    if odd := named(samples[place].name for place in np.flatnonzero(outliers)):
        cause = f"Left out {odd}, far off the curve that the other samples follow. Check its stated facts."
        warn(fit, "outlier", cause)
    fit.method += f" One point for each of {len(samples)} samples; the interval includes the scatter between them."
    fit.ranges = {key: span(x[~outliers])}
    fit.points = _table(samples, key, fit.predict(x), ~outliers)
    found.fits.append(fit)
    return fit


def _table(samples: list[Sample], key: str, fitted: FloatArray, used: BoolArray) -> dict[str, Any]:
    columns = np.array([(sample.x, sample.y, sample.stderr) for sample in samples])
    x, measured, stderr = columns.T
    return {
        "sample": [sample.name for sample in samples],
        key: x,
        "measured": measured,
        "measured_stderr": stderr,
        "fitted": fitted,
        "residual_percent": 100 * (measured / fitted - 1),
        "used": used,
    }


def _samples(entries: list[Entry], key: str) -> list[Sample]:
    """In the order of x."""
    samples: list[Sample] = []
    latest: dict[str, Sample] = {}
    for entry in sorted(entries, key=lambda entry: entry.x):
        sample = latest.get(entry.dataset.sample)
        if sample is None or not _same_x(key, sample.entries[0].x, entry.x):
            sample = latest[entry.dataset.sample] = Sample([])
            samples.append(sample)
        sample.entries.append(entry)
    return samples


def _same_x(key: str, x: float, other: float) -> bool:
    if key == "flow_index":
        return math.isclose(x, other, rel_tol=SAME_FLOW_INDEX)
    return same_value(key, x, other)
