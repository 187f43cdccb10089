from math import exp, pi

import numpy as np
from pytest import approx
from scipy.optimize import curve_fit

from labfit.predict import pipe

T = 2.228139  # Student's t for 10 degrees of freedom


def test_a_newtonian_band_is_the_viscositys_own_in_every_direction(lab):
    lab.add("oil", "newtonian", {"mu": 1.0}, [0.05])
    ends = np.exp([-T * 0.05, T * 0.05])
    forward = pipe(lab, length=100, diameter=0.1, flow=1e-3)
    drop = forward.pressure_drop
    assert forward.bands["pressure_drop"] == approx(drop * ends, rel=1e-4)
    assert pipe(lab, length=100, diameter=0.1, pressure_drop=drop).bands["flow_rate"] == approx(1e-3 * ends, rel=1e-4)
    assert pipe(lab, length=100, flow=1e-3, pressure_drop=drop).bands["diameter"] == approx(0.1 * ends**0.25, rel=1e-4)


def test_the_band_of_a_flow_reaches_zero_near_the_yield_stress(lab):
    lab.add("mud", "bingham", {"tau_y": 20.0, "mu_p": 0.1}, [1.0, 0.001])
    just_over, just_under = (pipe(lab, length=100, diameter=0.1, pressure_drop=4000 * tau) for tau in (20.5, 19.5))
    assert 0 == just_over.bands["flow_rate"][0] < just_over.flow_rate < just_over.bands["flow_rate"][1]
    assert 0 == just_under.flow_rate < just_under.bands["flow_rate"][1]


def test_the_band_spans_the_jump_where_the_regime_is_in_doubt(lab, codes):
    lab.add("oil", "newtonian", {"mu": 0.06}, [0.003])
    answer = pipe(lab, length=100, diameter=0.1, flow=pi * 0.05**2)  # Re = 2000
    assert (answer.regime, codes(answer)) == ("laminar", {"transitional"})
    assert answer.bands["pressure_drop"][0] == approx(answer.pressure_drop * exp(-T * 0.05), rel=1e-4)
    assert answer.bands["pressure_drop"][1] > 1.5 * answer.pressure_drop


def test_the_band_covers_the_truth_95_times_in_100_and_respects_the_correlation(lab):
    truth, rate, random = {"tau_y": 8.0, "K": 1.2, "n": 0.55}, np.geomspace(2, 500, 12), np.random.default_rng(1)
    duty = {"length": 100, "diameter": 0.1, "flow": 0.01}
    true_drop = pipe(**truth, density=1200, **duty).pressure_drop

    def logarithm(rate, tau_y, K, n):
        return np.log(tau_y + K * rate**n)

    bands = []
    for _ in range(300):
        measured = logarithm(rate, **truth) + random.normal(0, 0.04, rate.size)
        values, covariance = curve_fit(logarithm, rate, measured, list(truth.values()))
        results = type(lab)().add("mud", "herschel-bulkley", dict(zip(truth, values, strict=True)), covariance, dof=9)
        bands.append(pipe(results, **duty).bands["pressure_drop"])
    low, high = np.array(bands).T
    assert np.mean((low < true_drop) & (true_drop < high)) == approx(0.95, abs=0.03)
    assert np.median(high / low) < 1.1  # K alone is uncertain by a third.


def test_an_error_of_the_rig_adds_to_the_scatter_in_quadrature(lab):
    lab.add("oil", "newtonian", {"mu": 1.0}, [0.03], dof=1e9, shifts={"bore": np.array([0.04])})
    answer = pipe(lab, length=100, diameter=0.1, flow=1e-3)
    assert answer.bands["pressure_drop"][1] / answer.pressure_drop == approx(exp(1.95996 * 0.05), rel=1e-4)
    assert "stated accuracy" in str(answer)
