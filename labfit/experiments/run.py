"""Analysing every dataset, then the campaign."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import partial

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments import KINDS
from labfit.experiments.campaign import trends
from labfit.experiments.conditions import known_differences
from labfit.experiments.flow_models import FORMS, model_name
from labfit.experiments.kind import Campaign, Context, Step
from labfit.parallel import Progress, parallel_map
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Fact, Problem

MODELS = {
    name: parameters
    for models in (*(kind.models for kind in KINDS), trends.MODELS)
    for name, parameters in models.items()
}
SECONDS_EACH = 0.012


def check_models(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(model_name(name, tuple(MODELS)) for name in names)


def check_settings(facts: dict[str, Fact]) -> None:
    """Refuse a parameter or a model that does not exist, since a setting that silently did nothing would mislead."""
    free, model = (str(facts[key].value) if key in facts else "" for key in ("free", "model"))
    known = [
        *{name for names in MODELS.values() for name in names},
        *(f"{m}.{name}" for m, names in MODELS.items() for name in names),
    ]
    named = [("fix.", key.removeprefix("fix.")) for key in facts if key.startswith("fix.")]
    for setting, name in (*named, *(("free = ", name.strip()) for name in free.split(",") if name.strip())):
        if name not in known:
            lowered = {one.casefold(): one for one in sorted(known)}
            nearest = "".join(
                f" Did you mean {lowered[match]}?" for match in get_close_matches(name.casefold(), lowered, 1)
            )
            raise LabfitError(f'{setting}{name}: no model has a parameter "{name}".{nearest}')
    if model:
        model_name(model)


def analyse(datasets: Sequence[Dataset], models: tuple[str, ...], jobs: int | None, progress: Progress) -> Findings:
    found, done = Findings(), 0
    campaign = Campaign(found, {dataset.id: dataset for dataset in datasets}, Context(models))
    for kind in KINDS:
        fluids = _fluids(campaign)
        work = [(data, Context(models, _fluid(data, fluids))) for data in datasets if data.kind == kind.shape.kind]
        if len(work) > 1:
            import lmfit  # noqa: F401  Loaded before workers fork, so that each need not.
        report: Callable[[int, int], None] = partial(
            lambda before, count, _: progress(before + count, len(datasets)), done
        )
        for part in parallel_map(_analyse_one, work, jobs, seconds_each=SECONDS_EACH, progress=report):
            found.extend(part)
        done += len(work)
        for step in kind.steps:
            found.extend(_step(step, campaign))
    found.extend(_step(trends.trends, campaign))
    return found


def _fluids(campaign: Campaign) -> dict[str, list[tuple[Dataset, Fit]]]:
    fluids = defaultdict(list)
    for fit in campaign.findings.fits:
        if fit.recommended and fit.model in FORMS and campaign.datasets[fit.datasets[0]].named:
            fluids[str(fit.sample)].append((campaign.datasets[fit.datasets[0]], fit))
    return fluids


def _fluid(dataset: Dataset, fluids: dict[str, list[tuple[Dataset, Fit]]]) -> Fit | None:
    """The same sample's flow model in the same state: a joint loop fit, else a loop's, else a ramp's down leg."""
    fits = [
        fit for other, fit in fluids.get(dataset.sample, []) if dataset.named and not known_differences(dataset, other)
    ]
    return max(fits, key=lambda fit: (len(fit.datasets), fit.kind == "loop", fit.subset == "down"), default=None)


def _analyse_one(work: tuple[Dataset, Context]) -> Findings:
    dataset, context = work
    kind = next(kind for kind in KINDS if kind.shape.kind == dataset.kind)

    def job() -> Findings:
        check_settings(dataset.facts)
        return kind.analyse(dataset, context)

    return _guarded(job, dataset.file, dataset.where)


def _step(step: Step, campaign: Campaign) -> Findings:
    return _guarded(partial(step, campaign), "", "the fits across samples")


def _guarded(job: Callable[[], Findings], file: str, where: str) -> Findings:
    """One dataset's trouble must not cost the others their report."""
    try:
        with np.errstate(all="ignore"):
            return job()
    except LabfitError as error:
        message = str(error)
    except (ArithmeticError, ValueError, LookupError) as error:
        message = (
            f"These values could not be fitted ({type(error).__name__}: {error}). Check them with `labfit inspect`."
        )
    return Findings(problems=[Problem(file, where, message)])
