"""Rotational viscometers: from speed and torque to rate and stress, and where their flow stops being laminar.

A rotor of radius Ri turns at Ω (rad/s) in a cup of radius Ra, and δ = Ra/Ri is the gap's `ratio`.
"""

import math

import numpy as np

from labfit.physics.arrays import Like

RPM = 2 * np.pi / 60


def newtonian_rate(speed: Like, ratio: float) -> Like:
    """γ_N = 2Ωδ²/(δ² − 1), the rate at the rotor if the fluid were Newtonian."""
    return 2 * speed * ratio**2 / (ratio**2 - 1)


def mid_gap_factor(ratio: float) -> float:
    """2δ²/(1 + δ²): the rate and the stress at the rotor, over DIN 53019's representative ones."""
    return 2 * ratio**2 / (1 + ratio**2)


def ratio_at_rotor(rate_constant: float) -> float:
    """δ from M = γ/Ω = 2δ²/(δ² − 1). NaN if no gap has it."""
    if not rate_constant > 2:
        return math.nan
    return math.sqrt(rate_constant / (rate_constant - 2))


def ratio_at_mid_gap(rate_constant: float) -> float:
    """δ from M = γ/Ω = (δ² + 1)/(δ² − 1). NaN if no gap has it."""
    if not rate_constant > 1:
        return math.nan
    return math.sqrt((rate_constant + 1) / (rate_constant - 1))


def rotor_stress(torque: Like, radius: float, height: float) -> Like:
    """τ = torque/(2π·Ri²·h)."""
    return torque / (2 * np.pi * radius**2 * height)


def vane_stress(torque: Like, diameter: float, height: float) -> Like:
    """τ = 2·torque/(π·D³·(H/D + 1/3)), with the same stress on the vane's ends as on its side."""
    return 2 * torque / (np.pi * diameter**3 * (height / diameter + 1 / 3))


def roh_factor(flow_index: Like, ratio: float) -> Like:
    """C_pn = nδ²(1 − δ^(−2/n))/(δ² − 1): the Newtonian rate over the true one, for a power law (Roh)."""
    return flow_index * ratio**2 * (1 - ratio ** (-2 / flow_index)) / (ratio**2 - 1)


def taylor_viscosity(speed: Like, density: float, radius: float, ratio: float) -> Like:
    """The viscosity below which a turning rotor makes Taylor vortices.

    They set in where Ta = (ρΩ/η)²·Ri·(Ra − Ri)³ passes 1695·(1 + 1.15e + 0.59e²), with e = δ − 1 up to 1.
    """
    width = ratio - 1
    critical = 1695 * (1 + 1.15 * width + 0.59 * width**2)
    return density * speed * radius**2 * math.sqrt(width**3 / critical)


def field_values(dial_600: float, dial_300: float) -> tuple[float, float]:
    """The oilfield's plastic viscosity (cP) and yield point (lb/100 ft²) from a Fann's dial at 600 and 300 rpm."""
    return dial_600 - dial_300, 2 * dial_300 - dial_600


def low_shear_yield_point(dial_6: float, dial_3: float) -> float:
    """The oilfield's LSYP (lb/100 ft²) from a Fann's dial at 6 and 3 rpm."""
    return max(2 * dial_3 - dial_6, 0.0)
