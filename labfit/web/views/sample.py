"""One dataset with its fits, or one fit across several; and the changes that are made there."""

import io
import math
from dataclasses import dataclass

from flask import abort, request, send_file
from flask.typing import ResponseReturnValue

from labfit.errors import LabfitError
from labfit.experiments.kinds import kind_named
from labfit.physics.rheology import LAWS
from labfit.records.findings import Reduced
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset
from labfit.report.figures import render_png
from labfit.report.text.captions import captioned_chart
from labfit.report.text.units import Units
from labfit.settings import fact_keys, fingerprint
from labfit.web import adjustments, wording
from labfit.web.adjustments import Adjustment
from labfit.web.plots import Plot, Rates, plots_of
from labfit.web.run import Address, Entry, Run
from labfit.web.tab import Action, OutOfDate, Values, action, page, tab, workspace
from labfit.web.troubles import trouble_of


@dataclass(frozen=True)
class Figure:
    place: int  # among the run's charts
    title: str
    plots: list[Plot]
    is_stacked: bool


@tab.get("/result")
@page
def result(run: Run | None) -> Values | None:
    address = Address(request.args.get("dataset"), request.args.get("fit"))
    if run is None or address not in run.entries:
        return None
    entry = run.entries[address]
    order = [None, *run.entries, None]  # The first has no previous, and the last no next.
    position = order.index(address)
    fits = _fits_of(run, entry)
    values = {
        "entry": entry,
        "previous": order[position - 1],
        "next": order[position + 1],
        "candidates": [run.story.by_id[fit.id] for fit in fits if fit.rival],
        "figures": _figures(run, entry, fits),
        "models": LAWS,
    }
    if address.dataset is None:
        return values | {"members": [run.read[key] for key in entry.results[0].fit.datasets]}
    return values | _of_dataset(run, entry, run.read[address.dataset])


def _fits_of(run: Run, entry: Entry) -> list[Fit]:
    """With the models that are not recommended."""
    if entry.address.dataset:
        return [fit for fit in run.results.fits if Address.of(fit) == entry.address]
    own = entry.results[0].fit
    if not own.rival:
        return [own]
    return [fit for fit in run.results.fits if fit.rival and (fit.datasets, fit.subset) == (own.datasets, own.subset)]


def _of_dataset(run: Run, entry: Entry, read: Dataset) -> Values:
    return {
        "read": read,
        "dataset": run.story.datasets.get(read.id),
        "readings": fingerprint(read),
        "rate": kind_named(read.kind).rate,
        "has_flow_models": _has_flow_models(run, entry, read),
        "trouble": trouble_of(run, read),
        "offers": _offers(entry),
        "namesakes": [each for each in run.read.values() if each.sample == read.sample and each is not read],
    }


def _has_flow_models(run: Run, entry: Entry, read: Dataset) -> bool:
    """A water check has none to choose. A choice that has left nothing to fit must stay in reach."""
    if not kind_named(read.kind).rate or read.id not in run.story.datasets:
        return False
    is_chosen = any(key in read.facts for key in adjustments.CHOSEN)
    return is_chosen or not entry.results or any(result.is_flow_model for result in entry.results)


def _offers(entry: Entry) -> dict[str, str]:
    """A good result that is a fact of the rig, as a water run's roughness is, for the user to take over."""
    offers = {}
    for result in entry.results:
        for key, parameter in result.fit.parameters.items():
            if key in fact_keys() and result.fit.verdict == "good":
                unit = Units("lab").unit(key)
                offers[key] = f"{unit.of(parameter.value):.3g} {unit.name}"
    return offers


def _figures(run: Run, entry: Entry, fits: list[Fit]) -> list[Figure]:
    """The main one first."""
    story, identity = run.story, entry.address.dataset
    places = [story.index.of_fit(fit) for fit in fits]
    if identity:
        own = [place for place, chart in enumerate(run.results.charts) if chart.datasets == (identity,)]
        places = [*own, *places]
    figures = []
    for place in dict.fromkeys(place for place in places if place is not None):
        chart = story.shown_chart(place)
        rates = None
        if identity and chart.datasets == (identity,):  # Only there is a point's number one of this dataset's.
            rates = _rates(story.datasets[identity])
        figures.append(Figure(place, chart.title, plots_of(chart, rates), chart.stacked))
    return figures


