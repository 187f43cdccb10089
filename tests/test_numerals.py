import pytest
from pytest import approx

from labfit.numerals import measure, split_tolerance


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
    "text",
    ["38 ± 0.2 mm", "38±0.2mm", "38 mm ± 0.2 mm", "38 mm +/- 0.2", "(38 ± 0.2) mm", "38 mm (±0.2)", "38 +- 0.2 mm"],
)
def test_a_tolerance_shares_the_unit_wherever_that_stands(text):
    assert split_tolerance(text) == ("38 mm", "0.2 mm")


def test_a_tolerance_may_have_a_unit_of_its_own_or_be_absent():
    assert split_tolerance("2.5 m ± 1 %") == ("2.5 m", "1 %")
    assert split_tolerance("1.2 ± 0.1 Pa/(N m)") == ("1.2 Pa/(N m)", "0.1 Pa/(N m)")
    assert split_tolerance("38 mm") == ("38 mm", "")
