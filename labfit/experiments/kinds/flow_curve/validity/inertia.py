"""Thickening at the top of a curve that is not the fluid's: Taylor vortices, and their like in other sensors."""

import math

import numpy as np

from labfit.experiments.kinds.flow_curve.validity.ends import END_CHARGE, LEAST_KEPT, Search
from labfit.experiments.kinds.flow_curve.validity.shapes import departure, herschel_bulkley, thinning
from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep
from labfit.physics.arrays import FloatArray

THIN = 0.1  # Pa·s. Above this, no usual sensor turns fast enough for inertia to show.
HIDDEN = 3.0  # Vortices raise the measured viscosity by less than this factor.
LEAST_RISE = 0.02  # Where the stress past the onset rises by less, the fluid's yield stress or elasticity has held.
LEAST_BEFORE = 4  # nodes below the onset, to extend a curve from


def taylor_onset(sweep: Sweep, limits: FloatArray) -> int | None:
    """The first node past Taylor's limit, given the viscosity below which each node is past it.

    The viscosity is that of the lower rates, extended: vortices raise the measured one, which then hides them.
    """
    measured = sweep.stress / sweep.rate
    for node in np.flatnonzero(measured < HIDDEN * limits).tolist():
        viscosity = measured[node]
        if node >= LEAST_BEFORE:
            viscosity = thinning(sweep, _below(node)).stress[node] / sweep.rate[node]
        if viscosity < limits[node]:
            return node
    return None


def _below(node: int) -> slice:
    """The lowest rates may have artefacts of their own."""
    return slice(min(node // 3, max(node - LEAST_KEPT, 0)), node)


def breaks_upward(sweep: Sweep, node: int) -> bool:
    """Whether the stress from this node on leaves the curve of the lower rates, upward."""
    if node < LEAST_BEFORE:
        return False
    below = _below(node)
    before, across = herschel_bulkley(sweep, below), herschel_bulkley(sweep, slice(below.start, None))
    rise = departure(sweep, before)[node:]
    rises = rise.mean() > max(LEAST_RISE, 2 * sweep.noise / math.sqrt(len(rise)))
    misfit = (across.cost - before.cost) / sweep.noise**2
    return bool(rises and misfit > 1.5 * len(rise) + END_CHARGE / 2)


def thickens(sweep: Sweep, node: int) -> bool:
    """Whether the viscosity rises from about this node on."""
    past = slice(max(node - 1, 0), None)
    rise = (sweep.slope(past) - 1) * np.ptp(sweep.log_rate[past])
    return bool(rise > 3 * sweep.noise)


def thickening_onset(sweep: Sweep) -> int:
    """Where a sweep stops thinning and starts to thicken; its end if it never does, or thickens smoothly throughout."""
    if len(sweep) < LEAST_KEPT + 2 or not thickens(sweep, len(sweep) - max(len(sweep) // 5, 2)):
        return len(sweep)
    stop = Search(sweep, thinning, low=False, high=True).run().stop
    if stop < len(sweep) and breaks_upward(sweep, stop):
        return stop
    return len(sweep)
