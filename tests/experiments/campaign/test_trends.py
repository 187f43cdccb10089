import numpy as np
import pytest
from pytest import approx
from simulate import RATES, dataset

import labfit

KELVIN = [283.15, 298.15, 313.15, 328.15]


def sample(K, n=1.0, **facts):
    columns = {"shear_rate": RATES, "shear_stress": K * RATES**n}
    return dataset("flow-curve", f"sample {K:.6g}", columns, **{"material": "mud"} | facts)


@pytest.mark.parametrize("rate", [128, 10])
def test_andrade_is_fitted_to_the_viscosity_at_the_reference_rate(rate):
    samples = [sample(1e-3 * np.exp(1500 / kelvin), 0.7, temperature=kelvin) for kelvin in KELVIN]
    (fit,) = labfit.fit(samples, {} if rate == 128 else {"reference_rate": rate}).select(kind="campaign")
    assert fit.model == "andrade" and fit.values == approx([1e-3 * rate**-0.3, 1500], rel=1e-5)


@pytest.mark.parametrize(
    "state",
    [
        lambda c: {"concentration": c},
        lambda c: {"density": 2600 * c + 1000 * (1 - c)},
        lambda c: {"weight_concentration": 2600 * c / (2600 * c * 1.05 + 1000 * (1 - c)), "bound_moisture": 0.05},
    ],
    ids=["by volume", "from the densities", "by weight"],
)
def test_krieger_dougherty_from_any_statement_of_concentration(state):
    facts = {"particle_density": 2600.0, "carrier_density": 1000.0, "carrier_viscosity": 2e-3}
    samples = [sample(2e-3 * (1 - c / 0.6) ** -1.8, **state(c), **facts) for c in (0.1, 0.25, 0.4, 0.48, 0.53)]
    results = labfit.fit(samples)
    fit, *others = (results.select(model=name)[0] for name in ("krieger-dougherty", "eilers", "mooney"))
    assert fit.values == approx([3.0, 0.6], rel=1e-4)
    assert not fit.rival and all(other.rival for other in others)


def test_okayamas_m_mud_against_density():
    table = {1106: (0.1646, 0.56), 1141: (0.3753, 0.43), 1202: (1.66, 0.31), 1258: (4.485, 0.24), 1309: (13.27, 0.15)}
    fits = labfit.fit([sample(*values, density=rho) for rho, values in table.items()]).select(model="density-trend")
    assert {fit.subset: fit.parameters["b"].value for fit in fits} == approx({"K": 0.021498, "n": -0.0061299}, rel=1e-4)


def test_samples_that_also_differ_in_another_fact_are_warned_of(codes):
    samples = [sample(np.exp(1500 / kelvin), temperature=kelvin, **{"other.dose": kelvin % 7}) for kelvin in KELVIN]
    results = labfit.fit(samples)
    assert "confounded" in codes(*results.select(model="andrade"))
    assert any("against dose" in figure.title for figure in results.figures)


def test_a_grid_of_samples_gives_a_clean_trend_at_each_level(codes):
    samples = [
        sample(rho * 1e-6 * np.exp(1500 / kelvin), temperature=kelvin, density=rho)
        for rho in (1100, 1300)
        for kelvin in KELVIN
    ]
    fits = labfit.fit(samples).select(model="andrade")
    assert [fit.values[0] for fit in fits] == approx([1.1e-3, 1.3e-3], rel=1e-4) and "confounded" not in codes(*fits)


def test_samples_of_no_stated_material_get_no_trend():
    assert not labfit.fit([sample(kelvin, temperature=kelvin, material="") for kelvin in KELVIN]).select(
        kind="campaign"
    )


@pytest.mark.parametrize(("wobble", "verdict"), [(0.001, "good"), (0.1, "check")])
def test_a_parameter_that_surely_does_not_depend_on_density_is_known(wobble, verdict):
    signs = {1100: 1, 1150: -1, 1200: 0, 1250: -1, 1300: 1}
    samples = [sample(np.exp(0.01 * (rho - 1200)), 0.5 + wobble * sign, density=rho) for rho, sign in signs.items()]
    (fit,) = labfit.fit(samples, models="power-law", jobs=1).select(subset="n")
    assert fit.verdict == verdict
