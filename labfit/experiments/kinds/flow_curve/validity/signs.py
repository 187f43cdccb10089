"""What can be seen of the readings that are cut from one end: their shape, their place in time, and the other leg."""

import math
from dataclasses import dataclass

import numpy as np

from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray, IntArray

STEADY_STRAIN = 5.0  # Past a strain of a few units, start-up is over.


@dataclass(frozen=True)
class Signs:
    above: bool  # they lie above the curve that the others follow, or else below
    slope: float  # d ln τ / d ln γ over their lower half
    falls: bool  # somewhere among them, as the rate rises
    first: bool  # they were the first of their leg in time
    strain: float  # by the last of them; NaN if no times are given
    in_other_leg: bool | None  # None if there is no other leg at those rates
    is_faint: bool  # their stress is too low for a rheometer to be sure of
    may_have_vortices: bool  # the fluid is thin enough, and Taylor's limit cannot be worked out
    may_be_plateau: bool  # a Newtonian plateau would follow them too

    @property
    def may_be_start_up(self) -> bool:
        return self.first and not self.in_other_leg

    @property
    def is_start_up(self) -> bool:
        return self.may_be_start_up and (self.in_other_leg is False or self.strain < STEADY_STRAIN)


@dataclass(frozen=True)
class End:
    """The nodes that are cut from one end of a leg."""

    points: Points
    leg: BoolArray  # the leg's usable points
    nodes: Sweep  # their rates and stresses, in order of rate
    expected: FloatArray  # the stress there by the rest of the curve

    def signs(
        self, above: bool, falls: bool, resolution: float, may_have_vortices: bool, may_be_plateau: bool
    ) -> Signs:
        own = np.flatnonzero(self.leg & self._at_these_rates())
        return Signs(
            above,
            slope=self.nodes.slope(slice(max(len(self.nodes) // 2, 2))),
            falls=falls,
            first=bool(np.median(own) < np.median(np.flatnonzero(self.leg))),
            strain=self._strain(own),
            in_other_leg=self._in_other_leg(),
            is_faint=bool(np.median(self.nodes.stress) < max(resolution, self.nodes.floor / 10)),
            may_have_vortices=may_have_vortices,
            may_be_plateau=may_be_plateau,
        )

    def _at_these_rates(self) -> BoolArray:
        rate = self.points["shear_rate"]
        return (rate >= self.nodes.lowest[0]) & (rate <= self.nodes.highest[-1])

    def _strain(self, own: IntArray) -> float:
        """From the start of the leg."""
        time = self.points.dataset.columns.get("time")
        if time is None or len(time) != len(self.points):  # A step's time is not kept.
            return math.nan
        so_far = np.flatnonzero(self.leg[: own.max() + 1])
        return abs(float(np.trapezoid(self.points["shear_rate"][so_far], time[so_far])))

    def _in_other_leg(self) -> bool | None:
        """Whether the other leg, at the same rates, is nearer to these readings than to the curve."""
        points, nodes = self.points, self.nodes
        other = self._at_these_rates() & ~self.leg & (points.used | (points.trimmed != ""))
        other &= points["shear_stress"] > 0
        if other.sum() < 2:
            return None
        rate, stress = np.log(points["shear_rate"][other]), np.log(points["shear_stress"][other])
        curve = np.log(self.expected)
        to_readings = np.abs(stress - np.interp(rate, nodes.log_rate, nodes.log_stress))
        to_curve = np.abs(stress - np.interp(rate, nodes.log_rate, curve))
        if (to_readings + to_curve).max() < np.abs(nodes.log_stress - curve).max() / 4:
            return None  # It does not reach as far as the departure.
        return bool(to_readings.sum() < to_curve.sum())
