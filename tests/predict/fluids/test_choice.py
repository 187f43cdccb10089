"""Which fit becomes the fluid, and what comes with it."""

import json
from math import exp, log, pi

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from labfit import LabfitError
from labfit.predict import pipe
from labfit.records.inputs import Notice
from labfit.report.results_json import to_json

DUTY = {"length": 100, "diameter": 0.1, "flow": 1e-3}
VELOCITY = 1e-3 / (pi * 0.05**2)
PER_VISCOSITY = 32 * 100 * VELOCITY / 0.1**2


def test_the_joint_loop_comes_first_then_a_loop_then_the_down_leg(lab):
    lab.add("up", "newtonian", {"mu": 1.0}, subset="up", datasets=["ramp"])
    for key, fields in [
        ("down", {"subset": "down", "datasets": ["ramp"]}),
        ("loop", {"kind": "loop"}),
        ("joint", {"kind": "loop", "datasets": ["loop", "wide"]}),
    ]:
        answer = pipe(lab.add(key, "newtonian", {"mu": 2.0}, **fields), sample="A", **DUTY)
        assert answer.fits == [key] and f'"{key}"' in str(answer)
    assert pipe(lab, fit="up", **DUTY).pressure_drop == approx(PER_VISCOSITY)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"sample": "A"}, '"first", "second". Name one with --fit'),
        ({"sample": "a"}, 'no sample "a". They have "A", "B"'),
        ({}, "Name the sample"),
        ({"fit": "third"}, "no fit"),
        ({"sample": "B"}, "--density is missing"),
        ({"sample": "B", "fit": "first"}, 'is of the sample "A"'),
        ({"material": "clay", "density": 1300}, "has no trend"),
        ({"fit": ["first", "omega"]}, 'no use for "omega"'),
    ],
)
def test_an_unclear_choice_is_refused(lab, choice, message):
    lab.add("first", "newtonian", {"mu": 1.0}).add("second", "newtonian", {"mu": 1.0})
    lab.add("other", "newtonian", {"mu": 1.0}, sample="B", material="clay", facts={})
    lab.add("omega", "yoo-omega", {"a": 0.2, "b": 0.1}, kind="campaign")
    with pytest.raises(LabfitError, match=message):
        pipe(lab, **choice, **DUTY)


@pytest.mark.parametrize("text", [None, "", "[]", '{"format": 1}', '{"format": 2}', "\udcff"])
def test_a_file_that_is_no_results_is_refused(tmp_path, text):
    if text is not None:
        (tmp_path / "results.json").write_text(text, errors="surrogateescape")
    with pytest.raises(LabfitError, match=r"results\.json"):
        pipe(tmp_path, **DUTY)


def test_a_file_gives_what_the_object_does_and_no_band_without_a_covariance(lab, tmp_path, codes):
    record, path = to_json(lab.add("oil", "newtonian", {"mu": 1.0})), tmp_path / "results.json"
    path.write_text(json.dumps(record))
    assert pipe(path, **DUTY) == pipe(lab, **DUTY)
    record["fits"][0]["covariance"] = [[None]]
    path.write_text(json.dumps(record))
    assert (pipe(path, **DUTY).bands, codes(pipe(path, **DUTY))) == ({}, {"no-band"})


def test_a_doubtful_fit_and_a_rate_beyond_the_measured_are_passed_on(lab, codes):
    bent = [Notice("lack-of-fit", "It bends.")]
    lab.add("oil", "newtonian", {"mu": 1.0}, verdict="poor", warnings=bent, ranges={"shear_rate": (20, 500)})
    assert codes(pipe(lab, **DUTY)) == {"verdict", "lack-of-fit", "outside-range"}
    assert codes(pipe(lab, **DUTY | {"flow": 3e-3})) == {"verdict", "lack-of-fit"}


def test_another_density_does_not_change_a_sample_in_silence(lab, codes):
    assert codes(pipe(lab.add("oil", "newtonian", {"mu": 1.0}), density=1300, **DUTY)) == {"outside-range"}


def test_slip_adds_to_the_laminar_velocity(lab):
    lab.add("joint", "newtonian", {"mu": 1.0, "slip": 0.01}, kind="loop", datasets=["narrow", "wide"])
    assert pipe(lab, **DUTY).wall_stress == approx(VELOCITY / (0.1 / 8 + 0.01))


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("casson", {"tau_y": 0.0, "mu_c": 1.0}),
        ("sisko", {"mu_inf": 0.4, "K": 0.6, "n": 1.0}),
        ("cross", {"mu_0": 1.0, "mu_inf": 1.0, "lambda": 1.0, "m": 1.0}),
        ("carreau", {"mu_0": 1.0, "mu_inf": 0.1, "lambda": 1.0, "n": 1.0}),
    ],
)
def test_every_flow_model_serves(lab, model, values):
    answer = pipe(lab.add("fit", model, values), **DUTY)
    low, high = answer.bands["pressure_drop"]
    assert low < answer.pressure_drop == approx(PER_VISCOSITY) and answer.pressure_drop < high


