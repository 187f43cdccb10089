"""Flow laws: shear stress (Pa) against true shear rate (1/s).

A law is one record in `LAWS`. Its fits, its gap and pipe flow, its trends and its predictions all follow from that.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from labfit.derivatives import COMPLEX_STEP, differentiate
from labfit.physics.arrays import FloatArray, Values

# What decides the turbulent correlation. "curved" is any other fluid with no yield stress, and "yield" any other with.
Family = Literal["newtonian", "power-law", "curved", "bingham", "yield"]
# How a coefficient changes with the curve. It tells the engine where to look for it, and a prediction how to scale it.
Scaling = Literal[
    "stress",  # in proportion to the stresses: a yield stress, a viscosity, a consistency
    "rate",  # with the rates: where the curve bends
    "time",  # inversely with the rates
    "none",  # an exponent
]
Rates = Literal["low", "high", "all"]

EXPONENT_LIMITS = 0.01, 10.0  # from all but a solid to the steepest shear thickening
LOG_RATE_LIMIT = 70.0  # A search for a rate stays within e^±70 1/s.


@dataclass(frozen=True)
class Coefficient:
    """One parameter of a flow law."""

    name: str
    unit: str
    meaning: str  # in words: "yield stress"
    scaling: Scaling
    shown_by: Rates = "all"  # the rates at which it must be measured
    may_be_zero: bool = False
    low: float = 0.0
    high: float = np.inf
    physical: tuple[float, float] = (0.0, np.inf)  # Beyond these it only soaks up an artefact, such as slip.
    quantity: str = ""  # the key of the fact that states the same thing, if there is one: "yield_stress"


class Gradient(NamedTuple):
    stress: FloatArray
    by_log_rate: FloatArray
    by_coefficient: Sequence[Values]


def no_yield_stress(*values: Values) -> float:
    return 0.0


@dataclass(frozen=True, eq=False)
class Law:
    """Each function takes the values of the coefficients in their order, as floats or as arrays that broadcast."""

    title: str
    equation: str
    coefficients: tuple[Coefficient, ...]
    stress: Callable[..., FloatArray]  # of the rate and the values; with no `derivatives`, it must take complex ones
    family: Family  # in general: `Fluid.family` sees where the values make it a simpler one
    yield_stress: Callable[..., Values] = no_yield_stress
    usual: bool = False  # fitted without being asked for
    tried_for: Literal["plateau", "misfit", ""] = ""  # or else: where the curve shows one, or the usual laws misfit
    aliases: tuple[str, ...] = ()
    sum_power: float = 1.0  # The stress to this power is a sum of terms, one for each coefficient that scales with it.
    # Closed forms, for speed alone.
    inverse: Callable[..., FloatArray] | None = None
    derivatives: Callable[..., Gradient] | None = None

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the coefficients."""
        return tuple(coefficient.name for coefficient in self.coefficients)

    def parameter_for(self, quantity: str) -> str | None:
        """The name of the coefficient that is this quantity itself: "tau_y" for "yield_stress"."""
        return next((each.name for each in self.coefficients if each.quantity == quantity), None)

    def rate(self, stress: Values, *values: Values, near: Values = 1.0, precision: float = 1e-7) -> FloatArray:
        """The shear rate at a stress; zero at or below the yield stress.

        With no closed form, a search starts at `near`, and ends with a step of less than the share `precision`.
        """
        if self.inverse:
            return self.inverse(stress, *values)
        # Newton's method on the logarithms, kept within a bracket.
        flowing = stress > self.yield_stress(*values)
        low, high = np.array(-LOG_RATE_LIMIT), np.array(LOG_RATE_LIMIT)
        guess = np.log(np.fmax(near, np.exp(-LOG_RATE_LIMIT)))
        for _ in range(50):
            found, slope, _ = self.gradient(np.exp(guess), *values)
            low = np.where(found < stress, guess, low)
            high = np.where(found < stress, high, guess)
            with np.errstate(all="ignore"):
                newton = guess + np.log(stress / found) * found / slope
            better = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
            moving = flowing & (slope > 0) & (np.abs(better - guess) > precision)
            guess = better
            if not moving.any():
                break
        return np.exp(guess) * flowing

    def gradient(self, rate: Values, *values: Values) -> Gradient:
        """The stress with its derivatives."""
        if self.derivatives:
            return self.derivatives(rate, *values)
        stress, partials = differentiate(self.stress, rate, *values)
        along = self.stress(rate * (1 + 1j * COMPLEX_STEP), *values).imag / COMPLEX_STEP
        return Gradient(stress, along, partials)


