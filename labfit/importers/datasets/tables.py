"""One table -> its parts, or the reason and the questions where it has none."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from labfit.importers.account import passed_over
from labfit.importers.datasets import tags, widths
from labfit.importers.datasets.choices import Choice, Weighing
from labfit.importers.datasets.facts import resolve
from labfit.importers.datasets.identify import identified
from labfit.importers.datasets.kinds import Unknown, explain, find_shape, of_a_machine
from labfit.importers.datasets.part import Part
from labfit.importers.datasets.questions import IGNORE
from labfit.importers.datasets.readings import Reader, rows_as_curves
from labfit.importers.datasets.splitting import split
from labfit.importers.layout.columns import Columns
from labfit.importers.layout.context import Context, by_key
from labfit.importers.layout.table import Table
from labfit.importers.unreadable import Unreadable
from labfit.importers.vendors import Vendor
from labfit.language import Label
from labfit.records.inputs import Shape
from labfit.settings import Layer

_GELS = ("gel_10s", "gel_10min")
_GEL_UNIT = "lb/100ft2"  # as the field calls a degree of the dial
_UNKNOWN = passed_over("labfit does not know what this column holds")
_NOT_NEEDED = passed_over("the fit does not need this column")
_IGNORED = passed_over("the settings say to ignore this column")


@dataclass
class Outcome:
    parts: list[Part] = field(default_factory=list)
    awaiting: list[Part] = field(default_factory=list)  # what the table would be, once its questions are answered
    faults: list[Unreadable] = field(default_factory=list)
    unknown: Unknown | None = None


@dataclass(frozen=True)
class TableReader:
    """Reads the tables of one file."""

    vendor: Vendor
    layer: Layer
    shapes: Sequence[Shape]

    def read(self, table: Table) -> Outcome:
        outcome = Outcome(faults=list(widths.cut_line(table)))
        columns = table.columns
        if self._shape(table, columns) is None:
            columns = identified(table)
        if shape := self._shape(table, columns):
            outcome.unknown = of_a_machine(table, columns, shape)
            if outcome.unknown is None:
                self._read_known(table, columns, shape, outcome)
            return outcome
        unknown = outcome.unknown = explain(table, self.shapes)
        if shape := self._shape(table, unknown.guess):
            outcome.awaiting = self._parts(table, unknown.guess, shape, unknown.questions)
        return outcome

    def _shape(self, table: Table, columns: Columns) -> Shape | None:
        return find_shape(table, columns, self.shapes, {*self.layer.facts, *table.context.stated})

    def _read_known(self, table: Table, columns: Columns, shape: Shape, outcome: Outcome) -> None:
        questions: list[Unreadable] = []
        parts = self._parts(table, columns, shape, questions)
        outcome.faults += questions
        if questions:
            outcome.awaiting = parts
            return
        for part in parts:
            outcome.parts += split(part, self.vendor, outcome.faults)

    def _parts(self, table: Table, columns: Columns, shape: Shape, questions: list[Unreadable]) -> list[Part]:
        """One for each sample that has columns or a row of its own. Adds to the questions."""
        table.mark(columns, _NOT_NEEDED)
        table.mark(columns.of(""), _UNKNOWN)
        table.mark(columns.of(IGNORE), _IGNORED)
        context = table.context
        if columns.of("dial"):
            columns, context = _with_gel_units(columns, context)
        weighing = Weighing(table, columns, shape, self.vendor.is_instrument, questions)
        parts = []
        try:
            widths.check_row_numbers(table)
            for choice in weighing.choose():
                parts += self._read_choice(Part(table, context, shape, table.where(), table.lines), choice, questions)
        except Unreadable as fault:
            questions.append(fault)
        return parts

    def _read_choice(self, part: Part, choice: Choice, questions: list[Unreadable]) -> list[Part]:
        if choice.own:
            part.context = part.context.over(choice.own)
            part.name = choice.name or part.context.title
            part.group = tuple(choice.own)
        facts = resolve(part.context.stated, self.vendor)
        part.facts, part.faults = facts.known, facts.faults
        reader = Reader(part, choice, self.layer.facts)
        reader.read()
        questions += reader.questions
        tags.tag_known(part, choice.columns)
        tags.tag_unknown(part, self.vendor.is_instrument)
        if part.table.columns.across:
            return list(rows_as_curves(part))
        widths.flag_split_numbers(part)
        return [part]


def _with_gel_units(columns: Columns, context: Context) -> tuple[Columns, Context]:
    """Beside dial readings, a gel strength with no unit was read off the same dial."""
    columns = Columns(replace(column, label=_with_gel_unit(column.label)) for column in columns)
    stated = [entry for entries in context.stated.values() for entry in entries]
    stated = [replace(entry, label=_with_gel_unit(entry.label)) for entry in stated]
    return columns, replace(context, stated=by_key(stated))


def _with_gel_unit(label: Label) -> Label:
    if label.key in _GELS and not label.unit:
        return replace(label, unit=_GEL_UNIT)
    return label