def _rates(dataset: Reduced) -> Rates:
    column = kind_named(dataset.kind).rate
    if column not in dataset.points:
        return Rates()
    pairs = zip(dataset.points["point"].tolist(), dataset.points[column].tolist(), strict=True)
    limits = {key: fact.value for key, fact in dataset.facts.items() if isinstance(fact.value, float)}
    by_point = {number: rate for number, rate in pairs if math.isfinite(rate)}
    return Rates(by_point, limits.get("rate_min", 0.0), limits.get("rate_max", math.inf))


@tab.get("/figure/<int:run>/<int:number>.png")
def figure(run: int, number: int) -> ResponseReturnValue:
    current = workspace().run
    if current is None or run != current.number or number >= len(current.story.charts):
        abort(404)
    return send_file(io.BytesIO(render_png(captioned_chart(current.story, number))), "image/png")


def posted_dataset(done: Action, run: Run) -> Dataset:
    """The form's dataset, unless its readings have changed since the form was drawn."""
    dataset = run.read.get(request.form["dataset"])
    if dataset is None and not done.space.folder.is_kept:
        abort(400)
    if dataset is None or done.field("readings") not in ("", fingerprint(dataset)):
        raise OutOfDate
    return dataset


@tab.post("/adjust")
@action
def adjust(done: Action) -> None:
    """Only what differs from the form as it was shown becomes a setting."""
    run = done.run()
    dataset = posted_dataset(done, run)
    before, after = set(request.form.getlist("was", int)), set(request.form.getlist("use", int))
    chosen = {key: done.field(key) for key in adjustments.CHOSEN if done.field(key) != done.field(f"was-{key}")}
    adjustment = Adjustment(before - after, after - before, done.field("reason"), chosen)
    done.edit(adjustment.in_words(dataset.sample), adjustments.adjusted(run, done.space.history, dataset, adjustment))


@tab.post("/state")
@action
def state(done: Action) -> None:
    """Adds a fact to a dataset. A labfit.toml yields to the file itself, so there it would change nothing."""
    run = done.run()
    dataset, key = posted_dataset(done, run), request.form["key"]
    if key not in {choice.key for choice in wording.fact_choices() + wording.fitting_choices()}:
        raise LabfitError("Choose what to state from the list.")
    if source := _source_in_file(dataset, key):
        raise LabfitError(f"The file itself states this, in {source}. Correct it there, and save the file again.")
    place = done.place(default=run.place_of_dataset(dataset))
    value = done.field("value")
    wanted = adjustments.stated_for(run, done.space.history, dataset, place, {key: value})
    done.edit(wording.told(place, key, value), wanted)


def _source_in_file(dataset: Dataset, key: str) -> str:
    if key in dataset.columns:
        return "a column"
    if key in dataset.facts and dataset.facts[key].in_file:
        return dataset.facts[key].source
    return ""


@tab.post("/describe")
@action
def describe(done: Action) -> None:
    """The sample's name, and a comment on this test."""
    run, history = done.run(), done.space.history
    dataset, name, comment = posted_dataset(done, run), done.field("name"), done.field("comment")
    if comment != done.field("was-comment"):
        place, values = run.place_of_dataset(dataset), {"comment": comment or None}
        done.edit(f"Comment on {dataset.sample} saved", adjustments.stated_for(run, history, dataset, place, values))
    if name and name != done.field("was-name") and name != dataset.sample:
        datasets = [dataset]
        if "namesakes" in request.form:
            datasets = [each for each in run.read.values() if each.sample == dataset.sample]
        done.edit(f"Renamed {dataset.sample} to {name}", adjustments.renamed(run, history, datasets, name))
