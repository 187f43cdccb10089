"""The columns under one header, sorted by what their first rows hold."""

from collections.abc import Callable, Sequence

import numpy as np

from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.cells import Cells, holds_value
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.headers import Header
from labfit.records.inputs import FloatArray
from labfit.records.quantities import is_reading, is_stand_in

Statistic = Callable[[FloatArray], object]

_SET_BY_USER = ("shear_rate", "speed", "reynolds")  # beside the flows
_ROUNDING = 0.005  # how far a summary, as it was written down, may lie from its exact value


class Body:
    def __init__(self, grid: Grid, header: Header, columns: Columns) -> None:
        self.grid = grid
        self.header = header
        self.columns = columns
        self.numeric = columns.where(lambda column: self._sample(column).values)
        self.worded = columns.without(*self.numeric).where(lambda column: self._sample(column).texts)
        # The columns that tell a reading from another row: those of known quantities, if there are enough.
        self.measured = self.numeric
        if len(self.numeric.quantities) > 1:
            self.measured = columns.quantities.without(*self.worded)
        self.leading = columns.at(range(min(self.measured.indices, default=0)))
        self.driver = self._find_driver()

    def _sample(self, column: Column) -> Cells:
        return self.grid.down(column.index, self.header.sample)

    def _find_driver(self) -> Column | None:
        """The column whose order shows whether readings go on or start again: most often the rate or the flow."""
        columns = self.measured.at(self.numeric.indices).but("time", "index")
        if self.columns.across or not columns:
            return None
        readings = columns.where(lambda column: is_reading(column.key))
        return [*columns.where(self._was_varied), *readings, *columns][0]

    def _was_varied(self, column: Column) -> bool:
        is_set = column.key in _SET_BY_USER or is_stand_in(column.key)
        return is_set and len(set(self._sample(column).shown)) > 1

    def numbers(self, column: Column, rows: Sequence[int]) -> FloatArray:
        return self.grid.down(column.index, rows).numbers

    def count_readings(self, row: int) -> int:
        """In how many of the measured columns this row has a value."""
        return sum(_is_reading_of(self.grid.at(row, column.index), column) for column in self.measured)

    def is_full(self, row: int) -> bool:
        return self.count_readings(row) == len(self.measured)

    def continues_order(self, row: int, column: Column, above: Sequence[int]) -> bool:
        before = self.numbers(column, above[-3:])[-2:]  # one of them may be a slip
        steps = np.diff([*before, *self.numbers(column, [row])])
        return len(steps) == 2 and bool(steps[0] * steps[1] > 0)

    def sums_up(self, row: int, above: Sequence[int], statistic: Statistic) -> bool:
        """Whether this statistic of the rows above gives every number in the row."""
        compared = False
        for column in self.measured.where(lambda column: self.grid.at(row, column.index).is_number):
            values = self.numbers(column, above)
            if len(values) < 2:
                continue
            if not np.isclose(self.grid.at(row, column.index).number, np.asarray(statistic(values)), _ROUNDING, 0.0):
                return False
            compared = True
        return compared


def levels(values: FloatArray) -> FloatArray:
    """The values without those that repeat the one before."""
    return values[np.diff(values, prepend=np.nan) != 0]


def is_ordered(values: FloatArray) -> bool:
    """Whether they rise or fall in long runs."""
    turns = np.count_nonzero(np.diff(np.sign(np.diff(values))))
    return bool(turns <= (len(values) - 3) / 4)


def _is_reading_of(cell: Cell, column: Column) -> bool:
    """A value with another quantity's unit, such as "40 °C" among rates, is none."""
    if cell.unit in ("", column.unit) or not column.is_quantity:
        return holds_value(cell)
    return column.in_unit(cell.unit).has_unit_of(column.key)
