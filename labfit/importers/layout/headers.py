"""The header over a row of numbers: which row it is, and what it and the rows around it say of each column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from labfit.importers.formats.sheet import EMPTY, Cell, letter
from labfit.importers.layout.grid import (
    Grid,
    holds_value,
    is_label,
    is_marked_number,
    is_unit_cell,
    is_unit_row,
    label_key,
)
from labfit.importers.layout.rates import at_rates
from labfit.importers.layout.table import Column, Setting
from labfit.language import Label, Rank, bare_unit, is_name, read_label, scale_of
from labfit.physics.viscometers import RPM
from labfit.records.quantities import WORDED, is_qualifiable
from labfit.settings import Layer

REACH = 8  # rows from a header down to its first full row of numbers
SAMPLE = 8  # rows of readings that show what each column is like
SEGMENT_MARK = re.compile(r"(\d+)[|-]\d+")  # a segment and a point, as "2|14"


@dataclass(frozen=True)
class Header:
    row: int | None
    rows: list[int]  # with those of units and names
    start: int  # the first row of readings
    columns: list[Column]

    def known(self, indices: list[int]) -> int:
        """How many of these columns it names."""
        columns = [column for column in self.columns if column.index in indices]
        return sum(column.is_quantity or column.key == "oscillation" for column in columns)


@dataclass(frozen=True)
class _Heading:
    """All that is written over one column."""

    index: int
    above: str
    main: str
    below: str
    unit: str
    first: Cell  # its first reading


def find_header(grid: Grid, seed: int, layer: Layer) -> Header:
    """Of the rows over this row of numbers, the one that names the most of them."""
    values = sorted({*grid.values(seed), *grid.values(seed + 1)})  # the first row may lack some
    candidates = []
    for header in _headers_above(grid, seed, layer):
        assert header.row is not None
        is_units = is_unit_row(grid.row(header.row))
        candidates.append(((header.known(values), not is_units, header.row), header))
        if header.known(values) > 1 and not is_units and not grid.at(header.row, values[0]).is_empty:
            break
    if not candidates:
        return read_header(grid, None, seed, layer)
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _headers_above(grid: Grid, seed: int, layer: Layer) -> Iterator[Header]:
    values = grid.values(seed)
    for row in range(seed - 1, max(seed - REACH, 0) - 1, -1):
        if any(grid.is_taken(row, column) for column in values):
            return
        texts = [cell for column in values if (cell := grid.at(row, column)).is_text]
        if not texts or _is_reading(grid, row, values):
            continue
        header = read_header(grid, row, _first_reading(grid, row, seed), layer)
        states_a_fact = label_key(texts[0]) in WORDED or texts[0].text.endswith(":")
        heads_several = len({cell.text for cell in texts}) > 1 and not states_a_fact
        heads_one = row == seed - 1 and header.known(values) == 1 and not grid.values(row)
        if header.known(values) > 1 or heads_several or heads_one:
            yield header


def _first_reading(grid: Grid, header: int, seed: int) -> int:
    """The readings may start above the first full row of them, with one that has a gap or a remark."""
    values = grid.values(seed)
    return next((row for row in range(header + 1, seed) if _is_reading(grid, row, values)), seed)


def _is_reading(grid: Grid, row: int, columns: list[int]) -> bool:
    cells = [cell for column in columns if not (cell := grid.at(row, column)).is_empty]
    if not cells or is_label(cells[0]) or is_unit_row(cells) or names_samples(grid, row):
        return False
    if sum(bool(label_key(cell)) for cell in cells) > 1:  # a header, beside a list of facts
        return False
    if len(cells) == 1:  # alone, "20 °C" or "2b" is a title
        return cells[0].is_number and not cells[0].unit
    numbers = sum(holds_value(cell) or is_marked_number(cell) for cell in cells)
    return holds_value(cells[0]) or numbers >= len(cells) / 2


def names_samples(grid: Grid, row: int) -> bool:
    """Whether these are names such as 1, 2, 3 or 20 °C, 40 °C under a header that is merged over them."""
    filled, below = grid.filled(row), grid.values(row + 1) or grid.values(row + 2)
    if not filled or not below or holds_value(grid.at(row, below[0])):
        return False
    above = row - 2 if is_unit_row(grid.row(row - 1)) else row - 1
    merged = (column for column in filled if column + 1 in filled and grid.at(above, column + 1).is_empty)
    return any(is_qualifiable(label_key(grid.at(above, column))) for column in merged)


def read_header(grid: Grid, row: int | None, start: int, layer: Layer) -> Header:
    unit_rows, name_rows = ([], []) if row is None else _further_rows(grid, row, start)
    headings = list(_headings(grid, row, start, unit_rows, name_rows))
    columns = [_column(heading) for heading in headings]
    rows = [] if row is None else [row, *unit_rows, *name_rows]
    spanned = list(_spanned(headings, columns, _caption(grid, row)))
    columns = _named_by_unit(spanned if row is None else at_rates(grid, row, spanned))
    headers = {text.casefold() for column in columns for text in (column.header, column.label.name)}
    return Header(row, rows, start, [_named_by_user(column, layer, headers, grid.turned) for column in columns])


def _further_rows(grid: Grid, header: int, start: int) -> tuple[list[int], list[int]]:
    """The header's rows of units, and its rows of further words. A title or a fact under it is neither."""
    unit_rows, name_rows = [], []
    first_number = min(grid.values(start), default=0)
    for row in range(header + 1, start):
        filled = grid.filled(row)
        if not filled:
            continue
        is_title = len(filled) == 1 and filled[0] <= first_number
        is_fact = is_label(grid.at(row, filled[0])) and (
            grid.values(row) or label_key(grid.at(row, filled[0])) in WORDED
        )
        if is_unit_row(grid.row(row)) and not is_fact:
            unit_rows.append(row)
        elif not is_title and not is_fact:
            name_rows.append(row)
    over = [grid.at(header - 1, column) for column in grid.filled(header - 1)]
    if len(over) > 1 and all(map(is_unit_cell, over)):
        unit_rows.append(header - 1)
    if grid.turned and not unit_rows:  # in the file, the units may follow the values
        after = next((row for row in range(start, len(grid)) if not grid.values(row)), start)
        unit_rows += [after] if after > start and is_unit_row(grid.row(after)) else []
    return unit_rows, name_rows


