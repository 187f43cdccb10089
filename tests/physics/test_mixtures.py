import pytest
from pytest import approx

from labfit.physics import mixtures, void
from labfit.physics.pipe import yoo_eta, yoo_omega
from labfit.physics.published import YOO_ETA, YOO_OMEGA
from labfit.physics.water import water_density, water_viscosity


@pytest.mark.parametrize(("kelvin", "density", "viscosity"), [(293.15, 998.21, 1.0016e-3), (333.15, 983.20, 4.660e-4)])
def test_water_agrees_with_the_steam_tables(kelvin, density, viscosity):
    assert (water_density(kelvin), water_viscosity(kelvin)) == approx((density, viscosity), rel=5e-4)


def test_concentration_of_a_litre_of_solids_in_three_of_water():
    assert mixtures.concentration_from_density(1400, 2600, 1000) == approx(0.25)
    assert mixtures.concentration_from_weight(2.6 / 5.6, 2600, 1000) == approx(0.25)
    assert mixtures.concentration_from_weight(2.6 / 5.86, 2600, 1000, moisture=0.1) == approx(0.25)


@pytest.mark.parametrize("law", [mixtures.krieger_dougherty, mixtures.eilers, mixtures.mooney])
def test_every_crowding_law_starts_as_einsteins(law):
    assert (law(1e-6, 2.5, 0.6) - 1) / 1e-6 == approx(2.5, rel=1e-4)


def test_yoos_published_curves():
    assert [yoo_eta(c, *YOO_ETA.values.values()) for c in (0.45, 0.49, 0.52)] == approx(
        [2020.82, 2794.14, 4286.78], abs=0.01
    )
    assert yoo_omega(1.0, *YOO_OMEGA.values.values()) == approx(0.350)


def test_inoues_void_fraction():
    assert [void.inoue(0.5, 1000.0, B_k) for B_k in (0.026, 0.045)] == approx([0.38114, 0.32473], abs=1e-5)
    assert void.inoue(0.9, 1000.0, 0.0) == approx(0.9)


def test_air_at_twice_the_pressure_takes_half_the_room():
    assert void.actual_air_flow(1.0, 202650.0, 273.15) == approx(0.5)
    assert void.air_density(101325.0, 273.15) == approx(1.292, abs=1e-3)
