"""The tables that stand side by side under one header row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from labfit.importers.layout.cells import Cells, holds_value, is_label, is_unit, names_a_fact
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.headers import Header
from labfit.importers.shapes import defining, filled_shapes
from labfit.language import word_list
from labfit.records.inputs import Shape
from labfit.records.quantities import WORDED


def is_whole(columns: Columns, shapes: Sequence[Shape]) -> bool:
    """Whether these columns are enough for a dataset."""
    return bool(columns.across or filled_shapes(columns.keys, shapes))


@dataclass(frozen=True)
class SideBySide:
    grid: Grid
    header: Header
    shapes: Sequence[Shape]

    def blocks(self) -> Iterator[Columns]:
        """Blank columns set tables apart, unless the parts need each other. So does a second set of like columns."""
        blocks: list[Columns] = []
        for run in self._runs():
            if self.header.row is not None and not run.headed:  # it is left to a header of its own
                continue
            if blocks and self._belong_together(blocks[-1], run):
                blocks[-1] += run
            else:
                blocks.append(run)
        for block in blocks:
            yield from _in_turn(block, self.shapes)

    def _sample(self, column: Column) -> Cells:
        return self.grid.down(column.index, self.header.sample)

    def _runs(self) -> list[Columns]:
        """The columns between blank ones, cut before each clock of another table."""
        columns = self.header.columns.without(*self._lists_of_facts())
        runs: list[Columns] = []
        for column in columns.where(lambda column: column.header or self._sample(column).filled):
            if not runs or self._starts_a_run(runs[-1], column):
                runs.append(Columns())
            runs[-1].append(column)
        return runs

    def _starts_a_run(self, run: Columns, column: Column) -> bool:
        """In a turned grid the blank columns are blank rows, which set nothing apart."""
        after_a_gap = column.index > run[-1].index + 1 and not self.grid.turned
        return after_a_gap or self._has_other_clock(run, Columns([column]))

    def _lists_of_facts(self) -> Iterator[Column]:
        """The columns of labels, values and units in a list that starts beside the header or the first readings."""
        if self.header.row is None:
            return
        columns = self.header.columns
        of_units = columns.where(lambda column: word_list("unit_header").matches(column.header))
        for labels, values in pairwise(columns.without(*of_units)):
            if self._is_list(labels, values, self.header.row):
                yield from columns[labels.index : values.index + 1]
                after = self.grid.down(values.index + 1, (self.header.row, self.header.start))
                if after.where(is_unit):
                    yield from columns.at([values.index + 1])

    def _is_list(self, labels: Column, values: Column, header: int) -> bool:
        cells = self._sample(labels)
        if values.is_quantity or cells.values:
            return False
        if self._starts_beside_the_header(labels, values, header):
            return True
        if not values.header:
            return is_label(cells[0]) and cells[0] != cells[1]  # "Mud" in each row is a name
        is_only_value = not self.grid.down(values.index + 1, self.header.sample).values
        return not labels.key and is_only_value and any(map(names_a_fact, cells))  # as under "Parameter" and "Value"

    def _starts_beside_the_header(self, labels: Column, values: Column, header: int) -> bool:
        """A label that is not known has one value. With more, they are rates or names that head their columns."""
        value, beyond = self.grid.along(header, (values.index, values.index + 1))
        if labels.key:
            return holds_value(value)
        return bool(labels.header) and holds_value(value) and not holds_value(beyond)

    def _has_other_clock(self, block: Columns, other: Columns) -> bool:
        """Columns that each have a clock of their own are never one table."""
        if not block.quantities.but("time"):
            return False
        for own, second in product(block.of("time"), other.of("time")):
            if own.label == second.label and self._sample(own).shown != self._sample(second).shown:
                return True
        return False

    def _belong_together(self, left: Columns, right: Columns) -> bool:
        whole = is_whole(left, self.shapes), is_whole(right, self.shapes)
        if self._has_other_clock(left, right):
            return False
        if all(whole):  # the blank column may stand within one of several tables
            return self._count_turns(Columns(left + right)) > self._count_turns(left) + self._count_turns(right)
        if not any(whole) or left.of(*WORDED) == left:
            return True
        is_another_sample = whole[0] and set(right.headed.keys) <= defining(*self.shapes)
        return is_another_sample or self._extent(left) == self._extent(right)

    def _count_turns(self, block: Columns) -> int:
        return len(_in_turn(block, self.shapes))

    def _extent(self, block: Columns) -> int:
        """The first row in which it has no number."""
        row, indices = self.header.start, block.indices
        while self.grid.along(row, indices).values:
            row += 1
        return row


def _in_turn(block: Columns, shapes: Sequence[Shape]) -> list[Columns]:
    """Cuts where a quantity comes again, if every turn is then enough for a dataset."""
    shapes = filled_shapes(block.keys, shapes)[:1]
    if not shapes or block.across:
        return [block]
    turns = [Columns()]
    for column in block:
        last = turns[-1]
        if _comes_again(column, last, shapes[0]):
            cut = _end_of(last, shapes[0])
            turns[-1:] = [Columns(last[:cut]), Columns(last[cut:])]
        turns[-1].append(column)
    if all(is_whole(turn, shapes) for turn in turns):
        return _sharing_names(turns)
    return [block]


def _sharing_names(turns: list[Columns]) -> list[Columns]:
    """The one column of sample names, at the start of the rows, holds for every turn."""
    first, *others = turns
    names = first.of("sample")
    if not names or any(turn.of("sample") for turn in others):
        return turns
    return [first, *(Columns(names + turn) for turn in others)]


def _comes_again(column: Column, turn: Columns, shape: Shape) -> bool:
    """Right after its like, a column is rather a copy in other units, or one more sample's."""
    if column.key not in defining(shape) or turn.keys[-1:] == [column.key]:
        return False
    return bool(turn.of(column.key).where(lambda other: other.rank == column.rank)) and is_whole(turn, [shape])


def _end_of(turn: Columns, shape: Shape) -> int:
    """A turn that starts with "No." ends before the next "No."."""
    last_like_first = turn.where(lambda column: column.header == turn[0].header)[-1]
    if turn[0].key in defining(shape) or last_like_first is turn[0]:
        return len(turn)
    return turn.index(last_like_first)
