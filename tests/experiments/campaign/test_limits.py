from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset

import labfit


def mud(tau_y=20.0, noise=1e-3, rates=RATES, **facts):
    stress = (tau_y + 0.05 * rates) * (1 + noise * np.resize([1, -1], len(rates)))
    return dataset("flow-curve", "pit", {"shear_rate": rates, "shear_stress": stress}, **facts)


def decisions(runs, **options):
    return labfit.fit(runs, jobs=1, **options).decisions


@pytest.mark.parametrize(
    ("limit", "outcome"),
    [
        ("10 to 25 Pa", "pass"),
        ("at least 18.9 Pa", "pass"),
        ("10 to 20.5 Pa", "too close to call"),
        ("at least 20.5 Pa", "too close to call"),
        ("19.5 to 20.5 Pa", "too close to call"),
        ("at most 18.9 Pa", "fail"),
        ("21.1 to 25 Pa", "fail"),
    ],
)
def test_a_result_is_judged_by_all_of_its_total_interval(limit, outcome):
    (decision,) = decisions(mud(**{"limits.tau_y": limit, "accuracy.shear_stress": "5 %"}), models="bingham")
    assert (decision.outcome, decision.stated, decision.sample) == (outcome, limit, "pit")
    assert decision.total95 == approx((19.02, 20.98), abs=0.01)


def test_repeats_are_judged_together_and_a_ramp_by_its_down_leg():
    limit = {"limits.tau_y": "10 to 22 Pa"}
    (decision,) = decisions([replace(mud(tau_y, **limit), id=f"{tau_y}") for tau_y in (19.0, 20.0, 21.0)])
    assert "repeats" in decision.fit and decision.outcome == "too close to call"
    ramp = mud(rates=np.concatenate([RATES, RATES[-2::-1]]), **limit)
    ramp.columns["shear_stress"][: len(RATES) - 1] *= 1.15
    assert [one.outcome for one in decisions(ramp, models="bingham")] == ["pass"]


def test_a_mud_with_no_yield_stress_fails_by_a_model_that_has_one():
    (decision,) = decisions(mud(0.0, **{"limits.yield_stress": "10 to 25 Pa"}))
    assert decision.outcome == "fail" and decision.value == approx(0, abs=1e-3) and "Newtonian" in decision.note


def test_repeats_of_a_mud_with_no_yield_stress_get_none_from_a_model_that_does_not_fit():
    def loading(K):
        stress = K * RATES**0.45 * (1 + 1e-3 * np.resize([1, -1], len(RATES)))
        columns = {"shear_rate": RATES, "shear_stress": stress}
        return replace(dataset("flow-curve", "pit", columns, **{"limits.tau_y": "at least 0.5 Pa"}), id=f"{K}")

    (decision,) = decisions([loading(K) for K in (1.4, 1.5, 1.6)])
    assert (decision.model, decision.outcome) == ("herschel-bulkley", "fail")


@pytest.mark.parametrize(
    ("name", "limit", "outcome"),
    [
        ("PV", "10 to 14 cP", "pass"),
        ("PV", "at most 0.013 Pa s", "fail"),
        ("YP", "12 to 15 lb/100ft2", "pass"),
        ("YP", "at most 6 Pa", "pass"),
        ("YP", "at most 5.7 Pa", "fail"),
    ],
)
def test_a_fanns_values_are_judged_in_any_unit(tmp_path, name, limit, outcome):
    """PV is 40 − 26 = 14 cP, and YP 26 − 14 = 12 lb/100 ft², which is 5.75 Pa."""
    file = tmp_path / "mud.csv"
    file.write_text("Sensor,Fann 35\nSpeed [rpm],Dial [deg]\n600,40\n300,26\n200,22\n100,17\n6,13\n3,12\n")
    (decision,) = decisions(file, settings={f"limits.{name}": limit})
    assert decision.outcome == outcome


def test_a_limit_may_name_its_model_or_a_derived_value():
    limits = {"limits.power-law.n": "0.5 to 1", "limits.apparent_viscosity": "200 to 210 mPa s"}
    found = {(one.model, one.parameter): one.outcome for one in decisions(mud(**limits))}
    assert found == {("power-law", "n"): "fail", ("bingham", "apparent_viscosity"): "pass"}


def test_a_poor_fit_passes_nothing():
    (decision,) = decisions(mud(**{"limits.mu": "0.01 to 1000 Pa s"}), models="newtonian")
    assert decision.outcome == "too close to call" and "poor" in decision.note


def test_a_limit_that_meets_no_result_is_a_problem():
    results = labfit.fit(mud(**{"limits.B_k": "0.02 to 0.05"}), models="bingham")
    assert not results.decisions and [problem.where for problem in results.problems] == ["limits.B_k"]
