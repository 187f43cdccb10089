"""The rig's stated accuracies, against the powers with which each quantity enters a result."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import t
from simulate import RATES, dataset, gap_stress, pipe_stress

import labfit
from labfit.experiments import run as runner

NOMINAL = np.geomspace(1, 100, 10)
RIG = {"pipe_diameter": 0.038, "tap_distance": 2.5, "density": 1200.0}
WIGGLE = np.resize([1, -1, -1, 1], 30)


def stated(**accuracies):
    return {f"accuracy.{key}": text for key, text in accuracies.items()}


def loop(fluid=(0.0, 0.5, 1.0), noise=1e-6, name="mud", bore=0.038, **facts):
    stress = pipe_stress(NOMINAL, *fluid) * (1 + noise * WIGGLE[:10])
    columns = {"flow_rate": NOMINAL * np.pi * bore**3 / 32, "pressure_drop": 4 * stress * 2.5 / bore}
    return dataset("loop", name, columns, **RIG | {"pipe_diameter": bore} | facts)


def fit_of(runs, model, **wanted):
    return labfit.fit(runs, models=model, jobs=1).select(model=model, **wanted)[0]


def relative(parameter):
    """The standard uncertainty over the value, where the rig's part is all of it."""
    return np.ptp(parameter.total95) / 2 / 1.96 / abs(parameter.value)


def test_the_bore_is_most_of_a_viscositys_uncertainty():
    rig = stated(pressure_drop="1 %", pipe_diameter="1 %", flow_rate="1 %", tap_distance="0.2 %")
    mu = fit_of(loop(**rig), "newtonian").parameters["mu"]
    assert relative(mu) == approx(0.0212, abs=1e-4)
    assert mu.largest_source == "pipe_diameter" and mu.budget["pipe_diameter"] == approx(0.89, abs=0.005)
    assert sum(mu.budget.values()) == approx(1) and np.ptp(mu.ci95) < 1e-5


@pytest.mark.parametrize(
    ("key", "tau_y", "K"),
    [("pressure_drop", 1, 1), ("pipe_diameter", 1, 2.8), ("tap_distance", 1, 1), ("flow_rate", 0, 0.6)],
)
def test_each_scale_error_enters_with_its_power_and_none_moves_n(key, tau_y, K):
    fit = fit_of(loop((5.0, 0.8, 0.6), **stated(**{key: "2 %"})), "herschel-bulkley")
    assert [relative(one) for one in fit.parameters.values()] == approx([0.01 * tau_y, 0.01 * K, 0], abs=1e-4)


def test_an_error_of_zero_does_move_n():
    run = loop((0.0, 0.8, 0.6), **stated(pressure_drop="4 Pa"))
    fit = fit_of(run, "power-law")
    slope = np.polyfit(np.log(NOMINAL), np.log(run.columns["pressure_drop"] + 2), 1)[0]
    assert relative(fit.parameters["n"]) == approx(abs(slope / 0.6 - 1), rel=0.02)


@pytest.mark.parametrize(
    "columns",
    [
        lambda flow, drop: {"velocity": flow / (np.pi * 0.019**2), "head_loss": drop / (1200 * 9.80665)},
        lambda flow, drop: {"mass_flow": 1200 * flow, "upstream_pressure": 3 * drop, "downstream_pressure": 2 * drop},
        lambda flow, drop: {"nominal_rate": NOMINAL, "wall_stress": drop * 0.038 / 10},
        lambda flow, drop: {"volume": 20 * flow, "fill_time": np.full(10, 20.0), "pressure_gradient": drop / 2.5},
    ],
    ids=["velocity and head", "mass flow and two gauges", "reduced already", "bucket and gradient"],
)
@pytest.mark.parametrize("gauge", ["1 %", "3 Pa"])
def test_a_column_that_was_worked_out_carries_the_errors_of_its_sources(columns, gauge):
    plain = loop(**stated(pressure_drop=gauge, pipe_diameter="0.2 mm", flow_rate="2 %", tap_distance="10 mm"))
    other = replace(plain, columns=columns(*plain.columns.values()))
    expected, found = (fit_of(run, "newtonian").parameters["mu"] for run in (plain, other))
    assert found.total95 == approx(expected.total95, rel=1e-4) and found.budget == approx(expected.budget, abs=2e-3)