def herschel_bulkley(rate: FloatArray, tau_y: Values, K: Values, n: Values) -> FloatArray:
    """τ = tau_y + K·γⁿ. It holds the Newtonian, power-law and Bingham fluids."""
    return tau_y + K * rate**n


def _herschel_bulkley_rate(stress: FloatArray, tau_y: Values, K: Values, n: Values) -> FloatArray:
    return (np.maximum(stress - tau_y, 0) / K) ** (1 / n)


def _herschel_bulkley_gradient(rate: FloatArray, tau_y: Values, K: Values, n: Values) -> Gradient:
    logarithm = np.log(rate)
    power = np.exp(n * logarithm)
    viscous = K * power
    return Gradient(tau_y + viscous, n * viscous, (1.0, power, viscous * logarithm))


def _power_law_gradient(rate: FloatArray, K: Values, n: Values) -> Gradient:
    stress, along, partials = _herschel_bulkley_gradient(rate, 0.0, K, n)
    return Gradient(stress, along, partials[1:])


def casson(rate: FloatArray, tau_y: Values, mu_c: Values) -> FloatArray:
    """τ = (√tau_y + √(mu_c·γ))²."""
    return (np.sqrt(tau_y) + np.sqrt(mu_c * rate)) ** 2


def _casson_rate(stress: FloatArray, tau_y: Values, mu_c: Values) -> FloatArray:
    return np.maximum(np.sqrt(stress) - np.sqrt(tau_y), 0) ** 2 / mu_c


def _casson_gradient(rate: FloatArray, tau_y: Values, mu_c: Values) -> Gradient:
    plastic, viscous = np.sqrt(tau_y), np.sqrt(mu_c * rate)
    root = plastic + viscous
    return Gradient(root**2, root * viscous, (root / np.maximum(plastic, 1e-30), root * viscous / mu_c))


def sisko(rate: FloatArray, mu_inf: Values, K: Values, n: Values) -> FloatArray:
    """τ = mu_inf·γ + K·γⁿ."""
    return mu_inf * rate + K * rate**n


def _sisko_gradient(rate: FloatArray, mu_inf: Values, K: Values, n: Values) -> Gradient:
    stress, along, partials = _power_law_gradient(rate, K, n)
    return Gradient(stress + mu_inf * rate, along + mu_inf * rate, (rate, *partials))


def cross(rate: FloatArray, mu_0: Values, mu_inf: Values, relaxation: Values, m: Values) -> FloatArray:
    """τ = γ·(mu_inf + (mu_0 − mu_inf)/(1 + (λγ)^m))."""
    return rate * (mu_inf + (mu_0 - mu_inf) / (1 + (relaxation * rate) ** m))


def carreau(rate: FloatArray, mu_0: Values, mu_inf: Values, relaxation: Values, n: Values) -> FloatArray:
    """τ = γ·(mu_inf + (mu_0 − mu_inf)·(1 + (λγ)²)^((n−1)/2))."""
    return rate * (mu_inf + (mu_0 - mu_inf) * (1 + (relaxation * rate) ** 2) ** ((n - 1) / 2))


def _plateaus_gradient(
    rate: FloatArray, mu_0: Values, mu_inf: Values, relaxation: Values, share: Values, slope: Values, by_index: Values
) -> Gradient:
    """For τ = γ·(mu_inf + (mu_0 − mu_inf)·share), from the derivatives of ln(share) by ln(λγ) and by its index."""
    thinning = rate * share * (mu_0 - mu_inf)
    stress = rate * mu_inf + thinning
    partials = rate * share, rate * (1 - share), thinning * slope / relaxation, thinning * by_index
    return Gradient(stress, stress + thinning * slope, partials)


