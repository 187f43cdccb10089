"""What each row under a header is: a reading, or one of the things that people put among their readings."""

import re
from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import partial

import numpy as np

from labfit.importers.layout.body import Body, Statistic, is_ordered, levels
from labfit.importers.layout.cells import (
    holds_value,
    is_heading,
    is_label,
    is_marked_number,
    is_summary,
    is_unit,
    label_key,
    may_be_unit,
)
from labfit.importers.layout.columns import Column, Columns
from labfit.language import bare_unit, word_list
from labfit.records.quantities import WORDED, is_reading

_COMMENTED_OUT = re.compile(r"(#+|%|//|!)\s*[-+]?[\d.,]+([eE][-+]?\d+)?")
_STATISTICS: tuple[Statistic, ...] = (np.mean, np.median, np.sum, np.min, np.max, np.std, partial(np.std, ddof=1), len)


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
    WORDS = auto()  # a remark over all the columns, or an unknown header
    HEADER = auto()  # of another table


def classify(body: Body, row: int, above: Sequence[int]) -> Row:
    """`above` are the rows of readings since the last summary or fact."""
    if row == body.header.start and _numbers_the_columns(body, row):
        return Row.HEADER_AGAIN
    if body.is_full(row) and not _summary_labels(body, row):
        return Row.READING
    line = _Line(body, row, above)
    if not line.cells:
        return Row.BLANK
    rules = _WITH_VALUES if line.found else _WITHOUT_VALUES
    for applies, kind in rules:
        if applies(line):
            return kind
    return Row.NOTE


def _numbers_the_columns(body: Body, row: int) -> bool:
    """As "1, 2, 3" does under a form's header. Were it the first reading, the second would start with 2."""
    indices = body.columns.at(body.grid.filled(row)).indices
    texts = list(map(bare_unit, body.grid.along(row, indices).shown))
    counts = len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]
    return counts and body.grid.at(row + 1, indices[0]).number != 2


def _summary_labels(body: Body, row: int) -> Columns:
    """The columns before the readings that say "Average" or the like in this row."""
    return body.leading.where(lambda column: _says_summary(body.grid.at(row, column.index).text))


def _says_summary(text: str) -> bool:
    """A spreadsheet labels its subtotals like "Mud A Average"."""
    return is_summary(text) or word_list("average").matches(text.rpartition(" ")[2])


