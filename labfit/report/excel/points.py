"""The workbook's sheets of points: one for each kind of dataset, and those of the fits across datasets."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from labfit.records.findings import Findings
from labfit.report.excel.sheets import Cell, Column, Row, Table
from labfit.report.text.numbers import celsius, pretty_equation, pretty_unit, quantity
from labfit.report.text.summary import scope, subject

MOST_ROWS = 1_000_000  # A sheet holds 1,048,576.
FIRST = ("sample", "point")
LAST = ("measured", "measured_stderr", "fitted", "residual_percent", "used", "note")
# What `fitted` is a value of, by sheet. On the campaign's sheet that differs from fit to fit.
FITTED = {
    "flow-curve": "shear_stress",
    "loop": "wall_stress",
    "joint": "wall_stress",
    "friction": "darcy",
    "void": "void_fraction",
    "air-lift": "velocity_ratio",
    "slug-trace": "cycle_time",
}


class _Points(NamedTuple):
    labels: dict[str, str]  # header -> the same text in every row
    columns: dict[str, Any]


def point_tables(findings: Findings) -> Iterator[Table]:
    groups: dict[str, list[_Points]] = {}
    for dataset in findings.datasets:
        labels = {"Sample": dataset.sample, "File": dataset.file}
        groups.setdefault(dataset.kind, []).append(_Points(labels, dataset.points))
    for fit in findings.fits:
        if fit.points:
            labels = {"Fit of": subject(fit), "Test": scope(fit), "Model": fit.model}
            if fit.kind == "campaign":
                labels["Equation"] = pretty_equation(fit.equation)
            groups.setdefault("campaign" if fit.kind == "campaign" else "joint", []).append(_Points(labels, fit.points))
    for name, group in groups.items():
        yield _table(name, group)


def _table(name: str, group: list[_Points]) -> Table:
    keys = list(dict.fromkeys(key for points in group for key in points.columns))
    keys.sort(
        key=lambda key: FIRST.index(key) - len(FIRST) if key in FIRST else LAST.index(key) + 1 if key in LAST else 0
    )
    columns = [Column(header, 65) for header in group[0].labels]
    columns += [Column(_header(key, name), 70, optional=True) for key in keys]
    blocks, room = [], MOST_ROWS
    for points in group:
        blocks.append(_rows(points, keys)[:room])
        room -= len(blocks[-1])
    notes = ["Measured and fitted: the equation's quantity itself, not its logarithm, in SI."] * (name == "campaign")
    notes += [f"Only the first {MOST_ROWS:,} points fit here. results.json has all."] * (not room)
    heading = [Cell(note, look="bold") for note in notes]
    return Table(f"Points {name}", columns, blocks, heading)


def _header(key: str, sheet: str) -> str:
    label, unit = quantity(key)
    if key in ("measured", "fitted") and sheet in FITTED:
        name, unit = quantity(FITTED[sheet])
        label = f"{name}, {key}"
    label = label.replace("Measured stderr", "Standard error")
    return f"{label} ({'°C' if key == 'temperature' else pretty_unit(unit)})" if unit else label


def _rows(points: _Points, keys: list[str]) -> list[Row]:
    values = {
        key: column.tolist() if isinstance(column, np.ndarray) else column for key, column in points.columns.items()
    }
    count = len(next(iter(values.values())))
    if "temperature" in values:
        values["temperature"] = list(map(celsius, values["temperature"]))
    forms = ["0.00" if key == "residual_percent" else "" for key in keys]
    rows: list[Row] = []
    for used, *row in zip(
        values.get("used", [True] * count), *(values.get(key, [None] * count) for key in keys), strict=True
    ):
        look = "" if used else "quiet"
        rows.append(
            [*points.labels.values(), *(Cell(value, form, look) for value, form in zip(row, forms, strict=True))]
        )
    return rows
