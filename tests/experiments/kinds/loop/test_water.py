"""Water as a check of the rig. The losses are from the package `fluids`, and from Poiseuille's law."""

import re

import numpy as np
import pytest
from fluids.friction import Colebrook
from pytest import approx
from simulate import dataset, loop, noisy, pipe_stress

import labfit

RIG = {"pipe_diameter": 0.038, "tap_distance": 2.5}
FLOW = np.geomspace(0.5e-3, 6e-3, 14)


def loss(flow, bore=0.038, roughness=0.0, density=998.21, viscosity=1.0016e-3):
    velocity = flow / (np.pi * bore**2 / 4)
    numbers = density * velocity * bore / viscosity
    darcy = [64 / number if number < 2100 else Colebrook(float(number), roughness / bore) for number in numbers]
    return np.array(darcy) * 2.5 / bore * density * velocity**2 / 2


def water(drop, flow=FLOW, name="water", **facts):
    return dataset("loop", name, {"flow_rate": flow, "pressure_drop": drop}, **{**RIG, "temperature": 293.15, **facts})


def colebrook(*runs, **options):
    return labfit.fit(runs, jobs=1, **options).select(model="colebrook")[0]


def notice(fit, code):
    return next(warning for warning in fit.warnings if warning.code == code)


@pytest.mark.parametrize("roughness", [0.0, 5e-6, 50e-6, 500e-6])
def test_water_needs_no_facts_and_gives_the_roughness(random, roughness):
    results = labfit.fit(water(noisy(random, loss(FLOW, roughness=roughness), 0.003)))
    (fit,) = results.select(recommended=True)
    assert fit.model == "colebrook" and fit.values == approx([roughness], rel=0.03, abs=3e-7)
    assert fit.verdict == "good" and "passes" in fit.method and "Moody" in fit.figure.title
    assert results.datasets[0].derived["Colebrook_rms_error"].value < 0.5


def test_the_band_of_the_roughness_follows_colebrook(random):
    fit = colebrook(water(noisy(random, loss(FLOW, roughness=50e-6), 0.01)))
    ends = [Colebrook(1e5, end / 0.038) for end in fit.parameters["roughness"].ci95]
    assert np.ptp(fit.band(1e5)) == approx(np.ptp(ends), rel=0.02)


def test_its_laminar_points_give_the_viscosity(random):
    flow = np.append(np.geomspace(5e-6, 5e-5, 6), FLOW)
    (fit,) = labfit.fit(water(noisy(random, loss(flow), 0.005), flow)).select(recommended=True)
    assert fit.model == "newtonian" and fit.values == approx([1.0016e-3], rel=0.01)


def test_water_that_warms_has_its_viscosity_at_each_point():
    flow = FLOW[:12]
    drop = np.append(loss(flow[:6], roughness=2e-5), loss(flow[6:], roughness=2e-5, viscosity=0.7972e-3))
    run = water(drop, flow, density=998.21)
    run.columns["temperature"] = np.repeat([293.15, 303.15], 6)
    fit = colebrook(run)
    assert fit.values == approx([2e-5], rel=0.01) and fit.verdict == "good"


@pytest.mark.parametrize("sign", [1, -1])
def test_an_offset_is_offered_and_not_taken_off(random, sign):
    drop = noisy(random, loss(FLOW, roughness=50e-6), 0.003) + 120
    results = labfit.fit(water(sign * drop))
    (fit,) = results.select(model="colebrook")
    assert results.datasets[0].points["pressure_drop"] == approx(drop)
    assert fit.values == approx([50e-6], rel=0.03) and fit.derived["gauge_offset"].value == approx(120, abs=3)
    assert fit.verdict == "check"
    assert colebrook(water(sign * drop), settings=notice(fit, "zero").fix.settings).verdict == "good"


def test_a_loss_under_the_smooth_pipes_names_the_bore_that_would_give_it(random):
    fit = colebrook(water(noisy(random, loss(FLOW, bore=0.040), 0.003)))
    bore = re.search(r"bore of ([\d.]+) mm", notice(fit, "rig-check").message)[1]
    assert float(bore) == approx(40, abs=0.1) and fit.verdict == "poor"


@pytest.mark.parametrize(
    ("flow", "factor", "fails"),
    [(FLOW, 0.97, False), (FLOW, 0.92, True), (FLOW, 9, True), (FLOW / 110, 1.05, False), (FLOW / 110, 1.3, True)],
)
def test_only_an_impossible_loss_fails(random, codes, flow, factor, fails):
    results = labfit.fit(water(noisy(random, factor * loss(flow), 0.003), flow))
    assert ("rig-check" in codes(*results.fits)) == fails


def test_a_failed_rig_marks_its_other_runs_and_all_that_rests_on_them(random, codes):
    nominal = np.geomspace(2, 400, 12)

    def mud(name, bore):
        return loop(name, nominal, noisy(random, pipe_stress(nominal, 8.0, 0.9, 0.55), 0.003), bore)

    runs = [
        water(0.85 * loss(FLOW)),
        mud("here", 0.038),
        mud("elsewhere", 0.05),
        mud("joint", 0.038),
        mud("joint", 0.02),
    ]
    results = labfit.fit(runs, models="herschel-bulkley", jobs=1)
    verdicts = {(fit.sample, len(fit.datasets)): fit.verdict for fit in results.select(recommended=True)}
    assert [verdicts[key] for key in (("here", 1), ("elsewhere", 1), ("joint", 2))] == ["check", "good", "check"]

    renamed = mud("here", 0.038)
    renamed.facts["rig"] = water(FLOW, rig="B").facts["rig"]
    results = labfit.fit([water(0.85 * loss(FLOW), rig="A"), renamed], jobs=1)
    assert "rig-check" not in codes(*results.select(sample="here"))


@pytest.mark.parametrize("facts", [{"density": 1200.0}, {"density": 1010.0, "concentration": 0.01}])
def test_a_name_does_not_make_a_slurry_water(facts):
    assert not labfit.fit(water(loss(FLOW), **facts), strict=False).select(model="colebrook")


def test_waters_reading_with_no_flow_is_the_gauges_zero():
    fit = colebrook(water(np.append(0, loss(FLOW, roughness=50e-6)) + 80, np.append(0, FLOW)))
    assert fit.values == approx([50e-6], rel=0.005) and fit.verdict == "good"


def test_water_that_is_all_laminar_gives_a_verdict_on_the_rig():
    flow = np.geomspace(3e-6, 4e-5, 8)
    (fit,) = labfit.fit(water(1.03 * loss(flow), flow)).select(recommended=True)
    assert "passes" in fit.method and fit.derived["over_poiseuille"].value == approx(3, abs=0.1)


@pytest.mark.parametrize(("bore", "fails"), [(0.038, False), (0.035, True)])
def test_a_narrow_bore_does_not_pass_for_roughness_where_that_is_stated(codes, bore, fails):
    fit = colebrook(water(loss(FLOW, bore, roughness=10e-6), roughness=5e-6))
    assert ("rig-check" in codes(fit)) == fails and ("passes" in fit.method) != fails


def test_an_empty_bucket_that_was_not_timed_is_a_reading_with_no_flow():
    buckets = {"volume": np.append(0, 10 * FLOW), "fill_time": np.append(0, np.full(len(FLOW), 10.0))}
    drop = np.append(0, loss(FLOW, roughness=50e-6)) + 80
    fit = colebrook(dataset("loop", "water", {**buckets, "pressure_drop": drop}, **RIG))
    assert fit.values == approx([50e-6], rel=0.005) and fit.verdict == "good"
