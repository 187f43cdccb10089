"""The flow models as the engine needs them, seen through an instrument's geometry."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, partial

import numpy as np

from labfit.errors import LabfitError
from labfit.fitting.model import Model, Starts, Unknown
from labfit.fitting.scan import one_term, rows, two_terms
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.geometry import Direct, Geometry, Pipe
from labfit.physics.rheology import LAWS, Fluid
from labfit.records.fits import Fit

_LOWER = "Measure below {below} 1/s"
_HIGHER = "Measure above {above} 1/s"
_WIDER = "Measure over a wider range, from {below} to {above} 1/s"
TAU_Y = Unknown("tau_y", "Pa", "offset", cure=f"{_LOWER} to fix the yield stress.")
K = Unknown("K", "Pa s^n", "scale", cure=f"{_WIDER}, or use a simpler model.")
N = Unknown("n", "", "exponent", 0.01, 10.0, f"{_WIDER}, to fix the flow index.")
MU_0 = Unknown("mu_0", "Pa s", "scale", cure=f"{_LOWER} to reach the low-rate plateau.")
MU_INF = Unknown("mu_inf", "Pa s", "offset", cure=f"{_HIGHER} to reach the high-rate plateau.")
LAMBDA = Unknown("lambda", "s", "scale", cure=MU_0.cure)
SLIP = Unknown("slip", "m/(s Pa)", "offset", cure="Measure in bores that differ more, at the same wall stresses.")


def _viscosity(name: str) -> Unknown:
    return Unknown(name, "Pa s", "scale", cure=f"{_HIGHER} to fix the viscosity.")


# Dense where real fluids are, and holding n = 1.
_INDICES = np.concatenate([np.geomspace(0.01, 0.1, 8)[:-1], np.linspace(0.1, 1.5, 36), np.geomspace(1.6, 10, 12)])


def _powers(rate: FloatArray) -> FloatArray:
    return np.exp(_INDICES[:, None] * np.log(rate))


def _newtonian(rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    mu, cost = one_term(rate, stress, weights)
    return rows(cost, mu)


def _power_law(rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    consistency, cost = one_term(_powers(rate), stress, weights)
    return rows(cost, consistency, _INDICES)


def _bingham(rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    tau_y, mu_p, cost = two_terms(1.0, rate, stress, weights)
    return rows(cost, tau_y, mu_p)


def _herschel_bulkley(rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    tau_y, consistency, cost = two_terms(1.0, _powers(rate), stress, weights)
    return rows(cost, tau_y, consistency, _INDICES)


def _casson(rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    plastic, viscous, cost = two_terms(1.0, np.sqrt(rate), np.sqrt(stress), weights * np.sqrt(stress))
    return rows(cost, plastic**2, viscous**2)


def _sisko(rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    mu_inf, consistency, cost = two_terms(rate, _powers(rate), stress, weights)
    return rows(cost, mu_inf, consistency, _INDICES)


def _plateaus(name: str, rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    """Cross and Carreau are linear in their two viscosities."""
    times = np.geomspace(0.03 / rate.max(), 100 / rate.min(), 20)
    relaxation, index = (grid.ravel() for grid in np.meshgrid(times, _INDICES[5:46:3]))
    thinning = LAWS[name].stress(rate, 1.0, 0.0, relaxation[:, None], index[:, None])
    mu_inf, mu_0, cost = two_terms(rate - thinning, thinning, stress, weights)
    return rows(cost, mu_0, mu_inf, relaxation, index)


@dataclass(frozen=True)
class Form:
    equation: str
    unknowns: tuple[Unknown, ...]  # in the order of the law's parameters
    starts: Callable[[FloatArray, FloatArray, FloatArray], Starts]
    usual: bool = True  # fitted without being asked for


FORMS = {
    "newtonian": Form("τ = mu·γ", (_viscosity("mu"),), _newtonian),
    "power-law": Form("τ = K·γ^n", (K, N), _power_law),
    "bingham": Form("τ = tau_y + mu_p·γ", (TAU_Y, _viscosity("mu_p")), _bingham),
    "herschel-bulkley": Form("τ = tau_y + K·γ^n", (TAU_Y, K, N), _herschel_bulkley),
    "casson": Form(
        "√τ = √tau_y + √(mu_c·γ)", (Unknown("tau_y", "Pa", "root", cure=TAU_Y.cure), _viscosity("mu_c")), _casson
    ),
    "sisko": Form("τ = mu_inf·γ + K·γ^n", (MU_INF, K, N), _sisko, usual=False),
    "cross": Form(
        "τ = γ·(mu_inf + (mu_0 − mu_inf)/(1 + (lambda·γ)^m))",
        (MU_0, MU_INF, LAMBDA, Unknown("m", "", "exponent", 0.01, 10.0, N.cure)),
        partial(_plateaus, "cross"),
        usual=False,
    ),
    "carreau": Form(
        "τ = γ·(mu_inf + (mu_0 − mu_inf)·(1 + (lambda·γ)²)^((n−1)/2))",
        (MU_0, MU_INF, LAMBDA, N),
        partial(_plateaus, "carreau"),
        usual=False,
    ),
}
USUAL = tuple(name for name, form in FORMS.items() if form.usual)
_ALIASES = {"yield-pseudoplastic": "herschel-bulkley", "hb": "herschel-bulkley", "ostwald": "power-law"}
_CURE = "Try another model (sisko, cross, carreau), or fit only the rates that matter with rate_min and rate_max."


def model_name(text: str, known: Sequence[str] = tuple(FORMS)) -> str:
    """A model's proper name, from any spelling of it."""
    name = "-".join(str(text).casefold().replace("_", " ").split())
    name = _ALIASES.get(name, name)
    if name not in known:
        nearest = "".join(f' Did you mean "{match}"?' for match in get_close_matches(name, known, 1))
        raise LabfitError(f'There is no model "{text}".{nearest} The models are: {", ".join(known)}.')
    return name


