"""The list of results, under what is not fitted yet."""

from dataclasses import asdict, dataclass, field

from flask import request
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.records.problems import Problem
from labfit.report.text.numbers import counted
from labfit.report.text.summary import WORST_FIRST
from labfit.web import adjustments, questions, sheets
from labfit.web.display import link
from labfit.web.edits import Place
from labfit.web.folders import KeptFolder
from labfit.web.questions import Asked
from labfit.web.run import NOT_FITTED, Run
from labfit.web.tab import Action, Values, action, page, tab, workspace
from labfit.web.wording import error_text, told
from labfit.web.workspace import Workspace

MOST_EXCERPTS = 3  # Each costs a reading of its file.
MOST_ARRIVALS = 3  # that are named one by one
PROGRESS_WAIT = 0.3  # seconds
ATTENTION = (NOT_FITTED, *WORST_FIRST)


@dataclass
class Trouble:
    """All that keeps one file from being fitted."""

    file: str
    asked: list[tuple[int, Asked]] = field(default_factory=list)  # by their number in the run
    others: list[Problem] = field(default_factory=list)
    excerpt: sheets.Grid | None = None


def troubles(run: Run) -> dict[str, Trouble]:
    """By file; those that a form can settle first."""
    found: dict[str, Trouble] = {}
    for number, asked in enumerate(questions.asked(run)):
        found.setdefault(asked.problem.file, Trouble(asked.problem.file)).asked.append((number, asked))
    for problem in run.results.problems:
        if problem.question is None or problem.file not in run.paths:
            found.setdefault(problem.file, Trouble(problem.file)).others.append(problem)
    return found


@tab.get("/")
@page
def overview(run: Run | None) -> Values:
    folder = workspace().folder
    values: Values = {"config_above": isinstance(folder, KeptFolder) and folder.config_above()}
    if run is None:
        return values
    found = list(troubles(run).values())
    for trouble in [each for each in found if each.asked][:MOST_EXCERPTS]:
        if grids := sheets.grids(run, trouble.file):
            trouble.excerpt = max(grids, key=lambda grid: grid.is_asked).excerpt()
    entries = sorted(
        (each for each in run.entries.values() if not each.joint), key=lambda entry: ATTENTION.index(entry.verdict)
    )
    return values | {"troubles": found, "entries": entries, "attention": ATTENTION}


@tab.post("/answer")
@action
def answer(done: Action) -> None:
    """Takes the answers that can be used, and says what is wrong with the others."""
    asked = questions.asked(done.run())
    for number in _answered_numbers():
        question = _meant(asked, number)
        if question is None:
            done.refuse("That question has been settled meanwhile, so this answer was not used.")
            continue
        try:
            _take(done, question, number)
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


def _take(done: Action, asked: Asked, number: int) -> None:
    typed, quantity = done.field(f"answer-{number}"), done.field(f"quantity-{number}")
    place = done.place(f"place-{number}", default=asked.reaches[0].place)
    if f"all-{number}" in request.form:
        place = Place(place.config, ("files", "*"))
    if asked.question.column:
        questions.check_reach(done.run(), asked.problem.file, asked.question.column, place)
    key, value = asked.question.setting, asked.value(typed, quantity)
    wanted = adjustments.stated_for(done.run(), done.space.history, asked.dataset, place, {key: value})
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
    arrivals = space.arrivals
    if len(arrivals) > MOST_ARRIVALS:
        return [{"kind": "news", "text": f"{counted(len(arrivals), 'new test')} arrived."}]
    return [{"kind": "news", "text": f"New: {one.name} ({one.verdict})", "url": link(one.address)} for one in arrivals]
