from math import pi

import numpy as np
import pytest
from pytest import approx

from labfit import LabfitError
from labfit.predict import economic_diameter, pipe

PRICES = {
    "pipe_price": 0.6,
    "wall_ratio": 0.03,
    "pipe_density": 7850,
    "energy_price": 0.1,
    "hours": 4000,
    "efficiency": 0.7,
}
A, PER_WATT = 0.6 * 7850 * pi * 0.03, 0.1 * 4000 / 700


def test_laminar_flow_has_a_closed_form_and_a_band_to_match(lab):
    lab.add("oil", "newtonian", {"mu": 2.0}, [0.1], dof=10)
    answer = economic_diameter(lab, flow=0.05, **PRICES)
    best = (2 * PER_WATT * 128 * 2.0 * 0.05**2 / (pi * A)) ** (1 / 6)
    assert (answer.diameter, answer.explicit_diameter) == approx((best, best), rel=1e-5)
    assert answer.cost == approx(1.5 * A * best**2)
    assert answer.bands["diameter"] == approx(best * np.exp(np.array([-1, 1]) * 2.228 * 0.05 / 6), rel=1e-4)
    for bore in answer.smallest_diameter, answer.largest_diameter:
        assert (2 * (bore / best) ** 2 + (bore / best) ** -4) / 3 == approx(1.05)


def test_yoo_and_won_agree_with_colebrook_for_water_in_a_smooth_pipe():
    answer = economic_diameter(K=1e-3, n=1, density=1000, flow=0.1, **PRICES)
    assert answer.explicit_diameter == approx(answer.diameter, rel=0.02)


@pytest.mark.parametrize("fluid", [(0, 0.3, 0.6), (3, 0.01, 1), (8, 0.02, 1), (30, 1.8, 0.5), (0, 0.25, 1)])
def test_no_bore_is_cheaper(fluid):
    mud = dict(zip(("tau_y", "K", "n"), fluid, strict=True), density=1250, flow=0.1)

    def cost(bore):
        return A * bore**2 + PER_WATT * pipe(**mud, diameter=bore, length=1).power

    answer = economic_diameter(**mud, **PRICES)
    assert answer.cost == approx(cost(answer.diameter))
    assert answer.cost <= min(map(cost, np.geomspace(0.2, 0.4, 40)))


def test_an_optimum_at_the_transition_says_so(codes):
    answer = economic_diameter(K=0.27, n=1, density=1250, flow=0.1, **PRICES)
    assert (answer.reynolds, answer.regime, codes(answer)) == (approx(2100), "laminar", {"in-jump"})


@pytest.mark.parametrize("change", [{"efficiency": 70}, {"hours": 9000}, {"pipe_price": 0}])
def test_impossible_prices_are_refused(change):
    with pytest.raises(LabfitError, match="must be"):
        economic_diameter(K=1, n=1, density=1000, flow=0.1, **PRICES | change)
