"""What every job returns, and how it is shown: as text, as JSON, as a workbook with its figure."""

import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS
from labfit.records.charts import Chart
from labfit.records.inputs import Notice
from labfit.report import write_tables
from labfit.report.text.numbers import celsius, number_text, pretty_unit

# An engineer's unit for an SI one, and its size.
_UNITS = {"mm": 1e-3, "m³/h": 1 / 3600, "kPa": 1e3, "kPa gauge": 1e3, "kW": 1e3, "%": 0.01}


def shown(label: str, unit: str = "") -> Any:
    """A field that is a row of the table. It is held in SI and shown in `unit`."""
    return field(default=None, metadata={"label": label, "unit": unit})


def in_words(value: float, si_unit: str) -> str:
    if si_unit == "K":
        return f"{number_text(celsius(value))} °C"
    return f"{_text(value)} {pretty_unit(si_unit)}".rstrip()


def in_unit(value: float, unit: str) -> str:
    return f"{_text(value / _UNITS.get(unit, 1))} {unit}".rstrip()


def _text(value: float) -> str:
    return f"{float(f'{value:.4g}'):,.0f}" if 1e4 <= abs(value) < 1e9 else number_text(value)


class Row(NamedTuple):
    label: str
    value: float | str
    unit: str
    band: tuple[float, float] | None = None

    @property
    def value_text(self) -> str:
        return self.value if isinstance(self.value, str) else _text(self.value)

    @property
    def band_text(self) -> str:
        return " to ".join(map(_text, self.band or ()))


@dataclass(frozen=True, kw_only=True)
class Answer:
    """All in SI. A value that does not apply is None."""

    job: ClassVar[str]
    solved: str  # the field that was asked for
    bands: dict[str, tuple[float, float]]  # 95 %, by field; empty where nothing was fitted
    spread: dict[str, float] = field(default_factory=dict)  # `solved` by each turbulent correlation
    fits: list[str]  # the ids of those used
    notes: list[str]
    warnings: list[Notice]
    _chart: Callable[[], Chart] = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        # NumPy's scalars print as "np.float64(0.1)".
        vars(self).update({key: float(value) for key, value in vars(self).items() if isinstance(value, np.floating)})
        self.bands.update({key: (float(low), float(high)) for key, (low, high) in self.bands.items()})
        if any(isinstance(row.value, float) and not math.isfinite(row.value) for row in self.rows()):
            raise FloatingPointError

    def rows(self) -> list[Row]:
        """The table, in engineering units."""
        return [
            self._row(each.name, getattr(self, each.name))._replace(band=self._band(each.name))
            for each in fields(self)
            if each.metadata and getattr(self, each.name) is not None
        ]

    def spread_rows(self) -> list[Row]:
        return [
            self._row(self.solved, value)._replace(label=CORRELATIONS[key].label) for key, value in self.spread.items()
        ]

    @property
    def solved_label(self) -> str:
        return self._row(self.solved, 0.0).label

    @property
    def spread_title(self) -> str:
        return f"{self.solved_label}, by each turbulent correlation"

    def _row(self, name: str, value: float | str) -> Row:
        label, unit = self.__dataclass_fields__[name].metadata.values()
        return Row(label, value if isinstance(value, str) else float(value) / _UNITS.get(unit, 1), unit)

    def _band(self, name: str) -> tuple[float, float] | None:
        size = _UNITS.get(self.__dataclass_fields__[name].metadata["unit"], 1)
        return (self.bands[name][0] / size, self.bands[name][1] / size) if name in self.bands else None

    def chart(self) -> Chart:
        with arithmetic():
            return self._chart()

    def to_json(self) -> dict[str, Any]:
        """Strict JSON's types: an end of a band that has no limit is None."""
        named = sorted((each for each in fields(self) if each.name[0] != "_"), key=lambda each: not each.metadata)
        record = {"job": self.job} | {each.name: getattr(self, each.name) for each in named}
        text = json.dumps(record, default=lambda value: vars(value) if isinstance(value, Notice) else value.tolist())
        return json.loads(text, parse_constant=lambda _: None)

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Writes a workbook and a figure, named after the job, and returns their paths."""
        chart = self.chart()
        curves = [
            (series.label, panel.x.label, float(x), panel.y.label, float(y))
            for panel in chart.panels
            for series in panel.series
            for x, y in zip(series.x, series.y, strict=True)
        ]
        table = [(row.label, row.value, row.unit, *(row.band or (None, None))) for row in self.rows()]
        sheets: dict[str, list[Any]] = {"Answer": [("Quantity", "Value", "Unit", "95 % from", "95 % to"), *table]}
        if self.spread:
            sheets["Correlations"] = [(self.spread_title, "Value", "Unit"), *(row[:3] for row in self.spread_rows())]
        remarks = [("Warning", each.message) for each in self.warnings] + [("Note", note) for note in self.notes]
        sheets["Notes"] = [("Kind", "Text"), *remarks]
        sheets["Curves"] = [("Curve", "Along", "x", "Quantity", "y"), *curves]
        return write_tables(Path(folder), self.job, sheets, [chart])

    def __str__(self) -> str:
        width = max(len(row.label) for row in self.rows() + self.spread_rows())

        def line(row: Row) -> str:
            band = f"95 %: {row.band_text}" if row.band else ""
            return f"  {row.label:{width}}  {row.value_text:>13} {row.unit:9}  {band}".rstrip()

        spread = [self.spread_title, *map(line, self.spread_rows())] if self.spread else []
        blocks = [self.notes, [*map(line, self.rows())], spread, [f"Warning: {each.message}" for each in self.warnings]]
        return "\n\n".join("\n".join(block) for block in blocks if block)


@contextmanager
def arithmetic() -> Iterator[None]:
    """Values that are each possible can still be absurd together, and overflow."""
    try:
        with np.errstate(all="ignore"):
            yield
    except LabfitError:
        raise
    except (ArithmeticError, ValueError) as error:  # SciPy's root finders raise ValueError on a NaN.
        reason = "These values give no finite answer. Check their units (a bare number is SI) and the correlation."
        raise LabfitError(reason) from error
