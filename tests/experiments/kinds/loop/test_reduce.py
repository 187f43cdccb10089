"""Each correction and each warning of a loop run or a friction table, beside a run that does not need it."""

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset, logged, loop, noisy, pipe_stress

import labfit

RIG = {"pipe_diameter": 0.038, "tap_distance": 2.5, "density": 1250.0}
MUD, NOMINAL = (8.0, 0.9, 0.55), np.geomspace(20, 400, 7)
VELOCITY, DROP = NOMINAL * 0.038 / 8, pipe_stress(NOMINAL, *MUD) * 4 * 2.5 / 0.038
LEVELS = np.array([VELOCITY, DROP])


def fit_log(time, signals, **facts):
    columns = {"time": time, "velocity": signals[0], "pressure_drop": signals[1]}
    return labfit.fit(dataset("loop", "log", columns, **RIG, **facts), models="herschel-bulkley")


def fit_table(velocity, drop, **facts):
    return labfit.fit(dataset("loop", "run", {"velocity": velocity, "pressure_drop": drop}, **RIG, **facts))


def both_regimes(random, name, fluid, omega=0.25, noise=0.002, laminar=8, **facts):
    """Laminar flows up to Re = 1200, and five turbulent ones with Darcy f = omega·Re^(−1/4)."""
    grid = np.geomspace(0.1, 1e5, 2000)
    along = 1250 * (grid * 0.038) ** 2 / 8 / pipe_stress(grid, *fluid)
    numbers = np.append(np.geomspace(20, 1200, laminar), np.geomspace(6000, 14000, 5))
    velocity = np.interp(numbers, along, grid) * 0.038 / 8
    darcy = np.append(noisy(random, 64 / numbers[:-5], noise), noisy(random, omega * numbers[-5:] ** -0.25, 0.002))
    drop = darcy * 2.5 / 0.038 * 1250 * velocity**2 / 2
    return dataset("loop", name, {"velocity": velocity, "pressure_drop": drop}, **RIG, **facts)


def test_the_flow_meters_zero_is_taken_off(random):
    time, signals = logged(random, np.column_stack([(0, 0), LEVELS]), 300, noise=0.002, ripple=0)
    signals[0] += random.normal(0.01, 2e-4, len(time))
    run = fit_log(time, signals).datasets[0]
    assert run.points["velocity"] == approx(VELOCITY, rel=0.003)
    assert run.derived["velocity_zero"].value == approx(0.01, rel=0.02)


def test_a_zero_from_a_rest_after_flow_is_used_and_warned_of(random, codes):
    time, signals = logged(random, np.column_stack([LEVELS, (0, 0)]), 300, noise=0.002, ripple=0, settling=0.02)
    signals[1] += random.normal(300, 5, len(time))
    results = fit_log(time, signals)
    assert results.datasets[0].points["pressure_drop"] == approx(DROP, rel=0.003)
    assert "zero" in codes(*results.fits)


@pytest.mark.parametrize(("facts", "warned"), [({}, True), ({"pressure_zero": "off"}, False)])
def test_a_tables_reading_at_no_flow_is_told_of_and_left_in(codes, facts, warned):
    results = fit_table(np.append(0, VELOCITY), np.append(200, DROP), **facts)
    assert results.datasets[0].points["pressure_drop"][1:] == approx(DROP)
    assert ("zero" in codes(*results.fits)) == warned


@pytest.mark.parametrize("creep", [0.0, 0.3])
def test_a_step_whose_pressure_creeps_is_unsettled(random, codes, creep):
    time, signals = logged(random, LEVELS, 300, noise=0.002, ripple=0, settling=0.02)
    signals[1, 900:1200] *= np.linspace(1, 1 + creep, 300)
    results = fit_log(time, signals)
    assert ("unsettled" in codes(*results.fits)) == bool(creep)
    assert len(results.datasets[0].points["used"]) == 7 - bool(creep)


def test_settling_and_spikes_stay_out_of_a_steps_mean(random):
    time, signals = logged(random, LEVELS, 400, noise=0.002, ripple=0, settling=0.08, spikes=0.02)
    assert fit_log(time, signals).datasets[0].points["pressure_drop"] == approx(DROP, rel=0.002)


def test_a_log_written_newest_first_takes_the_same_zero(random, codes):
    time, signals = logged(random, np.column_stack([(0, 0), LEVELS]), 300, noise=0.002, ripple=0)
    signals[1] += random.normal(300, 5, len(time))
    results = fit_log(time[::-1], signals[:, ::-1])
    assert results.datasets[0].points["pressure_drop"] == approx(DROP, rel=0.003)
    assert "zero" not in codes(*results.fits)


def test_a_pinned_sensor_is_warned_of(random, codes):
    time, signals = logged(random, LEVELS, 200, ripple=0)
    signals[1] = np.minimum(signals[1], DROP[5:].mean())
    assert "bad-readings" in codes(*fit_log(time, signals).fits)


