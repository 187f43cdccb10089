"""A sheet while it is being laid out: the cells that nothing has taken yet, read downwards or across."""

from collections.abc import Iterable, Sequence

from labfit.importers.account import Account, Lines, Mark
from labfit.importers.formats.sheet import EMPTY, Area, Cell, Sheet, letter
from labfit.importers.layout.cells import Cells, holds_value


class Grid:
    """In a turned grid, rows are the file's columns."""

    def __init__(self, sheet: Sheet, account: Account, turned: bool = False, caption: str = "") -> None:
        self.sheet = sheet
        self.account = account
        self.turned = turned
        self.caption = caption  # of a turned grid: what the file says that all its rows of readings hold
        self.free = [Cells(row) for row in sheet.rows]

    def __len__(self) -> int:
        return len(self.free)

    def row(self, row: int) -> Cells:
        if 0 <= row < len(self.free):
            return self.free[row]
        return Cells()

    def at(self, row: int, column: int) -> Cell:
        cells = self.row(row)
        if 0 <= column < len(cells):
            return cells[column]
        return EMPTY

    def along(self, row: int, columns: Iterable[int]) -> Cells:
        return Cells(self.at(row, column) for column in columns)

    def down(self, column: int, rows: Iterable[int]) -> Cells:
        return Cells(self.at(row, column) for row in rows)

    def filled(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.row(row)) if not cell.is_empty]

    def values(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.row(row)) if holds_value(cell)]

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.sheet.rows[row][column] = self.free[row][column] = cell

    def is_lone(self, row: int, column: int) -> bool:
        return not self.along(row, (column - 1, column + 1)).filled

    def has_numbered_titles(self, row: int) -> bool:
        """Whether it holds only numbers that stand apart, as 0.8 and 0.76 do over two samples' pairs of columns."""
        columns = self.filled(row)
        are_apart = all(self.at(row, column).is_number and self.is_lone(row, column) for column in columns)
        width_below = len(Cells(self.sheet.at(row + 1, column + step) for column in columns for step in (0, 1)).filled)
        return are_apart and width_below == 2 * len(columns)

    def is_taken(self, row: int, columns: Iterable[int]) -> bool:
        """Whether a table has any of these cells."""
        return any(self.at(row, column).content is not self.sheet.at(row, column).content for column in columns)

    def take(self, rows: Sequence[int], columns: Iterable[int], mark: Mark) -> None:
        """Enters the cells in the ledger, and leaves them to nothing else."""
        lines = self.sheet.lines(rows)
        for column in columns:
            self.mark(lines, column, mark)
            for row in rows:
                if column < len(self.free[row]):
                    self.free[row][column] = EMPTY

    def mark(self, lines: Lines | Sequence[int], column: int, mark: Mark) -> None:
        if not self.turned:
            self.account.mark(lines, column, mark)
            return
        for line in lines:
            self.account.mark([column + 1], int(line) - 1, mark)

    def address(self, line: int, column: int) -> str:
        if self.turned:
            return f"{letter(int(line) - 1)}{column + 1}"
        return f"{letter(column)}{line}"

    def place(self, row: int, column: int) -> str:
        return self.sheet.place(f"cell {self.address(self.sheet.line(row), column)}")

    def as_filed(self, area: Area) -> Area:
        """The area in the file's own rows and columns."""
        if self.turned:
            return Area(area.left, area.top, area.right, area.bottom)
        return area
