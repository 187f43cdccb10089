"""A sheet of cells as its user saw it, whatever file it came from."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from labfit.records.inputs import FloatArray
from labfit.records.problems import Notice

MAX_CELLS = 20_000_000  # beyond this, a sheet's cells no longer fit the memory of a lab's computer
KEPT_ROWS = 3  # rows of cells before and after a fold

Texts = NDArray[np.bytes_]  # in UTF-8, which takes a quarter of the room of NumPy's own strings


class Content(Enum):
    EMPTY = auto()
    NUMBER = auto()  # perhaps with a unit: "38 mm", or a cell shown as 45 %
    CLOCK = auto()  # a time of day, a duration or a date
    TEXT = auto()
    MISSING = auto()  # a sign that there is no reading: "n/a", "---", a logger's -7999
    ERROR = auto()  # "#DIV/0!"
    UNSAVED = auto()  # a formula whose value was never saved


@dataclass(frozen=True, slots=True)
class Cell:
    content: Content = Content.EMPTY
    text: str = ""  # as shown
    number: float = math.nan  # as shown, so 45 for "45 %". NaN for all but a NUMBER.
    unit: str = ""  # the cell's own, which comes before its header's
    ambiguous: bool = False  # "1,234", where nothing tells a decimal mark from a thousands mark
    written: bool = True  # as text, rather than stored as a workbook's number
    hidden: bool = False  # its row or its column is
    struck: bool = False

    @property
    def is_empty(self) -> bool:
        return self.content is Content.EMPTY

    @property
    def is_number(self) -> bool:
        return self.content is Content.NUMBER

    @property
    def is_value(self) -> bool:
        return self.content in (Content.NUMBER, Content.CLOCK)

    @property
    def is_text(self) -> bool:
        return self.content is Content.TEXT

    @property
    def is_failed(self) -> bool:
        """Whether it stands where a value should. Unlike a blank, it never repeats the cell above."""
        return self.content in (Content.MISSING, Content.ERROR, Content.UNSAVED)


EMPTY = Cell()


def text_cell(text: str) -> Cell:
    return Cell(Content.TEXT, text) if text else EMPTY


def number_cell(number: float, unit: str = "") -> Cell:
    return Cell(Content.NUMBER, f"{number:.15g} {unit}".rstrip(), number, unit, written=False)


@dataclass(frozen=True)
class Fold:
    """The further rows of a long table, which follow one row of cells and are like it, as an array for each column."""

    length: int
    numbers: dict[int, FloatArray]  # NaN where a reading is missing
    texts: dict[int, Texts]  # of clocks and words


@dataclass(frozen=True)
class Area:
    """A block of cells. Both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Statement:
    """A fact that the export's format defines. It holds as a label and its value would in this place."""

    key: str
    label: str  # as the file spells it
    value: Cell  # with its unit
    row: int
    column: int


@dataclass(frozen=True)
class SetAside:
    """Cells that the export's format explains, and that were taken out of the rows."""

    area: Area
    count: int
    reason: str  # "the instrument's calibration"


