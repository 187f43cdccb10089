"""The tables whose readings run across. They are found as any other, in their rows turned over.

The labels down the side are the evidence: they must name quantities, or else nothing may head the columns.
"""

from collections.abc import Iterator, Sequence

from labfit.importers.formats.sheet import EMPTY, Cell, Sheet, text_cell
from labfit.importers.layout.blocks import is_whole
from labfit.importers.layout.cells import Cells, is_heading, is_unit, label_key
from labfit.importers.layout.finder import find_tables
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.table import Table
from labfit.importers.shapes import defining, filled_shapes
from labfit.language import Label, read_label
from labfit.records.inputs import Shape
from labfit.records.quantities import WORDED, is_qualifiable, is_reading, si_unit
from labfit.settings import Layer

_MOST_ROWS = 1000  # that can each be a quantity
_UNDER_HEADER = 2  # rows from a header to its readings, with its units between
_LONG_ROW = 6  # cells; fewer, after a label that is not known, may be a list of facts

Band = list[int]  # rows that each start with a label and go on in numbers


def find_tables_across(grid: Grid, shapes: Sequence[Shape], layer: Layer) -> Iterator[Table]:
    """Their rows leave the grid."""
    if grid.sheet.folds:
        return
    for band in _bands(grid):
        if 1 < len(band) <= _MOST_ROWS and not _is_headed(grid, band, shapes):
            for table in _tables_in(grid, band, shapes, layer):
                for row in table.columns.indices:
                    grid.free[row] = Cells()
                yield table


def _tables_in(grid: Grid, band: Band, shapes: Sequence[Shape], layer: Layer) -> list[Table]:
    if _is_long_and_unheaded(grid, band):
        return find_tables(_turned(grid, band), shapes, layer)
    if defining(*shapes).isdisjoint(_label(grid, row).key for row in band):
        return []
    return [table for table in find_tables(_turned(grid, band), shapes, layer) if _is_likely(table, shapes)]


def _label(grid: Grid, row: int) -> Label:
    return read_label(_label_cell(grid.row(row).filled).text)


def _label_cell(cells: Cells) -> Cell:
    """Of a row's filled cells. Its label may follow its number or its sample's name."""
    is_long = len(cells) > _LONG_ROW
    if is_long and label_key(cells[1]) and is_heading(cells[1]) and not is_unit(cells[1]) and not is_heading(cells[0]):
        return cells[1]
    return cells.first


def _bands(grid: Grid) -> list[Band]:
    """A blank row or a fact ends no band."""
    bands: list[Band] = []
    is_open = False
    for row in filter(grid.filled, range(len(grid))):
        if not _runs_across(grid, row):
            is_open = is_open and _is_fact(grid, row)
            continue
        if not is_open and not (bands and _lacks_own_rates(grid, row, bands[-1])):
            bands.append([])
        bands[-1].append(row)
        is_open = True
    return bands


def _runs_across(grid: Grid, row: int) -> bool:
    """One number will do for a dial's speed, and words for the samples' names."""
    cells = grid.row(row).filled
    if not _label_cell(cells).is_text:
        return False
    if len(cells.values) > 1:
        return True
    label = _label(grid, row)
    return bool(label.rpm and cells.values) or (label.key in WORDED and len(cells) > FEWEST)


def _is_fact(grid: Grid, row: int) -> bool:
    return grid.row(row).first.is_text and bool(grid.values(row)) and si_unit(_label(grid, row).key) is not None


def _lacks_own_rates(grid: Grid, row: int, band: Band) -> bool:
    """After a remark, more readings at the band's rates belong to it. A table of its own would start as it does."""
    label, first = _label(grid, row), _label(grid, band[0])
    if not first.key or (label.key, label.rpm) == (first.key, first.rpm):
        return False
    is_next = not any(len(grid.values(between)) > 1 for between in range(band[-1] + 1, row))
    count, rates = len(grid.values(row)), len(grid.values(band[0]))
    return is_next and count <= rates and (is_reading(label.key) or count > max(rates / 2, FEWEST))


def _is_headed(grid: Grid, band: Band, shapes: Sequence[Shape]) -> bool:
    """Whether a row at the band's top or just over it is a header that makes a dataset."""
    return any(is_header(grid.row(row), shapes) for row in range(band[0] - _UNDER_HEADER, band[0] + 1))


def is_header(cells: Cells, shapes: Sequence[Shape]) -> bool:
    return bool(filled_shapes([read_label(text).key for text in cells.texts.shown], shapes))


def _is_long_and_unheaded(grid: Grid, band: Band) -> bool:
    width = max(map(len, map(grid.filled, band)))
    if width <= max(len(band), _LONG_ROW) or not grid.values(band[0]):
        return False
    return not any(_may_head(grid.row(row).filled) for row in range(band[0]))


def _may_head(cells: Cells) -> bool:
    """Several words, or a quantity alone as a caption."""
    key = label_key(cells.first)
    return len(cells) >= FEWEST or (len(cells) == 1 and (is_reading(key) or is_qualifiable(key)))


def _is_likely(table: Table, shapes: Sequence[Shape]) -> bool:
    """It makes a dataset, or is near enough to one for a question to ask what its other rows hold."""
    if is_whole(table.columns, shapes):
        return True
    is_begun = is_reading(table.columns[0].key) and len(table.columns) > 1
    return len(table.rows) > FEWEST and (is_begun or len(table.columns.quantities) >= FEWEST)


def _turned(grid: Grid, band: Band) -> Grid:
    rows: dict[int, list[Cell]] = {row: grid.row(row) for row in band} | _names_above(grid, band)
    turned = [[EMPTY] * (max(rows) + 1) for _ in range(max(map(len, rows.values())))]
    for row, cells in rows.items():
        for column, cell in enumerate(cells):
            turned[column][row] = cell
    sheet = Sheet(grid.sheet.name, turned, hidden=grid.sheet.hidden, notices=grid.sheet.notices)
    return Grid(sheet, grid.account, turned=True, caption=_caption(grid, band))


def _caption(grid: Grid, band: Band) -> str:
    """A quantity alone in a row, just over or under the rates."""
    for row in (band[0] + 1, band[0] - 1):
        cells = grid.row(row).filled
        if len(cells) == 1 and is_qualifiable(label_key(cells[0])):
            return cells[0].text
    return ""


def _names_above(grid: Grid, band: Band) -> dict[int, list[Cell]]:
    """The muds' names over their dial readings, as one more row with a label."""
    above = band[0] - 1
    are_dials = any(_label(grid, row).rpm for row in band)
    if not are_dials or len(grid.filled(above)) < 2 or grid.values(above):
        return {}
    start = grid.filled(band[0])[0]
    return {above: [*[EMPTY] * start, text_cell("sample"), *grid.row(above)[start + 1 :]]}
