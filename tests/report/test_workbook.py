import math
import zipfile

import numpy as np
import openpyxl
import pytest

from labfit.records.findings import Findings
from labfit.report import write_report, write_tables
from labfit.report.excel import workbook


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


def test_the_summary_opens_on_what_needs_attention_with_real_numbers(written, findings):
    book = written(findings)
    assert book.properties.creator == "labfit report"
    assert book.sheetnames[:3] == ["Summary", "Published", "Models"]
    problem, tau_y, K, n, viscosity, *rest = records(book["Summary"])
    assert values(problem, "Verdict", "Sample") == ("problem", "bad.csv")
    assert values(tau_y, "Verdict", "Sample", "Holds for") == ("check", "Z", "Shear rate 1 to 500 1/s")
    assert tau_y["Verdict"].fill.fgColor.rgb != rest[0]["Verdict"].fill.fgColor.rgb
    assert values(tau_y, "Parameter", "Value", "95 % low", "95 % high", "Unit") == ("τ_y", 5.01234, 4.76, 5.27, "Pa")
    assert tau_y["Value"].number_format == "0.00"
    assert "Point 5" in tau_y["What needs attention"].value
    assert (K["95 % high"].value, n["95 % low"].value) == ("∞", "fixed")
    assert values(viscosity, "Parameter", "Value", "Unit") == ("Viscosity at 128 1/s", 0.15394, "Pa·s")
    assert all(sheet.freeze_panes and sheet.print_title_rows for sheet in book)


def test_the_other_sheets_hold_the_evidence(written, findings):
    book = written(findings)
    published = [values(row, "Refitted", "Published", "Comparison") for row in records(book["Published"])]
    assert published == [(0.1534, 0.179, "differs"), (0.1702, 0.171, "consistent")]
    models = [values(row, "Model", "Recommended", "AICc") for row in records(book["Models"])]
    assert models[:2] == [("newtonian", "no", None), ("herschel-bulkley", "yes", -80.1)]
    points = records(book["Points flow-curve"])
    assert len(points) == 36
    assert values(points[0], "Shear rate (1/s)", "Shear stress, fitted (Pa)") == pytest.approx((1, 5.8))
    assert values(points[4], "Point", "Residual (%)", "Used", "Note") == (5, 40, "no", "outlier")
    dataset = records(book["Datasets"])[0]
    assert values(dataset, "Used", "What was done or assumed", "Value") == (11, "Carrier is water.", 41.5)
    assert [row["Status"].value for row in records(book["Problems"])] == ["problem", "skipped"]
    provenance = [values(row, "Name", "Value", "Source") for row in records(book["Provenance"])]
    assert {("SHA-256", "ab" * 32, None), ("Temperature", 298.15, "cell B4")} <= set(provenance)


def test_text_from_a_file_stays_text(written, make_findings, tmp_path):
    book = written(make_findings(**dict.fromkeys(["=1+1", "#N/A", "a\x00b\udce9\uffff", "<&>"], "good")))
    samples = {(row["Sample"].value, row["Sample"].data_type) for row in records(book["Datasets"])}
    assert samples == {(name, "s") for name in ("=1+1", "#N/A", "a\ufffdb\ufffd\ufffd", "<&>")}
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_a_few_figures_are_embedded_and_all_are_linked(written, findings, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_EMBEDDED", 2)
    book = written(findings, plots=True)
    assert len(book["Figures"]._images) == 2
    links = [row["Figure"].hyperlink.target for row in records(book["Summary"]) if row["Figure"].hyperlink]
    assert links == ["figures/Z.png", "figures/M2.png", "figures/M10.png"]
    assert all((tmp_path / link).exists() for link in links)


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
    assert len(book["Figures"]._images) == 2
    write_tables(tmp_path, "pipe", sheets, [])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pipe.xlsx", "report.xlsx", "results.json"]
    assert (tmp_path / "report.xlsx").read_bytes() == report
