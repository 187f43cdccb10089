"""Second-stage fits: one value from each sample, and a curve through the samples."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from labfit.experiments.fitter import configured, distinct, is_relative, span
from labfit.fitting.diagnose import warn
from labfit.fitting.engine import fit_models
from labfit.fitting.model import Model
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Dataset, Fact, Problem


@dataclass(frozen=True)
class Entry:
    """One dataset's contribution."""

    dataset: Dataset
    fit: Fit
    x: float
    y: Parameter


def by_material(pairs: Iterable[tuple[Dataset, Fit]]) -> dict[str | None, list[tuple[Dataset, Fit]]]:
    groups = defaultdict(list)
    for dataset, fit in pairs:
        groups[fit.material].append((dataset, fit))
    return groups


def shared_facts(datasets: Iterable[Dataset]) -> dict[str, Fact]:
    """The facts and settings on which all the datasets agree. Only those govern a fit across them."""
    first, *others = datasets
    return {
        key: fact
        for key, fact in first.facts.items()
        if all(key in other.facts and other.facts[key].value == fact.value for other in others)
    }


def label_campaign(fit: Fit, members: list[Fit], subset: str | None = None, group: str = "") -> None:
    fit.kind, fit.material, fit.subset = "campaign", members[0].material, subset
    fit.id = "/".join(part for part in ("campaign", fit.material, group, subset, fit.model) if part)
    fit.datasets = list(dict.fromkeys(member.datasets[0] for member in members))
    if doubtful := list(dict.fromkeys(str(member.sample) for member in members if member.verdict == "poor")):
        warn(fit, "weak-samples", f"It rests on poor fits of {', '.join(doubtful[:6])}. Mend or remove those first.")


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

    Repeats of a sample at one x are averaged, so that the degrees of freedom count samples, not runs.
    """
    samples: list[list[Entry]] = []
    for entry in sorted(entries, key=lambda entry: entry.x):
        twins = (s for s in samples if s[0].dataset.sample == entry.dataset.sample and _repeats(key, s[0].x, entry.x))
        twin = next(twins, None)
        twin.append(entry) if twin else samples.append([entry])
    x = np.array([np.mean([entry.x for entry in sample]) for sample in samples])
    y = np.array([np.exp(np.mean([np.log(entry.y.value) for entry in sample])) for sample in samples])
    facts = shared_facts(entry.dataset for entry in entries)
    model = configured(model, facts)
    if len(x) <= model.free or distinct(x) < model.free:
        if len(x) > 1:
            message = f"{model.name} needs {model.free + 1} samples that differ in {key.replace('_', ' ')}."
            found.skipped.append(Problem("", entries[0].fit.material or "all samples", message))
        return None
    judge = model if judged and not ("outliers" in facts and facts["outliers"].value == "off") else None
    (fit,), outliers = fit_models([model], x, y, is_relative(facts), judge)
    label_campaign(fit, [entry.fit for entry in entries], subset, group)
    names = [sample[0].dataset.sample for sample in samples]
    if outliers.any():
        odd = ", ".join(name for name, out in zip(names, outliers, strict=True) if out)
        warn(
            fit, "outlier", f"Left out {odd}, far off the curve that the other samples follow. Check its stated facts."
        )
    fit.method += f" One point for each of {len(x)} samples; the interval includes the scatter between them."
    fit.ranges = {key: span(x[~outliers])}
    errors = [np.hypot.reduce([entry.y.stderr or 0.0 for entry in sample]) / len(sample) for sample in samples]
    curve = fit.predict(x)
    fit.points = {"sample": names, key: x, "measured": y, "measured_stderr": np.array(errors), "fitted": curve}
    fit.points |= {"residual_percent": 100 * (y / curve - 1), "used": ~outliers}
    found.fits.append(fit)
    return fit


def _repeats(key: str, x: float, other: float) -> bool:
    # A flow index is fitted anew in each run of a sample, where the other quantities are stated.
    return bool(np.isclose(x, other, rtol=0.1 if key == "flow_index" else 1e-3))
