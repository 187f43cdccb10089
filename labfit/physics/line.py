"""One fluid in a pipe at any flow: laminar below the critical Reynolds number, by a correlation above it."""

from dataclasses import dataclass

import numpy as np

from labfit.physics.arrays import FloatArray, Values
from labfit.physics.friction import PUBLISHED_OMEGA, Omega, turbulent_stress
from labfit.physics.pipe import TURBULENT_REYNOLDS, critical_reynolds, laminar_wall, reynolds, transition_velocity
from labfit.physics.rheology import Fluid


@dataclass(frozen=True)
class Laminar:
    """The laminar solution at a velocity, which decides the regime whether it holds or not."""

    stress: FloatArray
    flow_index: FloatArray  # n′
    reynolds: FloatArray  # Metzner-Reed

    @property
    def criticality(self) -> FloatArray:
        """Re/Re_c: below 1 the flow is laminar."""
        return self.reynolds / critical_reynolds(self.flow_index)

    @property
    def regime(self) -> str:
        if self.criticality < 1:
            return "laminar"
        if self.reynolds < TURBULENT_REYNOLDS:
            return "transitional"
        return "turbulent"


@dataclass(frozen=True)
class Line:
    fluid: Fluid
    density: float
    friction: str  # a key of CORRELATIONS
    roughness: float = 0.0
    slip: float = 0.0  # m/(s·Pa), in laminar flow only
    omega: Omega = PUBLISHED_OMEGA
    factor: float = 1.0  # on the correlation's stress, from a loop's own turbulent points

    def laminar(self, diameter: Values, velocity: Values) -> Laminar:
        wall = laminar_wall(self.fluid, diameter, velocity, self.slip)
        return Laminar(wall.stress, wall.index, np.asarray(reynolds(self.density, velocity, wall.stress)))

    def stress(self, diameter: float, velocity: float, turbulent: bool | None = None) -> float:
        """The wall stress, in the regime that holds or in the one named. Transitional flow counts as turbulent."""
        if not turbulent:
            laminar = self.laminar(diameter, velocity)
            if turbulent is not None or laminar.criticality < 1:
                return float(laminar.stress)
        return turbulent_stress(
            self.friction, self.fluid, self.density, diameter, velocity, self.roughness, self.omega, self.factor
        )

    def transition_velocity(self, diameter: float) -> float:
        return transition_velocity(self.fluid, self.density, diameter, self.slip)

    def wall_rate(self, stress: float) -> float:
        return float(np.asarray(self.fluid.rate(stress)))
