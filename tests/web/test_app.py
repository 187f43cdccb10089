"""The guards, and what holds for every page."""

import html
import io
import mimetypes
import re
import threading

import pytest

from labfit.templates import KINDS


def test_every_link_of_the_example_campaign_leads_to_a_page(tab):
    assert "no problems" in tab.post("example")
    seen, queue = set(), [tab.home]
    while queue:
        link = queue.pop()
        if link in seen or "pipe?" in link or link.endswith(".png"):
            continue
        seen.add(link)
        response = tab.get(link)
        assert response.status_code == 200, link
        if response.mimetype == "text/html":
            assert "://" not in response.text  # Nothing comes from the internet.
            queue += map(html.unescape, re.findall(r'href="(/tab/[^"]*)"', response.text))
    assert len(seen) > len(tab.run.read) + len(tab.run.paths) + len(KINDS)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "labfit.example"},
        {"Origin": "http://labfit.example"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
    ],
)
def test_another_site_is_refused(bench, headers):
    form = {"dataset": "mud.csv", "was": 1}
    assert bench.client.get(bench.home, headers=headers).status_code == 403
    assert bench.client.post(bench.home + "adjust", data=form, headers=headers).status_code == 403
    assert bench.left_out("mud.csv") == []


def test_a_link_from_another_site_opens_the_page_but_its_form_does_nothing(tab):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert tab.client.get(tab.home, headers=link).status_code == 200
    assert tab.client.post(tab.home + "example", headers=link).status_code == 403


@pytest.mark.parametrize(("name", "served"), [("page.js", "text/javascript"), ("page.css", "text/css")])
def test_a_windows_registry_does_not_decide_the_type_of_a_script(tab, monkeypatch, name, served):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *arguments, **options: ("text/plain", None))
    with tab.client.get(f"/static/{name}") as response:
        assert response.mimetype == served


def test_the_chart_library_is_served_from_this_computer(tab):
    response = tab.client.get(re.search(r'data-plotly="([^"]*)"', tab.text())[1])
    assert response.mimetype == "text/javascript" and b"plotly.js" in response.data[:200]


def test_names_stay_text_and_files_stay_in_the_folder(tab, curve, tmp_path):
    tab.upload({"../../../<i>up.csv": "Sample,<b>mud</b>\nDensity,1200 kg/m3\n" + curve()})
    assert [path.parent for path in tmp_path.rglob("*.csv")] == [tab.space.folder.root]
    name = tab.best.datasets[0]
    tab.post("describe", dataset=name, comment="<b>thick</b>")
    for path in "", "files", "pipe", "answers", "report", "compare", f"sheet?file={name}", f"result?dataset={name}":
        text = tab.get(path).text
        assert "&lt;b&gt;mud" in text and "<b>" not in text and "<i>" not in text, path


def test_a_bad_upload_is_told_of_and_loses_nothing(tab, curve):
    tab.upload({"good.csv": curve()})
    tab.post("adjust", dataset="good.csv", was=[1])
    assert tab.upload({"broken.xlsx": "PK\x03\x04"}).count("Not used: broken.xlsx") == 1
    assert "could not be stored" in tab.upload({"x" * 300: "1"})
    tab.app.config["MAX_CONTENT_LENGTH"] = 1000
    refused = tab.client.post(tab.home + "upload", data={"files": (io.BytesIO(bytes(2000)), "big.csv")})
    assert refused.status_code == 413 and "limit" in refused.text
    assert "broken.xlsx" not in tab.post("remove", name="broken.xlsx")
    assert tab.left_out("good.csv") == [1]


def typo(*arguments, **options):
    raise NameError("name 'strss' is not defined")


def test_a_fault_of_ours_in_a_fit_says_so_and_shows_no_stale_result(bench, monkeypatch):
    assert "mud" in bench.text()
    monkeypatch.setattr("labfit.api.fit", typo)
    text = bench.post("adjust", dataset="mud.csv", was=[1])
    assert "a fault in labfit, not in your data" in text and "strss" in text and "dataset=mud.csv" not in text


def test_a_fault_of_ours_in_a_page_says_so(bench, monkeypatch):
    monkeypatch.setattr("labfit.web.views.sample.plots_of", typo)
    response = bench.get("result?dataset=mud.csv")
    assert response.status_code == 500 and "a fault in labfit, not in your data" in response.text


def test_long_work_shows_its_progress_and_a_change_meanwhile_is_not_lost(bench):
    number, finish = bench.run.number, threading.Event()
    bench.space.jobs.add(finish.wait)
    bench.space.jobs.report("Fitting", 3, 40)
    progress = bench.client.get(bench.home + "progress").json
    assert [progress[key] for key in ("idle", "stage", "done", "total")] == [False, "Fitting", 3, 40]
    assert re.search(r'id="busy" class="notice" ><span>Fitting', bench.client.get(bench.home).text)
    for point in (2, 3):
        bench.client.post(bench.home + "adjust", data={"run": number, "dataset": "mud.csv", "was": point})
    finish.set()
    assert bench.left_out("mud.csv") == [2, 3]