def _cross_gradient(rate: FloatArray, mu_0: Values, mu_inf: Values, relaxation: Values, m: Values) -> Gradient:
    logarithm = np.log(relaxation * rate)
    share = 1 / (1 + np.exp(m * logarithm))
    return _plateaus_gradient(rate, mu_0, mu_inf, relaxation, share, m * (share - 1), logarithm * (share - 1))


def _carreau_gradient(rate: FloatArray, mu_0: Values, mu_inf: Values, relaxation: Values, n: Values) -> Gradient:
    square = (relaxation * rate) ** 2
    half = np.log1p(square) / 2
    share = np.exp((n - 1) * half)
    slope = (n - 1) * square / (1 + square)
    return _plateaus_gradient(rate, mu_0, mu_inf, relaxation, share, slope, half)


def exponent(name: str, meaning: str, quantity: str = "") -> Coefficient:
    low, high = EXPONENT_LIMITS
    return Coefficient(name, "", meaning, "none", low=low, high=high, quantity=quantity)


YIELD_STRESS = Coefficient("tau_y", "Pa", "yield stress", "stress", "low", may_be_zero=True, quantity="yield_stress")
CONSISTENCY = Coefficient("K", "Pa s^n", "consistency", "stress", quantity="consistency")
FLOW_INDEX = exponent("n", "flow index", "flow_index")
LOW_PLATEAU = Coefficient("mu_0", "Pa s", "low-rate plateau", "stress", "low")
HIGH_PLATEAU = Coefficient("mu_inf", "Pa s", "high-rate plateau", "stress", "high", may_be_zero=True)
RELAXATION = Coefficient("lambda", "s", "end of the low-rate plateau", "time", "low")
# Past these, the stress would stand still or fall as the rate rises.
CROSS_INDEX = replace(exponent("m", "thinning index"), physical=(0.1, 1.05))
CARREAU_INDEX = replace(FLOW_INDEX, physical=(0.02, 10.0))

LAWS = {
    "newtonian": Law(
        "Newtonian",
        "τ = mu·γ",
        (Coefficient("mu", "Pa s", "viscosity", "stress", "high", quantity="viscosity"),),
        stress=lambda rate, mu: mu * rate,
        family="newtonian",
        usual=True,
        inverse=lambda stress, mu: stress / mu,
        derivatives=lambda rate, mu: Gradient(mu * rate, mu * rate, (rate,)),
    ),
    "power-law": Law(
        "Power law",
        "τ = K·γ^n",
        (CONSISTENCY, FLOW_INDEX),
        stress=lambda rate, K, n: K * rate**n,
        family="power-law",
        usual=True,
        aliases=("ostwald",),
        inverse=lambda stress, K, n: (stress / K) ** (1 / n),
        derivatives=_power_law_gradient,
    ),
    "bingham": Law(
        "Bingham",
        "τ = tau_y + mu_p·γ",
        (YIELD_STRESS, Coefficient("mu_p", "Pa s", "plastic viscosity", "stress", "high")),
        stress=lambda rate, tau_y, mu_p: tau_y + mu_p * rate,
        family="bingham",
        yield_stress=lambda tau_y, mu_p: tau_y,
        usual=True,
        inverse=lambda stress, tau_y, mu_p: np.maximum(stress - tau_y, 0) / mu_p,
        derivatives=lambda rate, tau_y, mu_p: Gradient(tau_y + mu_p * rate, mu_p * rate, (1.0, rate)),
    ),
    "herschel-bulkley": Law(
        "Herschel-Bulkley",
        "τ = tau_y + K·γ^n",
        (YIELD_STRESS, CONSISTENCY, FLOW_INDEX),
        stress=herschel_bulkley,
        family="yield",
        yield_stress=lambda tau_y, K, n: tau_y,
        usual=True,
        aliases=("yield-pseudoplastic", "hb"),
        inverse=_herschel_bulkley_rate,
        derivatives=_herschel_bulkley_gradient,
    ),
    "casson": Law(
        "Casson",
        "√τ = √tau_y + √(mu_c·γ)",
        (YIELD_STRESS, Coefficient("mu_c", "Pa s", "Casson viscosity", "stress", "high")),
        stress=casson,
        family="yield",
        yield_stress=lambda tau_y, mu_c: tau_y,
        usual=True,
        sum_power=0.5,
        inverse=_casson_rate,
        derivatives=_casson_gradient,
    ),
    "sisko": Law(
        "Sisko",
        "τ = mu_inf·γ + K·γ^n",
        (HIGH_PLATEAU, CONSISTENCY, FLOW_INDEX),
        stress=sisko,
        family="curved",
        tried_for="misfit",
        derivatives=_sisko_gradient,
    ),
    "cross": Law(
        "Cross",
        "τ = γ·(mu_inf + (mu_0 − mu_inf)/(1 + (lambda·γ)^m))",
        (LOW_PLATEAU, HIGH_PLATEAU, RELAXATION, CROSS_INDEX),
        stress=cross,
        family="curved",
        tried_for="plateau",
        derivatives=_cross_gradient,
    ),
    "carreau": Law(
        "Carreau",
        "τ = γ·(mu_inf + (mu_0 − mu_inf)·(1 + (lambda·γ)²)^((n−1)/2))",
        (LOW_PLATEAU, HIGH_PLATEAU, RELAXATION, CARREAU_INDEX),
        stress=carreau,
        family="curved",
        tried_for="plateau",
        derivatives=_carreau_gradient,
    ),
}

