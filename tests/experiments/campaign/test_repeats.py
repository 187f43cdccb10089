from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import sem, t
from simulate import RATES, dataset, herschel_bulkley, loop

import labfit
from labfit.records.problems import Notice

FLUIDS = np.array([(20.0, 1.00, 0.60), (21.5, 1.10, 0.58), (22.4, 0.95, 0.61), (20.9, 1.04, 0.62)])


def loadings(fluids=FLUIDS, name="pit", rates=RATES, **facts):
    return [
        replace(
            dataset(
                "flow-curve", name, {"shear_rate": rates, "shear_stress": herschel_bulkley(rates, *fluid)}, **facts
            ),
            id=f"{name} {fluid[0]}",
        )
        for fluid in fluids
    ]


def joint(runs, models="herschel-bulkley"):
    return labfit.fit(runs, models=models, jobs=1).select(subset="repeats", recommended=True)


def interval(values):
    return t.interval(0.95, len(values) - 1, np.mean(values), sem(values))


def test_each_parameter_is_the_mean_of_the_loadings_with_students_interval():
    (fit,) = joint(loadings(), None)
    assert (fit.kind, fit.model, fit.sample, fit.repeats_of) == ("campaign", "herschel-bulkley", "pit", "flow-curve")
    tau_y, K, n = fit.parameters.values()
    assert tau_y.ci95 == approx(interval(FLUIDS[:, 0])) and n.ci95 == approx(interval(FLUIDS[:, 2]))
    assert K.ci95 == approx(np.exp(interval(np.log(FLUIDS[:, 1])))) and K.value == approx(FLUIDS[:, 1].prod() ** 0.25)
    assert fit.statistics["dof"] == 3 and fit.verdict == "good" and "loadings together" in fit.figure.title


def test_the_band_is_that_of_the_loadings_curves():
    (fit,) = joint(loadings())
    assert fit.band(30.0) == approx(interval([herschel_bulkley(30.0, *fluid) for fluid in FLUIDS]), rel=0.005)


def test_a_held_parameter_stays_held():
    (fit,) = joint(loadings(**{"fix.n": 0.6}))
    assert fit.parameters["n"].fixed and fit.parameters["n"].value == 0.6 and fit.parameters["n"].ci95 is None


def test_the_rigs_error_does_not_average_out_over_the_loadings():
    (fit,) = joint(loadings(**{"accuracy.shear_stress": "10 %"}))
    assert abs(*fit.shifts.values()) == approx(0.05 * fit.values * [1, 1, 0], rel=1e-3, abs=1e-6)


@pytest.mark.parametrize("odd", [(28.0, 1.35, 0.6), (21.1, 1.0, 0.7)], ids=["everywhere", "at the high rates"])
def test_an_odd_loading_is_named_and_kept(odd):
    (fit,) = joint(loadings([*FLUIDS[:2], odd]))
    (warning,) = fit.warnings
    assert warning.code == "outlier" and f"pit {odd[0]} " in warning.message and "above" in warning.message
    assert fit.verdict == "check" and len(fit.datasets) == 3


def test_two_loadings_or_scattered_ones_are_warned_of(codes):
    assert codes(*joint(loadings(FLUIDS[:2]))) == {"few-points"}
    assert codes(*joint(loadings([(20 * factor, factor, 0.6) for factor in (0.7, 0.9, 1.1, 1.4)]))) == {"scatter"}


def test_it_is_no_better_than_its_loadings():
    runs = loadings()
    runs[1].warnings = [Notice("assumed-unit", "The stress is taken as Pa."), Notice("hidden", "Row 3.", handled=True)]
    (fit,) = joint(runs)
    assert fit.verdict == "check" and [one.message for one in fit.warnings] == [
        "In pit 21.5: The stress is taken as Pa."
    ]


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("temperature", (293.0, 303.0)),
        ("density", (1200.0, 1250.0)),
        ("elapsed_time", (0.0, 600.0)),
        ("material", ("clay", "silt")),
        ("sensor", ("plate", "cone")),
        ("other.dose", (0.5, 1.5)),
    ],
)
def test_tests_in_other_states_or_on_other_rigs_are_no_repeats(key, values):
    fits = joint([*loadings(FLUIDS[:2], **{key: values[0]}), *loadings(FLUIDS[2:], **{key: values[1]})])
    assert [fit.datasets for fit in fits] == [["pit 20.0", "pit 21.5"], ["pit 22.4", "pit 20.9"]]
    assert fits[0].id != fits[1].id


def test_a_fact_that_labfit_does_not_know_is_named_as_the_reason():
    runs = [*loadings(FLUIDS[:1], **{"other.dose": 1.0}), *loadings(FLUIDS[1:2], **{"other.dose": 2.0})]
    assert "differ in dose" in labfit.fit(runs, models="bingham").skipped[0].message


def test_densities_that_differ_are_named_as_the_reason():
    runs = [*loadings(FLUIDS[:1], density=1200.0), *loadings(FLUIDS[1:2], density=1215.0)]
    assert "differ in density" in labfit.fit(runs, models="bingham").skipped[0].message


def test_a_loading_whose_fit_is_poor_is_named_and_left_out():
    runs = loadings()
    runs[3].columns["shear_stress"] *= np.resize([1.6, 0.6], len(RATES))
    (fit,) = joint(runs)
    assert fit.parameters["tau_y"].value == approx(FLUIDS[:3, 0].mean(), rel=1e-4)
    assert fit.verdict == "check" and "pit 20.9 is left out" in fit.warnings[0].message


def test_two_parts_of_a_curve_or_tests_with_no_stated_name_are_no_repeats():
    assert not joint([*loadings(FLUIDS[:1], rates=RATES[:17]), *loadings(FLUIDS[1:2], rates=RATES[13:])])
    assert not joint([replace(run, named=False) for run in loadings()])


def test_the_sweeps_of_one_loading_count_by_their_last():
    stamps = ("3.6.2015; 9:12", "3.6.2015; 9:12", "3.6.2015; 9:20", "3.6.2015; 9:20")
    (fit,) = joint([loadings([fluid], date=stamp)[0] for fluid, stamp in zip(FLUIDS, stamps, strict=True)])
    assert fit.datasets == ["pit 21.5", "pit 20.9"]
    assert not joint([*loadings(FLUIDS[:1]), *loadings(FLUIDS[1:2], rates=RATES[::-1])])


def test_readings_that_two_files_hold_are_one_loading():
    runs = loadings()
    (fit,) = joint([*runs, replace(runs[0], id="copy", duplicate_of=runs[0].id)])
    assert fit.statistics["dof"] == 3


def test_a_samples_loops_and_its_flow_curves_are_joined_apart():
    nominal = np.geomspace(1, 50, 8)
    loops = [replace(loop("pit", nominal, mu * nominal), id=f"loop {mu}") for mu in (0.5, 0.52, 0.49)]
    cups = loadings([(k * 1e-9, mu, 1.0) for k, mu in enumerate((0.47, 0.48, 0.5))])
    found = {fit.repeats_of: fit.values[0] for fit in joint([*cups, *loops], "newtonian")}
    assert found == approx({"flow-curve": np.cbrt(0.47 * 0.48 * 0.5), "loop": np.cbrt(0.5 * 0.52 * 0.49)})
