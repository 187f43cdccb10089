"""What each row under a header is: a reading, or one of the things that people put among their readings."""

import re
from collections.abc import Callable, Sequence
from enum import Enum, auto

import numpy as np

from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.grid import (
    Grid,
    holds_value,
    is_label,
    is_marked_number,
    is_summary,
    is_unit_cell,
    label_key,
)
from labfit.importers.layout.headers import SAMPLE, Header
from labfit.importers.layout.table import Column, across
from labfit.language import Rank, bare_unit, read_label, scale_of, word_list
from labfit.records.inputs import FloatArray
from labfit.records.quantities import WORDED, is_reading, is_stand_in

_COMMENTED_OUT = re.compile(r"(#+|%|//|!)\s*[-+]?[\d.,]+([eE][-+]?\d+)?")
_ROUNDING = 0.005  # how far a summary, as it was written down, may lie from its exact value
_STATISTICS: tuple[Callable[[FloatArray], float], ...] = (
    np.mean,
    np.median,
    np.sum,
    np.min,
    np.max,
    np.std,
    lambda values: float(np.std(values, ddof=1)),
    len,
)


class Row(Enum):
    BLANK = auto()
    READING = auto()
    NO_READING = auto()  # only a point's number, or dashes
    COMMENTED_OUT = auto()
    SUMMARY = auto()
    UNITS = auto()
    HEADER_AGAIN = auto()
    FACT = auto()
    NOTE = auto()  # a remark, or the next table's title: the readings after it tell which
    WORDS = auto()  # a remark over several cells, or an unknown header
    HEADER = auto()  # of another table


