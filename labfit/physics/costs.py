"""What a pipe and its pumping cost, per metre and year, and the bore at which that is least."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from labfit.physics.line import Line
from labfit.physics.pipe import area
from labfit.physics.roots import NoRoot, root

Stress = Callable[[float, float], float]  # at the wall, from bore and velocity
NARROWEST = 1e-7  # m: where the search for a bracket gives up
NUDGE = 1e-7  # of a bore: enough to lie clearly on one side of a change of regime


@dataclass(frozen=True)
class Costs:
    """`pipe`·d² + `energy`·(pressure gradient), at one flow."""

    flow: float
    pipe: float
    energy: float

    def velocity(self, diameter: float) -> float:
        return float(self.flow / area(diameter))

    def of_pipe(self, diameter: float) -> float:
        return self.pipe * diameter**2

    def of_energy(self, stress: Stress, diameter: float) -> float:
        return self.energy * 4 * stress(diameter, self.velocity(diameter)) / diameter

    def total(self, stress: Stress, diameter: float) -> float:
        return self.of_pipe(diameter) + self.of_energy(stress, diameter)

    def bracket(self, stress: Stress) -> tuple[float, float]:
        """Bores beyond which the energy alone, or the pipe alone, costs more than some other bore does in all."""
        bore = (4 * self.flow / np.pi) ** 0.5  # at 1 m/s
        ceiling = 2 * self.total(stress, bore)
        while self.of_energy(stress, bore) < ceiling and bore > NARROWEST:
            bore /= 1.5
        return bore, (ceiling / self.pipe) ** 0.5

    def least_between(self, stress: Stress, low: float, high: float) -> float:
        """The cheapest bore of a stretch in which the cost is smooth."""

        def slope(diameter: float) -> float:
            return self.total(stress, diameter * 1.001) - self.total(stress, diameter / 1.001)

        if slope(low) < 0 < slope(high):
            return root(slope, low, high)
        return self._cheapest(stress, [low * (1 + NUDGE), high * (1 - NUDGE)])

    def optimum(self, line: Line) -> float:
        """The cost jumps where the regime changes, so each regime is searched apart; the least may be at its end."""

        def criticality(diameter: float) -> float:
            return float(np.log(line.laminar(diameter, self.velocity(diameter)).criticality))

        grid = np.geomspace(*self.bracket(line.stress), 30)
        changes = np.flatnonzero(np.diff(line.laminar(grid, self.flow / area(grid)).criticality < 1))
        borders = [grid[0], *(root(criticality, grid[i], grid[i + 1]) for i in changes), grid[-1]]
        candidates = []
        for low, high in pairwise(borders):
            turbulent = criticality((low * high) ** 0.5) >= 0
            candidates.append(self.least_between(partial(line.stress, turbulent=turbulent), low, high))
        return self._cheapest(line.stress, candidates)

    def _cheapest(self, stress: Stress, bores: list[float]) -> float:
        totals = np.array([self.total(stress, bore) for bore in bores])
        if np.isnan(totals).all():
            raise NoRoot("no bore has a cost")
        return float(bores[np.nanargmin(totals)])

    def within(self, stress: Stress, best: float, share: float) -> tuple[float, float]:
        """The nearest bores on either side of the best that cost this share more."""
        limit = (1 + share) * self.total(stress, best)

        def edge(step: float) -> float:
            bore = best
            while self.total(stress, bore * step) < limit:
                bore *= step
            return root(lambda diameter: self.total(stress, diameter) - limit, bore, bore * step, 1e-6)

        return edge(1 / 1.02), edge(1.02)
