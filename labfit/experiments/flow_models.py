"""The flow laws as the engine needs them, seen through an instrument's geometry."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

import numpy as np

from labfit.errors import LabfitError
from labfit.fitting.model import Model, Role, Starts, Unknown
from labfit.fitting.scan import many_terms, one_term, rows, two_terms
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.geometry import Direct, Geometry, Pipe
from labfit.physics.law_checks import faults
from labfit.physics.rheology import LAWS, Coefficient, Fluid, Law
from labfit.records.fits import Fit

SLIP = Unknown("slip", "m/(s Pa)", "offset", advice="Measure in bores that differ more, at the same wall stresses.")
TRIAL_SLIPS = 12
TRIAL_BENDS = 20  # places for a bend in the curve, from well below the rates to well above them
# Dense where real fluids are, and holding n = 1.
EXPONENTS = np.concatenate([np.geomspace(0.01, 0.1, 8)[:-1], np.linspace(0.1, 1.5, 36), np.geomspace(1.6, 10, 12)])
COARSE_EXPONENTS = EXPONENTS[5:46:3]  # for a law with more than one coefficient to scan

_WHERE_TO_MEASURE = {
    "low": "below {below} 1/s",
    "high": "above {above} 1/s",
    "all": "over a wider range, from {below} to {above} 1/s,",
}
_MISFIT = "Fit only the rates that matter, or try another model."


def usual_models() -> tuple[str, ...]:
    """The laws that are fitted without being asked for."""
    return tuple(name for name, law in LAWS.items() if law.usual)


def flow_parameters() -> dict[str, tuple[str, ...]]:
    return {name: law.parameters for name, law in LAWS.items()}


def model_name(text: str, known: Sequence[str] = ()) -> str:
    """A model's proper name, from any spelling of it. The `known` models are by default the flow laws."""
    known = known or tuple(LAWS)
    name = _hyphenated(text)
    for proper, law in LAWS.items():
        if name in map(_hyphenated, (proper, *law.aliases)):
            name = proper
    if name not in known:
        nearest = "".join(f' Did you mean "{match}"?' for match in get_close_matches(name, known, 1))
        raise LabfitError(f'There is no model "{text}".{nearest} The models are: {", ".join(known)}.')
    return name


def _hyphenated(name: str) -> str:
    return "-".join(str(name).casefold().replace("_", " ").split())


def title_of(name: str) -> str:
    return LAWS[name].title


def fluid_of(fit: Fit) -> Fluid:
    return Fluid(fit.model, tuple(fit.parameters[name].value for name in LAWS[fit.model].parameters))


def _role(law: Law, coefficient: Coefficient) -> Role:
    if coefficient.scaling == "none":
        return "exponent"
    if not coefficient.may_be_zero:
        return "scale"
    if coefficient.scaling == "stress" and law.sum_power < 1:
        return "root"
    return "offset"


def unknowns(law: Law) -> tuple[Unknown, ...]:
    found = []
    for each in law.coefficients:
        advice = f"Measure {_WHERE_TO_MEASURE[each.shown_by]} to fix the {each.meaning}."
        may_vanish = each.may_be_zero and each.shown_by == "high"  # a plateau that the rates do not reach
        found.append(Unknown(each.name, each.unit, _role(law, each), each.low, each.high, advice, True, may_vanish))
    return tuple(found)


def _trial_values(coefficient: Coefficient, rate: FloatArray, alone: bool) -> FloatArray:
    """What to try for a coefficient that shapes the curve."""
    if coefficient.scaling == "none":
        trials = EXPONENTS if alone else COARSE_EXPONENTS
    else:
        trials = np.geomspace(0.03 / rate.max(), 100 / rate.min(), TRIAL_BENDS)
    if coefficient.scaling == "rate":
        trials = 1 / trials
    return np.minimum(np.maximum(trials, coefficient.low), coefficient.high)


