import html
import io
import re
import threading
import zipfile

import pytest
from pytest import approx

import labfit
import labfit.predict
from labfit.templates import KINDS
from labfit.web.app import create_app

STRESSES = {1: 6.02, 2: 6.99, 5: 10.03, 10: 14.95, 20: 25.1, 50: 54.9, 100: 105.2, 200: 204.5, 300: 305.6, 500: 504.0}


def curve(stresses=STRESSES):
    """Bingham: 5 Pa and 1 Pa·s."""
    return "Shear rate [1/s],Shear stress [Pa]\n" + "".join(f"{rate},{stress}\n" for rate, stress in stresses.items())


class Tab:
    def __init__(self, app):
        self.client = app.test_client()
        self.home = self.client.get("/").location
        self.space = app.config["WORKSPACES"][self.home.split("/")[2]]

    def get(self, path=""):
        assert self.space.wait(60)
        return self.client.get(path if path.startswith("/") else self.home + path)

    def post(self, action, **form):
        """Returns the text of the page that follows."""
        form = {"run": self.space.run.number if self.space.run else ""} | form
        return html.unescape(self.get(self.client.post(self.home + action, data=form).location).text)

    def upload(self, files):
        return self.post("upload", files=[(io.BytesIO(text.encode()), name) for name, text in files.items()])

    @property
    def best(self):
        return self.space.run.results.select(recommended=True)[0]


@pytest.fixture
def app(tmp_path):
    (tmp_path / "server").mkdir()
    return create_app(tmp_path / "server", {})


@pytest.fixture
def tab(app):
    return Tab(app)


def test_every_link_of_the_example_campaign_leads_to_a_page(tab):
    assert "no problems" in tab.post("example")
    seen, queue, figures = set(), [tab.home], set()
    while queue:
        if (link := queue.pop()) not in seen and "pipe?" not in link:
            seen.add(link)
            response = tab.get(link)
            assert response.status_code == 200, link
            if response.mimetype == "text/html":
                assert "http" not in response.text.replace("http-equiv", "")  # Nothing comes from the internet.
                queue += map(html.unescape, re.findall(r'href="(/tab/[^"]*)"', response.text))
                figures |= set(re.findall(r'src="(/tab/[^"]*)"', response.text))
    results = tab.space.run.results
    assert len(seen) > len(results.datasets) + len(KINDS)
    assert len(figures) == len(results.charts)
    assert tab.get(min(figures)).data.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "headers", [{"Host": "labfit.example"}, {"Origin": "http://labfit.example"}, {"Origin": "null"}]
)
def test_another_site_is_refused(tab, headers):
    assert tab.client.get(tab.home, headers=headers).status_code == 403
    assert tab.client.post(tab.home + "example", headers=headers).status_code == 403
    assert tab.client.get(tab.home, headers={"Origin": "http://localhost"}).status_code == 200


def test_two_tabs_do_not_see_each_others_files(app, tab):
    tab.upload({"secret.csv": curve()})
    other = Tab(app)
    assert "secret" in tab.get("files").text and "secret" not in other.get("files").text
    assert other.get(f"figure/{tab.space.run.number}/0.png").status_code == 404
    assert other.client.get("/tab/unknown/").status_code == 404


def test_names_stay_text_and_files_stay_in_the_folder(tab, tmp_path):
    tab.upload({"../../../<i>up.csv": "Sample,<b>mud</b>\nDensity,1200 kg/m3\n" + curve()})
    assert [path.parent for path in tmp_path.rglob("*.csv")] == [tab.space.uploads.folder]
    for path in "", "files", "pipe", f"result?dataset={tab.best.datasets[0]}":
        text = tab.get(path).text
        assert "&lt;b&gt;mud" in text and "<b>" not in text and "<i>" not in text


def test_a_bad_upload_gets_the_command_lines_message_and_loses_nothing(app, tab, tmp_path):
    tab.upload({"good.csv": curve()})
    tab.post("adjust", dataset="good.csv", was=[1])
    for name in "broken.xlsx", "photo.png":
        (tmp_path / name).write_text("PK\x03\x04")
        assert str(labfit.fit(tmp_path / name, strict=False).problems[0]) in tab.upload({name: "PK\x03\x04"})
    assert "could not be stored" in tab.upload({"x" * 300: "1"})
    app.config["MAX_CONTENT_LENGTH"] = 1000
    refused = tab.client.post(tab.home + "upload", data={"files": (io.BytesIO(bytes(2000)), "big.csv")})
    assert refused.status_code == 413 and "limit" in refused.text
    assert tab.best.statistics["points"] == 9
    assert "broken" not in tab.post("remove", name="broken.xlsx")


