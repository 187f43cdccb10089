"""What a header says of each column: its quantity, its unit and its sample's name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from labfit.importers.formats.sheet import Cell, letter
from labfit.importers.layout.cells import holds_value
from labfit.importers.layout.columns import Column, Columns, Setting
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.rates import at_rates
from labfit.language import Label, Rank, bare_unit, is_name, read_label, scale_of
from labfit.physics.viscometers import RPM
from labfit.records.quantities import is_qualifiable
from labfit.settings import Layer

SAMPLE = 8  # rows of readings that show what each column is like
SEGMENT_MARK = re.compile(r"(\d+)[|-]\d+")  # a segment and a point, as "2|14"
_NUMBERED = re.compile(r"(\D+?)[ _#]*\d(\s*[\[(].*|)")
_RULE = "-_=:"  # a line of these under a header says nothing
_NONE = Label("", "")


@dataclass(frozen=True)
class HeaderRows:
    main: int  # -1 where there is no header
    units: list[int]
    names: list[int]  # of further words under it


@dataclass(frozen=True)
class _Heading:
    """All that is written over one column."""

    index: int
    above: str
    main: str
    below: str
    unit: str
    first: Cell  # its first reading


def read_columns(grid: Grid, rows: HeaderRows, start: int, layer: Layer) -> Columns:
    width = max(len(grid.row(row)) for row in (rows.main, *range(start, start + SAMPLE)))
    headings = [_heading(grid, rows, start, index) for index in range(width)]
    columns = Columns(_spanned(headings, _caption(grid, rows.main)))
    columns = _named_by_unit(at_rates(grid, rows.main, _as_taps(columns)))
    return _named_by_user(columns, layer, grid.turned)


def _heading(grid: Grid, rows: HeaderRows, start: int, index: int) -> _Heading:
    readings = grid.down(index, range(start, start + SAMPLE))
    first = (readings.values or readings).first
    below = grid.down(index, rows.names).first.text.strip(_RULE)
    unit = bare_unit(grid.down(index, rows.units).first.text) or first.unit
    if not unit and below != bare_unit(below):
        unit, below = bare_unit(below), ""
    above = grid.at(rows.main - 1, index).text
    if rows.main - 1 in rows.units or grid.row(rows.main).are_units:
        above = ""
    return _Heading(index, above, grid.at(rows.main, index).text, below, unit, first)


def _column(heading: _Heading) -> Column:
    """A column by its own heading."""
    label, name = _over_two_rows(heading), ""
    if not label.key:
        label, name = _in_one_row(heading), heading.below
    column = Column(heading.index, heading.main or heading.below, label, name or label.qualifier)
    if label.rpm:
        return replace(column, at=Setting("speed", label.rpm * RPM, "rpm"))
    return column


def _over_two_rows(heading: _Heading) -> Label:
    """As "Shear" over "stress"."""
    for words in ((heading.main, heading.below), (heading.above, heading.main)):
        label = read_label(" ".join(words), heading.unit)
        if all(words) and label.key and label.rank <= Rank.LOOSE:
            return label
    return _NONE


def _in_one_row(heading: _Heading) -> Label:
    label = read_label(heading.main, heading.unit)
    if label.key in ("", "index") and SEGMENT_MARK.fullmatch(heading.first.text):
        return Label("segment", heading.main)
    if label.key:
        return label
    timing = _without_number(heading)
    if timing.key in ("time", "fill_time"):  # a bucket that was timed several times at each flow
        return replace(timing, name=heading.main, rank=Rank.QUALIFIED)
    return replace(label, unit=heading.unit or label.unit)  # the "(g)" of "t(g)" is no unit where one stands below


def _without_number(heading: _Heading) -> Label:
    """Of "Time 2 [s]" or "t2 [s]"."""
    numbered = _NUMBERED.fullmatch(heading.main)
    if numbered is None:
        return _NONE
    return read_label(f"{numbered[1]} {numbered[2]}", heading.unit)


def _caption(grid: Grid, header: int) -> Label:
    """A quantity and its unit, alone over the header, are those of the columns that only bear names."""
    over = grid.row(header - 1).filled
    label = read_label(over.first.text)
    if len(over) == 1 and label.unit and label.rank == Rank.PLAIN and is_qualifiable(label.key):
        return label
    return _NONE


def _spanned(headings: list[_Heading], caption: Label) -> Iterator[Column]:
    """A header that is merged over samples' names, in the row above them or below it, is that of each."""
    from_above, from_beside = caption, _NONE
    for heading in headings:
        column = _column(heading)
        if heading.above and not caption.key:
            from_above = read_label(heading.above, column.unit)
        if heading.main:
            yield _under(from_above, column, column.label.name, heading)
            from_beside = column.label if heading.below else _NONE
        elif heading.below:
            yield _under(from_beside, column, heading.below, heading)
        else:
            yield column
            from_above, from_beside = caption, _NONE