def test_the_users_omega_and_eta_replace_yoos(lab, codes):
    lab.add("thin", "power-law", {"K": 0.05, "n": 0.6}, material="silt")
    campaign = {"kind": "campaign", "material": "silt", "datasets": ["thin"]}
    lab.add("omega", "yoo-omega", {"a": 0.1, "b": 0.2}, ranges={"flow_index": (0.7, 1)}, **campaign)
    lab.add("eta", "yoo-eta", {"a": 300.0, "m": 9.0, "b": 7.0}, [3, 0, 0.01], **campaign)
    fast = DUTY | {"flow": 0.01, "friction": "yoo", "sample": "A"}
    for published, omega in (False, 0.26), (True, 0.2784):
        answer = pipe(lab, **fast, published=published)
        assert 4 * answer.fanning == approx(omega * answer.reynolds**-0.25)
    assert codes(pipe(lab, **fast)) == {"outside-range"}
    assert pipe(lab, **fast | {"friction": None}).spread["yoo"] == pipe(lab, **fast).pressure_drop
    darcy = exp(300 * 0.5**9 + 7) / (VELOCITY * 0.1 / 1.0034e-6)
    assert 4 * pipe(lab, concentration=0.5, density=1800, **DUTY).fanning == approx(darcy, rel=1e-3)
    lab.add("own", "yoo-laminar", {"eta": 2000.0}, kind="friction", sample="B", recommended=False)
    assert 4 * pipe(lab, sample="B", **DUTY).fanning == approx(2000 / (VELOCITY * 0.1 / 1.0034e-6), rel=1e-3)


def test_a_density_trend_has_the_prediction_interval_of_the_pressure_itself(lab, codes):
    """Okayama's M mud. K and n scatter against each other, so separate errors would overstate the band."""
    density = np.array([1106, 1141, 1202, 1258, 1309.0])
    measured = {"K": np.array([0.1646, 0.3753, 1.660, 4.485, 13.27]), "n": np.array([0.56, 0.43, 0.31, 0.24, 0.15])}
    at, residuals = {}, {}
    for name, values in measured.items():
        (b, a), covariance = np.polyfit(density, np.log(values), 1, cov=True)
        at[name], residuals[name] = exp(a + b * 1230), np.log(values) - a - b * density
        points = {"sample": list("ABCDE"), "measured": values, "fitted": np.exp(a + b * density), "used": [True] * 5}
        about = {"kind": "campaign", "material": "M", "subset": name, "flow_model": "power-law", "points": points}
        lab.add(
            name, "density-trend", {"a": a, "b": b}, covariance[::-1, ::-1], ranges={"density": (1106, 1309)}, **about
        )

    def drop(K, n):
        return 4000 * K * ((3 * n + 1) / (4 * n) * 80 * VELOCITY) ** n

    answer = pipe(lab, material="M", density=1230, **DUTY)
    assert answer.pressure_drop == approx(drop(**at))
    by_n = log(drop(at["K"], at["n"] * 1.00001) / drop(**at)) / 1e-5
    scatter = np.sqrt(np.sum((residuals["K"] + by_n * residuals["n"]) ** 2) / 3)
    leverage = 1 / 5 + (1230 - density.mean()) ** 2 / (5 * density.var())
    half = stats.t.ppf(0.975, 3) * scatter * np.sqrt(1 + leverage)
    assert log(answer.bands["pressure_drop"][1] / answer.pressure_drop) == approx(half, rel=1e-3)
    assert (codes(answer), codes(pipe(lab, material="M", density=1350, **DUTY))) == (set(), {"outside-range"})


def test_andrade_scales_the_nearest_flow_curve(lab):
    for key, kelvin, n in ("cold", 283.0, 0.5), ("warm", 323.0, 1.0):
        facts = {"density": 1200.0, "temperature": kelvin}
        lab.add(key, "power-law", {"K": 3.0, "n": n}, [0.3, 0], sample=key, material="M", facts=facts)
    about = {"kind": "campaign", "material": "M", "datasets": ["cold", "warm"]}
    lab.add("andrade", "andrade", {"A1": 1e-3, "A2": 2000.0}, [1e-5, 0], **about)
    answer = pipe(lab, material="M", temperature=315, **DUTY)
    assert answer.pressure_drop == approx(1e-3 * exp(2000 / 315) * PER_VISCOSITY)
    assert answer.bands["pressure_drop"][1] / answer.pressure_drop == approx(exp(2.228 * 0.01), rel=1e-4)


def test_a_sample_that_was_read_but_not_fitted_is_not_called_unknown(lab):
    lab.add("sand", "newtonian", {"mu": 1.0}, sample="sand").fits.clear()
    with pytest.raises(LabfitError, match="was read, but has no fit"):
        pipe(lab, sample="sand", diameter=0.1, length=1, flow=0.01)
