"""Powder lifted by air in a vertical pipe (Jang). ξ_v is the particles' speed over the air's superficial velocity."""

from dataclasses import dataclass

import numpy as np

from labfit.physics.arrays import FloatArray, Like, Values
from labfit.physics.pipe import GRAVITY

DRAG = 0.44  # a sphere in Newton's range
KGF_PER_CM2 = 98066.5


@dataclass(frozen=True)
class Lift:
    height: Values
    diameter: Values
    gas_density: Values
    gas_velocity: Values
    loading: Values  # solids over gas, by mass
    particle_diameter: Values
    particle_density: Values
    drag: Values = DRAG
    crowding: Values = np.nan  # F₀; where NaN it follows from the voidage

    def static_loss(self) -> Values:
        """ρgL, the weight of the air."""
        return self.gas_density * GRAVITY * self.height

    def friction_loss(self, fanning: Values) -> Values:
        """P_f = 4f·(L/D)·ρU²/2."""
        return 2 * fanning * self.height / self.diameter * self.gas_density * self.gas_velocity**2

    def voidage(self, ratio: Values) -> Values:
        """ε = ξ_v/(m·ρ/ρ_p + ξ_v)."""
        return ratio / (self.loading * self.gas_density / self.particle_density + ratio)

    def solids_loss(self, ratio: Values) -> Values:
        """P_s = P_f·(3/8)·(C/f)·(D/d_p)·(ρ/ρ_p)·m·F₀·(1 − ξ_v)²/ξ_v, in which f cancels; F₀ = ε^(−4.65)."""
        crowding = np.where(np.isnan(self.crowding), self.voidage(ratio) ** -4.65, self.crowding)
        group = self.drag * self.diameter / self.particle_diameter * self.gas_density / self.particle_density
        return self.friction_loss(1.0) * 3 / 8 * group * self.loading * crowding * (1 - ratio) ** 2 / ratio

    def velocity_ratio(self, solids_loss: Values) -> FloatArray:
        """The ξ_v below 1 that gives a loss; NaN where the loss is not above zero. The loss falls as ξ_v rises."""
        low, high = np.array(1e-9), np.array(1.0)
        for _ in range(52):  # halvings, to the last bit
            middle = (low + high) / 2
            slow = self.solids_loss(middle) > solids_loss
            low, high = np.where(slow, middle, low), np.where(slow, high, middle)
        return np.where((solids_loss > 0) & np.isfinite(self.solids_loss(0.5)), (low + high) / 2, np.nan)


def velocity_ratio(loading: Like, H: Like, J: Like) -> Like:
    """ξ_v = H·m^J. It means nothing where it reaches 1."""
    return H * loading**J


def lift_loss_groups(
    height: Values, gas_velocity: Values, gas_flow: Values, loading: Values, particle_diameter: Values
) -> tuple[Values, Values, Values, Values]:
    """The scale (Pa) and the three groups of `lift_loss`. His constants hold only with his μ, g_c and kgf/cm²."""
    viscosity, g_c = 2.04e-6, 9.8
    return (
        gas_velocity * viscosity * height * KGF_PER_CM2,
        loading,
        g_c * height * viscosity / gas_flow,
        np.pi * particle_diameter**2 / 4 / height**2,
    )


def lift_loss(groups: FloatArray, C1: Values, c: Values, d: Values, f: Values) -> FloatArray:
    """P_s = C1·(U_f·μ·L)·m^c·(g_c·L·μ/G_f)^d·(A_p/L²)^f, Jang's dimensional analysis, returned in Pa."""
    return C1 * groups[0] * groups[1] ** c * groups[2] ** d * groups[3] ** f