def _under(merged: Label, column: Column, name: str, heading: _Heading) -> Column:
    if column.key or not is_qualifiable(merged.key):
        return column
    if not holds_value(heading.first) or not is_name(name):
        return column
    if not column.unit:
        return replace(column, label=merged, name=name)
    if column.has_unit_of(merged.key):
        return replace(column, label=replace(merged, unit=column.unit), name=name)
    if name[:1].isdigit():  # as in "20 °C" or "5 %", the unit is part of the name
        return replace(column, label=merged, name=column.header)
    return column


def _as_taps(columns: Columns) -> Columns:
    """Beside a "P3", "P1" and "P2" need not be the two ends of the pipe."""
    stems = set(map(_stem, columns.of("upstream_pressure"))) - {""}
    taps = columns.where(lambda column: _stem(column) in stems)
    if len(taps) < 3:
        return columns
    return columns.updated(*(replace(tap, name="") for tap in taps.read_as("line_pressure")))


def _stem(column: Column) -> str:
    """A numbered header without its number and its unit. Empty for any other."""
    numbered = _NUMBERED.fullmatch(column.label.name)
    if numbered is None:
        return ""
    return numbered[1].casefold()


def _named_by_unit(columns: Columns) -> Columns:
    """Beside a shear rate and nothing else, "Mud A [Pa]" is that sample's stress and "Mud A [cP]" its viscosity."""
    if set(columns.but("", "index").keys) != {"shear_rate"}:
        return columns
    others = columns.of("").where(lambda column: column.unit and is_name(column.label.name))
    for key, fewest in (("shear_stress", 2), ("viscosity", 1)):  # one column in Pa may be any pressure or modulus
        if len(others) >= fewest and others.with_unit_of(key) == others:
            return columns.updated(*(replace(column, name=column.label.name) for column in others.read_as(key)))
    return columns


def _named_by_user(columns: Columns, layer: Layer, turned: bool) -> Columns:
    if not layer.columns:
        return columns
    headers = {text.casefold() for column in columns for text in (column.header, column.label.name)}
    named = Columns()
    for column in columns:
        labels = map(layer.column, _handles(column, headers, turned))
        label = next(filter(None, labels), None)
        named.append(column if label is None else _renamed(column, label))
    return named


def _handles(column: Column, headers: set[str], turned: bool) -> Iterator[str]:
    """A letter or a number addresses a column only where it is no other column's header."""
    yield from filter(None, (column.header, column.label.name))
    places = [str(column.index + 1)]
    if not turned:
        places.append(letter(column.index))
    yield from (place for place in places if place.casefold() not in headers)


def _renamed(column: Column, named: Label) -> Column:
    label = replace(named, name=column.label.name, unit=named.unit or column.unit, rank=Rank.BY_USER)
    if not column.key:
        return replace(column, label=label, name=column.name or column.label.name)
    if named.key != column.key:
        return replace(column, label=label, at=None)
    if column.is_quantity and scale_of(column.unit, column.key) is None:
        label = replace(label, rank=column.rank)  # to give it a unit is not to prefer it to other columns
    return replace(column, label=label)
