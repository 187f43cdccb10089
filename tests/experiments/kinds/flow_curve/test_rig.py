"""One fluid as each sensor reports it. The readings come from the benchmarks' own solution of the gap."""

import numpy as np
import pytest
from pytest import approx
from simulate import dataset, gap_stress

import labfit

MUD = (18.0, 2.0, 0.46)
RPM = np.pi / 30
SPEED = np.geomspace(0.5, 200, 12) * RPM


def at_rotor(ratio):
    rate = 2 * SPEED * ratio**2 / (ratio**2 - 1)
    return rate, gap_stress(rate, ratio, *MUD)


def at_mid_gap(ratio):
    return tuple(values * (1 + ratio**2) / (2 * ratio**2) for values in at_rotor(ratio))


def fit(columns, settings=None, **facts):
    return labfit.fit(dataset("flow-curve", "mud", columns, **facts), settings, models="hb", jobs=1).fits[0]


def table(rate, stress, **more):
    return {"shear_rate": rate, "shear_stress": stress, **more}


def assert_right(found, *warnings):
    assert found.values == approx(MUD, rel=3e-3)
    assert [warning.code for warning in found.warnings] == list(warnings)


@pytest.mark.parametrize(
    "facts", [{"sensor": "CC27"}, {"sensor": "CC27", "rotor_radius": 0.01333, "cup_radius": 0.014459}]
)
def test_a_din_cylinder_reports_at_mid_gap(facts):
    assert_right(fit(table(*at_mid_gap(1.0847)), **facts))


def test_a_din_cylinder_is_known_by_its_own_constant_or_from_speed_and_torque():
    assert_right(fit(table(*at_mid_gap(1.0847), speed=SPEED)))
    torque = at_rotor(1.0847)[1] * 2 * np.pi * 0.01333**2 * 0.03999 * 1.1
    assert_right(fit({"speed": SPEED, "torque": torque}, sensor="CC27"))


def test_any_ta_cylinder_reports_at_mid_gap():
    radii = {"rotor_radius": 0.012, "cup_radius": 0.015}
    assert_right(fit(table(*at_mid_gap(1.25)), instrument="TA Instruments DHR-2", **radii))


def test_the_exports_constant_tells_the_basis_of_stated_radii():
    assert_right(fit(table(*at_mid_gap(1.25), speed=SPEED), rotor_radius=0.012, cup_radius=0.015))


def test_the_exports_constant_gives_the_gap_once_the_basis_is_known():
    columns = table(*at_rotor(1.3), speed=SPEED)
    assert_right(fit(columns, sensor="Concentric cylinders", rate_basis="rotor"))
    (warning,) = fit(columns, sensor="Concentric cylinders").warnings
    assert warning.code == "uncorrected" and warning.fix is None


def test_the_exports_constant_overrules_a_named_sensor():
    assert_right(fit(table(*at_rotor(21 / 15.2), speed=SPEED), sensor="MV1"), "inconsistent")


def test_the_exports_stress_constant_checks_a_named_sensor():
    rate, stress = at_rotor(21 / 15.2)
    found = fit(table(rate, stress, torque=stress * 2 * np.pi * 0.0152**2 * 0.06), sensor="MV1")
    assert [warning.code for warning in found.warnings] == ["inconsistent"]


def test_unconfirmed_sizes_are_printed_until_they_are_stated_or_confirmed():
    columns = table(*at_rotor(21 / 18.4))
    assumed = fit(columns, sensor="MV2")
    assert_right(assumed, "assumed-sensor")
    assert "18.4 mm" in assumed.warnings[0].cause
    assert_right(fit(columns, assumed.warnings[0].fix.settings, sensor="MV2"))
    assert_right(fit({**columns, "speed": SPEED}, sensor="MV2"))


def test_a_brookfield_spindles_rate_factor_gives_its_gap():
    constant = 0.34 / RPM
    rate, stress = at_rotor(np.sqrt(constant / (constant - 2)))
    assert_right(fit({"speed": SPEED, "viscosity": stress / rate}, sensor="SC4-27"))
    share = stress / (0.1 * 2 * 25 * 0.34) / 100
    assert_right(fit({"speed": SPEED, "torque_percent": share}, sensor="SC4-27", instrument="Brookfield HADV-II"))


def test_a_torque_in_percent_asks_for_the_spring():
    with pytest.raises(labfit.LabfitError, match="spring"):
        fit({"speed": SPEED, "torque_percent": SPEED / 30}, sensor="SC4-27")


@pytest.mark.parametrize(
    ("facts", "bob", "per_degree"),
    [
        ({"sensor": "Fann 35", "spring": 2.0}, 17.245, 1.022),
        ({"sensor": "Fann 35 R1-B1-F0.2"}, 17.245, 0.1022),
        ({"sensor": "R1-B2"}, 12.276, 1.0083),
        ({"instrument": "Fann 35"}, 17.245, 0.511),
    ],
)
def test_a_fanns_bob_and_spring(facts, bob, per_degree):
    assert_right(fit({"speed": SPEED, "dial": at_rotor(18.415 / bob)[1] / per_degree}, **facts))


def test_the_field_values_are_of_the_usual_spring_and_bob():
    columns = {"speed": np.array([600, 300, 200, 100, 6, 3]) * RPM, "dial": np.array([32, 20, 15.5, 10.5, 3.5, 3])}
    derived = fit(columns, sensor="Fann 35", spring=2.0).derived
    assert [derived[name].value for name in ("PV", "YP", "LSYP")] == approx([24, 16, 5])
    assert "PV" not in fit(columns, sensor="R1-B2").derived


def test_a_vane_is_a_rotor_with_ends():
    torque = at_rotor(30 / 11)[1] * np.pi * 0.022**3 * (2 + 1 / 3) / 2
    assert_right(fit({"speed": SPEED, "torque": torque}, vane_diameter=0.022, vane_height=0.044, cup_radius=0.03))


@pytest.mark.parametrize(("share", "constant"), [(1, 2), (2 / 3, 4 / 3)])
def test_the_ratio_of_stress_to_torque_tells_where_plates_report(share, constant):
    rim = np.geomspace(0.1, 300, 12)
    stress = share * (4 / 3 * 18 + 4 * 2 * rim**0.46 / 3.46)
    torque = stress * np.pi * 0.025**3 / constant
    assert_right(fit(table(share * rim, stress, torque=torque), sensor="PP50-SN1; d=1 mm"))


@pytest.mark.parametrize(
    ("sensor", "warned"),
    [
        ("Concentric cylinders", True),
        ("Z25", True),
        ("vane", True),
        ("PP25", True),
        ("CP50-1", False),
        ("DG26.7", False),
    ],
)
def test_only_a_sensor_that_needs_correcting_is_uncorrected(sensor, warned):
    found = fit(table(*at_rotor(1.1)), sensor=sensor)
    assert ("uncorrected" in [warning.code for warning in found.warnings]) == warned
    assert "Not corrected" in found.method
