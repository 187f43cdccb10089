"""Pressure along a level line of mud with injected air (Okayama).

Both phases move at V_s = u_a + u_s, and the air compresses isothermally. Distances are upstream from the outlet, which
is at 101.325 kPa. Pressures are absolute.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.integrate import cumulative_trapezoid

from labfit.physics.arrays import FloatArray, Values
from labfit.physics.line import Line
from labfit.physics.pipe import area
from labfit.physics.void import ATMOSPHERE, actual_air_flow, air_density

Void = Callable[[FloatArray, FloatArray], FloatArray]  # α from X and the density ratio of mud to air


def air_viscosity(temperature: float) -> float:
    """Sutherland's law, Pa·s."""
    return 1.458e-6 * temperature**1.5 / (temperature + 110.4)


def separated(share: FloatArray, density_ratio: FloatArray) -> FloatArray:
    """α = X: mud and air have parted into slugs, as they do near the outlet."""
    return share


@dataclass(frozen=True)
class AirLine:
    line: Line
    diameter: float
    length: float
    flow: float
    air_flow: float  # at 0 °C and 101.325 kPa
    temperature: float

    @property
    def mud_velocity(self) -> float:
        return float(self.flow / area(self.diameter))

    def air_velocity(self, pressure: Values = ATMOSPHERE) -> Values:
        return actual_air_flow(self.air_flow, pressure, self.temperature) / area(self.diameter)

    def velocity(self, pressure: Values = ATMOSPHERE) -> Values:
        return self.mud_velocity + self.air_velocity(pressure)

    def share(self, pressure: Values = ATMOSPHERE) -> Values:
        """X = u_a/(u_a + u_s)."""
        return self.air_velocity(pressure) / self.velocity(pressure)

    @cached_property
    def _stresses(self) -> tuple[FloatArray, FloatArray]:
        """ln τ_w of the mud alone against ln V_s, tabulated because each turbulent value costs a root.

        The jump at the transition becomes a ramp 0.2 % wide, so that the answer is smooth in the flow parameters.
        """
        ends = [self.mud_velocity * 0.999, float(self.velocity()) * 1.001]
        critical = self.line.transition_velocity(self.diameter)
        if ends[0] < critical * 0.999 and critical * 1.001 < ends[1]:
            ends[1:1] = [critical * 0.999, critical * 1.001]
        speeds = np.concatenate([np.geomspace(low, high, 32) for low, high in np.reshape(ends, (-1, 2))])
        return np.log(speeds), np.log([self.line.stress(self.diameter, speed) for speed in speeds])

    def mud_gradient(self, pressure: Values) -> Values:
        return 4 / self.diameter * np.exp(np.interp(np.log(self.velocity(pressure)), *self._stresses))

    def air_gradient(self, pressure: Values) -> Values:
        """Air alone at V_s, with Fanning f = 0.048·Re^(−0.2)."""
        density, speed = air_density(pressure, self.temperature), self.velocity(pressure)
        fanning = 0.048 * (density * speed * self.diameter / air_viscosity(self.temperature)) ** -0.2
        return 2 * fanning * density * speed**2 / self.diameter

    def _march(self, gradient: Callable[[Values], Values], distance: Values) -> Values:
        """Solves dp/dx = gradient(p) as the quadrature x = ∫ dp/gradient, up to a pressure beyond the inlet's."""
        steepest = max(4 / self.diameter * np.exp(self._stresses[1].max()), self.air_gradient(ATMOSPHERE))
        gauge = np.append(0, np.geomspace(1e-7, 2, 8000)) * steepest * self.length
        return ATMOSPHERE + np.interp(
            distance, cumulative_trapezoid(1 / gradient(ATMOSPHERE + gauge), gauge, initial=0), gauge
        )

    def mean_pressure(self, void: Void, distance: Values) -> Values:
        """The mean model: dp/dx = (1 − α)·(mud alone at V_s) + α·(air alone at V_s)."""

        def gradient(pressure: Values) -> Values:
            density_ratio = self.line.density / air_density(pressure, self.temperature)
            alpha = void(np.asarray(self.share(pressure)), np.asarray(density_ratio))
            return (1 - alpha) * self.mud_gradient(pressure) + alpha * self.air_gradient(pressure)

        return self._march(gradient, distance)

    def slug_pressure(self, cycle_time: float, times: FloatArray, distance: FloatArray) -> FloatArray:
        """The slug model, one row for each time in a cycle that starts as a mud slug reaches the outlet.

        Mud slugs of length u_s·t_f lose pressure at their local V_s. Air slugs lose none, and are u_a·t_f long at the
        outlet and shorter as the pressure rises. So the pressure follows from the length of mud downstream.
        """
        mud, air = self.mud_velocity * cycle_time, self.air_velocity() * cycle_time
        mud_downstream = np.append(0, np.geomspace(1e-7, 1, 2000)) * self.length
        pressures = self._march(self.mud_gradient, mud_downstream)
        rows = []
        for gone in self.velocity() * times:  # the length of the train that has left the outlet
            lengths = np.tile([mud, air], (int(self.length / mud) + 2, 1))
            lengths[0] = max(mud - gone, 0), min(air, mud + air - gone)
            behind = np.cumsum(lengths[:, 0])
            lengths[:, 1] *= ATMOSPHERE / np.interp(behind, mud_downstream, pressures)
            rows.append(np.interp(distance, np.append(0, np.cumsum(lengths)), np.append(0, np.repeat(behind, 2))))
        return np.interp(rows, mud_downstream, pressures)