def test_a_minor_loss_cannot_come_off_a_gradient_of_unknown_length():
    columns = {"velocity": VELOCITY, "pressure_gradient": DROP / 2.5}
    with pytest.raises(labfit.LabfitError, match="tap_distance"):
        labfit.fit(dataset("loop", "run", columns, pipe_diameter=0.038, density=1250.0, minor_loss=1.5))


def test_omegas_interval_holds_the_uncertainty_of_the_laminar_curve(random):
    """The turbulent points scatter by 0.2 %, but their Re comes from a laminar leg that scatters by 4 %."""
    runs = [both_regimes(random, "mud", (0.0, 0.5, 0.5), noise=0.04) for _ in range(20)]
    fits = [labfit.fit(run, models=["power-law"]).select(model="yoo-turbulent")[0] for run in runs]
    intervals = [fit.parameters["omega"].ci95 for fit in fits]
    assert sum(low < 0.25 < high for low, high in intervals) >= 17


@pytest.mark.parametrize(("fluid", "warned"), [((0.0, 0.5, 0.5), False), ((3.0, 0.05, 1.0), True)])
def test_omega_of_a_fluid_that_is_no_power_law_is_warned_of(random, codes, fluid, warned):
    (fit,) = labfit.fit(both_regimes(random, "mud", fluid)).select(model="yoo-turbulent")
    assert ("not-power-law" in codes(fit)) == warned


def test_such_a_fluid_stays_out_of_omega_across_samples(random):
    runs = [both_regimes(random, f"n{n}", (0.0, 0.5, n), 0.179 * n + 0.171) for n in (0.3, 0.45, 0.6, 0.75)]
    results = labfit.fit([*runs, both_regimes(random, "plastic", (3.0, 0.05, 1.0))], jobs=1)
    (fit,) = results.select(model="yoo-omega")
    assert "plastic" not in fit.points["sample"]
    assert fit.values == approx([0.179, 0.171], rel=0.02)


def test_eta_of_a_slurry_that_is_plainly_not_newtonian_is_poor_and_kept_out_of_the_summary(random):
    (fit,) = fit_table(VELOCITY, noisy(random, DROP, 0.003), concentration=0.48).select(model="yoo-laminar")
    assert fit.verdict == "poor" and fit.rival


@pytest.mark.parametrize(("factor", "warned"), [(1.0, False), (1.3, True)])
def test_bores_that_disagree_and_not_by_slip_are_warned_of(random, factor, warned):
    stress = pipe_stress(NOMINAL, *MUD)
    narrow = loop("mud", NOMINAL, noisy(random, factor * stress, 0.003), 0.02)
    wide = loop("mud", NOMINAL, noisy(random, stress, 0.003), 0.04)
    (joint,) = [fit for fit in labfit.fit([narrow, wide], jobs=1).select(recommended=True) if len(fit.datasets) == 2]
    assert any("bores disagree" in warning.message for warning in joint.warnings) == warned


def test_a_flow_curve_at_another_temperature_is_not_held_against_the_loop(codes):
    stress = 2 * (8 + 0.9 * RATES**0.55)
    cup = dataset("flow-curve", "run", {"shear_rate": RATES, "shear_stress": stress}, temperature=278.0)
    run = dataset("loop", "run", {"velocity": VELOCITY, "pressure_drop": DROP}, temperature=300.0, **RIG)
    results = labfit.fit([cup, run], jobs=1)
    assert "disagrees" not in codes(*results.fits)
    assert any("temperature" in skipped.message for skipped in results.skipped)


@pytest.mark.parametrize(("facts", "warned"), [({}, False), ({"concentration": 0.2}, True)])
def test_reynolds_numbers_that_cannot_be_the_carriers_are_warned_of(codes, facts, warned):
    number = np.geomspace(5e3, 1.4e4, 6)
    table = dataset("friction", "clay", {"reynolds": number, "darcy": 0.26 * number**-0.25}, flow_index=0.5, **facts)
    (fit,) = labfit.fit(table).fits
    assert ("assumed-reynolds" in codes(fit)) == warned
    assert fit.values == approx([0.26])


def test_a_friction_table_in_the_carriers_reynolds_numbers_gives_omega_at_the_slurrys_own():
    own = np.array([300, 600, 1000, 1500, 6000, 9000, 13000])
    darcy = np.where(own < 2100, 64 / own, 0.316 * own**-0.25)
    results = labfit.fit(dataset("friction", "silt", {"reynolds": 30 * own, "darcy": darcy}, concentration=0.45))
    assert results.select(model="yoo-laminar")[0].values == approx([64 * 30])
    assert results.select(model="yoo-turbulent")[0].values == approx([0.316])