@dataclass(frozen=True)
class Response:
    """The stress that an instrument reads at its nominal rate."""

    name: str
    geometry: Geometry

    def stress(self, rate: FloatArray, *values: Values) -> FloatArray:
        law = LAWS[self.name]
        if isinstance(self.geometry, Direct):
            return law.stress(rate, *values[: len(law.parameters)])
        return self.geometry.wall(law, rate, *values).stress

    def gradient(self, rate: FloatArray, *values: Values) -> tuple[FloatArray, Sequence[Values]]:
        law = LAWS[self.name]
        if isinstance(self.geometry, Direct):  # Values past the law's own, such as slip, are no part of a true curve.
            stress, _, partials = law.gradient(rate, *values[: len(law.parameters)])
            return stress, (*partials, *[0.0] * (len(values) - len(partials)))
        return self.geometry.wall(law, rate, *values)[:2]

    def starts(self, rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
        """Scan the readings as they stand, use the best to estimate the true rates and stresses, and scan those."""
        law, scan = LAWS[self.name], FORMS[self.name].starts
        values, cost = scan(rate, stress, weights)
        if isinstance(self.geometry, Direct):
            return values, cost
        best = values[np.fmin(cost, np.inf).argmin()]
        wall = self.geometry.wall(law, rate, *best)
        factor = np.nan_to_num(law.stress(wall.rate, *best) / wall.stress, nan=1.0)
        return scan(np.fmin(wall.rate, 100 * rate), stress * factor, weights / factor)

    def slipping(self, x: FloatArray, *values: Values) -> tuple[FloatArray, Sequence[Values]]:
        """In pipes, where x is the nominal rate and the bore, and the last value is the slip."""
        return Pipe().slipping(LAWS[self.name], x[0], x[1], values[-1], *values[:-1])[:2]

    def slipping_stress(self, x: FloatArray, *values: Values) -> FloatArray:
        return self.slipping(x, *values)[0]


@cache
def flow_model(name: str, geometry: Geometry) -> Model:
    form, response = FORMS[name], Response(name, geometry)
    rugged = not form.usual
    return Model(
        name, form.equation, form.unknowns, response.stress, response.starts, response.gradient, {}, rugged, _CURE
    )


@cache
def slip_model(name: str) -> Model:
    form, response = FORMS[name], Response(name, Pipe())

    def starts(x: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
        """Take trial slips off the flows, up to the one that would explain a whole reading, and scan what is left."""
        slips = np.linspace(0, 0.99, 12) * np.min(x[0] * x[1] / (8 * stress))
        scans = [response.starts(x[0] - 8 * slip * stress / x[1], stress, weights) for slip in slips]
        best = np.array([values[np.nanargmin(cost)] for values, cost in scans])
        return np.column_stack([best, slips]), np.zeros(len(slips))

    equation = f"{form.equation}, with V_slip = slip·τ_w"
    return Model(
        name, equation, (*form.unknowns, SLIP), response.slipping_stress, starts, response.slipping, {}, True, _CURE
    )


def fluid_of(fit: Fit) -> Fluid:
    return Fluid(fit.model, tuple(fit.parameters[name].value for name in LAWS[fit.model].parameters))
