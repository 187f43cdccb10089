"""Rows of a text file with more or fewer cells than its header."""

import re
from collections.abc import Iterator

import numpy as np

from labfit.importers.account import Mark
from labfit.importers.datasets.part import Part
from labfit.importers.formats.sheet import Sheet
from labfit.importers.layout.cells import Cells
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.table import Table
from labfit.importers.shapes import defining
from labfit.importers.unreadable import Unreadable
from labfit.records.ledger import Use

_TOO_WIDE = "The row has more cells than the header, so it is not clear which is which."
_SPLIT = Mark(Use.UNREADABLE, "its row has more cells than the header")
_SPLIT_NUMBER = re.compile(r"(^|,)[-+]?\d+,(\d+([eE][-+]?\d+)?|\d{3}\.\d+)(,|$)")
_SLIPS = 1 / 3  # of the rows; more are no slips, but the way in which the file was saved


def cut_line(table: Table) -> Iterator[Unreadable]:
    """A file that ends within a row may end within a number, too. That row leaves the table."""
    sheet, last = table.grid.sheet, table.rows[-1]
    if not sheet.cut_off or last != len(sheet.rows) - 1 or len(table.rows) < FEWEST:
        return
    if len(sheet.rows[last]) < min(len(sheet.rows[row]) for row in table.rows[:-1]):
        table.rows.pop()
        cause = "The file is cut off within this line, which was left out. Copy or export it again."
        yield Unreadable(cause, f"line {sheet.line(last)}")


def check_row_numbers(table: Table) -> None:
    """Rows that start with their number, under a header that has no cell for it, are shifted by one."""
    sheet, first = table.grid.sheet, table.columns[0]
    if table.header is None or not sheet.separator or not first.is_quantity or first.key == "time":
        return
    counts = table.preview(first)[:3].tolist() in ([0, 1, 2], [1, 2, 3])
    beyond = sheet.at(table.rows[0], _width(sheet, table.header))
    if counts and beyond.is_number and not table.columns[-1].header:
        raise Unreadable(f"{_TOO_WIDE} Give every column a header.", f"line {sheet.line(table.rows[0])}")


def flag_split_numbers(part: Part) -> None:
    """A comma within a number, in a file of commas, pushes the cells after it under the wrong headers."""
    table, sheet = part.table, part.table.grid.sheet
    rows = _with_split_numbers(table)
    if len(rows) > _SLIPS * len(table.rows):
        advice = "Save it with semicolons or with decimal points."
        raise Unreadable(f"{_TOO_WIDE} {advice}", f"line {sheet.line(rows[0])}")
    for row in rows:
        line = sheet.line(row)
        for values in part.among(defining(part.shape)):
            values[part.lines == line] = np.nan
        table.grid.mark([line], _width(sheet, row) - 1, _SPLIT)
        part.flag(part.lines == line, f"line {line} has more cells than the header, as from a comma in a number")


def _with_split_numbers(table: Table) -> list[int]:
    sheet = table.grid.sheet
    if table.header is None or sheet.separator != ",":
        return []
    width = _width(sheet, table.header)
    is_last = table.columns[-1].index >= width - 1
    if not is_last or table.columns.but("").without(*table.columns.at(range(width))):
        return []
    wider = [row for row in table.rows if not sheet.at(row, width).is_empty]
    if wider == table.rows and "." in _text(sheet, wider[0], width):
        return []  # a column with no header
    return [row for row in wider if _may_be_split(sheet, row, width)]


def _may_be_split(sheet: Sheet, row: int, width: int) -> bool:
    return sheet.at(row, width - 1).is_number and _SPLIT_NUMBER.search(_text(sheet, row, width)) is not None


def _text(sheet: Sheet, row: int, last: int) -> str:
    return ",".join(Cells(sheet.rows[row][: last + 1]).shown)


def _width(sheet: Sheet, row: int) -> int:
    return max(index for index, cell in enumerate(sheet.rows[row]) if not cell.is_empty) + 1
