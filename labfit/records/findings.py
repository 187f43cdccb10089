"""Everything that one run found."""

from dataclasses import dataclass, field
from typing import Any

from labfit.records.charts import Chart
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Fact, Problem


@dataclass
class Reduced:
    """A dataset reduced to its points."""

    id: str
    kind: str
    file: str
    where: str
    sample: str
    named: bool
    facts: dict[str, Fact]
    # Arrays or lists of equal length, in SI. Always `point` (from 1: the number that `exclude` and `keep` take),
    # `used` and `note`; `fitted` and `residual_percent` are those of the recommended or first model.
    points: dict[str, Any]
    derived: dict[str, Parameter] = field(default_factory=dict)  # sensor zero, transition velocity, hysteresis, ...
    notes: list[str] = field(default_factory=list)  # what was done or assumed, in words


@dataclass
class Findings:
    inputs: dict[str, str] = field(default_factory=dict)  # file -> SHA-256
    settings: dict[str, str] = field(default_factory=dict)  # as given for the whole run
    datasets: list[Reduced] = field(default_factory=list)
    fits: list[Fit] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)

    def extend(self, other: "Findings") -> None:
        self.datasets += other.datasets
        self.fits += other.fits
        self.charts += other.charts
        self.problems += other.problems
        self.skipped += other.skipped
