"""The record of a vendor, and the edits that vendors make to a sheet."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import EMPTY, Area, Cell, SetAside, Sheet, Statement, number_cell, text_cell
from labfit.records.quantities import si_unit

OF_A_FACT = "it belongs to a fact in its row"  # why a label is set aside
# Of an instrument's many labels, these describe the test. Others, such as its "Material", describe the instrument.
FEW_FACTS = frozenset({"sample", "sensor", "temperature", "operator", "date"})
_OF_THE_SENSOR = frozenset({"rotor_radius", "cup_radius", "rotor_height", "rate_basis", "spring"})
USUAL_FACTS = FEW_FACTS | _OF_THE_SENSOR | {"material", "density", "concentration"}


@dataclass(frozen=True)
class Vendor:
    name: str  # "" for a sheet typed by people
    sign: str  # a pattern that the first rows match, with tabs between their cells
    prepare: Callable[[Sheet], None]
    is_instrument: bool = True  # a rheometer, whose tests may mix flow curves with other segments
    facts: frozenset[str] | None = USUAL_FACTS  # the only keys to take from its labels; None for any
    logs_for_hours: bool = False  # its steps are those of a long log, in which sweeps are looked for first


@dataclass(frozen=True)
class Field:
    """A label of the format's own, and the fact that its value gives."""

    label: str  # a pattern
    key: str
    factor: float = 0.0  # from the format's fixed unit to SI; 0 for a fact in words
    unit: str = ""  # a pattern for that unit, where the value is written with it
    prefix: str = ""  # of a fact in words: the maker's name before a model's

    def value(self, written: str, decimal: str) -> Cell:
        """Empty where the value is none, or in a unit that the format does not use."""
        if not self.factor:
            known = self.prefix.casefold() in written.casefold()
            return text_cell(written if known or not written else f"{self.prefix} {written}")
        digits, _, unit = written.partition(" ")
        number = read_cell(digits, decimal)
        if not number.number > 0 or number.ambiguous or not re.fullmatch(self.unit, unit.strip()):
            return EMPTY
        return number_cell(number.number * self.factor, si_unit(self.key) or "")


@dataclass(frozen=True)
class Pair:
    """A label and its value."""

    label: str
    value: str
    row: int
    column: int  # of the value


def line(sheet: Sheet, row: int) -> str:
    """A row's cells as one text."""
    return " ".join(cell.text for cell in sheet.rows[row] if not cell.is_empty)


def find_rows(sheet: Sheet, pattern: str) -> list[int]:
    """The rows whose first cell starts like this."""
    start = re.compile(pattern, re.IGNORECASE)
    return [index for index, row in enumerate(sheet.rows) if row and start.match(row[0].text)]


def pairs(sheet: Sheet, rows: Iterable[int] | None = None) -> Iterator[Pair]:
    """The rows that hold just a label and its value, in two cells or as "Label: value"."""
    for row in range(len(sheet.rows)) if rows is None else rows:
        filled = [column for column, cell in enumerate(sheet.rows[row]) if not cell.is_empty]
        if not filled or not sheet.at(row, filled[0]).is_text:
            continue
        label, colon, value = sheet.at(row, filled[0]).text.partition(":")
        if colon or len(filled) == 2:
            values = [value.strip(), *(sheet.at(row, column).text for column in filled[1:])]
            column = filled[0] if value.strip() else filled[min(1, len(filled) - 1)]
            yield Pair(label.strip(" -"), " ".join(values).strip(), row, column)


def take_fields(sheet: Sheet, found: Iterable[Pair], fields: Iterable[Field]) -> None:
    """States the facts of the pairs that these fields name. A pair's label leaves the sheet with its value."""
    for pair in list(found):
        for field in fields:
            if not re.fullmatch(field.label, pair.label, re.IGNORECASE):
                continue
            value = field.value(pair.value, sheet.decimal)
            if not value.is_empty:
                state(sheet, field.key, pair, value)
                break


def state(sheet: Sheet, key: str, pair: Pair, value: Cell) -> None:
    sheet.statements.append(Statement(key, pair.label, value, pair.row, pair.column))
    row = sheet.rows[pair.row]
    for column, cell in enumerate(row):
        if column != pair.column and not cell.is_empty:
            area = Area(pair.row, column, pair.row, column)
            sheet.set_aside.append(SetAside(area, 1, OF_A_FACT))
    row.clear()


def set_aside(sheet: Sheet, rows: Iterable[int], reason: str) -> None:
    """Takes whole rows out of the sheet."""
    for row in rows:
        filled = [column for column, cell in enumerate(sheet.rows[row]) if not cell.is_empty]
        if not filled:
            continue
        aside = SetAside(Area(row, filled[0], row, filled[-1]), len(filled) * sheet.length(row), reason)
        if sheet.set_aside and _adjoins(sheet.set_aside[-1], aside):
            aside = _joined(sheet.set_aside.pop(), aside)
        sheet.set_aside.append(aside)
        sheet.rows[row] = []


def _adjoins(above: SetAside, below: SetAside) -> bool:
    return above.reason == below.reason and above.area.bottom + 1 == below.area.top


def _joined(above: SetAside, below: SetAside) -> SetAside:
    left, right = min(above.area.left, below.area.left), max(above.area.right, below.area.right)
    return SetAside(Area(above.area.top, left, below.area.bottom, right), above.count + below.count, above.reason)


def take_banner(sheet: Sheet, pattern: str) -> None:
    """A line of its own that starts like this names the instrument, and is no title of a table."""
    for row in find_rows(sheet, pattern):
        if sheet.at(row, 0).text == line(sheet, row):
            state(sheet, "instrument", Pair("", "", row, 0), sheet.at(row, 0))