class _Line:
    """A row that is not plainly a reading."""

    def __init__(self, body: Body, row: int, above: Sequence[int]) -> None:
        self.body = body
        self.grid = body.grid
        self.row = row
        self.above = above
        self.filled = body.columns.at(self.grid.filled(row))
        self.cells = self.grid.along(row, self.filled.indices)
        self.lead = self.cells.first
        self.words = self.cells.where(lambda cell: cell.is_text or cell.unit)
        self.in_place_of_readings = self.grid.along(row, body.measured.indices).texts
        self.found = body.count_readings(row)

    def is_summary(self) -> bool:
        if labels := _summary_labels(self.body, self.row):
            return not self._only_sounds_like_a_summary(labels[0])
        return is_summary(self.lead.text) and self.filled[0] in self.body.measured

    def _only_sounds_like_a_summary(self, label: Column) -> bool:
        """A sample may be called "STD", and a remark may say "max". Then the numbers sum up nothing above them."""
        before, text, after = self.grid.down(label.index, range(self.row - 1, self.row + 2)).shown
        if not self.above or text in (before, after):
            return True
        if self.found < 2 or word_list("average").found_in(text):
            return False
        if any(self.body.sums_up(self.row, self.above, statistic) for statistic in _STATISTICS):
            return False
        if self.body.driver is None:
            return label in self.body.worded
        return label.key == "sample" or self.body.continues_order(self.row, self.body.driver, self.above)

    def is_full(self) -> bool:
        return self.body.is_full(self.row)

    def is_numbered_title(self) -> bool:
        """As in "2, Mud B, 1": words in place of a reading, and a number where no reading has one."""
        if not self.lead.is_number or not self.in_place_of_readings:
            return False
        unheaded = self.body.columns.of("").where(lambda column: not column.header)
        return any(map(self._has_a_lone_number, [*unheaded.indices, self.body.columns[-1].index + 1]))

    def _has_a_lone_number(self, column: int) -> bool:
        above, here, below = self.grid.down(column, range(self.row - 1, self.row + 2))
        return here.is_number and not above.is_number and not below.is_number

    def replaces_a_rate(self) -> bool:
        """Even a word such as "max" or "air" does, where the rates go on past it and it is no label with a unit."""
        driver, lead = self.body.driver, self.lead.text
        if driver is None or self.filled[0] != driver or self.row - 1 not in self.above[-1:]:
            return False
        is_one_word = lead.isalpha() and len(self.words) == 1 and label_key(self.lead) not in WORDED
        return is_one_word and self.body.continues_order(self.row + 1, driver, self.above)

    def is_number_over_a_header(self) -> bool:
        """A sample's number, as the title of its table."""
        return len(self.cells) == 1 and is_heading(self.grid.at(self.row + 1, self.filled[0].index))

    def is_an_amount(self) -> bool:
        """As "pause, 10, min"."""
        if len(self.cells) != 3 or not self.lead.is_text or self.names_a_fact():
            return False
        return self.cells[1].is_number and is_unit(self.cells[2]) and self.filled[2] in self.body.measured

    def starts_as_a_reading(self) -> bool:
        """With a number, however it is marked, or with a name in a column of names."""
        if not self.lead.is_text or is_marked_number(self.lead):
            return True
        is_in_names = self.filled[0] in self.body.worded or self.filled[0].key in (*WORDED, "segment")
        return is_in_names and (self.found > 1 or not is_label(self.lead))

    def is_commented_out(self) -> bool:
        return len(self.cells) > 1 and _COMMENTED_OUT.fullmatch(self.lead.text) is not None

    def names_a_reading(self) -> bool:
        return is_reading(label_key(self.lead))

    def names_a_fact(self) -> bool:
        return bool(label_key(self.lead))

    def stands_among_readings(self) -> bool:
        """Whether words before a number replace a reading, and do not label a result such as "Gel, 12"."""
        if is_label(self.lead):
            return False
        follows = self.row == self.body.header.start or self.row - 1 in self.above[-1:]
        precedes = self.body.is_full(self.row + 1)
        if self.found > 1:
            return follows or precedes
        column = self.body.measured.at(self.grid.values(self.row))[0]
        has_no_order = not is_ordered(levels(self.body.numbers(column, self.above)))
        return follows and (precedes or has_no_order or self.body.continues_order(self.row, column, self.above))

    def has_no_words(self) -> bool:
        return not self.words

    def repeats_header(self) -> bool:
        if self.body.header.row is None:
            return False
        indices = self.body.measured.indices
        return self.grid.along(self.row, indices).shown == self._header_texts(self.body.header.row, indices)

    def _header_texts(self, header: int, indices: list[int]) -> list[str]:
        return [self.grid.sheet.at(header, index).text for index in indices]

    def restates_units(self) -> bool:
        if not all(map(may_be_unit, self.in_place_of_readings)):
            return False
        return any(map(self._has_its_unit, self.body.measured))

    def _has_its_unit(self, column: Column) -> bool:
        cell = self.grid.at(self.row, column.index)
        return cell.is_text and column.in_unit(bare_unit(cell.text)).has_unit_of(column.key)

    def is_all_marked(self) -> bool:
        return len(self.in_place_of_readings) > 1 and all(map(is_marked_number, self.in_place_of_readings))

    def names_the_operator(self) -> bool:
        """The one fact that says nothing of the readings."""
        return label_key(self.lead) == "operator" and len(self.cells) <= 2

    def states_a_fact(self) -> bool:
        if not self.names_a_fact() or self.names_a_reading():
            return False
        if len(self.cells) == 1:
            return re.search(r"[:=：]\s*\S", self.lead.text) is not None
        if holds_value(self.cells[1]):
            return True
        return label_key(self.lead) in WORDED and not any(map(is_heading, self.cells[1:]))

    def says_one_thing(self) -> bool:
        return len(set(self.words.shown)) == 1

    def has_headings(self) -> bool:
        return any(map(is_heading, self.words))

    def covers_the_numbers_below(self) -> bool:
        below = self.body.columns.at(self.grid.values(self.row + 1))
        return len(self.grid.along(self.row, below.indices).texts) == len(below)


# The first rule that applies says what a row is. Where none does, it is a note.
_Rules = tuple[tuple[Callable[[_Line], bool], Row], ...]
_WITH_VALUES: _Rules = (
    (_Line.replaces_a_rate, Row.READING),
    (_Line.is_summary, Row.SUMMARY),
    (_Line.is_full, Row.READING),
    (_Line.is_numbered_title, Row.NOTE),
    (_Line.is_number_over_a_header, Row.NOTE),
    (_Line.is_an_amount, Row.NOTE),
    (_Line.starts_as_a_reading, Row.READING),
    (_Line.is_commented_out, Row.COMMENTED_OUT),
    (_Line.names_a_reading, Row.HEADER),
    (_Line.names_a_fact, Row.FACT),
    (_Line.stands_among_readings, Row.READING),
)
_WITHOUT_VALUES: _Rules = (
    (_Line.has_no_words, Row.NO_READING),
    (_Line.repeats_header, Row.HEADER_AGAIN),
    (_Line.restates_units, Row.UNITS),
    (_Line.is_all_marked, Row.READING),
    (_Line.is_commented_out, Row.COMMENTED_OUT),
    (_Line.names_the_operator, Row.NOTE),
    (_Line.states_a_fact, Row.FACT),
    (_Line.says_one_thing, Row.NOTE),
    (_Line.has_headings, Row.HEADER),
    (_Line.covers_the_numbers_below, Row.WORDS),
)