def _headings(
    grid: Grid, row: int | None, start: int, unit_rows: list[int], name_rows: list[int]
) -> Iterator[_Heading]:
    sample = range(start, start + SAMPLE)
    main = -1 if row is None else row
    stacked = main - 1 not in unit_rows and not is_unit_row(grid.row(main))
    for index in range(max(len(grid.row(line)) for line in (main, *sample))):
        first = next((cell for line in sample if holds_value(cell := grid.at(line, index))), EMPTY)
        above = grid.at(main - 1, index).text if stacked else ""
        below = _first_text(grid, name_rows, index).strip("-_=:")  # a rule under the header says nothing
        unit = bare_unit(_first_text(grid, unit_rows, index)) or first.unit
        if not unit and below != bare_unit(below):
            unit, below = bare_unit(below), ""
        yield _Heading(
            index, above, grid.at(main, index).text, below, unit, first if first.text else grid.at(start, index)
        )


def _first_text(grid: Grid, rows: list[int], column: int) -> str:
    return next(filter(None, (grid.at(row, column).text for row in rows)), "")


def _column(heading: _Heading) -> Column:
    """A column by its own heading, which may run over two rows."""
    label, name = read_label(heading.main, heading.unit), heading.below
    for first, second in ((heading.above, heading.main), (heading.main, heading.below)):
        joined = read_label(f"{first} {second}", heading.unit)
        if first and second and joined.key and joined.rank <= Rank.LOOSE:
            label, name = joined, ""
    if label.key in ("", "index") and SEGMENT_MARK.fullmatch(heading.first.text):
        label = Label("segment", heading.main)
    if not label.key:
        label = _numbered_timing(heading) or label
    if not label.key and heading.unit:  # the "(g)" of "t(g)" is no unit where one stands below it
        label = replace(label, unit=heading.unit)
    at = Setting("speed", label.rpm * RPM, "rpm") if label.rpm else None
    return Column(heading.index, heading.main or heading.below, label, name or label.qualifier, at)


