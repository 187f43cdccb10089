"""Void fraction, slug traces and air lifts."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset

import labfit

SHARE = np.linspace(0.15, 0.9, 12)
LINE = {"flow_rate": 3e-3, "line_pressure": 50e3, "pipe_diameter": 0.082, "density": 1250.0, "temperature": 303.15}
AIR = 3e-3 * SHARE / (1 - SHARE) * 151325 / 101325 * 273.15 / 303.15


def tank(name, B_k, **facts):
    odds = (1 - SHARE) / SHARE
    void = 1 / (1 + B_k * (1250 / 1.7390) ** 0.46 * odds**0.25 + odds)
    columns = {"air_flow": np.append(0, AIR), "tank_level": 0.4 + np.append(0, void) * 0.082**2 * 18 / 0.8**2}
    return dataset("void", name, columns, aerated_length=18.0, tank_diameter=0.8, **LINE, **facts)


def test_b_k_is_pooled_by_regime_and_not_at_all_where_that_is_unknown():
    runs = [tank("a", 0.045, regime="laminar"), tank("b", 0.026, regime="turbulent"), tank("c", 0.1)]
    results = labfit.fit(runs, models="inoue")
    found = {fit.subset or fit.sample: fit.values[0] for fit in results.fits}
    assert found == approx({"a": 0.045, "b": 0.026, "c": 0.1, "laminar": 0.045, "turbulent": 0.026}, rel=1e-3)
    assert [fit.parameters["B_k"].published for fit in results.select(kind="campaign")] == [0.045, 0.026]


@pytest.mark.parametrize(("viscosity", "regime"), [(1e-3, "turbulent"), (2.0, "laminar")])
def test_the_regime_follows_from_the_samples_flow_curve(viscosity, regime):
    cup = dataset("flow-curve", "mud", {"shear_rate": RATES, "shear_stress": viscosity * RATES})
    assert [fit.subset for fit in labfit.fit([cup, tank("mud", 0.03)]).select(kind="campaign")] == [regime]


def test_a_tank_with_no_reading_without_air_asks_for_one():
    run = tank("mud", 0.03)
    run.columns = {key: values[1:] for key, values in run.columns.items()}
    assert "base_level" in labfit.fit(run, strict=False).problems[0].message
    assert labfit.fit(run, {"base_level": "400 mm"}).select(model="inoue")[0].values == approx([0.03], rel=1e-3)


def test_the_void_near_the_injection_point():
    columns = {"air_flow": AIR, "void_fraction": (0.833 + 0.167 * SHARE**7.02) * SHARE}
    (fit,) = labfit.fit(dataset("void", "mud", columns, **LINE)).select(model="injection-void")
    assert fit.values == approx([0.833, 7.02], rel=1e-4)


def trace(random, ratio, cycle, height=4e4):
    """Mud at 0.5 m/s in a bore of 0.3 m, with air at `ratio` times that speed."""
    time, flow = np.arange(0, 15.3 * cycle, cycle / 80), 0.5 * np.pi * 0.15**2
    pressure = 2e3 + height * (time / cycle % 1 > 0.7) + random.normal(0, 2e3, len(time))
    columns = {"time": time, "line_pressure": pressure}
    return dataset(
        "slug-trace",
        f"run {ratio}",
        columns,
        pipe_diameter=0.3,
        flow_rate=flow,
        air_flow=ratio * flow,
        temperature=273.15,
    )


def test_slug_lengths_and_their_law(random):
    cycles = {ratio: 40 * ratio**0.9 * 0.3 / (0.5 * (1 + ratio)) for ratio in (4, 8, 15, 25)}
    results = labfit.fit([trace(random, *run) for run in cycles.items()])
    assert results.select(sample="run 8")[0].values == approx(cycles[8] * np.array([1, 0.5, 4]), rel=2e-3)
    assert results.select(model="slug-length")[0].values == approx([40, 0.9], rel=0.01)


def test_noise_is_no_train_of_slugs(random):
    assert "no train of slugs" in labfit.fit(trace(random, 4, 20.0, height=0), strict=False).problems[0].message


def test_jangs_lifts_cannot_tell_j_from_zero(codes):
    results = labfit.fit(Path(__file__).parents[2] / "raw_data/air-lift")
    assert results.datasets[0].points["velocity_ratio"] == approx([0.8825, 0.9360, 0.9203, 0.8845, 0.8466], abs=1e-4)
    ratio, loss = results.fits
    assert ratio.values == approx([1.153, -0.111], abs=1e-3) and "unidentified" in codes(ratio)
    assert loss.values[1:] == approx([1.900, -0.915, -0.183], abs=1e-3)
    assert loss.verdict == "poor" and "few-points" in codes(loss)


def test_jangs_rounded_ratios():
    columns = {"solids_flow": np.array([11.2, 6.3, 9.4, 12.6, 11.2]), "gas_flow": np.ones(5)}
    (fit,) = labfit.fit(
        dataset("air-lift", "lifts", columns | {"velocity_ratio": np.array([0.89, 0.94, 0.92, 0.88, 0.85])})
    ).fits
    assert [*fit.values, fit.parameters["J"].stderr] == approx([1.1718, -0.1175, 0.0482], abs=1e-4)


def test_a_total_loss_is_reduced_with_the_crowding_that_the_voidage_gives():
    loading = np.linspace(5, 16, 6)
    ratio, speed = loading**-0.1, 5 / (1.3 * np.pi * 0.225**2)
    air = 4 * 0.004 * 60 / 0.45 * 1.3 * speed**2 / 2
    crowding = (ratio / (loading * 1.3 / 2600 + ratio)) ** -4.65
    solids = air * 3 / 8 * 0.44 / 0.004 * 0.45 / 30e-6 * 1.3 / 2600 * loading * crowding * (1 - ratio) ** 2 / ratio
    columns = {"solids_flow": 5 * loading, "gas_flow": np.full(6, 5.0), "total_loss": 1.3 * 9.80665 * 60 + air + solids}
    rig = {"lift_height": 60.0, "pipe_diameter": 0.45, "gas_density": 1.3, "fanning": 0.004}
    run = dataset("air-lift", "lifts", columns, particle_diameter=30e-6, particle_density=2600.0, **rig)
    assert labfit.fit(run, models="velocity-ratio").fits[0].values == approx([1, -0.1], rel=1e-5)


def test_a_clock_that_shows_whole_seconds_still_times_the_slugs(random):
    run = trace(random, 4, 7.3)
    run.columns["time"] = np.floor(run.columns["time"])
    assert labfit.fit(run).fits[0].parameters["t_f"].value == approx(7.3, rel=2e-3)
