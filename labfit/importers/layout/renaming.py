"""Columns as the setting `columns` names them."""

from collections.abc import Iterator
from dataclasses import replace

from labfit.importers.formats.sheet import letter
from labfit.importers.layout.columns import Column, Columns
from labfit.importers.layout.table import Table
from labfit.language import Label, Rank, read_label, scale_of
from labfit.records.problems import Fix, Notice
from labfit.records.quantities import label_of
from labfit.settings import Layer


def named_by_user(columns: Columns, layer: Layer, turned: bool) -> Columns:
    if not layer.columns:
        return columns
    headers = {text.casefold() for column in columns for text in (column.header, column.label.name)}
    named = Columns()
    for column in columns:
        if label := _first_named(layer, [column.header, column.label.name]):
            named.append(_renamed(column, label))
        elif label := _first_named(layer, _places(column, headers, turned)):
            named.append(replace(_renamed(column, label), by_place=True))
        else:
            named.append(column)
    return named


def _first_named(layer: Layer, handles: list[str]) -> Label | None:
    labels = [layer.column(handle) for handle in handles if handle]
    return next(filter(None, labels), None)


def _places(column: Column, headers: set[str], turned: bool) -> list[str]:
    """A letter or a number addresses a column only where it is no other column's header."""
    places = [str(column.index + 1)]
    if not turned:
        places.append(letter(column.index))
    return [place for place in places if place.casefold() not in headers]


def _renamed(column: Column, named: Label) -> Column:
    label = replace(named, name=column.label.name, unit=named.unit or column.unit, rank=Rank.BY_USER)
    if not column.key:
        return replace(column, label=label, name=column.name or column.label.name)
    if named.key != column.key:
        return replace(column, label=label, at=None)
    if column.is_quantity and scale_of(column.unit, column.key) is None:
        label = replace(label, rank=column.rank)  # to give it a unit is not to prefer it to other columns
    return replace(column, label=label)


def overruled_headers(table: Table) -> Iterator[Notice]:
    """A letter that was set for files with no header also meets those that have one, and it may say otherwise."""
    for column in table.columns.quantities.where(lambda column: column.by_place):
        own = read_label(column.header)
        is_clear = own.key and own.unit and own.rank == Rank.PLAIN and not own.has_wrong_unit
        agrees = own.key == column.key and scale_of(own.unit, own.key) == scale_of(column.unit, column.key)
        if is_clear and not agrees and table.handle(column) == column.header:
            cause = (
                f'The header in {table.header_cell(column)} says "{column.header}". But an answer for the column in '
                f"that place says {label_of(column.key).lower()} [{column.unit}], and was followed."
            )
            fix = Fix({f"columns.{column.header}": f"{own.key} [{own.unit}]"}, when="If the header is right")
            yield Notice("assumed-layout", cause, fix)
