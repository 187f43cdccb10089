"""A fitted model, as the reports and the user's programs see it."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from labfit.records.inputs import FloatArray
from labfit.records.problems import Notice

Verdict = Literal["good", "check", "poor"]
Interval = tuple[float, float]

SCATTER = "scatter"  # in a budget, the fit's own error; every other source is a quantity's key


@dataclass(frozen=True)
class Parameter:
    """A fitted or derived value in SI. An end of an interval is infinite where the data set it no limit."""

    value: float
    unit: str
    stderr: float | None = None  # None where fixed, or derived with no error
    ci95: Interval | None = None  # from the scatter alone
    fixed: bool = False
    published: float | None = None
    source: str = ""  # who published it
    note: str = ""  # a few words that belong beside the value: "extrapolated"
    bounds: Interval = (-math.inf, math.inf)  # no interval reaches past these
    logarithmic: bool = False  # known to within a factor, so it is averaged and widened as its logarithm
    widened: Interval | None = None  # `total95`, where a stated accuracy bears on it
    # Each source's share of the total variance, the largest first. Empty where no stated accuracy bears on the fit.
    budget: dict[str, float] = field(default_factory=dict, hash=False)

    @property
    def total95(self) -> Interval | None:
        """The 95 % interval from the scatter and the rig's stated accuracies together."""
        return self.widened or self.ci95

    @property
    def largest_source(self) -> str | None:
        """What to improve first: `SCATTER` or a quantity's key. None where there is no budget."""
        return next(iter(self.budget), None)

    @property
    def differs(self) -> bool | None:
        """Whether the published value lies outside `total95`."""
        if self.published is None or self.total95 is None:
            return None
        low, high = self.total95
        return not low <= self.published <= high


class Curve(Protocol):
    def predict(self, x: ArrayLike) -> FloatArray: ...

    def band(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]: ...


@dataclass
class Fit:
    model: str
    parameters: dict[str, Parameter]
    # points, dof, r_squared, rms_percent, aicc; delta_aicc among rival models; total_dof. NaN where undefined.
    statistics: dict[str, float]
    covariance: FloatArray  # of `parameters` in their order, from the scatter alone; zero rows where fixed
    curve: Curve = field(repr=False)
    equation: str = ""
    method: str = ""  # in words: corrected with what, weighted how, which value came from where
    warnings: list[Notice] = field(default_factory=list)
    verdict: Verdict = "good"
    id: str = ""
    kind: str = ""
    sample: str | None = None
    material: str | None = None
    subset: str | None = None
    datasets: list[str] = field(default_factory=list)
    recommended: bool = False
    rival: bool = False  # one of several flow models on the same points, of which one is recommended
    flow_model: str | None = None  # for a trend: the flow model whose parameter it carries
    ranges: dict[str, Interval] = field(default_factory=dict)  # where it holds, by quantity, in SI; its x comes first
    derived: dict[str, Parameter] = field(default_factory=dict)  # apparent_viscosity, C_pn, PV, ...
    points: dict[str, Any] = field(default_factory=dict)  # only where the points are not one dataset's own
    repeats_of: str | None = None  # for a sample's repeats together: the kind of those tests
    # How far one standard uncertainty of each of the rig's errors moves `parameters`. An error has one name in all the
    # fits of a run, so these also give the covariance between two fits.
    shifts: dict[str, FloatArray] = field(default_factory=dict)

    def predict(self, x: ArrayLike) -> FloatArray:
        """The fitted curve. For a flow model, the true stress at a true shear rate."""
        return self.curve.predict(x)

    def band(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The 95 % confidence band of `predict`, with the rig's stated accuracies."""
        return self.curve.band(x)

    @property
    def values(self) -> FloatArray:
        return np.array([parameter.value for parameter in self.parameters.values()])

    @property
    def total_covariance(self) -> FloatArray | None:
        """`covariance` with that of the rig's errors. None where no stated accuracy bears on the fit."""
        if not self.shifts:
            return None
        shifts = np.array(list(self.shifts.values()))
        return self.covariance + shifts.T @ shifts


def total_dof(scatter_variance: float, dof: float, rig_variance: float) -> float:
    """Welch and Satterthwaite's degrees of freedom of the sum, where the rig's accuracies are taken as well known."""
    if not scatter_variance > 0:
        return math.inf
    return dof * (1 + rig_variance / scatter_variance) ** 2
