"""Mud reports, in which a Fann's speeds stand for the dial readings that were taken at them."""

import re
from itertools import chain

from labfit.importers.formats.sheet import Cell, Sheet, text_cell
from labfit.language import FANN_SPEEDS, Label, bare_unit, read_label, scale_of

HEAD_ROWS = 200  # in which a header is looked for
API_SPEEDS = {600, 300}  # every report has these
FEWEST_BARE_SPEEDS = 4  # fewer numbers, with no "rpm", could be 600 and 300 by chance
LOADS = frozenset({"shear_rate", "shear_stress", "viscosity", "torque", "dial"})

_FANN = re.compile(r"\bfann\b|r1.?b1", re.IGNORECASE)


def _keys(cells: list[Cell]) -> set[str]:
    return {read_label(cell.text).key for cell in cells if cell.is_text}


def _is_row_of_speeds(row: list[Cell]) -> bool:
    cells = [cell for cell in row if cell.is_number]
    speeds = {cell.number for cell in cells}
    has_units = all(cell.unit for cell in cells)
    if len(speeds) < len(cells) or not API_SPEEDS <= speeds <= FANN_SPEEDS:
        return False
    return has_units or len(speeds) >= FEWEST_BARE_SPEEDS


def _name_speeds(sheet: Sheet, index: int) -> None:
    """One mud to a row: 600, 300, ... head the dial readings."""
    row = sheet.rows[index]
    below = next((later for later in sheet.rows[index + 1 : index + 3] if any(cell.is_value for cell in later)), [])
    if not below or _keys(row + below) & LOADS:
        return
    for column, cell in enumerate(row):
        if cell.is_number:
            row[column] = text_cell(f"θ{cell.number:.0f}")
    if row[0].is_text and _keys(row[:1]) == {"speed"} and below[0].is_text:
        row[0] = text_cell("sample")  # the corner names the speeds beside it, and stands over the muds' names


def _name_dials(sheet: Sheet, index: int) -> None:
    """One mud to a column: the muds' names head the dial readings, beside a column of speeds."""
    row = sheet.rows[index]
    labels = {column: read_label(cell.text) for column, cell in enumerate(row) if cell.is_text}
    names = [column for column, label in labels.items() if _is_name(label)]
    others = [column for column in labels if column not in names]
    if len(others) != 1 or labels[others[0]].key != "speed":
        return
    speeds = {sheet.at(index + below, others[0]).number for below in range(1, len(FANN_SPEEDS))}
    if speeds >= API_SPEEDS or len(speeds & FANN_SPEEDS) >= FEWEST_BARE_SPEEDS:
        for column in names:
            row[column] = text_cell(f"dial {row[column].text}")


def _is_name(label: Label) -> bool:
    """Rather than a quantity, or the dial's unit in a row of units. A mud may well be called A or N."""
    return not label.key and not label.unit and scale_of(bare_unit(label.name), "dial") is None


def _speaks_of_a_fann(cell: Cell) -> bool:
    if not cell.is_text:
        return False
    keys = [read_label(word).key for word in cell.text.split()[:20]]
    return "dial" in keys or _FANN.search(cell.text) is not None


def prepare(sheet: Sheet) -> None:
    head = sheet.rows[:HEAD_ROWS]
    for index, row in enumerate(head):
        if _is_row_of_speeds(row):
            _name_speeds(sheet, index)
    cells = list(chain.from_iterable(head))
    has_api_speed = not API_SPEEDS.isdisjoint(cell.number for cell in cells)
    if has_api_speed and any(map(_speaks_of_a_fann, cells)):
        for index in range(len(head)):
            _name_dials(sheet, index)
