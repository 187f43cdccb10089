"""A file's tables -> its drafts of datasets, what was skipped, and all its questions."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from labfit.importers.account import left_over, passed_over
from labfit.importers.datasets import flags, program, titles
from labfit.importers.datasets.computed import find_computed
from labfit.importers.datasets.drafts import Draft, enter_in_ledger, make_draft
from labfit.importers.datasets.kinds import MOST_ASKED, NONE_KNOWN, Unknown
from labfit.importers.datasets.part import Part, join
from labfit.importers.datasets.tables import Outcome, TableReader
from labfit.importers.layout import Layout
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.table import Table
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Shape
from labfit.settings import Layer

_NO_TABLE = 'No table of readings was found. It needs a header, like "Shear rate [1/s]", over its numbers.'
_EMPTY = (
    "The table is empty: there are no rows of numbers under its header. Fill in the readings; if they are formulas, "
    "open the file in a spreadsheet and save it."
)
_ONLY_FACTS = (
    "Its table has one row for each sample, and no columns of readings that labfit knows. Save the readings in it, or "
    "move it away."
)
_SAVE_A_TEST = "Save the readings of a steady test in it, or move it away."
_NAME_THE_COLUMNS = 'If they are readings, give them headers like "Shear rate [1/s]". If not, move the file away.'
_ASKED = passed_over("its table awaits an answer")


@dataclass(frozen=True)
class Skipped:
    where: str
    reason: str
    title: str = ""

    @property
    def message(self) -> str:
        if self.title:
            return f'Not fitted "{self.title}": {self.reason}.'
        return f"Not fitted: {self.reason}."


@dataclass
class Contents:
    layout: Layout
    drafts: list[Draft] = field(default_factory=list)
    faults: list[Unreadable] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def by_instrument(self) -> bool:
        return self.layout.vendor.is_instrument


def find_datasets(layout: Layout, layer: Layer, shapes: Sequence[Shape]) -> Contents:
    contents = Contents(layout, skipped=[Skipped(*aside) for aside in layout.set_aside])
    if contents.by_instrument:
        shapes = [shape for shape in shapes if shape.in_program]
    outcomes = list(map(TableReader(layout.vendor, layer, shapes).read, layout.tables))
    parts = [part for outcome in outcomes for part in outcome.parts]
    for part in _fitted(parts, contents):
        contents.drafts.append(make_draft(part, layout, is_usable=True))
    for table, outcome in zip(layout.tables, outcomes, strict=True):
        _add_questions(table, outcome, contents, has_parts=bool(parts))
    _explain_emptiness(contents)
    return contents


def _add_questions(table: Table, outcome: Outcome, contents: Contents, has_parts: bool) -> None:
    contents.faults += outcome.faults
    unknown = outcome.unknown
    if unknown is not None:
        if not _is_asked(unknown, contents, has_parts):
            _skip_table(table, unknown, contents)
            return
        contents.faults += unknown.questions
    if not outcome.parts and (outcome.awaiting or unknown):
        table.mark(table.columns, _ASKED)
    contents.drafts += [make_draft(part, contents.layout, is_usable=False) for part in outcome.awaiting]


def _is_asked(unknown: Unknown, contents: Contents, has_parts: bool) -> bool:
    """A table that lacks little is asked about. So are any others, up to a point, in a file that gives nothing."""
    if not unknown.questions:
        return False
    if contents.by_instrument:
        return not has_parts and len(contents.layout.tables) == 1
    return unknown.near or (not has_parts and len(contents.faults) < MOST_ASKED)


def _skip_table(table: Table, unknown: Unknown, contents: Contents) -> None:
    contents.skipped.append(Skipped(table.where(), unknown.reason))
    if contents.by_instrument or unknown.is_other_test or len(table.lines) < FEWEST:
        table.mark(table.columns, passed_over(unknown.reason))
    else:
        table.mark(table.columns, left_over(unknown.reason))


def _fitted(parts: list[Part], contents: Contents) -> list[Part]:
    """The parts that are to be fitted, with legs and steps joined."""
    titles.name_by_title(parts, contents.by_instrument)
    computed = dict(find_computed(parts))
    steps: list[Part] = []
    others: list[list[Part]] = []
    for part in parts:
        if part in computed:
            _skip_part(part, computed[part], contents)
        elif part.shape.in_program:
            steps.append(part)
        else:
            others.append([part])
    sorted_out = program.sort_out(steps, contents.by_instrument)
    for part, reason in sorted_out.skipped:
        _skip_part(part, reason, contents)
    return [_finished(pieces, contents.layout) for pieces in sorted_out.curves + others]


def _skip_part(part: Part, reason: str, contents: Contents) -> None:
    contents.skipped.append(Skipped(part.where, reason, titles.step_title(part)))
    part.mark(passed_over(reason))


def _finished(pieces: list[Part], layout: Layout) -> Part:
    for piece in pieces:
        flags.flag_cells(piece)
        enter_in_ledger(piece)
    part = join(pieces)
    if layout.sheets > 1:
        part.name = part.name or part.sheet
    return part


def _explain_emptiness(contents: Contents) -> None:
    """A file that gives nothing is a problem, with the likeliest cause."""
    layout = contents.layout
    if contents.drafts or contents.faults:
        contents.skipped += [Skipped(place, "the table is empty") for place in layout.empty_forms]
    elif layout.empty_forms:
        contents.faults.append(Unreadable(_EMPTY, layout.empty_forms[0]))
    elif contents.skipped:
        reasons = "; ".join(dict.fromkeys(skipped.reason for skipped in contents.skipped))
        advice = _SAVE_A_TEST
        if any(skipped.reason == NONE_KNOWN for skipped in contents.skipped):
            advice = _NAME_THE_COLUMNS
        contents.faults.append(Unreadable(f"Nothing in it can be fitted: {reasons}. {advice}"))
    elif layout.lists:
        contents.faults.append(Unreadable(_ONLY_FACTS, layout.lists[0]))
    else:
        contents.faults.append(Unreadable(_NO_TABLE))
