"""The one table finder: a row or a column to a reading, stacked or side by side, anywhere on a sheet."""

from collections.abc import Sequence
from dataclasses import replace

from labfit.importers.account import HEADER
from labfit.importers.formats.sheet import EMPTY, Cell, Sheet, text_cell
from labfit.importers.layout.blocks import is_whole, side_by_side
from labfit.importers.layout.extent import FEWEST, take_tables
from labfit.importers.layout.grid import Grid, holds_value, is_label, is_summary, is_unit_cell
from labfit.importers.layout.headers import Header, find_header, names_samples
from labfit.importers.layout.rows import Body
from labfit.importers.layout.table import Table
from labfit.importers.shapes import defining, filled_shapes
from labfit.language import Label, read_label
from labfit.records.inputs import Shape
from labfit.records.quantities import WORDED, is_reading, si_unit
from labfit.settings import Layer

_MOST_ACROSS = 1000  # rows that can each be a quantity
_UNDER_HEADER = 2  # rows from a header to its readings, with its units between
_LONG_ROW = 6  # cells; fewer, after a label that is not known, may be a list of facts


def find_tables(grid: Grid, shapes: Sequence[Shape], layer: Layer) -> list[Table]:
    """The tables from top to bottom. Their cells leave the grid."""
    tables = _across(grid, shapes, layer) + _down(grid, shapes, layer)
    return sorted(tables, key=lambda table: (table.area.top, table.area.left))


def _down(grid: Grid, shapes: Sequence[Shape], layer: Layer) -> list[Table]:
    tables: list[Table] = []
    for row in range(len(grid)):
        while (header := _header_of(grid, row, layer)) and (found := _under(grid, header, shapes)):
            tables += found
    return tables


def _header_of(grid: Grid, row: int, layer: Layer) -> Header | None:
    """The header of the table that starts at this row, if one does."""
    values = grid.values(row)
    if len(values) < 2 or names_samples(grid, row):
        return None
    sums_up = any(is_summary(grid.at(row, column).text) for column in range(values[0]))
    if sums_up and len(grid.values(row + 1)) != len(values):
        return None
    header = find_header(grid, row, layer)
    if header.known(values) > 1 and header.row is not None:
        return header
    free = _unlabelled(grid.row(row))
    if len(free) < 2:
        return None
    is_headed = header.row is not None and all(grid.at(header.row, column).is_text for column in free)
    if is_headed and not is_label(grid.at(row, grid.filled(row)[0])):
        return header
    repeated = all(len(set(free) & set(_unlabelled(grid.row(row + n)))) > 1 for n in range(1, FEWEST))
    return header if repeated else None


def _unlabelled(cells: list[Cell]) -> list[int]:
    """The values that no label before them makes a fact."""
    free, labelled = [], False
    for column, cell in enumerate(cells):
        if holds_value(cell):
            free += [] if labelled else [column]
        elif not is_unit_cell(cell):
            labelled = is_label(cell)
    return free


def _under(grid: Grid, header: Header, shapes: Sequence[Shape]) -> list[Table]:
    bodies = [Body(grid, header, block) for block in side_by_side(grid, header, shapes)]
    tables = []
    for body in bodies:
        found = take_tables(body) if body.measured else []
        for column in body.columns if found and header.rows else ():
            grid.take(header.rows, [column.index], replace(HEADER, handle=found[0].handle(column)))
        tables += found
    return tables


def _across(grid: Grid, shapes: Sequence[Shape], layer: Layer) -> list[Table]:
    """Tables with a column to a reading are found as any other, in their rows turned over.

    The labels down the side decide: they must name quantities, or else nothing may head the columns.
    """
    tables = []
    for band in [] if grid.sheet.folds else _bands(grid):
        if _is_headed(grid, band, shapes):
            continue
        labels = [_row_label(grid, row) for row in band]
        are_dials = any(label.rpm for label in labels)
        is_unheaded = _is_long_and_unheaded(grid, band)
        if not (are_dials or is_unheaded or defining(*shapes) & {label.key for label in labels}):
            continue
        rows = {row: grid.row(row) for row in band}
        if are_dials:
            rows |= _names_above(grid, band[0])
        for table in _down(_turned(grid, rows), shapes, layer):
            if is_unheaded or is_whole(table.columns, shapes) or _is_many_quantities(table):
                tables.append(table)
                for column in table.columns:
                    grid.free[column.index] = []
    return tables


