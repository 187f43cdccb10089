import io
import math
import zipfile

import numpy as np
import openpyxl
import pytest

from labfit.records.findings import Findings
from labfit.report import workbook_bytes, write, write_report, write_tables


@pytest.fixture
def written(tmp_path):
    def write(findings, plots=False):
        write_report(findings, tmp_path, plots=plots, jobs=1)
        return openpyxl.load_workbook(tmp_path / "report.xlsx")

    return write


def records(sheet):
    """The cells under the filter, by header."""
    header, *rows = sheet[sheet.auto_filter.ref]
    return [{title.value: cell for title, cell in zip(header, row, strict=True)} for row in rows]


def values(record, *headers):
    return tuple(record[header].value for header in headers)


def text_of(sheet):
    return " | ".join(str(value) for row in sheet.values for value in row if value is not None)


def test_the_summary_is_the_first_page_and_then_each_result_with_real_numbers(written, decided):
    book = written(decided)
    assert book.properties.creator == "labfit report"
    assert book.sheetnames[:3] == ["Summary", "Published", "Models"]
    text = text_of(book["Summary"])
    parts = (
        "Harbour lab",
        "Conclusion",
        "0.1534",
        "0.179",
        "differs [1]",
        "[1] Yoo",
        "What failed",
        "has no unit",
        "a bubble",
    )
    assert sorted(parts, key=text.index) == list(parts)
    *others, tau_y, K, n, viscosity = records(book["Summary"])
    assert values(tau_y, "Verdict", "Sample") == ("check", "Z")
    assert tau_y["Model, and where it holds"].value.endswith("Holds for shear rate 1 to 500 1/s.")
    assert tau_y["Verdict"].fill.fgColor.rgb != others[0]["Verdict"].fill.fgColor.rgb
    assert values(tau_y, "Parameter", "Value", "95 % low", "95 % high", "Unit") == ("τ_y", 5.01234, 4.76, 5.27, "Pa")
    assert values(others[4], "Sample", "95 % low", "95 % high") == ("M10", 4.2, 5.8)
    assert tau_y["Value"].number_format == "0.00"
    assert "Point 5" in tau_y["What needs attention"].value
    assert (K["95 % high"].value, n["95 % low"].value) == ("∞", "fixed")
    assert values(viscosity, "Parameter", "Value", "Unit") == ("Viscosity at 128 1/s", 0.15394, "Pa·s")


def test_the_other_sheets_hold_the_evidence(written, decided):
    book = written(decided)
    published = [values(row, "Refitted", "Published", "Comparison") for row in records(book["Published"])]
    assert published == [(0.1534, 0.179, "differs"), (0.1702, 0.171, "consistent")]
    models = [values(row, "Model", "Recommended", "AICc") for row in records(book["Models"])]
    assert models[:2] == [("Newtonian", "no", None), ("Herschel-Bulkley", "yes", -80.1)]
    points = records(book["Points flow-curve"])
    assert len(points) == 36
    assert values(points[0], "Shear rate (1/s)", "Shear stress, fitted (Pa)") == pytest.approx((1, 5.8))
    assert values(points[4], "Point", "Residual (%)", "Used", "Note") == (5, 40, "no", "outlier")
    dataset = records(book["Datasets"])[0]
    assert values(dataset, "Used", "Value") == (11, 41.5)
    assert all(part in dataset["What was done or assumed"].value for part in ("Carrier is water.", "bubble", "Lumpy"))
    assert [row["Status"].value for row in records(book["Problems"])] == ["problem", "skipped"]
    provenance = [values(row, "Name", "Value", "Source") for row in records(book["Provenance"])]
    assert {("SHA-256", "ab" * 32, None), ("Temperature", 25, "cell B4")} <= set(provenance)
    assert values(records(book["Limits"])[0], "Limit", "Outcome") == ("10 to 25 Pa", "fail")
    assert values(records(book["Baseline"])[0], "Before", "Now", "Moved") == (10, 5.01234, "moved")
    assert records(book["Uncertainty"])[0]["Shares of the variance"].value == "torque 90\xa0%, scatter 10\xa0%"
    assert values(records(book["Sizings"])[0], "Sizing", "Value", "Unit") == ("outfall", 304.8, "m")
    assert values(records(book["Ledger"])[0], "Not used", "Why") == ("D4", "a remark beside the table")


