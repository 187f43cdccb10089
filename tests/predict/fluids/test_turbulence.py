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


@pytest.mark.parametrize(("handled", "verdict"), [(False, "check"), (True, "good")])
def test_turbulent_points_bring_the_faults_of_their_readings(lab, handled, verdict):
    drifted = [Notice("temperature", "It rose by 9 K.", handled=handled)]
    add_run(add_run(add_run(lab, "A", 0.23, warnings=drifted), "B", 0.23), "C", None)
    assert pipe(lab, sample="C", **LOOP).verdict == verdict


def test_a_fault_of_the_samples_own_run_is_told_once(lab):
    failed = [Notice("rig-check", "The loss is below a smooth pipe's.")]
    answer = pipe(add_run(lab, "A", 0.23, warnings=failed, verdict="check"), **LOOP)
    assert (answer.verdict, [notice.code for notice in answer.warnings]) == ("check", ["verdict", "rig-check"])


def test_a_yield_stress_mud_scaled_up_from_its_loop_keeps_the_truth_in_its_band(lab):
    """The loop follows Blasius's law on the plastic viscosity. So does Dodge-Metzner there, but not in a wide pipe."""

    def blasius(velocity, bore):
        return 0.316 * (1250 * velocity * bore / 0.012) ** -0.25 * 1250 * velocity**2 / 8

    lab.add(
        "A", "bingham", {"tau_y": 6.0, "mu_p": 0.012}, facts={"density": 1250.0, "pipe_diameter": 0.05}, kind="loop"
    )
    velocities = np.linspace(2.5, 5, 8)
    points = {"velocity": velocities, "wall_stress": blasius(velocities, 0.05) * np.tile(NOISE, 2)}
    lab.datasets[0].points = points | {"regime": ["turbulent"] * 8, "used": [True] * 8}
    for bore, velocity, widest, verdict in (0.05, 4, 1.1, "good"), (0.6, 2.05, 2.2, "check"):
        answer = pipe(lab, diameter=bore, length=bore / 4, flow=velocity * pi * bore**2 / 4)
        low, high = answer.bands["pressure_drop"]
        assert low < blasius(velocity, bore) < high < widest * low and answer.verdict == verdict


@pytest.fixture
def water(lab):
    facts = {"density": 998.2, "viscosity": 1.002e-3, "temperature": 293.15, "pipe_diameter": BORE}
    lab.add("water", "colebrook", {"roughness": 1e-4}, facts=facts, kind="loop")
    turbulent = {"regime": ["turbulent"] * 3, "used": [True] * 3}
    lab.datasets[0].points = {"velocity": [2, 3, 4], "wall_stress": [13.6, 30.0, 52.6]} | turbulent
    return lab


def colebrook_stress(roughness, density=998.2, viscosity=1.002e-3):
    darcy = 0.02
    for _ in range(30):
        darcy = (2 * np.log10(roughness / BORE / 3.7 + 2.51 * viscosity / (density * 3.8 * BORE * darcy**0.5))) ** -2
    return darcy * density * 3.8**2 / 8


@pytest.mark.parametrize("friction", [None, "colebrook"])
@pytest.mark.parametrize(("given", "roughness"), [(None, 1e-4), (0, 0)])
def test_a_water_run_predicts_with_its_own_roughness_unless_another_is_given(water, friction, given, roughness):
    answer = pipe(water, roughness=given, friction=friction, **LOOP)
    assert (answer.wall_stress, answer.verdict) == (approx(colebrook_stress(roughness), rel=1e-3), "good")


def test_water_is_carried_to_another_temperature(water):
    answer = pipe(water, temperature="60 °C", roughness=0, **LOOP)
    assert (answer.wall_stress, answer.verdict) == (approx(colebrook_stress(0, 983.2, 0.466e-3), rel=2e-3), "good")


def test_the_rates_of_a_laminar_leg_do_not_limit_a_liquid_that_also_ran_turbulent(water):
    water.add("slow", "newtonian", {"mu": 1.002e-3}, kind="loop", datasets=["water"], ranges={"shear_rate": (1, 10)})
    assert pipe(water, **LOOP).verdict == "good"
