"""A table's columns as numbers in SI, or as names."""

import re

import numpy as np
from numpy.typing import NDArray

from labfit.importers.datasets.clocks import read_stamps
from labfit.importers.datasets.questions import IGNORE, ask_column, ask_decimal, ask_unit
from labfit.importers.formats.sheet import Content
from labfit.importers.layout.table import Column, Table, across
from labfit.importers.unreadable import Unreadable
from labfit.language import bare_unit, is_clock_unit, scale_of, word_list
from labfit.records.inputs import FloatArray, Source
from labfit.records.quantities import RESTATED, STATED
from labfit.units import ATMOSPHERE

Names = NDArray[np.object_]

ASSUMED = {"shear_rate": "1/s", "shear_stress": "Pa"}  # the only units that may go unstated
_CLOCKS = ("time", "fill_time")
_DITTO = re.compile(r"-? ?(\"|''|〃|”|„|,,|//) ?-?")
_PREVIEW = 2000  # readings that are enough to weigh a column by
_MERGED = 2 / 3  # a column that is no fuller than this was written as merged cells


def source_of(table: Table, column: Column) -> Source:
    unit = column.label.unit or ("clock time" if is_clock_column(table, column) else "")
    return Source(column.header, unit, table.span(column, table.lines[0], table.lines[-1]), table.handle(column))


def is_clock_column(table: Table, column: Column) -> bool:
    values = [cell for row in table.rows[:50] if (cell := table.grid.sheet.at(row, column.index)).is_value]
    return column.key in _CLOCKS and sum(cell.content is Content.CLOCK for cell in values) > len(values) / 2


def preview(table: Table, column: Column) -> FloatArray:
    """Some of a column's numbers, the same rows for every column: in SI where it has a unit, else as written."""
    values = table.numbers(column)[:: len(table.lines) // _PREVIEW + 1].copy()
    scale = scale_of(column.label.unit, column.key) if column.is_quantity and column.label.unit else None
    return values * scale.factor + scale.offset if scale else values


def read_column(table: Table, column: Column) -> FloatArray:
    """The values in SI, with NaN where a cell holds no number."""
    if is_clock_column(table, column):
        duration = column.key == "fill_time"
        return read_stamps(table.grid.sheet, column.index, table.rows, column.label.unit, duration)
    cells = table.cells(column)
    _check_cells(table, column)
    values = table.numbers(column)
    own = {n: (cell.number, cell.unit) for n, cell in zip(table.positions().tolist(), cells, strict=True) if cell.unit}
    for start, end, unit in _units(table, column):
        _convert(values[start:end], table, column.read_as(column.key, unit))
    for position, (number, unit) in own.items():  # a cell's own unit comes before the header's
        values[position] = _in_si(number, unit, column)
    if column.key == "void_fraction" and np.mean(values > 1) > 0.3:
        cause = f'"{column.label.name}" is above 1, so it is no fraction. Write it like "{column.label.name} [%]".'
        raise ask_column(table, column, cause, ("void_fraction [%]", IGNORE))
    return values


def _check_cells(table: Table, column: Column) -> None:
    cells = table.cells(column)
    for row, cell in zip(table.rows, cells, strict=True):
        if cell.ambiguous:
            raise ask_decimal(cell.text, table.grid.place(row, column.index))
    unsaved = [row for row, cell in zip(table.rows, cells, strict=True) if cell.content is Content.UNSAVED]
    if unsaved and not any(cell.is_number for cell in cells):
        cause = f'"{column.label.name}" holds formulas with no saved value. Open the file in a spreadsheet and save it.'
        raise Unreadable(cause, table.grid.place(unsaved[0], column.index))


def _units(table: Table, column: Column) -> list[tuple[int, int, str]]:
    """The start, the end and the unit of each stretch of the column. A new row of units holds from there down."""
    starts, units = [0], [column.label.unit]
    for row in table.new_units:
        if unit := bare_unit(table.grid.sheet.at(row, column.index).text):
            starts.append(int(np.searchsorted(table.lines, table.grid.sheet.line(row))))
            units.append(unit)
    return list(zip(starts, [*starts[1:], len(table.lines)], units, strict=True))


def _convert(values: FloatArray, table: Table, column: Column) -> None:
    """In place, since a long log's column must not be held twice."""
    unit = column.label.unit or ASSUMED.get(column.key, "")
    if scale_of(unit, column.key) is None or (column.key in _CLOCKS and is_clock_unit(unit)):
        raise ask_unit(table, column)
    factor, offset = _factor_and_offset(unit, column)
    values *= factor
    values += offset


def _in_si(number: float, unit: str, column: Column) -> float:
    if scale_of(unit, column.key) is None:
        return np.nan
    factor, offset = _factor_and_offset(unit, column)
    return number * factor + offset


def _factor_and_offset(unit: str, column: Column) -> tuple[float, float]:
    scale = scale_of(unit, column.key)
    assert scale is not None
    if column.key in RESTATED:
        return scale.factor * RESTATED[column.key].factor, scale.offset
    is_gauge = column.key in STATED and STATED[column.key].gauge
    if is_gauge and (scale.absolute or column.label.absolute):
        return scale.factor, scale.offset - ATMOSPHERE
    return scale.factor, scale.offset


def read_texts(table: Table, column: Column) -> Names:
    return table.grid.sheet.words(column.index, table.rows)


def read_names(table: Table, column: Column) -> Names:
    """A blank or a ditto mark repeats the name above. A slip of case or spacing in a row or two is the same name."""
    texts, indices, counts = np.unique(read_texts(table, column), return_inverse=True, return_counts=True)
    commonest: dict[str, tuple[int, str]] = {}
    for count, text in zip(counts.tolist(), texts, strict=True):
        commonest[_plain(text)] = max(commonest.get(_plain(text), (0, "")), (count, text))
    meant = [text if count > 2 else commonest[_plain(text)][1] for count, text in zip(counts, texts, strict=True)]
    names = np.array(["" if _is_ditto(name) else " ".join(name.split()) for name in meant], dtype=object)[indices]
    return _filled_down(names, names != "")


def _plain(name: str) -> str:
    """Letters alone, as in "a" and "A", may well name two samples."""
    return "".join(name.split()).casefold() if len(name) > 1 else name


def _is_ditto(text: str) -> bool:
    return _DITTO.fullmatch(text) is not None or word_list("ditto").matches(text)


def unmerged(table: Table, column: Column, values: FloatArray) -> FloatArray:
    """In a column of facts, a blank repeats the value above where it can mean that, but never another sample's."""
    if table.is_folded or across(table.columns):
        return values
    cells = table.cells(column)
    dittos = np.array([not cell.is_value and _is_ditto(cell.text) for cell in cells])
    present = np.array([not cell.is_empty for cell in cells]) & ~dittos
    if present.all() or not present.any():
        return values
    stays = present.copy()
    if present.mean() > _MERGED:  # so a blank between two different values is a gap
        stays |= _filled_down(values, present) != _filled_down(values[::-1], present[::-1])[::-1]
    if len(np.unique(values[present])) > 1:  # and so is one before the first of several
        stays[: present.argmax()] = True
    for other in table.columns:
        if other.key == "sample":
            names = read_names(table, other)
            stays |= np.append(True, names[1:] != names[:-1])
    return _filled_down(values, stays & ~dittos)


def _filled_down(values: np.ndarray, present: NDArray[np.bool_]) -> np.ndarray:
    if present.all():
        return values
    return values[np.maximum.accumulate(np.where(present, np.arange(len(values)), present.argmax()))]
