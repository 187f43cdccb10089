"""The forms' meaning: what a problem asks, and what ticking points or choosing a model says in settings."""

from typing import Any, NamedTuple

from werkzeug.datastructures import MultiDict

from labfit.errors import LabfitError
from labfit.importers.settings import CHOICES, NUMBERS, parse_layer
from labfit.physics.rheology import LAWS
from labfit.records.findings import Reduced
from labfit.records.inputs import Problem, Question
from labfit.web.uploads import Scope, Uploads
from labfit.web.workspace import Run

RATES = ("rate_min", "rate_max")
FACTS = ("material", "sensor", *(key for key in CHOICES if key != "decimal"), *(k for k in NUMBERS if k not in RATES))
_OF_THE_FILE = ("columns", "decimal", "encoding", "sample")


class Asked(NamedTuple):
    problem: Problem
    question: Question | None = None
    scope: Scope | None = None
    sample: str = ""  # where one file holds several


def asked(run: Run) -> list[Asked]:
    """Every problem, those that a form can settle first. A fact is asked of each dataset, since samples differ."""
    found: dict[object, Asked] = {}
    for problem in run.results.problems:
        question = problem.question
        if question is None or problem.file not in run.places:
            found[problem] = Asked(problem)
            continue
        in_file = [] if question.key in _OF_THE_FILE else [d for d in run.read.values() if d.file == problem.file]
        lacking = [dataset for dataset in in_file if dataset.where == problem.where and question.key not in dataset]
        for dataset in lacking:
            scope = run.scope(dataset.file, dataset.id)
            found[scope, question.key] = Asked(problem, question, scope, dataset.sample if len(in_file) > 1 else "")
        if not lacking:
            scope = run.scope(problem.file)
            found.setdefault((scope, question.key, question.column), Asked(problem, question, scope))
    return sorted(found.values(), key=lambda each: each.question is None)


def answer(run: Run, uploads: Uploads, form: MultiDict) -> list[str]:
    """Takes the answers that can be used, and returns what is wrong with the others."""
    faults = []
    for number, (problem, question, scope, _) in enumerate(asked(run)):
        if question and scope and (value := form.get(f"answer-{number}", "").strip()):
            key = question.key if question.column is None else f"columns.{question.column}"
            try:
                uploads.answer(Scope(uploads.home(scope.file)) if f"all-{number}" in form else scope, {key: value})
            except LabfitError as error:
                faults.append(f"{problem.file}: {error}")
    return faults


def adjust(run: Run, uploads: Uploads, dataset: Reduced, form: MultiDict) -> None:
    """Only what differs from the form as it was shown becomes a setting."""
    scope = run.scope(dataset.file, dataset.id)
    values = _points(dataset, set(form.getlist("was", int)), set(form.getlist("use", int)))
    typed = {key: form.get(key, "").strip() for key in (*RATES, "model")}
    changed = {key: text for key, text in typed.items() if text != form.get(f"was-{key}", "")}
    if changed.get("model") not in (None, "", *LAWS):
        raise LabfitError(f"Choose one of these models: {', '.join(LAWS)}.")
    for key in (key for key, text in changed.items() if not text and key not in uploads.answers.get(scope, {})):
        if key in dataset.facts and not any(key in answers for answers in uploads.answers.values()):
            raise LabfitError(
                f"{key} is stated in {dataset.facts[key].source}. Give another value, or remove it there."
            )
    rates = parse_layer({key: typed[key] for key in RATES if typed[key]}, "").facts
    if len(rates) == 2 and float(rates["rate_min"].value) >= float(rates["rate_max"].value):  # type: ignore[arg-type]
        raise LabfitError("The lowest rate must be below the highest.")
    uploads.answer(scope, values | {key: text for key, text in changed.items() if text})
    uploads.forget(scope, [key for key, text in changed.items() if not text])
    if "model" in changed:  # The bores of one sample are fitted together, so they take one model.
        for key in {
            key for fit in run.results.fits if fit.rival and dataset.id in fit.datasets for key in fit.datasets
        }:
            other = run.scope(run.datasets[key].file, key)
            uploads.answer(other, {"model": changed["model"]}) if changed["model"] else uploads.forget(other, ["model"])


def _points(dataset: Reduced, before: set[int], after: set[int]) -> dict[str, Any]:
    """Ticking a point undoes `exclude`; where labfit itself left the point out, it takes `keep`."""
    exclude, keep = (set(dataset.facts[key].value) if key in dataset.facts else set() for key in ("exclude", "keep"))  # type: ignore[arg-type]
    dropped, restored = before - after, after - before
    now = {"exclude": (exclude | dropped) - restored, "keep": (keep | (restored - exclude)) - dropped}
    return {key: sorted(now[key]) for key, was in (("exclude", exclude), ("keep", keep)) if now[key] != was}


def state(run: Run, uploads: Uploads, identity: str, key: str, value: str) -> None:
    """Adds a fact to a dataset. A labfit.toml yields to the file itself, so that would change nothing."""
    dataset = run.read[identity]
    if key not in FACTS:
        raise LabfitError("Choose what to state from the list.")
    source = dataset.facts[key].source if key in dataset.facts else "a column" if key in dataset.columns else ""
    if source and "labfit.toml" not in source and source != "assumed":
        raise LabfitError(f"The file itself states this, in {source}. Correct it there, and drop the file again.")
    uploads.answer(run.scope(dataset.file, identity), {key: value.strip()})
