"""Sand in water. The drag coefficient 3.761 and the velocities are worked out for 0.3 mm quartz in a 0.2 m pipe."""

import numpy as np
import pytest
from fluids.friction import Colebrook
from pytest import approx
from simulate import RATES, dataset, noisy, pipe_stress

import labfit

RIG = {"pipe_diameter": 0.2, "tap_distance": 5.0}
SAND = {"particle_diameter": 0.3e-3, "particle_density": 2650.0, "concentration": 0.15}
VELOCITY = np.linspace(2.4, 7, 12)


def loss(velocity, K=82.0, m=1.5, share=0.15):
    darcy = np.array([Colebrook(float(speed) * 0.2 / 1.0034e-6, 45e-6 / 0.2) for speed in velocity])
    psi = velocity**2 * 3.761**0.5 / (9.80665 * 0.2 * (2650 / 998.21 - 1))
    return darcy * 5 / 0.2 * 998.21 * velocity**2 / 2 * (1 + share * K * psi**-m)


def run(velocity, drop, name="sand", **facts):
    return dataset("loop", name, {"velocity": velocity, "pressure_drop": drop}, **RIG, **facts)


def models(*runs):
    return {fit.model for fit in labfit.fit(runs, jobs=1, strict=False).select(kind="loop", recommended=True)}


def test_sand_gets_durands_constants_and_its_deposition_velocities(random):
    velocity = np.linspace(1.9, 6, 14)
    (fit,) = labfit.fit(run(velocity, noisy(random, loss(velocity, 120, 1.3), 0.002), roughness=45e-6, **SAND)).fits
    assert fit.model == "durand" and fit.values == approx([120, 1.3], rel=0.01) and fit.verdict == "good"
    assert fit.parameters["K"].published == 82 and fit.parameters["K"].differs
    found = [fit.derived[f"deposition_velocity_{name}"].value for name in ("durand", "wilson", "oroskar_turian")]
    assert found == approx([2.283, 2.606, 2.509], rel=0.015)
    fine = np.linspace(1.9, 6, 400)
    assert fit.derived["minimum_velocity"].value == approx(fine[loss(fine, 120, 1.3).argmin()], rel=0.04)
    assert fit.figure.png().startswith(b"\x89PNG")


def test_flows_over_a_bed_stay_out_of_the_fit(random):
    velocity = np.append([1.0, 1.3, 1.6, 1.9], VELOCITY)
    drop = noisy(random, loss(np.maximum(velocity, 2.2)), 0.003)
    (fit,) = labfit.fit(run(velocity, drop, roughness=45e-6, **SAND)).fits
    assert fit.values == approx([82, 1.5], rel=0.02) and fit.ranges["velocity"][0] == 2.4


def test_the_water_runs_roughness_is_offered_and_not_applied():
    runs = [run(VELOCITY, loss(VELOCITY), **SAND), run(VELOCITY, loss(VELOCITY, share=0), "water")]
    (fit,) = labfit.fit(runs, jobs=1).select(model="durand")
    (offer,) = [warning for warning in fit.warnings if warning.code == "assumed-roughness"]
    assert fit.derived["roughness"].value == 0 and fit.verdict == "check"
    assert labfit.fit(runs[0], offer.fix.settings).fits[0].values == approx([82, 1.5], rel=0.005)


def test_a_loss_that_falls_asks_for_the_particles(random):
    velocity = np.linspace(1.2, 5, 12)
    hook = run(velocity, noisy(random, loss(velocity), 0.01), density=1246.0, roughness=45e-6)
    results = labfit.fit(hook, strict=False)
    assert not results.fits and "settle" in results.problems[0].message
    assert labfit.fit(hook, results.problems[0].fix.settings).fits[0].values == approx([82, 1.5], rel=0.05)


@pytest.mark.parametrize(
    ("facts", "settles"),
    [
        ({}, True),
        ({"settling": "off"}, False),
        ({"particle_diameter": 30e-6}, False),
        ({"particle_diameter": 30e-6, "settling": "on"}, True),
        ({"concentration": 0.45}, False),
    ],
)
def test_fine_or_dense_slurries_do_not_settle_and_the_user_has_the_last_word(facts, settles):
    velocity = np.linspace(3, 7, 10)
    assert ("durand" in models(run(velocity, loss(velocity), **SAND | facts))) == settles


def test_coarse_grains_in_a_mud_with_a_yield_stress_are_fitted_as_a_mud_with_a_warning(codes):
    velocity = np.geomspace(0.1, 2, 10)
    mud = run(velocity, pipe_stress(8 * velocity / 0.2, 20, 0.05, 1) * 4 * 5 / 0.2, **SAND)
    cup = dataset("flow-curve", "sand", {"shear_rate": RATES, "shear_stress": 20 + 0.05 * RATES})
    (fit,) = labfit.fit([mud, cup], jobs=1).select(kind="loop", recommended=True)
    assert fit.model == "bingham" and "settling" in codes(fit)


@pytest.mark.parametrize(("factors", "warned"), [([1.4], False), ([1.4, 1.25, 1.1], True)])
def test_a_muds_loss_that_falls_is_a_suspicion_and_one_high_point_is_none(random, codes, factors, warned):
    velocity = np.geomspace(0.05, 1.5, 12)
    drop = noisy(random, pipe_stress(8 * velocity / 0.2, 20, 0.05, 1) * 4 * 5 / 0.2, 0.005)
    drop[: len(factors)] *= factors
    assert ("settling" in codes(*labfit.fit(run(velocity, drop, density=1300.0)).fits)) == warned


SHARES = np.linspace(0.10, 0.16, 12)
MEASURED = {
    "concentration": SHARES,
    "density": 998.21 + SHARES * (2650 - 998.21),
    "weight_concentration": 2650 * SHARES / (998.21 + SHARES * (2650 - 998.21)),
}


@pytest.mark.parametrize("key", MEASURED)
def test_each_flow_has_its_own_concentration(key):
    facts = {"particle_diameter": 0.3e-3, "particle_density": 2650.0, key: float(np.median(MEASURED[key]))}
    sand = run(VELOCITY, loss(VELOCITY, share=SHARES), roughness=45e-6, **facts)
    sand.columns[key] = MEASURED[key]
    assert labfit.fit(sand).fits[0].values == approx([82, 1.5], rel=0.005)


def test_the_run_with_no_solids_is_the_water_run():
    (fit,) = labfit.fit(run(VELOCITY, loss(VELOCITY, share=0), **SAND | {"concentration": 0.0})).select(
        recommended=True
    )
    assert fit.model == "colebrook" and fit.values == approx([45e-6], rel=0.01)


@pytest.mark.parametrize("slowest", [2.2, 2.6, 4.0])
def test_sand_whose_particles_are_not_stated_gets_a_word_of_settling(random, slowest):
    velocity = np.linspace(slowest, 7, 10)
    results = labfit.fit(run(velocity, noisy(random, loss(velocity, 150), 0.005), density=1246.0), strict=False)
    said = [*results.problems, *(warning for fit in results.fits for warning in fit.warnings)]
    assert any("settle" in each.message for each in said)
    assert not results.select(verdict="good")
