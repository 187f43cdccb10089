"""Finding the flow or the bore at which a pipe loses the pressure that there is to spend."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from labfit.physics.design import power_gradients
from labfit.physics.line import Line
from labfit.physics.pipe import area, wall_stress
from labfit.predict.bands import Coefficients, around
from labfit.predict.slurry import Slurry

Stress = Callable[[float, float], float]  # at the wall, from bore and velocity
SLOWEST, FASTEST = 1e-9, 1e4  # m/s: the ends of every search


class Solution(NamedTuple):
    value: float  # 0 or infinite where the search ran off an end
    explicit: bool = False


@dataclass(frozen=True)
class Duty:
    """One of `diameter` and `flow` is None, and so is one of `pressure_drop` and `power`."""

    length: float
    static: float  # ρg·rise
    diameter: float | None
    flow: float | None
    pressure_drop: float | None
    power: float | None

    def at(self, unknown: float) -> tuple[float, float]:
        """The bore and the flow."""
        return self.diameter or unknown, self.flow or unknown

    def driving(self, flow: float) -> float:
        return (self.pressure_drop or 0.0) if self.power is None else self.power / flow

    def surplus(self, stress: Stress, unknown: float) -> float:
        """The wall stress that the duty can pay for, as a share of the one needed, less 1."""
        diameter, flow = self.at(unknown)
        available = wall_stress(self.driving(flow) - self.static, diameter, self.length)
        return available / stress(diameter, flow / area(diameter)) - 1

    def _unknown_at(self, velocity: float) -> float:
        return velocity * area(self.diameter) if self.diameter else (4 * (self.flow or 0) / np.pi / velocity) ** 0.5

    def search(self, stress: Stress, velocity: float = 1.0, precision: float = 1e-12) -> float:
        """The unknown, by stepping out from a velocity. Where the friction jumps past the duty, that is the jump."""

        def surplus(logarithm: float) -> float:
            return self.surplus(stress, self._unknown_at(np.exp(logarithm)))

        here = np.log(np.clip(velocity, SLOWEST, FASTEST))
        faster = surplus(here) > 0
        end, step = np.log(FASTEST if faster else SLOWEST), 0.05
        while here != end:
            there = min(here + step, end) if faster else max(here - step, end)
            if (surplus(there) > 0) != faster:
                return self._unknown_at(np.exp(brentq(surplus, here, there, xtol=precision)))
            here, step = there, min(2 * step, 1.0)
        return np.inf if faster == bool(self.diameter) else 0.0

    def solve(self, line: Line) -> Solution:
        """By Yoo's explicit forms where one holds in the regime of its own answer, else by a bracketed root."""
        for law in power_gradients(line):
            if self.diameter and self.power:
                value = law.flow_at_power(self.diameter, self.power / self.length)
            elif (gradient := (self.driving(self.flow or 1.0) - self.static) / self.length) <= 0:
                break
            elif self.diameter:
                value = law.flow_at_gradient(self.diameter, gradient)
            else:
                value = law.diameter(self.flow or 0.0, gradient)
            diameter, flow = self.at(value)
            if value > 0 and SLOWEST < flow / area(diameter) < FASTEST and abs(self.surplus(line.stress, value)) < 1e-6:
                return Solution(value, explicit=True)
        return Solution(self.search(line.stress))


class StressBand(NamedTuple):
    low: float
    high: float
    either_regime: bool


def stress_band(slurry: Slurry, diameter: float, velocity: float) -> StressBand:
    """The 95 % band of the wall stress. Where the fit cannot tell which regime holds, it spans both."""

    def laminar(coefficients: Coefficients) -> list[float]:
        state = slurry.line(coefficients).laminar(diameter, velocity)
        return [state.stress, state.criticality]

    def turbulent(coefficients: Coefficients) -> float:
        return slurry.line(coefficients).stress(diameter, velocity, turbulent=True)

    basis = slurry.basis
    (low, calmest), (high, wildest) = around(np.array(laminar(basis.best)), basis.half_width(laminar))
    ends = [low, high] if calmest < 1 else []
    if not wildest < 1:
        ends += around(turbulent(basis.best), basis.half_width(turbulent))
    return StressBand(max(min(ends), 1e-300), max(ends), len(ends) == 4)
