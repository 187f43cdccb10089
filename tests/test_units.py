import subprocess
import sys

import pytest
from pytest import approx
from scipy import constants as c

from labfit.errors import LabfitError
from labfit.units import USUAL, find_scale, parse_value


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
        ("2 ML/d", "m^3/s", 2000 / 86400),
        ("2 mL/d", "m^3/s", 2e-6 / 86400),
        ("60 ML/MIN", "m^3/s", 1e-6),
        ("2 MN/m²", "Pa", 2e6),
        ("2 mN/m²", "Pa", 2e-3),
        ("2 MPa/km", "Pa/m", 2e3),
        ("2 MPag", "Pa", 2e6),
        ("1.2 Mg/m3", "kg/m^3", 1200),
        ("2 MW", "W", 2e6),
        ("60 ln/min", "Nm^3/s", 1e-3),
        ("60 ls/min", "Nm^3/s", 1e-3 * 273.15 / 293.15),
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
     ("2 MPA", "Pa", "does not fit"), ("1e999", "m", "not a number"), ("2 MPa·s", "Pa s", "does not fit"),
     ("2 MN/M2", "Pa", "does not fit"), ("2 MN·m", "N m", "does not fit"), ("2 mW", "W", "does not fit")],
)  # fmt: skip
def test_a_bad_value_is_refused(text, unit, cause):
    with pytest.raises(LabfitError, match=cause):
        parse_value(text, unit)


def test_every_unit_that_is_offered_is_read():
    assert all(find_scale(text, unit) for unit, texts in USUAL.items() for text in texts)


def test_units_need_no_pandas():
    code = "import sys, labfit.units; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
