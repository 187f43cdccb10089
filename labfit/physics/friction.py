"""Turbulent friction in a round pipe. Each correlation gives the wall stress, τ_w = f·ρV²/2 with Fanning's f.

All of them assume that the solids do not settle and that the wall does not slip.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import wrightomega

from labfit.physics.arrays import Like, Values
from labfit.physics.pipe import (
    critical_reynolds,
    fanning_factor,
    laminar_velocity,
    laminar_wall,
    reynolds,
    yoo_omega,
)
from labfit.physics.published import YOO_OMEGA
from labfit.physics.rheology import Family, Fluid
from labfit.physics.roots import NoRoot, root

Omega = tuple[float, float]  # a and b of Yoo's ω = a·n + b
PUBLISHED_OMEGA: Omega = (YOO_OMEGA.values["a"], YOO_OMEGA.values["b"])

_ROOTS, _FACTORS = np.polynomial.legendre.leggauss(24)
_NODES = ((_ROOTS + 1) / 2) ** 3  # crowded near zero, where γⁿ is steep
_WEIGHTS = _FACTORS * 1.5 * ((_ROOTS + 1) / 2) ** 2


@dataclass(frozen=True)
class Flow:
    """What a correlation may need. `laminar` and `index` are the laminar model's stress and n′ at this velocity."""

    fluid: Fluid
    density: float
    diameter: float
    velocity: float
    roughness: float
    omega: Omega
    laminar: float
    index: float

    @property
    def reynolds(self) -> float:
        return float(reynolds(self.density, self.velocity, self.laminar))

    def stress(self, fanning: float) -> float:
        return fanning * self.density * self.velocity**2 / 2

    def solve(self, excess: Callable[[Values], Values]) -> float:
        """The highest stress at which `excess` rises through zero. Lower roots, near the yield stress, are false."""
        stresses = np.geomspace(self.laminar, 4 * max(self.laminar, self.stress(1.0)), 40)
        values = np.asarray(excess(stresses))
        rising = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
        if not rising.size:
            return self.laminar if values[0] >= 0 else np.nan
        low, high = stresses[rising[-1] : rising[-1] + 2]
        if excess(low) * excess(high) >= 0:  # The root is at an end, to within rounding.
            return float(min(low, high, key=lambda stress: abs(float(excess(stress)))))
        try:
            return root(excess, low, high)
        except NoRoot:  # A law whose stress falls with the rate somewhere has no value there.
            return np.nan


def colebrook_darcy(number: Like, relative_roughness: Values) -> Like:
    """Darcy's f of a Newtonian fluid from Colebrook's equation, which Wright's ω function solves exactly.

    It is smooth through a roughness of zero, so that a fit may step a little below.
    """
    scale = 2 / np.log(10)
    viscous = 2.51 * scale / number
    omega = wrightomega(relative_roughness / 3.7 / viscous - np.log(viscous))
    return (scale * np.log(viscous * omega)) ** -2


def colebrook(flow: Flow) -> float:
    """Darcy 1/√f = −2·log₁₀(k/(3.7D) + 2.51/(Re·√f)), with Re from the viscosity at the wall (Colebrook 1939)."""

    def excess(stress: Values) -> Values:
        speed = np.sqrt(8 * stress / flow.density)  # V·√f
        viscous = 2.51 * stress / flow.fluid.rate(stress) / (flow.density * flow.diameter * speed)
        return -2 * speed * np.log10(flow.roughness / (3.7 * flow.diameter) + viscous) - flow.velocity

    return flow.solve(excess)


def dodge_metzner(flow: Flow) -> float:
    """Fanning 1/√f = (4/n^0.75)·log₁₀(Re·f^(1−n/2)) − 0.4/n^1.2 (Dodge and Metzner 1959).

    A fluid that is no power law is taken as the power law that touches its laminar pipe curve at the wall stress.
    """

    def excess(stress: Values) -> Values:
        speed = laminar_velocity(flow.fluid, flow.diameter, stress)
        n = speed / (flow.fluid.rate(stress) * flow.diameter / 2 - 3 * speed)  # Rabinowitsch-Mooney, solved for n′
        number = reynolds(flow.density, flow.velocity, stress * (flow.velocity / speed) ** n)
        f = fanning_factor(np.asarray(stress), flow.density, flow.velocity)
        return 4 / n**0.75 * np.log10(number * f ** (1 - n / 2)) - 0.4 / n**1.2 - f**-0.5

    return flow.solve(excess)


def kemblowski(flow: Flow) -> float:
    """Fanning f = 2.25e-3·exp(3.57n²)·exp(572(1 − n^4.2)/(n^0.435·Re)) / Re^(0.314n^2.3 − 0.064).

    Kemblowski and Kolodziejski, as Yoo gives it. It meets Blasius near Re = 31600/n^0.435, and ends there.
    """
    n, number = flow.index, flow.reynolds
    exponent = 3.57 * n**2 + 572 * (1 - n**4.2) / (n**0.435 * number) - (0.314 * n**2.3 - 0.064) * np.log(number)
    return flow.stress(2.25e-3 * np.exp(exponent))


