"""Air in a line of mud. Pressures here are absolute, temperatures in kelvin."""

from labfit.physics.arrays import Like, Values
from labfit.physics.pipe import area
from labfit.physics.water import ZERO_CELSIUS

ATMOSPHERE = 101325.0
AIR_CONSTANT = 287.05  # J/(kg·K)


def air_density(pressure: Values, temperature: Values) -> Values:
    return pressure / (AIR_CONSTANT * temperature)


def actual_air_flow(normal_flow: Values, pressure: Values, temperature: Values) -> Values:
    """The volume flow in the line, from one metered at 0 °C and 101.325 kPa."""
    return normal_flow * ATMOSPHERE / pressure * temperature / ZERO_CELSIUS


def tank_void(rise: Like, tank_area: float, diameter: float, aerated_length: float) -> Like:
    """The mean void fraction from the mud that the air pushes into the tank: α = A_tank·Δh / (πD²/4 · length)."""
    return tank_area * rise / (area(diameter) * aerated_length)


def inoue(share: Like, density_ratio: Like, B_k: Like) -> Like:
    """α = 1/(1 + B_k·(ρ_mud/ρ_air)^0.46·((1−X)/X)^0.25 + (1−X)/X), with X the air's share of the volume flow.

    Okayama's equation 17 prints 1+X for 1−X, with which α could never pass 1/3.
    """
    odds = (1 - share) / share
    return 1 / (1 + B_k * density_ratio**0.46 * odds**0.25 + odds)


def injection_void(share: Like, a: Like, m: Like) -> Like:
    """α = (a + (1 − a)·X^m)·X, near the point of injection (Okayama)."""
    return (a + (1 - a) * share**m) * share


def slug_length(velocity_ratio: Like, a: Like, b: Like) -> Like:
    """(l_mud + l_air)/D = a·(u_a/u_s)^b, with u_a at the outlet's 101.325 kPa (Okayama, who prints no constants)."""
    return a * velocity_ratio**b
