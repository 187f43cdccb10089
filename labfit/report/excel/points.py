"""The workbook's sheets of points: one for each kind of dataset, and those of the fits across datasets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from labfit.report.text.numbers import digits_of_column, quantity
from labfit.report.text.story import Story
from labfit.report.text.tables import Cell, Column, Row, Table, yes_or_no
from labfit.report.text.units import Unit, Units

MOST_ROWS = 1_000_000  # A sheet holds 1,048,576.
FIRST = ("sample", "point")
LAST = ("measured", "measured_stderr", "fitted", "residual_percent", "used", "note")
OF_FITTED = {"measured": "measured", "measured_stderr": "standard error", "fitted": "fitted"}
LOOKS = {True: "", False: "quiet"}  # by whether a point was used
FORMS = {"point": ".0f", "residual_percent": ".2f"}
CAMPAIGN_NOTE = "Measured and fitted: the equation's quantity itself, not its logarithm, in SI."


@dataclass(frozen=True)
class _Points:
    labels: dict[str, str]  # by header: the same text in every row
    columns: Mapping[str, Any]
    fitted: str  # the quantity that `fitted` is a value of; empty on the campaign's sheet, where it varies


def point_tables(story: Story) -> Iterator[tuple[str, Table]]:
    """Each with its sheet's name."""
    groups: dict[str, list[_Points]] = {}
    for dataset in story.findings.datasets:
        labels = {"Sample": dataset.sample, "File": dataset.file}
        groups.setdefault(dataset.kind, []).append(_Points(labels, dataset.points, dataset.fitted))
    for result in story.results:
        fit = result.fit
        labels = {"Fit of": result.subject, "Result": result.aspect}
        if fit.points and fit.kind == "campaign":
            groups.setdefault("campaign", []).append(_Points(labels, fit.points, ""))
        elif fit.points:
            groups.setdefault("joint", []).append(_Points(labels, fit.points, story.datasets[fit.datasets[0]].fitted))
    for name, group in groups.items():
        yield f"Points {name}", _table(group, story.units)


def _table(group: list[_Points], units: Units) -> Table:
    fitted = group[0].fitted
    in_units = {key: _unit(key, fitted, units) for key in _keys(group)}
    columns = [Column(header, 45) for header in group[0].labels]
    columns += [Column(unit.after(_label(key, fitted)), 50, optional=True) for key, unit in in_units.items()]
    blocks, room = [], MOST_ROWS
    for points in group:
        blocks.append(_rows(points, in_units)[:room])
        room -= len(blocks[-1])
    note = ""
    if "measured" in in_units and not fitted:
        note = CAMPAIGN_NOTE
    if not room:
        note = f"Only the first {MOST_ROWS:,} points fit here. results.json has all."
    return Table("", columns, blocks, note)


def _keys(group: list[_Points]) -> list[str]:
    """Of every column that any has, in the sheet's order."""
    present = dict.fromkeys(key for points in group for key in points.columns)
    between = [key for key in present if key not in FIRST + LAST]
    return [key for key in (*FIRST, *between, *LAST) if key in present]


def _unit(key: str, fitted: str, units: Units) -> Unit:
    if key in OF_FITTED:
        return units.unit(fitted)
    return units.unit(key)


def _label(key: str, fitted: str) -> str:
    if key not in OF_FITTED:
        return quantity(key).label
    if not fitted:
        return OF_FITTED[key].capitalize()
    return f"{quantity(fitted).label}, {OF_FITTED[key]}"


def _rows(points: _Points, in_units: dict[str, Unit]) -> list[Row]:
    count = len(next(iter(points.columns.values())))
    looks = [LOOKS[used] for used in points.columns.get("used", [True] * count)]
    columns = [[Cell(text)] * count for text in points.labels.values()]
    for key, unit in in_units.items():
        values, form = _values(points.columns.get(key, [None] * count), unit)
        columns.append(list(map(Cell, values, repeat(FORMS.get(key, form)), looks)))
    return list(zip(*columns, strict=True))


def _values(column: Any, unit: Unit) -> tuple[list[Any], str]:
    """With the format of those that are numbers."""
    array = np.asarray(column)
    if array.dtype.kind == "b":
        return list(map(yes_or_no, array)), ""
    if array.dtype.kind == "f":
        numbers = unit.of(array).astype(object)
        numbers[np.isnan(array)] = None
        return numbers.tolist(), digits_of_column(numbers)
    return array.tolist(), ""
