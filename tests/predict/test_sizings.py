from math import pi

import pytest
from pytest import approx

import labfit

OIL = "Sample,oil\nDensity,900 kg/m3\n\nShear rate [1/s],Shear stress [Pa]\n" + "".join(
    f"{2**i},{0.5 * 2**i * (1 + 1e-4 * (-1) ** i)}\n" for i in range(9)
)
GOOD = '[sizing."Main line"]\nsample = "oil"\nlength = "100 m"\ndiameter = "100 mm"\nflow = "18 m3/h"\n'


def fitted(folder, settings):
    (folder / "oil.csv").write_text(OIL)
    (folder / "labfit.toml").write_text(settings)
    return labfit.fit(folder, jobs=1)


def test_a_kept_sizing_is_worked_out_with_the_fits(tmp_path):
    (sizing,) = fitted(tmp_path, GOOD).sizings
    (drop,) = [row for row in sizing.rows if row.solved]
    assert (sizing.name, sizing.verdict, drop.unit) == ("Main line", "good", "Pa")
    assert drop.value == approx(128 * 0.5 * 100 * 0.005 / (pi * 0.1**4), rel=1e-3)
    assert drop.band[0] < drop.value < drop.band[1]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('job = "pump"', 'no job "pump"'),
        ("lenght = 5", 'takes no "lenght"'),
        ("diameter = 0.1\nflow = 1e-3", "length is missing"),
    ],
)
def test_a_bad_sizing_is_a_problem_that_costs_no_other(tmp_path, lines, message):
    results = fitted(tmp_path, f"{GOOD}[sizing.Spur]\n{lines}\n")
    (problem,) = results.problems
    assert (problem.file, problem.where, len(results.sizings)) == ("labfit.toml", '[sizing."Spur"]', 1)
    assert message in problem.message


def test_a_sizing_is_only_skipped_where_its_sample_is_not_among_the_files_given(tmp_path):
    (tmp_path / "syrup.csv").write_text(OIL.replace("oil", "syrup").replace("900", "1300"))
    assert len(fitted(tmp_path, GOOD).sizings) == 1
    results = labfit.fit(tmp_path / "syrup.csv")
    assert not results.problems and [skipped.where for skipped in results.skipped] == ['[sizing."Main line"]']
