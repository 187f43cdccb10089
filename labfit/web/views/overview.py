"""The list of results, under what is not fitted yet."""

from collections import Counter
from dataclasses import asdict
from functools import partial

from flask import request, url_for
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.report.text.numbers import counted
from labfit.report.text.summary import WORST_FIRST
from labfit.web import adjustments, questions
from labfit.web.display import link
from labfit.web.edits import Place
from labfit.web.folders import KeptFolder
from labfit.web.questions import Asked
from labfit.web.run import NOT_FITTED, Address, Entry, Run
from labfit.web.tab import Action, Values, action, page, tab, workspace
from labfit.web.troubles import Trouble, add_excerpt, add_unused, merged, troubles
from labfit.web.views.changes import stated_in
from labfit.web.wording import error_text, estimate_label, told
from labfit.web.workspace import Workspace

MOST_TROUBLES = 12  # Files lists the rest. Each excerpt costs a reading of its file.
MOST_ARRIVALS = 3  # that are named one by one
PROGRESS_WAIT = 0.3  # seconds
ATTENTION = (NOT_FITTED, *WORST_FIRST)
ONE_BATCH = 60  # seconds within which files count as saved together, and are listed by name


@tab.get("/")
@page
def overview(run: Run | None) -> Values:
    folder = workspace().folder
    values: Values = {"config_above": isinstance(folder, KeptFolder) and folder.config_above()}
    if run is None:
        return values
    found = merged(sorted(troubles(run).values(), key=partial(_urgency_of_trouble, run)))
    for trouble in found[:MOST_TROUBLES]:
        if trouble.asked:
            add_excerpt(run, trouble)
        elif trouble.file not in run.paths:
            add_unused(trouble, stated_in(run.configs)[0])
    entries = [entry for entry in run.entries.values() if not entry.joint]
    return values | {
        "troubles": found[:MOST_TROUBLES],
        "more_troubles": len(found[MOST_TROUBLES:]),
        "entries": sorted(entries, key=partial(_urgency, run)),
        "attention": ATTENTION,
        "parameters": _parameters(run),
        "viscosities": _viscosities(run),
    }


def _urgency_of_trouble(run: Run, trouble: Trouble) -> tuple[bool, bool, float]:
    """The settings, which bear on all files; then what a form can settle, the latest first."""
    return trouble.file in run.paths, not trouble.asked, -(run.saved_times.get(trouble.file, 0) // ONE_BATCH)


def _urgency(run: Run, entry: Entry) -> tuple[bool, bool, int, float]:
    """What is not fitted, what misses a limit, what needs care, and then the latest."""
    outcomes = {decision.outcome for result in entry.results for decision in run.decisions_on(result.fit)}
    batch = run.saved_time(entry) // ONE_BATCH
    return entry.verdict != NOT_FITTED, outcomes <= {"pass"}, ATTENTION.index(entry.verdict), -batch


def _parameters(run: Run) -> dict[str, str]:
    """The flow models' parameters that the list can be sorted by, with their labels."""
    flow_models = [result for result in run.story.results if result.is_flow_model]
    return {each.key: estimate_label(result, each) for result in flow_models for each in result.parameters}


def _viscosities(run: Run) -> list[str]:
    """What they are called, which holds their rate. The commonest heads the column."""
    names = (each.name for result in run.story.results for each in result.derived if each.key == "apparent_viscosity")
    return [name for name, _ in Counter(names).most_common()]


@tab.post("/answer")
@action
def answer(done: Action) -> None:
    """Takes the answers that can be used, and says what is wrong with the others."""
    run = done.run()
    asked = questions.asked(run)
    for number in _answered_numbers():
        question = _meant(asked, number)
        if question is None:
            done.refuse("That question has been settled meanwhile, so this answer was not used.")
            continue
        try:
            _take(done, run, question, number)
        except LabfitError as error:
            done.refuse(f"{question.problem.file}: {error_text(error)}")


def _meant(asked: list[Asked], number: int) -> Asked | None:
    """By its id where the form gives one, since a file that arrives may shift the numbers."""
    if identity := request.form.get(f"question-{number}"):
        return next((each for each in asked if each.id == identity), None)
    return dict(enumerate(asked)).get(number)


def _answered_numbers() -> list[int]:
    numbers = set()
    for name, value in request.form.items():
        kind, _, number = name.partition("-")
        if kind in ("answer", "quantity") and number.isdecimal() and value.strip():
            numbers.add(int(number))
    return sorted(numbers)


def _take(done: Action, run: Run, asked: Asked, number: int) -> None:
    typed, quantity = done.field(f"answer-{number}"), done.field(f"quantity-{number}")
    place = done.place(f"place-{number}", default=asked.reaches[0].place)
    if f"all-{number}" in request.form:
        place = Place(place.config, ("files", "*"))
    if asked.question.column:
        questions.check_reach(run, asked.problem.file, asked.question.column, place)
    key, value = asked.question.setting, asked.value(typed, quantity)
    wanted = adjustments.stated_for(run, done.space.history, asked.dataset, place, {key: value})
    done.edit(told(place, key, value), wanted)


@tab.get("/progress")
def progress() -> ResponseReturnValue:
    space = workspace()
    return {
        "idle": space.jobs.wait(PROGRESS_WAIT),
        **asdict(space.jobs.progress),
        "failed": space.jobs.failure is not None,
        "version": space.version,
        "run": space.run and space.run.number,
        "arrivals": _arrivals(space),
    }


def _arrivals(space: Workspace) -> list[dict[str, str]]:
    run, files = space.run, space.arrivals
    if run is None:
        return []
    datasets = [dataset for file in files for dataset in run.datasets_in(file)]
    unread = {problem.file for problem in run.results.problems if not run.datasets_in(problem.file)}
    news = [_news(f"{file} needs a look", url_for(".sheet", file=file)) for file in files if file in unread]
    for entry in (run.entries[Address(dataset.id)] for dataset in datasets):
        news.append(_news(f"New: {entry.name} ({entry.verdict})", link(entry.address)))
    if len(news) > MOST_ARRIVALS:
        return [_news(f"{counted(len(news), 'new test')} arrived.", url_for(".overview"))]
    return news


def _news(text: str, url: str) -> dict[str, str]:
    return {"kind": "news", "text": text, "url": url}
