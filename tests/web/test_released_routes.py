"""The first release's routes, form fields and answers, used as a program would: over HTTP alone."""

import html
import io
import re
import tomllib
import zipfile

import openpyxl
import pytest

import labfit
from labfit.web.app import create_app

# Bingham, with 5 Pa and 1 Pa·s.
STRESSES = {1: 6.02, 2: 6.99, 5: 10.03, 10: 14.95, 20: 25.1, 50: 54.9, 100: 105.2, 200: 204.5, 300: 305.6, 500: 504.0}
CURVE = "Shear rate [1/s],Shear stress [Pa]\n" + "".join(f"{rate},{stress}\n" for rate, stress in STRESSES.items())
PNG = b"\x89PNG"


class Program:
    def __init__(self, app):
        self.client = app.test_client()
        opened = self.client.get("/")
        assert opened.status_code == 302 and re.fullmatch(r"/tab/[\w-]+/", opened.location)
        self.home = opened.location

    def get(self, path=""):
        while not self.client.get(self.home + "progress").json["idle"]:
            pass
        return self.client.get(self.home + path)

    def text(self, path=""):
        response = self.get(path)
        assert response.status_code == 200
        return html.unescape(response.text)

    def run(self):
        return re.search(r'name="run" value="(\d+)"', self.text())[1]

    def post(self, route, **form):
        """Returns the text of the page that follows."""
        response = self.client.post(self.home + route, data=form)
        assert (response.status_code, response.location) == (303, self.home)
        return self.text()

    def change(self, route, **form):
        return self.post(route, run=self.run(), **form)

    def upload(self, files):
        return self.post("upload", files=[(io.BytesIO(text.encode()), name) for name, text in files.items()])

    def archive(self):
        assert "download/report.zip" in self.change("prepare", name="report.zip")
        return zipfile.ZipFile(io.BytesIO(self.get("download/report.zip").data))

    def settings(self, place="labfit.toml"):
        return tomllib.loads(self.get(f"labfit.toml?at={place}").text)

    def fitted_again(self, scratch, place="labfit.toml"):
        """The curve, fitted beside the downloaded labfit.toml."""
        (folder := scratch / "again").mkdir()
        (folder / "mud.csv").write_text(CURVE)
        (folder / "labfit.toml").write_bytes(self.get(f"labfit.toml?at={place}").data)
        return labfit.fit(folder)

    def used(self, dataset):
        """The ticked points."""
        boxes = re.findall(r'<input[^>]*name="use"[^>]*>', self.text(f"result?dataset={dataset}"))
        return [int(re.search(r'value="(\d+)"', box)[1]) for box in boxes if "checked" in box]


@pytest.fixture
def released_app(tmp_path):
    return create_app(tmp_path, {})


@pytest.fixture
def program(released_app):
    return Program(released_app)


@pytest.mark.parametrize("path", ["", "files", "answers", "templates", "pipe"])
def test_each_page_opens_with_and_without_files(program, path):
    assert program.get(path).mimetype == "text/html" and program.text(path)
    program.upload({"mud.csv": CURVE})
    assert program.text(path)


def test_progress_has_its_fields(program):
    assert {"idle", "stage", "done", "total"} <= set(program.get("progress").json)


def test_each_visit_is_a_new_empty_tab(released_app, program):
    program.upload({"secret.csv": CURVE})
    assert "secret" in program.text("files")
    assert "secret" not in Program(released_app).text("files")
    assert program.client.get("/tab/unknown/").status_code == 404


def test_an_action_goes_back_to_its_own_pages_only_or_answers_nothing(program):
    remove = program.home + "remove"
    assert program.client.post(remove, data={"name": "a", "back": program.home + "files"}).location.endswith("/files")
    assert program.client.post(remove, data={"name": "a", "back": "/elsewhere"}).location == program.home
    assert program.client.post(remove, data={"name": "a"}, headers={"Prefer": "return=minimal"}).status_code == 204


def test_an_upload_replaces_its_namesake_and_can_be_removed(program):
    program.upload({"mud.csv": CURVE, "day/silt.csv": CURVE.replace("504.0", "505.0")})
    program.change("adjust", dataset="mud.csv", was=[1])
    assert "Replaced 1 file" in program.upload({"mud.csv": CURVE.replace("500,504.0\n", "")})
    assert program.used("mud.csv") == list(range(1, 10))
    program.post("remove", name="day")
    assert "silt" not in program.text("files")


