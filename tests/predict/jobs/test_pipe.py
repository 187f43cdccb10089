from math import pi

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from labfit import LabfitError
from labfit.predict import pipe

G = 9.80665
OIL = {"K": 0.5, "n": 1, "density": 900, "length": 100}
WATER = {"K": "1 cP", "n": 1, "density": 1000, "length": 100}
MUD = {"tau_y": 20, "K": 0.03, "n": 1, "density": 1300, "length": 100}


def test_laminar_flow_is_poiseuilles_plus_the_rise():
    answer = pipe(**OIL, diameter="100 mm", flow="18 m3/h", rise=-1)
    drop = 128 * 0.5 * 100 * 0.005 / (pi * 0.1**4) - 900 * G
    assert (answer.pressure_drop, answer.power, answer.regime) == (approx(drop), approx(drop * 0.005), "laminar")
    assert answer.reynolds == approx(4 * 900 * 0.005 / (pi * 0.1 * 0.5))
    assert answer.transition_velocity == approx(2100 * 0.5 / 900 / 0.1, rel=1e-5)
    assert not (answer.warnings or answer.bands or answer.spread)
    assert "The solids are assumed not to settle." in answer.notes


def test_a_bingham_mud_follows_buckingham_and_has_a_restart_pressure():
    answer = pipe(**MUD, diameter=0.1, pressure_drop=4 * 25 * 100 / 0.1 + 1300 * G * 5, rise=5)
    assert answer.velocity == approx(25 * 0.1 / (8 * 0.03) * (1 - 4 * 0.8 / 3 + 0.8**4 / 3))
    assert answer.restart_pressure == approx(4 * 20 * 100 / 0.1 + 1300 * G * 5)
    assert answer.transition_velocity == approx(25 * (20 / 1300) ** 0.5, rel=0.15)


@pytest.mark.parametrize(
    ("friction", "tau_y", "n"),
    [
        *[("colebrook", 0, 1), ("dodge-metzner", 0, 0.6), ("kemblowski", 0, 0.7), ("yoo", 0, 0.4)],
        *[("okayama", 0, 0.3), ("okayama", 4, 1), ("tomita", 3, 1), ("wilson-thomas", 5, 0.6), ("yoo", 0, 1.2)],
    ],
)
@pytest.mark.parametrize("velocity", [0.05, 4.0])
def test_each_inverse_undoes_the_forward_calculation(friction, tau_y, n, velocity):
    line = {"tau_y": tau_y, "K": 2 / 100**n, "n": n, "density": 1250, "length": 400, "rise": 7, "friction": friction}
    flow = velocity * pi * 0.1**2
    forward = pipe(**line, diameter=0.2, flow=flow)
    assert forward.regime == ("laminar" if velocity < 1 else "turbulent")
    drop = forward.pressure_drop
    for drive in {"pressure_drop": drop}, {"power": drop * flow}, {"gradient": drop / (1250 * G * 400)}:
        assert pipe(**line, **drive, diameter=0.2).flow_rate == approx(flow, rel=1e-5)
        assert pipe(**line, **drive, flow=flow).diameter == approx(0.2, rel=1e-5)


@given(
    tau_y=st.sampled_from([0, 0.5, 30]), n=st.floats(0.15, 1.3), bore=st.floats(0.02, 1), velocity=st.floats(0.02, 9)
)
def test_any_duty_comes_back(tau_y, n, bore, velocity):
    line = {"tau_y": tau_y, "K": 3 / 100**n, "n": n, "density": 1250, "length": 400}
    flow = velocity * pi * bore**2 / 4
    forward = pipe(**line, diameter=bore, flow=flow)
    assume(abs(forward.reynolds / forward.critical_reynolds - 1) > 1e-3)
    assert pipe(**line, diameter=bore, pressure_drop=forward.pressure_drop).flow_rate == approx(flow, rel=1e-4)
    assert pipe(**line, flow=flow, power=forward.power).diameter == approx(bore, rel=1e-4)


def test_the_explicit_form_is_used_only_where_it_holds():
    note = "Solved by Yoo's explicit form."
    assert note in pipe(**WATER, diameter=0.1, power=50, friction="yoo").notes
    assert note not in pipe(**WATER, diameter=0.1, power=50, friction="yoo", rise=1).notes
    assert note not in pipe(**WATER, diameter=0.1, power=50).notes


