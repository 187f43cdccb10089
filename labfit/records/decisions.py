"""Results held against a specification, and against an earlier campaign."""

from dataclasses import dataclass, field
from typing import Literal

from labfit.records.fits import Interval

Outcome = Literal["pass", "fail", "too close to call"]


@dataclass(frozen=True)
class Decision:
    """One result against one entry of [limits]. Numbers are in SI."""

    fit: str  # its id
    sample: str  # or the material, for a fit across samples
    model: str
    parameter: str  # of the fit's `parameters` or `derived`
    value: float
    unit: str
    total95: Interval | None  # None for a value with no interval, such as a Fann's PV
    limit: Interval  # infinite at an open end
    stated: str  # the limit as the user wrote it
    outcome: Outcome
    note: str = ""  # a sentence, where the outcome needs one


@dataclass(frozen=True)
class Change:
    """One parameter, now and in the baseline. Numbers are in SI."""

    fit: str  # its id in this run
    sample: str  # or the material, for a fit across samples
    model: str
    parameter: str
    unit: str
    before: float
    now: float
    uncertainty: float  # the 95 % limit of the difference, from both `total95`; infinite if one has no end

    @property
    def moved(self) -> bool:
        return abs(self.now - self.before) > self.uncertainty

    @property
    def percent(self) -> float | None:
        """The difference as a percentage of the baseline's value, unless that is zero."""
        if not self.before:
            return None
        return 100 * (self.now - self.before) / abs(self.before)


@dataclass(frozen=True)
class Comparison:
    """This campaign beside an earlier one."""

    file: str  # the earlier results.json
    changes: list[Change] = field(default_factory=list)  # of every parameter that both have, moved or not
    new: list[str] = field(default_factory=list)  # results that the baseline lacks, in words
    missing: list[str] = field(default_factory=list)  # results that only the baseline has, in words
