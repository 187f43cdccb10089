"""The shapes that a real fluid's curve can have, against which an artefact stands out.

No one model can be the judge, since real curves stray from each. So a shape is any sum of simple terms with factors of
zero or more, which one call of `nnls` finds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labfit.experiments.kinds.flow_curve.validity.sweep import Sweep
from labfit.fitting.scan import two_terms
from labfit.physics.arrays import FloatArray

# Close enough that two neighbours stand for any power between them, over seven decades.
POWERS = np.concatenate([np.linspace(0, 1.6, 41), np.linspace(1.7, 2.5, 9), np.geomspace(2.7, 6, 8)])
THINNING, SMOOTH = POWERS <= 1.001, POWERS <= 2.501  # A steeper power among others could pass for a sudden thickening.
SHIFTS_PER_DECADE = 2
SHIFTED_INDICES = 0.2, 0.4, 0.7  # (1 + γ/C)ⁿ leaves its yield stress more sharply than any sum of powers.
THICKENING_INDICES = 1.4, 2.0  # Carreau's, for a Newtonian fluid that turns to thicken
BENDS_PER_DECADE = 4
CARREAU_INDICES = 0.05, 0.5
CROSS_INDICES = 0.5, 0.8
CLEAR_OF_A_CUT = 8.0
PLATEAU_SLOPE = 0.7  # A curve that starts less steeply than this shows nothing of a Newtonian plateau.
BEND = 0.1  # the change of slope that counts as one
YIELD_SLOPE = 0.15  # A curve this flat is on a yield stress, unless it has come there from a plateau to stay.


@dataclass(frozen=True)
class Shape:
    """The closest of a family's shapes to some nodes of a sweep."""

    stress: FloatArray  # at every node, so extended beyond those
    cost: float  # the sum of the squares of their shares
    has_plateau: bool = False


Family = Callable[[Sweep, slice], Shape]


def _powers(sweep: Sweep) -> FloatArray:
    if "powers" not in sweep.terms:
        centred = sweep.log_rate - sweep.log_rate[len(sweep) // 2]
        sweep.terms["powers"] = np.exp(POWERS[:, None] * centred).T
    return sweep.terms["powers"]


def herschel_bulkley(sweep: Sweep, nodes: slice) -> Shape:
    """A yield stress and one power."""
    terms = _powers(sweep)
    cost = two_terms(1.0, terms[nodes, 1:].T, sweep.stress[nodes], 1 / sweep.size[nodes])[2]
    best = 1 + int(np.fmin(cost, np.inf).argmin())
    return _closest(sweep, terms[:, [0, *range(max(best - 1, 1), min(best + 2, len(POWERS)))]], nodes)


def thinning(sweep: Sweep, nodes: slice) -> Shape:
    """A yield stress, any shear-thinning powers, and a solvent."""
    return _closest(sweep, _powers(sweep)[:, THINNING], nodes)


def steepening(sweep: Sweep, nodes: slice) -> Shape:
    """Any curve that only ever steepens on logarithmic axes, and does so smoothly."""
    if "steepening" not in sweep.terms:
        shifts = np.exp(np.arange(sweep.log_rate[0], sweep.log_rate[-1], np.log(10) / SHIFTS_PER_DECADE))
        reduced = sweep.rate[:, None] / shifts
        shifted = [(1 + reduced) ** index for index in SHIFTED_INDICES]
        shifted += [reduced * (1 + reduced**2) ** ((index - 1) / 2) for index in THICKENING_INDICES]
        sweep.terms["steepening"] = np.hstack([_powers(sweep)[:, SMOOTH], *shifted])
    return _closest(sweep, sweep.terms["steepening"], nodes)


def plateau(sweep: Sweep, nodes: slice) -> Shape:
    """A fluid that is Newtonian at low rates. Its cost is infinite where the closest is rather slip or start-up."""
    decades = np.log10(sweep.rate[[0, -1]])
    bends = 10 ** np.arange(decades[0] - 2, decades[1] + 1, 1 / BENDS_PER_DECADE)
    if "broad" not in sweep.terms:
        reduced = sweep.rate[:, None] / bends
        sweep.terms["sharp"] = np.hstack([reduced * (1 + reduced**2) ** ((n - 1) / 2) for n in CARREAU_INDICES])
        sweep.terms["broad"] = np.hstack([*(reduced / (1 + reduced**m) for m in CROSS_INDICES), sweep.rate[:, None]])
    # Carreau's sharp bend counts only within the rates: below them it would pass for any power law, and so for slip.
    # After a cut at the low end, a bend near that end is rather the rest of the same artefact.
    lowest_bend = sweep.rate[nodes][0] * (CLEAR_OF_A_CUT if nodes.start else 1)
    seen = np.tile(bends >= lowest_bend, len(CARREAU_INDICES))
    shape = _closest(sweep, np.hstack([sweep.terms["sharp"][:, seen], sweep.terms["broad"]]), nodes)
    slopes = slopes_of(sweep, shape, nodes)
    if slopes[0] < PLATEAU_SLOPE:  # No plateau is in sight, so only a broad bend is believed.
        shape = _closest(sweep, sweep.terms["broad"], nodes)
        slopes = slopes_of(sweep, shape, nodes)
    flattest = slopes.min()
    stays_flat = slopes[-1] < flattest + BEND and (slopes[0] > PLATEAU_SLOPE or flattest > YIELD_SLOPE / 2)
    if slopes[0] > flattest + BEND and (flattest > YIELD_SLOPE or stays_flat):
        return Shape(shape.stress, shape.cost, has_plateau=True)
    return Shape(shape.stress, np.inf)


def slopes_of(sweep: Sweep, shape: Shape, nodes: slice) -> FloatArray:
    return np.diff(np.log(shape.stress[nodes])) / np.diff(sweep.log_rate[nodes])


def _closest(sweep: Sweep, terms: FloatArray, nodes: slice) -> Shape:
    from scipy.optimize import nnls  # Here, since it is slow to load and `inspect` needs none.

    size = sweep.size[nodes]
    weighted = terms[nodes] / size[:, None]
    scale = weighted.max(axis=0)
    factors, norm = nnls(weighted / scale, sweep.stress[nodes] / size, maxiter=100 * len(scale))
    return Shape(terms @ (factors / scale), float(norm) ** 2)


def departure(sweep: Sweep, shape: Shape) -> FloatArray:
    """How far each node lies above the shape, as a share."""
    return np.log((sweep.stress + sweep.floor) / (shape.stress + sweep.floor))