def yoo(flow: Flow) -> float:
    """Darcy f = (a·n + b)·Re^(−1/4), published for Re up to 15,000 (Yoo)."""
    return flow.stress(yoo_omega(flow.index, *flow.omega) * flow.reynolds**-0.25 / 4)


def okayama(flow: Flow) -> float:
    """Fanning f = (16/Re_c)·(Re/Re_c)^(−0.2), which leaves the laminar line with no jump (Okayama)."""
    critical = critical_reynolds(flow.index)
    return flow.stress(16 / critical * (flow.reynolds / critical) ** -0.2)


def tomita(flow: Flow) -> float:
    """Fanning f = f_t·(1 − x), with 1/√f_t = 4·log₁₀(Re_t·√f_t) − 0.4, for a Bingham fluid (Tomita).

    x = tau_y/τ_w, and Re_t = (ρVD/mu_p)·(1 − 4x/3 + x⁴/3)·(1 − x).
    """

    def excess(stress: Values) -> Values:
        x = flow.fluid.yield_stress / stress
        plastic = (stress - flow.fluid.yield_stress) / flow.fluid.rate(stress)
        number = flow.density * flow.velocity * flow.diameter / plastic * (1 - 4 * x / 3 + x**4 / 3) * (1 - x)
        root_f = np.sqrt(fanning_factor(np.asarray(stress), flow.density, flow.velocity) / (1 - x))
        return 4 * np.log10(number * root_f) - 0.4 - 1 / root_f

    return flow.solve(excess)


def wilson_thomas(flow: Flow) -> float:
    """V/u = 2.5·ln(ρDu/μ) + 11.6(A − 1) − 2.5·ln A + 2.5·ln(1 − x) + 2.5x(1 + x/2) (Wilson and Thomas 1985).

    u = √(τ_w/ρ), x = tau_y/τ_w and μ is the viscosity at the wall. A is the area under the flow curve over that under
    a Newtonian one: 2(1 + n·x)/(1 + n) for Herschel-Bulkley.
    """

    def excess(stress: Values) -> Values:
        rate = np.asarray(flow.fluid.rate(stress))
        area = 2 * (flow.fluid.stress(rate[..., None] * _NODES) @ _WEIGHTS) / stress
        u, x = np.sqrt(stress / flow.density), flow.fluid.yield_stress / stress
        smooth = 2.5 * np.log(flow.density * flow.diameter * u * rate / stress)
        plug = 2.5 * np.log(1 - x) + 2.5 * x * (1 + x / 2)
        return u * (smooth + 11.6 * (area - 1) - 2.5 * np.log(area) + plug) - flow.velocity

    return flow.solve(excess)


@dataclass(frozen=True)
class Correlation:
    label: str
    stress: Callable[[Flow], float]
    families: tuple[Family, ...]  # of the fluids that it was made for
    highest_reynolds: Callable[[float], float] = lambda flow_index: np.inf


_POWER_LAWS: tuple[Family, ...] = ("newtonian", "power-law")
_ANY: tuple[Family, ...] = (*_POWER_LAWS, "curved", "bingham", "yield")
CORRELATIONS = {
    "colebrook": Correlation("Colebrook", colebrook, ("newtonian",)),
    "dodge-metzner": Correlation("Dodge-Metzner", dodge_metzner, _ANY),
    "kemblowski": Correlation("Kemblowski", kemblowski, _POWER_LAWS, lambda n: 31600 / n**0.435),
    "yoo": Correlation("Yoo", yoo, _POWER_LAWS, lambda n: YOO_OMEGA.ranges["reynolds"][1]),
    "okayama": Correlation("Okayama", okayama, _ANY),
    "tomita": Correlation("Tomita", tomita, ("bingham",)),
    "wilson-thomas": Correlation("Wilson-Thomas", wilson_thomas, _ANY),
}
_DEFAULTS = {"newtonian": "colebrook", "power-law": "dodge-metzner", "curved": "dodge-metzner"}


def default_correlation(fluid: Fluid) -> str:
    return _DEFAULTS.get(fluid.family, "wilson-thomas")


def applicable(fluid: Fluid) -> list[str]:
    """The correlations that were made for this kind of fluid, the default first."""
    names = [name for name, correlation in CORRELATIONS.items() if fluid.family in correlation.families]
    return sorted(names, key=lambda name: name != default_correlation(fluid))


def turbulent_stress(
    name: str,
    fluid: Fluid,
    density: float,
    diameter: float,
    velocity: float,
    roughness: float = 0.0,
    omega: Omega = PUBLISHED_OMEGA,
    factor: float = 1.0,
) -> float:
    """`factor` times one correlation's wall stress, never below the laminar one; NaN where its equation has no root."""
    with np.errstate(all="ignore"):
        wall = laminar_wall(fluid, diameter, velocity)
        flow = Flow(fluid, density, diameter, velocity, roughness, omega, float(wall.stress), float(wall.index))
        return float(np.maximum(factor * CORRELATIONS[name].stress(flow), flow.laminar))