def test_the_units_are_those_of_the_report_but_not_in_results_json(written, decided, tmp_path):
    written(decided)
    in_si = (tmp_path / "results.json").read_bytes()
    decided.report["units"] = "oilfield"
    book = written(decided)
    assert values(records(book["Summary"])[0], "Value", "Unit") == (pytest.approx(10.4685, rel=1e-5), "lb/100 ft²")
    assert records(book["Points flow-curve"])[0]["Shear stress, fitted (lb/100 ft²)"].value == pytest.approx(12.11355)
    assert values(records(book["Sizings"])[0], "Value", "Unit") == (pytest.approx(1000), "ft")
    assert (tmp_path / "results.json").read_bytes() == in_si


def test_text_from_a_file_stays_text(written, make_findings, tmp_path):
    names = ["=1+1", "#N/A", "<&>", "{=A1}", "http://a.example", "_x0041_"]
    book = written(make_findings(**dict.fromkeys([*names, "a\x00b\udce9\uffff", "<r><x></r>"], "good")))
    samples = {(row["Sample"].value, row["Sample"].data_type) for row in records(book["Datasets"])}
    assert samples == {(name, "s") for name in (*names, "a\ufffdb\ufffd\ufffd", "<r><x></r> ")}
    formulas = [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert formulas and all(formula.startswith(("=$B$", "=100*(")) for formula in formulas)


def test_no_link_leaves_the_workbook(findings, monkeypatch):
    monkeypatch.setattr(write, "MOST_EMBEDDED", 2)
    file = io.BytesIO(workbook_bytes(findings))
    book = openpyxl.load_workbook(file)
    with zipfile.ZipFile(file) as archive:
        assert sum(name.endswith(".png") for name in archive.namelist()) == 2
        assert not any(b'TargetMode="External"' in archive.read(name) for name in archive.namelist())
    cells = [row["Figure"] for row in records(book["Summary"]) if row["Figure"].value]
    assert [cell.value for cell in cells] == [1, 2, 3] and cells[2].hyperlink is None
    tops = [cell.hyperlink.location.removeprefix("Figures!").partition(":")[0] for cell in cells[:2]]
    assert [book["Figures"][top].value for top in tops] == ["Figure 1. M2", "Figure 2. M10"]
    assert "Figure 3. Z (figures/Z.png)" in text_of(book["Figures"])


def test_every_sheet_of_the_example_prints_at_seven_points_or_more(written, example):
    for sheet in written(example):
        columns = sheet.column_dimensions.values()
        points = sum(5.6 * column.width * (column.max - column.min + 1) for column in columns)
        if sheet.print_area:
            points -= 5.6 * list(columns)[-1].width
        paper = 780 if sheet.page_setup.orientation == "landscape" else 535
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
        assert 10 * paper * (sheet.page_setup.fitToWidth or 1) / points >= 7, sheet.title


def test_a_run_that_found_nothing_still_has_a_report(written):
    assert written(Findings()).sheetnames == ["Summary", "Problems", "Provenance"]


def test_tables_are_written_beside_a_report_and_leave_it_alone(findings, tmp_path):
    write_report(findings, tmp_path, plots=False)
    report = (tmp_path / "report.xlsx").read_bytes()
    sheets = {"A/B": [["Name", "Value"], ["=x", np.float64(2.5)], ["none", math.nan], ["short"]]}
    paths = write_tables(tmp_path, "pipe", sheets, findings.charts[:2])
    assert [path.name for path in paths if path.exists()] == ["pipe.xlsx", "pipe.png", "pipe-2.png"]
    book = openpyxl.load_workbook(paths[0])
    assert list(book.worksheets[0].values) == [("Name", "Value"), ("=x", 2.5), ("none", None), ("short", None)]
    assert "Figure 2. M2" in text_of(book["Figures"])
    write_tables(tmp_path, "pipe", sheets, [])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pipe.xlsx", "report.xlsx", "results.json"]
    assert (tmp_path / "report.xlsx").read_bytes() == report
