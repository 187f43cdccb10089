"""The void fraction's two models. Their x has two rows: the air's share of the flow, and the mud's density over its."""

from collections.abc import Mapping

import numpy as np

from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import one_term, rows
from labfit.physics.arrays import FloatArray
from labfit.physics.void import injection_void, inoue


def x_of(columns: Mapping[str, FloatArray]) -> FloatArray:
    return np.array([columns["air_share"], columns["density_ratio"]])


def _inoue(x: FloatArray, B_k: FloatArray) -> FloatArray:
    share, density_ratio = x
    return inoue(share, density_ratio, B_k)


def _inoue_starts(x: FloatArray, void: FloatArray, weights: FloatArray) -> Starts:
    trials = np.append(0.0, np.geomspace(1e-3, 10, 30))
    misses = (_inoue(x, trials[:, None]) - void) * weights
    return rows((misses**2).sum(axis=1), trials)


def _injection(x: FloatArray, a: FloatArray, m: FloatArray) -> FloatArray:
    return injection_void(x[0], a, m)


def _injection_starts(x: FloatArray, void: FloatArray, weights: FloatArray) -> Starts:
    """At each trial m the model is linear in a."""
    share, powers = x[0], np.geomspace(0.1, 50, 30)
    separated = share ** (powers[:, None] + 1)
    factors, costs = zip(*(one_term(share - term, void - term, weights) for term in separated), strict=True)
    return rows(np.concatenate(costs), np.concatenate(factors), powers)


INOUE = Model(
    "inoue",
    "α = 1/(1 + B_k·(ρ_mud/ρ_air)^0.46·((1−X)/X)^0.25 + (1−X)/X)",
    (Unknown("B_k", "", "offset"),),
    _inoue,
    _inoue_starts,
    misfit_advice="Check the sizes of tank and pipe, and that the air flow is in normal units.",
)
INJECTION = Model(
    "injection-void",
    "α = (a + (1 − a)·X^m)·X",
    (
        Unknown("a", "", "plain", 0.0, 1.5, "Measure at lower air flows."),
        Unknown("m", "", "exponent", 0.1, 50.0, "Measure at air shares from 0.7 to 0.95."),
    ),
    _injection,
    _injection_starts,
    misfit_advice="It is for the void near the point of injection.",
)
MODELS = {model.name: model for model in (INOUE, INJECTION)}
