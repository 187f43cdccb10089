"""What an instrument reads for any flow law: in a cone, a Couette gap, between plates, or in a pipe.

A gap and a pipe both report the rate that a Newtonian fluid would have. With g the true rate at the wall and
z = τ(γ)/τ(g), integrating their exact relations by parts gives

    nominal rate = ∫ W(z) dγ from 0 to g

with W = (4/3)(1 − z³) in a pipe and W = min(−ln z, 2 ln δ)·δ²/(δ² − 1) in a gap. The integrand is bounded, needs no
inverse of the law, and is smooth across a plug, so one Gauss rule serves every law. The derivative of the wall stress
by a parameter comes from the same nodes, as a weighted mean over the flow.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from labfit.physics.arrays import FloatArray, Values
from labfit.physics.rheology import Law

# Gauss-Legendre in u, with γ ∝ u³ to crowd the nodes where γⁿ is steep. Good to about 1e-7.
_ROOTS, _FACTORS = np.polynomial.legendre.leggauss(14)
_NODES = np.append(((_ROOTS + 1) / 2) ** 3, 1.0)  # The last node is the wall itself, with no weight.
_WEIGHTS = np.append(_FACTORS * 1.5 * ((_ROOTS + 1) / 2) ** 2, 0.0)
MOST_STEPS = 30
TOLERANCE = 2e-5  # of Newton's last step, which leaves an error of about its square


class Kernel(NamedTuple):
    value: FloatArray  # W
    steepness: Values  # −z·dW/dz
    inside: float  # W below the inner rate


@dataclass(frozen=True)
class Wall:
    stress: FloatArray  # as the instrument reads it
    partials: Sequence[Values]  # of that stress by each parameter, at a constant nominal rate
    rate: FloatArray  # the true shear rate
    index: FloatArray  # n′ = d ln(stress) / d ln(nominal rate)

    def over(self, factor: float) -> "Wall":
        """As read by an instrument whose stresses are this many times smaller."""
        if factor == 1:
            return self
        return Wall(self.stress / factor, [partial / factor for partial in self.partials], self.rate, self.index)


def _by_node(values: Sequence[Values]) -> list[FloatArray]:
    return [np.asarray(value)[..., None] for value in values]


@dataclass(frozen=True)
class Direct:
    """Rate and stress are true already."""

    def wall(self, law: Law, nominal: Values, *values: Values) -> Wall:
        stress, along, partials = law.gradient(nominal, *values)
        return Wall(stress, partials, np.asarray(nominal), along / stress)


@dataclass(frozen=True)
class Plates:
    """Parallel plates, read as Newtonian at the rim: τ_N = (4/γ³)·∫ τ(g)·g² dg from 0 to γ."""

    factor: float = 1.0  # the rate and the stress at the rim, over those that the instrument reports

    def wall(self, law: Law, nominal: Values, *values: Values) -> Wall:
        weights = 4 * _WEIGHTS * _NODES**2
        rate = np.asarray(nominal) * self.factor
        stress, along, partials = law.gradient(rate[..., None] * _NODES, *_by_node(values))
        read = stress @ weights
        by_value = [np.sum(partial * weights, axis=-1) for partial in partials]
        return Wall(read, by_value, rate, along @ weights / read).over(self.factor)


class _Sheared:
    """A flow whose stress falls from the wall inwards. Subclasses give W."""

    def _inner_rate(self, law: Law, rate: FloatArray, values: Sequence[Values], near: Values) -> Values:
        """The rate below which W is constant. A search for it starts at `near`."""
        return 0.0

    def _kernel(self, z: FloatArray) -> Kernel:
        raise NotImplementedError

    def _solve(self, law: Law, nominal: Values, values: Sequence[Values], slip: Values = 0.0) -> Wall:
        """Newton's method on ln g. `slip` adds that many 1/s to the nominal rate for each pascal at the wall.

        The last of the partials is by `slip`.
        """
        nodal = _by_node(values)
        rate = np.asarray(nominal, dtype=float) * 1.2
        inner: Values = rate
        for _ in range(MOST_STEPS):
            inner = self._inner_rate(law, rate, values, near=inner)
            span = rate - inner
            stresses, along, partials = law.gradient(np.asarray(inner)[..., None] + span[..., None] * _NODES, *nodal)
            stress = stresses[..., -1]
            kernel = self._kernel(stresses / stresses[..., -1:])
            weights = kernel.steepness * _WEIGHTS
            # In a near-solid plug 1 − z is rounding error; the floor keeps the logarithm defined there.
            sheared = np.maximum(inner * kernel.inside + span * (kernel.value @ _WEIGHTS), 1e-14 * rate)
            flow = sheared + slip * stress
            slope = span * weights.sum(axis=-1) + slip * stress  # d(nominal) / d ln(stress)
            # A law whose stress falls as the rate rises has no steady flow, and the search would never end.
            flow = np.where((along < 0).any(axis=-1), np.nan, flow)
            local = np.maximum(along[..., -1] / stress, 1e-14)  # d ln(stress) / d ln(g)
            step = np.log(nominal / flow) * flow / slope / local
            # Downward, a full step could overshoot into that rounding error and never settle.
            step = np.minimum(np.maximum(step, -0.7), 3.0)
            rate, inner = rate * np.exp(step), inner * np.exp(step)
            if not (np.abs(step) * np.sqrt(local) > TOLERANCE).any():
                break
        stress = stress * np.exp(step * local)
        mean = weights / stresses * (span * stress / slope)[..., None]
        by_value = [np.sum(partial * mean, axis=-1) for partial in partials]
        return Wall(stress, [*by_value, -(stress**2) / slope], rate, flow / slope)

    def wall(self, law: Law, nominal: Values, *values: Values) -> Wall:
        wall = self._solve(law, nominal, values)
        return Wall(wall.stress, wall.partials[:-1], wall.rate, wall.index)


@dataclass(frozen=True)
class Couette(_Sheared):
    """A rotor in a cup, δ = Ra/Ri: Ω = ∫ γ(s)/(2s) ds from max(τ/δ², tau_y) to τ, and γ_N = 2Ωδ²/(δ² − 1)."""

    ratio: float
    factor: float = 1.0  # the rate and the stress at the rotor, over those that the instrument reports

    def wall(self, law: Law, nominal: Values, *values: Values) -> Wall:
        return super().wall(law, nominal * self.factor, *values).over(self.factor)

    def _inner_rate(self, law: Law, rate: FloatArray, values: Sequence[Values], near: Values) -> Values:
        # W has no jump there, so an error in this rate counts only as its square.
        return law.rate(law.stress(rate, *values) / self.ratio**2, *values, near=near, precision=1e-2)

    def _kernel(self, z: FloatArray) -> Kernel:
        factor = self.ratio**2 / (self.ratio**2 - 1)
        return Kernel(-factor * np.log(z), factor, 2 * factor * np.log(self.ratio))


@dataclass(frozen=True)
class Pipe(_Sheared):
    """Laminar pipe flow: 8V/D = (4/τ_w³)·∫ s²·γ(s) ds from 0 to τ_w."""

    def slipping(self, law: Law, nominal: Values, diameter: Values, slip: Values, *values: Values) -> Wall:
        """With Mooney's wall slip, V = V_no-slip + slip·τ_w. The last of the partials is by `slip`."""
        per_pascal = 8 * slip / diameter
        # Below the yield stress the mud slides as a solid plug, and its law has no say.
        plug = per_pascal * law.yield_stress(*values) >= nominal
        wall = self._solve(law, nominal, values, np.where(plug, 0.0, per_pascal))
        sliding = nominal / np.where(plug, per_pascal, 1.0)
        partials = [np.where(plug, 0.0, partial) for partial in wall.partials[:-1]]
        partials.append(np.where(plug, -(sliding**2) / nominal, wall.partials[-1]) * 8 / diameter)
        return Wall(np.where(plug, sliding, wall.stress), partials, wall.rate * ~plug, np.where(plug, 1.0, wall.index))

    def _kernel(self, z: FloatArray) -> Kernel:
        cube = z * z * z
        return Kernel(4 / 3 * (1 - cube), 4 * cube, 0.0)

    def nominal_rate(self, law: Law, stress: Values, *values: Values) -> FloatArray:
        """8V/D at a wall stress; zero where that cannot move the fluid."""
        rate = np.asarray(law.rate(stress, *values))
        stresses = law.stress(rate[..., None] * _NODES, *_by_node(values))
        return np.abs(rate * (self._kernel(stresses / np.asarray(stress)[..., None]).value @ _WEIGHTS))


Geometry = Direct | Plates | Couette | Pipe
