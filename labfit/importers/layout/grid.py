"""A sheet while it is being laid out: the cells that nothing has taken yet, read downwards or across."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from labfit.importers.account import Account, Lines, Mark
from labfit.importers.formats.sheet import EMPTY, Area, Cell, Content, Sheet, letter
from labfit.language import Rank, bare_unit, looks_like_unit, read_label, word_list
from labfit.records.quantities import WORDED, si_unit

_VALUES = (Content.NUMBER, Content.CLOCK, Content.ERROR, Content.UNSAVED)
_MARKED = re.compile(r"(?i)(?:[<>~≈≤≥(]|ca\.?|approx\.?)? ?[-+]?[.,]?\d\S{0,11}")  # ">300", "12OO.5", "46?"


class Grid:
    """In a turned grid, rows are the file's columns."""

    def __init__(self, sheet: Sheet, account: Account, turned: bool = False) -> None:
        self.sheet = sheet
        self.account = account
        self.turned = turned
        self.free = [list(row) for row in sheet.rows]

    def __len__(self) -> int:
        return len(self.free)

    def row(self, row: int) -> list[Cell]:
        return self.free[row] if 0 <= row < len(self.free) else []

    def at(self, row: int, column: int) -> Cell:
        cells = self.row(row)
        return cells[column] if 0 <= column < len(cells) else EMPTY

    def filled(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.row(row)) if not cell.is_empty]

    def values(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.row(row)) if holds_value(cell)]

    def is_taken(self, row: int, column: int) -> bool:
        return self.at(row, column).is_empty and not self.sheet.at(row, column).is_empty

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
        return Area(area.left, area.top, area.right, area.bottom) if self.turned else area


def holds_value(cell: Cell) -> bool:
    """Whether the cell holds a number or a time, or a formula that should have given one."""
    return cell.content in _VALUES


def is_marked_number(cell: Cell) -> bool:
    """Whether this text was meant as a reading."""
    return cell.is_text and _MARKED.fullmatch(cell.text) is not None and not is_unit_cell(cell)


def is_unit_cell(cell: Cell) -> bool:
    return not cell.is_empty and not cell.is_value and looks_like_unit(bare_unit(cell.text))


def is_unit_row(cells: Iterable[Cell]) -> bool:
    """Whether half or more of the texts are units, or stand in brackets as units do."""
    texts = [cell for cell in cells if cell.is_text or cell.text in ("%", "°")]
    units = sum(is_unit_cell(cell) or cell.text != bare_unit(cell.text) for cell in texts)
    return units > 0 and units >= len(texts) / 2


@lru_cache(maxsize=4096)
def is_summary(text: str) -> bool:
    """Whether this says "Average", "Std. dev. (n = 3)", "Sum of the runs" or the like."""
    return word_list("summary").matches(re.sub(r"\(.*\)|\s(?:values?|of\s.*)$", "", text))


def label_key(cell: Cell) -> str:
    """The key of the fact or the quantity that this text names or starts to state; "" if it names none."""
    if not cell.is_text:
        return ""
    label = read_label(re.split("[:=：]", cell.text)[0])
    if label.rank == Rank.QUALIFIED and not label.unit:  # likelier a remark, such as "low torque"
        return ""
    return label.key if label.key in WORDED or si_unit(label.key) is not None else ""


def is_label(cell: Cell) -> bool:
    """Whether the values after this text are its own, and so no readings."""
    return cell.is_text and (cell.text.endswith((":", "=")) or bool(label_key(cell)) or is_summary(cell.text))
