"""A pipeline sizing as a report shows it."""

from dataclasses import dataclass, field

from labfit.records.charts import Chart
from labfit.records.fits import Verdict
from labfit.records.inputs import Notice


@dataclass(frozen=True)
class SizingRow:
    label: str
    value: float | str  # a number is in SI
    unit: str  # the SI one
    band: tuple[float, float] | None = None
    band_label: str = "95 %"  # what the band is: "95 %", or the spread of the "correlations"
    solved: bool = False  # it is what the sizing was asked for
    customary: str = ""  # the engineer's unit for it, which tells a stress in Pa from a pressure in kPa


@dataclass(frozen=True)
class Sizing:
    name: str  # the user's text
    job: str  # as `labfit predict` names it
    given: dict[str, str]  # the options, as they were written
    verdict: Verdict
    rows: list[SizingRow]
    spread: list[SizingRow]  # the solved value by each correlation
    notes: list[str]
    warnings: list[Notice]
    chart: Chart = field(repr=False, compare=False)
