"""A table's columns as numbers in SI."""

from dataclasses import replace

import numpy as np

from labfit.importers import clocks
from labfit.importers.cells import Unreadable, as_text, decimal_mark, is_ambiguous, is_value, measure
from labfit.importers.headers import Column
from labfit.importers.labels import CLOCK_UNIT, SCALED, scale_of
from labfit.importers.settings import quoted
from labfit.importers.tables import Table
from labfit.importers.units import ATMOSPHERE, Scale, usual_units
from labfit.importers.vocabulary import RESTATED, UNITS
from labfit.records.inputs import FloatArray, Question, Source

ASSUMED = {"shear_rate": "1/s", "shear_stress": "Pa"}  # the only units that may go unstated
_GAUGE = ("line_pressure", "upstream_pressure", "downstream_pressure")


def naming(key: str, unit: str | None = None) -> str:
    """A value for the setting `columns`."""
    unit = usual_units(key)[0] if unit is None else unit
    return key if unit in ("", "-") else f"{key} [{unit}]"


def column_fault(table: Table, column: Column, cause: str, choices: tuple[str, ...]) -> Unreadable:
    handle = table.handle(column)
    line = f"columns = {{ {quoted(handle)} = {quoted(choices[0])} }}"
    question = Question("columns", f'What does column "{handle}" hold, in which unit?', choices[0], handle, choices)
    return Unreadable(f"{cause}, or name the column in labfit.toml: {line}", table.header_cell(column), question)


def _unit_fault(table: Table, column: Column, unit: str) -> Unreadable:
    name, units = column.label.name or table.handle(column), usual_units(column.key)
    if unit == SCALED:
        cause = f'"{name}" has a factor that could belong to the numbers or to their unit. Give the plain values'
        scaled = [naming(column.key, f"1e{power} {units[0]}") for power in (-3, 3) if UNITS[column.key]]
        return column_fault(table, column, cause, (*scaled, "ignore"))
    cause = f'has the unit "{unit}", which is not one of {column.key.replace("_", " ")}' if unit else "has no unit"
    if unit.casefold().startswith("mpa") and UNITS[column.key] in ("Pa", "Pa s"):
        cause = f'has the unit "{unit}", where milli (mPa) and mega (MPa) are too easily confused'
    choices = (*(naming(column.key, unit) for unit in units), "ignore")
    return column_fault(table, column, f'"{name}" {cause}. Write it like "{name} [{units[0]}]"', choices)


def decimal_of(table: Table, column: Column, stated: str = "") -> str:
    """The column's own decimal mark, else the sheet's. Where 1,234 could be either, the user must say."""
    texts = [cell for cell in column.cells if isinstance(cell, str)]
    if mark := stated or decimal_mark(texts) or table.sheet.decimal:
        return mark
    hundreds = any(len(cell) == 3 and cell.isdigit() for cell in texts)  # 950 beside 1.020 suggests a thousand
    for row, cell in zip(table.rows, column.cells, strict=True):
        if is_ambiguous(cell, ",") or (hundreds and table.sheet.separator != "," and is_ambiguous(cell, ".")):
            raise Unreadable(
                f'"{cell}" could hold a decimal mark or a thousands mark. State the decimal mark in labfit.toml: '
                'decimal = "," or decimal = "."',
                table.sheet.place(f"cell {table.sheet.address(row, column.index)}"),
                Question("decimal", "The decimal mark", ",", choices=(",", ".")),
            )
    return "."


def is_clock_column(column: Column) -> bool:
    values = [as_text(cell) for cell in column.cells[:50] if is_value(cell)]
    return sum(map(clocks.is_clock, values)) > len(values) / 2


def clock_style(column: Column) -> tuple[bool, bool]:
    """Whether the day comes before the month, and whether 1:05 is minutes and seconds."""
    unit = column.label.unit.casefold()
    minutes = column.key == "fill_time" or (bool(CLOCK_UNIT.fullmatch(unit)) and unit.startswith(("mm:", "min", "m:")))
    step = len(column.cells) // 5000 + 1
    return clocks.is_day_first([as_text(cell) for cell in column.cells[::step]]), minutes


