"""Readings that cannot be trusted. Each costs that reading alone, and says why."""

import re

import numpy as np
from numpy.typing import NDArray

from labfit.importers.datasets.columns import read_texts
from labfit.importers.datasets.part import Part
from labfit.importers.formats.sheet import Content
from labfit.importers.layout.cells import Cells
from labfit.importers.shapes import defining, keys_of
from labfit.language import word_list
from labfit.records.problems import Notice

_OUT_OF_RANGE = re.compile(r"(?<![^\s,])\w+[+-](?![^\s,])")  # as "M-" or "n+" in a status
_SCALE = (0.1, 1.0)  # the shares of full torque between which a spring is accurate
_UNREADABLE = {
    Content.TEXT: 'holds "{}"',
    Content.ERROR: 'holds "{}"',
    Content.CLOCK: 'holds "{}", a date or a time',
    Content.NUMBER: 'holds "{}", in another quantity\'s unit',
    Content.UNSAVED: "is a formula with no saved value",
}


def flag_by_instrument(part: Part) -> None:
    """Of a whole table: by its status, and by its torque in percent."""
    for column in part.table.columns.of("status")[:1]:
        status = read_texts(part.table, column)
        for text in filter(_is_bad_status, set(status)):
            part.flag(status == text, f"the instrument flagged it {text}")
    share = part.columns.get("torque_percent")
    if share is not None:
        low, high = _SCALE
        reason = f"the torque is outside {100 * low:.0f} to {100 * high:.0f} % of full scale"
        part.flag((share < low) | (share > high), reason)


def _is_bad_status(text: str) -> bool:
    return _OUT_OF_RANGE.search(text) is not None or word_list("bad_status").found_in(text)


def flag_cells(part: Part) -> None:
    """Of one sample's readings: the cells that hold no number, or that their user did not see or want."""
    if part.table.is_folded:
        return
    for group in part.shape.columns:
        _flag_unreadable(part, keys_of(*group))
    if not part.table.grid.sheet.separator:
        rows = [Cells(part.cells(position, defining(part.shape)).values()) for position in range(len(part))]
        _flag_struck(part, np.array(list(map(_is_struck, rows))))
        _flag_hidden(part, np.array(list(map(_is_hidden, rows))) | part.table.grid.sheet.hidden)


def _flag_unreadable(part: Part, keys: list[str]) -> None:
    for position in np.flatnonzero(~part.has_reading(keys)).tolist():
        for column, cell in part.cells(position, keys).items():
            if cell.content in _UNREADABLE:
                address = part.table.grid.address(part.lines[position], column)
                part.flag(position, f"cell {address} {_UNREADABLE[cell.content].format(cell.text)}")


def _is_struck(cells: Cells) -> bool:
    return bool(cells.where(lambda cell: cell.struck))


def _is_hidden(cells: Cells) -> bool:
    """Two columns that are in sight are enough for their user to have seen the reading."""
    in_sight = cells.where(lambda cell: not cell.hidden)
    return len(in_sight) < min(len(cells), 2)


def _flag_struck(part: Part, struck: NDArray[np.bool_]) -> None:
    if struck.any():
        part.flag(struck, "it is struck through")
        _warn(part, struck, "struck through, and left out")


def _flag_hidden(part: Part, hidden: NDArray[np.bool_]) -> None:
    """A spreadsheet's own charts leave hidden rows out. Where most are hidden, though, that only saves room."""
    if hidden.mean() > 0.5:
        _warn(part, hidden, "hidden in the workbook, and fitted all the same")
    elif hidden.any():
        part.flag(hidden, "it is hidden in the workbook")
        _warn(part, hidden, "hidden in the workbook, and left out")


def _warn(part: Part, which: NDArray[np.bool_], what: str) -> None:
    count = f"{which.sum()} of its {len(part)} readings"
    advice = "Delete those that are not wanted, and show the others as plain cells."
    part.warnings.append(Notice("hidden", f"In {part.where}, {count} are {what}. {advice}"))
