"""A technician's day in real Chromium, against a real `labfit serve`."""

import openpyxl
from pypdf import PdfReader
from pytest import approx

import labfit
from labfit.cli import main

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def numbers(path):
    sheets = openpyxl.load_workbook(path, data_only=True)
    cells = ((sheet.title, cell) for sheet in sheets for row in sheet.values for cell in row)
    return [(title, cell) for title, cell in cells if isinstance(cell, int | float)]


def download(page, name, path):
    with page.expect_download() as started:
        page.get_by_text(name, exact=True).press("Enter")
    started.value.save_as(path)
    return path


def centre(page, index):
    """Of a point of the main plot. Those that are left out come last."""
    point = page.locator(".main-plot .subplot.xy .point").nth(index)
    point.wait_for()
    box = point.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def click_point(page, index):
    page.wait_for_timeout(500)  # Within 300 ms of the last press, plotly takes it for a double click.
    page.mouse.click(*centre(page, index), delay=50)


def plotted(page, expression):
    return page.locator(".main-plot .canvas").evaluate(f"plot => {expression}")


def test_a_technicians_day(serve, page, folder, loop, tmp_path):
    (folder / "labfit.toml").write_text("# The small loop\n")
    process, address = serve(folder, "--port", 0)
    page.goto(address)
    page.get_by_text("Waiting for the first file").wait_for()

    # A file arrives, with a column that has no unit and no bore.
    saved = loop.replace(" [kPa]", "")
    (folder / "run.csv").write_text(saved)
    page.locator("td.asked").get_by_text("1.103").wait_for()
    page.get_by_label("Unit").fill("kg")
    page.keyboard.press("Enter")
    assert "no unit of pressure drop" in page.locator("form [role=alert]").inner_text()
    page.get_by_label("Unit").fill("kPa")
    page.get_by_role("combobox", name="Pipe diameter").fill("38 mm")
    page.keyboard.press("Enter")

    # A point is left out by a click on it.
    page.get_by_role("link", name="run", exact=True).click()
    click_point(page, 2)
    page.get_by_role("dialog").get_by_label("Why?").fill("air bubble")
    page.get_by_role("button", name="Leave it out").click()
    page.get_by_text("7 of 8 points used").wait_for()

    # So is a second, which a further click on it brings back.
    click_point(page, 4)
    page.get_by_role("button", name="Leave it out").click()
    page.get_by_text("6 of 8 points used").wait_for()
    click_point(page, -1)
    page.get_by_role("button", name="Keep it").click()
    page.get_by_text("7 of 8 points used").wait_for()

    # The computer loses its power. The tab carries on once labfit runs again.
    process.kill()
    page.get_by_text("labfit is not running").wait_for()
    assert serve(folder)[1] == address
    page.get_by_text("labfit is not running").wait_for(state="hidden")
    page.reload()
    page.get_by_text("7 of 8 points used").wait_for()
    assert "Kept point 6" in page.get_by_role("button", name="Undo").get_attribute("title")

    pages = PdfReader(download(page, "Download PDF", tmp_path / "day.pdf")).pages
    assert "air bubble" in " ".join(each.extract_text() for each in pages)
    workbook = download(page, "Download workbook", tmp_path / "day.xlsx")
    assert main(["fit", str(folder), "--no-plots", "-o", str(tmp_path / "typed")]) == 0
    assert len(numbers(workbook)) > 50 and set(numbers(tmp_path / "typed" / "report.xlsx")) <= set(numbers(workbook))
    assert labfit.fit(folder).select(recommended=True)[0].values == approx([1.6, 0.3], rel=0.03)
    assert (folder / "run.csv").read_text() == saved
    assert (folder / "labfit.toml").read_text().startswith("# The small loop\n")


