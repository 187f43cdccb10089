import io
import re
from dataclasses import replace
from datetime import date

import pytest
from PIL import Image
from pypdf import PdfReader, PdfWriter

from labfit import LabfitError
from labfit.records.findings import Findings
from labfit.records.problems import Notice, Problem
from labfit.report import fonts, pdf_bytes, write_report


def pages_of(findings):
    reader = PdfReader(io.BytesIO(pdf_bytes(findings)))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def test_it_holds_what_a_test_report_must(decided):
    pages = pages_of(decided)
    first, whole = pages[0], " ".join(pages)
    (identifier,) = set(re.findall(r"Report ([0-9A-F]{8})", whole))
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page and identifier in page
    asked = ["Test report", "Harbour lab", "Dredging", "A. Kim", "2024-03-05", date.today().isoformat(), "simulated"]
    asked += ["a = 0.153", "0.144 to 0.163", "0.179", "-14.3 %, differs", "Pipeline transport of dredged soils"]
    asked += ["What failed", "10 to 25 Pa: fail", "Changed by hand", "a bubble", "What to measure again"]
    assert [part for part in asked if part not in first] == []
    later = ["MCR 302", "Lumpy", "No gap correction", "Points left out", "a remark beside the table", "ab" * 16]
    later += ["Sizing: outfall", "304.8", "torque 90 %", "Figure 4. Outfall", "hold only for the items tested"]
    assert [part for part in later if part not in whole] == []
    assert "Approved by" in pages[-1] and f"End of report {identifier}" in pages[-1]


def test_korean_and_japanese_names_print_and_markup_is_text(make_findings):
    findings = make_findings(**dict.fromkeys(["준설토", "浚渫ヘドロ", "<b>&amp;</para>", "a\x00\udce9"], "good"))
    findings.report = {"lab": "항만 연구소"}
    whole = "".join(pages_of(findings)).replace(" ", "")
    assert all(name in whole for name in ("준설토", "浚渫ヘドロ", "<b>&amp;</para>", "항만연구소"))


def test_the_machines_own_letters_are_embedded(make_findings):
    if not fonts.family_with("준"):
        pytest.skip("no Korean font")
    reader = PdfReader(io.BytesIO(pdf_bytes(make_findings(준설토="good"))))
    used = [font.get_object() for page in reader.pages for font in page["/Resources"]["/Font"].values()]
    assert any("letters" in font["/BaseFont"] and "/FontFile2" in font["/FontDescriptor"] for font in used)


def test_the_first_page_keeps_every_answer_however_much_there_is_to_tell(findings):
    findings.problems += [Problem(f"file-{number}.csv", "", "Very long. " * 900) for number in range(12)]
    findings.fits[1].warnings = [Notice("scatter", "Long. " * 600)] * 4
    findings.datasets[0] = replace(findings.datasets[0], sample="name " * 200)
    pages = pages_of(findings)
    assert "What to measure again" in pages[0] and "file-11.csv" in " ".join(pages[1:])


def test_a_run_that_found_nothing_has_a_report():
    assert "Nothing could be fitted." in pages_of(Findings())[0]


def test_the_logo_is_shown_and_a_missing_one_is_explained(tmp_path):
    findings = Findings(report={"logo": str(tmp_path / "logo.png")})
    with pytest.raises(LabfitError, match=r"logo\.png: there is no such file"):
        pdf_bytes(findings)
    Image.new("P", (300, 100)).save(tmp_path / "logo.png")
    assert [one.image.size for one in PdfReader(io.BytesIO(pdf_bytes(findings))).pages[0].images] == [(300, 100)]


def test_our_pdf_is_replaced_but_never_one_that_was_signed_or_annotated(tmp_path):
    for _ in range(2):
        write_report(Findings(), tmp_path, pdf=True)
    writer = PdfWriter(tmp_path / "report.pdf", incremental=True)
    writer.add_metadata({"/Subject": "approved"})
    writer.write(tmp_path / "report.pdf")
    signed = (tmp_path / "report.pdf").read_bytes()
    with pytest.raises(LabfitError, match=r"report\.pdf was not written by labfit, or was changed since"):
        write_report(Findings(), tmp_path, pdf=True)
    write_report(Findings(), tmp_path)
    assert (tmp_path / "report.pdf").read_bytes() == signed


@pytest.fixture
def no_drawing(monkeypatch):
    """For speed."""
    blank = io.BytesIO()
    Image.new("RGB", (4, 3)).save(blank, "png")
    monkeypatch.setattr("labfit.report.pdf.document.render_png", lambda chart, size: blank.getvalue())


def test_the_example_takes_under_thirty_pages(example, no_drawing):
    pages = pages_of(example)
    assert len(pages) < 30 and "What to measure again" in pages[0]
    numbers = re.findall(r"(?<!result in )Figure (\d+)\. ", " ".join(pages))
    assert sorted(map(int, numbers)) == list(range(1, len(example.charts) + 1))
    assert "Durand" in pages[0] and "Coefficients, continued" not in pages[1]


def test_a_sample_with_many_tests_loses_no_figure(make_findings, no_drawing):
    for count in (5, 30):
        findings = make_findings(**{f"run {number}": "good" for number in range(count)})
        for record in (*findings.datasets, *findings.fits[:-1]):
            record.sample = "pit"
        whole = " ".join(pages_of(findings))
        assert len(re.findall(r"Figure \d+\. run", whole)) == count
