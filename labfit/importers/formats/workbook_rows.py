"""A worksheet's stored values and their looks -> a sheet of cells as they were shown."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from labfit.importers.formats.looks import PLAIN, Look, Looks
from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import EMPTY, KEPT_ROWS, Cell, Content, Fold, Sheet, number_cell

LONG = 100_000  # cells from which a sheet's tables are folded
SHORTEST_FOLD = 50  # rows
FIRST_DAY = datetime.datetime(1899, 12, 31)  # a time past 24:00 is stored as a date that counts from here
ONE_DAY = datetime.timedelta(days=1)

_CLOCKS = (datetime.time, datetime.date, datetime.timedelta)
Value = float | str | datetime.time | datetime.date | datetime.timedelta


def _as_duration(value: Value) -> datetime.timedelta | None:
    if isinstance(value, datetime.timedelta):
        return value
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(FIRST_DAY, value) - FIRST_DAY
    if not isinstance(value, datetime.date) or value.year > 1900:
        return None
    if isinstance(value, datetime.datetime):
        return value - FIRST_DAY
    return value - FIRST_DAY.date()


def _clock_text(value: Value, look: Look) -> str:
    duration = _as_duration(value)
    if duration is None:
        return str(value)
    minutes, seconds = divmod(round(duration.total_seconds(), 3), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
    # Excel gives a typed 25:30 the format [h]:mm:ss of its own accord.
    if not seconds and (look.no_seconds or duration >= ONE_DAY):
        return text
    return text + f":{seconds:06.3f}".removesuffix(".000")


def _shown(value: Value, look: Look) -> Cell:
    if look.error:
        return Cell(Content.ERROR, look.error)
    if look.unsaved:
        return Cell(Content.UNSAVED, "=")
    if isinstance(value, _CLOCKS):
        return Cell(Content.CLOCK, _clock_text(value, look))
    if isinstance(value, str | bool):
        return read_cell(str(value))
    if look.percent:
        return number_cell(float(f"{100 * value:.15g}"), "%")
    return number_cell(value / look.divisor, look.unit)


def _cells(values: Sequence[Value], row: int, looks: Looks) -> list[Cell]:
    cells = []
    for column, value in enumerate(values):
        look = looks.cells.get((row, column), PLAIN)
        cell = _shown(value, look)
        hidden = row in looks.hidden_rows or column in looks.hidden_columns
        if (hidden or look.struck) and cell is not EMPTY:
            cell = replace(cell, hidden=hidden, struck=look.struck)
        cells.append(cell)
    while cells and cells[-1] is EMPTY:
        cells.pop()
    return cells


def _fold(rows: list[list[Value]]) -> Fold | None:
    """Rows whose columns each hold one type. None if text in them must be read as numbers."""
    numbers, texts = {}, {}
    for column, values in enumerate(zip(*rows, strict=True)):
        if isinstance(values[0], _CLOCKS):
            texts[column] = np.array([_clock_text(value, PLAIN).encode() for value in values])
        elif not isinstance(values[0], str | bool):
            numbers[column] = np.array(values, dtype=float)
        elif any(read_cell(str(value)).is_number for value in set(values)):
            return None
        elif any(values):
            texts[column] = np.array([str(value).encode() for value in values])
    return Fold(len(rows), numbers, texts) if numbers else None


def _folds(values: list[list[Value]], looks: Looks) -> dict[int, Fold]:
    """By their first row in the worksheet."""
    special = looks.hidden_rows | {row for row, _ in looks.cells}

    def pattern(row: int) -> object:
        return row if row in special else [type(value) if value != "" else None for value in values[row]]

    folds = {}
    for _, run in groupby(range(len(values)), pattern):
        inner = list(run)[KEPT_ROWS:-KEPT_ROWS]
        if len(inner) >= SHORTEST_FOLD and (fold := _fold([values[row] for row in inner])):
            folds[inner[0]] = fold
    return folds


def _pad(values: list[list[Value]], looks: Looks) -> None:
    """An error or a formula with no value may lie beyond the last stored value."""
    for (row, column), look in looks.cells.items():
        if look.error or look.unsaved:
            values += [[] for _ in range(row + 1 - len(values))]
            values[row] += [""] * (column + 1 - len(values[row]))


def show(name: str, values: list[list[Value]], looks: Looks) -> Sheet:
    _pad(values, looks)
    is_long = sum(map(len, values)) > LONG
    folds = _folds(values, looks) if is_long else {}
    sheet = Sheet(name, [])
    row = 0
    while row < len(values):
        if row in folds:
            sheet.folds[len(sheet.rows) - 1] = folds[row]
            row += folds[row].length
        sheet.rows.append(_cells(values[row], row, looks))
        row += 1
    # Below a fold, the worksheet's rows are no longer the sheet's.
    sheet.merged = [area for area in looks.merged if not folds or area.bottom < min(folds)]
    return sheet