def test_a_curve_is_viewed_and_changed_while_files_arrive(serve, page, folder, curve):
    (folder / "mud.csv").write_text(curve())
    page.goto(serve(folder, "--port", 0)[1])
    page.get_by_role("link", name="mud", exact=True).click()

    page.get_by_role("button", name="Drag the range").click()
    (left, height), (right, _) = centre(page, 1), centre(page, 8)
    page.mouse.move(left - 10, height)
    page.mouse.down()
    page.mouse.move(right + 10, height, steps=5)
    page.mouse.up()
    page.get_by_text("8 of 10 points used").wait_for()
    assert page.get_by_label("Highest rate").input_value() == "300"
    click_point(page, 2)
    page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    page.keyboard.press("Control+z")
    page.get_by_text("10 of 10 points used").wait_for()

    page.get_by_role("button", name="Viscosity").click()
    page.get_by_role("button", name="Linear").click()
    page.get_by_role("button", name="Zoom in").click()
    assert plotted(page, "plot.data.find(trace => trace.customdata).y[3]") == approx(14.95 / 10)
    view = plotted(page, "[plot.layout.yaxis.type, ...plot.layout.xaxis.range]")
    assert view[0] == "linear" and view[2] < 500

    # Neither the view nor what is being typed is lost to a file that arrives.
    page.get_by_label("Lowest rate").fill("1.5")
    (folder / "silt.csv").write_text("Sample,<b>silt</b>\n" + curve({1: 6.0}))
    page.get_by_text("New: <b>silt</b>").wait_for()
    assert plotted(page, "[plot.layout.yaxis.type, ...plot.layout.xaxis.range]") == view
    page.keyboard.press("Enter")
    page.get_by_text("9 of 10 points used").wait_for()

    page.get_by_role("combobox", name="Model").select_option("casson")
    page.get_by_role("heading", name="Casson").wait_for()
    page.get_by_role("link", name="Results").click()
    page.get_by_label("Compare mud").check()
    page.get_by_label("Compare <b>silt</b>").check()
    page.get_by_role("button", name="Compare the ticked").click()
    page.locator(".legendtext").first.wait_for()
    assert sorted(page.locator(".legendtext").all_text_contents()) == ["<b>silt</b>", "mud"]


def test_with_no_folder_all_is_done_by_dropping_and_by_keyboard(serve, page, folder, loop, curve, tmp_path):
    (folder / "first.csv").write_text(loop)
    (folder / "labfit.toml").write_text('pipe_diameter = "38 mm"')
    page.goto(serve("--port", 0)[1])
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a folder").press("Enter")
    chooser.value.set_files(folder)
    page.get_by_role("link", name="first").wait_for()
    page.evaluate(DROP, ["second.csv", curve()])
    page.get_by_role("link", name="second", exact=True).wait_for()

    names = page.locator("[data-row]:visible th")
    page.get_by_role("button", name="Sample").press("Enter")
    page.keyboard.press("Enter")
    assert names.all_inner_texts() == ["second", "first"]
    page.get_by_label("Show only this test").select_option("Pipe loop")
    assert names.all_inner_texts() == ["first"]
    page.get_by_label("Show only this test").select_option("")
    page.get_by_role("searchbox").fill("SEC")
    assert names.all_inner_texts() == ["second"]

    # The list is as it was left.
    page.get_by_role("link", name="second", exact=True).press("Enter")
    page.get_by_label("Point 3").wait_for()
    page.go_back()
    page.get_by_text("1 of 2 match").wait_for()
    page.get_by_role("searchbox").fill("")
    page.get_by_label("Sort by a result").select_option("K")
    assert names.all_inner_texts() == ["first", "second"]

    page.get_by_role("link", name="second", exact=True).press("Enter")
    page.get_by_label("Point 3").press("Space")
    page.get_by_role("button", name="Fit again").press("Enter")
    page.get_by_text("9 of 10 points used").wait_for()
    assert page.evaluate("document.activeElement.textContent") == "Fit again"

    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(251 * 10**6)
    page.set_input_files("#files", tmp_path / "huge.csv")
    assert "limit of 250 MB" in page.get_by_role("alert").inner_text()
