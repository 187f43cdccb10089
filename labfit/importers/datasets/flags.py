"""Readings that cannot be trusted. Each costs that reading alone, and says why."""

import re
from collections.abc import Iterator

import numpy as np

from labfit.importers.account import Mark
from labfit.importers.datasets.columns import read_texts
from labfit.importers.datasets.part import Part
from labfit.importers.formats.sheet import Cell, Content
from labfit.importers.layout.table import Column, Table
from labfit.importers.shapes import defining, keys_of, quantity_of
from labfit.importers.unreadable import Unreadable
from labfit.language import word_list
from labfit.records.ledger import Use
from labfit.records.problems import Notice

_OUT_OF_RANGE = re.compile(r"(?<![^\s,])\w+[+-](?![^\s,])")  # as "M-" or "n+" in a status
_SPLIT = Mark(Use.UNREADABLE, "its row has more cells than the header")
_SCALE = (0.1, 1.0)  # the shares of full torque between which a spring is accurate


def flag_readings(part: Part) -> None:
    _flag_split_numbers(part)
    _flag_status(part)
    _flag_torque(part)


def flag_cells(part: Part) -> None:
    """Once the part is one sample's: the cells that hold no number, or that their user did not see or want."""
    if not part.table.is_folded:
        _flag_unreadable(part)
        _flag_unseen(part)


def _flag_split_numbers(part: Part) -> None:
    """A comma within a number, in a file of commas, pushes the cells after it under the wrong headers."""
    table = part.table
    rows = _too_wide(table)
    if len(rows) > len(table.rows) / 3:
        cause = "The row has more cells than the header, so it is not clear which is which."
        raise Unreadable(
            f"{cause} Save it with semicolons or with decimal points.", f"line {table.grid.sheet.line(rows[0])}"
        )
    for row in rows:
        line = table.grid.sheet.line(row)
        for key in defining(part.shape) & set(part.columns):
            part.columns[key][part.lines == line] = np.nan
        table.grid.mark([line], _width(table.grid.sheet.rows[row]) - 1, _SPLIT)
        part.flag(part.lines == line, f"line {line} has more cells than the header, as from a comma in a number")


def _too_wide(table: Table) -> list[int]:
    sheet = table.grid.sheet
    if table.header is None or sheet.separator != ",":
        return []
    width = _width(sheet.rows[table.header])
    if table.columns[-1].index < width - 1 or any(column.key and column.index >= width for column in table.columns):
        return []
    wider = [row for row in table.rows if _width(sheet.rows[row]) > width and not sheet.at(row, width).is_empty]
    if len(wider) == len(table.rows) and any("." in cell.text for row in wider for cell in sheet.rows[row]):
        return []  # a column with no header
    return [row for row in wider if _may_hold_split_number(sheet.rows[row], width)]


def _width(cells: list[Cell]) -> int:
    return max(index for index, cell in enumerate(cells) if not cell.is_empty) + 1


def _may_hold_split_number(cells: list[Cell], width: int) -> bool:
    text = ",".join(cell.text for cell in cells[: width + 1])
    split = re.search(r"(^|,)[-+]?\d+,(\d+([eE][-+]?\d+)?|\d{3}\.\d+)(,|$)", text)
    return split is not None and cells[width - 1].is_number


def check_row_numbers(table: Table) -> None:
    """Rows that start with their number, under a header that has no cell for it, are shifted by one."""
    sheet, first = table.grid.sheet, table.columns[0]
    if table.header is None or table.grid.turned or not sheet.separator or not first.is_quantity or first.key == "time":
        return
    beyond = sheet.at(table.rows[0], _width(sheet.rows[table.header]))
    counts = [cell.number for cell in table.cells(first)[:3]] in ([0, 1, 2], [1, 2, 3])
    if counts and beyond.is_number and not table.columns[-1].header:
        cause = "The row has more cells than the header, so it is not clear which is which. Give every column a header."
        raise Unreadable(cause, f"line {sheet.line(table.rows[0])}")


