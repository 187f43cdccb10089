"""A file's own cells, each with what became of it."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from openpyxl.utils import get_column_letter

from labfit.errors import LabfitError
from labfit.importers.shown import ShownSheet, sheets_of
from labfit.records.ledger import Entry, SheetLedger, Use
from labfit.report.text.numbers import capitalised, joined
from labfit.web.run import Run
from labfit.web.wording import label

MOST_ROWS = 200
MOST_COLUMNS = 60
MOST_SHEETS = 30
ROWS_ABOVE, ROWS_BELOW = 6, 5  # of an excerpt, around the head of the column that is asked about


@dataclass(frozen=True)
class Cell:
    text: str
    entry: Entry | None
    is_first: bool = False  # of its entry
    is_asked: bool = False

    @property
    def use(self) -> str:
        if self.entry is None:
            return ""
        return self.entry.use.replace(" ", "-")

    @property
    def meaning(self) -> str:
        """What it was read as, or why it was not."""
        if self.entry is None or self.entry.use is Use.LABEL:
            return ""
        if self.entry.use in (Use.READING, Use.FACT):
            return joined(", ", label(self.entry.note), self.entry.unit)
        return capitalised(self.entry.note)


@dataclass(frozen=True)
class Grid:
    name: str
    rows: list[tuple[int, list[Cell]]]  # by their number in the file
    length: int
    ledger: SheetLedger

    @property
    def letters(self) -> list[str]:
        return [get_column_letter(column + 1) for column in range(len(self.rows[0][1]))]

    @property
    def is_asked(self) -> bool:
        return any(cell.is_asked for _, cells in self.rows for cell in cells)

    def excerpt(self) -> "Grid":
        asked = (index for index, (_, cells) in enumerate(self.rows) if any(cell.is_asked for cell in cells))
        start = max(0, next(asked, 0) - ROWS_ABOVE)
        return Grid(self.name, self.rows[start : start + ROWS_ABOVE + ROWS_BELOW], self.length, self.ledger)

    def column_at(self, column: int) -> Entry | None:
        """The table's column that the user can have read as something else; its readings, if it has any."""
        entries = [entry for entry in self.ledger.entries if entry.handle and entry.left == column]
        return max(entries, key=lambda entry: entry.use is Use.READING, default=None)


def grids(run: Run, file: str, encoding: str = "") -> list[Grid]:
    """Empty for a file that has no cells. Its problem says why."""
    ledgers = {ledger.sheet: ledger for ledger in run.results.ledger if ledger.file == file}
    if not ledgers:
        return []
    try:
        sheets = _sheets(run.paths[file], encoding, run.results.inputs.get(file))
    except (LabfitError, OSError):  # It has changed since it was read, and the next run will tell.
        return []
    asked = _asked_columns(run, file)
    filled = [sheet for sheet in sheets if sheet.rows][:MOST_SHEETS]
    return [_grid(sheet, ledgers.get(sheet.name, SheetLedger(file, sheet.name, ())), asked) for sheet in filled]


def _asked_columns(run: Run, file: str) -> set[str]:
    questions = (problem.question for problem in run.results.problems if problem.file == file)
    return {question.column for question in questions if question and question.column}


def _grid(sheet: ShownSheet, ledger: SheetLedger, asked: set[str]) -> Grid:
    width = min(MOST_COLUMNS, max(len(texts) for _, texts in sheet.rows))
    rows = [(line, _cells(line, texts, width, ledger, asked)) for line, texts in sheet.rows]
    return Grid(sheet.name, rows, sheet.length, ledger)


@lru_cache(maxsize=16)
def _sheets(path: Path, encoding: str, checksum: str | None) -> list[ShownSheet]:
    """Kept by their checksum, since a page that asks about a long log is drawn again after every edit."""
    return sheets_of(path, encoding, MOST_ROWS)


def _cells(line: int, texts: list[str], width: int, ledger: SheetLedger, asked: set[str]) -> list[Cell]:
    in_row = [entry for entry in ledger.entries if entry.top <= line <= entry.bottom]
    cells = []
    for column, text in enumerate([*texts, *[""] * width][:width]):
        entry = next((each for each in in_row if each.holds(line, column)), None)
        if entry is None or not text.strip():
            cells.append(Cell(text, None))
        else:
            cells.append(Cell(text, entry, (entry.top, entry.left) == (line, column), entry.handle in asked))
    return cells
