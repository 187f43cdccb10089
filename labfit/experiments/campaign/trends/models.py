"""The models of a trend within a material."""

from collections.abc import Callable
from functools import partial

import numpy as np

from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import linear, rows, single
from labfit.physics import mixtures
from labfit.physics.arrays import FloatArray

_MORE = "Test more samples, over a wider range."
STILL_FLOWS = 1.0005  # The packing limit lies above the densest sample by at least this factor.


def _andrade_starts(kelvin: FloatArray, viscosity: FloatArray, weights: FloatArray) -> Starts:
    intercept, slope = linear(np.log(viscosity), 1.0, 1 / kelvin)
    return single(np.exp(intercept), slope)


def _density_starts(density: FloatArray, value: FloatArray, weights: FloatArray) -> Starts:
    return single(*linear(np.log(value), 1.0, density))


ANDRADE = Model(
    "andrade",
    "viscosity = A1·exp(A2/T)",
    # A1 is the viscosity at infinite temperature, so it is never close; the curve is judged by A2.
    (Unknown("A1", "Pa s", "scale", judged=False), Unknown("A2", "K", "exponent", advice=_MORE)),
    mixtures.andrade,
    _andrade_starts,
)
DENSITY = Model(
    "density-trend",
    "ln(parameter) = a + b·ρ",
    (
        Unknown("a", "", "plain"),
        Unknown("b", "m^3/kg", "exponent", advice=f"The parameter may not depend on density. {_MORE}"),
    ),
    mixtures.density_trend,
    _density_starts,
)
CROWDING = {
    "krieger-dougherty": (mixtures.krieger_dougherty, "relative viscosity = (1 − c/c_max)^(−beta·c_max)"),
    "eilers": (mixtures.eilers, "relative viscosity = (1 + ½·beta·c/(1 − c/c_max))²"),
    "mooney": (mixtures.mooney, "relative viscosity = exp(beta·c/(1 − c/c_max))"),
}


def _crowding_starts(
    function: Callable[..., FloatArray], c: FloatArray, relative: FloatArray, weights: FloatArray
) -> Starts:
    """Neither parameter enters linearly, so both are scanned."""
    betas = np.geomspace(0.3, 300, 25)
    limits = c.max() + (1 - c.max()) * np.geomspace(0.003, 1, 16)
    beta, c_max = (grid.ravel() for grid in np.meshgrid(betas, limits))
    misses = np.log(function(c, beta[:, None], c_max[:, None]) / relative)
    return rows((misses**2).sum(axis=1), beta, c_max)


def crowding(name: str, densest: float) -> Model:
    """Relative viscosity against concentration, for samples of which this is the densest."""
    function, equation = CROWDING[name]
    unknowns = (
        Unknown("beta", "", "scale", advice="Test a more dilute sample."),
        Unknown("c_max", "", "plain", densest * STILL_FLOWS, 1.0, "Test a denser sample, nearer to packing."),
    )
    advice = "Try the other concentration models, and check the stated concentrations."
    starts = partial(_crowding_starts, function)
    return Model(name, equation, unknowns, function, starts, rugged=True, misfit_advice=advice)
