"""`labfit serve` as a process."""

import socket
import stat
import sys
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import pytest

from labfit.cli import main


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process with no signal")
def test_uploads_are_private_and_go_when_the_server_does(serve, tmp_path):
    process, address = serve("--port", 0)
    assert address.startswith("http://127.0.0.1:")
    body = b'--x\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\n1,2\r\n--x--\r\n'
    with urlopen(address) as tab:
        urlopen(Request(tab.url + "upload", body, {"Content-Type": "multipart/form-data; boundary=x"})).close()
    (copies,) = (tmp_path / "temporary").iterdir()
    assert stat.S_IMODE(copies.stat().st_mode) == 0o700 and list(copies.rglob("a.csv"))
    process.terminate()
    assert (process.wait(30), copies.exists()) == (0, False)


def test_a_second_start_opens_the_running_page_which_can_stop_itself(serve, folder, monkeypatch):
    process, address = serve(folder, "--port", 0)
    opened = []
    monkeypatch.setenv("BROWSER", "any")
    monkeypatch.setattr("webbrowser.open", opened.append)
    assert main(["serve", str(folder)]) == 0
    assert urlsplit(opened[0]).port == urlsplit(address).port
    with urlopen(Request(opened[0] + "stop", b"")) as page:
        assert page.status == 200
    assert process.wait(30) == 0


def test_a_port_in_use_and_a_missing_folder_are_explained(capsys, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Give another --port" in capsys.readouterr().err
    assert main(["serve", "--no-browser", str(tmp_path / "typo")]) == 2
    assert "is no folder" in capsys.readouterr().err


def test_a_shortcut_to_a_folder_that_has_gone_says_so_in_the_browser(tmp_path, monkeypatch, capsys):
    opened = []
    monkeypatch.setenv("BROWSER", "any")
    monkeypatch.setattr("webbrowser.open", opened.append)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert main(["serve", str(tmp_path / "gone")]) == 2
    with urlopen(opened[0]) as page:
        assert b"gone is no folder" in page.read()
