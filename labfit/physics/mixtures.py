"""Concentration, and how viscosity follows it and the temperature. c is the solids' share by volume."""

import numpy as np

from labfit.physics.arrays import Like


def concentration_from_density(density: Like, solids: Like, carrier: Like) -> Like:
    """From ρ_m = ρ_s·c + ρ_w·(1 − c)."""
    return (density - carrier) / (solids - carrier)


def concentration_from_weight(weight: Like, solids: Like, carrier: Like, moisture: float = 0.0) -> Like:
    """From the dry solids' share by weight, with bound moisture per mass of dry solid (Roh)."""
    return (weight / solids) / (weight / solids + (1 - weight * (1 + moisture)) / carrier)


def andrade(temperature: Like, A1: Like, A2: Like) -> Like:
    """Viscosity = A1·exp(A2/T), T in kelvin."""
    return A1 * np.exp(A2 / temperature)


def krieger_dougherty(c: Like, beta: Like, c_max: Like) -> Like:
    """Relative viscosity (1 − c/c_max)^(−beta·c_max)."""
    return (1 - c / c_max) ** (-beta * c_max)


def eilers(c: Like, beta: Like, c_max: Like) -> Like:
    """Relative viscosity (1 + ½·beta·c/(1 − c/c_max))²."""
    return (1 + beta * c / (1 - c / c_max) / 2) ** 2


def mooney(c: Like, beta: Like, c_max: Like) -> Like:
    """Relative viscosity exp(beta·c/(1 − c/c_max))."""
    return np.exp(beta * c / (1 - c / c_max))


def thomas(c: Like) -> Like:
    """Relative viscosity of uniform spheres, 1 + 2.5c + 10.05c² + 0.00273·exp(16.6c)."""
    return 1 + 2.5 * c + 10.05 * c**2 + 0.00273 * np.exp(16.6 * c)


def density_trend(density: Like, a: Like, b: Like) -> Like:
    """A flow parameter carried to another density: ln(parameter) = a + b·ρ."""
    return np.exp(a + b * density)
