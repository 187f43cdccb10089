"""The report's ways of writing things, for the templates."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from labfit.records.findings import Reduced
from labfit.records.inputs import Fact
from labfit.report.text import numbers, summary

MOST_POINTS = 2000
# Of a dataset's many columns, the ones by which a technician knows a point.
_SHOWN = (
    "shear_rate", "shear_stress", "flow_rate", "velocity", "pressure_drop", "nominal_rate", "reynolds", "darcy",
    "air_share", "void_fraction", "loading", "velocity_ratio", "solids_loss", "time", "cycle_time", "regime",
)  # fmt: skip
_UNITS = {"flow_rate": ("L/min", 6e4), "pressure_drop": ("kPa", 1e-3), "solids_loss": ("kPa", 1e-3)}


def fact_text(key: str, fact: Fact) -> str:
    if isinstance(fact.value, tuple):
        return ", ".join(map(str, fact.value)) or "none"
    if isinstance(fact.value, str):
        return fact.value
    if key == "temperature":
        return f"{numbers.celsius(fact.value):.6g} °C"
    if fact.unit == "m" and fact.value < 1:
        return f"{fact.value * 1e3:.6g} mm"
    return f"{fact.value:.6g} {numbers.pretty_unit(fact.unit)}"


def point_columns(dataset: Reduced) -> dict[str, list[str]]:
    """Cells by header."""
    columns = {}
    for key in (key for key in (*_SHOWN, "residual_percent") if key in dataset.points):
        label, si_unit = numbers.quantity(key)
        unit, factor = _UNITS.get(key, (numbers.pretty_unit(si_unit), 1))
        values = dataset.points[key][:MOST_POINTS]
        columns[f"{label} ({unit})" if unit else label] = list(_cells(values, factor, key == "residual_percent"))
    return columns


def _cells(values: Iterable[Any], factor: float, signed: bool) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif value is None or np.isnan(value):
            yield ""
        else:
            yield f"{value:+z.1f}" if signed else numbers.number_text(float(value) * factor)


HELPERS = {
    "numbers": numbers,
    "summary": summary,
    "fact_text": fact_text,
    "point_columns": point_columns,
    "most_points": MOST_POINTS,
}
