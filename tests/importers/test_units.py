import subprocess
import sys

import pytest
from pytest import approx
from scipy import constants as c

import labfit
from labfit.errors import LabfitError
from labfit.importers.cells import measure
from labfit.importers.clocks import elapsed, is_day_first, read_clocks
from labfit.importers.labels import read_label
from labfit.importers.units import USUAL, find_scale, parse_value, usual_units
from labfit.importers.vocabulary import READINGS
from labfit.records.quantities import STATED


@pytest.mark.parametrize(
    ("text", "unit", "si"),
    [
        ("100 m3/h", "m^3/s", 100 / 3600),
        ("2 m³·h⁻¹", "m^3/s", 2 / 3600),
        ("5 GPM", "m^3/s", 5 * c.gallon / 60),
        ("1 bbl/min", "m^3/s", c.bbl / 60),
        ("6 ℓ/min", "m^3/s", 1e-4),
        ("0.5 km", "m", 500),
        ("23.6 um", "m", 23.6e-6),
        ("38㎜", "m", 0.038),
        ("0.125 in", "m", c.inch / 8),
        ("20 degC", "K", 293.15),
        ("68 °F", "K", 293.15),
        ("20℃", "K", 293.15),
        ("1270 Nm3/h", "Nm^3/s", 1270 / 3600),
        ("60 NL/min", "Nm^3/s", 1e-3),
        ("5 kW", "W", 5000),
        ("1 hp", "W", c.hp),
        ("3 bar", "Pa", 3e5),
        ("3 bara", "Pa", 3e5 - c.atm),
        ("30 psig", "Pa", 30 * c.psi),
        ("1 kgf/cm2", "Pa", c.kgf * 1e4),
        ("1 mmHg", "Pa", c.mmHg),
        ("100 mmH2O", "Pa", 100 * c.g),
        ("1 lb/100 ft²", "Pa", c.lbf / (100 * c.foot**2)),
        ("10 dyn/cm^2", "Pa", 1),
        ("2 MPa", "Pa", 2e6),
        ("2 mPa", "Pa", 2e-3),
        ("2 MPA.S", "Pa s", 2e-3),
        ("2 cP", "Pa s", 2e-3),
        ("2 N·s/m2", "Pa s", 2),
        ("10 ppg", "kg/m^3", 10 * c.pound / c.gallon),
        ("1.2 g cm-3", "kg/m^3", 1200),
        ("3 µNm", "N m", 3e-6),
        ("1 dyne-cm", "N m", 1e-7),
        ("60 min-1", "rad/s", 2 * c.pi),
        ("45 %", "", 0.45),
        (0.3, "m", 0.3),
        ("1e3", "Pa", 1000),
    ],
)
def test_a_value_comes_back_in_si(text, unit, si):
    assert parse_value(text, unit) == approx(si, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [("3 kg", "Pa", '"kg" does not fit'), ("1,5 m", "m", "decimal point"), ("nan", "m", "not a number"),
     ("2 MPA", "Pa", "does not fit"), ("1e999", "m", "not a number")],
)  # fmt: skip
def test_a_bad_value_is_refused(text, unit, cause):
    with pytest.raises(LabfitError, match=cause):
        parse_value(text, unit)


def test_every_unit_that_is_offered_is_read():
    assert all(find_scale(text, unit) for unit, texts in USUAL.items() for text in texts)


def test_units_need_no_pandas():
    code = "import sys, labfit.importers.units; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("header", "key", "unit"),
    [
        ("SHEAR RATE (1/S)", "shear_rate", "1/S"),
        ("shear_rate_1_s", "shear_rate", "1/s"),
        ("Shear rate(s-¹)", "shear_rate", "s-¹"),
        ("γ̇ / s⁻¹", "shear_rate", "s⁻¹"),
        ("Á in 1/s", "shear_rate", "1/s"),
        ("D [1/s]", "shear_rate", "1/s"),
        ("D [mm]", "pipe_diameter", "mm"),
        ("Pipe diameter D [m]", "pipe_diameter", "m"),
        ("Pipe diameter in", "pipe_diameter", "in"),
        ("Shear stress, Pa", "shear_stress", "Pa"),
        ("Shear stress τ {Pa}", "shear_stress", "Pa"),
        ("Contrainte de Cisaillement en Pa", "shear_stress", "Pa"),
        ("전단응력 Shear stress (Pa)", "shear_stress", "Pa"),
        ("せん断応力（Pa）", "shear_stress", "Pa"),
        ("Apparent viscosity (mPa s)", "viscosity", "mPa s"),
        ("Flow_L_per_min", "flow_rate", "L/min"),
        ("Flow rate [kg/h]", "mass_flow", "kg/h"),
        ("Velocity [rad/s]", "speed", "rad/s"),
        ("Speed [m/s]", "velocity", "m/s"),
        ("ΔP (kPa)", "pressure_drop", "kPa"),
        ("dp [µm]", "particle_diameter", "µm"),
        ("T [°C]", "temperature", "°C"),
        ("t [s]", "time", "s"),
        ("RPM", "speed", "rpm"),
        ("Concentration [wt%]", "weight_concentration", "wt%"),
        ("Air flow [kg/s]", "gas_flow", "kg/s"),
        ("Torque (%)", "torque_percent", "%"),
        ("Torque %", "torque_percent", ""),
        ("Pressure drop [kg]", "pressure_drop", "kg"),
        ("Shear stress in furlongs", "shear_stress", "furlongs"),
    ],
)
def test_a_header_gives_its_quantity_and_unit(header, key, unit):
    assert (read_label(header).key, read_label(header).unit) == (key, unit)


