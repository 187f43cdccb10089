"""What all of a tab's addresses share: finding its workspace, drawing a page, and answering an action."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import wraps
from typing import Any

from flask import Blueprint, abort, current_app, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.web.edits import Place, Wanted
from labfit.web.run import Run
from labfit.web.wording import error_text
from labfit.web.workspace import Message, Workspace

PATIENCE = 0.6  # seconds that a page waits for the work in hand, before it shows the last results and the progress

tab = Blueprint("tab", __name__, url_prefix="/tab/<token>")

Values = dict[str, Any]


@tab.url_value_preprocessor
def _take_token(endpoint: str | None, values: Values | None) -> None:
    g.token = (values or {}).pop("token")


@tab.url_defaults
def _add_token(endpoint: str, values: Values) -> None:
    values.setdefault("token", g.get("token"))


def workspace() -> Workspace:
    return current_app.config["WORKSPACES"].get(g.token) or abort(404)


def from_script() -> bool:
    """The page's own script shows an action's outcome in the tab that it came from."""
    return request.accept_mimetypes.best == "application/json"


def page(view: Callable[[Run | None], Values | None]) -> Callable[[], ResponseReturnValue]:
    """Draws the template of the view's name with the values that it returns; for None, goes to the overview."""

    @wraps(view)
    def render() -> ResponseReturnValue:
        space = workspace()
        is_busy = not space.jobs.wait(PATIENCE)
        version, run = space.version, space.run
        shared: Values = {"space": space, "run": run, "version": version, "is_busy": is_busy}
        if is_busy and run is None:
            return render_template("working.html", **shared | {"version": ""})
        values = view(run)
        if values is None:
            return redirect(url_for(".overview"))
        if not is_busy:
            shared |= {"messages": space.messages, "download": space.download}
            space.messages, space.download = [], ""
        return render_template(f"{view.__name__}.html", **shared, **values)

    return render


@dataclass
class Action:
    """One posted form, and what has come of it."""

    space: Workspace
    messages: list[Message] = field(default_factory=list)
    download: str = ""  # a document's name
    address: str = ""  # another page to go to
    has_edited: bool = False

    def field(self, name: str) -> str:
        return request.form.get(name, "").strip().replace("\r\n", "\n")

    def place(self, name: str = "place", default: Place | None = None) -> Place:
        if default and name not in request.form:
            return default
        try:
            return Place.from_token(request.form[name])
        except ValueError:
            abort(400)

    def run(self) -> Run:
        """The run that the form is about.

        A watched folder is refitted all the time, so there a form names its question or its readings instead.
        """
        run = self.space.run
        is_current = run is not None and request.form.get("run", type=int) == run.number
        if run is None or not (is_current or self.space.folder.is_kept):
            raise OutOfDate
        return run

    def say(self, text: str) -> None:
        self.messages.append(Message("done", text))

    def refuse(self, text: str) -> None:
        self.messages.append(Message("error", text))

    def edit(self, label: str, wanted: Wanted) -> None:
        """All that one click changes is undone by one."""
        if not self.space.history.make(label, wanted):
            return
        if self.has_edited:
            self.space.history.join_last_two()
        self.has_edited = True
        self.space.refit()
        self.say(f"{label}.")


class OutOfDate(LabfitError):
    def __init__(self) -> None:
        super().__init__("That page was out of date, so nothing was changed. This is the current one.")


def action(view: Callable[[Action], None]) -> Callable[[], ResponseReturnValue]:
    @wraps(view)
    def act() -> ResponseReturnValue:
        done = Action(workspace())
        try:
            with done.space.changing:
                view(done)
        except LabfitError as error:
            done.refuse(error_text(error))
        return _answer(done)

    return act


def _answer(done: Action) -> ResponseReturnValue:
    if from_script():
        download = done.download and url_for(".download", name=done.download)
        return {"messages": list(map(asdict, done.messages)), "download": download, "address": done.address}
    done.space.messages += done.messages
    done.space.download = done.download
    if request.headers.get("Prefer") == "return=minimal":  # A program that followed on would use up the messages.
        return "", 204
    home, back = url_for(".overview"), request.form.get("back", "")
    if not (back.startswith(home) and back.isprintable()):
        back = home
    return redirect(done.address or back, 303)