def test_zeroing_a_log_does_not_hide_the_gauges_accuracy(random):
    table = loop(**stated(pressure_drop="20 Pa"))
    steps = {key: np.repeat(np.append(0, values[3:]), 60) for key, values in table.columns.items()}
    steps["pressure_drop"] += 300 + random.normal(0, 0.5, 480)
    steps["flow_rate"] += random.normal(0, 1e-8, 480)
    log = replace(table, columns=steps | {"time": np.arange(480.0)})
    expected = np.mean(10 / table.columns["pressure_drop"][3:])
    assert relative(fit_of(log, "newtonian").parameters["mu"]) == approx(expected, rel=0.03)


def test_the_zeros_of_two_gauges_at_the_ends_do_not_cancel():
    one = loop(**stated(pressure_drop="4 Pa"))
    flow, drop = one.columns.values()
    two = loop(**stated(line_pressure="4 Pa"))
    two.columns = {"flow_rate": flow, "line_pressure": 3 * drop, "line_pressure.2": 2 * drop}
    single, both = (relative(fit_of(run, "newtonian").parameters["mu"]) for run in (one, two))
    assert both == approx(2**0.5 * single, rel=0.01)


def test_a_velocity_with_its_own_accuracy_was_measured_and_does_not_follow_the_bore():
    run = loop(**stated(velocity="0 %", pipe_diameter="1 %"))
    run.columns["velocity"] = run.columns.pop("flow_rate") / (np.pi * 0.019**2)
    assert relative(fit_of(run, "newtonian").parameters["mu"]) == approx(2 * 0.005, rel=0.01)


@pytest.mark.parametrize("raw", [True, False], ids=["speed and torque", "rate and stress"])
def test_a_viscometers_radii_enter_by_the_couette_relation(raw):
    inner, outer, height = 0.020, 0.021, 0.06
    stress = gap_stress(RATES, outer / inner, 0.0, 0.5, 1.0) * (1 + 1e-6 * WIGGLE)
    columns = {"shear_rate": RATES, "shear_stress": stress}
    if raw:
        columns = {"speed": RATES * (1 - (inner / outer) ** 2) / 2, "torque": stress * 2 * np.pi * inner**2 * height}
    rig = {"rotor_radius": inner, "cup_radius": outer, "rotor_height": height, **stated(rotor_radius="0.02 mm")}
    mu = fit_of(dataset("flow-curve", "oil", columns, **rig), "newtonian").parameters["mu"]
    assert relative(mu) == approx(2 * inner**-3 / (inner**-2 - outer**-2) * 1e-5, rel=0.01)  # Margules


def test_scatter_and_rig_combine_by_welch_and_satterthwaite():
    fit = fit_of(loop(noise=0.02, **stated(pressure_drop="1.2 %")), "newtonian")
    mu = fit.parameters["mu"]
    scatter, rig = mu.stderr / mu.value, 0.006
    dof = 9 * (1 + rig**2 / scatter**2) ** 2
    assert np.log(mu.total95[1] / mu.value) == approx(t.ppf(0.975, dof) * np.hypot(scatter, rig), rel=2e-3)
    assert fit.statistics["total_dof"] == approx(dof, rel=0.01)
    assert fit.total_covariance[0, 0] == approx(mu.value**2 * (scatter**2 + rig**2), rel=2e-3)
    assert mu.budget["scatter"] == approx(scatter**2 / (scatter**2 + rig**2), rel=2e-3)


def test_the_band_and_what_is_derived_hold_the_rig_too():
    fit = fit_of(loop(**stated(pressure_drop="2 %")), "newtonian")
    assert np.log(fit.band(10.0)[1] / 5) == approx(0.0196, rel=0.01)
    assert relative(fit.derived["apparent_viscosity"]) == approx(0.01, rel=0.01)


def test_no_interval_passes_a_bound():
    fit = fit_of(loop((0.002, 0.5, 1.0), **stated(pressure_drop="10 Pa")), "bingham")
    assert fit.parameters["tau_y"].ci95[0] > 0 and fit.parameters["tau_y"].total95[0] == 0


