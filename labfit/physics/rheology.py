"""Flow laws: shear stress (Pa) against true shear rate (1/s)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from labfit.physics.arrays import Values

# The stress, its derivative by ln(rate), and its derivative by each parameter.
Gradient = tuple[Values, Values, Sequence[Values]]


@dataclass(frozen=True)
class Law:
    """Only `stress` is required. The closed forms of its inverse and its derivatives are there for speed."""

    parameters: tuple[str, ...]
    stress: Callable[..., Values]
    inverse: Callable[..., Values] | None = None
    derivatives: Callable[..., Gradient] | None = None

    def rate(self, stress: Values, *values: Values, near: Values = 1.0) -> Values:
        """The shear rate at a stress; zero at or below the yield stress. A search for it starts at `near`."""
        if self.inverse:
            return self.inverse(stress, *values)
        # Newton's method on the logarithms, kept within a bracket.
        low, high, guess = np.array(-70.0), np.array(70.0), np.log(near)
        for _ in range(50):
            found, along, _ = self.gradient(np.exp(guess), *values)
            low, high = np.where(found < stress, guess, low), np.where(found < stress, high, guess)
            with np.errstate(all="ignore"):
                step = np.log(stress / found) * found / along
            step = np.where((low <= guess + step) & (guess + step <= high), step, (low + high) / 2 - guess)
            guess = guess + step
            if not (np.abs(step) > 1e-7).any():
                break
        return np.exp(guess)

    def gradient(self, rate: Values, *values: Values) -> Gradient:
        if self.derivatives:
            return self.derivatives(rate, *values)
        tiny = 1e-60  # A complex step gives a derivative with no cancellation.
        along = self.stress(rate * (1 + 1j * tiny), *values)
        stepped = ([*values[:i], value + 1j * tiny, *values[i + 1 :]] for i, value in enumerate(values))
        return along.real, along.imag / tiny, [self.stress(rate, *step).imag / tiny for step in stepped]

    def yield_stress(self, *values: Values) -> Values:
        return values[0] if self.parameters[0] == "tau_y" else 0.0


def herschel_bulkley(rate: Values, tau_y: Values, K: Values, n: Values) -> Values:
    """τ = tau_y + K·γⁿ. It holds the Newtonian, power-law and Bingham fluids."""
    return tau_y + K * rate**n


def _herschel_bulkley_rate(stress: Values, tau_y: Values, K: Values, n: Values) -> Values:
    return (np.maximum(stress - tau_y, 0) / K) ** (1 / n)


def _herschel_bulkley_gradient(rate: Values, tau_y: Values, K: Values, n: Values) -> Gradient:
    logarithm = np.log(rate)
    power = np.exp(n * logarithm)
    viscous = K * power
    return tau_y + viscous, n * viscous, (1.0, power, viscous * logarithm)


def _power_law_gradient(rate: Values, K: Values, n: Values) -> Gradient:
    stress, along, partials = _herschel_bulkley_gradient(rate, 0.0, K, n)
    return stress, along, partials[1:]


def casson(rate: Values, tau_y: Values, mu_c: Values) -> Values:
    """τ = (√tau_y + √(mu_c·γ))²."""
    return (np.sqrt(tau_y) + np.sqrt(mu_c * rate)) ** 2


def _casson_gradient(rate: Values, tau_y: Values, mu_c: Values) -> Gradient:
    plastic, viscous = np.sqrt(tau_y), np.sqrt(mu_c * rate)
    root = plastic + viscous
    return root**2, root * viscous, (root / np.maximum(plastic, 1e-30), root * viscous / mu_c)


def sisko(rate: Values, mu_inf: Values, K: Values, n: Values) -> Values:
    """τ = mu_inf·γ + K·γⁿ."""
    return mu_inf * rate + K * rate**n


def _sisko_gradient(rate: Values, mu_inf: Values, K: Values, n: Values) -> Gradient:
    stress, along, partials = _power_law_gradient(rate, K, n)
    return stress + mu_inf * rate, along + mu_inf * rate, (rate, *partials)


def _plateaus_gradient(
    rate: Values, mu_0: Values, mu_inf: Values, relaxation: Values, share: Values, slope: Values, by_index: Values
) -> Gradient:
    """For τ = γ·(mu_inf + (mu_0 − mu_inf)·share), from the derivatives of ln(share) by ln(λγ) and by its index."""
    thinning = rate * share * (mu_0 - mu_inf)
    stress = rate * mu_inf + thinning
    partials = rate * share, rate * (1 - share), thinning * slope / relaxation, thinning * by_index
    return stress, stress + thinning * slope, partials


def _cross_gradient(rate: Values, mu_0: Values, mu_inf: Values, relaxation: Values, m: Values) -> Gradient:
    logarithm = np.log(relaxation * rate)
    share = 1 / (1 + np.exp(m * logarithm))
    return _plateaus_gradient(rate, mu_0, mu_inf, relaxation, share, m * (share - 1), logarithm * (share - 1))


def _carreau_gradient(rate: Values, mu_0: Values, mu_inf: Values, relaxation: Values, n: Values) -> Gradient:
    square = (relaxation * rate) ** 2
    half = np.log1p(square) / 2
    share, slope = np.exp((n - 1) * half), (n - 1) * square / (1 + square)
    return _plateaus_gradient(rate, mu_0, mu_inf, relaxation, share, slope, half)


def cross(rate: Values, mu_0: Values, mu_inf: Values, relaxation: Values, m: Values) -> Values:
    """τ = γ·(mu_inf + (mu_0 − mu_inf)/(1 + (λγ)^m))."""
    return rate * (mu_inf + (mu_0 - mu_inf) / (1 + (relaxation * rate) ** m))


def carreau(rate: Values, mu_0: Values, mu_inf: Values, relaxation: Values, n: Values) -> Values:
    """τ = γ·(mu_inf + (mu_0 − mu_inf)·(1 + (λγ)²)^((n−1)/2))."""
    return rate * (mu_inf + (mu_0 - mu_inf) * (1 + (relaxation * rate) ** 2) ** ((n - 1) / 2))


LAWS = {
    "newtonian": Law(
        ("mu",), lambda rate, mu: mu * rate, lambda stress, mu: stress / mu, lambda g, mu: (mu * g, mu * g, (g,))
    ),
    "power-law": Law(
        ("K", "n"), lambda rate, K, n: K * rate**n, lambda stress, K, n: (stress / K) ** (1 / n), _power_law_gradient
    ),
    "bingham": Law(
        ("tau_y", "mu_p"),
        lambda rate, tau_y, mu_p: tau_y + mu_p * rate,
        lambda stress, tau_y, mu_p: np.maximum(stress - tau_y, 0) / mu_p,
        lambda rate, tau_y, mu_p: (tau_y + mu_p * rate, mu_p * rate, (1.0, rate)),
    ),
    "herschel-bulkley": Law(("tau_y", "K", "n"), herschel_bulkley, _herschel_bulkley_rate, _herschel_bulkley_gradient),
    "casson": Law(
        ("tau_y", "mu_c"),
        casson,
        lambda stress, tau_y, mu_c: np.maximum(np.sqrt(stress) - np.sqrt(tau_y), 0) ** 2 / mu_c,
        _casson_gradient,
    ),
    "sisko": Law(("mu_inf", "K", "n"), sisko, derivatives=_sisko_gradient),
    "cross": Law(("mu_0", "mu_inf", "lambda", "m"), cross, derivatives=_cross_gradient),
    "carreau": Law(("mu_0", "mu_inf", "lambda", "n"), carreau, derivatives=_carreau_gradient),
}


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

    def stress(self, rate: Values) -> Values:
        return self.law.stress(rate, *self.values)

    def rate(self, stress: Values) -> Values:
        return self.law.rate(stress, *self.values)

    def flow_index(self, rate: Values) -> Values:
        """The local slope d ln τ / d ln γ."""
        stress, along, _ = self.law.gradient(rate, *self.values)
        return along / stress
