"""The engine's starts come from a law's record alone."""

import numpy as np
import pytest
from pytest import approx
from simulate import RATES

import labfit
from labfit.physics.rheology import CONSISTENCY, HIGH_PLATEAU, LAWS, YIELD_STRESS, Coefficient, Law, exponent

SHIFTED = Law(
    "Shifted power law",
    "τ = K·(γ + C)^B",
    (CONSISTENCY, exponent("B", "flow index"), Coefficient("C", "1/s", "shift", "rate", "low", may_be_zero=True)),
    stress=lambda rate, K, B, C: K * (rate + C) ** B,
    family="yield",
    yield_stress=lambda K, B, C: K * C**B,
)
THREE_TERMS = Law(
    "Three terms",
    "τ = tau_y + K·√γ + mu_inf·γ",
    (YIELD_STRESS, CONSISTENCY, HIGH_PLATEAU),
    stress=lambda rate, tau_y, K, mu_inf: tau_y + K * np.sqrt(rate) + mu_inf * rate,
    family="yield",
    yield_stress=lambda tau_y, K, mu_inf: tau_y,
)


@pytest.mark.parametrize(("law", "truth"), [(SHIFTED, (3.0, 0.45, 8.0)), (THREE_TERMS, (5.0, 1.2, 0.03))])
def test_a_new_law_is_fitted_from_its_record(monkeypatch, law, truth):
    monkeypatch.setitem(LAWS, "new", law)
    fit = labfit.fit_flow_curve(RATES, law.stress(RATES, *truth), "new")
    assert fit.values == approx(truth, rel=1e-5)
    assert fit.verdict == "good"


def test_a_yield_stress_that_is_no_parameter_is_derived(monkeypatch):
    monkeypatch.setitem(LAWS, "new", SHIFTED)
    fit = labfit.fit_flow_curve(RATES, 3 * (RATES + 16) ** 0.5, "new")
    assert fit.derived["yield_stress"].value == approx(12)
