"""What a tab shows. Nothing here changes its work."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from labfit import predict
from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS
from labfit.physics.rheology import LAWS
from labfit.predict.fluids.choice import sizable
from labfit.predict.jobs.pipe import PipeAnswer
from labfit.predict.options import INPUTS
from labfit.records.fits import Fit
from labfit.report.figures import render_png
from labfit.report.text.summary import headline
from labfit.templates import KINDS, template_bytes
from labfit.templates.forms import FORMS
from labfit.web import questions
from labfit.web.tab import tab, workspace
from labfit.web.workspace import Run

PIPE_FIELDS = ("length", "rise", "diameter", "flow", "pressure_drop", "power", "gradient", "density", "roughness")
PATIENCE = 0.6  # seconds that a page waits for a job before it shows the progress instead


def page(view: Callable[[Run | None], dict[str, Any] | None]) -> Callable[[], ResponseReturnValue]:
    """Renders the template of the view's name; or the progress, while a job runs; or the overview, for None."""

    @wraps(view)
    def render() -> ResponseReturnValue:
        space = workspace()
        if not space.wait(PATIENCE):
            return render_template("working.html", space=space)
        if (values := view(space.run)) is None:
            return redirect(url_for(".overview"))
        messages, download, space.messages, space.download = space.messages, space.download, [], ""
        shared = {"space": space, "run": space.run, "messages": messages, "download": download}
        return render_template(f"{view.__name__}.html", **shared, **values)

    return render


@tab.get("/")
@page
def overview(run: Run | None) -> dict[str, Any]:
    if run is None:
        return {}
    comparisons = [pair for pair in enumerate(run.results.charts) if not pair[1].fits and len(pair[1].datasets) != 1]
    return {"asked": questions.asked(run), "fits": headline(run.results), "link": _link, "comparisons": comparisons}


def _link(fit: Fit) -> str:
    """A dataset's page outlives a refit, which may change the fit's model and so its id."""
    own = len(fit.datasets) == 1 and fit.kind != "campaign"
    return url_for(".result", dataset=fit.datasets[0]) if own else url_for(".result", fit=fit.id)


@tab.get("/result")
@page
def result(run: Run | None) -> dict[str, Any] | None:
    """One dataset with its fits, or one fit across several."""
    if run is None:
        return None
    results, identity = run.results, request.args.get("dataset")
    here = url_for(".result", dataset=identity, fit=request.args.get("fit"))
    leading = [(fit, _link(fit)) for fit in headline(results)]
    fits, read = [fit for fit, link in leading if link == here], run.read.get(identity or "")
    if not fits and not read:
        return None
    members = [read.id] if read else fits[0].datasets
    is_campaign = not read and fits[0].kind == "campaign"
    own = fits if is_campaign else [fit for fit in results.fits if fit.datasets == members and fit.kind != "campaign"]
    rivals = [fit for fit in own if fit.model in LAWS]
    shown = {fit.id for fit in own}
    charts = [
        (number, chart)
        for number, chart in enumerate(results.charts)
        if shown & set(chart.fits) or (not is_campaign and not chart.fits and list(chart.datasets) == members)
    ]
    order = [None, *dict.fromkeys(link for _, link in leading), None]
    place = order.index(here) if here in order else 0
    return {
        "fits": fits,
        "rivals": rivals,
        "joint": [
            (fit, link) for fit, link in leading if fit.model in LAWS and identity in fit.datasets and link != here
        ],
        "dataset": run.datasets.get(identity or ""),
        "read": read,
        "problems": [each for each in results.problems if read and (each.file, each.where) == (read.file, read.where)],
        "members": [run.datasets[key] for key in members if key in run.datasets],
        "charts": charts,
        "previous": order[place - 1],
        "next": order[place + 1],
        "models": LAWS,
        "facts": questions.FACTS,
    }


