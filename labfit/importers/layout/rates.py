"""Columns that each hold the readings at one shear rate, in a table with one curve to a row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, takewhile

from labfit.importers.layout.columns import Column, Columns, Setting
from labfit.importers.layout.grid import Grid
from labfit.language import Label, read_label, scale_of

_LOADS = ("shear_stress", "viscosity")
_ABOVE = 2  # rows over the rates that may say what they and the readings are
_FEWEST = 4  # columns like "Viscosity at 10 1/s"; fewer are figures quoted from a fit
_AT_RATE = re.compile(
    r"(?P<name>.+?)[ _]*(?:(?<![a-z])at(?![a-z])|@)[ _]*(?P<rate>\d+(?:\.\d+)?)[ _]*"
    r"(?:1/s|/s|s\^?-1|s⁻¹|sec-1)(?P<unit>.*)",
    re.IGNORECASE,
)


def at_rates(grid: Grid, header: int, columns: Columns) -> Columns:
    found = list(_in_their_headers(columns))
    if len(found) < _FEWEST:
        found = list(_under_captions(grid, header, columns))
    return columns.updated(*found)


def _in_their_headers(columns: Columns) -> Iterator[Column]:
    """As in "Viscosity at 10 1/s [cP]"."""
    for column in columns:
        match = _AT_RATE.fullmatch(column.header)
        if match is None:
            continue
        unit_below = "" if column.has_unit_of("shear_rate") else column.unit
        load = read_label(f"{match['name']} {match['unit']}", unit_below)
        yield from _at(column, load, float(match["rate"]), "1/s")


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
    scale = scale_of(unit, "shear_rate")
    if load.key in _LOADS and scale is not None:
        yield replace(column, label=load, name="", at=Setting("shear_rate", scale.to_si(rate), unit))
