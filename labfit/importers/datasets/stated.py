"""A draft with the settings that rank beneath its file's own facts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from labfit.importers.datasets.checks import FANN
from labfit.importers.datasets.contents import Draft
from labfit.records.inputs import Dataset, Fact, Shape
from labfit.records.problems import Problem
from labfit.records.quantities import is_stand_in


class Completed(NamedTuple):
    dataset: Dataset
    faults: dict[str, Problem]  # of the facts that are stated but cannot be used, and that no setting states
    is_usable: bool


def complete(draft: Draft, shapes: Sequence[Shape], beneath: dict[str, Fact], over: dict[str, Fact]) -> Completed:
    """`over` are the settings of the whole run, which are yet to be applied."""
    dataset = draft.dataset
    assert dataset.scope is not None
    shape = next(shape for shape in shapes if shape.kind == dataset.kind)
    facts = {key: fact for key, fact in beneath.items() if key not in dataset.columns} | dataset.facts
    known = {*facts, *over, *dataset.columns}
    warnings = dataset.warnings
    if FANN in warnings and known & {"sensor", "rotor_radius"}:
        warnings = [notice for notice in warnings if notice != FANN]
    elif FANN in warnings:
        facts["sensor"] = Fact("Fann 35", "", "assumed")
    in_file = replace(dataset.scope, dataset="")
    faults = {
        key: replace(problem, file=dataset.file).about(in_file)
        for key, problem in draft.faults.items()
        if key not in known and (key in shape.optional or not is_stand_in(key))
    }
    stops = any(_changes_the_fit(key, shape) for key in faults)
    dataset = replace(dataset, facts=facts, warnings=[notice.about(in_file) for notice in warnings])
    return Completed(dataset, faults, not stops and not draft.awaits_answer)


def _changes_the_fit(key: str, shape: Shape) -> bool:
    """A stated viscosity is only compared with the fit."""
    if shape.rests_on is None:
        return key != "viscosity"
    return key in shape.rests_on
