"""Columns that each hold the readings at one shear rate, in a table with one curve to a row."""

import re
from dataclasses import replace
from itertools import chain, count, takewhile

from labfit.importers.formats.numbers import read_cell
from labfit.importers.layout.grid import Grid
from labfit.importers.layout.table import Column, Setting
from labfit.language import Label, read_label, scale_of

_LOADS = ("shear_stress", "viscosity")
_ABOVE = 2  # rows over the rates that may say what they and the readings are
_FEWEST = 4  # columns like "Viscosity at 10 1/s"; fewer are figures quoted from a fit
_AT_RATE = re.compile(
    r"(?i)(.+?)[ _]*(?:(?<![a-z])at(?![a-z])|@)[ _]*(\d+(?:\.\d+)?)[ _]*(1/s|/s|s\^?-1|s⁻¹|sec-1)(.*)"
)


def at_rates(grid: Grid, header: int, columns: list[Column]) -> list[Column]:
    found = [_in_its_header(column) for column in columns]
    if sum(column is not None for column in found) < _FEWEST:
        found = [_under_captions(grid, header, column) for column in columns]
    return [new or old for new, old in zip(found, columns, strict=True)]


def _in_its_header(column: Column) -> Column | None:
    """As in "Viscosity at 10 1/s [cP]"."""
    match = _AT_RATE.fullmatch(column.header)
    if not match:
        return None
    label = read_label(f"{match[1]} {match[4]}", "" if scale_of(column.label.unit, "shear_rate") else column.label.unit)
    return _at(column, label, float(match[2]), "1/s")


def _under_captions(grid: Grid, header: int, column: Column) -> Column | None:
    """A number under a merged "Shear stress [Pa]", with its unit or under "Shear rate [1/s]" too."""
    cell = read_cell(column.header, grid.sheet.decimal)
    if not cell.is_number:
        return None
    captions = [_caption(grid, header - up, header, column.index) for up in range(1, _ABOVE + 1)]
    unit = cell.unit or next((label.unit for label in captions if label.key == "shear_rate"), "")
    load = next((label for label in captions if label.key in _LOADS), None)
    return _at(column, load, cell.number, unit) if load and unit else None


def _caption(grid: Grid, row: int, header: int, column: int) -> Label:
    """The text that is merged or centred over this run of numbers in the header."""
    leftwards = takewhile(lambda at: grid.at(header, at).is_number, count(column, -1))
    rightwards = takewhile(lambda at: grid.at(header, at).is_number, count(column))
    texts = (grid.at(row, at).text for at in chain(leftwards, rightwards))
    return read_label(next(filter(None, texts), ""))


def _at(column: Column, load: Label, rate: float, unit: str) -> Column | None:
    scale = scale_of(unit, "shear_rate")
    if load.key not in _LOADS or scale is None:
        return None
    return replace(column, label=load, name="", at=Setting("shear_rate", scale.to_si(rate), unit))
