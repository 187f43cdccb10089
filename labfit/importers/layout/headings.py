"""What a header says of each column: its quantity, its unit and its sample's name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

from labfit.importers.formats.numbers import read_cell
from labfit.importers.formats.sheet import Cell
from labfit.importers.layout.cells import holds_value, is_equation, is_unit, label_key
from labfit.importers.layout.columns import Column, Columns, Setting
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.rates import at_rates
from labfit.importers.layout.renaming import named_by_user
from labfit.language import Label, Rank, bare_unit, is_name, read_label, word_list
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
    facts: list[int]  # under it, with a label and then a value for each column
    has_upper: bool = False  # the row over it heads the columns that it leaves blank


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
    columns = _named_beside(grid, rows.main, Columns(_in_groups(grid, rows, columns)))
    columns = _named_by_unit(at_rates(grid, rows.main, _as_taps(_as_counted(columns))))
    return named_by_user(columns, layer, grid.turned)


def _heading(grid: Grid, rows: HeaderRows, start: int, index: int) -> _Heading:
    readings = grid.down(index, range(start, start + SAMPLE))
    first = (readings.values or readings).first
    below = grid.down(index, rows.names).first.text.strip(_RULE) or _name_from_facts(grid, rows, index)
    unit = bare_unit(grid.down(index, rows.units).first.text) or first.unit
    if not unit and below != bare_unit(below):
        unit, below = bare_unit(below), ""
    above, main = _above(grid, rows, index), grid.at(rows.main, index).text
    if rows.has_upper and not main:
        above, main = "", above
    return _Heading(index, above, main, below, unit, first)


def _above(grid: Grid, rows: HeaderRows, index: int) -> str:
    """The text right over the header, unless it is a unit or the label of a fact."""
    row = rows.main - 1
    if row in rows.units or grid.row(rows.main).are_units:
        return ""
    if label_key(grid.at(row, index)) and holds_value(grid.at(row, index + 1)):
        return ""
    return grid.at(row, index).text


def _name_from_facts(grid: Grid, rows: HeaderRows, index: int) -> str:
    """Under a merged header, "Temperature [°C], 20, 40" names its columns "20 °C" and "40 °C"."""
    for row in rows.facts:
        label, *values = grid.filled(row)
        cell = grid.at(row, index)
        have_own_headers = len(grid.along(rows.main, values).filled) == len(values)
        if len(values) < 2 or index not in values or have_own_headers:
            continue
        if cell.unit:
            return cell.text
        return f"{cell.text} {read_label(grid.at(row, label).text).unit}".strip()
    return ""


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
    label = read_label(grid.caption or over.first.text)
    if (grid.caption or len(over) == 1) and label.unit and label.rank == Rank.PLAIN and is_qualifiable(label.key):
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
            yield _under(from_above, column, heading.main, heading)
            from_beside = column.label if heading.below else _NONE
        elif heading.below:
            if not from_beside.key and any(earlier.main for earlier in headings[: heading.index]):
                from_beside = _centred_over(headings[heading.index :])
            yield _under(from_beside, column, heading.below, heading)
        else:
            yield column
            from_above = caption
            if not headings[heading.index - 1].below:  # one blank column among the names ends nothing
                from_beside = _NONE


def _centred_over(headings: list[_Heading]) -> Label:
    """The header further on in this run of names, which was centred over them by hand."""
    named = takewhile(lambda heading: heading.below, headings)
    return next((_column(heading).label for heading in named if heading.main), _NONE)


def _under(merged: Label, column: Column, text: str, heading: _Heading) -> Column:
    """`text` is all that the column itself is headed with."""
    if not is_qualifiable(merged.key) or not holds_value(heading.first):
        return column
    is_amount = read_cell(text).is_number or is_equation(text)  # "20 °C", "60 rpm" or "D = 40 mm"
    if is_amount and merged.key != column.key:
        return replace(column, label=merged, name=text, at=None)
    name = column.label.name or text
    if column.key or not is_name(name):
        return column
    if not column.unit:
        return replace(column, label=merged, name=name)
    if column.has_unit_of(merged.key):
        return replace(column, label=replace(merged, unit=column.unit), name=name)
    if name[:1].isdigit():  # as in "5 % clay", the unit is part of the name
        return replace(column, label=merged, name=column.header)
    return column


def _in_groups(grid: Grid, rows: HeaderRows, columns: Columns) -> Iterator[Column]:
    """Under "Clay" and "Silt", each merged over its "Run 1" and "Run 2", a column is named for both."""
    has_two_rows = len(rows.names) > 1
    titles = _titles_in(grid, rows.names[0] if has_two_rows else rows.main - 1)
    group = ""
    for column in columns:
        group = titles.get(column.index, group)
        name = grid.at(rows.names[1], column.index).text if has_two_rows else column.name
        if len(titles) > 1 and column.name and word_list("replicate").found_in(name):
            yield replace(column, name=f"{group} {name}".strip())
        else:
            yield column


def _named_beside(grid: Grid, header: int, columns: Columns) -> Columns:
    """In a table that runs across, a sample's name may stand before the label of its row."""
    if not grid.turned:
        return columns
    titles = _titles_in(grid, header - 1)
    unnamed = columns.at(titles).without(*columns.named)
    return columns.updated(*(replace(column, name=titles[column.index]) for column in unnamed))


def _titles_in(grid: Grid, row: int) -> dict[int, str]:
    return {index: cell.text for index, cell in enumerate(grid.row(row)) if _is_title(cell)}


def _is_title(cell: Cell) -> bool:
    return cell.is_text and not label_key(cell) and not is_unit(cell) and is_name(cell.text)


def _as_taps(columns: Columns) -> Columns:
    """Beside a "P3", "P1" and "P2" need not be the two ends of the pipe."""
    stems = set(map(_stem, columns.of("upstream_pressure"))) - {""}
    taps = columns.where(lambda column: _stem(column) in stems)
    if len(taps) < 3:
        return columns
    return columns.updated(*(replace(tap, name="") for tap in taps.read_as("line_pressure")))


def _as_counted(columns: Columns) -> Columns:
    """Beside an "R4", "R3" and "R6" count repeats, and are no dial readings at those speeds."""
    stems = {_stem(column) for column in columns.of("") if column.label.name.endswith("4")} - {""}
    counted = columns.where(lambda column: column.label.rpm and _stem(column) in stems)
    return columns.updated(*(Column(column.index, column.header, Label("", column.header)) for column in counted))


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
