"""Dropped files: saving them, removing a tab's copies, and keeping those in a folder."""

from pathlib import Path, PurePosixPath

from flask import abort, current_app, request, url_for

from labfit.errors import LabfitError
from labfit.example import campaign_files
from labfit.records.problems import CONFIG_NAME
from labfit.report.text.numbers import counted, listed
from labfit.settings import ConfigError
from labfit.settings.saved import TIE
from labfit.web.edits import History, Place
from labfit.web.folders import Copies, Stored, safe_name
from labfit.web.instance import token_of
from labfit.web.shortcut import make_shortcut
from labfit.web.tab import Action, Values, action, tab
from labfit.web.workspace import Workspace


@tab.post("/upload")
@action
def upload(done: Action) -> None:
    named = [(safe_name(file.filename or ""), file) for file in request.files.getlist("files")]
    shown = [(name, file) for name, file in named if name and "/." not in f"/{name}"]
    if not shown:
        raise LabfitError("There were no files in that, or only hidden ones.")
    _store(done, {name: file.read() for name, file in shown})


@tab.post("/example")
@action
def example(done: Action) -> None:
    _store(done, {f"example/{name}": content for name, content in campaign_files().items()})


def _store(done: Action, contents: dict[str, bytes]) -> None:
    folder, stored = done.space.folder, {}
    for name, content in contents.items():
        try:
            stored[name] = folder.store(name, content)
        except OSError as error:
            done.refuse(f"{name}: It could not be stored ({error.strerror}). Rename it.")
        except LabfitError as error:
            done.refuse(str(error))
    try:
        if isinstance(folder, Copies):
            _keep_answers(done, folder, list(stored.values()))
        else:
            _tell_of_names(done, stored)
    finally:
        done.space.refit()


def _tell_of_names(done: Action, stored: dict[str, Stored]) -> None:
    if there := [each.name for each in stored.values() if each.was_there]:
        done.say(f"In the folder already: {listed(there)}.")
    renamed = {name: each.name for name, each in stored.items() if each.name != name and not each.was_there}
    if renamed:
        done.say(f"Saved as {listed(list(renamed.values()))}, so that nothing is overwritten.")
    for name in (name for name in renamed if PurePosixPath(name).name == CONFIG_NAME):
        done.refuse(f"The settings in {renamed[name]} are not used, since this folder has its own.")


def _keep_answers(done: Action, folder: Copies, stored: list[Stored]) -> None:
    """A dropped file replaces its namesake. The answers stay, but its points may be numbered differently now."""
    history = done.space.history
    for config in (each.name for each in stored if each.name in folder.dropped_configs):
        try:
            history.replay(config)
        except ConfigError:  # Reading it will say what is wrong.
            continue
    replaced = [each.name for each in stored if each.replaced]
    for name in replaced:
        _put_points_back(history, history.stated_of(name))
    if replaced:
        kept = "Any facts that you gave for them still apply, and their points are all back in."
        done.say(f"Replaced {counted(len(replaced), 'file')} of the same name: {listed(replaced)}. {kept}")


def _put_points_back(history: History, stated: dict[Place, Values]) -> None:
    edits = {place: keys for place, keys in stated.items() if TIE in keys}
    history.write({place: dict.fromkeys(filter(_is_of_points, keys)) for place, keys in edits.items()})
    history.forget([each for each in history.edits if each.places & edits.keys()])


def _is_of_points(key: str) -> bool:
    return key.partition(".")[0] in ("exclude", "keep", "reason", TIE)


@tab.post("/remove")
@action
def remove(done: Action) -> None:
    folder, history = done.space.folder, done.space.history
    name = safe_name(request.form["name"]) or abort(400)
    if not isinstance(folder, Copies):
        raise LabfitError("The page never deletes a file from your folder. Open the file and press Set aside.")
    stated = history.stated_of(name)
    history.write({place: dict.fromkeys(keys) for place, keys in stated.items()})
    folder.remove(name)
    gone = [each for each in history.edits if any(_is_gone(place, stated, folder) for place in each.places)]
    history.forget(gone)
    if PurePosixPath(name).name == CONFIG_NAME:
        history.replay(name)
    done.space.refit()


def _is_gone(place: Place, removed: dict[Place, Values], folder: Copies) -> bool:
    return place in removed or not folder.path_of(place.config).parent.is_dir()


@tab.post("/keep")
@action
def keep(done: Action) -> None:
    """Moves a tab's work into a new folder, and watches that from now on."""
    folder = done.space.folder
    target = Path(done.field("folder").strip('"')).expanduser()
    if not isinstance(folder, Copies):
        raise LabfitError(f"The work is kept in {folder.root} already.")
    if not target.is_absolute():
        raise LabfitError(f"Give the folder's whole path, such as {Path.home() / 'labfit' / 'today'}.")
    kept = Workspace(folder.copy_to(target))
    token = token_of(kept.folder.root)
    current_app.config["WORKSPACES"][token] = kept
    current_app.config.get("CLAIM", lambda folder: None)(kept.folder)
    done.address = url_for(".overview", token=token)
    kept.say(f"The work is kept in {kept.folder.root} from now on.")
    if "shortcut" in request.form:
        try:
            kept.say(f"The shortcut {make_shortcut(kept.folder.root).stem} on the desktop opens it again.")
        except LabfitError as error:
            kept.say(str(error), "error")
