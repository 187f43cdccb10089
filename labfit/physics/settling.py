"""Coarse solids carried through a level pipe by a thin liquid: their loss, and the velocity at which they deposit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from fluids.drag import v_terminal

from labfit.physics.arrays import Like
from labfit.physics.friction import colebrook_darcy
from labfit.physics.pipe import GRAVITY

COARSE = 0.1e-3  # m: a median size from which grains settle out of a thin liquid, as a rule of thumb


def durand(psi: Like, K: float, m: float) -> Like:
    """(i − i_w)/(c·i_w) = K·ψ^(−m), with i and i_w the slurry's and the carrier's gradients (Durand)."""
    return K * psi**-m


@dataclass(frozen=True)
class Suspension:
    """Grains of one median size in a Newtonian carrier that is lighter than they are."""

    particle_diameter: float
    particle_density: float
    concentration: float  # by volume
    carrier_density: float
    carrier_viscosity: float
    stated_drag: float | None = None

    @property
    def density(self) -> float:
        return self.carrier_density + self.concentration * (self.particle_density - self.carrier_density)

    @property
    def submerged_gravity(self) -> float:
        """g·(S − 1), with S the density of the grains over the carrier's."""
        return GRAVITY * (self.particle_density / self.carrier_density - 1)

    @cached_property
    def drag(self) -> float:
        """The drag coefficient C: as stated, else that of a sphere falling freely."""
        if self.stated_drag:
            return self.stated_drag
        falling = v_terminal(
            self.particle_diameter, self.particle_density, self.carrier_density, self.carrier_viscosity
        )
        return float(4 / 3 * self.submerged_gravity * self.particle_diameter / falling**2)

    def psi(self, diameter: float, velocity: Like) -> Like:
        """Durand's ψ = V²·√C/(gD(S − 1))."""
        return velocity**2 * self.drag**0.5 / (self.submerged_gravity * diameter)

    def carrier_reynolds(self, diameter: float, velocity: Like) -> Like:
        return self.carrier_density * velocity * diameter / self.carrier_viscosity

    def carrier_darcy(self, diameter: float, velocity: Like, roughness: float) -> Like:
        return colebrook_darcy(self.carrier_reynolds(diameter, velocity), roughness / diameter)

    def carrier_stress(self, diameter: float, velocity: Like, roughness: float) -> Like:
        """The wall stress of the carrier alone, by Colebrook."""
        return self.carrier_darcy(diameter, velocity, roughness) * self.carrier_density * velocity**2 / 8

    def stress(self, diameter: float, velocity: Like, roughness: float, K: float, m: float) -> Like:
        """The slurry's ΔP·D/(4L), by Durand."""
        excess = self.concentration * durand(self.psi(diameter, velocity), K, m)
        return self.carrier_stress(diameter, velocity, roughness) * (1 + excess)


def durand_deposition(slurry: Suspension, diameter: float) -> float:
    """V = 1.3·c^0.125·(1 − exp(−6.9·d))·√(2gD(S − 1)), d in mm (Durand, with Schiller and Herbich's factor)."""
    millimetres = 1e3 * slurry.particle_diameter
    factor = 1.3 * slurry.concentration**0.125 * (1 - np.exp(-6.9 * millimetres))
    return float(factor * np.sqrt(2 * slurry.submerged_gravity * diameter))


def wilson_deposition(slurry: Suspension, diameter: float, darcy: float) -> float:
    """V = 8.8·(0.4(S − 1)/0.66)^0.55·D^0.7·d^1.75/(d² + 0.11·D^0.7), d in mm (Wilson).

    It is at most (0.018/f)^0.13·√(2gD(S − 1)), with the carrier's Darcy f.
    """
    millimetres = 1e3 * slurry.particle_diameter
    sliding = (0.4 * slurry.submerged_gravity / GRAVITY / 0.66) ** 0.55
    nomogram = 8.8 * sliding * diameter**0.7 * millimetres**1.75 / (millimetres**2 + 0.11 * diameter**0.7)
    cap = (0.018 / darcy) ** 0.13 * np.sqrt(2 * slurry.submerged_gravity * diameter)
    return float(min(nomogram, cap))


def oroskar_turian_deposition(slurry: Suspension, diameter: float) -> float:
    """V = 1.85·w·c^0.1536·(1 − c)^0.3564·(D/d)^0.378·(D·w/ν)^0.09, with w = √(g·d·(S − 1)) (Oroskar and Turian)."""
    w, c = (slurry.submerged_gravity * slurry.particle_diameter) ** 0.5, slurry.concentration
    size = (diameter / slurry.particle_diameter) ** 0.378
    return float(1.85 * w * c**0.1536 * (1 - c) ** 0.3564 * size * slurry.carrier_reynolds(diameter, w) ** 0.09)


DEPOSITION_LABELS = {"durand": "Durand", "wilson": "Wilson", "oroskar-turian": "Oroskar and Turian"}


def deposition_velocities(slurry: Suspension, diameter: float, roughness: float) -> dict[str, float]:
    """The velocity below which a bed forms, by each correlation. They disagree, so show them all.

    Wilson's cap takes the carrier's friction at Durand's velocity: it moves by under 1 % for a fifth more or less.
    """
    by_durand = durand_deposition(slurry, diameter)
    darcy = float(slurry.carrier_darcy(diameter, by_durand, roughness))
    return {
        "durand": by_durand,
        "wilson": wilson_deposition(slurry, diameter, darcy),
        "oroskar-turian": oroskar_turian_deposition(slurry, diameter),
    }
