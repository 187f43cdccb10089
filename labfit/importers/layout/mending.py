"""Cells whose meaning only their neighbours in a table can tell."""

from dataclasses import replace

from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.cells import is_unit, label_key
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.table import Table
from labfit.language import bare_unit, word_list
from labfit.numerals import is_ambiguous
from labfit.records.quantities import si_unit

_THOUSAND = 1000
_NEAR = 10  # the ratio within which a reading is like its neighbour


def attach_units(grid: Grid) -> None:
    """A column headed "Unit" gives each number on its left a unit of its own."""
    if grid.sheet.folds:  # whose rows have no cells to hold one
        return
    for row, column, cell in list(grid.sheet.filled()):
        is_beside_a_quantity = cell.is_text and si_unit(label_key(grid.at(row, column - 1))) is not None
        if is_beside_a_quantity and word_list("unit_header").matches(cell.text):
            _attach_below(grid, row, column)


def _attach_below(grid: Grid, header: int, column: int) -> None:
    for row in range(header + 1, len(grid)):
        value, unit = grid.along(row, (column - 1, column))
        if label_key(value):  # the next table's header
            return
        if value.is_number and not value.unit and is_unit(unit):
            grid.put(row, column - 1, replace(value, unit=bare_unit(unit.text)))


def mend_decimal_marks(table: Table) -> None:
    """Between 5.1 and 9.6, "7,924" was typed with the wrong decimal mark, and is no seven thousand."""
    sheet = table.grid.sheet
    for column in table.columns:
        cells = table.cells_now(column)
        for position, cell in enumerate(cells):
            if not _may_be_decimal(cell):
                continue
            number = cell.number if cell.ambiguous else cell.number / _THOUSAND
            around = cells[max(position - 1, 0) : position + 2]
            neighbours = [other.number for other in around if other.is_number and not _may_be_decimal(other)]
            if neighbours and all(_is_near(number, other) for other in neighbours):
                sheet.rows[table.rows[position]][column.index] = replace(cell, number=number, ambiguous=False)


def _may_be_decimal(cell: Cell) -> bool:
    """Whether its mark is yet to be settled, or was taken for a thousands mark."""
    if cell.ambiguous:
        return True
    if not cell.written or not abs(cell.number) >= _THOUSAND:
        return False
    return is_ambiguous(cell.text, ",") or is_ambiguous(cell.text, ".")


def _is_near(number: float, other: float) -> bool:
    return 1 / _NEAR <= other / number <= _NEAR
