import html
import io
import os
import re
import shutil
import subprocess
import sys
import time

import pytest

from labfit.web.app import create_app
from labfit.web.folders import KeptFolder

# Bingham, with 5 Pa and 1 Pa·s.
STRESSES = {1: 6.02, 2: 6.99, 5: 10.03, 10: 14.95, 20: 25.1, 50: 54.9, 100: 105.2, 200: 204.5, 300: 305.6, 500: 504.0}
# A power-law mud (K = 1.6, n = 0.3) in 38 mm, with 0.5 % of noise. It does not state its bore.
LOOP = """Tap distance,2.5 m
Density,1200 kg/m3

Flow rate [L/min],Pressure drop [kPa]
5,1.103
8,1.262
12,1.436
18,1.612
25,1.790
35,1.968
50,2.203
70,2.424
"""


@pytest.fixture
def loop():
    return LOOP


@pytest.fixture
def curve():
    """Makes the text of a flow curve's file, with any of its stresses changed."""

    def text(changed=()):
        rows = "".join(f"{rate},{stress}\n" for rate, stress in (STRESSES | dict(changed)).items())
        return "Shear rate [1/s],Shear stress [Pa]\n" + rows

    return text


class Tab:
    """A browser's tab with no script."""

    def __init__(self, app):
        self.app, self.client = app, app.test_client()
        self.home = self.client.get("/").location
        self.space = app.config["WORKSPACES"][self.home.split("/")[2]]

    @property
    def run(self):
        assert self.space.jobs.wait(60) and self.space.jobs.failure is None
        return self.space.run

    @property
    def best(self):
        return self.run.results.select(recommended=True)[0]

    def get(self, path=""):
        assert self.space.jobs.wait(60)
        return self.client.get(path if path.startswith("/") else self.home + path)

    def text(self, path=""):
        response = self.get(path)
        assert response.status_code == 200, response.text
        return html.unescape(response.text)

    def post(self, action, **form):
        """Returns the text of the page that follows."""
        form = {"run": self.run.number if self.run else ""} | form
        response = self.client.post(self.home + action, data=form)
        assert response.status_code == 303, response.text
        return self.text(response.location)

    def upload(self, files):
        return self.post("upload", files=[(io.BytesIO(text.encode()), name) for name, text in files.items()])

    def apply_fix(self, path):
        """Presses Apply under the page's first warning that has it."""
        form = re.search(r'<form class="fields"[^>]*/set">.*?</form>', self.get(path).text, re.S)[0]
        fields = {}
        for name, value in re.findall(r'name="(\w+)" value="([^"]*)"', form):
            fields.setdefault(name, []).append(html.unescape(value))
        return self.post("set", **fields)

    def undo(self):
        return self.post("undo", edit=self.space.history.edits[-1].id)

    def left_out(self, dataset):
        points = self.run.story.datasets[dataset].points
        return points["point"][~points["used"]].tolist()

    def until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def another(self):
        return Tab(self.app)


@pytest.fixture
def open_tab(tmp_path, monkeypatch):
    """Starts the application, on a folder or on none, and opens a tab on it. Files are waited for only briefly."""
    monkeypatch.setattr("labfit.web.watch.QUIET_WHOLE", 0)
    monkeypatch.setattr("labfit.web.workspace.LOOK_EVERY", 0.05)
    started = []

    def start(folder=None):
        started.append({})
        return Tab(create_app(tmp_path / "server", started[-1], folder and KeptFolder(folder)))

    yield start
    for space in (space for workspaces in started for space in workspaces.values()):
        space.close()


@pytest.fixture
def tab(open_tab):
    return open_tab()


@pytest.fixture
def folder(tmp_path):
    (path := tmp_path / "today").mkdir()
    return path


@pytest.fixture
def bench(open_tab, folder, curve):
    """A tab on a folder that holds mud.csv."""
    (folder / "mud.csv").write_text("Density,1200 kg/m3\n" + curve())
    return open_tab(folder)


@pytest.fixture
def serve(tmp_path):
    """Starts `labfit serve` as a user does, and returns the process and the address that it prints."""
    (temporary := tmp_path / "temporary").mkdir()
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "labfit", "serve", "--no-browser", *map(str, arguments)]
        environment = os.environ | {"TMPDIR": str(temporary)}
        processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment))
        return processes[-1], processes[-1].stdout.readline().split()[-1]

    yield start
    for process in processes:
        process.terminate()
        process.communicate()


@pytest.fixture
def page():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("there is no chromium on PATH")
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
        browser = driver.chromium.launch(executable_path=program, args=quiet)
        page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: _is_fault(message) and faults.append(message.text))
        page.on("request", lambda request: "//127.0.0.1:" in request.url or faults.append(request.url))
        yield page
        browser.close()
    assert not faults


def _is_fault(message):
    """But for a server that the test has stopped."""
    return message.type == "error" and "net::ERR_" not in message.text
