"""The report: its findings, its heading, the limits and accuracies that it goes by, and the downloads."""

import hashlib
import io
import os
from collections import Counter
from pathlib import Path
from typing import Any

from flask import abort, request, send_file
from flask.typing import ResponseReturnValue
from PIL import Image

from labfit.errors import LabfitError
from labfit.records.quantities import STATED
from labfit.report.text.numbers import listed, pretty_unit
from labfit.report.text.overview import overview
from labfit.report.text.results import Estimate, Result
from labfit.settings.keys import REPORT_UNITS
from labfit.templates import KINDS, template_bytes
from labfit.templates.forms import FORMS
from labfit.web import documents
from labfit.web.edits import Place
from labfit.web.folders import Folder
from labfit.web.run import Reach, Run
from labfit.web.tab import Action, Values, action, page, tab, workspace
from labfit.web.views.changes import stated_in
from labfit.web.wording import REPORT_LABELS, Choice, estimate_label, label, told

LOGO_FORMATS = ("PNG", "JPEG")
MEDIA_TYPES = {
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


@tab.get("/report")
@page
def report(run: Run | None) -> Values:
    if run is None:
        return {}
    stated, _ = stated_in(run.configs)
    samples = {dataset.sample: dataset.file for dataset in run.read.values()}
    return {
        "findings": overview(run.story),
        "systems": REPORT_UNITS,
        "has_outside_logo": documents.has_outside_logo(run, workspace().folder),
        "limits": _under("limits", stated),
        "accuracies": _under("accuracy", stated),
        "limited": _limited(run),
        "measured": _measured(run),
        "rigs": list(run.rigs()),
        "samples": [
            Reach(name, Place(run.place_of_all(file).config, ("samples", name))) for name, file in samples.items()
        ],
    }


def _under(table: str, stated: dict[Place, Values]) -> list[tuple[Place, str, Any]]:
    rows = [(place, key, value) for place, settings in stated.items() for key, value in settings.items()]
    return [row for row in rows if row[1].startswith(f"{table}.")]


def _limited(run: Run) -> list[Choice]:
    """The results that can be held to a limit. The commonest come first."""
    estimates = [(result, each) for result in run.story.leading for each in result.parameters + result.derived]
    choices = {each.key: _limit_choice(result, each) for result, each in reversed(estimates)}
    return [choices[key] for key, _ in Counter(each.key for _, each in estimates).most_common()]


def _limit_choice(result: Result, estimate: Estimate) -> Choice:
    """Its example is in the unit that the result is shown in, and of its size."""
    value = abs(estimate.shown.value)
    example = f"{_rounded(value / 2)} to {_rounded(value * 2)} {pretty_unit(estimate.shown.unit)}".strip()
    return Choice(f"limits.{estimate.key}", estimate_label(result, estimate), (), example)


def _rounded(value: float) -> str:
    return f"{float(f'{value:.1g}'):g}"


def _measured(run: Run) -> list[str]:
    """The facts and channels that the data have, and so that an accuracy can be stated of."""
    keys = {key for dataset in run.read.values() for key in (*dataset.columns, *dataset.facts)}
    return sorted((key for key in keys if key in STATED and STATED[key].in_files), key=label)


def _everywhere(done: Action) -> list[Place]:
    return [Place(config) for config in done.space.configs]


@tab.post("/heading")
@action
def heading(done: Action) -> None:
    keys = (key for key in (*REPORT_LABELS, "units") if done.field(key) != done.field(f"was-{key}"))
    values = {f"report.{key}": done.field(key) or None for key in keys}
    wanted = {place: dict(values) for place in _everywhere(done)}
    folder, chosen = done.space.folder, request.files.get("logo")
    if chosen and chosen.filename:
        logo = _saved_logo(folder, chosen.read())
        for place, settings in wanted.items():
            settings["report.logo"] = Path(os.path.relpath(logo, folder.path_of(place.config).parent)).as_posix()
    done.edit("The report's heading changed", wanted)


def _saved_logo(folder: Folder, content: bytes) -> Path:
    try:
        with Image.open(io.BytesIO(content), formats=LOGO_FORMATS) as image:
            suffix = str(image.format).lower()
    except (OSError, Image.DecompressionBombError):
        raise LabfitError("The logo must be a PNG or JPEG picture.") from None
    path = folder.own_file(f"logo-{hashlib.sha256(content).hexdigest()[:8]}.{suffix}")
    path.write_bytes(content)
    return path


@tab.post("/tolerance")
@action
def tolerance(done: Action) -> None:
    """A limit or an accuracy. With no `place` it is for everything."""
    key, value = request.form["key"], done.field("value")
    if key.partition(".")[0] not in ("limits", "accuracy"):
        abort(400)
    places = _everywhere(done)
    if done.field("place"):
        places = [done.place()]
    done.edit(told(places[0], key, value), {place: {key: value} for place in places})


@tab.post("/prepare")
@action
def prepare(done: Action) -> None:
    done.run()
    done.download = done.field("name")
    if done.download not in documents.NAMES:
        done.download = documents.WORKBOOK
    done.space.prepare(done.download)
    if done.space.waiting:
        done.say(f"The report does not have what is still being saved: {listed(list(done.space.waiting))}.")


@tab.get("/download/<any('report.pdf', 'report.xlsx', 'report.zip'):name>")
def download(name: str) -> ResponseReturnValue:
    space = workspace()
    _, content = space.documents.get(name) or abort(404)
    return _attachment(content, name)


@tab.get("/templates")
@page
def blanks(run: Run | None) -> Values:
    return {"forms": FORMS}


@tab.get("/templates/<kind>.xlsx")
def blank(kind: str) -> ResponseReturnValue:
    if kind not in KINDS:
        abort(404)
    return _attachment(template_bytes(kind), f"{kind}.xlsx")


def _attachment(content: bytes, name: str) -> ResponseReturnValue:
    return send_file(io.BytesIO(content), MEDIA_TYPES[Path(name).suffix], as_attachment=True, download_name=name)
