import math

import pytest
from pytest import approx

from labfit.physics.sensors import SENSORS, brookfield_spring, fann_spring, find_sensor
from labfit.physics.viscometers import (
    RPM,
    mid_gap_factor,
    newtonian_rate,
    ratio_at_mid_gap,
    ratio_at_rotor,
    taylor_viscosity,
)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("CC27-SN12345; d=0 mm", "CC27"),
        ("Z20 DIN", "DIN cylinder"),
        ("MV-DIN", "DIN cylinder"),
        ("CC25 DIN Ti", "DIN cylinder"),
        ("Haake MV-IP", "Haake MV1"),
        ("MV I", "Haake MV1"),
        ("MV II P", "Haake MV2"),
        ("MVIII", "Haake MV3"),
        ("SV2P", "Haake SV2"),
        ("Z41 Ti", "Haake Z41"),
        ("SC4-27D", "Brookfield SC4-27"),
        ("UL Adapter", "Brookfield ULA"),
        ("Fann 35", "Fann R1-B1"),
        ("Fann 35 F0.2", "Fann R1-B1"),
        ("R1B1", "Fann R1-B1"),
        ("Fann 35 R1-B2", "Fann R1-B2"),
        ("Fann 35, B2", "Fann R1-B2"),
        ("R1B5", "Fann R1-B5"),
    ],
)
def test_a_sensor_is_found_as_people_write_it(text, name):
    assert find_sensor(text).name == name


@pytest.mark.parametrize(
    "text", ["Fann 35 R2-B1", "Fann 35 R1-B4", "Fann 50", "RV-3", "PP50", "CC24", "SC4-14", "formula"]
)
def test_a_sensor_with_no_known_constants_is_not_guessed(text):
    assert find_sensor(text) is None


def test_every_sensor_has_a_gap_and_a_source():
    assert all(sensor.ratio > 1 and sensor.source for sensor in SENSORS)


@pytest.mark.parametrize(("bob", "per_rpm"), [("B1", 1.7023), ("B2", 0.377), ("B3", 0.268), ("B5", 0.85)])
def test_the_radii_give_fanns_published_rates(bob, per_rpm):
    assert newtonian_rate(RPM, find_sensor(f"R1-{bob}").ratio) == approx(per_rpm, rel=2e-3)


def test_a_brookfield_at_half_scale():
    assert find_sensor("SC4-18").stress_at_full_scale * brookfield_spring("RVDV-II") / 2 == approx(21.1, abs=0.05)


def test_springs_are_read_from_names():
    assert [fann_spring(name) for name in ("R1-B1-F0.2", "Fann 35 F10", "R1B1F2", "Fann 35")] == [0.2, 10, 2, 1]
    assert [brookfield_spring(name) for name in ("DV2TLV", "Brookfield HB", "DV3THA")] == [0.09373, 8, 2]
    assert math.isnan(brookfield_spring("Haake"))


def test_a_rate_constant_gives_the_gap():
    assert ratio_at_mid_gap(12.1872) == approx(30.4 / 28, rel=1e-5)
    assert ratio_at_rotor(2.34433 / RPM) == approx(21 / 20.04, rel=1e-5)


def test_water_in_a_cc27_makes_vortices_from_122_per_second():
    sensor = find_sensor("CC27")
    speed = 122 * mid_gap_factor(sensor.ratio) / newtonian_rate(1.0, sensor.ratio)
    assert taylor_viscosity(speed, 998.2, sensor.rotor_radius, sensor.ratio) == approx(1.002e-3, rel=0.01)
