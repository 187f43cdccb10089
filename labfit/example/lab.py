"""The simulated lab: its noise, its muds, and the way that it saves a table."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

import numpy as np
import xlsxwriter

from labfit.physics.arrays import FloatArray, Values
from labfit.physics.rheology import Fluid

SIMULATED = "Simulated data, made by labfit.example"
LITRES_A_MINUTE = 6e4  # in 1 m³/s
DIGITS = 5
SAVED_ON = datetime(2000, 1, 1)  # any fixed date, so that a workbook has the same bytes every time

# Okayama's harbour muds, by density.
M_MUD = {
    1106: Fluid("power-law", (0.1646, 0.56)),
    1141: Fluid("power-law", (0.3753, 0.43)),
    1202: Fluid("power-law", (1.66, 0.31)),
    1258: Fluid("power-law", (4.485, 0.24)),
    1309: Fluid("power-law", (13.27, 0.15)),
}
K1273 = Fluid("bingham", (6.0, 0.014))

Row = Sequence[object]


class Lab:
    def __init__(self, seed: int = 1995) -> None:
        self.files: dict[str, bytes] = {}
        self.random = np.random.RandomState(seed)  # whose stream NumPy promises never to change

    def noisy(self, values: Values, share: float) -> FloatArray:
        return values * np.exp(share * self.random.standard_normal(np.shape(values)))

    def text(self, name: str, content: str) -> None:
        self.files[name] = content.encode()

    def table(self, name: str, facts: Mapping[str, object], header: Row, rows: Iterable[Iterable[object]]) -> None:
        """A CSV file or a workbook, by its name, with the facts above the table."""
        lines: list[Row] = [[SIMULATED], *facts.items(), [], header]
        lines += [[_as_read(cell) for cell in row] for row in rows]
        if name.endswith(".xlsx"):
            self.files[name] = _workbook(lines)
        else:
            self.text(name, _csv(lines))


def rows_of(*columns: object) -> list[Row]:
    """Rows from columns. A name or a single number stands in every row."""
    length = max(np.size(column) for column in columns)  # type: ignore[arg-type]
    filled = [column if isinstance(column, np.ndarray) else [column] * length for column in columns]
    return list(zip(*filled, strict=True))


def _as_read(cell: object) -> object:
    if isinstance(cell, float):
        return float(f"{cell:.{DIGITS}g}")
    return cell


def _csv(lines: list[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()


def _workbook(lines: list[Row]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": SAVED_ON})
        sheet = book.add_worksheet("Sheet")
        sheet.set_column("A:D", 24)
        for number, line in enumerate(lines):
            sheet.write_row(number, 0, line)
    return buffer.getvalue()
