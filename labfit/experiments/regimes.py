"""Which points of a pipe run are laminar.

Reynolds numbers come from the laminar model's stress. The apparent one, from the measured stress, is just 16/f, which
stays near 2300 far into turbulence. It serves only to pick the points that are laminar beyond doubt, from which the
model grows.
"""

from dataclasses import dataclass

import numpy as np

from labfit.experiments.flow_models import flow_model
from labfit.fitting.objective import Objective
from labfit.fitting.solve import solve
from labfit.physics.arrays import BoolArray, FloatArray, IntArray, TextArray
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import TURBULENT_REYNOLDS, critical_reynolds, laminar_wall, reynolds
from labfit.physics.rheology import Fluid

FEWEST_LAMINAR = 3
SURELY_LAMINAR = 1000.0  # apparent Re: no smooth pipe has so high a turbulent friction factor
ROUGHEST = 400.0  # apparent Re: turbulence in a rough pipe reaches so far down
TURBULENT_SLOPE = 1.5  # of ln τ against ln V; turbulent flow has 1.55 to 2
LAMINAR_SLOPE = 1.3  # the same; laminar flow has n′, or a little more with entrance losses
SLOPE_SPAN = 1.2  # ratio of two velocities, from which the slope between them is more than noise
HIGHEST_LAMINAR = 3000.0  # apparent Re, which no laminar flow passes whatever its n′
DEPARTS = 0.10  # above the laminar curve: the flow has changed
TRUSTED = 1.6  # times its highest velocity, up to which a laminar curve is carried at one go
NEAR_TRANSITION = 0.8  # of the critical Reynolds number, from which puffs of turbulence may raise the loss
RAISED = 0.02  # above the lower points' curve: the least that counts as raised by them
AS_GOOD = 1.5  # times the least scatter, within which a simpler law serves as well
NO_BEND = 0.025  # rms, within which readings follow one smooth curve, with no bend at a transition
TURBULENT_POWERS = np.linspace(1.7, 2, 7)  # of V in the loss, from a smooth pipe to a rough one
SOLIDS_POWERS = np.linspace(-2, -0.4, 9)  # the same in the part that settling solids add: 1.85 − 2m
OFFSET_SHARES = (0.1, 0.3)  # An offset matters from this share of the least loss, and is under this of the greatest.


@dataclass(frozen=True)
class Flows:
    """A run's points in the order of their velocity."""

    velocity: FloatArray
    stress: FloatArray
    density: FloatArray
    diameter: float
    order: IntArray  # of these in the run

    @classmethod
    def of(
        cls, velocity: FloatArray, stress: FloatArray, density: FloatArray, diameter: float, among: BoolArray
    ) -> "Flows":
        order = np.flatnonzero(among)[np.argsort(velocity[among], kind="stable")]
        return cls(velocity[order], stress[order], density[order], diameter, order)

    def __len__(self) -> int:
        return len(self.order)

    @property
    def apparent_reynolds(self) -> FloatArray:
        return reynolds(self.density, self.velocity, self.stress)

    def slope(self, first: int, last: int) -> float:
        """Of ln τ against ln V, between two points."""
        return float(
            np.log(self.stress[last] / self.stress[first]) / np.log(self.velocity[last] / self.velocity[first])
        )

    def below(self, velocity: float) -> int:
        """How many points are slower."""
        return int(np.searchsorted(self.velocity, velocity))


@dataclass(frozen=True)
class Extension:
    """The laminar curve of the lowest points, carried to all."""

    reynolds: FloatArray
    critical: FloatArray
    excess: FloatArray  # ln of the measured stress over the curve's
    scatter: float  # of the lowest points about it


def regime_of(number: FloatArray, flow_index: FloatArray | float) -> TextArray:
    conditions = [np.isnan(number), number < critical_reynolds(np.asarray(flow_index)), number < TURBULENT_REYNOLDS]
    return np.select(conditions, ["unknown", "laminar", "transitional"], "turbulent")


def classify(
    fluid: Fluid, density: FloatArray | float, diameter: float, velocity: FloatArray
) -> tuple[FloatArray, TextArray]:
    """Each flow's Metzner-Reed Reynolds number and regime."""
    wall = laminar_wall(fluid, diameter, velocity)
    number = reynolds(density, velocity, wall.stress)
    return number, regime_of(number, wall.index)


def laminar_count(flows: Flows, model: str = "") -> int:
    """How many of the lowest flows are laminar: fit them, and extend while the points follow. Zero if under three."""
    count = _surely_laminar(flows)
    if count < FEWEST_LAMINAR:
        return 0
    while count < len(flows) and (gained := _following(flows, count, model)):
        count += gained
    return before_transition(flows, count, model)


def _surely_laminar(flows: Flows) -> int:
    apparent = flows.apparent_reynolds
    low = apparent < SURELY_LAMINAR
    low_or_next = low | np.append(low[1:], False)  # One stray point does not end the leg.
    count = int(np.logical_and.accumulate(low_or_next).sum())
    # A rough pipe's turbulence can reach so high a friction factor, but not so gentle a slope.
    while count > 1 and apparent[count - 1] > ROUGHEST and _is_steep_at(flows, count - 1):
        count -= 1
    if count >= FEWEST_LAMINAR or len(flows) < FEWEST_LAMINAR:
        return count
    # A leg that begins near the transition is known by its slope alone.
    last = int(np.clip(flows.below(SLOPE_SPAN * flows.velocity[0]), FEWEST_LAMINAR - 1, len(flows) - 1))
    if apparent[last] < HIGHEST_LAMINAR and flows.slope(0, last) < LAMINAR_SLOPE and not _is_steep_at(flows, last):
        return last + 1
    return count


