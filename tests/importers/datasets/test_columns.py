"""Units in a header, as they reach a dataset."""

import pytest

import labfit


@pytest.mark.parametrize("unit", ["[10^-3 Pa]", "(×10⁻³ Pa)", "[1e-6 kPa]", "(Mud A, mPa)"])
def test_a_power_of_ten_inside_the_unit_is_read(one, unit):
    dataset = one(f"Shear rate [1/s];Shear stress {unit}\n1;2000\n2;3000\n5;4000\n")
    assert dataset.columns["shear_stress"].tolist() == pytest.approx([2, 3, 4])


@pytest.mark.parametrize(
    "header",
    [
        "Stress ×10³ (Pa)",
        "Stress (Pa) x 1000",
        "Stress/1000 [Pa]",
        "Stress (x1000)",
        "10^3*Stress [Pa]",
        "Stress (tens of Pa)",
    ],
)
def test_a_factor_that_could_go_either_way_is_asked_about(refusal, header):
    assert refusal(f"Shear rate [1/s];{header}\n1;2000\n2;3000\n5;4000\n").question.column == header


def test_a_pressure_gradient_needs_no_tap_distance(one):
    dataset = one("Bore,40 mm\nDensity,1.2 kg/L\nVelocity [m/s],Pressure drop [kPa/m]\n1,2\n2,3\n3,4\n")
    assert dataset.columns["pressure_gradient"].tolist() == [2000, 3000, 4000]
    assert labfit.fit(dataset).datasets[0].points["wall_stress"].tolist() == pytest.approx([20, 30, 40])


@pytest.mark.parametrize(("header", "radians"), [("Angular velocity [1/s]", 1), ("Speed [1/s]", 6.283185)])
def test_an_angular_velocity_counts_radians_and_a_speed_turns(one, header, radians):
    dataset = one(f"{header},Torque [mN m]\n1,2\n2,3\n5,4\n")
    assert dataset.columns["speed"][0] == pytest.approx(radians)
