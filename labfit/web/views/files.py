"""The list of files, and what was read from each."""

import threading
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from flask import abort, current_app, make_response, render_template, request
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.records.inputs import Dataset
from labfit.records.problems import Problem
from labfit.web import sheets
from labfit.web.questions import check_reach, column_value
from labfit.web.run import Run
from labfit.web.tab import Action, OutOfDate, Values, action, page, tab, workspace
from labfit.web.troubles import troubles
from labfit.web.wording import told

STOPPING_TIME = 1.0  # seconds in which the browser fetches the last page's styles


@dataclass
class Listed:
    name: str  # as the report has it
    place: str  # from the page's folder
    datasets: list[Dataset]
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)


@tab.get("/files")
@page
def files(run: Run | None) -> Values:
    folder = workspace().folder
    values: Values = {"suggested": Path.home() / "labfit" / date.today().isoformat(), "found": []}
    if run is None:
        return values
    found = {name: Listed(name, folder.name_of(path), run.datasets_in(name)) for name, path in run.paths.items()}
    for problem in (each for each in run.results.problems if each.file in found):
        found[problem.file].problems.append(problem)
    for skipped in (each for each in run.results.skipped if each.file in found):
        found[skipped.file].skipped.append(skipped)
    folders = sorted({each.place.partition("/")[0] for each in found.values() if "/" in each.place})
    return values | {"found": list(found.values()), "folders": folders}


@tab.get("/sheet")
@page
def sheet(run: Run | None) -> Values | None:
    file = request.args.get("file", "")
    if run is None or file not in run.paths:
        return None
    stated = workspace().history.stated_of(run.folder.name_of(run.paths[file]))
    encoding = next((dataset.text("encoding") for dataset in run.datasets_in(file)), "")
    return {
        "file": file,
        "grids": sheets.grids(run, file, encoding),
        "trouble": troubles(run).get(file),
        "skipped": [each for each in run.results.skipped if each.file == file],
        "is_set_aside": "skip" in stated.get(run.place_of_file(file), {}),
    }


@tab.post("/column")
@action
def column(done: Action) -> None:
    """Has a column read as something else."""
    run, file = done.run(), request.form["file"]
    if file not in run.paths:
        raise OutOfDate
    check_reach(run, file, request.form["column"], done.place())
    key = f"columns.{request.form['column']}"
    if not done.field("quantity"):
        raise LabfitError("Choose what the column holds.")
    value = column_value(done.field("quantity"), done.field("unit"))
    done.edit(told(done.place(), key, value), {done.place(): {key: value}})


@tab.post("/stop")
def stop() -> ResponseReturnValue:
    """A page that a shortcut started has no terminal to be stopped in."""
    if "STOP" not in current_app.config or not workspace().folder.is_kept:
        abort(404)
    response = make_response(render_template("stopped.html"))
    response.call_on_close(threading.Timer(STOPPING_TIME, current_app.config["STOP"]).start)
    return response
