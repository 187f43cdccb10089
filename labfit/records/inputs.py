"""What the importers hand on: datasets in SI, and what could not be read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from labfit.records.ledger import SheetLedger
from labfit.records.problems import Notice, Problem, Question, Scope

__all__ = ["Dataset", "Fact", "FloatArray", "Notice", "Problem", "Question", "Reading", "Settings", "Shape", "Source"]

FloatArray = NDArray[np.float64]


@dataclass(frozen=True)
class Fact:
    """A stated value or setting, in SI, with where it was stated ("cell B4", "loop/labfit.toml", "--set")."""

    value: float | str | tuple[int, ...]
    unit: str
    source: str
    in_file: bool = field(default=True, compare=False)  # the data file states it, and no setting or assumption
    taken_as_normal: bool = field(default=False, compare=False)  # an air flow whose unit does not say so


@dataclass(frozen=True)
class Source:
    """Where a column came from, as the file spells it."""

    header: str
    unit: str
    cells: str
    handle: str = ""  # what the setting `columns` calls it: its header, or its letter where that is not unique


@dataclass
class Dataset:
    """One sample's readings from one table, in SI and in the order of the file."""

    id: str  # unique in a run, readable, and the same for the same input
    kind: str
    file: str
    where: str
    sample: str
    named: bool  # the name was stated, so it joins datasets
    columns: dict[str, FloatArray]  # equal lengths; NaN where a cell held no number
    facts: dict[str, Fact] = field(default_factory=dict)  # settings too
    flags: dict[int, str] = field(default_factory=dict)  # reading's index -> why it cannot be trusted
    warnings: list[Notice] = field(default_factory=list)  # every fit of the dataset carries these
    sources: dict[str, Source] = field(default_factory=dict)
    scope: Scope | None = None  # how a labfit.toml addresses it; None where it came from no file
    duplicate_of: str = ""  # the id of an earlier dataset with the same readings, which a fit across datasets counts

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __contains__(self, key: str) -> bool:
        return key in self.columns or key in self.facts

    def number(self, key: str, default: float = np.nan) -> float:
        """A numeric fact."""
        value = self.facts[key].value if key in self.facts else default
        return float(value) if isinstance(value, int | float) else default

    def text(self, key: str, default: str = "") -> str:
        """A fact in words."""
        return str(self.facts[key].value) if key in self.facts else default

    def values(self, key: str, default: float = np.nan) -> FloatArray:
        """A quantity at every reading, whether it is a column or a fact."""
        return self.columns[key] if key in self.columns else np.full(len(self), self.number(key, default))


@dataclass(frozen=True)
class Shape:
    """What a kind of dataset looks like, which is all that the importers know of it."""

    kind: str
    # Every group must be met by one of its choices; "volume+fill_time" is a choice of two columns.
    columns: tuple[tuple[str, ...], ...]
    # Other quantities that stay columns where a table varies them. Any further fact that varies splits the table.
    optional: tuple[str, ...] = ()
    # The facts that a dataset needs, each as choices like those above. A column serves as well as a fact.
    needs: Callable[[Dataset], list[tuple[str, ...]]] = lambda dataset: []
    # Quantities that several sensors may read at once. They are handed on as "pressure_drop", "pressure_drop.2", ...
    channels: tuple[str, ...] = ()
    # Its tables may be steps of a rheometer's program, among holds, rests and oscillation.
    in_program: bool = False
    # The facts that change its numbers, so that an unreadable one stops the fit. None stands for all.
    rests_on: tuple[str, ...] | None = None
    # Quantities that are zero in such an experiment: a table in which they are not is of some other kind.
    without: tuple[str, ...] = ()
    # Pairs of quantities: a table with a column of the first is of this kind only if the second is known too.
    calls_for: tuple[tuple[str, str], ...] = ()

    def depends_on(self, fact: str) -> bool:
        return self.rests_on is None or fact in self.rests_on


@dataclass
class Reading:
    """All that came of reading some paths."""

    inputs: dict[str, str] = field(default_factory=dict)  # file -> SHA-256
    datasets: list[Dataset] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)  # no fault: oscillation, pre-shear, a table of results
    ledger: list[SheetLedger] = field(default_factory=list)
    report: dict[str, str] = field(default_factory=dict)  # the settings under [report]
    sizings: dict[str, tuple[str, dict[str, object]]] = field(default_factory=dict)  # name -> its labfit.toml, options
    read_whole: set[str] = field(default_factory=set)  # each labfit.toml of which all the files were read
    paths: dict[str, Path] = field(default_factory=dict)  # of every file that was met
    configs: dict[str, Path] = field(default_factory=dict)  # file -> the labfit.toml that governs it, if any


Settings = Mapping[str, object]
