import numpy as np
import pytest
from pytest import approx

from labfit.experiments.flow_models import flow_model
from labfit.fitting.engine import describe
from labfit.fitting.objective import Objective
from labfit.fitting.solve import solve
from labfit.physics.geometry import Direct


def test_a_dense_curve_is_fitted_on_all_its_points():
    rate = np.linspace(1, 500, 2000)
    stress = 3 * rate**0.4 * np.exp(0.05 * np.random.default_rng(0).standard_normal(2000))
    slope, intercept = np.polyfit(np.log(rate), np.log(stress), 1)
    assert solve(Objective(flow_model("power-law", Direct()), rate, stress, True)).point == approx([intercept, slope])


@pytest.mark.parametrize("name", ["cross", "carreau", "sisko"])
def test_readings_that_follow_no_curve_take_bounded_work(name):
    rate = np.geomspace(0.1, 500, 1000)
    objective = Objective(
        flow_model(name, Direct()), rate, np.exp(np.random.default_rng(0).standard_normal(1000)), True
    )
    with np.errstate(all="ignore"):
        assert describe(solve(objective)).verdict == "poor"
    assert objective.work < 1000 * len(rate)
