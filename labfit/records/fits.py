"""A fitted model, as the reports and the user's programs see it."""

from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from labfit.records.inputs import FloatArray, Notice

Verdict = Literal["good", "check", "poor"]


@dataclass(frozen=True)
class Parameter:
    """A fitted or derived value in SI. An end of the interval is infinite where the data set it no limit."""

    value: float
    unit: str
    stderr: float | None = None  # None where fixed, or derived with no error
    ci95: tuple[float, float] | None = None
    fixed: bool = False
    published: float | None = None
    source: str = ""  # who published it
    note: str = ""  # a few words that belong beside the value: "extrapolated"

    @property
    def differs(self) -> bool | None:
        """Whether the published value lies outside the 95 % interval."""
        if self.published is None or self.ci95 is None:
            return None
        return not self.ci95[0] <= self.published <= self.ci95[1]


class Curve(Protocol):
    def predict(self, x: ArrayLike) -> FloatArray: ...

    def band(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]: ...


@dataclass
class Fit:
    model: str
    parameters: dict[str, Parameter]
    # points, dof, r_squared, rms_percent, aicc; delta_aicc among rival models. NaN where undefined.
    statistics: dict[str, float]
    covariance: FloatArray  # of `parameters` in their order; zero rows where fixed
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
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # where it holds, by quantity, in SI
    derived: dict[str, Parameter] = field(default_factory=dict)  # apparent_viscosity, C_pn, PV, ...
    points: dict[str, Any] = field(default_factory=dict)  # only where the points are not one dataset's own

    def predict(self, x: ArrayLike) -> FloatArray:
        """The fitted curve. For a flow model, the true stress at a true shear rate."""
        return self.curve.predict(x)

    def band(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The 95 % confidence band of `predict`."""
        return self.curve.band(x)

    @property
    def values(self) -> FloatArray:
        return np.array([parameter.value for parameter in self.parameters.values()])
