"""The tables whose readings run downwards: stacked or side by side, anywhere on a sheet."""

from collections.abc import Sequence
from dataclasses import replace

from labfit.importers.account import HEADER
from labfit.importers.layout.blocks import SideBySide
from labfit.importers.layout.body import Body
from labfit.importers.layout.cells import holds_value, is_label, is_summary, is_unit
from labfit.importers.layout.extent import take_tables
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.headers import Header, find_header, names_samples
from labfit.importers.layout.table import Table
from labfit.importers.unreadable import Unreadable
from labfit.records.inputs import Shape
from labfit.settings import Layer

MOST_COLUMNS = 2000  # each is weighed against the others, so that more would take minutes


def find_tables(grid: Grid, shapes: Sequence[Shape], layer: Layer) -> list[Table]:
    """Their cells leave the grid."""
    tables: list[Table] = []
    for row in range(len(grid)):
        while found := _starting_at(grid, row, shapes, layer):
            tables += found
    return tables


def _starting_at(grid: Grid, row: int, shapes: Sequence[Shape], layer: Layer) -> list[Table]:
    if len(grid.values(row)) < 2 or names_samples(grid, row) or _sums_up(grid, row):
        return []
    if len(grid.values(row)) > MOST_COLUMNS:
        cause = f"It has over {MOST_COLUMNS:,} columns of numbers, which is the limit. Save fewer samples in a sheet."
        raise Unreadable(cause, grid.place(row, grid.values(row)[-1]))
    header = find_header(grid, row, layer)
    if not _is_table(grid, row, header) or (header.row is None and grid.has_numbered_titles(row)):
        return []
    bodies = [Body(grid, header, block) for block in SideBySide(grid, header, shapes).blocks()]
    return [table for body in bodies for table in _take(body)]


def _sums_up(grid: Grid, row: int) -> bool:
    """A sample that is only named like a summary has more rows of its kind."""
    values = grid.values(row)
    leading = grid.along(row, range(values[0])).shown
    return any(map(is_summary, leading)) and len(grid.values(row + 1)) != len(values)


def _is_table(grid: Grid, row: int, header: Header) -> bool:
    """Without a known header, it takes a word over each number, or several rows of the same kind."""
    if header.row is not None and header.known(grid.values(row)) > 1:
        return True
    free = _unlabelled(grid, row)
    if len(free) < 2:
        return False
    is_headed = header.row is not None and len(grid.along(header.row, free).texts) == len(free)
    if is_headed and not is_label(grid.row(row).first):
        return True
    return all(len(free & _unlabelled(grid, below)) > 1 for below in range(row + 1, row + FEWEST))


def _unlabelled(grid: Grid, row: int) -> set[int]:
    """The values that no label before them makes a fact."""
    free, is_labelled = set(), False
    for column, cell in enumerate(grid.row(row)):
        if not holds_value(cell) and not is_unit(cell):
            is_labelled = is_label(cell)
        elif holds_value(cell) and not is_labelled:
            free.add(column)
    return free


def _take(body: Body) -> list[Table]:
    if not body.measured:
        return []
    tables = take_tables(body)
    if tables and body.header.rows:
        for column in body.columns:
            rows = body.header.rows_of(body.grid, column.index)
            body.grid.take(rows, [column.index], replace(HEADER, handle=tables[0].handle(column)))
    return tables
