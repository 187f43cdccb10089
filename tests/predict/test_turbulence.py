"""The lab's own turbulent points come before any correlation."""

from math import pi

import numpy as np
import pytest
from pytest import approx

from labfit.predict import air_line, economic_diameter, pipe
from labfit.records.problems import Notice

K, N, DENSITY, BORE = 1.66, 0.31, 1200.0, 0.038
VELOCITIES = np.array([3.0, 3.4, 3.8, 4.3])
NOISE = np.array([1.01, 0.99, 0.99, 1.01])
LOOP = {"diameter": BORE, "length": 2.5, "flow": 3.8 * pi * BORE**2 / 4}
PRICES = dict(pipe_price=0.6, wall_ratio=0.03, pipe_density=7850, energy_price=0.02, hours=400, efficiency=0.7)  # noqa: C408


def stress(velocity, omega, K=K, bore=BORE):
    """By a Darcy factor of ω·Re^(−1/4), with Metzner and Reed's Re."""
    laminar = K * ((3 * N + 1) / (4 * N) * 8 * velocity / bore) ** N
    return omega * (8 * DENSITY * velocity**2 / laminar) ** -0.25 * DENSITY * velocity**2 / 8


def add_run(lab, sample, omega, K=K, **fields):
    facts = {"density": DENSITY, "pipe_diameter": BORE, "material": "clay"}
    lab.add(sample, "power-law", {"K": K, "n": N}, facts=facts, kind="loop", sample=sample, material="clay", **fields)
    if omega:
        points = {"velocity": VELOCITIES, "wall_stress": stress(VELOCITIES, omega, K) * NOISE}
        lab.datasets[-1].points = points | {"regime": ["turbulent"] * 4, "used": [True] * 4}
    return lab


@pytest.mark.parametrize("omega", [0.12, 0.2, 0.3])
def test_a_prediction_reproduces_the_loop_that_it_was_fitted_on(lab, omega):
    answer = pipe(add_run(lab, "A", omega), **LOOP)
    measured = 4 * stress(3.8, omega) * 2.5 / BORE
    low, high = answer.bands["pressure_drop"]
    assert answer.pressure_drop == approx(measured, rel=0.02) and low < measured < high < 1.3 * low
    assert (answer.verdict, answer.by_spread) == ("good", []) and "your own loop" in str(answer)
    back = pipe(lab, diameter=BORE, length=2.5, pressure_drop=answer.pressure_drop)
    assert back.flow_rate == approx(LOOP["flow"], rel=1e-6)


def test_a_sample_with_no_turbulent_points_takes_its_materials(lab):
    add_run(add_run(add_run(lab, "A", 0.27, K=1.0), "B", 0.28, K=2.0), "C", None)
    answer = pipe(lab, sample="C", **LOOP)
    assert answer.wall_stress == approx(stress(3.8, 0.275), rel=0.03) and 'material "clay"' in str(answer)


def test_a_flow_beyond_the_loops_reynolds_numbers_is_warned_of(lab, codes):
    assert codes(pipe(add_run(lab, "A", 0.23), diameter=0.3, length=100, flow=0.5)) == {"outside-range"}


@pytest.mark.parametrize(("friction", "warnings"), [("dodge-metzner", {"rejected-correlation"}), ("yoo", set())])
def test_a_named_correlation_is_used_unchanged_and_checked(lab, codes, friction, warnings):
    answer = pipe(add_run(lab, "A", 0.179 * N + 0.171), **LOOP, friction=friction)
    assert answer.pressure_drop == pipe(K=K, n=N, density=DENSITY, **LOOP, friction=friction).pressure_drop
    assert codes(answer) == warnings


def test_the_papers_coefficients_can_be_asked_for(lab, codes):
    answer = pipe(add_run(lab, "A", 0.23), **LOOP, published=True)
    assert (answer.friction, codes(answer)) == ("dodge-metzner", {"rejected-correlation"})


@pytest.mark.parametrize(
    ("job", "duty"),
    [
        (pipe, LOOP),
        (pipe, {"diameter": BORE, "length": 2.5, "pressure_drop": 15e3}),
        (economic_diameter, PRICES | {"flow": 0.05}),
        (air_line, {"diameter": 0.3, "length": 1300, "flow": 0.03, "air_flow": 0.4}),
    ],
)
def test_with_no_turbulent_points_the_headline_spans_the_correlations(lab, job, duty):
    answer = job(add_run(lab, "A", None), **duty)
    low, high = answer.bands[answer.solved]
    assert (low, high) == approx((min(answer.spread.values()), max(answer.spread.values())), rel=1e-3)
    assert answer.solved in answer.by_spread and "correlations: " in str(answer) and high > 1.05 * low


def test_water_needs_no_spread():
    assert not pipe(K=1e-3, n=1, density=1000, **LOOP).bands


def test_points_from_a_rig_that_failed_its_check_give_no_good_answer(lab, codes):
    failed = [Notice("rig-check", "The loss is below a smooth pipe's.")]
    add_run(add_run(add_run(lab, "A", 0.23, warnings=failed, verdict="check"), "B", 0.23), "C", None)
    answer = pipe(lab, sample="C", **LOOP)
    assert answer.verdict == "check" and "rig-check" in codes(answer)


def test_a_water_run_predicts_with_its_own_roughness_unless_another_is_given(lab):
    facts = {"density": 1000.0, "viscosity": 1e-3, "pipe_diameter": BORE}
    lab.add("water", "colebrook", {"roughness": 1e-4}, facts=facts, kind="loop")
    lab.datasets[0].points = {
        "velocity": [2, 3],
        "wall_stress": [14, 30],
        "regime": ["turbulent"] * 2,
        "used": [True] * 2,
    }
    for given, roughness in (None, 1e-4), (0, 0):
        stated = pipe(K=1e-3, n=1, density=1000, roughness=roughness, **LOOP)
        assert pipe(lab, roughness=given, **LOOP).pressure_drop == approx(stated.pressure_drop)
