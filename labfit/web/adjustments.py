"""What leaving out a point, choosing a range or a model, and renaming a sample say in settings."""

import math
from dataclasses import dataclass, field
from typing import Any

from labfit.errors import LabfitError
from labfit.physics.rheology import LAWS
from labfit.records.inputs import Dataset
from labfit.records.quantities import is_of_sample
from labfit.report.text.numbers import capitalised, listed
from labfit.report.text.titles import model_name
from labfit.settings import fingerprint, parse_layer
from labfit.settings.editor import tied_changes
from labfit.settings.keys import point_numbers
from labfit.settings.saved import TIE
from labfit.web.edits import History, Place
from labfit.web.run import Run
from labfit.web.wording import RATES, label, place_label

CHOSEN = (*RATES, "model")
OF_READINGS = ("exclude", "keep", "windows", "zero_window", "dropouts", *CHOSEN)
OF_TEST = ("comment", "material", "date", "operator")  # beside the facts of the sample

Settings = dict[Place, dict[str, Any]]


@dataclass(frozen=True)
class Adjustment:
    """Only what the user changed, so that it adds to what another tab did."""

    dropped: set[int] = field(default_factory=set)
    restored: set[int] = field(default_factory=set)
    reason: str = ""
    chosen: dict[str, str] = field(default_factory=dict)  # "" leaves it to labfit

    def in_words(self, sample: str) -> str:
        parts = []
        for points, verb in ((self.dropped, "left out"), (self.restored, "kept")):
            numbers = [str(point) for point in sorted(points)]
            if len(numbers) == 1:
                parts.append(f"{verb} point {numbers[0]} of {sample}")
            elif numbers:
                parts.append(f"{verb} points {listed(numbers)} of {sample}")
        if self.chosen.keys() & RATES:
            parts.append(f"changed the range of {sample}")
        if model := self.chosen.get("model"):
            parts.append(f"chose {model_name(model)} for {sample}")
        elif "model" in self.chosen:
            parts.append(f"let labfit choose the model for {sample}")
        return capitalised("; ".join(parts))


def adjusted(run: Run, history: History, dataset: Dataset, adjustment: Adjustment) -> Settings:
    edits = _edits(run, history, dataset)
    wider = _from_elsewhere(run, history, dataset, edits)
    values = _points(edits, wider, adjustment) | {key: text or None for key, text in adjustment.chosen.items()}
    _check_chosen(wider | edits, adjustment.chosen)
    wanted = tied(run, history, dataset, values)
    if "model" in values:  # The bores of one sample are fitted together, so they take one model.
        for other in _fitted_with(run, dataset):
            wanted |= tied(run, history, other, {"model": values["model"]})
    for key in (key for key, text in adjustment.chosen.items() if not text and key in wider):
        wanted |= _without(run, history, dataset, key)
    return wanted


def stated_for(run: Run, history: History, dataset: Dataset | None, place: Place, values: dict[str, Any]) -> Settings:
    """What is said of one test is tied to its readings, since the next test may be saved under the same name."""
    if dataset is None or place != run.place_of_dataset(dataset):
        return {place: values}
    edits = {key: value for key, value in values.items() if _ends_with_the_test(run, key)}
    if edits.get("keep"):  # Each warning offers to keep its own points, beside those that are kept already.
        earlier = (_from_elsewhere(run, history, dataset, {}) | _edits(run, history, dataset)).get("keep", ())
        edits["keep"] = sorted({*point_numbers(earlier), *point_numbers(edits["keep"])})
    lasting = {key: value for key, value in values.items() if key not in edits or value is None}
    if not edits:
        return {place: lasting}
    return {place: lasting} | tied(run, history, dataset, edits)


def _ends_with_the_test(run: Run, key: str) -> bool:
    if key in OF_READINGS:
        return True
    # With no folder, a file is replaced only by a drop, which means a corrected copy.
    return run.folder.is_kept and (is_of_sample(key) or key in OF_TEST)


def tied(run: Run, history: History, dataset: Dataset, values: dict[str, Any]) -> Settings:
    """Settings that hold only while the dataset's readings stay the same."""
    place = run.place_of_edits(dataset)
    changes = tied_changes(history.path_of(place.config), dataset, values)
    return {place: {change.key: change.value for change in changes}}


