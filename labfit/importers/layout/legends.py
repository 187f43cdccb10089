"""Tables of facts: one row of them, or a row for each sample."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, takewhile

from labfit.importers.account import HEADER
from labfit.importers.layout.blocks import is_whole
from labfit.importers.layout.cells import holds_value, is_heading, is_label, label_key
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.context import Stated
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.statements import NO_USE, fact_key
from labfit.importers.layout.table import Table
from labfit.importers.vendors import Vendor
from labfit.language import read_label, word_list
from labfit.records.inputs import Shape
from labfit.records.quantities import WORDED


def is_legend(table: Table, shapes: Sequence[Shape]) -> bool:
    columns = table.columns
    if table.grid.turned or is_whole(columns, shapes) or columns.where(lambda column: column.at):
        return False
    names = {name for column in columns.of("sample")[:1] for name in table.cells(column).shown}
    return len(table.lines) in (1, len(names))


def read_legend(table: Table, vendor: Vendor) -> list[list[Stated]]:
    """The facts of each row."""
    table.mark(table.columns, NO_USE)
    return [list(_row_of_facts(table, row, vendor)) for row in table.rows]


def _row_of_facts(table: Table, row: int, vendor: Vendor) -> Iterator[Stated]:
    for column in table.columns:
        key, cell = fact_key(column.label, vendor), table.grid.sheet.at(row, column.index)
        has_value = not cell.is_empty if key in WORDED else holds_value(cell)
        if key and has_value:
            yield Stated(key, column.label, cell, table.grid, row, column.index)


def find_narrow_legends(grid: Grid) -> Iterator[Table]:
    """Samples with one number each, such as a density, which is too few for any other table. They leave the grid."""
    for header in filter(grid.filled, range(len(grid))):
        indices = grid.filled(header)
        cells = grid.along(header, indices)
        if len(cells) != 2 or label_key(cells[0]) != "sample" or not is_heading(cells[1]):
            continue
        if rows := list(takewhile(partial(_lists_a_sample, grid, indices), count(header + 1))):
            grid.take([header], indices, HEADER)
            grid.take(rows, indices, NO_USE)
            headed = zip(indices, cells.shown, strict=True)
            yield Table(grid, Columns(Column(index, text, read_label(text)) for index, text in headed), header, rows)


def _lists_a_sample(grid: Grid, indices: list[int], row: int) -> bool:
    name, value = grid.along(row, indices)
    return name.is_text and not is_label(name) and holds_value(value)


def lists_fits(table: Table, shapes: Sequence[Shape]) -> bool:
    """Whether it holds its user's own results, with a model or a parameter to a row."""
    names = table.cells_now(table.columns[0])
    if is_whole(table.columns, shapes) or names.values:
        return False
    return any(map(word_list("fit_result").matches, [*names.shown, *(column.header for column in table.columns)]))
