"""The whole job in real Chromium, against a real `labfit serve`."""

import socket
import stat
import sys
from urllib.request import Request, urlopen

import openpyxl
import pytest

from labfit.cli import main


def numbers(path):
    sheets = openpyxl.load_workbook(path)
    cells = ((sheet.title, cell) for sheet in sheets for row in sheet.values for cell in row)
    return [(title, cell) for title, cell in cells if isinstance(cell, int | float)]


def download(page, name, path):
    with page.expect_download() as started:
        page.get_by_text(name, exact=True).press("Enter")
    started.value.save_as(path)
    return path


def test_a_technician_gets_the_command_lines_workbook_by_keyboard(server, page, loop, tmp_path):
    (data := tmp_path / "data").mkdir()
    (data / "run.csv").write_text(loop)
    page.goto(server[1])
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files").press("Enter")
    chooser.value.set_files(data / "run.csv")
    page.get_by_label("Pipe diameter").press_sequentially("38 mm")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="run", exact=True).press("Enter")
    page.get_by_label("Point 3").press("Space")
    page.get_by_role("button", name="Fit again").press("Enter")
    page.get_by_text("7 of 8 points used").wait_for()
    page.wait_for_load_state()
    assert page.locator("figure img").first.evaluate("image => image.naturalWidth") > 500
    workbook = download(page, "Download workbook", tmp_path / "page.xlsx")

    arguments = ["fit", str(data), "--no-plots", "-o"]
    assert main([*arguments, str(tmp_path / "typed"), "--set=pipe_diameter=38 mm", "--set=exclude=3"]) == 0
    # The facts are listed by where they were stated, which differs, so here the order does not count.
    assert sorted(numbers(workbook)) == sorted(numbers(tmp_path / "typed" / "report.xlsx"))
    assert len(numbers(workbook)) > 100

    page.get_by_role("link", name="Answers").press("Enter")
    download(page, "Download labfit.toml", data / "labfit.toml")
    assert main([*arguments, str(tmp_path / "again")]) == 0
    assert numbers(workbook) == numbers(tmp_path / "again" / "report.xlsx")


def test_a_folder_a_drop_the_filter_and_the_size_limit(server, page, loop, tmp_path):
    (folder := tmp_path / "day" / "rig").mkdir(parents=True)
    (folder / "first.csv").write_text(loop)
    (folder.parent / "labfit.toml").write_text('pipe_diameter = "38 mm"')
    page.goto(server[1])
    page.set_input_files("#folder", folder.parent)
    page.get_by_role("link", name="first").wait_for()
    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "second.csv"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
    }"""
    page.wait_for_load_state()
    page.evaluate(drop, "Pipe diameter,38 mm\n" + loop)
    page.get_by_role("link", name="second").wait_for()
    page.wait_for_load_state()
    page.get_by_role("searchbox").fill("SEC")
    assert page.locator("[data-row]:visible th").all_inner_texts() == ["second"]
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(251 * 10**6)
    page.set_input_files("#files", tmp_path / "huge.csv")
    assert "limit of 250 MB" in page.get_by_role("alert").inner_text()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process with no signal")
def test_uploads_are_private_and_go_when_the_server_does(server):
    process, address, temporary = server
    assert address.startswith("http://127.0.0.1:")
    body = b'--x\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\n1,2\r\n--x--\r\n'
    with urlopen(address) as tab:
        urlopen(Request(tab.url + "upload", body, {"Content-Type": "multipart/form-data; boundary=x"})).close()
    (folder,) = temporary.iterdir()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700 and list(folder.rglob("a.csv"))
    process.terminate()
    assert (process.wait(30), list(temporary.iterdir())) == (0, [])


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Give another --port" in capsys.readouterr().err
