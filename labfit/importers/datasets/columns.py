"""A table's columns as numbers in SI, or as names."""

import re
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from labfit.importers.datasets.clocks import read_stamps
from labfit.importers.datasets.questions import IGNORE, ask_column, ask_decimal, ask_unit
from labfit.importers.formats.sheet import Content
from labfit.importers.layout.cells import Cells
from labfit.importers.layout.columns import Column
from labfit.importers.layout.gaps import FEWEST
from labfit.importers.layout.table import Table
from labfit.importers.unreadable import Unreadable
from labfit.language import bare_unit, is_clock_unit, scale_of, word_list
from labfit.records.inputs import FloatArray, Source
from labfit.records.quantities import RESTATED, STATED
from labfit.units import ATMOSPHERE, Scale

Names = NDArray[np.object_]

ASSUMED = {"shear_rate": "1/s", "shear_stress": "Pa"}  # the only units that may go unstated
CLOCKS = ("time", "fill_time")
SOLIDS = ("concentration", "weight_concentration")  # may be set for each run, or measured at each reading
_DITTO = re.compile(r"-? ?(\"|''|〃|”|„|,,|//) ?-?")
_FIRST = 50  # cells that show whether a column holds clock times
_MERGED = 2 / 3  # a column that is no fuller than this was written as merged cells
_UNIX_SECONDS = (1e9, 3e9)  # 2001 to 2065
_PERCENTAGES = 0.3  # of a fraction's values above 1; fewer may be slips


def source_of(table: Table, column: Column) -> Source:
    unit = column.unit
    if not unit and is_clock_column(table, column):
        unit = "clock time"
    return Source(column.header, unit, table.span(column, table.lines[0], table.lines[-1]), table.handle(column))


def is_clock_column(table: Table, column: Column) -> bool:
    values = Cells(table.cells(column)[:_FIRST]).values
    clocks = values.where(lambda cell: cell.content is Content.CLOCK)
    return column.key in CLOCKS and len(clocks) > len(values) / 2


def preview(table: Table, column: Column) -> FloatArray:
    """Some of a column's numbers, from the same rows for every column: in SI where it has a unit, else as written."""
    scale = _scale(column, column.unit) if column.has_unit_of(column.key) else None
    if scale is None:
        return table.preview(column)
    return table.preview(column) * scale.factor + scale.offset


def read_column(table: Table, column: Column) -> FloatArray:
    """The values in SI, with NaN where a cell holds no number."""
    if is_clock_column(table, column):
        return read_stamps(table.grid.sheet, column.index, table.rows, column.unit, column.key == "fill_time")
    _check_cells(table, column)
    values = table.numbers(column)
    if column.key == "time" and not column.unit:
        column = column.in_unit(_unix_unit(values[0]))
    _convert(values, table, column)
    for position, cell in zip(table.positions, table.cells(column), strict=True):
        if cell.unit:  # a cell's own unit comes before the header's
            values[position] = (_scale(column, cell.unit) or Scale(np.nan)).to_si(cell.number)
    if _holds_percentages(column, values):
        name = column.label.name
        cause = f'"{name}" is at or above 1, so it is no fraction. Write it like "{name} [%]".'
        raise ask_column(table, column, cause, (f"{column.key} [%]", IGNORE))
    return values


def _holds_percentages(column: Column, values: FloatArray) -> bool:
    """Beside a concentration of 1.5, one of 0.5 is no fraction either. A measured void fraction may stray above 1."""
    if column.key in SOLIDS:
        return not column.unit and bool(np.any(values >= 1))
    return column.key == "void_fraction" and bool(np.mean(values > 1) > _PERCENTAGES)


def _unix_unit(first: float) -> str:
    """A computer's clock counts from 1970, and so shows its unit by its size. Empty for any other time."""
    low, high = _UNIX_SECONDS
    for unit, per_second in (("s", 1), ("ms", 1000)):
        if low < first / per_second < high:
            return unit
    return ""


