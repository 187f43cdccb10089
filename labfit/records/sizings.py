"""A pipe sizing as the report shows it. `predict` works it out."""

from dataclasses import dataclass, field

from labfit.records.charts import Chart


@dataclass(frozen=True)
class SizingRow:
    label: str
    value: float | str
    unit: str = ""  # the one that `value` and `band` are in, as people write it: "mm", "m³/h", "kPa"
    band: tuple[float, float] | None = None  # 95 %


@dataclass(frozen=True)
class Sizing:
    title: str  # "M1202: pressure drop in 300 mm over 1300 m"
    rows: list[SizingRow]  # the answer first, then the duty, then what each other correlation gives
    notes: list[str] = field(default_factory=list)  # what it rests on
    warnings: list[str] = field(default_factory=list)
    chart: Chart | None = None
