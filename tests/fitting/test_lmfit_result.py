import lmfit
import numpy as np
from pytest import approx
from simulate import RATES, dataset, noisy

import labfit
from labfit.fitting.lmfit_result import to_lmfit


def test_it_equals_lmfits_own_fit_of_the_same_residuals():
    stress = noisy(np.random.default_rng(3), 5 + 0.8 * RATES**0.6)
    ours = to_lmfit(labfit.fit_flow_curve(RATES, stress))
    theirs = lmfit.minimize(
        lambda p: np.log((p["tau_y"] + p["K"] * RATES ** p["n"]) / stress), lmfit.create_params(tau_y=4, K=1, n=0.5)
    )
    for name in ("tau_y", "K", "n"):
        assert ours.params[name].value == approx(theirs.params[name].value, rel=1e-4)
        assert ours.params[name].stderr == approx(theirs.params[name].stderr, rel=1e-3)
    assert ours.params["K"].correl == approx(theirs.params["K"].correl, rel=1e-3)
    assert (ours.chisqr, ours.redchi, ours.aic, ours.bic) == approx(
        (theirs.chisqr, theirs.redchi, theirs.aic, theirs.bic)
    )
    assert "C(K, n)" in lmfit.fit_report(ours)


def test_a_parameter_named_as_a_keyword_is_found_by_its_name():
    result = to_lmfit(labfit.fit_flow_curve(RATES, RATES * (0.02 + 8 / (1 + (0.5 * RATES) ** 0.7)), "cross"))
    assert result.params["lambda"].value == approx(0.5)
    assert "lambda" in lmfit.fit_report(result)


def test_a_fit_across_samples_shows_its_held_parameter():
    number = np.geomspace(4e3, 3e4, 6)
    runs = [
        dataset("friction", f"c{c}", {"reynolds": number, "darcy": np.exp(372 * c**9 + 7.3) / number}, concentration=c)
        for c in (0.45, 0.48, 0.50, 0.52)
    ]
    result = to_lmfit(labfit.fit(runs, jobs=1).select(model="yoo-eta")[0])
    assert result.params.valuesdict() == approx({"a": 372, "m": 9, "b": 7.3})
    assert "9 (fixed)" in lmfit.fit_report(result)