def _check_cells(table: Table, column: Column) -> None:
    cells = table.cells(column)
    for cell in cells.where(lambda cell: cell.ambiguous)[:1]:
        raise ask_decimal(cell.text, table.grid.place(table.rows[cells.index(cell)], column.index))
    unsaved = cells.where(lambda cell: cell.content is Content.UNSAVED)
    if unsaved and not len(cells.numbers):
        cause = f'"{column.label.name}" holds formulas with no saved value. Open the file in a spreadsheet and save it.'
        raise Unreadable(cause, table.grid.place(table.rows[cells.index(unsaved[0])], column.index))


def _convert(values: FloatArray, table: Table, column: Column) -> None:
    """In place, since a long log's column must not be held twice. A new row of units holds from there down."""
    units = {0: column.unit}
    for row in table.new_units:
        if unit := bare_unit(table.grid.sheet.at(row, column.index).text):
            units[int(np.searchsorted(table.lines, table.grid.sheet.line(row)))] = unit
    for start, end in pairwise([*units, len(values)]):
        scale = _scale(column, units[start] or ASSUMED.get(column.key, ""))
        if scale is None or (column.key in CLOCKS and is_clock_unit(units[start])):
            raise ask_unit(table, column.in_unit(units[start]))
        values[start:end] *= scale.factor
        values[start:end] += scale.offset


def _scale(column: Column, unit: str) -> Scale | None:
    """To the quantity as it is handed on: a density for a specific gravity, and a gauge pressure for an absolute."""
    scale = scale_of(unit, column.key)
    if scale is None:
        return None
    if column.key in RESTATED:
        return Scale(scale.factor * RESTATED[column.key].factor, scale.offset)
    if STATED[column.key].gauge and (scale.absolute or column.label.absolute):
        return Scale(scale.factor, scale.offset - ATMOSPHERE)
    return Scale(scale.factor, scale.offset)


def read_texts(table: Table, column: Column) -> Names:
    return table.grid.sheet.words(column.index, table.rows)


def read_names(table: Table, column: Column) -> Names:
    """A blank or a ditto mark repeats the name above. A slip of case or spacing in a row or two is the same name."""
    texts, indices, counts = np.unique(read_texts(table, column), return_inverse=True, return_counts=True)
    usual = {_plain(text): text for text in texts[counts >= FEWEST]}
    for rare in np.flatnonzero(counts < FEWEST):
        texts[rare] = usual.get(_plain(texts[rare]), texts[rare])
    names = np.array(list(map(_name, texts)), dtype=object)[indices]
    return _filled_down(names, names != "")


def _plain(name: str) -> str:
    return "".join(name.split()).casefold()


def _name(text: str) -> str:
    if _is_ditto(text):
        return ""
    return " ".join(text.split())


def _is_ditto(text: str) -> bool:
    return _DITTO.fullmatch(text) is not None or word_list("ditto").matches(text)


def unmerged(table: Table, column: Column, values: FloatArray) -> FloatArray:
    """In a column of facts, a blank repeats the value above where it can mean that, but never another sample's."""
    if table.is_folded or table.columns.across or np.isfinite(values).all() or np.isnan(values).all():
        return values
    cells = table.cells(column)
    dittos = np.array(list(map(_is_ditto, cells.shown)))
    present = np.array([not cell.is_empty for cell in cells]) & ~dittos
    stays = present | _gaps(values, present) | _starts_of_samples(table)
    return _filled_down(values, stays & ~dittos)


def _gaps(values: FloatArray, present: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The blanks that stand for no value above them."""
    gaps = np.zeros(len(values), dtype=bool)
    if present.mean() > _MERGED:  # one between two different values
        gaps |= _filled_down(values, present) != _filled_down(values[::-1], present[::-1])[::-1]
    if len(np.unique(values[present])) > 1:  # one before the first of several
        gaps[: present.argmax()] = True
    return gaps


def _starts_of_samples(table: Table) -> NDArray[np.bool_]:
    starts = np.zeros(len(table.rows), dtype=bool)
    for column in table.columns.of("sample"):
        names = read_names(table, column)
        starts |= np.append(True, names[1:] != names[:-1])
    return starts


def _filled_down(values: np.ndarray, present: NDArray[np.bool_]) -> np.ndarray:
    if present.all():
        return values
    return values[np.maximum.accumulate(np.where(present, np.arange(len(values)), present.argmax()))]
