"""What every job returns: as a table, as text, as JSON, and as a workbook with its figure."""

import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS
from labfit.predict.options import BARE_IS_SI, listed
from labfit.predict.rows import Row, shown_unit
from labfit.records.charts import Chart
from labfit.records.fits import Interval, Verdict
from labfit.records.problems import Notice
from labfit.records.verdicts import verdict_of
from labfit.report import write_tables

Bands = dict[str, Interval]  # by the answer's field


def shown(label: str, unit: str = "") -> Any:
    """A field that is a row of the table. It is held in SI and shown in `unit`."""
    return field(default=None, metadata={"label": label, "unit": unit})


@dataclass(frozen=True, kw_only=True)
class Answer:
    """All in SI. A value that does not apply is None."""

    job: ClassVar[str]
    solved: str  # the field that was asked for
    bands: Bands  # 95 %, but for those in `by_spread`
    by_spread: list[str] = field(default_factory=list)  # fields whose band also spans what the correlations give
    spread: dict[str, float] = field(default_factory=dict)  # `solved` by each turbulent correlation
    fits: list[str]  # the ids of those used
    notes: list[str]
    warnings: list[Notice]
    _chart: Callable[[], Chart] = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        for name, value in self.shown_values().items():
            if isinstance(value, str):
                continue
            if not math.isfinite(value):
                raise FloatingPointError(f"{name} is {value}")
            object.__setattr__(self, name, float(value))  # NumPy's scalars print as "np.float64(0.1)".
        # A value that no fit bears on has no band, where one of no width would pass for certainty.
        bands = {name: (float(low), float(high)) for name, (low, high) in self.bands.items() if low != high}
        object.__setattr__(self, "bands", bands)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.warnings)

    def shown_values(self) -> dict[str, float | str]:
        """The fields that are rows of the table, in SI."""
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.metadata}
        return {name: value for name, value in values.items() if value is not None}

    def rows(self) -> list[Row]:
        """The table, in engineering units."""
        return [self._row(name, value, self.bands.get(name)) for name, value in self.shown_values().items()]

    def spread_rows(self) -> list[Row]:
        return [
            replace(self._row(self.solved, value), label=CORRELATIONS[name].label, is_solved=False)
            for name, value in self.spread.items()
        ]

    @property
    def solved_label(self) -> str:
        return self._row(self.solved, "").label

    @property
    def spread_title(self) -> str:
        return f"{self.solved_label}, by each turbulent correlation"

    def _row(self, name: str, value: float | str, band: Interval | None = None) -> Row:
        about = self.__dataclass_fields__[name].metadata
        row = Row(about["label"], value, about["unit"], is_solved=name == self.solved)
        size = shown_unit(row.unit).size
        if not isinstance(value, str):
            row = replace(row, value=value / size)
        if band:
            row = replace(row, band=(band[0] / size, band[1] / size))
        if name in self.by_spread:
            row = replace(row, band_label="correlations")
        return row

    def chart(self) -> Chart:
        with arithmetic():
            return self._chart()

    def to_json(self) -> dict[str, Any]:
        """Strict JSON's types: an end of a band that has no limit is None."""
        table = [each.name for each in fields(self) if each.metadata]
        others = [each.name for each in fields(self) if each.compare and not each.metadata]
        record = {name: getattr(self, name) for name in ("job", *table, "verdict", *others)}
        record["warnings"] = [{"code": each.code, "message": each.message} for each in self.warnings]
        plain: dict[str, Any] = json.loads(json.dumps(record, default=np.ndarray.tolist), parse_constant=lambda _: None)
        return plain

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Writes a workbook and a figure, named after the job, and returns their paths."""
        chart = self.chart()
        sheets = {"Answer": _answer_sheet(self.rows())}
        if self.spread:
            values = [(row.label, row.value, row.unit) for row in self.spread_rows()]
            sheets["Correlations"] = [(self.spread_title, "Value", "Unit"), *values]
        sheets["Notes"] = [
            ("Kind", "Text"),
            ("Verdict", self.verdict),
            *(("Warning", each.message) for each in self.warnings),
            *(("Note", note) for note in self.notes),
        ]
        sheets["Curves"] = _curves_sheet(chart)
        return write_tables(Path(folder), self.job, sheets, [chart])

    def __str__(self) -> str:
        width = max(len(row.label) for row in self.rows() + self.spread_rows())
        blocks = [self.notes, [_line(row, width) for row in self.rows()]]
        if self.spread:
            blocks.append([self.spread_title, *(_line(row, width) for row in self.spread_rows())])
        closing = [f"Warning: {each.message}" for each in self.warnings]
        if self.fits:
            closing.append(f"Fits used: {listed(self.fits)}")
        blocks.append([*closing, f"Verdict: {self.verdict}"])
        return "\n\n".join("\n".join(block) for block in blocks)


def _line(row: Row, width: int) -> str:
    line = f"  {row.label:{width}}  {row.value_text:>13} {row.unit:9}"
    if row.band:
        line += f"  {row.band_label}: {row.band_text}"
    return line.rstrip()


def _answer_sheet(rows: list[Row]) -> list[tuple[object, ...]]:
    sheet: list[tuple[object, ...]] = [("Quantity", "Value", "Unit", "From", "To", "Band")]
    for row in rows:
        band: tuple[object, ...] = (None, None, None)
        if row.band:
            band = (*row.band, row.band_label)
        sheet.append((row.label, row.value, row.unit, *band))
    return sheet


def _curves_sheet(chart: Chart) -> list[tuple[object, ...]]:
    sheet: list[tuple[object, ...]] = [("Curve", "Along", "x", "Quantity", "y")]
    for panel in chart.panels:
        for series in panel.series:
            for x, y in zip(series.x, series.y, strict=True):
                sheet.append((series.label, panel.x.label, float(x), panel.y.label, float(y)))
    return sheet


@contextmanager
def arithmetic() -> Iterator[None]:
    """Values that are each possible can still be absurd together, and overflow."""
    try:
        with np.errstate(all="ignore"):
            yield
    except ArithmeticError as error:
        raise LabfitError(f"These values give no finite answer with this correlation. {BARE_IS_SI}") from error