def _edits(run: Run, history: History, dataset: Dataset) -> dict[str, Any]:
    """From the file and not from the run, which another tab's edit may not have reached yet."""
    stated = history.stated_at(run.place_of_edits(dataset))
    readings = fingerprint(dataset)
    if stated.pop(TIE, readings) != readings:
        return {}
    return stated


def _from_elsewhere(run: Run, history: History, dataset: Dataset, edits: dict[str, Any]) -> dict[str, Any]:
    """What is set for this dataset by hand, or for more than it."""
    place = run.place_of_edits(dataset)
    edited = {step.key for each in history.edits for step in each.steps if step.place == place}
    facts = {key: fact.value for key, fact in dataset.facts.items() if key not in edited | edits.keys()}
    return facts | history.stated_at(run.place_of_dataset(dataset))


def _points(edits: dict[str, Any], wider: dict[str, Any], adjustment: Adjustment) -> dict[str, Any]:
    """Ticking a point undoes `exclude`. Where labfit itself left the point out, it takes `keep`."""
    dropped, restored = adjustment.dropped, adjustment.restored
    before = {key: set(point_numbers((wider | edits).get(key, ()))) for key in ("exclude", "keep")}
    kept = restored - before["exclude"]
    after = {"exclude": (before["exclude"] | dropped) - restored, "keep": (before["keep"] | kept) - dropped}
    values: dict[str, Any] = {}
    for key, points in after.items():
        if points == before[key]:
            continue
        values[key] = None
        if points or wider.get(key):  # An empty list stays only where it must overrule another.
            values[key] = sorted(points)
    values |= {f"reason.{point}": None for point in restored}
    return values | {f"reason.{point}": adjustment.reason or None for point in dropped | kept}


def _check_chosen(stated: dict[str, Any], chosen: dict[str, str]) -> None:
    if chosen.get("model") not in (None, "", *LAWS):
        raise LabfitError(f"Choose one of these models: {', '.join(map(model_name, LAWS))}.")
    texts = {key: chosen.get(key, stated.get(key)) for key in RATES}
    facts = parse_layer({key: text for key, text in texts.items() if text}, "").facts
    rates = {key: fact.value for key, fact in facts.items() if isinstance(fact.value, float)}
    if rates.get("rate_min", 0.0) >= rates.get("rate_max", math.inf):
        raise LabfitError("The lowest rate must be below the highest.")


def _fitted_with(run: Run, dataset: Dataset) -> list[Dataset]:
    joint = (fit for fit in run.results.fits if fit.rival and dataset.id in fit.datasets)
    return [run.read[key] for key in {key for fit in joint for key in fit.datasets} - {dataset.id}]


def _without(run: Run, history: History, dataset: Dataset, key: str) -> Settings:
    """Clears a setting that is no edit, if it is this dataset's alone."""
    place = run.place_of_dataset(dataset)
    if key not in history.stated_at(place):
        raise LabfitError(f"{label(key)} is set for more than this test. Give another value, or remove it on Changes.")
    return {place: {key: None}}


def renamed(run: Run, history: History, datasets: list[Dataset], name: str) -> Settings:
    """What is stated of the sample by its name goes with it."""
    old = datasets[0].sample
    wanted: Settings = {}
    for dataset in datasets:
        wanted |= stated_for(run, history, dataset, run.place_of_dataset(dataset), {"sample": name})
    moving = {dataset.id for dataset in datasets}
    name_stays = any(other.sample == old and other.id not in moving for other in run.read.values())
    for config in {place.config for place in wanted}:
        for place, settings in history.stated(config).items():
            if place.heading == ("samples", old):
                wanted |= _carried(history, place, settings, name, name_stays)
            elif place.table == "sizing" and settings.get("sample") == old and not name_stays:
                wanted[place] = {"sample": name}
    return wanted


def _carried(history: History, place: Place, settings: dict[str, Any], name: str, name_stays: bool) -> Settings:
    target = Place(place.config, ("samples", name))
    stated = history.stated_at(target)
    if clashes := [key for key in settings if stated.get(key, settings[key]) != settings[key]]:
        raise LabfitError(f"{place_label(target)} has another value of: {label(clashes[0])}. Choose another name.")
    if name_stays:
        return {target: settings}
    return {target: settings, place: dict.fromkeys(settings)}
