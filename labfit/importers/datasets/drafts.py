"""A draft is a dataset as its file alone gives it. The settings then fill in the facts that the file lacks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from labfit.importers.account import Mark
from labfit.importers.datasets import fixed
from labfit.importers.datasets.facts import resolve
from labfit.importers.datasets.part import FLAG, Part
from labfit.importers.datasets.tags import NAME
from labfit.importers.layout import Layout
from labfit.importers.layout.columns import Columns
from labfit.importers.layout.context import by_key
from labfit.importers.shapes import defining, quantity_of
from labfit.records.inputs import Dataset, Fact, Shape
from labfit.records.ledger import Use
from labfit.records.problems import Fix, Notice, Problem
from labfit.records.quantities import is_stand_in

_FANN = Notice(
    "assumed-sensor",
    "No sensor is stated, so the dial readings were taken as a Fann 35's with R1-B1-F1, as in an API mud report.",
    Fix({"sensor": "Fann 35"}, when="If so"),
)
_NO_NUMBER = Mark(Use.UNREADABLE, "it holds no number that could be read")
_NAME = Mark(Use.LABEL, "name")


@dataclass(frozen=True)
class Draft:
    """A dataset that still lacks its id, its sample's name and its settings."""

    dataset: Dataset
    name: str  # the sample's, as far as the layout tells it
    faults: dict[str, Problem]  # by key, of facts that are stated but cannot be used
    is_usable: bool  # else it only serves to ask all of its file's questions at once
    sheet: str
    lines: tuple[int, int]  # the first and the last of its table, as the file has them
    is_mud_report: bool  # one mud to a row, with a dial reading under each speed


def enter_in_ledger(part: Part) -> None:
    """Says what became of each cell of readings that are to be fitted."""
    table, measured = part.table, {*defining(part.shape), *part.shape.optional}
    for key, column in part.origins.items():
        values = part.among([key, quantity_of(key)])
        if values and quantity_of(key) in measured:
            table.mark([column], Mark(Use.READING, key, column.unit), part.lines)
            table.mark([column], _NO_NUMBER, part.lines[np.isnan(values[0])])
        elif key in part.columns or key in part.facts:
            table.mark([column], Mark(Use.FACT, key, column.unit), part.lines)
        elif key.startswith(("segment", NAME)):
            table.mark([column], _NAME, part.lines)
    for position, column in enumerate(part.across):
        is_read = np.isfinite(part.columns[column.key][position])
        table.mark([column], Mark(Use.READING, column.key, column.unit) if is_read else _NO_NUMBER, part.lines[:1])


def make_draft(part: Part, layout: Layout, is_usable: bool) -> Draft:
    fixed.state_columns(part)
    listed = resolve(by_key(layout.legend.get(part.stated_name or part.name, [])), layout.vendor)
    dataset = Dataset(
        id="",
        kind=part.shape.kind,
        file="",
        where=part.where,
        sample="",
        named=False,
        columns=part.columns,
        facts=_of_the_file(layout, part) | listed.known | part.facts,
        flags=_flags(part),
        warnings=part.warnings + part.table.grid.sheet.notices,
        sources={key: part.sources[key] for key in part.columns if key in part.sources},
    )
    faults = {key: fault.problem("") for key, fault in (listed.faults | part.faults).items()}
    return Draft(dataset, part.name, faults, is_usable, part.sheet, _lines(part), bool(Columns(part.across).of("dial")))


def _flags(part: Part) -> dict[int, str]:
    if FLAG not in part.tags:
        return {}
    return {row: str(part.flags[row]) for row in np.flatnonzero(part.flags != "").tolist()}


def _lines(part: Part) -> tuple[int, int]:
    table = part.table
    if table.grid.turned:
        return table.area.top + 1, table.area.bottom + 1
    return table.grid.sheet.line(table.top), int(table.lines[-1])


def _of_the_file(layout: Layout, part: Part) -> dict[str, Fact]:
    facts = {}
    if layout.simulated:
        facts["simulated"] = Fact(layout.simulated, "", "the file's own words")
    if instrument := part.table.grid.sheet.instrument:
        facts["instrument"] = Fact(instrument, "", "the form of the export")
    return facts


def with_settings(
    draft: Draft, shapes: Sequence[Shape], defaults: dict[str, Fact], overrides: dict[str, Fact]
) -> Draft:
    """`defaults` give way to the file's own facts. `overrides` are applied later, but settle questions now."""
    dataset = draft.dataset
    shape = next(shape for shape in shapes if shape.kind == dataset.kind)
    facts = {key: defaults[key] for key in defaults if key not in dataset.columns} | dataset.facts
    dataset = replace(dataset, facts=facts)
    known = {*facts, *overrides, *dataset.columns}
    if draft.is_mud_report and known.isdisjoint({"sensor", "rotor_radius"}):
        dataset = _as_a_fanns(dataset)
    faults = {key: draft.faults[key] for key in draft.faults if key not in known and _is_of_use(key, shape)}
    # A stated viscosity is only compared with the fit.
    is_stopped = any(map(shape.depends_on, faults.keys() - {"viscosity"}))
    return replace(draft, dataset=dataset, faults=faults, is_usable=draft.is_usable and not is_stopped)


def _is_of_use(key: str, shape: Shape) -> bool:
    return key in shape.optional or not is_stand_in(key)


def _as_a_fanns(dataset: Dataset) -> Dataset:
    sensor = Fact("Fann 35", "", "assumed", in_file=False)
    return replace(dataset, facts=dataset.facts | {"sensor": sensor}, warnings=[*dataset.warnings, _FANN])
