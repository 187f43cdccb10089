"""Laminar flow in a round pipe, and where it ends. Friction factors here are Fanning's."""

import numpy as np

from labfit.physics.arrays import FloatArray, Like, Values
from labfit.physics.geometry import Pipe, Wall
from labfit.physics.rheology import Fluid

GRAVITY = 9.80665
TURBULENT_REYNOLDS = 4000.0


def area(diameter: Like) -> Like:
    return np.pi * diameter**2 / 4


def wall_stress(pressure_drop: Values, diameter: Values, length: Values) -> Values:
    """τ_w = ΔP·D/(4L)."""
    return pressure_drop * diameter / (4 * length)


def fanning_factor(stress: Like, density: Like | float, velocity: Like | float) -> Like:
    """f = 2τ_w/(ρV²), a quarter of Darcy's."""
    return 2 * stress / (density * velocity**2)


def laminar_wall(fluid: Fluid, diameter: Values, velocity: Values, slip: float = 0.0) -> Wall:
    """The wall's stress, true shear rate and n′ at a mean velocity above zero. `slip` is in m/(s·Pa)."""
    nominal = 8 * np.asarray(velocity, dtype=float) / diameter
    if slip:
        return Pipe().slipping(fluid.law, nominal, diameter, slip, *fluid.values)
    return Pipe().wall(fluid.law, nominal, *fluid.values)


def laminar_stress(fluid: Fluid, diameter: Values, velocity: Values, slip: float = 0.0) -> FloatArray:
    return laminar_wall(fluid, diameter, velocity, slip).stress


def laminar_velocity(fluid: Fluid, diameter: Values, stress: Values, slip: float = 0.0) -> FloatArray:
    """The mean velocity at a wall stress above zero."""
    return Pipe().nominal_rate(fluid.law, stress, *fluid.values) * diameter / 8 + slip * stress


def reynolds(density: Like | float, velocity: Like | float, stress: Like) -> Like:
    """Metzner-Reed: Re = 8ρV²/τ_lam. The stress is the laminar model's; a measured one gives only 16/f."""
    return 8 * density * velocity**2 / stress


def critical_reynolds(flow_index: Like) -> Like:
    """Metzner-Reed Reynolds number at which laminar flow ends, at the local n′ (Masuyama); 2100 for water."""
    n = flow_index
    return 2240 * (2 * n + 1) * (3 * n + 2) / (3 * n + 1) ** 2


def transition_velocity(fluid: Fluid, density: float, diameter: float, slip: float = 0.0) -> float:
    """The lowest mean velocity at which Re reaches Re_c; infinite if it never does (n of 2 or more)."""
    velocity = np.geomspace(1e-6, 1e3, 64)
    for _ in range(3):
        wall = laminar_wall(fluid, diameter, velocity, slip)
        excess = np.log(reynolds(density, velocity, wall.stress) / critical_reynolds(wall.index))
        crossings = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
        if not crossings.size:
            return np.inf
        pair = slice(crossings[0], crossings[0] + 2)
        found = float(np.interp(0, excess[pair], velocity[pair]))
        velocity = np.geomspace(velocity[pair][0] * 0.999999, velocity[pair][1] * 1.000001, 32)
    return found


def yield_transition_velocity(yield_stress: float, density: float) -> float:
    """V_c ≈ 25·√(tau_y/ρ): a second opinion, for a strong yield stress."""
    return float(25 * np.sqrt(yield_stress / density))


def yoo_eta(concentration: Like, a: float, m: float, b: float) -> Like:
    """η = exp(a·c^m + b), in the laminar Darcy factor f = η/R, where R is the carrier's Reynolds number (Yoo)."""
    return np.exp(a * concentration**m + b)


def yoo_omega(flow_index: Like, a: float, b: float) -> Like:
    """ω = a·n + b, in the turbulent Darcy factor f = ω·Re^(−1/4) of a power-law slurry (Yoo)."""
    return a * flow_index + b
