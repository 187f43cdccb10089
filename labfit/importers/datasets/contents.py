"""A file's tables -> its drafts of datasets, what was skipped, and all its questions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from labfit.importers.account import Mark, left_over, passed_over
from labfit.importers.datasets import computed, flags, groups, program
from labfit.importers.datasets.facts import resolve
from labfit.importers.datasets.kinds import MOST_ASKED, OSCILLATION, Unknown
from labfit.importers.datasets.part import FLAG, Part, join
from labfit.importers.datasets.readings import NAME
from labfit.importers.datasets.tables import read_table
from labfit.importers.layout import Layout
from labfit.importers.layout.contexts import by_key
from labfit.importers.layout.extent import FEWEST
from labfit.importers.layout.table import Table
from labfit.importers.shapes import defining, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.language import word_list
from labfit.records.inputs import Dataset, Fact, Shape
from labfit.records.ledger import Use
from labfit.records.problems import Problem
from labfit.settings import Layer

_NO_TABLE = 'No table of readings was found. It needs a header, like "Shear rate [1/s]", over its numbers.'
_EMPTY = (
    "The table is empty: there are no rows of numbers under its header. Fill in the readings; if they are formulas, "
    "open the file in a spreadsheet and save it."
)
_STEP_TITLE = re.compile(r".*(:|\]| - \d+)")  # how instruments head their steps and sections
_ASKED = passed_over("its table awaits an answer")
_NO_NUMBER = Mark(Use.UNREADABLE, "it holds no number that could be read")


@dataclass
class Draft:
    """A dataset that still lacks its id, its sample's name and its settings."""

    dataset: Dataset
    name: str  # the sample's, as far as the layout tells it
    faults: dict[str, Problem]  # of facts that a setting may yet state
    awaits_answer: bool
    sheet: str
    lines: tuple[int, int]  # the first and the last of its table, as the file has them


@dataclass(frozen=True)
class Skipped:
    where: str
    reason: str
    title: str = ""

    @property
    def message(self) -> str:
        return f'Not fitted "{self.title}": {self.reason}.' if self.title else f"Not fitted: {self.reason}."


@dataclass
class Contents:
    drafts: list[Draft] = field(default_factory=list)
    faults: list[Unreadable] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)


def find_datasets(layout: Layout, layer: Layer, shapes: Sequence[Shape]) -> Contents:
    contents = Contents(skipped=[Skipped(place, reason) for place, reason in layout.set_aside])
    by_instrument = layout.vendor.is_instrument
    outcomes = {table: read_table(table, layout.vendor, layer, shapes) for table in layout.tables}
    parts = [part for outcome in outcomes.values() for part in outcome.parts if not part.awaits_answer]
    is_all_unknown = not parts and not (by_instrument and len(outcomes) > 1)
    asked: list[Part] = []
    for table, outcome in outcomes.items():
        contents.faults += outcome.faults
        if outcome.unknown and not _is_asked(outcome.unknown, by_instrument, is_all_unknown, contents):
            _skip_table(table, outcome.unknown, by_instrument, contents)
            continue
        if outcome.unknown:
            contents.faults += outcome.unknown.questions
        waiting = [part for part in outcome.parts if part.awaits_answer]
        asked += waiting if not outcome.unknown or outcome.unknown.near else []
        for column in table.columns if waiting or outcome.unknown else ():
            table.mark(column, _ASKED)
    kept = _sort_out(parts, layout, contents)
    _name_by_sheet(kept, layout)
    contents.drafts = [_draft(part, layout) for part in kept + asked]
    _explain_emptiness(contents, layout)
    return contents


def _is_asked(unknown: Unknown, by_instrument: bool, is_all_unknown: bool, contents: Contents) -> bool:
    """A table that lacks little is asked about. So are any others, up to a point, in a file that gives nothing."""
    if unknown.near and not by_instrument:
        return True
    return is_all_unknown and bool(unknown.questions) and len(contents.faults) < MOST_ASKED


def _skip_table(table: Table, unknown: Unknown, by_instrument: bool, contents: Contents) -> None:
    contents.skipped.append(Skipped(table.where(), unknown.reason))
    is_explained = by_instrument or unknown.reason == OSCILLATION or len(table.lines) < FEWEST
    for column in table.columns:
        table.mark(column, passed_over(unknown.reason) if is_explained else left_over(unknown.reason))


def _sort_out(parts: list[Part], layout: Layout, contents: Contents) -> list[Part]:
    """The parts that are to be fitted, with legs and steps joined."""
    by_instrument = layout.vendor.is_instrument
    _name_by_title(parts, by_instrument)
    reasons = [(part, computed.reason_to_skip(part, parts)) for part in parts]
    measured = [part for part, reason in reasons if not reason]
    steps = [part for part in measured if part.shape.in_program]
    for part in steps:
        program.drop_idle_columns(part)
    sorted_out = program.sort_out(steps, by_instrument)
    for part, reason in [pair for pair in reasons if pair[1]] + sorted_out.skipped:
        title = part.context.title if by_instrument and re.search(r"\d$", part.context.title) else ""
        contents.skipped.append(Skipped(part.where, reason, title))
        for column in part.origins.values():
            part.table.mark(column, passed_over(reason), part.lines)
    datasets = sorted_out.curves + [[part] for part in measured if not part.shape.in_program]
    for part in (part for pieces in datasets for part in pieces):
        flags.flag_cells(part)
        _enter(part)
    return [join(pieces) for pieces in datasets]


