"""Starts from the data: scan the parameters that enter non-linearly, and solve for the others."""

import numpy as np

from labfit.fitting.model import Starts
from labfit.physics.arrays import FloatArray, Values


def one_term(basis: Values, y: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The best a in y = a·basis for each row of the basis, and the sum of squares."""
    term, target = np.atleast_2d(basis * weights), y * weights
    a = term @ target / (term * term).sum(axis=-1)
    return a, ((a[:, None] * term - target) ** 2).sum(axis=-1)


def two_terms(
    first: Values, second: Values, y: FloatArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The best a ≥ 0 and b > 0 in y = a·first + b·second for each row of the bases, and the sum of squares."""
    p, q, target = first * weights, np.atleast_2d(second * weights), y * weights
    pp, pq, qq = np.vecdot(p, p), np.vecdot(p, q), np.vecdot(q, q)
    py, qy = p @ target, q @ target
    alone = qy / qq
    # A term that the data do not want stays just visible, so that the fit can still feel it.
    b = np.fmax((pp * qy - pq * py) / (pp * qq - pq * pq), 1e-7 * alone)
    a = (py - b * pq) / pp
    b = np.where(a > 0, b, alone)
    a = np.fmax(a, 0.0)
    cost = target @ target + a * (a * pp + 2 * (b * pq - py)) + b * (b * qq - 2 * qy)
    return a, b, np.abs(cost)


def many_terms(bases: FloatArray, y: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The best factors ≥ 0 of any number of bases, indexed (term, row, point), and the sum of squares of each row."""
    from scipy.optimize import nnls  # Here, since few models need it and it is slow to load.

    solved = [nnls(np.nan_to_num(terms.T), y * weights) for terms in (bases * weights).swapaxes(0, 1)]
    factors, norms = zip(*solved, strict=True)
    return np.array(factors).T, np.array(norms) ** 2


def linear(y: FloatArray, *terms: Values) -> FloatArray:
    """The unconstrained least-squares coefficients of y on some terms."""
    return np.linalg.lstsq(np.column_stack(np.broadcast_arrays(y, *terms)[1:]), y)[0]


def single(*values: float) -> Starts:
    return np.array([values], dtype=float), np.zeros(1)


def rows(cost: FloatArray, *columns: FloatArray) -> Starts:
    return np.array(columns).T, cost


def power_starts(x: FloatArray, y: FloatArray, weights: FloatArray) -> Starts:
    """For y = a·x^b: the straight line through the logarithms."""
    intercept, slope = linear(np.log(y), 1.0, np.log(x))
    return single(np.exp(intercept), slope)