@dataclass
class Sheet:
    """Rows and columns count from 0. A row with a fold stands for itself and for the fold's rows."""

    name: str  # "" for a text file
    rows: list[list[Cell]]  # ragged
    folds: dict[int, Fold] = field(default_factory=dict)  # by the row that each follows
    merged: list[Area] = field(default_factory=list)  # only the first cell of each has content
    hidden: bool = False
    separator: str = ""  # of text; " " for any run of spaces
    decimal: str = ""  # the mark that its written numbers show, if any does
    cut_off: bool = False  # the text ends with no line end, so perhaps within a number
    statements: list[Statement] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    instrument: str = ""  # as far as the export's form tells it, where no cell states it
    notices: list[Notice] = field(default_factory=list)  # for every dataset of the sheet

    def at(self, row: int, column: int) -> Cell:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return EMPTY

    def merged_to(self, row: int, column: int) -> int:
        """The last column that this cell is merged over."""
        return self._merged_ends.get((row, column), column)

    @cached_property
    def _merged_ends(self) -> dict[tuple[int, int], int]:
        return {(area.top, area.left): area.right for area in self.merged}

    def filled(self) -> Iterator[tuple[int, int, Cell]]:
        """The row, the column and the cell, wherever there is content."""
        for row, cells in enumerate(self.rows):
            for column, cell in enumerate(cells):
                if not cell.is_empty:
                    yield row, column, cell

    def length(self, row: int) -> int:
        """How many of the file's rows this one stands for."""
        return 1 + self.folds[row].length if row in self.folds else 1

    @cached_property
    def _lines(self) -> NDArray[np.int64]:
        return np.cumsum([1, *map(self.length, range(len(self.rows)))])

    def line(self, row: int) -> int:
        """The row's number as its user sees it."""
        return int(self._lines[row]) if self.folds else row + 1

    def address(self, row: int, column: int) -> str:
        return f"{letter(column)}{self.line(row)}"

    def place(self, what: str) -> str:
        return f'sheet "{self.name}", {what}' if self.name else what

    def lines(self, rows: Sequence[int]) -> NDArray[np.int32]:
        """The number of each of the file's rows that these stand for."""
        spans = [np.arange(self.length(row), dtype=np.int32) + self.line(row) for row in rows]
        return np.concatenate([np.empty(0, dtype=np.int32), *spans])

    def numbers(self, column: int, rows: Sequence[int]) -> FloatArray:
        """A column's numbers in these rows and their folds. NaN where a cell holds none."""
        own = np.array([self.at(row, column).number for row in rows], dtype=float)
        return self._unfolded(own, rows, lambda fold: _numbers_of(fold, column))

    def texts(self, column: int, rows: Sequence[int]) -> Texts:
        """A column's texts in these rows and their folds."""
        own = np.array([self.at(row, column).text.encode() for row in rows], dtype=np.bytes_)
        return self._unfolded(own, rows, lambda fold: _texts_of(fold, column))

    def words(self, column: int, rows: Sequence[int]) -> NDArray[np.object_]:
        """The same as Python's strings, for a column of names."""
        names, indices = np.unique(self.texts(column, rows), return_inverse=True)
        return np.array([name.decode(errors="replace").strip() for name in names], dtype=object)[indices]

    def put(self, column: int, rows: Sequence[int], numbers: FloatArray) -> None:
        """Writes a column's numbers into these rows and their folds. NaN leaves a cell empty."""
        position = 0
        for row in rows:
            cells = self.rows[row]
            cells += [EMPTY] * (column + 1 - len(cells))
            cells[column] = EMPTY if math.isnan(numbers[position]) else number_cell(float(numbers[position]))
            if row in self.folds:
                self.folds[row].numbers[column] = numbers[position + 1 : position + self.length(row)]
            position += self.length(row)

    def _unfolded(self, own: np.ndarray, rows: Sequence[int], folded: Callable[[Fold], np.ndarray]) -> np.ndarray:
        pieces, start = [], 0
        for end, row in enumerate(rows, 1):
            if row in self.folds:
                pieces += [own[start:end], folded(self.folds[row])]
                start = end
        return np.concatenate([*pieces, own[start:]])


@dataclass
class Document:
    """One file's sheets, and what its user should know of how it was opened."""

    sheets: list[Sheet]
    notices: list[Notice] = field(default_factory=list)


def _numbers_of(fold: Fold, column: int) -> FloatArray:
    if column in fold.numbers:
        return fold.numbers[column]
    return np.full(fold.length, np.nan)


def _texts_of(fold: Fold, column: int) -> Texts:
    if column in fold.texts:
        return fold.texts[column]
    values, indices = np.unique(_numbers_of(fold, column), return_inverse=True)
    texts = [b"" if math.isnan(value) else b"%.15g" % value for value in values]
    return np.array(texts, dtype=np.bytes_)[indices]


def letter(column: int) -> str:
    """A column's name in a spreadsheet."""
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
