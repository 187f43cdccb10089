"""A header's columns, with the rows of readings under them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from labfit.importers.account import Lines, Mark
from labfit.importers.formats.sheet import Area, Cell, letter
from labfit.importers.layout.cells import Cells
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.context import Context
from labfit.importers.layout.grid import Grid
from labfit.records.inputs import FloatArray

_PREVIEW = 2000  # readings that are enough to weigh a column by


@dataclass(eq=False)
class Table:
    grid: Grid = field(repr=False)
    columns: Columns
    header: int | None  # its row
    rows: list[int]
    heads_it: bool = True  # the header is its own, and not that of a table further up
    new_units: list[int] = field(default_factory=list)  # rows of units, each of which holds from there down
    context: Context = field(default_factory=Context)
    order: int = 0  # among the tables of its file
    _cells: dict[int, Cells] = field(default_factory=dict, repr=False)
    _previews: dict[int, FloatArray] = field(default_factory=dict, repr=False)

    @cached_property
    def lines(self) -> Lines:
        """The line of each reading. A row of a long file may stand for many."""
        sheet = self.grid.sheet
        if sheet.folds:
            return sheet.lines(self.rows)
        return np.array(self.rows, dtype=np.int32) + 1

    @cached_property
    def positions(self) -> list[int]:
        """Where each of its rows stands among its readings."""
        lengths = list(map(self.grid.sheet.length, self.rows))
        return [0, *np.cumsum(lengths[:-1], dtype=int).tolist()]

    @cached_property
    def _row_at(self) -> dict[int, int]:
        return {self.grid.sheet.line(row): row for row in self.rows}

    @cached_property
    def _headers(self) -> list[str]:
        if self.header is None:
            return []
        return Cells(self.grid.sheet.rows[self.header]).shown

    @property
    def top(self) -> int:
        if self.header is None or not self.heads_it:
            return self.rows[0]
        return self.header

    @property
    def area(self) -> Area:
        """Its readings, in the file's own rows and columns."""
        return self.grid.as_filed(Area(self.rows[0], self.columns[0].index, self.rows[-1], self.columns[-1].index))

    @property
    def is_folded(self) -> bool:
        return len(self.lines) > len(self.rows)

    def cells(self, column: Column) -> Cells:
        """One for each row, and so none for the readings within folds."""
        if column.index not in self._cells:
            self._cells[column.index] = self.cells_now(column)
        return self._cells[column.index]

    def cells_now(self, column: Column) -> Cells:
        """The same, while its rows and cells may still change."""
        return Cells(self.grid.sheet.at(row, column.index) for row in self.rows)

    def cell(self, line: int, column: Column) -> Cell:
        """Of a table with no folds."""
        return self.grid.sheet.at(self._row_at[line], column.index)

    def numbers(self, column: Column) -> FloatArray:
        """As written, one for each reading."""
        return self.grid.sheet.numbers(column.index, self.rows)

    def preview(self, column: Column) -> FloatArray:
        """Some of those numbers, from the same rows for every column."""
        if column.index not in self._previews:
            self._previews[column.index] = self.numbers(column)[:: len(self.lines) // _PREVIEW + 1].copy()
        return self._previews[column.index]

    def where(self, first: int = 0, last: int = 0) -> str:
        """The cells of the whole table, or of its lines from `first` to `last`."""
        start = self.grid.address(first or self.grid.sheet.line(self.top), self.columns[0].index)
        end = self.grid.address(last or self.lines[-1], self.columns[-1].index)
        return self.grid.sheet.place(f"cells {start}:{end}")

    def span(self, column: Column, first: int, last: int) -> str:
        """A column's cells between these lines."""
        return f"{self.grid.address(first, column.index)}:{self.grid.address(last, column.index)}"

    def header_cell(self, column: Column) -> str:
        if self.header is None:
            return self.grid.place(self.rows[0], column.index)
        return self.grid.place(self.header, column.index)

    def handle(self, column: Column) -> str:
        """What the setting `columns` calls this column: its header, unless that is blank or comes twice."""
        if column.header and self._headers.count(column.header) == 1:
            return column.header
        if self.grid.turned:
            return str(column.index + 1)
        return letter(column.index)

    def mark(self, columns: list[Column], mark: Mark, lines: Lines | None = None) -> None:
        """Enters these columns in the ledger: whole, or at these lines."""
        if lines is None:
            lines = self.lines
        for column in columns:
            self.grid.mark(lines, column.index, replace(mark, handle=self.handle(column)))