@tab.get("/files")
@page
def files(run: Run | None) -> dict[str, Any]:
    found: dict[str, list[Any]] = {name: [] for name in workspace().uploads.names()}
    if run:
        items: list[Any] = [*run.read.values(), *run.results.problems, *run.results.skipped]
        for each in items:
            found.get(run.places.get(each.file, each.file), []).append(each)
    return {"found": found, "folders": sorted({name.partition("/")[0] for name in found if "/" in name})}


@tab.get("/answers")
@page
def answers(run: Run | None) -> dict[str, Any]:
    return {"configs": {name: text.decode(errors="replace") for name, text in workspace().uploads.configs().items()}}


@tab.get("/templates")
@page
def blanks(run: Run | None) -> dict[str, Any]:
    return {"forms": FORMS}


@tab.get("/pipe")
@page
def pipe(run: Run | None) -> dict[str, Any]:
    fits = sizable(run.results) if run else []
    values: dict[str, Any] = {"fits": fits, "inputs": INPUTS, "correlations": CORRELATIONS, "answer": None, "fault": ""}
    if run and "length" in request.args:
        try:
            values["answer"] = _sized(run)
        except LabfitError as error:
            values["fault"] = re.sub(r"--([a-z-]+)", lambda option: _LABELS.get(option[1], option[1]), str(error))
    return values


_LABELS = {"diameter": "bore", "pressure-drop": "pressure drop", "material": "`labfit predict --material`"}


def _sized(run: Run) -> PipeAnswer:
    given: dict[str, Any] = {
        key: request.args.get(key, "").strip() or None for key in (*PIPE_FIELDS, "fit", "friction")
    }
    for key in PIPE_FIELDS:
        # The command line takes a bare number as SI. In a form, "200" is more likely mm than m.
        if given[key] and re.fullmatch(r"[-+\d.eE]*[1-9][-+\d.eE]*", given[key]):
            raise LabfitError(
                f'--{key.replace("_", "-")}: "{given[key]}" needs its unit, like "{INPUTS[key].example}".'
            )
    return predict.pipe(run.results, **given)


def _run() -> Run:
    return workspace().run or abort(404)


@tab.get("/pipe.png")
def pipe_figure() -> ResponseReturnValue:
    try:
        return send_file(io.BytesIO(render_png(_sized(_run()).chart())), "image/png")
    except LabfitError as error:
        abort(400, str(error))


@tab.get("/figure/<int:run>/<int:number>.png")
def figure(run: int, number: int) -> ResponseReturnValue:
    charts = _run().results.charts
    if run != _run().number or number >= len(charts):
        abort(404)
    return send_file(io.BytesIO(render_png(charts[number])), "image/png")


@tab.get("/progress")
def progress() -> ResponseReturnValue:
    idle = workspace().wait(0.3)
    stage, done, total = workspace().progress
    return {"idle": idle, "stage": stage, "done": done, "total": total}


@tab.get("/templates/<kind>.xlsx")
def blank(kind: str) -> ResponseReturnValue:
    return _attachment(template_bytes(kind), f"{kind}.xlsx") if kind in KINDS else abort(404)


@tab.get("/labfit.toml")
def config() -> ResponseReturnValue:
    return _attachment(workspace().uploads.configs().get(request.args.get("at", "")) or abort(404), "labfit.toml")


@tab.get("/download/<any('report.xlsx', 'report.zip'):name>")
def download(name: str) -> ResponseReturnValue:
    space = workspace()
    report = space.folder / "report"
    if not _run().written:
        abort(404)
    if name == "report.xlsx":
        return _attachment((report / name).read_bytes(), name)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in sorted(report.rglob("[!.]*.*")):
            archive.write(path, path.relative_to(report))
        for place, content in space.uploads.configs().items():
            archive.writestr(place, content)
    return _attachment(packed.getvalue(), name)


def _attachment(content: bytes, name: str) -> ResponseReturnValue:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)
