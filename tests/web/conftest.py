import os
import shutil
import subprocess
import sys

import pytest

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
def server(tmp_path):
    """`labfit serve` as a user starts it: the process, its address, and where it keeps temporary files."""
    (temporary := tmp_path / "temporary").mkdir()
    command = [sys.executable, "-m", "labfit", "serve", "--port", "0", "--no-browser"]
    environment = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            yield process, process.stdout.readline().split()[-1], temporary
        finally:
            process.terminate()


@pytest.fixture
def page():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("there is no chromium on PATH")
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
        browser = driver.chromium.launch(executable_path=program, args=quiet)
        page, faults = browser.new_page(), []
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        yield page
        browser.close()
    assert not faults