def test_questions_are_answered_by_their_number(program, loop):
    assert 'name="answer-0"' in program.upload({"run.csv": loop.replace(" [L/min]", "")})
    assert "Pipe diameter" in program.change("answer", **{"answer-0": "flow_rate [L/min]"})
    assert "has no unit" in program.change("answer", **{"answer-0": "38"})
    assert 'name="answer-0"' not in program.change("answer", **{"answer-0": "38 mm"})
    assert program.settings()["datasets"]["run.csv"]["pipe_diameter"] == "38 mm"
    assert 'name="answer-0"' in program.post("undo", file="run.csv", dataset="", key="pipe_diameter")


def test_one_answer_serves_its_folder_and_no_other(program, loop):
    program.upload(
        {"a.csv": loop, "b.csv": loop.replace("2.424", "2.43"), "other/c.csv": loop.replace("5,1.103\n", "")}
    )
    page = program.change("answer", **{"answer-0": "38 mm", "all-0": "on"})
    assert 'name="answer-0"' in page and 'name="answer-1"' not in page
    assert program.settings() == {"files": {"*": {"pipe_diameter": "38 mm"}}}


def test_points_range_and_model_are_adjusted(program, tmp_path):
    program.upload({"mud.csv": CURVE})
    program.change("adjust", dataset="mud.csv", was=[1, 2], use=[2], rate_max="400", model="casson")
    assert program.used("mud.csv") == list(range(2, 10))
    assert program.fitted_again(tmp_path).select(recommended=True)[0].model == "casson"
    program.change("adjust", dataset="mud.csv", use=[1], **{"was-rate_max": "400", "was-model": "casson"})
    assert program.used("mud.csv") == list(range(1, 11))


def test_a_form_of_an_earlier_run_changes_nothing(program):
    program.upload({"mud.csv": CURVE})
    earlier = program.run()
    program.change("adjust", dataset="mud.csv", was=[1])
    assert "out of date" in program.post("adjust", run=earlier, dataset="mud.csv", was=[2])
    assert program.used("mud.csv") == list(range(2, 11))


def test_an_uploaded_settings_file_keeps_its_comments_and_the_answers_outlive_it(program, tmp_path):
    program.upload({"day/mud.csv": CURVE, "day/labfit.toml": '# Pit A\nmaterial = "silt"\n'})
    program.change("adjust", dataset="mud.csv", was=[1])
    assert program.get("labfit.toml?at=day/labfit.toml").text.startswith("# Pit A\n")
    program.upload({"day/labfit.toml": 'material = "clay"\n'})
    (dataset,) = program.fitted_again(tmp_path, "day/labfit.toml").datasets
    assert (dataset.facts["material"].value, dataset.facts["exclude"].value) == ("clay", (1,))
    assert program.get("labfit.toml?at=mud.csv").status_code == 404


def test_a_stated_fact_lets_a_pipe_be_sized(program):
    program.upload({"mud.csv": CURVE})
    fit = re.search(r'<option value="([^"]*)"', program.text("pipe"))[1]
    query = f"?fit={fit}&length=100 m&diameter=100 mm&flow=10 m3/h"
    assert "Density is missing" in program.text("pipe" + query)
    assert program.get("pipe.png" + query).status_code == 400
    program.change("state", dataset="mud.csv", key="density", value="1.2 g/cm3")
    # By Buckingham's equation the wall stress is 34.96 Pa, and so the drop 139.8 kPa.
    assert re.search(r"\b(139|140)\.?\d* kPa", program.text("pipe" + query))
    assert program.get("pipe.png" + query).data.startswith(PNG)


def test_a_figure_is_a_png_of_the_current_run(program):
    program.upload({"mud.csv": CURVE})
    figure = f"figure/{program.run()}/0.png"
    assert f'src="{program.home}{figure}"' in program.text("result?dataset=mud.csv")
    assert program.get(figure).data.startswith(PNG)
    program.change("adjust", dataset="mud.csv", was=[1])
    assert program.get(figure).status_code == 404
    assert program.get("result?dataset=unknown").location == program.home


def test_reports_are_prepared_and_then_downloaded(program):
    program.upload({"day/mud.csv": CURVE})
    assert program.get("download/report.xlsx").status_code == 404
    assert "download/report.xlsx" in program.change("prepare", name="report.xlsx")
    assert openpyxl.load_workbook(io.BytesIO(program.get("download/report.xlsx").data)).sheetnames
    program.change("adjust", dataset="mud.csv", was=[2])
    assert program.get("download/report.xlsx").status_code == 404
    names = {name.partition("/")[0] for name in program.archive().namelist()}
    assert {"report.xlsx", "results.json", "figures", "day"} <= names


@pytest.mark.parametrize("kind", ["flow-curve", "loop", "friction", "void", "air-lift", "slug-trace"])
def test_each_template_downloads(program, kind):
    assert program.get(f"templates/{kind}.xlsx").data.startswith(b"PK")


def test_the_example_is_fitted(program):
    assert "M1202" in program.post("example")
