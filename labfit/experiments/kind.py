"""What a kind of experiment declares, and what its analysis is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from labfit.errors import LabfitError
from labfit.fitting.model import Model
from labfit.records.findings import Findings, Reduced
from labfit.records.fits import Fit
from labfit.records.forms import Form
from labfit.records.inputs import Dataset, Shape
from labfit.records.problems import Fix, Problem, Question
from labfit.records.quantities import Quantity


class SettingNeeded(LabfitError):
    """What an analysis raises where a setting would let it go on. The report and the page then offer that setting."""

    def __init__(self, cause: str, fix: Fix, question: Question | None = None) -> None:
        self.problem = Problem("", "", cause, question, fix)
        super().__init__(self.problem.message)


@dataclass(frozen=True)
class Context:
    """All that an analysis may know beyond its own dataset. Its result is reused while both stay the same."""

    models: tuple[str, ...] = ()  # asked for by name
    fluid: Fit | None = None  # the flow model that stands for the same sample, from a kind that came earlier

    def wanted(self, names: tuple[str, ...], usual: tuple[str, ...] = ()) -> tuple[str, ...]:
        """Those of a family of models that were asked for, or the usual ones if none was."""
        return tuple(name for name in names if name in self.models) or usual or names


@dataclass(frozen=True)
class Campaign:
    """All that has been found so far, for one step that joins datasets. The step may add warnings to those fits."""

    findings: Findings
    datasets: dict[str, Dataset]
    context: Context

    @cached_property
    def reduced(self) -> dict[str, Reduced]:
        return {one.id: one for one in self.findings.datasets}

    def fits(self, *models: str) -> list[tuple[Dataset, Fit]]:
        """The fits of single datasets by any of these models. Readings that two files hold are given once."""
        pairs = []
        for fit in self.findings.fits:
            if fit.model in models and fit.kind != "campaign" and len(fit.datasets) == 1:
                dataset = self.datasets[fit.datasets[0]]
                if not self.is_copy(dataset):
                    pairs.append((dataset, fit))
        return pairs

    def is_copy(self, dataset: Dataset) -> bool:
        """Whether another dataset of this campaign has the same readings, and counts for both."""
        return dataset.duplicate_of in self.reduced


Step = Callable[[Campaign], Findings]


@dataclass(frozen=True)
class Kind:
    """A kind of experiment. Listed in `kinds.KINDS`, it is read, fitted and reported, and has a template."""

    shape: Shape  # its name, its columns and the facts that it needs
    analyse: Callable[[Dataset, Context], Findings]  # one dataset's points, fits and charts
    models: dict[str, tuple[str, ...]]  # each model's parameters, those of its steps too
    steps: tuple[Step, ...] = ()  # fits across its datasets, run once all of them are analysed
    title: str = ""  # for people: "Pipe loop"
    fitted: str = ""  # the key of the quantity that its main model gives
    known_by: tuple[str, ...] = ()  # the few columns of its points by which a technician knows one
    rate: str = ""  # the column of its points that `rate_min` and `rate_max` limit, if it has flow models
    quantities: Mapping[str, Quantity] = field(default_factory=dict)  # those that labfit does not know yet
    template: Form | None = None  # the workbook to fill in
    precedence: int = 0  # A table that has the columns of two kinds is of the one with the higher.

    @property
    def name(self) -> str:
        return self.shape.kind


def parameter_names(*models: Model) -> dict[str, tuple[str, ...]]:
    """What `Kind.models` holds."""
    return {model.name: tuple(unknown.name for unknown in model.unknowns) for model in models}