def _name_by_title(parts: list[Part], by_instrument: bool) -> None:
    """A title names a table that shares its sheet with others, unless it is an instrument's name for a step."""
    tables: dict[str, set[Table]] = {}
    for part in parts:
        tables.setdefault(part.table.grid.sheet.name, set()).add(part.table)
    for part in parts:
        if _tells_repeats_apart(part.name):
            part.name = ""
        title = next((title.text for title in reversed(part.context.titles) if title.lone), "")
        if len(tables[part.table.grid.sheet.name]) < 2 or part.name:
            continue
        if not by_instrument or not ("sample" in part.facts or _STEP_TITLE.fullmatch(title)):
            part.name = part.context.title


def _tells_repeats_apart(name: str) -> bool:
    """As "Run 2" and "down" do, which name no sample."""
    return re.fullmatch(r"[\W\d]*", word_list("replicate").without(name)) is not None and not name.startswith("#")


def _name_by_sheet(parts: list[Part], layout: Layout) -> None:
    for part in parts if layout.sheets > 1 else ():
        part.name = part.name or part.table.grid.sheet.name


def _enter(part: Part) -> None:
    """Enters in the ledger what became of the part's cells."""
    table, needed = part.table, {*defining(part.shape), *part.shape.optional}
    for key, column in part.origins.items():
        values = part.columns.get(key, part.columns.get(quantity_of(key)))
        if quantity_of(key) in needed and values is not None:
            table.mark(column, Mark(Use.READING, key, column.label.unit), part.lines)
            table.mark(column, _NO_NUMBER, part.lines[np.isnan(values)])
        elif key in part.columns or key in part.facts:
            table.mark(column, Mark(Use.FACT, key, column.label.unit), part.lines)
        elif key == "segment" or key.startswith(NAME):
            table.mark(column, Mark(Use.LABEL, "name"), part.lines)
    for position, column in enumerate(part.across):
        is_read = np.isfinite(part.columns[column.key][position])
        table.mark(column, Mark(Use.READING, column.key, column.label.unit) if is_read else _NO_NUMBER, part.lines[:1])


def _draft(part: Part, layout: Layout) -> Draft:
    groups.state_numbers(part)
    name = str(part.facts["sample"].value) if "sample" in part.facts else part.name
    listed = resolve(by_key(layout.legend.get(name, [])), layout.vendor)
    dataset = Dataset(
        id="",
        kind=part.shape.kind,
        file="",
        where=part.where,
        sample="",
        named=False,
        columns=part.columns,
        facts=_of_the_file(layout, part) | listed.known | part.facts,
        flags={row: str(why) for row, why in enumerate(part.tags.get(FLAG, ())) if why},
        warnings=part.warnings + part.table.grid.sheet.notices,
        sources={key: source for key, source in part.sources.items() if key in part.columns},
    )
    grid, area = part.table.grid, part.table.area
    lines = grid.account.sheet.line(area.top if grid.turned else part.table.top), grid.account.sheet.line(area.bottom)
    faults = {key: fault.problem("") for key, fault in (listed.faults | part.faults).items()}
    return Draft(dataset, part.name, faults, part.awaits_answer, grid.sheet.name, lines)


def _of_the_file(layout: Layout, part: Part) -> dict[str, Fact]:
    facts = {}
    if layout.simulated:
        facts["simulated"] = Fact(layout.simulated, "", "the file's own words")
    if instrument := part.table.grid.sheet.instrument:
        facts["instrument"] = Fact(instrument, "", "the form of the export")
    return facts


def _explain_emptiness(contents: Contents, layout: Layout) -> None:
    """A file that gives nothing is a problem, with the likeliest cause."""
    if contents.drafts or contents.faults:
        contents.skipped += [Skipped(place, "the table is empty") for place in layout.empty_forms]
    elif layout.empty_forms:
        contents.faults.append(Unreadable(_EMPTY, layout.empty_forms[0]))
    elif contents.skipped:
        reasons = "; ".join(dict.fromkeys(skipped.reason for skipped in contents.skipped))
        advice = "Save the readings of a steady test in it, or move it away."
        contents.faults.append(Unreadable(f"Nothing in it can be fitted: {reasons}. {advice}"))
    elif layout.lists:
        cause = "Its table has one row for each sample, and no columns of readings that labfit knows."
        contents.faults.append(Unreadable(f"{cause} Save the readings in it, or move it away.", layout.lists[0]))
    else:
        contents.faults.append(Unreadable(_NO_TABLE))
