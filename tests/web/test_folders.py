"""The page on the user's own folder."""

import io
import json
import zipfile

import pytest
from pypdf import PdfReader

import labfit


def numbers(results):
    return {fit.id: (fit.values.tolist(), fit.verdict, fit.sample) for fit in results.fits}


def data_files(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and "labfit" not in str(path.relative_to(folder)))
    return {path.name: path.read_bytes() for path in files}


def test_a_file_that_is_saved_changed_or_deleted_shows_by_itself(bench, folder, curve):
    assert list(bench.run.read) == ["mud.csv"]
    (folder / "rig").mkdir()
    (folder / "rig" / "silt.csv").write_text(curve({1: 6.0}))
    bench.until(lambda: "rig/silt.csv" in bench.run.read)
    assert bench.get("progress").json["arrivals"][0]["text"] == "New: silt (good)"
    (folder / "mud.csv").unlink()
    bench.until(lambda: list(bench.run.read) == ["rig/silt.csv"])


def test_a_folder_that_is_away_is_said_to_be_and_is_not_made_anew(bench, folder, curve):
    assert bench.run
    away = folder.rename(folder.with_name("away"))
    bench.until(lambda: "cannot be reached" in bench.text())
    assert "was not saved" in bench.upload({"silt.csv": curve()}) and not folder.exists()
    away.rename(folder)
    bench.until(lambda: bench.run and "mud.csv" in bench.run.read)


def test_half_a_file_is_named_as_awaited_and_is_not_fitted(bench, folder, curve):
    (folder / "silt.csv").write_text(curve()[:-8])
    bench.until(lambda: bench.space.waiting)
    assert "Waiting for silt.csv" in bench.post("adjust", dataset="mud.csv", was=[1])
    assert list(bench.run.read) == ["mud.csv"] and not bench.run.results.problems
    assert "still being saved: silt.csv" in bench.post("prepare", name="report.xlsx")


def test_a_dropped_file_overwrites_nothing_and_nothing_is_deleted(bench, folder, curve):
    (folder / "labfit.toml").write_text("# mine\n")
    before = data_files(folder)
    assert "Saved as mud (2).csv" in bench.upload({"mud.csv": curve({1: 6.0}), "labfit.toml": "# other\n"})
    assert "already" in bench.upload({"mud.csv": curve({1: 6.0})})
    assert "never deletes" in bench.post("remove", name="mud.csv")
    assert data_files(folder) == before | {"mud (2).csv": curve({1: 6.0}).encode()}
    assert (folder / "labfit.toml").read_text() == "# mine\n"
    assert set(bench.run.read) == {"mud.csv", "mud (2).csv"}


def test_the_command_line_and_a_restart_give_what_the_page_shows(bench, open_tab, folder, loop):
    (folder / "labfit.toml").write_text('# Pit A\nmaterial = "silt"  # from the barge\n')
    bench.upload({"loop/run.csv": loop})
    bench.post("answer", **{"answer-0": "38 mm"})
    bench.post("adjust", dataset="mud.csv", was=[3], reason="a lump", model="casson", rate_max="400")
    bench.post("describe", dataset="mud.csv", name="Barge 7", comment="thick")
    shown = numbers(bench.run.results)
    assert numbers(labfit.fit(folder, jobs=1)) == shown
    assert (folder / "labfit.toml").read_text().startswith('# Pit A\nmaterial = "silt"  # from the barge\n')
    bench.space.close()
    again = open_tab(folder)
    assert (again.home, numbers(again.run.results)) == (bench.home, shown)
    while again.space.history.edits:
        again.undo()
    assert (folder / "labfit.toml").read_text().strip() == '# Pit A\nmaterial = "silt"  # from the barge'


def test_an_edit_refits_only_its_own_dataset(bench, curve):
    bench.upload({"silt.csv": curve({1: 6.0})})
    before = bench.run.story.datasets
    bench.post("adjust", dataset="mud.csv", was=[1])
    after = bench.run.story.datasets
    assert after["silt.csv"].points["fitted"] is before["silt.csv"].points["fitted"]
    assert after["mud.csv"].points["fitted"] is not before["mud.csv"].points["fitted"]


@pytest.fixture
def outside(tmp_path, curve):
    (path := tmp_path / "outside").mkdir()
    (path / "secret.csv").write_text("Sample,Hidden\n" + curve({1: 6.0}))
    (path / "labfit.toml").write_text('material = "Hidden"\n')
    return path


def link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        pytest.skip("this system makes no links")


def test_nothing_outside_is_read_or_written_through_a_link(open_tab, folder, outside, curve):
    (folder / "mud.csv").write_text(curve())
    link(folder / "linked.csv", outside / "secret.csv")
    link(folder / "there", outside)
    link(folder / "labfit.toml", outside / "labfit.toml")
    before = {path.name: path.read_bytes() for path in outside.iterdir()}
    bench = open_tab(folder)
    for path in "", "files", "answers", "sheet?file=linked.csv", "labfit.toml?at=labfit.toml":
        assert "Hidden" not in bench.get(path).text
    assert "leads out" in bench.upload({"there/new.csv": curve()})
    for config in "labfit.toml", "there/labfit.toml", "../outside/labfit.toml", "mud.csv":
        bench.post("set", place=json.dumps([config]), key="material", value="clay")
    assert {path.name: path.read_bytes() for path in outside.iterdir()} == before
    assert (folder / "mud.csv").read_text() == curve()


def test_settings_above_the_folder_are_told_of_and_not_read(open_tab, outside, curve):
    (inner := outside / "today").mkdir()
    (inner / "mud.csv").write_text(curve())
    bench = open_tab(inner)
    assert "lie outside this folder" in bench.text() and bench.best.material is None


def test_a_logo_outside_the_folder_stays_out(bench, folder, outside):
    (folder / "labfit.toml").write_text(f"[report]\nlogo = '{outside / 'secret.csv'}'\n")
    bench.until(lambda: bench.run.results.report)
    assert "logo lies outside" in bench.text("report")
    bench.post("prepare", name="report.pdf")
    assert PdfReader(io.BytesIO(bench.get("download/report.pdf").data)).pages


def test_a_download_leaves_no_report_in_the_folder(bench, folder):
    before = data_files(folder)
    bench.post("prepare", name="report.zip")
    assert "results.json" in zipfile.ZipFile(io.BytesIO(bench.get("download/report.zip").data)).namelist()
    assert data_files(folder) == before and not list(folder.rglob("*.xlsx"))


def test_a_tabs_work_is_kept_in_a_new_folder_which_is_then_watched(tab, tmp_path, folder, curve):
    tab.upload({"day/mud.csv": curve()})
    tab.post("adjust", dataset="mud.csv", was=[4])
    (folder / "other.txt").write_text("1")
    assert "is not empty" in tab.post("keep", folder=str(folder))
    assert "whole path" in tab.post("keep", folder="kept")
    moved = tab.client.post(tab.home + "keep", data={"folder": str(tmp_path / "kept")}).location
    tab.until(lambda: "Watching this folder" in tab.text(moved))
    assert labfit.fit(tmp_path / "kept").datasets[0].facts["exclude"].value == (4,)
