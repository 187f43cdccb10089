"""Mud reports, in which a Fann's speeds stand for the dial readings that were taken at them."""

import re
from itertools import chain

from labfit.importers.formats.sheet import Cell, Sheet, text_cell
from labfit.language import FANN_SPEEDS, Label, bare_unit, candidates, looks_like_unit, read_label, scale_of

HEAD_ROWS = 200  # in which a header is looked for
API_SPEEDS = {600, 300}  # every report has these
FEWEST_BARE_SPEEDS = 4  # fewer numbers, with no "rpm", could be 600 and 300 by chance
FULL_SCALE = 300  # degrees of the dial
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


def _label_speeds(rows: list[list[Cell]]) -> None:
    """In a list of a mud's properties, "600 rpm" labels the dial readings in its row."""
    labelled = [row for row in rows if row and row[0].unit and read_label(row[0].text).rpm]
    names = [cell for cell in chain(*rows) if not looks_like_unit(cell.text)]
    if not {row[0].number for row in labelled} >= API_SPEEDS or _keys(names) & {"speed", *LOADS}:
        return
    for row in labelled:
        row[0] = text_cell(f"θ{row[0].number:.0f}")


def _name_dials(sheet: Sheet, index: int, is_a_fann: bool) -> None:
    """One mud to a column: the muds' names head the dial readings, beside a column of speeds."""
    row = sheet.rows[index]
    headed = [column for column, cell in enumerate(row) if cell.is_text or _is_temperature(cell)]
    if not headed or not _may_be_speed(row[headed[0]]):
        return
    first, *others = headed
    row_at = {sheet.at(below, first).number: below for below in range(index + len(FANN_SPEEDS) - 1, index, -1)}
    speeds = sorted(row_at.keys() & FANN_SPEEDS)
    has_api_speeds, has_many = API_SPEEDS.issubset(speeds), len(speeds) >= FEWEST_BARE_SPEEDS
    readings = [[sheet.at(row_at[speed], column).number for speed in speeds] for column in others]
    is_stated = is_a_fann and (has_api_speeds or has_many)
    is_evident = has_api_speeds and has_many and all(map(_are_off_a_dial, readings))
    if not is_stated and not is_evident:
        return
    if has_api_speeds and not read_label(row[first].text).unit and sheet.at(index + 1, first).is_number:
        row[first] = text_cell(f"{row[first].text} [rpm]")
    if all(_is_temperature(row[column]) or _is_name(read_label(row[column].text)) for column in others):
        for column in others:
            row[column] = text_cell(_dial_header(sheet, index, column, first))


def _may_be_speed(cell: Cell) -> bool:
    return any(label.key == "speed" for label in candidates(cell.text))


def _is_temperature(cell: Cell) -> bool:
    return bool(cell.unit) and scale_of(cell.unit, "temperature") is not None


def _dial_header(sheet: Sheet, row: int, column: int, speeds: int) -> str:
    """A temperature may stand under its mud's name, which is merged over several."""
    cell = sheet.at(row, column)
    if not _is_temperature(cell):
        return f"dial {cell.text}"
    above = [sheet.at(row - 1, left).text for left in range(speeds + 1, column + 1)]
    mud = "".join([text for text in above if text][-1:])
    return f"dial {mud} {cell.number:g} °{cell.unit[-1].upper()}"


def _are_off_a_dial(readings: list[float]) -> bool:
    """They rise with the speed, and are read to half a degree. A stress that was worked out from them is not."""
    halves = all((2 * reading).is_integer() for reading in readings)
    return halves and readings == sorted(readings) and readings[-1] <= FULL_SCALE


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
    if API_SPEEDS.isdisjoint(cell.number for cell in cells):
        return
    _label_speeds(head)
    is_a_fann = any(map(_speaks_of_a_fann, cells))
    for index in range(len(head)):
        _name_dials(sheet, index, is_a_fann)