def _flag_status(part: Part) -> None:
    column = next((column for column in part.table.columns if column.key == "status"), None)
    if column is None:
        return
    status = read_texts(part.table, column)
    for text in set(status):
        if _OUT_OF_RANGE.search(text) or word_list("bad_status").found_in(text):
            part.flag(status == text, f"the instrument flagged it {text}")


def _flag_torque(part: Part) -> None:
    share = part.columns.pop("torque_percent", None)
    if share is not None:
        low, high = _SCALE
        part.flag(
            (share < low) | (share > high), f"the torque is outside {100 * low:.0f} to {100 * high:.0f} % of full scale"
        )


def cell_at(part: Part, position: int, column: Column) -> Cell:
    """Of a table with no folds."""
    return part.table.grid.sheet.at(part.table.row_of[int(part.lines[position])], column.index)


def _columns_at(part: Part, position: int, keys: set[str]) -> list[Column]:
    if part.across:
        return [part.across[position]]
    return [column for key, column in part.origins.items() if quantity_of(key) in keys]


def _flag_unreadable(part: Part) -> None:
    for group in part.shape.columns:
        for position in np.flatnonzero(~part.has_reading(group)).tolist():
            for column in _columns_at(part, position, keys_of(group)):
                cell = cell_at(part, position, column)
                address = part.table.grid.address(part.lines[position], column.index)
                if cell.content is Content.UNSAVED:
                    part.flag(position, f"cell {address} is a formula with no saved value")
                elif cell.content in (Content.TEXT, Content.ERROR, Content.NUMBER):
                    part.flag(position, f'cell {address} holds "{cell.text}"')


def _flag_unseen(part: Part) -> None:
    """A spreadsheet's own charts leave hidden rows out. Where most are hidden, though, that only saves room."""
    sheet, keys = part.table.grid.sheet, defining(part.shape)
    if sheet.separator:
        return
    rows = [[cell_at(part, n, column) for column in _columns_at(part, n, keys)] for n in range(len(part))]
    hidden = np.array([sheet.hidden or (bool(cells) and _is_hidden(cells)) for cells in rows])
    struck = np.array([any(cell.struck for cell in cells) for cells in rows])
    if struck.any():
        part.flag(struck, "it is struck through")
        part.warnings.append(_unseen(part, struck, "struck through, and left out"))
    if hidden.mean() > 0.5:
        part.warnings.append(_unseen(part, hidden, "hidden in the workbook, and fitted all the same"))
    elif hidden.any():
        part.flag(hidden, "it is hidden in the workbook")
        part.warnings.append(_unseen(part, hidden, "hidden in the workbook, and left out"))


def _is_hidden(cells: list[Cell]) -> bool:
    """Two columns that are in sight are enough for their user to have seen the reading."""
    hidden = sum(cell.hidden for cell in cells)
    return hidden > 0 and len(cells) - hidden < 2


def _unseen(part: Part, which: np.ndarray, what: str) -> Notice:
    count = f"{which.sum()} of its {len(part)} readings"
    advice = "Delete those that are not wanted, and show the others as plain cells."
    return Notice("hidden", f"In {part.where}, {count} are {what}. {advice}")


def cut_line(table: Table) -> Iterator[Unreadable]:
    """A file that ends within a row may end within a number, too. That row leaves the table."""
    sheet, last = table.grid.sheet, table.rows[-1]
    if not sheet.cut_off or last != len(sheet.rows) - 1 or len(table.rows) < 3:
        return
    if len(sheet.rows[last]) < min(len(sheet.rows[row]) for row in table.rows[:-1]):
        table.rows.pop()
        cause = "The file is cut off within this line, which was left out. Copy or export it again."
        yield Unreadable(cause, f"line {sheet.line(last)}")


def is_written(part: Part, position: int) -> bool:
    """Whether anyone wrote words where this row's measurement should be."""
    columns = _columns_at(part, position, keys_of(part.shape.columns[-1]))
    return any(cell_at(part, position, column).is_text for column in columns)
