"""Analysing every dataset, kind by kind, and then the campaign."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.campaign import trends
from labfit.experiments.campaign.limits import decide
from labfit.experiments.campaign.repeats import join_repeats
from labfit.experiments.conditions import known_differences
from labfit.experiments.flow_models import flow_parameters, model_name
from labfit.experiments.kind import Campaign, Context, SettingNeeded, Step
from labfit.experiments.kinds import KINDS, kind_named
from labfit.experiments.uncertainty import add_totals, rig_errors
from labfit.memo import Memo, fingerprint
from labfit.parallel import Progress, parallel_map
from labfit.physics.rheology import LAWS
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Fact
from labfit.records.problems import Problem, Scope, own_fault
from labfit.records.samples import standing

SECONDS_EACH = 0.012  # what a dataset usually takes, which decides how many workers pay


def known_models() -> dict[str, tuple[str, ...]]:
    """Every model's parameters, by its name."""
    models: dict[str, tuple[str, ...]] = {}
    for kind in KINDS:
        models |= kind.models
    return flow_parameters() | models | trends.MODELS


def check_models(names: Iterable[str]) -> tuple[str, ...]:
    """The models' proper names."""
    return tuple(model_name(name, tuple(known_models())) for name in names)


def check_settings(facts: dict[str, Fact]) -> None:
    """Refuse a parameter or a model that does not exist, since a setting that silently did nothing would mislead."""
    for key in facts:
        if key.startswith("fix."):
            _check_parameter(key.removeprefix("fix."), "fix.")
    if "free" in facts:
        for name in str(facts["free"].value).replace(",", " ").split():
            _check_parameter(name, "free = ")
    if "model" in facts and facts["model"].value:
        model_name(str(facts["model"].value))


def _check_parameter(name: str, setting: str) -> None:
    known: set[str] = set()
    for model, parameters in known_models().items():
        known.update(parameters)
        known.update(f"{model}.{parameter}" for parameter in parameters)
    if name in known:
        return
    message = f'{setting}{name}: no model has a parameter "{name}".'
    by_lower_case = {one.casefold(): one for one in sorted(known)}
    for match in get_close_matches(name.casefold(), by_lower_case, 1):
        message += f" Did you mean {by_lower_case[match]}?"
    raise LabfitError(message)


@dataclass(frozen=True)
class Task:
    """One dataset, with all else that its analysis depends on."""

    dataset: Dataset
    context: Context


def analyse(
    datasets: Sequence[Dataset], models: tuple[str, ...], jobs: int | None, progress: Progress, memo: Memo | None = None
) -> Findings:
    """With a `memo`, only the datasets that it has not seen in the same context are analysed anew."""
    errors = rig_errors(datasets)
    if errors and memo is None:
        memo = Memo()  # Each error then refits only the datasets that share it.
    total = len(datasets) * (1 + len(errors))
    done = 0

    def analyse_all(tasks: list[Task]) -> list[Findings]:
        nonlocal done
        parts = _recall_or_run(tasks, memo, jobs, lambda count, _: progress(min(done + count, total), total))
        done += len(tasks)
        return parts

    fit_campaign = partial(_fit_campaign, context=Context(models), analyse_all=analyse_all)
    found = fit_campaign(datasets)
    for step in (partial(add_totals, errors=errors, refit=fit_campaign), decide):
        found.extend(_take_step(step, Campaign(found, {one.id: one for one in datasets}, Context(models))))
    return found


def _fit_campaign(
    datasets: Sequence[Dataset], context: Context, analyse_all: Callable[[list[Task]], list[Findings]]
) -> Findings:
    found = Findings()
    so_far = partial(Campaign, found, {dataset.id: dataset for dataset in datasets}, context)
    for kind in KINDS:
        own = [dataset for dataset in datasets if dataset.kind == kind.name]
        for part in analyse_all(_tasks(own, so_far())):
            found.extend(part)
        steps: tuple[Step, ...] = (*kind.steps, partial(join_repeats, kind=kind.name))
        for step in steps:
            found.extend(_take_step(step, so_far()))
    found.extend(_take_step(trends.trends, so_far()))
    return found


def _recall_or_run(tasks: list[Task], memo: Memo | None, jobs: int | None, progress: Progress) -> list[Findings]:
    if memo is None:
        return _run(tasks, jobs, progress)
    keys = [fingerprint(task) for task in tasks]
    parts = {key: memo.get(key) for key in keys}
    new = {key: task for key, task in zip(keys, tasks, strict=True) if parts[key] is None}
    recalled = len(tasks) - len(new)
    fresh = _run(list(new.values()), jobs, lambda count, _: progress(recalled + count, len(tasks)))
    for key, part in zip(new, fresh, strict=True):
        parts[key] = part
        if not any(problem.traceback for problem in part.problems):  # It may have been for lack of memory.
            memo.put(key, part)
    return [parts[key].copy() for key in keys]


def _run(tasks: list[Task], jobs: int | None, progress: Progress) -> list[Findings]:
    if len(tasks) > 1:
        import lmfit  # noqa: F401  Loaded before workers fork, so that each need not.
    return parallel_map(analyse_one, tasks, jobs, seconds_each=SECONDS_EACH, progress=progress)


def _tasks(datasets: list[Dataset], campaign: Campaign) -> list[Task]:
    """Each dataset with the flow model that stands for its sample in the same state, if there is one yet."""
    fluids: dict[str | None, list[Fit]] = defaultdict(list)
    for fit in campaign.findings.fits:
        if fit.recommended and fit.model in LAWS and campaign.datasets[fit.datasets[0]].named:
            fluids[fit.sample].append(fit)
    tasks = []
    for dataset in datasets:
        fits = fluids[dataset.sample] if dataset.named else []
        alike = [fit for fit in fits if not known_differences(dataset, campaign.datasets[fit.datasets[0]])]
        fluid = next(iter(standing(alike)), None)
        tasks.append(Task(dataset, replace(campaign.context, fluid=fluid)))
    return tasks


def analyse_one(task: Task) -> Findings:
    dataset = task.dataset
    kind = kind_named(dataset.kind)

    def job() -> Findings:
        check_settings(dataset.facts)
        return kind.analyse(dataset, task.context)

    found = _guarded(job, dataset.file, dataset.where)
    for reduced in found.datasets:
        reduced.title = kind.title
        reduced.fitted = kind.fitted
    if dataset.scope:
        _confine_fixes(found, dataset.scope)
    return found


def _confine_fixes(found: Findings, scope: Scope) -> None:
    """Advice that is followed to the letter must change no other dataset."""
    found.problems = [problem.about(scope) for problem in found.problems]
    found.skipped = [problem.about(scope) for problem in found.skipped]
    for fit in found.fits:
        fit.warnings = [notice.about(scope) for notice in fit.warnings]


def _take_step(step: Step, campaign: Campaign) -> Findings:
    return _guarded(partial(step, campaign), "", "the fits across samples")


def _guarded(job: Callable[[], Findings], file: str, where: str) -> Findings:
    """One dataset's trouble must not cost the others their report. Bad input is a LabfitError, and all else is ours."""
    try:
        with np.errstate(all="ignore"):
            return job()
    except SettingNeeded as error:
        return Findings(problems=[replace(error.problem, file=file, where=where)])
    except LabfitError as error:
        return Findings(problems=[Problem(file, where, str(error))])
    except Exception as error:
        return Findings(problems=[own_fault(file, where, error)])
