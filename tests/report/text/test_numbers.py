import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labfit.records.fits import Parameter
from labfit.report.excel.sheets import excel_format
from labfit.report.text.numbers import digits, digits_of_column, number_text, parameter_text, pretty_symbol, pretty_unit


@pytest.mark.parametrize(
    ("value", "stderr", "text", "excel"),
    [
        (0.31234, 0.004, "0.312", "0.000"),
        (0.31234, 0.0012, "0.3123", "0.0000"),
        (-0.11752, 0.0482, "-0.12", "0.00"),
        (2020.82, 45, "2021", "0"),
        (123456.0, 20000, "1.23e5", "0.00E+00"),
        (2.0412e-6, 5e-8, "2.04e-6", "0.00E+00"),
        (0.002, 50, "0.0020", "0.0000"),  # small beside its error, but not zero
        (1e-14, 0.3, "0", "0"),  # on its bound
        (1 / 3, 1e-16, "0.333333", "0.000000"),  # exact data
        (9.0, None, "9", "0"),
        (0.154949, None, "0.1549", "0.0000"),
        (150000.0, None, "150000", "0"),
        (1.23456, math.nan, "1.235", "0.000"),
        (math.inf, 1, "∞", "0"),
        (math.nan, 1, "n/a", "0"),
    ],
)
def test_the_error_sets_the_digits(value, stderr, text, excel):
    assert (number_text(value, stderr), excel_format(digits(value, stderr))) == (text, excel)


@given(st.floats(-30, 30), st.floats(-4, 3), st.sampled_from([-1, 1]))
def test_rounding_moves_a_value_by_little_of_its_error_and_of_itself(size, share, sign):
    value, stderr = sign * 10**size, 10 ** (size + share)
    assert abs(float(number_text(value, stderr)) - value) <= 1.001 * min(stderr / 8, abs(value) / 20)


def test_units_and_symbols_read_as_an_engineer_writes_them():
    assert [*map(pretty_unit, ["Pa s^n", "kg/m^3", "lb/100 ft^2", "1/s"])] == ["Pa·sⁿ", "kg/m³", "lb/100 ft²", "1/s"]
    assert [*map(pretty_symbol, ["tau_y", "mu_inf", "c_max", "n", "PV"])] == ["τ_y", "μ_∞", "c_max", "n", "PV"]
    assert pretty_symbol("sensor_zero") == "Sensor zero"
    assert parameter_text("K", Parameter(1.6604, "Pa s^n", 0.07, (1.521, math.inf))) == "K = 1.66 Pa·sⁿ (1.52 to ∞)"
    assert parameter_text("m", Parameter(9.0, "", fixed=True)) == "m = 9 (fixed)"
    assert parameter_text("C1", Parameter(3.3, "", 2.0, (0.01, 9.68269e25))) == "C1 = 3.3 (0.010 to 9.7e25)"


def test_the_whole_interval_is_shown_and_sets_the_digits():
    parameter = Parameter(1.29012, "Pa", 0.0004, (1.2893, 1.2909), widened=(1.19, 1.39))
    assert parameter_text("tau_y", parameter) == "τ_y = 1.29 Pa (1.19 to 1.39)"


@pytest.mark.parametrize(
    ("values", "form"),
    [([1.0, 31.6, 100.0], ".2f"), ([5.1, 5.9], ".3f"), ([0.0, 2500.0, math.nan], ".0f"), ([2e-7, 1.0], ".3e")],
)
def test_a_column_has_one_format_that_serves_its_smallest_and_largest(values, form):
    assert digits_of_column(values) == form
