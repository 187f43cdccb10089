"""What an analysis may know of the other datasets, and what one dataset's trouble costs them."""

from dataclasses import replace

import numpy as np
import pytest
from simulate import RATES, dataset, loop

import labfit
from labfit.experiments.kinds import air_lift


def cup(viscosity, rates=RATES, **facts):
    return dataset("flow-curve", "mud", {"shear_rate": rates, "shear_stress": viscosity * rates}, **facts)


def pipe(viscosity, diameter=0.038):
    nominal = np.geomspace(0.2, 5, 8)
    return replace(loop("mud", nominal, viscosity * nominal, diameter), id=f"loop {diameter}")


def reynolds_viscosity(*others):
    """The viscosity that a void run of the same sample took for its Reynolds numbers; None if it had none."""
    share = np.linspace(0.2, 0.8, 6)
    line = {"flow_rate": 3e-3, "line_pressure": 0.0, "pipe_diameter": 0.082, "density": 1250.0, "temperature": 273.15}
    void = dataset("void", "mud", {"air_flow": 3e-3 * share / (1 - share), "void_fraction": 0.85 * share}, **line)
    results = labfit.fit([*others, replace(void, id="void")], models=["newtonian", "inoue"], jobs=1)
    points = results.datasets[-1].points
    if "reynolds" not in points:
        return None
    return 1250 * 3e-3 / (np.pi * 0.041**2) / 0.8 * 0.082 / points["reynolds"][0]


def test_a_ramp_stands_for_its_sample_by_the_down_leg():
    ramp = cup(0.5, np.concatenate([RATES, RATES[-2::-1]]))
    ramp.columns["shear_stress"][: len(RATES) - 1] *= 1.3
    assert reynolds_viscosity(ramp) == pytest.approx(0.5, rel=1e-3)


def test_a_loop_goes_before_a_flow_curve():
    assert reynolds_viscosity(cup(0.5), pipe(0.7)) == pytest.approx(0.7, rel=1e-3)


def test_bores_fitted_together_go_before_each_one():
    assert reynolds_viscosity(pipe(0.70), pipe(0.68, 0.08)) == pytest.approx(0.69, rel=2e-3)


@pytest.mark.parametrize(
    ("facts", "same"),
    [
        ({"temperature": 274.5}, True),
        ({"temperature": 278.0}, False),
        ({"density": 1254.0}, True),
        ({"density": 1290.0}, False),
        ({"other.gap": 3.0}, True),
    ],
)
def test_a_flow_curve_serves_only_tests_in_the_same_state(facts, same):
    assert (reynolds_viscosity(cup(0.5, **facts)) is not None) == same


def test_a_name_that_was_not_stated_joins_nothing():
    assert reynolds_viscosity(replace(cup(0.5), named=False)) is None


@pytest.mark.parametrize(("key", "value"), [("fix.tau_Y", 0), ("free", "tau_Y")])
def test_a_parameter_that_no_model_has_is_refused(key, value):
    with pytest.raises(labfit.LabfitError, match="Did you mean tau_y"):
        labfit.fit(cup(0.5), {key: value})


def test_one_datasets_trouble_costs_no_other_its_fit():
    results = labfit.fit([replace(cup(0.5, **{"fix.nu": 1.0}), id="bad", file="bad.csv"), cup(0.5)], models="newtonian")
    assert [fit.datasets for fit in results.fits] == [["mud"]]
    assert [problem.file for problem in results.problems] == ["bad.csv"]


def test_a_fault_of_ours_is_owned_up_to_and_costs_no_other_dataset(monkeypatch):
    def typo(*_):
        raise KeyError("presure")

    monkeypatch.setattr(air_lift, "reduce", typo)
    lifts = dataset("air-lift", "lifts", dict.fromkeys(("solids_flow", "gas_flow", "velocity_ratio"), np.ones(5)))
    results = labfit.fit([lifts, cup(0.5)], models="newtonian", jobs=1)
    (problem,) = results.problems
    assert "fault in labfit" in problem.message and "in typo" in problem.traceback
    assert [fit.sample for fit in results.fits] == ["mud"]
