"""What laying out a sheet gives: tables, and what is stated around each."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from labfit.importers.account import Lines, Mark
from labfit.importers.formats.sheet import Area, Cell, letter
from labfit.importers.layout.grid import Grid
from labfit.language import Label
from labfit.records.inputs import FloatArray
from labfit.records.quantities import is_of_sample, si_unit


@dataclass(frozen=True)
class Setting:
    key: str
    value: float  # in SI
    unit: str  # as written


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    label: Label
    name: str = ""  # tells it from other columns of its quantity: "Mud A", "Run 2"
    at: Setting | None = None  # where each row is a curve: the speed or the rate of this column's readings

    @property
    def key(self) -> str:
        return self.label.key

    @property
    def is_quantity(self) -> bool:
        return si_unit(self.key) is not None

    def read_as(self, key: str, unit: str | None = None) -> "Column":
        return replace(self, label=replace(self.label, key=key, unit=self.label.unit if unit is None else unit))


def across(columns: Iterable[Column]) -> list[Column]:
    """The columns of a table with one curve to a row, such as a mud report. Empty for any other table."""
    each_at_one = [column for column in columns if column.at]
    of_one_quantity = [column for column in each_at_one if column.key == each_at_one[0].key]
    return of_one_quantity if len(of_one_quantity) > 1 else []


@dataclass(frozen=True)
class Stated:
    """A label with its value."""

    key: str
    label: Label
    value: Cell
    grid: Grid = field(repr=False)
    row: int
    column: int  # of the value
    further: bool = False  # it is not the first value after its label

    @property
    def place(self) -> str:
        return self.grid.place(self.row, self.column)

    def mark(self, mark: Mark) -> None:
        self.grid.mark([self.grid.sheet.line(self.row)], self.column, mark)


@dataclass(frozen=True)
class Title:
    """A text that is no label of a value."""

    text: str
    row: int
    column: int
    lone: bool  # its neighbours are blank


@dataclass(frozen=True)
class Context:
    """What a sheet says of one table."""

    stated: dict[str, list[Stated]] = field(default_factory=dict)
    titles: tuple[Title, ...] = ()
    test: int = 0  # tables of one test may be the legs of one ramp

    @property
    def title(self) -> str:
        return next((title.text.rstrip(" :") for title in reversed(self.titles) if title.lone), "")

    def over(self, columns: Collection[int]) -> "Context":
        """For one of several samples side by side: what stands over its own columns, and what is stated for all."""
        stated = {}
        for key, entries in self.stated.items():
            own = entries if self._is_for_all(key) else [entry for entry in entries if entry.column in columns]
            if own:
                stated[key] = [replace(entry, further=False) for entry in own]
        titles = tuple(replace(title, lone=True) for title in self.titles if title.column in columns)
        return Context(stated, titles, self.test)

    def _is_for_all(self, key: str) -> bool:
        entries = self.stated[key]
        best = min(entry.label.rank for entry in entries)
        if len({entry.column for entry in entries if entry.label.rank == best}) > 1:
            return False
        names = self.stated.get("sample", [])
        under_a_name = len({name.column for name in names}) > 1 and entries[0].row > names[0].row
        return not (under_a_name and is_of_sample(key))


@dataclass(eq=False)
class Table:
    grid: Grid = field(repr=False)
    columns: list[Column]
    header: int | None  # its row
    rows: list[int]
    heads_it: bool = True  # the header is its own, and not that of a table further up
    new_units: list[int] = field(default_factory=list)  # rows of units, each of which holds from there down
    context: Context = field(default_factory=Context)
    order: int = 0  # among the tables of its file

    @cached_property
    def lines(self) -> Lines:
        """The line of each reading. A row of a long file may stand for many."""
        return self.grid.sheet.lines(self.rows)

    @cached_property
    def row_of(self) -> dict[int, int]:
        """The row at each line, but for the lines within folds."""
        return {self.grid.sheet.line(row): row for row in self.rows}

    @property
    def top(self) -> int:
        return self.header if self.header is not None and self.heads_it else self.rows[0]

    @property
    def area(self) -> Area:
        """Its readings, in the file's own rows and columns."""
        return self.grid.as_filed(Area(self.rows[0], self.columns[0].index, self.rows[-1], self.columns[-1].index))

    @property
    def is_folded(self) -> bool:
        return len(self.lines) > len(self.rows)

    def cells(self, column: Column) -> list[Cell]:
        return [self.grid.sheet.at(row, column.index) for row in self.rows]

    def numbers(self, column: Column) -> FloatArray:
        return self.grid.sheet.numbers(column.index, self.rows)

    def positions(self) -> Lines:
        """Where each of its rows stands among its readings."""
        if not self.is_folded:
            return np.arange(len(self.rows), dtype=np.int32)
        lengths = [self.grid.sheet.length(row) for row in self.rows]
        return np.cumsum([0, *lengths[:-1]], dtype=np.int32)

    def where(self, first: int | None = None, last: int | None = None) -> str:
        """The cells of the whole table, or of its lines from `first` to `last`."""
        start = self.grid.address(first or self.grid.sheet.line(self.top), self.columns[0].index)
        end = self.grid.address(last or self.lines[-1], self.columns[-1].index)
        return self.grid.sheet.place(f"cells {start}:{end}")

    def span(self, column: Column, first: int, last: int) -> str:
        """A column's cells between these lines."""
        return f"{self.grid.address(first, column.index)}:{self.grid.address(last, column.index)}"

    def header_cell(self, column: Column) -> str:
        return self.grid.place(self.rows[0] if self.header is None else self.header, column.index)

    def handle(self, column: Column) -> str:
        """What the setting `columns` calls this column: its header, unless that is blank or comes twice."""
        headers = [] if self.header is None else [cell.text for cell in self.grid.sheet.rows[self.header]]
        if column.header and headers.count(column.header) == 1:
            return column.header
        return str(column.index + 1) if self.grid.turned else letter(column.index)

    def mark(self, column: Column, mark: Mark, lines: Lines | None = None) -> None:
        lines = self.lines if lines is None else lines
        self.grid.mark(lines, column.index, replace(mark, handle=self.handle(column)))