@pytest.mark.parametrize("known", [{"diameter": 0.1}, {"flow": 0.021 * pi * 0.05**2}])
def test_a_pressure_inside_the_jump_gives_the_transition_and_says_so(known, codes):
    laminar = 32 * 1e-3 * 100 * 0.021 / 0.1**2
    answer = pipe(**WATER, **known, pressure_drop=1.2 * laminar)
    assert (answer.reynolds, answer.regime, codes(answer)) == (approx(2100), "transitional", {"in-jump"})


def test_transitional_flow_is_taken_as_turbulent(codes):
    answer = pipe(**WATER, diameter=0.1, flow=0.03 * pi * 0.05**2)
    assert (4 * answer.fanning, codes(answer)) == (approx(0.0435, rel=0.01), {"transitional"})


@pytest.mark.parametrize("duty", [MUD | {"pressure_drop": "79 kPa"}, WATER | {"pressure_drop": "1 bar", "rise": 11}])
def test_too_little_pressure_moves_nothing(duty, codes):
    answer = pipe(**duty, diameter=0.1)
    assert (answer.flow_rate, answer.regime, codes(answer)) == (0, "no-flow", {"no-flow"})


def test_a_fall_drives_the_flow_with_no_pressure():
    by_fall = pipe(**OIL, diameter=0.1, pressure_drop=0, rise=-3).flow_rate
    assert by_fall == approx(pi * 0.1**4 * 900 * G * 0.03 / (128 * 0.5))
    assert by_fall == approx(pipe(**OIL, diameter=0.1, gradient="3 %").flow_rate)


def test_roughness_is_colebrooks_alone(codes):
    rough = pipe(**MUD, diameter=0.1, flow=0.06, roughness="1 mm")
    assert rough.pressure_drop == pipe(**MUD, diameter=0.1, flow=0.06).pressure_drop
    assert codes(rough) == {"roughness"}
    assert rough.spread.keys() == {"wilson-thomas", "dodge-metzner", "okayama", "tomita", "colebrook"}
    assert rough.spread["colebrook"] > 1.5 * rough.pressure_drop


@pytest.mark.parametrize(
    ("friction", "flow", "warned"), [("yoo", 1e-3, False), ("yoo", 2e-3, True), ("kemblowski", 3e-3, True)]
)
def test_a_correlation_warns_beyond_its_reynolds_number(friction, flow, warned, codes):
    assert ("outside-range" in codes(pipe(**WATER, diameter=0.1, flow=flow, friction=friction))) == warned


def test_the_published_eta_gives_yoos_darcy_factor(codes):
    duty = {"density": 1800, "length": 100, "diameter": 0.1, "flow": 1e-3}
    answer = pipe(concentration="49 %", **duty)
    assert 4 * answer.fanning == approx(2794.14 / (answer.velocity * 0.1 / 1.0034e-6), rel=1e-3)
    assert (codes(answer), codes(pipe(concentration=0.4, **duty))) == (set(), {"outside-range"})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"diameter": -1}, "--diameter must be above zero"),
        ({"diameter": 200}, "A bare number is in m"),
        ({"diameter": "2 kg"}, 'the unit "kg" does not fit'),
        ({"flow": "nan"}, "is not a number"),
        ({"flow": None}, "exactly two"),
        ({"power": 5}, "exactly two"),
        ({"n": None}, "--n is missing"),
        ({"density": None}, "--density is missing"),
        ({"density": 1.25}, "at least 100 kg/m"),
        ({"tau_y": -1}, "at least 0 Pa"),
        ({"rise": 101}, "cannot span"),
        ({"roughness": 0.05}, "tenth of the bore"),
        ({"friction": "moody"}, "Choose from"),
        ({"friction": "tomita", "n": 0.5}, "needs a Bingham fluid"),
        ({"sample": "A"}, "each name the fluid"),
        ({"diameter": None, "pressure_drop": 1e4, "rise": 5}, "No bore will do"),
    ],
)
def test_impossible_input_is_refused_with_the_reason(change, message):
    with pytest.raises(LabfitError, match=message):
        pipe(**(MUD | {"diameter": 0.1, "flow": 0.01} | change))
