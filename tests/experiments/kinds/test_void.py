"""Each correction and each warning of a void run."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import t as student
from simulate import RATES, dataset

import labfit

SHARE = np.linspace(0.15, 0.9, 12)
VOID_PER_METRE = 0.8**2 / (0.082**2 * 18)


def inoue(B_k, share=SHARE, gauge=50e3, kelvin=303.15):
    air_density = (101325 + gauge) / (287.05 * kelvin)
    odds = (1 - share) / share
    return 1 / (1 + B_k * (1250 / air_density) ** 0.46 * odds**0.25 + odds)


def tank(name="mud", B_k=0.03, rests=(0.4,), noise=0.0, gauge=50e3, kelvin=303.15, mud=3e-3, base=0.4, **facts):
    """A run whose first rows, `rests`, are the levels read with no air."""
    normal_air = mud * SHARE / (1 - SHARE) * (101325 + gauge) / 101325 * 273.15 / kelvin
    level = base + inoue(B_k, SHARE, gauge, kelvin) / VOID_PER_METRE + noise * np.resize([1, -1, -1, 1], len(SHARE))
    columns = {"air_flow": np.append(np.zeros(len(rests)), normal_air), "tank_level": np.append(rests, level)}
    line = {"flow_rate": mud, "line_pressure": gauge, "temperature": kelvin, "density": 1250.0}
    rig = {"pipe_diameter": 0.082, "aerated_length": 18.0, "tank_diameter": 0.8}
    return dataset("void", name, columns, **line, **rig, **facts)


def fit_of(*runs, settings=None, kind="void"):
    (fit,) = labfit.fit(runs, settings, models="inoue", jobs=1).select(model="inoue", kind=kind)
    return fit


@pytest.mark.parametrize(("gauge", "kelvin"), [(200e3, 273.15), (0.0, 333.15)], ids=["pressure", "temperature"])
def test_normal_air_flow_is_carried_to_the_line(gauge, kelvin):
    results = labfit.fit(tank(gauge=gauge, kelvin=kelvin), models="inoue")
    assert results.datasets[0].points["air_share"][1:] == approx(SHARE)
    assert results.fits[0].values == approx([0.03])


def test_the_level_with_no_air_is_the_mean_of_its_readings():
    assert fit_of(tank(rests=(0.397, 0.401, 0.402))).values == approx([0.03])


def test_each_mud_flow_has_its_own_level_with_no_air():
    slow, fast = tank(), tank(mud=6e-3, base=0.39, rests=(0.39,))
    slow.columns = {key: np.append(slow.columns[key], fast.columns[key]) for key in slow.columns}
    slow.columns["flow_rate"] = np.repeat([3e-3, 6e-3], 13)
    fit = fit_of(slow)
    assert fit.values == approx([0.03]) and fit.statistics["rms_percent"] < 1e-6


def test_the_interval_holds_the_scatter_of_the_level_with_no_air():
    rests = (0.399, 0.400, 0.401)
    read = fit_of(tank(rests=rests, noise=1e-3)).parameters["B_k"]
    exact, moved = (
        fit_of(tank(rests=rests, noise=1e-3), settings={"base_level": level}).parameters["B_k"]
        for level in ("400 mm", "400.1 mm")
    )
    per_metre = (moved.value - exact.value) / 1e-4
    assert read.stderr == approx(np.hypot(exact.stderr, per_metre * 1e-3 / np.sqrt(3)), rel=0.06)
    assert np.ptp(read.ci95) > 1.8 * np.ptp(exact.ci95)


def test_one_run_gives_its_regime_the_same_interval():
    run = tank(rests=(0.399, 0.400, 0.401), noise=1e-3, regime="laminar")
    assert fit_of(run, kind="campaign").parameters["B_k"].ci95 == fit_of(run).parameters["B_k"].ci95


def test_a_misread_level_with_no_air_is_warned_of(codes):
    fit = fit_of(tank(rests=(0.406,), noise=1e-4))
    (warning,) = (warning for warning in fit.warnings if warning.code == "zero")
    assert any(f"{millimetres:+.1f} mm" in warning.message for millimetres in np.arange(-6.3, -5.7, 0.1))
    assert "zero" not in codes(fit_of(tank(noise=1e-4)))


def test_a_run_in_both_regimes_is_warned_of_and_pooled_apart(codes):
    cup = dataset("flow-curve", "mud", {"shear_rate": RATES, "shear_stress": 0.05 * RATES})
    results = labfit.fit([cup, tank()], models=["inoue", "newtonian"])
    assert "mixed-regimes" in codes(*results.select(model="inoue", kind="void"))
    reynolds = 1250 * 3e-3 / (np.pi * 0.041**2) / (1 - SHARE) * 0.082 / 0.05
    counts = {fit.subset: fit.statistics["points"] for fit in results.select(kind="campaign")}
    assert counts == {"laminar": np.sum(reynolds < 2100), "turbulent": np.sum(reynolds > 4000)}
    assert "mixed-regimes" not in codes(fit_of(tank(regime="laminar")))


def test_runs_that_differ_widen_the_pooled_interval_and_are_warned_of(codes):
    truths = np.array([0.035, 0.040, 0.045, 0.050])
    fit = fit_of(*(tank(f"mud {B_k}", B_k, noise=1e-4, regime="laminar") for B_k in truths), kind="campaign")
    assert np.ptp(fit.parameters["B_k"].ci95) / 2 == approx(student.ppf(0.975, 3) * truths.std(ddof=1) / 2, rel=0.15)
    assert "scatter" in codes(fit)


def test_runs_that_agree_pool_their_points(codes):
    fit = fit_of(*(tank(name, noise=1e-4, regime="laminar") for name in "abc"), kind="campaign")
    assert fit.statistics["dof"] == 35 and not codes(fit)


@pytest.mark.parametrize(("level", "reason"), [(0.7, "1 or more"), (0.39, "zero or negative")])
def test_an_impossible_void_fraction_is_left_out(codes, level, reason):
    run = tank()
    run.columns["tank_level"][5] = level
    results = labfit.fit(run, models="inoue")
    assert reason in results.datasets[0].points["note"][5]
    assert codes(*results.fits) == {"bad-readings"} and results.fits[0].values == approx([0.03])


def test_the_injection_model_is_only_for_comparison_where_a_tank_is_read():
    assert {fit.model: fit.rival for fit in labfit.fit(tank()).fits} == {"inoue": False, "injection-void": True}


def test_water_needs_no_density():
    run = tank("water")
    del run.facts["density"]
    assert fit_of(run).values == approx([0.03 * (1250 / 995.65) ** 0.46], rel=1e-3)


def test_a_log_of_levels_is_reduced_to_its_steady_steps(random):
    run = tank()
    run.columns = {key: np.repeat(values, 80) for key, values in run.columns.items()}
    run.columns["tank_level"] += random.normal(0, 2e-4, 13 * 80)
    run.columns["time"] = np.arange(13 * 80.0)
    fit = fit_of(run)
    assert fit.statistics["points"] == 12 and fit.values == approx([0.03], rel=0.02)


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
    run = tank(rests=())
    run.columns = {"air_flow": run.columns["air_flow"], "void_fraction": (0.833 + 0.167 * SHARE**7.02) * SHARE}
    (fit,) = labfit.fit(run).select(model="injection-void")
    assert fit.values == approx([0.833, 7.02], rel=1e-4)