def test_a_missing_unit_and_a_missing_fact_are_asked_in_turn(tab, loop):
    assert "has no unit" in tab.upload({"run.csv": loop.replace(" [L/min]", "")})
    assert "Pipe diameter" in tab.post("answer", **{"answer-0": "flow_rate [L/min]"})
    assert '"38" has no unit' in tab.post("answer", **{"answer-0": "38"})
    assert "no problems" in tab.post("answer", **{"answer-0": "38 mm"})
    assert tab.best.values == approx([1.6, 0.3], rel=0.03)
    assert "is not stated" in tab.post("undo", file="run.csv", dataset="", key="pipe_diameter")


def test_each_sample_of_one_file_is_asked_apart(tab, loop):
    rows = [f"{name},{row}\n" for name in "AB" for row in loop.splitlines()[4:]]
    head = "Tap distance,2.5 m\nPipe diameter,38 mm\n\nSample,Flow rate [L/min],Pressure drop [kPa]\n"
    assert "Density of B" in tab.upload({"both.csv": head + "".join(rows)})
    tab.post("answer", **{"answer-0": "1100 kg/m3", "answer-1": "1300 kg/m3"})
    assert {each.sample: each.facts["density"].value for each in tab.space.run.results.datasets} == {
        "A": 1100,
        "B": 1300,
    }


def test_one_answer_can_serve_a_folder_and_stays_out_of_others(tab, loop):
    tab.upload({"a.csv": loop, "b.csv": loop, "other/c.csv": loop})
    tab.post("answer", **{"answer-0": "38 mm", "all-0": "on"})
    assert [problem.file for problem in tab.space.run.results.problems] == ["c.csv"]


def test_points_range_and_model_can_be_changed_and_changed_back(tab):
    tab.upload({"mud.csv": curve(STRESSES | {20: 40})})

    def used():
        return [int(flag) for flag in tab.space.run.results.datasets[0].points["used"]]

    assert used() == [1, 1, 1, 1, 0, 1, 1, 1, 1, 1]
    tab.post("adjust", dataset="mud.csv", was=[1, 2], use=[2, 5], rate_max="400", model="sisko")
    assert (used(), tab.best.model) == ([0, 1, 1, 1, 1, 1, 1, 1, 1, 0], "sisko")
    tab.post("adjust", dataset="mud.csv", was=[5], use=[1], **{"was-rate_max": "400", "was-model": "sisko"})
    assert (used(), tab.best.model) == ([1, 1, 1, 1, 0, 1, 1, 1, 1, 1], "bingham")
    assert "must be below" in tab.post("adjust", dataset="mud.csv", rate_min="50", rate_max="5")
    assert "out of date" in tab.post("adjust", dataset="mud.csv", was=[1], run=0)


def test_leaving_out_too_much_can_be_undone_on_the_same_page(tab):
    tab.upload({"mud.csv": curve()})
    tab.post("adjust", dataset="mud.csv", was=list(range(1, 11)))
    assert not tab.space.run.results.fits and "Answers" in tab.get("result?dataset=mud.csv").text
    tab.post("undo", file="mud.csv", dataset="", key="exclude")
    assert tab.best.statistics["points"] == 10


def test_a_pipe_is_sized_as_by_predict_once_the_density_is_known(tab):
    tab.upload({"mud.csv": "Temperature,20 degC\n" + curve()})
    query = f"?fit={tab.best.id}&length=100 m&diameter=100 mm&flow=10 m3/h"
    assert "Density is missing" in tab.get("pipe" + query).text
    assert "The file itself states this" in tab.post("state", dataset="mud.csv", key="temperature", value="30 degC")
    tab.post("state", dataset="mud.csv", key="density", value="1.2 g/cm3")
    answer = labfit.predict.pipe(tab.space.run.results, length=100, diameter=0.1, flow=10 / 3600)
    assert f"{answer.pressure_drop / 1e3:.4g} kPa" in tab.get("pipe" + query).text
    assert tab.get("pipe.png" + query).data.startswith(b"\x89PNG")
    assert "needs its unit" in tab.get("pipe" + query.replace(" mm", "")).text


def test_the_zip_holds_the_current_report_and_the_answers(tab):
    tab.upload({"day/mud.csv": curve()})
    tab.post("prepare", name="report.zip")
    tab.post("adjust", dataset="mud.csv", was=[2])
    assert tab.get("download/report.zip").status_code == 404  # The report that was written is out of date.
    assert "download/report.zip" in tab.post("prepare", name="report.zip")
    names = zipfile.ZipFile(io.BytesIO(tab.get("download/report.zip").data)).namelist()
    assert {name.partition("/")[0] for name in names} == {"report.xlsx", "results.json", "figures", "day"}


def test_long_work_shows_its_progress_and_takes_no_second_change(tab):
    finish = threading.Event()
    tab.space.start(lambda: None, finish.wait)
    tab.space.progress = ("Fitting", 3, 40)
    assert "<progress" in tab.client.get(tab.home).text
    assert tab.client.get(tab.home + "progress").json == {"idle": False, "stage": "Fitting", "done": 3, "total": 40}
    tab.client.post(tab.home + "example")
    finish.set()
    assert "nothing was changed" in tab.get().text and tab.space.run is None
