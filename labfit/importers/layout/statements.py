"""The labels with their values, and the titles, in the cells that no table has taken."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from labfit.importers.account import FACT_NAME, TITLE, Mark, left_over, passed_over
from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import Cell, text_cell
from labfit.importers.layout.grid import Grid, holds_value, is_summary, is_unit_cell
from labfit.importers.layout.table import Stated, Title
from labfit.importers.vendors import Vendor
from labfit.language import Label, Rank, bare_unit, read_label, word_list
from labfit.records.quantities import RESTATED, WORDED, is_reading, si_unit

OTHER = "other."  # starts the key of a numeric fact that labfit does not know
_NEAR = 4  # columns from a label to its value
_SYMBOL = 3  # characters of a symbol between a label and its value: "Pipe diameter, D, 38, mm"
_LONGEST_UNIT = 8  # characters of an unknown word after a value that was surely meant as its unit
_LONGEST_LINE = 300  # characters; a longer text is prose
_PAIR = re.compile(r"([^:=：]+?)\s*[:=：]\s*(\S.*)")
_NO_USE = passed_over("labfit has no use for this value")
_STRAY = left_over("they are in no table, and have no label that labfit knows")
_STRUCK = passed_over("it is struck through")


def other_key(label: Label) -> str:
    """The key of a number that labfit does not know; "" if it could be no axis of a trend."""
    if not any(map(str.isalpha, label.name)) or word_list("not_a_trend").found_in(label.name) or is_summary(label.name):
        return ""
    return OTHER + label.name.casefold()


def fact_key(label: Label, vendor: Vendor) -> str:
    """The key of the fact that a label states; "" if it states none that is wanted."""
    key = RESTATED[label.key].key if label.key in RESTATED else label.key
    if vendor.facts is not None:  # its "Material" or "Name" may be those of the sensor
        return key if key in vendor.facts and label.rank == Rank.PLAIN else ""
    if not key:
        return other_key(label)
    is_number = si_unit(key) is not None and not is_reading(key) and not label.qualifier
    return key if key in WORDED or is_number else ""


def read_statements(grid: Grid, vendor: Vendor) -> tuple[list[Stated], list[Title]]:
    stated, titles = list(_of_the_format(grid)), []
    for row in range(len(grid)):
        if grid.filled(row):
            line = _Line(grid, row, vendor)
            line.read()
            stated += line.stated
            titles += line.titles
    return sorted(stated, key=lambda entry: entry.row), titles


def _of_the_format(grid: Grid) -> Iterator[Stated]:
    for statement in grid.sheet.statements:
        label = Label(statement.key, statement.label, statement.value.unit)
        if statement.key == "test":  # names the sample, for want of anything better
            label = replace(label, key="sample", rank=Rank.LOOSE)
        key = RESTATED[label.key].key if label.key in RESTATED else label.key
        yield Stated(key, label, statement.value, grid, statement.row, statement.column)


class _Line:
    """One row, read from left to right. Each way of reading a text takes the cells after it that it explains."""

    def __init__(self, grid: Grid, row: int, vendor: Vendor) -> None:
        self.grid = grid
        self.row = row
        self.vendor = vendor
        self.rest = [column for column in grid.filled(row) if not _is_sign(grid.at(row, column))]
        self.stated: list[Stated] = []
        self.titles: list[Title] = []

    def read(self) -> None:
        while self.rest:
            column = self.rest.pop(0)
            cell = self._cell(column)
            if cell.is_text:
                ways = (self._within_one_cell, self._words, self._numbers, self._unreadable, self._title)
                any(way(column, read_label(cell.text)) for way in ways)
            elif cell.is_value:
                self._lone_value(column)

    def _cell(self, column: int) -> Cell:
        return self.grid.at(self.row, column)

    def _mark(self, column: int, mark: Mark) -> None:
        self.grid.mark([self.grid.sheet.line(self.row)], column, mark)

    def _state(self, label: Label, value: Cell, column: int, further: bool = False) -> None:
        key = fact_key(label, self.vendor)
        struck = self._cell(column).struck
        self._mark(column, _STRUCK if struck else _NO_USE)
        if key and not struck:
            self.stated.append(Stated(key, label, value, self.grid, self.row, column, further))

    def _is_followed(self, column: int) -> bool:
        return bool(self.rest) and self.rest[0] - column <= _NEAR

    def _within_one_cell(self, column: int, label: Label) -> bool:
        """As in "Density: 1200 kg/m3", "D = 38 mm, L = 2.5 m" or "Pipe diameter 38 mm"."""
        text = self._cell(column).text
        if len(text) > _LONGEST_LINE or (label.key and self._is_followed(column)):
            return False
        known = False
        for name, written in _pairs(text):
            value = read_cell(written, self.grid.sheet.decimal)
            label = read_label(name, value.unit or self._unit_after() if value.is_number else "")
            if label.key in WORDED:
                value = text_cell(written)
            if label.key or value.is_number:
                self._state(label, value, column)
            known = known or bool(label.key) or value.is_value
        return known

    def _unit_after(self) -> str:
        if self.rest and is_unit_cell(self._cell(self.rest[0])):
            return bare_unit(self._cell(self.rest[0]).text)
        return ""

    def _words(self, column: int, label: Label) -> bool:
        """As in "Sample, Mud A, Mud B"."""
        if label.key not in WORDED or not fact_key(label, self.vendor) or not self._is_followed(column):
            return False
        if label.rank == Rank.LOOSE and self.rest[0] > column + 1 and not self._cell(column).text.endswith(":"):
            return False
        values = list(takewhile(lambda at: not self._starts_a_fact(at, at == column + 1), self.rest))
        self._mark(column, FACT_NAME)
        for at in values:
            self._state(label, self._cell(at), at, further=at != values[0])
        if values:  # a further text may still be a title, or the label of a number
            self.rest.pop(0)
        return True

    def _starts_a_fact(self, column: int, is_next: bool) -> bool:
        text = self._cell(column).text
        return text.endswith(":") or (bool(read_label(text).key) and not is_next)

    def _numbers(self, column: int, label: Label) -> bool:
        """A label, perhaps a symbol and a unit, then values, then perhaps the unit and a word such as "absolute"."""
        between = list(takewhile(lambda at: not holds_value(self._cell(at)), self.rest))
        values = list(takewhile(lambda at: holds_value(self._cell(at)), self.rest[len(between) :]))
        if not values or len(between) > 2 or not self._is_followed(column) or self._is_numbered(column, label):
            return False
        cells = [self._cell(at) for at in between]
        if not all(is_unit_cell(cell) or len(cell.text) <= _SYMBOL for cell in cells):
            return False
        del self.rest[: len(between) + len(values)]
        unit = next((bare_unit(cell.text) for cell in reversed(cells) if is_unit_cell(cell)), "")
        text, unit = self._qualified(self._cell(column).text, unit, values[-1])
        for at in (column, *between):
            self._mark(at, FACT_NAME)
        for at in values:
            value = self._cell(at)
            label = read_label(text, value.unit or unit)
            if label.key not in WORDED:
                self._state(label, value, at, further=at != values[0])
            if len(values) > 1 and not label.key and not self.vendor.is_instrument and not is_summary(text):
                self._mark(at, _STRAY)
        return True

    def _is_numbered(self, column: int, label: Label) -> bool:
        """Whether it is a title after its number, as in "2, Mud B, 1"."""
        return (
            not label.key
            and self.grid.filled(self.row)[:2] == [column - 1, column]
            and self._cell(column - 1).is_number
        )

    def _qualified(self, text: str, unit: str, last: int) -> tuple[str, str]:
        """The label and its unit, with what the cells after the value add to them."""
        for at in (last + 1, last + 2):
            if not self.rest or self.rest[0] != at or self._cell(at).is_value:
                break
            cell, label = self._cell(at), read_label(text, unit)
            labels_more = len(self.rest) > 1 and self._cell(self.rest[1]).is_value
            is_last_word = len(self.rest) == 1 and len(cell.text) <= _LONGEST_UNIT and not self._cell(last).unit
            if labels_more:
                break
            if _changes(label, read_label(f"{text} {cell.text}", unit or self._cell(last).unit)):
                text = f"{text} {cell.text}"
            elif not read_label(text).unit and at == last + 1 and (is_unit_cell(cell) or (is_last_word and not unit)):
                unit = bare_unit(cell.text)
            else:
                break
            self._mark(self.rest.pop(0), FACT_NAME)
        return text, unit

    def _unreadable(self, column: int, label: Label) -> bool:
        """A known label before digits that are no plain value: "27 or 38", or an export's "T = 30 °C"."""
        if si_unit(label.key) is None or not fact_key(label, self.vendor):
            return False
        self._mark(column, FACT_NAME)
        value = self._cell(self.rest[0]) if self._is_followed(column) else text_cell("")
        if value.is_text and not is_unit_cell(value) and re.search(r"\d", value.text):
            written = re.sub(r"^\S{1,6} ?= ?", "", value.text)
            self._state(label, read_cell(written, self.grid.sheet.decimal), self.rest.pop(0))
        return True

    def _title(self, column: int, label: Label) -> bool:
        text = self._cell(column).text
        if (label.key in WORDED and fact_key(label, self.vendor)) or (text.endswith(":") and self.rest):
            return True
        numbered = self._is_numbered(column, label)
        lone = numbered or (self._cell(column - 1).is_empty and self._cell(column + 1).is_empty)
        self.titles.append(Title(text, self.row, column, lone))
        for at in self.grid.values(self.row) if numbered else ():
            self._mark(at, TITLE)
        if numbered:
            self.rest.clear()
        return True

    def _lone_value(self, column: int) -> None:
        """A value with a unit, such as "40 °C", may be a title. A bare number is left over."""
        cell = self._cell(column)
        if cell.unit:
            lone = self._cell(column - 1).is_empty and self._cell(column + 1).is_empty
            self.titles.append(Title(cell.text, self.row, column, lone))
        elif cell.is_number and not self.vendor.is_instrument:
            self._mark(column, _STRAY)


def _is_sign(cell: Cell) -> bool:
    return cell.text in (":", "=") and not holds_value(cell)


def _changes(label: Label, longer: Label) -> bool:
    """Whether a further word, such as "by weight" or "absolute", says more of the same label."""
    return bool(label.key and longer.key) and (longer.key, longer.absolute) != (label.key, label.absolute)


def _pairs(text: str) -> list[tuple[str, str]]:
    parts = re.split(r"[;,]\s+(?=[^:=;,]+[:=])", text)
    if pairs := [(match[1], match[2]) for part in parts if (match := _PAIR.fullmatch(part))]:
        return pairs
    spaced = re.fullmatch(r"(\D+|.+[\])])\s+([-+.\d].*)", text)
    if not spaced or not (value := read_cell(spaced[2])).is_number:
        return []
    label = read_label(spaced[1], value.unit)
    return [(spaced[1], spaced[2])] if si_unit(label.key) is not None and label.unit else []
