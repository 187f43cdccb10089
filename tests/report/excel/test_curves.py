import copy
import shutil
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest

from labfit.report import write_report
from labfit.report.excel.formulas import parse
from labfit.report.excel.worked import work_out
from labfit.report.text.story import Story

LIBREOFFICE = shutil.which("soffice")
NO_FORMULA = {"lift-loss", "slug-cycle", "colebrook"}  # many columns, no curve, and implicit


@pytest.mark.parametrize(
    ("equation", "excel", "value"),
    [
        ("τ = a + b·γ^2, with a remark", "A+(B*(X^2))", 2 + 3 * 16),
        ("√τ = √a + √(b·γ)", "(SQRT(A)+SQRT(B*X))^2", (2**0.5 + 12**0.5) ** 2),
        ("ln(K) = −a^2 + b·ρ", "EXP((-(A^2))+(B*X))", np.exp(8)),
        ("y = (1 + ½·(u_a/u_s)/(a/b))²", "(1+((0.5*X)/(A/B)))^2", 16),
    ],
)
def test_an_equation_becomes_a_formula(equation, excel, value):
    formula = parse(equation, ("a", "b"))
    (x,) = formula.variables
    assert formula.excel({"a": "A", "b": "B", x: "X"}) == excel
    assert formula.evaluate({"a": 2.0, "b": 3.0, x: 4.0}) == pytest.approx(value)


@pytest.mark.parametrize("equation", ["", "t = mean time between slugs", "y = sin(a)", "y = a.real", "y = 'a'"])
def test_anything_but_arithmetic_is_no_formula(equation):
    assert parse(equation, ("a",)) is None


def test_an_equation_that_does_not_give_the_fitted_curve_is_not_written(findings):
    fit, dataset = findings.fits[1], findings.datasets[0]
    assert work_out(fit, dataset).labels == [1, 2, 3, 4, *range(6, 13)]
    fit.equation = "τ = tau_y·K·γ^n"
    worked = work_out(fit, dataset)
    assert worked.formula is None and worked.fitted.values == pytest.approx(fit.predict(worked.inputs[0].values))


def test_a_law_that_excel_cannot_compute_has_its_curve_as_numbers(findings, tmp_path):
    findings.fits[1].equation = "τ^p = tau_y^p + (K·γ)^p"
    write_report(findings, tmp_path, plots=False)
    rows = [row for row in openpyxl.load_workbook(tmp_path / "report.xlsx")["Curves"].values if row[0] == 1]
    assert [type(row[3]) for row in rows] == [str, float, str] and rows[1][3] == pytest.approx(5.01234 + 0.80123)


def test_the_examples_formulas_give_the_fitted_values_of_its_points(example):
    story = Story(example)
    for fit in (result.fit for result in story.results if result.fit.model not in NO_FORMULA):
        dataset = story.datasets[fit.datasets[0]] if len(fit.datasets) == 1 else None
        worked = work_out(fit, dataset)
        assert worked.formula, fit.id
        if dataset and fit.recommended and not fit.points:
            rows = np.array(worked.labels) - 1
            if fit.model != "durand":  # Its equation gives a gradient, and its points a stress.
                assert worked.fitted.values == pytest.approx(dataset.points["fitted"][rows], rel=1e-6), fit.id
            residuals = 100 * (worked.measured / worked.fitted.values - 1)
            assert residuals == pytest.approx(dataset.points["residual_percent"][rows], abs=1e-4), fit.id


@pytest.mark.skipif(not LIBREOFFICE, reason="needs LibreOffice")
def test_libreoffice_recalculates_the_workbook_to_labfits_values(example, tmp_path):
    findings = copy.copy(example)
    findings.report = {"units": "oilfield"}
    write_report(findings, tmp_path, plots=False)
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        assert sum("charts/chart" in name for name in archive.namelist()) > 40
    saved = openpyxl.load_workbook(tmp_path / "report.xlsx", data_only=True)["Curves"]
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    sheet = book["Curves"]
    formulas = [cell.coordinate for row in sheet for cell in row if cell.data_type == "f"]
    # The last η is doubled, to see that its curve follows. openpyxl saves no values, so all are computed afresh.
    eta = [row[1] for row in sheet if row[0].value == "η"][-1]
    eta.value *= 2
    following = {key for key in formulas if f"$B${eta.row}/" in sheet[key].value}
    changed_rows = {sheet[key].row for key in following}
    book.save(tmp_path / "bare.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [LIBREOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "calculated"]
    subprocess.run([*command, tmp_path / "bare.xlsx"], check=True, capture_output=True, timeout=300)
    calculated = openpyxl.load_workbook(tmp_path / "calculated/bare.xlsx", data_only=True)["Curves"]
    assert len(formulas) > 500 and following
    for key in formulas:
        if key in following:
            assert calculated[key].value == pytest.approx(2 * saved[key].value, rel=1e-9)
        elif sheet[key].row not in changed_rows:
            assert calculated[key].value == pytest.approx(saved[key].value, rel=1e-9, abs=1e-9), sheet[key].value