def _is_steep_at(flows: Flows, place: int) -> bool:
    """Whether the loss rises to this point as that of turbulent flow does."""
    slower = max(flows.below(flows.velocity[place] / SLOPE_SPAN) - 1, 0)
    return flows.slope(slower, place) > TURBULENT_SLOPE


def _extend(flows: Flows, count: int, model: str) -> Extension:
    name = model or ("herschel-bulkley" if count >= 2 * FEWEST_LAMINAR else "power-law")
    nominal = 8 * flows.velocity[:count] / flows.diameter
    solution = solve(Objective(flow_model(name, Pipe()), nominal, flows.stress[:count], True))
    fluid = Fluid(name, tuple(map(float, solution.objective.values(solution.point)[0])))
    wall = laminar_wall(fluid, flows.diameter, flows.velocity)
    return Extension(
        reynolds(flows.density, flows.velocity, wall.stress),
        critical_reynolds(wall.index),
        np.log(flows.stress / wall.stress),
        float(np.sqrt(solution.variance)),
    )


def _following(flows: Flows, count: int, model: str) -> int:
    """How many further points follow the curve of the lowest `count`."""
    curve = _extend(flows, count, model)
    number = np.maximum(curve.reynolds, (1 - DEPARTS) * flows.apparent_reynolds)
    # One high point among others that follow is an outlier; from where they all stay high, the flow has changed.
    has_departed = _from_here_on(curve.excess > max(DEPARTS, 4 * curve.scatter)) & (number > SURELY_LAMINAR)
    follows = (number < curve.critical) & ~has_departed
    in_reach = max(flows.below(TRUSTED * flows.velocity[count - 1]) - count, 1)
    return min(int(np.logical_and.accumulate(follows[count:]).sum()), in_reach)


def before_transition(flows: Flows, count: int, model: str = "") -> int:
    """Of `count` laminar points, those before a gradual transition has begun to raise the loss."""
    if count <= FEWEST_LAMINAR or flows.apparent_reynolds[:count].max() < SURELY_LAMINAR:
        return count
    whole = _extend(flows, count, model or "power-law")
    number = np.maximum(whole.reynolds, flows.apparent_reynolds)
    is_near = _from_here_on((number > NEAR_TRANSITION * whole.critical)[:count])
    lower = max(count - int(is_near.sum()), FEWEST_LAMINAR)
    if lower == count:
        return count
    curve = _simplest_extension(flows, lower, model)
    is_raised = _from_here_on(curve.excess[lower:count] > max(RAISED, 1.5 * curve.scatter))
    return count - int(is_raised.sum())


def _simplest_extension(flows: Flows, count: int, model: str) -> Extension:
    """A more pliant law would bend up to meet the very points that are in question, so it must earn its place."""
    if model:
        return _extend(flows, count, model)
    curves = [_extend(flows, count, name) for name in ("newtonian", "power-law", "bingham", "")]
    least = min(curve.scatter for curve in curves)
    return next(curve for curve in curves if not curve.scatter > AS_GOOD * least)


def _from_here_on(holds: BoolArray) -> BoolArray:
    return np.logical_and.accumulate(holds[::-1])[::-1]


def turbulent_offset(flows: Flows) -> float | None:
    """The constant stress that turns turbulent flow into all these readings, if there is one.

    At low flows it looks like a yield stress. But a mud's curve bends sharply at the transition, and this does not.
    """
    apparent = flows.apparent_reynolds
    if len(flows) < 2 * FEWEST_LAMINAR or apparent[-1] < SURELY_LAMINAR:
        return None
    constant = np.ones(len(flows))
    misfit, offset = min(_sum_of_two(flows, constant, flows.velocity**power) for power in TURBULENT_POWERS)
    least, most = OFFSET_SHARES
    if misfit < NO_BEND and least * flows.stress[0] < offset < most * flows.stress[-1]:
        return offset
    return None


def has_shape_of_sand(flows: Flows) -> bool:
    """Whether all the readings are turbulent flow plus a part that fades as the flow rises, as by Durand's law.

    Sand in water has that shape, and looks like a mud near its transition. But a mud's curve bends sharply there.
    """
    apparent = flows.apparent_reynolds
    if len(flows) < 2 * FEWEST_LAMINAR or apparent[0] < ROUGHEST or apparent[-1] < critical_reynolds(1.0):
        return False
    turbulent = flows.velocity ** TURBULENT_POWERS.mean()
    misfit, solids = min(_sum_of_two(flows, flows.velocity**power, turbulent) for power in SOLIDS_POWERS)
    return misfit < NO_BEND and solids > 0 and flows.slope(0, FEWEST_LAMINAR - 1) < TURBULENT_SLOPE


def _sum_of_two(flows: Flows, first: FloatArray, second: FloatArray) -> tuple[float, float]:
    """The stress as a sum of two terms, whose shape was searched for: the rms misfit, and the factor of the first."""
    terms = np.column_stack([first, second]) / flows.stress[:, None]
    factors = np.linalg.lstsq(terms, np.ones(len(flows)))[0]
    squares = np.sum((terms @ factors - 1) ** 2)
    return float(np.sqrt(squares / (len(flows) - 3))), float(factors[0])
