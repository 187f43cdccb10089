"""Sizing a pipe from a fitted sample, and keeping the sizing for the report."""

import io
import re
from collections.abc import Mapping
from typing import Any

from flask import abort, request, send_file
from flask.typing import ResponseReturnValue

from labfit import predict
from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS
from labfit.predict.answers import Answer
from labfit.predict.fluids.choice import sizable
from labfit.predict.options import INPUTS
from labfit.report.figures import render_png
from labfit.web.edits import Place
from labfit.web.plots import plots_of
from labfit.web.run import Run
from labfit.web.tab import Action, Values, action, page, tab, workspace
from labfit.web.views.changes import stated_in
from labfit.web.wording import PIPE_LABELS, error_text

BARE_NUMBER = re.compile(r"[-+\d.eE]*[1-9][-+\d.eE]*")  # but zero, which needs no unit


@tab.get("/pipe")
@page
def pipe(run: Run | None) -> Values:
    if run is None:
        return {"fits": [], "kept": {}}
    stated, _ = stated_in(run.configs)
    values: Values = {
        "fits": [run.story.by_id[fit.id] for fit in sizable(run.results)],
        "inputs": INPUTS,
        "correlations": CORRELATIONS,
        "kept": {place: given for place, given in stated.items() if place.table == "sizing"},
        "sizings": {sizing.name: sizing for sizing in run.results.sizings},
    }
    if "length" not in request.args:
        return values
    try:
        answer = _sized(run, _given(request.args))
        return values | {"answer": answer, "plots": plots_of(answer.chart())}
    except LabfitError as error:
        return values | {"fault": error_text(error)}


def _given(form: Mapping[str, str]) -> dict[str, Any]:
    given = {key: form[key].strip() for key in PIPE_LABELS if form.get(key, "").strip()}
    for key, text in given.items():
        # The command line takes a bare number as SI. In a form, "200" is more likely mm than m.
        if key in INPUTS and BARE_NUMBER.fullmatch(text):
            raise LabfitError(f'{PIPE_LABELS[key]}: "{text}" needs its unit, like "{INPUTS[key].example}".')
    if "length" not in given:
        raise LabfitError(f'Length is missing. Give it like "{INPUTS["length"].example}".')
    return given


def _sized(run: Run, given: dict[str, Any]) -> Answer:
    return predict.pipe(run.results, **given)


@tab.get("/pipe.png")
def pipe_figure() -> ResponseReturnValue:
    try:
        answer = _sized(workspace().run or abort(404), _given(request.args))
        return send_file(io.BytesIO(render_png(answer.chart())), "image/png")
    except LabfitError as error:
        abort(400, error_text(error))


@tab.post("/sizing")
@action
def keep_sizing(done: Action) -> None:
    run, name, given = done.run(), done.field("name"), _given(request.form)
    if not name:
        raise LabfitError("Give the sizing a name, to know it by in the report.")
    fit = run.story.by_id[_sized(run, given).fits[0]].fit
    if _follows_sample(run, given):
        given = {"sample": fit.sample} | {key: text for key, text in given.items() if key != "fit"}
    place = Place(run.place_of_all(run.read[fit.datasets[0]].file).config, ("sizing", name))
    if done.space.history.stated_at(place):
        raise LabfitError(f"There is a sizing called “{name}” already. Give another name, or remove that one.")
    done.edit(f"Kept the sizing “{name}”", {place: given})


def _follows_sample(run: Run, given: dict[str, Any]) -> bool:
    """Whether the sample's name alone leads to the same fit. By that, a sizing follows a later change of model."""
    if "fit" not in given:
        return False
    by_name = {key: text for key, text in given.items() if key != "fit"}
    try:
        answer = _sized(run, by_name | {"sample": run.story.by_id[given["fit"]].fit.sample})
    except LabfitError:
        return False
    return answer.fits == _sized(run, given).fits