def friction_tables(count, **facts):
    reynolds = np.geomspace(4.5e3, 1.4e4, 6)
    return [
        dataset(
            "friction",
            f"n {n}",
            {"reynolds": reynolds, "darcy": 1.015 * (0.179 * n + 0.171) * reynolds**-0.25 * (1 + 1e-5 * sign)},
            flow_index=n,
            **facts,
        )
        for n, sign in zip(np.linspace(0.3, 0.9, count), WIGGLE, strict=False)
    ]


@pytest.mark.parametrize("count", [4, 12])
def test_an_error_that_samples_share_does_not_average_out(count):
    fit = fit_of(friction_tables(count, **stated(pressure_drop="2 %")), "yoo-omega")
    assert [relative(one) for one in fit.parameters.values()] == approx([0.01, 0.01], rel=0.01)


def test_differs_goes_by_the_total():
    alone = fit_of(friction_tables(5), "yoo-omega")
    whole = fit_of(friction_tables(5, pipe_diameter=0.038, **stated(pipe_diameter="0.2 mm")), "yoo-omega")
    assert [one.differs for one in alone.parameters.values()] == [True, True]
    assert [one.differs for one in whole.parameters.values()] == [False, False]
    assert whole.values == approx(alone.values)


def test_two_bores_have_an_error_each_and_one_gauge():
    rig = stated(pipe_diameter="0.4 %", pressure_drop="1 %")
    runs = [replace(loop(bore=bore, noise=1e-3, **rig), id=f"{bore}") for bore in (0.027, 0.05)]
    fits = labfit.fit(runs, models="newtonian", jobs=1).select(recommended=True)
    (joint,) = (fit for fit in fits if len(fit.datasets) == 2)
    moves = sorted(abs(shift[0]) / 0.5 for shift in joint.shifts.values())
    assert moves == approx([4 * 0.002 / 2, 4 * 0.002 / 2, 0.005], rel=0.01)


def test_the_air_experiments_have_a_total_too():
    time = np.arange(0, 150, 0.1)
    columns = {"time": time, "line_pressure": 2e3 + 4e4 * (time % 10 > 7) + 50 * np.resize(WIGGLE, len(time))}
    facts = {"pipe_diameter": 0.3, "flow_rate": 0.03, "air_flow": 0.1, **stated(pipe_diameter="1 %", air_flow="4 %")}
    _, l_mud, l_air = fit_of(dataset("slug-trace", "run", columns, **facts), "slug-cycle").parameters.values()
    assert [relative(l_mud), relative(l_air)] == approx([0.01, np.hypot(0.01, 0.02)], rel=0.01)


def test_a_decision_that_the_error_tips_is_no_part_of_its_slope():
    """The highest rate lies on the very edge of those that are fitted, and off the curve."""
    stress = 0.5 * RATES * (1 + 1e-6 * WIGGLE)
    stress[-1] *= 1.025
    facts = {"rate_max": RATES[-1] / 1.00199, "outliers": "off", "trim": "off", **stated(shear_rate="1 %")}
    fit = fit_of(dataset("flow-curve", "oil", {"shear_rate": RATES, "shear_stress": stress}, **facts), "newtonian")
    assert fit.statistics["points"] == 30
    assert abs(*fit.shifts.values())[0] == approx(0.005 * fit.values[0], rel=0.01)


def test_with_no_accuracy_the_total_is_the_scatter_and_nothing_is_fitted_twice(monkeypatch):
    calls, analyse = [], runner.analyse_one
    monkeypatch.setattr(runner, "analyse_one", lambda task: calls.append(task) or analyse(task))
    fit = fit_of(loop(noise=0.02), "newtonian")
    mu = fit.parameters["mu"]
    assert (mu.total95, mu.budget, fit.total_covariance, len(calls)) == (mu.ci95, {}, None, 1)


def test_an_accuracy_that_bears_on_nothing_is_told_of():
    results = labfit.fit(loop(**stated(air_flow="1 %")), models="newtonian")
    assert [problem.where for problem in results.skipped] == ["accuracy.air_flow"]


def test_an_amount_of_a_quantity_that_is_not_stated_is_warned_of(codes):
    assert "setting" in codes(fit_of(friction_tables(1, **stated(pipe_diameter="0.2 mm")), "yoo-turbulent"))
    fit = fit_of(friction_tables(1, **stated(pipe_diameter="0.4 %")), "yoo-turbulent")
    assert "setting" not in codes(fit) and relative(fit.parameters["omega"]) == approx(4.75 * 0.002, rel=0.01)
