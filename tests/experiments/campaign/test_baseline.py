import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset

import labfit
from labfit.experiments.campaign import baseline


def mud(name="pit", tau_y=20.0, file="", **facts):
    stress = (tau_y + 0.05 * RATES) * (1 + 1e-3 * np.resize([1, -1], len(RATES)))
    return replace(dataset("flow-curve", name, {"shear_rate": RATES, "shear_stress": stress}, **facts), id=file or name)


@pytest.fixture
def compared(tmp_path):
    def compared(before, now):
        labfit.fit(before, jobs=1).write(tmp_path, plots=False)
        return baseline.compare(labfit.fit(now, jobs=1), baseline.load(tmp_path))

    return compared


def moved(comparison):
    return [(change.sample, change.parameter) for change in comparison.changes if change.moved]


def test_what_has_moved_what_is_new_and_what_is_missing(compared):
    comparison = compared([mud(), mud("tank"), mud("old")], [mud(tau_y=22.0, file="today"), mud("tank"), mud("new")])
    assert moved(comparison) == [("pit", "tau_y"), ("pit", "apparent_viscosity")] and len(comparison.changes) == 6
    assert comparison.changes[0].percent == approx(10, abs=0.01)
    assert (comparison.new, comparison.missing) == (["new (flow curve)"], ["old (flow curve)"])


@pytest.mark.parametrize(("tau_y", "has_moved"), [(21.2, False), (21.6, True)])
def test_a_change_is_held_against_both_totals(compared, tau_y, has_moved):
    rig = {"accuracy.shear_stress": "5 %"}
    change = compared(mud(**rig), mud(tau_y=tau_y, **rig)).changes[0]
    assert change.uncertainty == approx(1.96 * 0.025 * np.hypot(20, tau_y), rel=0.01) and change.moved == has_moved


def test_a_curve_that_has_moved_is_found_though_no_one_parameter_surely_has(compared):
    def noisy(gain):
        stress = gain * (8 + 2 * RATES**0.4) * (1 + 0.02 * np.resize([1, -1], len(RATES)))
        return dataset("flow-curve", "pit", {"shear_rate": RATES, "shear_stress": stress}, model="herschel-bulkley")

    comparison = compared(noisy(1.0), noisy(1.035))
    assert moved(comparison) == [("pit", "apparent_viscosity")] and comparison.changes[-1].percent == approx(3.5)


def test_a_sample_whose_model_has_changed_is_compared_by_todays(compared):
    change = compared(mud(tau_y=0.0), mud()).changes[0]
    assert (change.model, change.moved) == ("bingham", True) and change.before == approx(0, abs=1e-3)


def test_repeats_are_compared_with_the_one_test_before_them(compared):
    comparison = compared(mud(), [mud(tau_y=tau_y, file=f"{tau_y}") for tau_y in (20.0, 21.0, 22.0)])
    assert [change.now for change in comparison.changes] == approx([21, 0.05, 21 / 128 + 0.05], rel=2e-3) and not moved(
        comparison
    )


def test_tests_are_paired_by_their_temperature_but_a_density_may_drift(compared):
    def series(*kelvins):
        return [mud(tau_y=400 - kelvin, file=f"run {k}", temperature=kelvin) for k, kelvin in enumerate(kelvins)]

    comparison = compared(series(293.0, 313.0), series(313.0, 333.0))
    assert (moved(comparison), len(comparison.changes), len(comparison.new)) == ([], 3, 1)
    assert moved(compared(mud(density=1200.0), mud(tau_y=30.0, density=1230.0)))[0] == ("pit", "tau_y")


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "No such file"), ("sample,tau_y", "not a results.json"), ("[]", "not a"), ('{"format": 2}', "format 2")],
)
def test_a_file_that_is_no_baseline_is_refused_by_name(tmp_path, content, message):
    if content:
        (tmp_path / "earlier.json").write_text(content)
    with pytest.raises(labfit.LabfitError, match=f"earlier.json.*{message}"):
        baseline.load(tmp_path / "earlier.json")


def test_results_with_no_total_are_compared_by_their_scatter(tmp_path):
    results = labfit.fit(mud(), models="bingham")
    results.write(tmp_path, plots=False)
    stored = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    stored["fits"][0].pop("repeats_of", None)
    for parameter in stored["fits"][0]["parameters"].values():
        parameter.pop("total95", None)
    (tmp_path / "results.json").write_text(json.dumps(stored))
    change = baseline.compare(results, baseline.load(tmp_path)).changes[0]
    assert change.uncertainty == approx(np.ptp(results.fits[0].parameters["tau_y"].ci95) / 2**0.5, rel=0.01)
