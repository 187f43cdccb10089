"""A file's sheets as their user sees them, to be coloured by the ledger."""

from dataclasses import dataclass
from pathlib import Path

from labfit.importers.formats.load import load


@dataclass(frozen=True)
class ShownSheet:
    name: str
    rows: list[tuple[int, list[str]]]  # each row's number, from 1, and the texts of its cells
    length: int  # all its rows, shown or not


def sheets_of(path: Path, encoding: str = "", rows: int = 200) -> list[ShownSheet]:
    """The first rows of each sheet. Raises LabfitError where the file cannot be opened."""
    shown = []
    for sheet in load(path, encoding).sheets:
        texts = [(sheet.line(row), [cell.text for cell in cells]) for row, cells in enumerate(sheet.rows[:rows])]
        last = len(sheet.rows) - 1
        shown.append(ShownSheet(sheet.name, texts, sheet.line(last) + sheet.length(last) - 1))
    return shown
