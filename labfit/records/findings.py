"""Everything that one run found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from labfit.records.charts import Chart
from labfit.records.decisions import Comparison, Decision
from labfit.records.fits import Fit, Parameter
from labfit.records.inputs import Fact
from labfit.records.ledger import SheetLedger
from labfit.records.problems import Problem
from labfit.records.sizings import Sizing

Record = TypeVar("Record")

FORMAT = 1  # of results.json, in which findings are stored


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
    # From its kind:
    title: str = ""  # "Pipe loop"
    fitted: str = ""  # the key of the quantity that the points' `fitted` is a value of


@dataclass
class Findings:
    inputs: dict[str, str] = field(default_factory=dict)  # file -> SHA-256
    settings: dict[str, str] = field(default_factory=dict)  # as given for the whole run
    datasets: list[Reduced] = field(default_factory=list)
    fits: list[Fit] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    ledger: list[SheetLedger] = field(default_factory=list)
    report: dict[str, str] = field(default_factory=dict)  # the settings under [report]
    sizings: list[Sizing] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    baseline: Comparison | None = None

    def extend(self, other: "Findings") -> None:
        """Add what an analysis found."""
        self.datasets += other.datasets
        self.fits += other.fits
        self.charts += other.charts
        self.problems += other.problems
        self.skipped += other.skipped
        self.decisions += other.decisions

    def copy(self) -> "Findings":
        """One whose fits and datasets can be added to without changing these. The arrays are shared."""
        twin = _with_own_containers(self)
        twin.fits = [_with_own_containers(fit) for fit in self.fits]
        twin.datasets = [_with_own_containers(reduced) for reduced in self.datasets]
        return twin


def _with_own_containers(record: Record) -> Record:
    twin = object.__new__(type(record))
    for name, value in vars(record).items():
        if type(value) in (list, dict):
            value = value.copy()
        setattr(twin, name, value)
    return twin


class ChartIndex:
    """Which figure belongs to a dataset or a fit, by its place in the list of charts."""

    def __init__(self, charts: Sequence[Chart]) -> None:
        self._by_fit: dict[str, int] = {}
        self._by_dataset: dict[str, int] = {}
        self._by_datasets: dict[tuple[str, ...], int] = {}
        # A dataset's own figure goes before one that it shares with others.
        for place, chart in sorted(enumerate(charts), key=lambda pair: len(pair[1].datasets)):
            self._by_datasets.setdefault(chart.datasets, place)
            for key in chart.fits:
                self._by_fit.setdefault(key, place)
            for key in chart.datasets:
                self._by_dataset.setdefault(key, place)

    def of_dataset(self, key: str) -> int | None:
        return self._by_dataset.get(key)

    def of_fit(self, fit: Fit) -> int | None:
        """The figure that names the fit, else that of its points. A fit across samples has points of its own."""
        if fit.id in self._by_fit or fit.kind == "campaign":
            return self._by_fit.get(fit.id)
        if len(fit.datasets) == 1:
            return self.of_dataset(fit.datasets[0])
        return self._by_datasets.get(tuple(fit.datasets))
