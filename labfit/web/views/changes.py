"""What was changed, undoing it, and the one action that sets any setting."""

import io
from pathlib import PurePosixPath

from flask import abort, request, send_file
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.records.problems import CONFIG_NAME
from labfit.report.text.numbers import joined
from labfit.settings.saved import TIE
from labfit.web import adjustments
from labfit.web.edits import Place
from labfit.web.folders import safe_name
from labfit.web.run import Run
from labfit.web.tab import Action, Values, action, page, tab, workspace
from labfit.web.views.sample import posted_dataset
from labfit.web.wording import label, place_label, told


@tab.get("/answers")
@page
def changes(run: Run | None) -> Values:
    space = workspace()
    configs = {name: space.folder.config_bytes(name) for name in space.configs}
    stated, faults = stated_in([name for name, content in configs.items() if content])
    texts = {name: content.decode(errors="replace") for name, content in configs.items() if content.strip()}
    stale = set()
    if run:
        stale = {run.place_of_edits(run.read[key]) for key in run.with_stale_edits}
    return {"stated": stated, "stale": stale, "faults": faults, "configs": texts}


def stated_in(configs: list[str]) -> tuple[dict[Place, Values], list[str]]:
    """The settings of these files, and what is wrong with those that cannot be read."""
    stated: dict[Place, Values] = {}
    faults = []
    for config in configs:
        try:
            stated |= workspace().history.stated(config)
        except LabfitError as error:
            faults.append(f"{config}: {error}")
    return stated, faults


@tab.get("/labfit.toml")
def config() -> ResponseReturnValue:
    content = workspace().folder.config_bytes(request.args.get("at", "")) or abort(404)
    return send_file(io.BytesIO(content), "application/toml", as_attachment=True, download_name=CONFIG_NAME)


@tab.post("/set")
@action
def set_values(done: Action) -> None:
    """Takes a warning's fix: each `key` with its `value`."""
    pairs = zip(request.form.getlist("key"), request.form.getlist("value"), strict=False)
    values = {key: value.strip() or None for key, value in pairs}
    place = done.place()
    wanted = {place: values}
    if "dataset" in request.form:
        run = done.run()
        wanted = adjustments.stated_for(run, done.space.history, posted_dataset(done, run), place, values)
    done.edit("; ".join(told(place, key, value) for key, value in values.items()), wanted)


@tab.post("/unset")
@action
def unset(done: Action) -> None:
    """Removes one setting, or with no `key` all of a place's."""
    place = done.place()
    stated = done.space.history.stated_at(place)
    keys = request.form.getlist("key") or list(stated)
    if stated.keys() - keys == {TIE}:
        keys.append(TIE)
    what = joined(" of ", *map(label, request.form.getlist("key")), place_label(place))
    done.edit(f"Removed: {what}", {place: dict.fromkeys(keys)})


@tab.post("/undo")
@action
def undo(done: Action) -> None:
    """Undoes an edit by its id; or one answer, by its `file`, `dataset` and `key`."""
    if "edit" in request.form:
        done.say(f"Undone: {done.space.history.undo(request.form['edit'])}.")
        done.space.refit()
        return
    history, key, wanted = done.space.history, request.form["key"], {}
    for place in _places_named(done):
        if key in history.stated_at(place):
            wanted[place] = {key: history.original(place, key)}
    done.edit(f"Undone: {label(key)}", wanted)


def _places_named(done: Action) -> list[Place]:
    """`file` is a labfit.toml for all files under it; `dataset` is what a dataset's id adds to its file's name."""
    folder, file = done.space.folder, safe_name(request.form["file"])
    if PurePosixPath(file).name == CONFIG_NAME:
        return [Place(file, ("files", "*"))]
    config = folder.name_of(folder.config_of(folder.path_of(file)))
    name = str(PurePosixPath(file).relative_to(PurePosixPath(config).parent))
    if "dataset" not in request.form:
        return [Place(config, ("files", name))]
    return [Place(config, (table, name + request.form["dataset"])) for table in ("datasets", "edits")]
