"""Pipe design with no iteration (Yoo, Kim and Sonu; Yoo and Won). Friction factors here are Darcy's."""

from dataclasses import dataclass

import numpy as np

from labfit.physics.line import Line
from labfit.physics.pipe import critical_reynolds, laminar_stress, yoo_omega


@dataclass(frozen=True)
class PowerGradient:
    """A pressure gradient that is a product of powers, ΔP/L = scale·Q^p·D^q, and so inverts exactly.

    With n = 1 the three inverses are Yoo's explicit forms for flow from gradient, flow from power and bore from power.
    """

    scale: float
    p: float
    q: float

    def flow_at_gradient(self, diameter: float, gradient: float) -> float:
        return (gradient / (self.scale * diameter**self.q)) ** (1 / self.p)

    def flow_at_power(self, diameter: float, power_per_length: float) -> float:
        return (power_per_length / (self.scale * diameter**self.q)) ** (1 / (self.p + 1))

    def diameter(self, flow: float, gradient: float) -> float:
        return (gradient / (self.scale * flow**self.p)) ** (1 / self.q)


def power_gradients(line: Line) -> list[PowerGradient]:
    """The regimes of a line in which f = a·Re^b: laminar flow of a power law, and Yoo's or Okayama's turbulent flow.

    With τ_lam = τ₁·(V/D)ⁿ, Re = 8ρV^(2−n)·Dⁿ/τ₁, and ΔP/L = f·ρV²/(2D).
    """
    if line.slip or line.fluid.family not in ("newtonian", "power-law"):
        return []
    n = float(line.fluid.flow_index(1.0))
    laws = [(64.0, -1.0)]
    if line.friction == "yoo":
        laws.append((line.factor * float(yoo_omega(n, *line.omega)), -0.25))
    if line.friction == "okayama":
        laws.append((line.factor * 64 * critical_reynolds(n) ** -0.8, -0.2))
    unit_reynolds = 8 * line.density / float(laminar_stress(line.fluid, 1.0, 1.0))
    gradients = []
    for a, b in laws:
        p = 2 + (2 - n) * b
        gradients.append(
            PowerGradient(a * unit_reynolds**b * line.density / 2 * (4 / np.pi) ** p, p, n * b - 1 - 2 * p)
        )
    return gradients


@dataclass(frozen=True)
class Regime:
    """f = a·R^b·(d/k)^c, with k the roughness."""

    name: str
    a: float
    b: float
    c: float = 0.0

    def darcy(self, reynolds: float, relative_roughness: float) -> float:
        return self.a * reynolds**self.b * relative_roughness**-self.c


# Derived back from Yoo and Won's table, whose printed bounds are partly garbled.
LAMINAR = Regime("laminar", 64, -1)
TRANSITIONAL = Regime("transitional", 0.0015, 0.4)
SMOOTH = (
    Regime("smooth I", 0.316, -1 / 4),
    Regime("smooth II", 0.117, -1 / 6),
    Regime("smooth III", 0.062, -1 / 8),
    Regime("smooth IV", 0.037, -1 / 10),
)
PARTLY_ROUGH = Regime("transitional-turbulent", 0.0696, 0.1, -0.4)
ROUGH = (Regime("rough I", 0.175, 0, -1 / 3), Regime("rough II", 0.112, 0, -1 / 4))


def yoo_won_regime(reynolds: float, relative_roughness: float) -> Regime:
    """Laminar to R = 2100, transitional to 4000, then f = max(smooth, min(transitional-turbulent, rough))."""

    def darcy(regime: Regime) -> float:
        return regime.darcy(reynolds, relative_roughness)

    if reynolds < 2100:
        return LAMINAR
    if reynolds < 4000:
        return TRANSITIONAL
    return max(*SMOOTH, min(PARTLY_ROUGH, max(ROUGH, key=darcy), key=darcy), key=darcy)


def yoo_won_diameter(A: float, B: float, flow: float, kinematic: float, roughness: float) -> tuple[float, str]:
    """The bore that minimises A·d² + B·f/d⁵ for a Newtonian fluid, and its regime.

    At a fixed flow f = f₁·d^(c−b), so d^(7+b−c) = (5+b−c)·B·f₁/(2A). Each regime gives a bore; the answer is the
    cheapest that lies in its own regime, or the cheapest of all where the optimum falls between two.
    """
    unit_reynolds = 4 * flow / (np.pi * kinematic)
    choices = []
    regimes = [LAMINAR, TRANSITIONAL, *SMOOTH]
    if roughness:
        regimes += [PARTLY_ROUGH, *ROUGH]
    for regime in regimes:
        power = 5 + regime.b - regime.c
        d = (power * B * regime.darcy(unit_reynolds, roughness) / (2 * A)) ** (1 / (power + 2))
        actual = yoo_won_regime(unit_reynolds / d, roughness / d)
        cost = A * d**2 + B * actual.darcy(unit_reynolds / d, roughness / d) / d**5
        choices.append((actual != regime, cost, d, regime.name))
    return min(choices)[2:]
