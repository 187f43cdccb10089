import math

import pytest
from pytest import approx

from labfit.errors import LabfitError
from labfit.settings import accuracies, limits, parse_settings


@pytest.mark.parametrize(
    ("key", "text", "value", "limit"),
    [
        ("pipe_diameter", "0.2 mm", 0.038, 2e-4),
        ("pipe_diameter", "± 0.2 mm", 0.038, 2e-4),
        ("pipe_diameter", 2e-4, 0.038, 2e-4),
        ("pressure_drop", "0.5 %", -2000, 10),
        ("pressure_drop", "0.1 % of 100 kPa", 2000, 100),
        ("pressure_drop", "0.5 % of reading + 2e+1 Pa", 2000, 30),
        ("temperature", "0.9 °F", 293, 0.5),
        ("concentration", "1 %", 0.45, 0.01),
        ("concentration", "1 % of reading", 0.45, 0.0045),
        ("dial", "0.5 deg", 30, 0.5),
    ],
)
def test_an_accuracy_gives_the_limit_of_a_value(key, text, value, limit):
    assert accuracies(parse_settings({"accuracy": {key: text}}))[key].limit(value) == approx(limit)


def test_a_fact_may_carry_its_own_accuracy():
    facts = parse_settings({"pipe_diameter": "38 ± 0.2 mm", "rotor_diameter": "40 ± 0.1 mm"})
    assert (facts["pipe_diameter"].value, facts["rotor_radius"].value) == approx((0.038, 0.02))
    assert {key: each.limit(1) for key, each in accuracies(facts).items()} == approx(
        {"pipe_diameter": 2e-4, "rotor_radius": 5e-5}
    )


@pytest.mark.parametrize(
    ("name", "text", "ends"),
    [
        ("tau_y", "10 to 25 Pa", (10, 25)),
        ("tau_y", "10-25 Pa", (10, 25)),
        ("tau_y", "500 Pa to 1 kPa", (500, 1000)),
        ("tau_y", "20 ± 5 Pa", (15, 25)),
        ("tau_y", "20 Pa ± 10 %", (18, 22)),
        ("bingham.mu_p", "≤ 30 cP", (-math.inf, 0.03)),
        ("apparent_viscosity", "at least 1e-1 Pa s", (0.1, math.inf)),
        ("n", [0.4, 0.6], (0.4, 0.6)),
        ("J", "-0.2 to -0.1", (-0.2, -0.1)),
    ],
)
def test_a_limit_is_read_in_si(name, text, ends):
    limit = limits(parse_settings({f"limits.{name}": text}))[name]
    assert (limit.low, limit.high) == approx(ends)


def test_a_result_passes_only_if_all_of_its_interval_is_inside():
    limit = limits(parse_settings({"limits.tau_y": "10 to 25 Pa"}))["tau_y"]
    outcomes = [limit.judge(*interval) for interval in ((11, 24), (24, 26), (26, 27), (8, 9), (5, 30))]
    assert outcomes == ["pass", "too close to call", "fail", "fail", "too close to call"]
    assert limit.fits("Pa") and not limit.fits("Pa s")


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("accuracy.pipe_diameter", "0.2", "has no unit"),
        ("accuracy.pipe_diameter", "0.2 kg", "does not fit"),
        ("accuracy.pipe_diameter", "-1 mm", "below zero"),
        ("accuracy.pressure_drop", "0.1 % FS", "full scale as a number"),
        ("accuracy.bore", "0.2 mm", 'Did you mean "pipe_diameter"'),
        ("accuracy.material", "clay", r"move it above the heading \[accuracy\]"),
        ("limits.tau_y", "25 to 10 Pa", "lower end to the higher"),
        ("limits.tau_y", "10 to 25", "has no unit"),
        ("limits.tau_y", "10 to 25 cP", "does not fit"),
        ("limits.tau_y", "10 Pa", "is no range"),
        ("report.units", "metric", '"SI" or "lab" or "oilfield"'),
    ],
)
def test_a_bad_tolerance_is_refused(key, value, message):
    with pytest.raises(LabfitError, match=message):
        parse_settings({key: value})
