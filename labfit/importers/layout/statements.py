"""The labels with their values, and the titles, in the cells that no table has taken."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

from labfit.importers.account import FACT_NAME, TITLE, Mark, left_over, passed_over
from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import EMPTY, Cell, Content, text_cell
from labfit.importers.layout.cells import Cells, holds_value, is_summary, is_unit, label_key
from labfit.importers.layout.context import Stated, Title
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.phrases import is_unit_of, pairs, qualifies, remark_apart, unit_in
from labfit.importers.vendors import Vendor
from labfit.language import Label, Rank, bare_unit, read_label, word_list
from labfit.records.quantities import RESTATED, WORDED, is_reading, si_unit

OTHER = "other."  # starts the key of a numeric fact that labfit does not know
NO_USE = passed_over("labfit has no use for this value")
_STRAY = left_over("they are in no table, and have no label that labfit knows")
_STRUCK = passed_over("it is struck through")
_NEAR = 4  # columns from a label to its value
_SYMBOL = 3  # characters of a symbol between a label and its value: "Pipe diameter, D, 38, mm"
_LONGEST_UNIT = 8  # characters of an unknown word after a value that was surely meant as its unit
_TITLE_WITH_FACTS = re.compile(r"[^:=(]+\(([^()]*[:=][^()]*)\)")


@dataclass
class Statements:
    stated: list[Stated] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)


def handed_on_as(key: str) -> str:
    """A specific gravity becomes a density, and a radius may become a diameter."""
    if key in RESTATED:
        return RESTATED[key].key
    return key


def other_key(label: Label) -> str:
    """The key of a number that labfit does not know. Empty if it could be no axis of a trend."""
    has_letters = any(map(str.isalpha, label.name))
    if not has_letters or word_list("not_a_trend").found_in(label.name) or is_summary(label.name):
        return ""
    return OTHER + label.name.casefold()


def fact_key(label: Label, vendor: Vendor) -> str:
    """The key of the fact that a label states. Empty if it states none that is wanted."""
    key = handed_on_as(label.key)
    if vendor.facts is not None:  # its "Material" or "Name" may be those of the sensor
        is_wanted = key in vendor.facts and label.rank == Rank.PLAIN
    elif not key:
        return other_key(label)
    else:
        is_wanted = key in WORDED or (si_unit(key) is not None and not is_reading(key) and not label.qualifier)
    return key if is_wanted else ""


def read_statements(grid: Grid, vendor: Vendor) -> Statements:
    found = Statements(list(_of_the_format(grid)))
    for row in filter(grid.filled, range(len(grid))):
        _Line(grid, row, vendor, found).read()
    return found


def _of_the_format(grid: Grid) -> Iterator[Stated]:
    for statement in grid.sheet.statements:
        label = Label(statement.key, statement.label, statement.value.unit)
        if statement.key == "test":  # names the sample, for want of anything better
            label = replace(label, key="sample", rank=Rank.LOOSE)
        yield Stated(handed_on_as(label.key), label, statement.value, grid, statement.row, statement.column)


class _Line:
    """One row, read from left to right. Each way of reading a text takes the cells after it that it explains."""

    def __init__(self, grid: Grid, row: int, vendor: Vendor, found: Statements) -> None:
        self.grid = grid
        self.row = row
        self.vendor = vendor
        self.found = found
        self.rest = [column for column in grid.filled(row) if not _is_sign(grid.at(row, column))]

    def read(self) -> None:
        if _is_mirrored(self.grid, self.row):
            self.rest.reverse()
        while self.rest:
            column = self.rest.pop(0)
            if self._cell(column).is_text:
                self._read_text(column)
            elif self._cell(column).is_value:
                self._read_lone_value(column)

    def _read_text(self, column: int) -> None:
        label = read_label(self._cell(column).text)
        ways = self._within_one_cell, self._before_words, self._before_numbers, self._over_a_number
        for way in (*ways, self._before_other_digits):
            if way(column, label):
                return
        self._read_title(column, label)

    def _cell(self, column: int) -> Cell:
        return self.grid.at(self.row, column)

    def _next(self, column: int) -> Cell:
        """The cell that follows this one, if it is near enough to be its value."""
        if self.rest and self.rest[0] - self.grid.sheet.merged_to(self.row, column) <= _NEAR:
            return self._cell(self.rest[0])
        return EMPTY

    def _run(self, test: Callable[[Cell], bool], skip: int = 0) -> list[int]:
        """The next columns, for as long as their cells pass the test."""
        return list(takewhile(lambda column: test(self._cell(column)), self.rest[skip:]))

    def _mark(self, columns: list[int], mark: Mark) -> None:
        for column in columns:
            self.grid.mark([self.grid.sheet.line(self.row)], column, mark)

    def _state(self, label: Label, value: Cell, column: int, further: bool = False) -> None:
        if self._cell(column).struck:
            self._mark([column], _STRUCK)
            return
        self._mark([column], NO_USE)
        if key := fact_key(label, self.vendor):
            self.found.stated.append(Stated(key, label, value, self.grid, self.row, column, further))

    def _within_one_cell(self, column: int, label: Label) -> bool:
        """As in "Density: 1200 kg/m3", "D = 38 mm, L = 2.5 m" or "Pipe diameter 38 mm"."""
        if label.key and not self._next(column).is_empty:
            return False
        text = self._cell(column).text
        if titled := _TITLE_WITH_FACTS.fullmatch(text):  # "Pipe 1 (D = 13 mm)"
            text = titled[1]
        known = [self._state_pair(name, written, column) for name, written in pairs(text)]
        return any(known) and not titled

    def _state_pair(self, name: str, written: str, column: int) -> bool:
        label = read_label(name)
        if label.key in WORDED:
            self._state(label, text_cell(written), column)
            return True
        name, written = remark_apart(name, written)
        value = read_cell(written, self.grid.sheet.decimal)
        if value.is_number:
            label = read_label(name, value.unit or unit_in(self._next(column)))
        if label.key or value.is_number:
            self._state(label, value, column)
        return bool(label.key) or value.is_value

    def _before_words(self, column: int, label: Label) -> bool:
        """As in "Sample, Mud A, Mud B"."""
        if not self._is_wanted_word(label) or self._next(column).is_empty:
            return False
        is_adjacent = self.rest[0] == column + 1
        if label.rank == Rank.LOOSE and not is_adjacent and not self._cell(column).text.endswith(":"):
            return False
        self._mark([column], FACT_NAME)
        values = self._words_after(is_adjacent)
        for number, value in enumerate(values):
            self._state(label, self._cell(value), value, further=number > 0)
        del self.rest[: len(values[:1])]  # a further text may still be a title, or the label of a number
        return True

    def _is_wanted_word(self, label: Label) -> bool:
        return label.key in WORDED and bool(fact_key(label, self.vendor))

    def _words_after(self, is_adjacent: bool) -> list[int]:
        """Up to the next label. Right beside its own, a sample's name may be any word, even "Mud"."""
        if is_adjacent and not self._cell(self.rest[0]).text.endswith(":"):
            return [self.rest[0], *self._run(_is_no_label, skip=1)]
        words = self._run(_is_no_label)
        if words and self._cell(words[0] + 1).is_number and not self._cell(words[0] + 1).unit:  # so it labels that
            return []
        return words

    def _before_numbers(self, column: int, label: Label) -> bool:
        """A label, perhaps a symbol and a unit, then values, then perhaps the unit and a word such as "absolute"."""
        between = self._run(_is_symbol_or_unit)[:2]
        values = self._run(holds_value, skip=len(between))
        if not values or self._next(column).is_empty or self._is_numbered_title(column, label):
            return False
        if not label.key and self._next(column).content is Content.CLOCK and self.grid.is_lone(self.row, column):
            return False  # a title, with its date further on
        del self.rest[: len(between) + len(values)]
        self._mark([column, *between], FACT_NAME)
        units = self.grid.along(self.row, reversed(between)).where(is_unit)
        text, unit = self._with_what_follows(self._cell(column).text, unit_in(units.first), values[-1])
        self._state_numbers(text, unit, values)
        self._state_restatements(text, values[-1] + 2)
        return True

    def _state_restatements(self, text: str, column: int) -> None:
        """More values, each with its unit after it: the last two cells of "Pipe diameter, 38, mm, 0.038, m"."""
        while self.rest[:2] == [column, column + 1] and self._cell(column).is_number:
            if not is_unit_of(self._cell(column + 1), text):
                return
            label = read_label(text, unit_in(self._cell(column + 1)))
            self._state(label, self._cell(column), column, further=True)
            self._mark([column + 1], FACT_NAME)
            del self.rest[:2]
            column += 2

    def _over_a_number(self, column: int, label: Label) -> bool:
        """As in a form, where each box has its label on top."""
        before, value = self.grid.along(self.row + 1, (column - 1, column))
        is_alone = before.is_empty and not holds_value(self.grid.at(self.row + 2, column))
        if not value.is_number or not is_alone or not self._cell(column + 1).is_empty:
            return False
        unit = value.unit or unit_in(self.grid.at(self.row + 1, column + 1))
        label = read_label(self._cell(column).text, unit)
        if si_unit(label.key) is None or not fact_key(label, self.vendor):
            return False
        self._mark([column], FACT_NAME)
        _Line(self.grid, self.row + 1, self.vendor, self.found)._state(label, value, column)
        self.grid.free[self.row + 1][column] = EMPTY
        return True

    def _state_numbers(self, text: str, unit: str, columns: list[int]) -> None:
        """Several numbers after an unknown label may be a row of readings that has lost its table."""
        for number, column in enumerate(columns):
            label = read_label(text, self._cell(column).unit or unit)
            if label.key not in WORDED:
                self._state(label, self._cell(column), column, further=number > 0)
        is_explained = read_label(text, unit).key or self.vendor.is_instrument or is_summary(text)
        if len(columns) > 1 and not is_explained:
            self._mark(columns, _STRAY)

    def _with_what_follows(self, text: str, unit: str, last: int) -> tuple[str, str]:
        """The label and its unit, with what the cells after the value add to them."""
        own_unit = self._cell(last).unit
        word = self._word_beside(last, text)
        if (
            not read_label(text).unit
            and not qualifies(word, text, unit or own_unit)
            and self._is_unit(word, unit or own_unit)
        ):
            unit = bare_unit(word.text)
            self._mark([self.rest.pop(0)], FACT_NAME)
            word = self._word_beside(last + 1, text)
        if qualifies(word, text, unit or own_unit):
            text = f"{text} {word.text}"
            self._mark([self.rest.pop(0)], FACT_NAME)
        return text, unit

    def _word_beside(self, column: int, text: str) -> Cell:
        """The next cell to be read, unless it stands further off or is the label of a further number."""
        cells = self.grid.along(self.row, self.rest[:2])
        if not cells or abs(self.rest[0] - column) > 1:
            return EMPTY
        if cells.values and not (cells[0].is_text and is_unit_of(cells[0], text)):
            return EMPTY
        return cells[0]

    def _is_unit(self, word: Cell, known: str) -> bool:
        """A short last word must be the unit that is lacking, even if labfit does not know it."""
        is_last = len(self.rest) == 1 and 0 < len(word.text) <= _LONGEST_UNIT
        return is_unit(word) or (is_last and not known)

    def _before_other_digits(self, column: int, label: Label) -> bool:
        """A known label before what is no plain value: "27 or 38", or an export's "T = 30 °C"."""
        if si_unit(label.key) is None or not fact_key(label, self.vendor):
            return False
        self._mark([column], FACT_NAME)
        value = self._next(column)
        is_next_label = label_key(value) and "=" not in value.text
        if value.is_text and not is_unit(value) and not is_next_label and re.search(r"\d", value.text):
            text, written = remark_apart(self._cell(column).text, re.sub(r"^\S{1,6} ?= ?", "", value.text))
            value = read_cell(written, self.grid.sheet.decimal)
            self._state(read_label(text, value.unit), value, self.rest.pop(0))
        return True

    def _is_numbered_title(self, column: int, label: Label) -> bool:
        """As in "2, Mud B, 1"."""
        is_second = self.grid.filled(self.row)[:2] == [column - 1, column]
        return is_second and not label.key and self._cell(column - 1).is_number

    def _read_title(self, column: int, label: Label) -> None:
        text = self._cell(column).text
        is_unfilled = self._is_wanted_word(label) and (label.rank == Rank.PLAIN or text.endswith(":"))
        if is_unfilled or (text.endswith(":") and self.rest):  # a label with no value, or no known one
            return
        is_lone = self.grid.is_lone(self.row, column)
        if self._is_numbered_title(column, label):
            is_lone = True
            self._mark(self.grid.values(self.row), TITLE)
            self.rest.clear()
        self._add_title(column, is_lone)

    def _read_lone_value(self, column: int) -> None:
        """A value with a unit, such as "40 °C", may be a title. A bare number is left over."""
        cell = self._cell(column)
        is_over_a_table = self.grid.is_taken(self.row + 1, [column]) or len(self.grid.filled(self.row)) > 1
        if cell.unit or (is_over_a_table and self.grid.has_numbered_titles(self.row)):
            self._add_title(column, self.grid.is_lone(self.row, column))
        elif cell.is_number and not self.vendor.is_instrument:
            self._mark([column], _STRAY)

    def _add_title(self, column: int, is_lone: bool) -> None:
        self.found.titles.append(Title(self._cell(column).text, self.row, column, is_lone))
        if is_lone:
            self._mark([column], TITLE)


def _is_mirrored(grid: Grid, row: int) -> bool:
    """Whether the label comes last. Words before a label are its value only in a list of such rows."""
    cells = grid.row(row).filled
    if len(cells) == 2 and label_key(cells[1]) in WORDED and _is_no_label(cells[0]):
        return _number_comes_first(grid.row(row - 1).filled) or _number_comes_first(grid.row(row + 1).filled)
    return _number_comes_first(cells)


def _number_comes_first(cells: Cells) -> bool:
    """As in "38, Pipe diameter [mm]" and "38, mm, Pipe diameter"."""
    if len(cells) not in (2, 3) or si_unit(label_key(cells[-1])) is None:
        return False
    before = Cells(cells[:-1])
    return len(before.numbers) == 1 and len(before.where(is_unit)) == len(before) - 1


def _is_sign(cell: Cell) -> bool:
    return cell.text in (":", "=") and not holds_value(cell)


def _is_no_label(cell: Cell) -> bool:
    return not cell.text.endswith(":") and not read_label(cell.text).key


def _is_symbol_or_unit(cell: Cell) -> bool:
    return not holds_value(cell) and (is_unit(cell) or len(cell.text) <= _SYMBOL)