class Body:
    """The rows under one block of columns."""

    def __init__(self, grid: Grid, header: Header, columns: list[Column]) -> None:
        self.grid = grid
        self.header = header
        self.columns = columns
        sample = range(header.start, header.start + SAMPLE)
        numeric = [c for c in columns if any(holds_value(grid.at(row, c.index)) for row in sample)]
        self.worded = [c for c in columns if c not in numeric and any(grid.at(row, c.index).is_text for row in sample)]
        known = [column for column in columns if column.is_quantity and column not in self.worded]
        self.measured = known if sum(column in numeric for column in known) > 1 else numeric
        self.leading = [column for column in columns if self.measured and column.index < self.measured[0].index]
        self.driver = self._driver(numeric)

    def _driver(self, numeric: list[Column]) -> Column | None:
        """The column whose order shows whether readings go on or start again: most often the rate or the flow."""
        if across(self.columns):
            return None
        columns = [column for column in self.measured if column in numeric and column.key not in ("time", "index")]
        set_by_user = [c for c in columns if c.key in ("shear_rate", "speed", "reynolds") or is_stand_in(c.key)]
        varied = [column for column in set_by_user if len(set(self._first_numbers(column))) > 1]
        readings = [column for column in columns if is_reading(column.key)]
        return next(iter(varied + readings + columns), None)

    def _first_numbers(self, column: Column) -> list[str]:
        return [self.grid.at(row, column.index).text for row in range(self.header.start, self.header.start + SAMPLE)]

    def numbers(self, column: Column, rows: Sequence[int]) -> FloatArray:
        values = np.array([self.grid.at(row, column.index).number for row in rows])
        return values[np.isfinite(values)]

    def classify(self, row: int, above: Sequence[int]) -> Row:
        """`above` are the rows of readings since the last break."""
        found = self._found(row)
        if any(is_summary(self.grid.at(row, column.index).text) for column in self.leading) and found:
            return Row.READING if self._only_named_like_a_summary(row, above) else Row.SUMMARY
        if found == len(self.measured):
            return Row.READING
        cells = [cell for column in self.columns if not (cell := self.grid.at(row, column.index)).is_empty]
        if not cells:
            return Row.BLANK
        if found:
            return self._with_values(row, cells, above)
        return self._without_values(row, cells)

    def _found(self, row: int) -> int:
        return sum(_is_reading_of(self.grid.at(row, column.index), column) for column in self.measured)

    def _with_values(self, row: int, cells: list[Cell], above: Sequence[int]) -> Row:
        first = next(column for column in self.columns if not self.grid.at(row, column.index).is_empty)
        lead = cells[0]
        if is_summary(lead.text) and first in self.measured:
            return Row.SUMMARY
        if not lead.is_text or is_marked_number(lead):
            return Row.NOTE if self._is_numbered_title(row) else Row.READING
        if first in self.worded or first.key in (*WORDED, "segment"):
            return self._fact(lead) if is_label(lead) and self._found(row) < 2 else Row.READING
        if _COMMENTED_OUT.fullmatch(lead.text):
            return Row.COMMENTED_OUT
        if is_label(lead):
            return self._fact(lead)
        return Row.READING if self._stands_among_readings(row, above) else Row.NOTE

    def _without_values(self, row: int, cells: list[Cell]) -> Row:
        texts = [cell for cell in cells if cell.is_text or cell.unit]
        in_place = [cell for column in self.measured if (cell := self.grid.at(row, column.index)).is_text]
        if not texts:
            return Row.NO_READING
        if self._repeats_header(row):
            return Row.HEADER_AGAIN
        if self._restates_units(row):
            return Row.UNITS
        if len(in_place) > 1 and all(map(is_marked_number, in_place)):
            return Row.READING
        if _COMMENTED_OUT.fullmatch(texts[0].text) and len(texts) > 1:
            return Row.COMMENTED_OUT
        if _states_a_fact(cells):
            return Row.FACT
        if len({cell.text for cell in texts}) == 1:
            return Row.NOTE
        if any(map(_is_heading, texts)):
            return Row.HEADER
        below = [column for column in self.columns if holds_value(self.grid.at(row + 1, column.index))]
        return Row.WORDS if all(self.grid.at(row, column.index).is_text for column in below) else Row.NOTE

    @staticmethod
    def _fact(label: Cell) -> Row:
        key = label_key(label)
        if is_reading(key):
            return Row.HEADER
        return Row.FACT if key else Row.NOTE

    def _is_numbered_title(self, row: int) -> bool:
        """As in "2, Mud B, 1": words in place of a reading, and a number where no reading has one."""
        beyond = self.columns[-1].index + 1
        worded = any(self.grid.at(row, column.index).is_text for column in self.measured)
        return worded and self.grid.at(row, beyond).is_number and not self.grid.at(row + 1, beyond).is_number

    def _stands_among_readings(self, row: int, above: Sequence[int]) -> bool:
        """Whether words before a number replace a reading, and do not label a result such as "Gel, 12"."""
        found = self._found(row)
        follows = row == self.header.start or (bool(above) and above[-1] == row - 1)
        precedes = self._found(row + 1) == len(self.measured)
        if found > 1:
            return follows or precedes
        column = next(c for c in self.measured if holds_value(self.grid.at(row, c.index)))
        return follows and (precedes or self._is_next_in_order(row, column, above))

    def _is_next_in_order(self, row: int, column: Column, above: Sequence[int]) -> bool:
        steps = np.diff(self.numbers(column, [*above[-2:], row]))
        return len(steps) == 2 and bool(steps[0] * steps[1] > 0)

    def _only_named_like_a_summary(self, row: int, above: Sequence[int]) -> bool:
        """A sample may be called "STD", and a remark may say "max". Then the numbers sum up nothing above them."""
        label = next(c for c in self.leading if is_summary(self.grid.at(row, c.index).text))
        text = self.grid.at(row, label.index).text
        if not above or text in (self.grid.at(row - 1, label.index).text, self.grid.at(row + 1, label.index).text):
            return True
        if self._found(row) < 2 or word_list("average").found_in(text) or self.sums_up(row, above, _STATISTICS):
            return False
        if self.driver is None:
            return label in self.worded
        return self._is_next_in_order(row, self.driver, above) or label.key == "sample"

    def sums_up(self, row: int, above: Sequence[int], statistics: Sequence[Callable[[FloatArray], float]]) -> bool:
        """Whether one of these statistics of the rows above gives every number in this row."""
        pairs = [(self.grid.at(row, c.index).number, self.numbers(c, above)) for c in self.measured]
        pairs = [(value, values) for value, values in pairs if np.isfinite(value) and len(values) > 1]
        return bool(pairs) and any(
            all(np.isclose(value, statistic(values), rtol=_ROUNDING, atol=0.0) for value, values in pairs)
            for statistic in statistics
        )

    def _repeats_header(self, row: int) -> bool:
        if self.header.row is None:
            return False
        sheet = self.grid.sheet
        return all(sheet.at(row, c.index).text == sheet.at(self.header.row, c.index).text for c in self.measured)

    def _restates_units(self, row: int) -> bool:
        cells = [(column, cell) for column in self.measured if (cell := self.grid.at(row, column.index)).is_text]
        if not cells or not all(is_unit_cell(cell) or cell.text != bare_unit(cell.text) for _, cell in cells):
            return False
        return any(column.is_quantity and scale_of(bare_unit(cell.text), column.key) for column, cell in cells)


def _is_reading_of(cell: Cell, column: Column) -> bool:
    """A value with another quantity's unit, such as "40 °C" among rates, is none."""
    if not cell.unit or not column.is_quantity or cell.unit == column.label.unit:
        return holds_value(cell)
    return scale_of(cell.unit, column.key) is not None


def _states_a_fact(cells: list[Cell]) -> bool:
    key = label_key(cells[0])
    if not key or is_reading(key):
        return False
    if len(cells) == 1:
        return re.search(r"[:=：]\s*\S", cells[0].text) is not None
    return (key in WORDED and not any(map(_is_heading, cells[1:]))) or holds_value(cells[1])


def _is_heading(cell: Cell) -> bool:
    label = read_label(cell.text)
    is_plain = bool(label.key) and label.key not in WORDED and label.rank != Rank.QUALIFIED
    return cell.is_text and (is_plain or bool(label.unit))
