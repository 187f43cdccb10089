"""Which points of a pipe run are laminar.

Reynolds numbers come from the laminar model's stress. One from the measured stress is just 16/f, which stays near 2300
far into turbulence; it serves only to pick the points that are laminar beyond doubt, from which the model grows.
"""

import numpy as np

from labfit.experiments.flow_models import flow_model
from labfit.fitting.objective import Objective
from labfit.fitting.solve import solve
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.geometry import Pipe
from labfit.physics.pipe import TURBULENT_REYNOLDS, critical_reynolds, laminar_wall, reynolds
from labfit.physics.rheology import Fluid

SURELY_LAMINAR = 1000.0  # 16/f: no smooth pipe has so high a turbulent friction factor
TURBULENT_SLOPE = 1.5  # of ln τ against ln V; turbulent flow has 1.55 to 2
LEAST = 3


def regime_of(number: FloatArray, flow_index: Values) -> Values:
    after = np.where(number < TURBULENT_REYNOLDS, "transitional", "turbulent")
    return np.where(np.isnan(number), "unknown", np.where(number < critical_reynolds(flow_index), "laminar", after))


def classify(fluid: Fluid, density: Values, diameter: float, velocity: FloatArray) -> tuple[FloatArray, Values]:
    """Each flow's Metzner-Reed Reynolds number and regime."""
    wall = laminar_wall(fluid, diameter, velocity)
    number = reynolds(density, velocity, wall.stress)
    return number, regime_of(number, wall.index)


def laminar_points(
    velocity: FloatArray, stress: FloatArray, density: Values, diameter: float, model: str = ""
) -> Values:
    """Fit the lowest flows, and extend while the points follow the laminar curve. None is marked if under three are."""
    order = np.argsort(velocity, kind="stable")
    velocity, stress, density = velocity[order], stress[order], np.broadcast_to(density, order.shape)[order]
    apparent = reynolds(density, velocity, stress)
    count = _seed(np.log(velocity), np.log(stress), apparent)
    while LEAST <= count < len(order):
        name = model or ("herschel-bulkley" if count >= 6 else "power-law")
        with np.errstate(all="ignore"):
            solution = solve(Objective(flow_model(name, Pipe()), 8 * velocity[:count] / diameter, stress[:count], True))
            wall = laminar_wall(
                Fluid(name, tuple(solution.objective.values(solution.point)[0])), diameter, velocity[count:]
            )
        number = np.maximum(reynolds(density[count:], velocity[count:], wall.stress), 0.9 * apparent[count:])
        above = np.log(stress[count:] / wall.stress) > max(0.1, 4 * np.sqrt(solution.variance))
        # One high point among others that follow is an outlier; from where they all stay high, the flow has changed.
        departed = np.logical_and.accumulate(above[::-1])[::-1] & (number > SURELY_LAMINAR)
        follows = np.logical_and.accumulate((number < critical_reynolds(wall.index)) & ~departed)
        # The curve is trusted only a little beyond its points.
        gained = min(int(follows.sum()), max(int(np.count_nonzero(velocity[count:] < 1.6 * velocity[count - 1])), 1))
        if not gained:
            break
        count += gained
    laminar = np.zeros(len(order), dtype=bool)
    laminar[order[: count if count >= LEAST else 0]] = True
    return laminar


def _seed(velocity: FloatArray, stress: FloatArray, apparent: FloatArray) -> int:
    """How many of the lowest flows are laminar beyond doubt, from the logarithms of their velocity and stress."""

    def steep(first: int, last: int) -> bool:
        return bool(stress[last] - stress[first] > TURBULENT_SLOPE * (velocity[last] - velocity[first]))

    low = apparent < SURELY_LAMINAR
    count = int(np.logical_and.accumulate(low | np.append(low[1:], False)).sum())
    # A rough pipe's turbulence can reach so high a friction factor, but not so gentle a slope.
    while count > 1 and apparent[count - 1] > 0.4 * SURELY_LAMINAR:
        before = max(int(np.searchsorted(velocity, velocity[count - 1] - 0.15)) - 1, 0)
        if not steep(before, count - 1):
            break
        count -= 1
    if count < LEAST <= len(velocity):
        last = min(max(LEAST - 1, int(np.searchsorted(velocity, velocity[0] + 0.2))), len(velocity) - 1)
        if apparent[last] < 3000 and stress[last] - stress[0] < 1.3 * (velocity[last] - velocity[0]):
            return last + 1
    return count