def _is_headed(grid: Grid, band: list[int], shapes: Sequence[Shape]) -> bool:
    """Whether a row at the band's top or just over it is a header that makes a dataset."""
    for row in range(band[0] - _UNDER_HEADER, band[0] + 1):
        keys = [read_label(cell.text).key for cell in grid.row(row) if cell.is_text]
        if filled_shapes(keys, shapes):
            return True
    return False


def _row_label(grid: Grid, row: int) -> Label:
    return read_label(grid.at(row, grid.filled(row)[0]).text)


def _bands(grid: Grid) -> list[list[int]]:
    """Runs of rows that each start with a label and go on in numbers. A blank row or a fact ends none."""
    bands: list[list[int]] = []
    is_open = False
    for row in range(len(grid)):
        first = next((cell for cell in grid.row(row) if not cell.is_empty), EMPTY)
        if first.is_empty:
            continue
        count = len(grid.values(row)) if first.is_text else 0
        label = read_label(first.text) if first.is_text and count < 2 else Label("", "")
        names_columns = label.key in WORDED and len(grid.filled(row)) > FEWEST
        if count > 1 or (count and label.rpm) or names_columns:
            if not is_open and not (bands and _lacks_own_rates(grid, row, bands[-1])):
                bands.append([])
            bands[-1].append(row)
            is_open = True
        elif not (count and si_unit(label.key) is not None):
            is_open = False
    return [band for band in bands if 1 < len(band) <= _MOST_ACROSS]


def _lacks_own_rates(grid: Grid, row: int, band: list[int]) -> bool:
    """After a remark, more readings at the band's rates belong to it. A table of its own would start as it does."""
    label, first = _row_label(grid, row), _row_label(grid, band[0])
    is_other = (label.key, label.rpm) != (first.key, first.rpm)
    is_near = all(not grid.values(between) for between in range(band[-1] + 1, row))
    return is_near and is_other and is_reading(label.key) and len(grid.values(row)) <= len(grid.values(band[0]))


def _is_long_and_unheaded(grid: Grid, band: list[int]) -> bool:
    width = max(len(grid.filled(row)) for row in band)
    if width <= max(len(band), _LONG_ROW) or not grid.values(band[0]):
        return False
    return all(len(grid.filled(row)) < FEWEST for row in range(band[0]))


def _is_many_quantities(table: Table) -> bool:
    """Or it starts with what was set at each reading, so that a question can ask what the other rows hold."""
    is_begun = is_reading(table.columns[0].key) and len(table.columns) > 1
    return (is_begun or sum(column.is_quantity for column in table.columns) >= FEWEST) and len(table.rows) > FEWEST


def _names_above(grid: Grid, row: int) -> dict[int, list[Cell]]:
    """The muds' names over their dial readings, as one more row with a label."""
    if len(grid.filled(row - 1)) < 2 or grid.values(row - 1):
        return {}
    start = grid.filled(row)[0]
    return {row - 1: [*[EMPTY] * start, text_cell("Sample"), *grid.row(row - 1)[start + 1 :]]}


def _turned(grid: Grid, rows: dict[int, list[Cell]]) -> Grid:
    turned = [[EMPTY] * (max(rows) + 1) for _ in range(max(map(len, rows.values())))]
    for row, cells in rows.items():
        for column, cell in enumerate(cells):
            turned[column][row] = cell
    return Grid(Sheet(grid.sheet.name, turned, hidden=grid.sheet.hidden), grid.account, turned=True)
