import io

from PIL import Image
from pypdf import PdfReader


def test_the_heading_and_a_logo_reach_the_pdf(bench):
    Image.new("RGB", (61, 23), "red").save(logo := io.BytesIO(), "PNG")
    assert "PNG or JPEG" in bench.post("heading", logo=(io.BytesIO(b"text"), "logo.png"))
    bench.post("heading", lab="Harbour Lab", logo=(io.BytesIO(logo.getvalue()), "logo.png"))
    bench.post("prepare", name="report.pdf")
    first = PdfReader(io.BytesIO(bench.get("download/report.pdf").data)).pages[0]
    assert "Harbour Lab" in first.extract_text() and len(first.images) >= 1


def test_the_reports_units_are_the_pages(bench):
    bench.post("heading", units="lab")
    assert "mPa·s" in bench.text("result?dataset=mud.csv")


def test_a_limit_for_everything_reaches_a_folder_with_settings_of_its_own(bench, curve):
    bench.upload({"rig/silt.csv": curve({1: 6.0}), "rig/labfit.toml": "# the other rig\n"})
    assert "is no range" in bench.post("tolerance", key="limits.tau_y", value="thin")
    bench.post("tolerance", key="limits.tau_y", value="at most 2 Pa")
    assert [decision.outcome for decision in bench.run.results.decisions] == ["fail", "fail"]
    bench.undo()
    assert not bench.run.results.decisions


def test_an_accuracy_widens_the_interval(bench):
    bench.post("tolerance", key="accuracy.shear_stress", value="10 %")
    low, high = bench.best.parameters["tau_y"].total95
    assert low < 4.6 and high > 5.4