_PROBE_RATES = np.array([0.1, 10.0, 1000.0])  # three are enough to tell a straight line from a curve


@dataclass(frozen=True)
class Fluid:
    """A law with its values, in the order of its parameters: `Fluid("bingham", (6.0, 0.014))`."""

    model: str
    values: tuple[float, ...]

    @property
    def law(self) -> Law:
        return LAWS[self.model]

    @property
    def yield_stress(self) -> float:
        return float(self.law.yield_stress(*self.values))

    @cached_property
    def family(self) -> Family:
        """The law's family, or the simpler one that these values make it: Herschel-Bulkley with n = 1 is Bingham."""
        with np.errstate(all="ignore"):
            rise = self.law.gradient(_PROBE_RATES, *self.values).by_log_rate
            lower, upper = np.diff(np.log(rise)) / np.diff(np.log(_PROBE_RATES))
        is_power = abs(upper - lower) < 1e-9
        is_linear = is_power and abs(upper - 1) < 1e-9
        if self.yield_stress > 0:
            return "bingham" if is_linear else self.law.family
        if self.law.family == "curved" or not is_power:
            return "curved"
        return "newtonian" if is_linear else "power-law"

    @property
    def is_physical(self) -> bool:
        values = dict(zip(self.law.coefficients, self.values, strict=True))
        if values.get(HIGH_PLATEAU, 0.0) > values.get(LOW_PLATEAU, np.inf):  # Only a fluid that thins has both.
            return False
        return all(each.physical[0] <= value <= each.physical[1] for each, value in values.items())

    def scaled(self, factor: float) -> "Fluid":
        """The fluid whose stress is `factor` times this one's at every rate."""
        values = list(self.values)
        for place, coefficient in enumerate(self.law.coefficients):
            if coefficient.scaling == "stress":
                values[place] *= factor
        return Fluid(self.model, tuple(values))

    def stress(self, rate: Values) -> FloatArray:
        return self.law.stress(rate, *self.values)

    def rate(self, stress: Values) -> FloatArray:
        return self.law.rate(stress, *self.values)

    def flow_index(self, rate: Values) -> FloatArray:
        """The local slope d ln τ / d ln γ."""
        stress, along, _ = self.law.gradient(rate, *self.values)
        return along / stress
