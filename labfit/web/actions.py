"""What a tab does. Each action changes its work, starts a job, and goes back to the page that it came from."""

import tempfile
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path

from flask import abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.example import write_campaign
from labfit.report.text.summary import counted
from labfit.web import questions
from labfit.web.tab import tab, workspace
from labfit.web.uploads import Scope, safe_name
from labfit.web.workspace import Run, Workspace


def action(view: Callable[[Workspace], None]) -> Callable[[], ResponseReturnValue]:
    @wraps(view)
    def act() -> ResponseReturnValue:
        space, home = workspace(), url_for(".overview")
        try:
            view(space)
        except LabfitError as error:
            space.messages.append(("error", str(error)))
        if request.headers.get("Prefer") == "return=minimal":  # A script that followed on would use up the messages.
            return "", 204
        back = request.form.get("back", "")
        return redirect(back if back.startswith(home) and back.isprintable() else home, 303)

    return act


def _current(space: Workspace) -> Run:
    """A form means what it does only in the run that it was drawn from."""
    if space.run is None or request.form.get("run", type=int) != space.run.number:
        raise LabfitError("That page was out of date, so nothing was changed. This is the current one.")
    return space.run


@tab.post("/upload")
@action
def upload(space: Workspace) -> None:
    files = [(safe_name(file.filename or ""), file) for file in request.files.getlist("files")]
    files = [(name, file) for name, file in files if name and not any(part[0] == "." for part in name.split("/"))]
    if not files:
        raise LabfitError("There were no files in that, or only hidden ones.")

    def save() -> None:
        replaced = []
        for name, file in files:
            try:
                replaced += [name] * space.uploads.add(name, file.read())
            except OSError as error:
                space.messages.append(("error", f"{name}: It could not be stored ({error.strerror}). Rename it."))
        if replaced:
            names = ", ".join(replaced[:5]) + ", …" * (len(replaced) > 5)
            kept = "Any facts that you gave for them still apply, and their points are all back in."
            space.messages.append(
                ("done", f"Replaced {counted(len(replaced), 'file')} of the same name: {names}. {kept}")
            )

    space.start(save)


@tab.post("/example")
@action
def example(space: Workspace) -> None:
    def fit_example() -> None:
        with tempfile.TemporaryDirectory(dir=space.folder.parent) as scratch:
            write_campaign(Path(scratch, "example"))
            for path in Path(scratch).rglob("*"):
                if path.is_file():
                    space.uploads.add(path.relative_to(scratch).as_posix(), path.read_bytes())
        space.refit()

    space.start(lambda: None, fit_example)


@tab.post("/remove")
@action
def remove(space: Workspace) -> None:
    name = safe_name(request.form["name"]) or abort(400)
    space.start(lambda: space.uploads.remove(name))


@tab.post("/answer")
@action
def answer(space: Workspace) -> None:
    def take() -> None:
        space.messages += [("error", fault) for fault in questions.answer(_current(space), space.uploads, request.form)]

    space.start(take)


@tab.post("/adjust")
@action
def adjust(space: Workspace) -> None:
    def take() -> None:
        run = _current(space)
        questions.adjust(run, space.uploads, run.datasets.get(request.form["dataset"]) or abort(400), request.form)
        space.messages.append(("done", "Fitted again with your changes."))

    space.start(take)


@tab.post("/state")
@action
def state(space: Workspace) -> None:
    def take() -> None:
        run, form = _current(space), request.form
        if form["dataset"] not in run.read:
            abort(400)
        questions.state(run, space.uploads, form["dataset"], form["key"], form["value"])
        space.messages.append(("done", "Fitted again with that fact."))

    space.start(take)


@tab.post("/undo")
@action
def undo(space: Workspace) -> None:
    form = request.form
    space.start(lambda: space.uploads.forget(Scope(form["file"], form.get("dataset")), [form["key"]]))


@tab.post("/prepare")
@action
def prepare(space: Workspace) -> None:
    name = "report.zip" if request.form.get("name") == "report.zip" else "report.xlsx"
    space.start(lambda: _current(space), partial(space.write, name))
