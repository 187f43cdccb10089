"""Columns that each hold the readings at one shear rate or speed, in a table with one curve to a row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, takewhile

from labfit.importers.formats.numbers import read_cell
from labfit.importers.layout.columns import Column, Columns, Setting
from labfit.importers.layout.grid import Grid
from labfit.language import Label, read_label, scale_of

_LOADS = ("shear_stress", "viscosity")
_ABOVE = 2  # rows over the rates that may say what they and the readings are
_FEWEST = 4  # columns like "Viscosity at 10 1/s"; fewer are figures quoted from a fit
_AT_RATE = re.compile(
    r"(?P<name>.+?)[ _]*(?:(?<![a-z])at(?![a-z])|@)[ _]*(?P<rate>\d+(?:\.\d+)?)[ _]*"
    r"(?:1/s|/s|s\^?-1|s⁻¹|sec-1|(?P<rpm>rpm))(?P<unit>.*)",
    re.IGNORECASE,
)


def at_rates(grid: Grid, header: int, columns: Columns) -> Columns:
    found = list(_in_their_headers(columns))
    if len(found) < _FEWEST:
        found = [*_in_their_names(columns), *_under_captions(grid, header, columns)]
    return columns.updated(*found)


def _in_their_headers(columns: Columns) -> Iterator[Column]:
    """As in "Viscosity at 10 1/s [cP]"."""
    for column in columns:
        match = _AT_RATE.fullmatch(column.header)
        if match is None:
            continue
        unit_below = "" if column.has_unit_of("shear_rate") else column.unit
        load = read_label(f"{match['name']} {match['unit']}", unit_below)
        yield from _at(column, load, float(match["rate"]), match["rpm"] or "1/s")


def _in_their_names(columns: Columns) -> Iterator[Column]:
    """As "10 1/s" or "60 rpm" under a merged "Viscosity [cP]"."""
    for column in columns.named:
        name = read_cell(column.name)
        if name.is_number:
            yield from _at(column, column.label, name.number, name.unit)


def _under_captions(grid: Grid, header: int, columns: Columns) -> Iterator[Column]:
    """Numbers under a merged "Shear stress [Pa]", each with its unit or all under "Shear rate [1/s]" too."""
    for column in columns.at(grid.values(header)):
        cell = grid.at(header, column.index)
        captions = _captions(grid, header, column.index)
        unit = cell.unit or captions.get("shear_rate", Label("", "")).unit
        for key in captions.keys() & set(_LOADS):
            yield from _at(column, captions[key], cell.number, unit)


def _captions(grid: Grid, header: int, column: int) -> dict[str, Label]:
    """By their keys, the labels that are merged or centred over this run of numbers in the header."""

    def is_in_run(index: int) -> bool:
        return grid.at(header, index).is_number

    run = [*takewhile(is_in_run, count(column, -1)), *takewhile(is_in_run, count(column))]
    labels = [read_label(grid.along(header - up, run).first.text) for up in range(1, _ABOVE + 1)]
    return {label.key: label for label in labels}


def _at(column: Column, load: Label, rate: float, unit: str) -> Iterator[Column]:
    key = "speed" if unit.casefold() == "rpm" else "shear_rate"
    scale = scale_of(unit, key)
    if load.key in _LOADS and scale is not None:
        yield replace(column, label=load, name="", at=Setting(key, scale.to_si(rate), unit))