def _numbered_timing(heading: _Heading) -> Label | None:
    """As "Time 2 [s]" or "t2 [s]", of a bucket that was timed several times at each flow."""
    numbered = re.fullmatch(r"(\D+?)[ _#]*\d(\s*[\[(].*)?", heading.main)
    label = read_label(f"{numbered[1]} {numbered[2] or ''}", heading.unit) if numbered else None
    if label is None or label.key not in ("time", "fill_time"):
        return None
    return replace(label, name=heading.main, rank=Rank.QUALIFIED)


def _caption(grid: Grid, header: int | None) -> Label | None:
    """A quantity and its unit, alone over the header, are those of the columns that only bear names."""
    filled = [] if header is None else grid.filled(header - 1)
    if header is None or len(filled) != 1:
        return None
    label = read_label(grid.at(header - 1, filled[0]).text)
    return label if is_qualifiable(label.key) and label.unit and label.rank == Rank.PLAIN else None


def _spanned(headings: list[_Heading], columns: list[Column], caption: Label | None) -> Iterator[Column]:
    """A header that is merged over samples' names, in the row above them or below it, is that of each."""
    from_above, from_beside = caption, None
    for heading, column in zip(headings, columns, strict=True):
        if heading.above and caption is None:
            from_above = _spanning(read_label(heading.above, column.label.unit))
        if heading.main:
            from_beside = _spanning(column.label) if heading.below else None
        elif not heading.below:
            from_above, from_beside = caption, None
        spanning = from_above if heading.main else from_beside
        name = column.label.name if heading.main else heading.below
        if column.key or spanning is None or not holds_value(heading.first) or not is_name(name):
            yield column
        elif _may_be(column.label.unit, spanning.key):
            yield replace(column, label=replace(spanning, unit=column.label.unit or spanning.unit), name=name)
        else:  # as in "20 °C" or "5 %", the unit is part of the name
            yield replace(column, label=spanning, name=heading.main) if name[:1].isdigit() else column


def _spanning(label: Label) -> Label | None:
    return label if is_qualifiable(label.key) else None


def _may_be(unit: str, key: str) -> bool:
    return not unit or scale_of(unit, key) is not None


def _named_by_unit(columns: list[Column]) -> list[Column]:
    """Beside a shear rate and nothing else, "Mud A [Pa]" is that sample's stress and "Mud A [cP]" its viscosity."""
    if {column.key for column in columns} - {"", "index"} != {"shear_rate"}:
        return columns
    others = [column for column in columns if not column.key and column.label.unit and is_name(column.label.name)]
    for key, fewest in (("shear_stress", 2), ("viscosity", 1)):  # one column in Pa may be any pressure or modulus
        if len(others) >= fewest and all(scale_of(column.label.unit, key) for column in others):
            return [replace(c.read_as(key), name=c.label.name) if c in others else c for c in columns]
    return columns


def _named_by_user(column: Column, layer: Layer, headers: set[str], turned: bool) -> Column:
    places = [str(column.index + 1)] if turned else [str(column.index + 1), letter(column.index)]
    handles = [column.header, column.label.name, *(place for place in places if place.casefold() not in headers)]
    named = next(filter(None, (layer.column(handle) for handle in handles if handle)), None)
    if named is None:
        return column
    lacked_unit = named.key == column.key and column.is_quantity and not scale_of(column.label.unit, column.key)
    rank = column.label.rank if lacked_unit else Rank.BY_USER  # to give a unit is not to prefer the column to others
    label = replace(named, name=column.label.name, unit=named.unit or column.label.unit, rank=rank)
    return replace(
        column,
        label=label,
        at=column.at if label.key == column.key else None,
        name=column.name or ("" if column.key else column.label.name),
    )
