"""Several pressure channels, and pairs of levels."""

import numpy as np
import pytest
from pytest import approx
from simulate import dataset, logged, noisy

import labfit

RIG = {"pipe_diameter": 0.02, "tap_distance": 2.0, "density": 900.0}
VELOCITY = np.geomspace(0.05, 2, 9)
DROP = 32 * 0.05 * 2 * VELOCITY / 0.02**2  # Poiseuille, at 50 mPa·s


def fitted(columns, **facts):
    run = dataset("loop", "oil", {"velocity": VELOCITY, **columns}, **RIG, **facts)
    return labfit.fit(run, models="newtonian", strict=False)


LOW = VELOCITY < 0.3
WAYS = {
    "one gauge each": {"pressure_drop": np.where(LOW, np.nan, DROP), "pressure_drop.2": np.where(LOW, DROP, np.nan)},
    "the fine one pins": {"pressure_drop": np.minimum(DROP, 3000), "pressure_drop.2": DROP},
    "the coarse one rounds": {"pressure_drop": np.round(DROP, -2), "pressure_drop.2": np.minimum(DROP, 12000)},
    "one is dead": {"pressure_drop": 0 * DROP + 3, "pressure_drop.2": DROP},
    "a head for low flows": {"pressure_drop": np.where(LOW, np.nan, DROP), "head_loss": DROP / 900 / 9.80665},
    "two ends": {"line_pressure": 1.4 * DROP + 2e4, "line_pressure.2": 0.4 * DROP + 2e4},
    "two ends, swapped": {"line_pressure": 0.4 * DROP + 2e4, "line_pressure.2": 1.4 * DROP + 2e4},
}


@pytest.mark.parametrize("way", WAYS)
def test_the_channels_of_one_section_give_its_loss(way):
    results = fitted(WAYS[way])
    assert results.datasets[0].points["pressure_drop"] == approx(DROP, rel=1e-6)
    assert results.fits[0].verdict == "good"


def test_a_logs_two_gauges_may_have_different_zeros(random):
    levels = np.column_stack([(0, 0), np.array([VELOCITY, DROP])])
    time, (speed, drop) = logged(random, levels, 150, noise=0.002, ripple=0, settling=0.01, spikes=0)
    fine = np.minimum(drop + random.normal(20, 1, len(time)), 2500)
    coarse = drop + random.normal(-150, 10, len(time))
    results = fitted({"time": time, "velocity": speed, "pressure_drop": coarse, "pressure_drop.2": fine})
    assert results.datasets[0].points["pressure_drop"] == approx(DROP, rel=0.004)


def test_gauges_that_differ_a_little_are_warned_of(random):
    (fit,) = fitted({"pressure_drop": DROP, "pressure_drop.2": noisy(random, 1.06 * DROP, 0.003)}).fits
    assert fit.values == approx([0.05]) and fit.verdict == "check"


@pytest.mark.parametrize(
    ("columns", "says"),
    [
        ({"pressure_drop": DROP, "pressure_drop.2": 0.47 * DROP}, "different test sections"),
        ({"line_pressure": 3 * DROP, "line_pressure.2": 2 * DROP, "line_pressure.3": DROP}, "which two"),
        ({"line_pressure": DROP, "line_pressure.2": DROP + np.resize([5, -5], 9)}, "not the ends"),
    ],
)
def test_channels_that_the_values_do_not_settle_are_asked_about(columns, says):
    results = fitted(columns)
    assert not results.fits and says in results.problems[0].message and results.problems[0].fix


@pytest.mark.parametrize(
    ("facts", "heavier", "verdict"),
    [({}, 900, "check"), ({"gauge_density": 1.2}, 898.8, "good"), ({"gauge_density": 13550.0}, 12650, "good")],
)
def test_a_pair_of_levels_is_of_the_liquid_itself_unless_a_gauge_fluid_is_stated(facts, heavier, verdict):
    head = DROP / heavier / 9.80665
    (fit,) = fitted({"piezometer": 2 + head / 2, "piezometer.2": 2 - head / 2}, **facts).fits
    assert fit.values == approx([0.05]) and fit.verdict == verdict


def test_two_ends_are_known_by_the_flows_however_long_the_rest(random):
    levels = np.column_stack([(0, 0), np.array([VELOCITY, DROP])])
    time, (speed, drop) = logged(random, levels, [5000, *[100] * 9], noise=0.002, ripple=0, settling=0.01, spikes=0)
    ends = {"line_pressure": 1.4 * drop + random.normal(0, 2, len(time)), "line_pressure.2": 0.4 * drop}
    assert fitted({"time": time, "velocity": speed, **ends}).fits[0].values == approx([0.05], rel=0.003)


@pytest.mark.parametrize(
    ("line_pressure", "facts", "warned"), [(2e3, {}, False), (3e5, {}, True), (3e5, {"pressure_zero": "off"}, False)]
)
def test_a_yield_stress_from_two_large_pressures_needs_a_zero(codes, line_pressure, facts, warned):
    ends = {"upstream_pressure": DROP + 3000 + line_pressure, "downstream_pressure": 0 * DROP + line_pressure}
    run = dataset("loop", "mud", {"velocity": VELOCITY, **ends}, **RIG | {"density": 1100.0}, **facts)
    assert ("zero" in codes(*labfit.fit(run, models="bingham").fits)) == warned