def scan(law: Law, rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
    """Starts for any law: try a grid of the coefficients that shape its curve, and solve for those that scale it."""
    coefficients = law.coefficients
    shaping = [place for place, each in enumerate(coefficients) if each.scaling != "stress"]
    scaling = [place for place, each in enumerate(coefficients) if each.scaling == "stress"]
    scaling.sort(key=lambda place: not coefficients[place].may_be_zero)  # as `two_terms` wants them

    grids = [_trial_values(coefficients[place], rate, len(shaping) == 1) for place in shaping]
    if len(grids) > 1:
        grids = [grid.ravel() for grid in np.meshgrid(*grids)]
    values: list[Values] = [1.0] * len(coefficients)
    for place, grid in zip(shaping, grids, strict=True):
        values[place] = grid[:, None]

    # The term that a coefficient multiplies is the derivative by it.
    unit_stress, _, partials = law.gradient(rate, *values)
    terms = [partials[place] for place in scaling]
    if law.sum_power != 1:
        terms = [term * unit_stress ** (law.sum_power - 1) for term in terms]
        stress, weights = stress**law.sum_power, weights * stress ** (1 - law.sum_power)
    factors, cost = _solve_terms(terms, stress, weights)

    columns = dict(zip(shaping, grids, strict=True))
    for place, factor in zip(scaling, factors, strict=True):
        columns[place] = factor ** (1 / law.sum_power)
    return rows(cost, *(columns[place] for place in range(len(coefficients))))


def _solve_terms(terms: list[Values], y: FloatArray, weights: FloatArray) -> tuple[list[FloatArray], FloatArray]:
    if len(terms) == 1:
        factor, cost = one_term(terms[0], y, weights)
        return [factor], cost
    if len(terms) == 2:
        first, second, cost = two_terms(terms[0], terms[1], y, weights)
        return [first, second], cost
    factors, cost = many_terms(np.array(np.broadcast_arrays(*terms, y[None])[:-1]), y, weights)
    return list(np.maximum(factors, 1e-9 * factors.max(axis=0))), cost


@dataclass(frozen=True)
class Response:
    """The stress that an instrument reads at its nominal rate. It holds its law by name, so that it pickles."""

    name: str
    geometry: Geometry

    def stress(self, rate: FloatArray, *values: Values) -> FloatArray:
        law = LAWS[self.name]
        if isinstance(self.geometry, Direct):
            return law.stress(rate, *values[: len(law.coefficients)])
        return self.geometry.wall(law, rate, *values).stress

    def gradient(self, rate: FloatArray, *values: Values) -> tuple[FloatArray, Sequence[Values]]:
        law = LAWS[self.name]
        if isinstance(self.geometry, Direct):  # Values past the law's own, such as slip, are no part of a true curve.
            stress, _, partials = law.gradient(rate, *values[: len(law.coefficients)])
            return stress, (*partials, *[0.0] * (len(values) - len(partials)))
        wall = self.geometry.wall(law, rate, *values)
        return wall.stress, wall.partials

    def starts(self, rate: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
        """Scan the readings as they stand, use the best to estimate the true rates and stresses, and scan those."""
        law = LAWS[self.name]
        values, cost = scan(law, rate, stress, weights)
        if isinstance(self.geometry, Direct):
            return values, cost
        best = values[np.fmin(cost, np.inf).argmin()]
        wall = self.geometry.wall(law, rate, *best)
        factor = np.nan_to_num(law.stress(wall.rate, *best) / wall.stress, nan=1.0)
        return scan(law, np.fmin(wall.rate, 100 * rate), stress * factor, weights / factor)


@dataclass(frozen=True)
class SlippingResponse:
    """The wall stress in pipes with wall slip: x is the nominal rate and the bore, and the last value is the slip."""

    name: str

    def gradient(self, x: FloatArray, *values: Values) -> tuple[FloatArray, Sequence[Values]]:
        wall = Pipe().slipping(LAWS[self.name], x[0], x[1], values[-1], *values[:-1])
        return wall.stress, wall.partials

    def stress(self, x: FloatArray, *values: Values) -> FloatArray:
        return self.gradient(x, *values)[0]

    def starts(self, x: FloatArray, stress: FloatArray, weights: FloatArray) -> Starts:
        """Take trial slips off the flows, up to the one that would explain a whole reading, and scan what is left."""
        rate, bore = x
        per_slip = 8 * stress / bore
        slips = np.linspace(0, 0.99, TRIAL_SLIPS) * np.min(rate / per_slip)
        best = []
        for slip in slips:
            values, cost = Response(self.name, Pipe()).starts(rate - slip * per_slip, stress, weights)
            best.append(values[np.nanargmin(cost)])
        return np.column_stack([best, slips]), np.zeros(len(slips))


def flow_model(name: str, geometry: Geometry) -> Model:
    return _flow_model(name, LAWS[name], geometry)


@cache
def _check(name: str, law: Law) -> None:
    if found := faults(law):
        raise ValueError(f'The record of the flow law "{name}" disagrees with its equation. {" ".join(found)}')


@cache
def _flow_model(name: str, law: Law, geometry: Geometry) -> Model:
    _check(name, law)
    response = Response(name, geometry)
    return Model(
        name,
        law.equation,
        unknowns(law),
        response.stress,
        response.starts,
        response.gradient,
        rugged=not law.usual,
        misfit_advice=_MISFIT,
    )


def slip_model(name: str) -> Model:
    law, response = LAWS[name], SlippingResponse(name)
    return Model(
        name,
        f"{law.equation}, with V_slip = slip·τ_w",
        (*unknowns(law), SLIP),
        response.stress,
        response.starts,
        response.gradient,
        rugged=True,
        misfit_advice=_MISFIT,
    )
