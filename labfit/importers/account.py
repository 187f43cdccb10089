"""The keeping of a sheet's ledger. Each stage marks the cells that it explains, and the last mark holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from labfit.importers.formats.sheet import Area, Sheet, letter
from labfit.records.ledger import Entry, SheetLedger, Use

Lines = NDArray[np.int32]  # rows' numbers as their user sees them


@dataclass(frozen=True)
class Mark:
    use: Use
    note: str
    unit: str = ""
    handle: str = ""
    left_over: bool = False


def passed_over(reason: str) -> Mark:
    return Mark(Use.PASSED_OVER, reason)


def left_over(reason: str) -> Mark:
    return Mark(Use.PASSED_OVER, reason, left_over=True)


HEADER = Mark(Use.LABEL, "header")
TITLE = Mark(Use.LABEL, "title")
FACT_NAME = Mark(Use.LABEL, "a fact's name or unit")
_MANY = 1000  # lines
_NOTE = passed_over("it is a note")


@dataclass
class _Content:
    """The lines at which one column holds anything, and those at which it holds a number."""

    filled: list[int]
    numbers: list[int]


class Account:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = replace(sheet, rows=[list(row) for row in sheet.rows], folds=dict(sheet.folds))  # as it came
        self._marks: dict[int, list[tuple[Lines | Sequence[int], Mark]]] = defaultdict(list)

    def mark(self, lines: Lines | Sequence[int], column: int, mark: Mark) -> None:
        self._marks[column].append((lines, mark))

    def mark_area(self, area: Area, mark: Mark) -> None:
        lines = self.sheet.lines(range(area.top, area.bottom + 1))
        for column in range(area.left, area.right + 1):
            self.mark(lines, column, mark)

    def close(self, file: str) -> SheetLedger:
        contents: dict[int, _Content] = defaultdict(lambda: _Content([], []))
        for row, column, cell in self.sheet.filled():
            line = self.sheet.line(row)
            contents[column].filled.append(line)
            if cell.is_value:
                contents[column].numbers.append(line)
        folded = {column for fold in self.sheet.folds.values() for column in (*fold.numbers, *fold.texts)}
        columns = sorted({*contents, *folded})
        entries = [entry for column in columns for entry in self._entries(column, contents[column])]
        return SheetLedger(file, self.sheet.name, tuple(_widened(entries)))

    def _entries(self, column: int, content: _Content) -> Iterator[Entry]:
        filled, numbers = self._masks(column, content)
        codes = np.ones(len(filled), dtype=np.uint16)
        known = {_NOTE: 1}
        for lines, mark in self._marks[column]:
            codes[_as_index(lines)] = known.setdefault(mark, len(known) + 1)
        codes[~filled] = 0
        marks = list(known)
        for code, top, end in _runs(codes):
            mark = marks[code - 1]
            counts = int(np.count_nonzero(filled[top:end])), int(np.count_nonzero(numbers[top:end]))
            area = top, column, end - 1, column
            yield Entry(mark.use, mark.note, "", *area, *counts, mark.unit, mark.handle, mark.left_over)

    def _masks(self, column: int, content: _Content) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        last = len(self.sheet.rows) - 1
        filled = np.zeros(self.sheet.line(last) + self.sheet.length(last) + 1, dtype=bool)
        numbers = filled.copy()
        filled[content.filled] = True
        numbers[content.numbers] = True
        for row, fold in self.sheet.folds.items():
            span = slice(self.sheet.line(row) + 1, self.sheet.line(row) + 1 + fold.length)
            if column in fold.numbers:
                filled[span] = True
                numbers[span] = np.isfinite(fold.numbers[column])
            elif column in fold.texts:
                filled[span] = fold.texts[column] != b""
        return filled, numbers


def _as_index(lines: Lines | Sequence[int]) -> Lines | Sequence[int] | slice:
    """A slice is far quicker to fill than a long log's list of lines."""
    if len(lines) > _MANY and np.all(np.diff(lines) == 1):
        return slice(lines[0], lines[-1] + 1)
    return lines


def _runs(codes: NDArray[np.uint16]) -> list[tuple[int, int, int]]:
    """The code, the start and the end of each run of one code. Zeros, which stand for blanks, break none."""
    starts = np.flatnonzero(codes[1:] != codes[:-1]) + 1
    runs: list[tuple[int, int, int]] = []
    for code, start, end in zip(codes[starts].tolist(), starts.tolist(), starts[1:].tolist(), strict=False):
        if code and runs and runs[-1][0] == code:
            runs[-1] = (code, runs[-1][1], end)
        elif code:
            runs.append((code, start, end))
    return runs


def _widened(entries: list[Entry]) -> Iterator[Entry]:
    """The entries from the top down, with like neighbours as one."""
    wide: list[Entry] = []
    for entry in sorted(entries, key=lambda entry: (entry.top, entry.left)):
        if wide and _are_neighbours(wide[-1], entry):
            last = wide.pop()
            entry = replace(
                last, right=entry.right, count=last.count + entry.count, numbers=last.numbers + entry.numbers
            )
        wide.append(entry)
    for entry in wide:
        first, last_cell = f"{letter(entry.left)}{entry.top}", f"{letter(entry.right)}{entry.bottom}"
        yield replace(entry, cells=first if first == last_cell else f"{first}:{last_cell}")


def _are_neighbours(left: Entry, right: Entry) -> bool:
    beside = (left.top, left.bottom, left.right + 1) == (right.top, right.bottom, right.left)
    return beside and (left.use, left.note, left.unit, left.handle) == (right.use, right.note, right.unit, right.handle)
