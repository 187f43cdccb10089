"""The models of a trend within a material."""

from collections.abc import Callable
from functools import partial

import numpy as np

from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import linear, rows, single
from labfit.physics import mixtures
from labfit.physics.arrays import FloatArray

_MORE = "Test more samples, over a wider range."


def _andrade_starts(kelvin: FloatArray, viscosity: FloatArray, weights: FloatArray) -> Starts:
    intercept, slope = linear(np.log(viscosity), 1.0, 1 / kelvin)
    return single(np.exp(intercept), slope)


ANDRADE = Model(
    "andrade",
    "viscosity = A1·exp(A2/T)",
    # A1 is the viscosity at infinite temperature, so it is never close; the curve is judged by A2.
    (Unknown("A1", "Pa s", "scale", judged=False), Unknown("A2", "K", "exponent", cure=_MORE)),
    mixtures.andrade,
    _andrade_starts,
)
DENSITY = Model(
    "density-trend",
    "ln(parameter) = a + b·ρ",
    (
        Unknown("a", "", "plain"),
        Unknown("b", "m^3/kg", "exponent", cure=f"The parameter may not depend on density. {_MORE}"),
    ),
    mixtures.density_trend,
    lambda density, value, weights: single(*linear(np.log(value), 1.0, density)),
)
CROWDING = {
    "krieger-dougherty": (mixtures.krieger_dougherty, "relative viscosity = (1 − c/c_max)^(−beta·c_max)"),
    "eilers": (mixtures.eilers, "relative viscosity = (1 + ½·beta·c/(1 − c/c_max))²"),
    "mooney": (mixtures.mooney, "relative viscosity = exp(beta·c/(1 − c/c_max))"),
}


def _crowding_starts(
    function: Callable[..., FloatArray], c: FloatArray, relative: FloatArray, weights: FloatArray
) -> Starts:
    beta, packing = (
        grid.ravel()
        for grid in np.meshgrid(np.geomspace(0.3, 300, 25), c.max() + (1 - c.max()) * np.geomspace(0.003, 1, 16))
    )
    return rows((np.log(function(c, beta[:, None], packing[:, None]) / relative) ** 2).sum(axis=1), beta, packing)


def crowding(name: str, densest: float) -> Model:
    """Relative viscosity against concentration. The packing limit lies above the densest sample, which still flows."""
    function, equation = CROWDING[name]
    limit = Unknown("c_max", "", "plain", densest * 1.0005, 1.0, "Test a denser sample, nearer to packing.")
    unknowns = (Unknown("beta", "", "scale", cure="Test a more dilute sample."), limit)
    cure = "Try the other concentration models, and check the stated concentrations."
    return Model(name, equation, unknowns, function, partial(_crowding_starts, function), rugged=True, misfit_cure=cure)
