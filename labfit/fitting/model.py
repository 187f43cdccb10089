"""How an experiment describes a model to the engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from labfit.derivatives import differentiate
from labfit.physics.arrays import FloatArray, Values

__all__ = ["Gradient", "Model", "Role", "Starts", "Unknown", "abscissa", "differentiate"]

Gradient = Callable[..., tuple[FloatArray, Sequence[Values]]]
# Candidate values, a row each, and a rough sum of squares for each row.
Starts = tuple[FloatArray, FloatArray]
Role = Literal[
    "scale",  # above zero and of any size: fitted as its logarithm
    "offset",  # zero or more, and zero is a fair answer: a yield stress
    "root",  # an offset that enters under a square root: fitted as that root
    "exponent",  # says nothing if its interval holds zero
    "plain",
]


@dataclass(frozen=True)
class Unknown:
    name: str
    unit: str
    role: Role
    low: float = -np.inf
    high: float = np.inf
    advice: str = ""  # what to measure if it is undetermined; may hold {below} and {above}, beyond the range of x
    judged: bool = True  # False for a prefactor that lies far outside any data, so that its interval is always wide
    may_vanish: bool = False  # The model is still of use with this at zero, so that is no fault.

    @property
    def limits(self) -> tuple[float, float]:
        if self.role in ("exponent", "plain"):
            return self.low, self.high
        return max(self.low, 0.0), self.high


@dataclass(frozen=True)
class Model:
    """`function(x, *values)` gives y. The points run along the last axis of x, in which the first row orders them.

    Values may be columns, to evaluate many at once. With no `gradient`, the function must accept complex values.
    """

    name: str
    equation: str
    unknowns: tuple[Unknown, ...]
    function: Callable[..., FloatArray]
    starts: Callable[[FloatArray, FloatArray, FloatArray], Starts]  # from x, y and the weight of each point
    gradient: Gradient | None = None
    fixed: dict[str, float] = field(default_factory=dict)
    rugged: bool = False  # has local minima that its scan is too coarse to tell apart
    misfit_advice: str = "Check the readings and the stated facts."
    tolerance: float = 0.02  # A misfit below this share of the readings is within any instrument's accuracy.

    @property
    def free(self) -> int:
        return len(self.unknowns) - len(self.fixed)


def abscissa(x: FloatArray) -> FloatArray:
    """The row of x that orders the points."""
    if x.ndim == 1:
        return x
    return x[0]
