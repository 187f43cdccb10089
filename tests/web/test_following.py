"""What becomes of answers and edits when their file is renamed, continued or saved over."""

import re
import shutil

from pytest import approx

import labfit
from labfit.web import questions


def visible(page):
    return re.sub(r"<[^>]*>", " ", page)


def has_read(bench, *names):
    bench.until(lambda: bench.run and list(bench.run.read) == list(names) and not bench.space.waiting)


def test_a_moved_file_keeps_its_name_its_edits_and_their_undoing(bench, folder):
    bench.post("describe", dataset="mud.csv", name="Barge 7")
    bench.post("adjust", dataset="mud.csv", was=[2])
    (folder / "done").mkdir()
    (folder / "mud.csv").rename(folder / "done" / "7.csv")
    has_read(bench, "done/7.csv")
    assert (bench.best.sample, bench.left_out("done/7.csv"), bench.run.results.problems) == ("Barge 7", [2], [])
    assert labfit.fit(folder, jobs=1).datasets[0].facts["exclude"].value == (2,)
    bench.undo()
    assert bench.left_out("done/7.csv") == []


def test_a_file_renamed_overnight_keeps_its_answers(open_tab, folder, loop):
    (folder / "run.csv").write_text(loop.replace(" [kPa]", ""))
    evening = open_tab(folder)
    assert evening.run
    evening.post("answer", **{"answer-0": "kPa", "answer-1": "38 mm"})
    evening.space.close()
    (folder / "run.csv").rename(folder / "barge.csv")
    morning = open_tab(folder)
    assert morning.best.values == approx([1.6, 0.3], rel=0.03) and not morning.run.results.problems


def test_edits_follow_their_test_when_the_instrument_has_reused_its_name(bench, open_tab, folder, curve):
    bench.post("adjust", dataset="mud.csv", was=[2])
    bench.space.close()
    (folder / "mud.csv").rename(folder / "saved.csv")
    (folder / "mud.csv").write_text(curve({1: 6.0}))
    morning = open_tab(folder)
    assert (morning.left_out("saved.csv"), morning.left_out("mud.csv")) == ([2], [])
    assert not morning.run.with_stale_edits


def test_a_copy_that_is_set_aside_and_deleted_takes_nothing_from_its_original(bench, folder):
    shutil.copy(folder / "mud.csv", folder / "copy.csv")
    has_read(bench, "copy.csv", "mud.csv")
    bench.post("set", place=bench.run.place_of_file("copy.csv").token, key="skip", value="on")
    (folder / "copy.csv").unlink()
    bench.until(lambda: "copy.csv" not in bench.run.paths)
    assert list(bench.run.read) == ["mud.csv"]

    text = bench.text()
    assert "copy.csv is not in the folder" in text and "[files" not in text and "toml" not in visible(text)
    bench.post("unset", place='["labfit.toml", "files", "copy.csv"]')
    assert not bench.run.results.problems


def test_a_test_that_goes_on_keeps_its_edits(bench, folder):
    bench.post("adjust", dataset="mud.csv", was=[2])
    with (folder / "mud.csv").open("a") as file:
        file.write("800,803\n")
    bench.until(lambda: bench.run and len(bench.run.read["mud.csv"]) == 11)
    assert (bench.left_out("mud.csv"), bench.best.warnings) == ([2], [])
    bench.undo()
    assert bench.left_out("mud.csv") == []


def test_another_unit_for_a_column_leaves_the_sample_its_name(bench):
    bench.post("describe", dataset="mud.csv", name="Barge 7")
    place = bench.run.place_of_file("mud.csv").token
    bench.post("column", file="mud.csv", place=place, column="B", quantity="shear_stress", unit="kPa")
    assert (bench.best.sample, bench.best.values[0]) == ("Barge 7", approx(5000, rel=0.01))


def test_the_next_test_of_the_same_name_is_not_given_the_last_ones_density(open_tab, folder, loop):
    bare = loop.replace("Density,1200 kg/m3\n", "").replace(" [kPa]", "")
    (folder / "export.csv").write_text(bare)
    bench = open_tab(folder)
    assert bench.run
    assert [each.question.key for each in questions.asked(bench.run)] == ["columns", "pipe_diameter"]
    bench.post("answer", **{"answer-0": "kPa", "answer-1": "38 mm"})
    bench.post("answer", **{"answer-0": "1200 kg/m3"})
    bench.post("describe", dataset="export.csv", name="Barge 7")
    assert bench.best.values == approx([1.6, 0.3], rel=0.03)
    (folder / "export.csv").write_text(bare.replace("1.103", "1.109"))
    results = labfit.fit(folder, jobs=1, strict=False)
    assert [problem.question.key for problem in results.problems] == ["density"]
    assert results.reading.datasets[0].sample == "export"