def spliced(table: Table, values: np.ndarray, column: Column) -> np.ndarray:
    """The values with those of a long file's hidden rows in their place."""
    if column.middle is None:
        return values
    seam = int(np.searchsorted(table.rows, table.sheet.seam))
    middle, column.middle = column.middle, None  # so that a long column is not held twice
    return np.concatenate([values[:seam], middle, values[seam:]])


def _times(table: Table, column: Column) -> FloatArray:
    stamps = [as_text(cell) for cell in column.cells]
    seconds = spliced(table, clocks.read_clocks(stamps, *clock_style(column)), column)
    return clocks.elapsed(seconds) if column.key == "time" else seconds


def read_column(table: Table, column: Column, decimal: str = "") -> tuple[FloatArray, Source]:
    """The values in SI, with NaN where a cell holds no number."""
    key, sheet = column.key, table.sheet
    cells = f"{sheet.address(table.rows[0], column.index)}:{sheet.address(table.rows[-1], column.index)}"
    source = Source(column.header, column.label.unit or sheet.units.get(key, ""), cells)
    if key in ("time", "fill_time") and is_clock_column(column):
        return _times(table, column), replace(source, unit=source.unit or "clock time")
    mark = decimal_of(table, column, decimal)
    numbers, units = zip(*(measure(cell, mark) for cell in column.cells), strict=True)
    scale = scale_of(source.unit or ASSUMED.get(key, ""), key)
    if scale is None or (key == "time" and CLOCK_UNIT.fullmatch(source.unit)):
        raise _unit_fault(table, column, source.unit)
    values = np.array(numbers)
    for unit in set(units) - {""}:  # a cell's own unit comes before the header's
        own = scale_of(unit, key) or Scale(np.nan)
        rows = np.array(units) == unit
        values[rows] = (values[rows] * own.factor + own.offset - scale.offset) / scale.factor
    values = spliced(table, values, column)
    if key == "void_fraction" and scale.factor == 1 and np.mean(values > 1) > 0.3:
        cause = f'"{column.label.name}" is above 1, so it is no fraction. Write it like "{column.label.name} [%]"'
        raise column_fault(table, column, cause, ("void_fraction [%]", "ignore"))
    values *= scale.factor * RESTATED.get(key, ("", 1.0))[1]
    values += scale.offset - ATMOSPHERE * (key in _GAUGE and (scale.absolute or column.label.absolute))
    return values, source


def read_words(table: Table, column: Column, fill: bool = True) -> np.ndarray:
    """A column of names. A blank cell repeats the one above, as in a merged cell."""
    names = spliced(table, np.array([" ".join(as_text(cell).split()) for cell in column.cells], dtype=object), column)
    return _filled_down(names, names != "") if fill else names


def unmerged(table: Table, column: Column, values: FloatArray) -> FloatArray:
    """A blank cell repeats the one above, but never another sample's."""
    if len(values) != len(column.cells) or any(other.label.rpm for other in table.columns):
        return values
    present = np.array([cell != "" for cell in column.cells])
    if present.all():
        return values
    kept = present.copy()  # as they are: the values, and the blanks that are gaps
    if present.mean() > 2 / 3:  # Not written as merged cells, so a blank between two different values is a gap.
        kept |= _filled_down(values, present) != _filled_down(values[::-1], present[::-1])[::-1]
    if len(np.unique(values[present])) > 1:  # So is one before the first of several.
        kept[: present.argmax()] = True
    for names in (read_words(table, other) for other in table.columns if other.key == "sample"):
        kept |= np.append(True, names[1:] != names[:-1])
    return _filled_down(values, kept)


def _filled_down(values: np.ndarray, present: np.ndarray) -> np.ndarray:
    if present.all():
        return values
    return values[np.maximum.accumulate(np.where(present, np.arange(len(values)), present.argmax()))]