@pytest.mark.parametrize(
    "header",
    ["Normal stress [Pa]", "1st Normal Stress Difference [Pa]", "Complex viscosity [Pa·s]", "|Eta*| in Pas",
     "Strain [%]", "Gamma in %", "Oscillation stress [Pa]", "Shear stress std dev [Pa]", "Fitted stress [Pa]",
     "Yield stress [Pa]", "log shear rate", "Plastic viscosity [cP]", "Viscosity @ 100 1/s", "Friction factor",
     "Stress constant", "Heating rate", "Bath temperature [°C]", "Kinematic viscosity [mm2/s]"],
)  # fmt: skip
def test_a_lookalike_is_no_reading(header):
    assert read_label(header).key not in ("shear_rate", "shear_stress", "viscosity", "darcy", "fanning", "temperature")


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [("1,234", ",", 1.234), ("1,234", ".", 1234), ("1.234", ",", 1234), ("1.234", ".", 1.234), ("0.234", ",", 0.234),
     ("1.234,5", ".", 1234.5), ("1,234.5", ",", 1234.5), ("1 234,5", ",", 1234.5), ("1'234.5", ".", 1234.5),
     ("1,05E+03", ",", 1050), ("1,050E+03", ".", 1050), ("−1.5", ".", -1.5), ("１２．５", ".", 12.5),
     ("1.5×10^3", ".", 1500), ("1.5×10⁻³", ".", 0.0015), ("1,234,567", ",", 1234567), ("1.5D+02", ".", 150)],
)  # fmt: skip
def test_numbers_as_people_write_them(text, mark, value):
    assert measure(text, mark) == (approx(value), "")


@pytest.mark.parametrize(
    "stamps",
    [
        ["23:59:30", "00:00:00", "0:00:30"],
        ["11:59:30 PM", "12:00:00 AM", "12:00:30 a.m."],
        ["12:59:30", "1:00:00", "1:00:30"],
        ["2024-02-29T23:59:30Z", "2024-03-01T00:00:00Z", "2024-03-01 01:00:30+01:00"],
        ["01.02.2024 23:59:30,5", "02.02.2024 00:00:00,5", "02.02.2024 00:00:30,5"],
        ["1/2/2024 11:59:30 PM", "1/3/2024 12:00:00 AM", "1/3/2024 12:00:30 AM"],
        ["31-Jan-24 23:59:30", "01-Feb-24 00:00:00", "01-Feb-24 00:00:30"],
        ["Jan 31, 2024 23:59:30", "Feb 1, 2024 00:00:00", "Thu, 1 Feb 2024 00:00:30"],
        ["2024-01-05 오전 11:59:30", "2024-01-05 오후 12:00:00", "2024-01-05 오후 12:00:30"],
        ["2024年1月5日 9時59分30秒", "2024年1月5日 10時00分00秒", "2024年1月5日 10時00分30秒"],
        ["09:30.0", "10:00.0", "10:30.0"],
    ],
)
def test_clock_times_become_elapsed_seconds(stamps):
    assert elapsed(read_clocks(stamps, is_day_first(stamps))) == approx([0, 30, 60])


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


@pytest.mark.parametrize("form", ["{} [{}]", "{} ({})", "{} / {}", "{}/{}", "{} in {}", "{}, {}", "{} {}", "{}_{}"])
def test_every_usual_unit_is_read_beside_its_quantity_in_every_style(form):
    for key in READINGS & STATED.keys() | {"viscosity", "flow_rate", "density", "pipe_diameter", "temperature"}:
        for unit in set(usual_units(key)) - {"-"}:
            label = read_label(form.format(STATED[key].label, unit))
            assert (label.key, label.unit) == (key, unit)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Inner diameter of the pipe [mm]", "pipe_diameter"),
        ("Density of mud [kg/m3]", "density"),
        ("Density of air [kg/m3]", "gas_density"),
        ("Outer diameter of the pipe [mm]", ""),
        ("Flow volume [L]", ""),
        ("流量Q (L/min)", "flow_rate"),
        ("せん断応力τ (Pa)", "shear_stress"),
    ],
)
def test_the_order_of_the_words_and_a_symbol_set_close_do_not_matter(header, key):
    assert read_label(header).key == key
