"""What a kind of experiment declares."""

from collections.abc import Callable
from dataclasses import dataclass, field

from labfit.fitting.model import Model
from labfit.records.findings import Findings
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Shape


@dataclass(frozen=True)
class Context:
    """What an analysis may know beyond its own dataset."""

    models: tuple[str, ...] = ()  # asked for by name
    fluid: Fit | None = None  # the same sample's recommended flow model, from a kind that came earlier

    def wanted(self, names: tuple[str, ...], usual: tuple[str, ...] = ()) -> tuple[str, ...]:
        """Those of a family of models that were asked for, or the usual ones if none was."""
        return tuple(name for name in names if name in self.models) or usual or names


@dataclass(frozen=True)
class Campaign:
    """All that has been found so far, for the steps that join datasets."""

    findings: Findings
    datasets: dict[str, Dataset]
    context: Context

    def fits(self, *models: str) -> list[tuple[Dataset, Fit]]:
        """The fits of single datasets by any of these models."""
        fits = (fit for fit in self.findings.fits if fit.model in models and fit.kind != "campaign")
        return [(self.datasets[fit.datasets[0]], fit) for fit in fits if len(fit.datasets) == 1]


Step = Callable[[Campaign], Findings]


@dataclass(frozen=True)
class Kind:
    shape: Shape
    analyse: Callable[[Dataset, Context], Findings]
    models: dict[str, tuple[str, ...]]  # each model's parameters, campaign models too
    steps: tuple[Step, ...] = field(default=())  # run once every dataset of this kind is analysed


def parameter_names(*models: Model) -> dict[str, tuple[str, ...]]:
    return {model.name: tuple(unknown.name for unknown in model.unknowns) for model in models}
