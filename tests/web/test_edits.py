"""Edits, their undoing, and what happens meanwhile in another tab or an editor."""

import json
import re
import subprocess
import sys
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.web.edits import History, Place
from labfit.web.folders import KeptFolder


def readings(tab):
    return re.search(r'name="readings" value="(\w+)"', tab.text("result?dataset=mud.csv"))[1]


def test_points_range_and_model_can_be_changed_and_changed_back(tab, curve):
    tab.upload({"mud.csv": curve({20: 40})})
    assert tab.left_out("mud.csv") == [5]
    tab.post("adjust", dataset="mud.csv", was=[1, 2], use=[2, 5], rate_max="400", model="sisko")
    assert (tab.left_out("mud.csv"), tab.best.model) == ([1, 10], "sisko")
    tab.post("adjust", dataset="mud.csv", was=[5], use=[1], **{"was-rate_max": "400", "was-model": "sisko"})
    assert (tab.left_out("mud.csv"), tab.best.model) == ([5], "bingham")
    assert "must be below" in tab.post("adjust", dataset="mud.csv", rate_min="50", rate_max="5")
    assert 'Lowest rate to fit: "slow"' in tab.post("adjust", dataset="mud.csv", rate_min="slow")


def test_a_reason_stands_beside_its_point(bench):
    bench.post("adjust", dataset="mud.csv", was=[3], reason="a lump")
    assert "a lump" in bench.run.story.datasets["mud.csv"].points["note"][2]


def test_leaving_out_too_much_can_be_undone_from_the_same_page(bench):
    bench.post("adjust", dataset="mud.csv", was=list(range(1, 11)))
    assert not bench.run.results.fits and "press Undo" in bench.text("result?dataset=mud.csv")
    bench.undo()
    assert bench.best.statistics["points"] == 10


def test_two_tabs_and_an_editor_each_keep_their_change(bench, folder):
    other, seen = bench.another(), bench.run.number
    bench.post("adjust", dataset="mud.csv", was=[2])
    config = folder / "labfit.toml"
    config.write_text('material = "silt"  # by hand\n' + config.read_text())
    other.post("adjust", run=seen, dataset="mud.csv", was=[2, 7], use=[2])
    assert (bench.left_out("mud.csv"), bench.best.material) == ([2, 7], "silt")
    bench.undo()
    assert bench.left_out("mud.csv") == [2] and "# by hand" in config.read_text()


def test_an_undo_spares_what_was_changed_by_hand_since(bench, folder):
    bench.post("state", dataset="mud.csv", key="material", value="silt")
    config = folder / "labfit.toml"
    config.write_text(config.read_text().replace("silt", "clay"))
    assert "changed by hand since" in bench.undo() and "clay" in config.read_text()


def test_an_edit_under_a_later_one_waits_for_it(bench):
    bench.post("adjust", dataset="mud.csv", was=[2])
    bench.post("adjust", dataset="mud.csv", model="casson")
    assert "later one first" in bench.post("undo", edit=bench.space.history.edits[0].id)


def test_an_earlier_edit_of_another_setting_is_undone_by_itself(bench):
    bench.post("tolerance", key="limits.tau_y", value="4 to 6 Pa")
    bench.post("heading", lab="Harbour works")
    bench.post("undo", edit=bench.space.history.edits[0].id)
    assert not bench.run.results.decisions and bench.run.results.report["lab"] == "Harbour works"


def test_one_click_is_undone_by_one(bench):
    bench.post("describe", dataset="mud.csv", name="Barge 7", comment="thick")
    bench.undo()
    assert (bench.best.sample, bench.run.read["mud.csv"].text("comment")) == ("mud", "")


def test_a_list_written_by_hand_is_added_to_and_can_be_emptied(bench, folder):
    (folder / "labfit.toml").write_text('[datasets."mud.csv"]\nexclude = "2-3"\n')
    bench.until(lambda: bench.left_out("mud.csv") == [2, 3])
    bench.post("adjust", dataset="mud.csv", was=[9])
    assert bench.left_out("mud.csv") == [2, 3, 9]
    bench.post("adjust", dataset="mud.csv", use=[2, 3, 9])
    assert bench.left_out("mud.csv") == []


def test_an_edit_does_not_pass_to_tomorrows_file_of_the_same_name(bench, folder, curve):
    yesterday = readings(bench)
    bench.post("adjust", dataset="mud.csv", was=[2])
    (folder / "mud.csv").write_text(curve({1: 6.0}))
    bench.until(lambda: bench.run and "mud.csv" in bench.run.read and bench.left_out("mud.csv") == [])
    assert "stale-edit" in [notice.code for notice in bench.best.warnings]
    assert "out of date" in bench.post("adjust", dataset="mud.csv", readings=yesterday, was=[4])
    bench.post("adjust", dataset="mud.csv", readings=readings(bench), was=[5])
    assert (bench.left_out("mud.csv"), bench.best.warnings) == ([5], [])


def test_edits_of_earlier_readings_can_be_taken_over(bench, folder, curve):
    bench.post("adjust", dataset="mud.csv", was=[2])
    (folder / "mud.csv").write_text(curve({20: 25.0}))
    bench.until(lambda: "use it on these readings" in bench.get("result?dataset=mud.csv").text)
    bench.post("set", place='["labfit.toml", "edits", "mud.csv"]', key="readings", value=readings(bench))
    assert (bench.left_out("mud.csv"), bench.best.warnings) == ([2], [])


def test_a_faulty_settings_file_is_left_as_it_is(bench, folder):
    assert bench.run
    (folder / "labfit.toml").write_text("density = 1200 kg")
    assert "nothing was saved" in bench.post("set", place='["labfit.toml"]', key="material", value="silt")
    assert (folder / "labfit.toml").read_text() == "density = 1200 kg"
    assert "not valid TOML" in bench.text("answers")


def test_a_renamed_sample_keeps_its_page_its_edits_and_its_limits(bench, folder):
    bench.post("adjust", dataset="mud.csv", was=[2])
    bench.post("tolerance", key="limits.tau_y", value="4 to 6 Pa", place='["labfit.toml", "samples", "mud"]')
    bench.post("describe", dataset="mud.csv", name="Barge 7")
    assert (bench.best.sample, bench.left_out("mud.csv")) == ("Barge 7", [2])
    assert [(each.sample, each.outcome) for each in bench.run.results.decisions] == [("Barge 7", "pass")]
    assert not bench.run.results.problems


def test_a_file_is_set_aside_and_read_again(bench, folder):
    place = json.dumps(["labfit.toml", "files", "mud.csv"])
    bench.post("set", place=place, key="skip", value="on")
    assert not bench.run.read and "Read it again" in bench.text("sheet?file=mud.csv")
    bench.post("unset", place=place, key="skip")
    assert bench.best


@pytest.mark.parametrize("dies_at", ["os.fsync", "pathlib.Path.replace"])
def test_a_kill_during_a_save_leaves_the_settings_whole(folder, dies_at):
    (config := folder / "labfit.toml").write_text('# The rig\nmaterial = "clay"\n')
    saving = f"""
import os, pathlib, sys
from labfit.web.edits import History, Place
from labfit.web.folders import KeptFolder
{dies_at} = lambda *arguments: os._exit(9)
History(KeptFolder(pathlib.Path(sys.argv[1]))).make("An edit", {{Place("labfit.toml"): {{"material": "silt"}}}})
"""
    assert subprocess.run([sys.executable, "-c", saving, folder], check=False).returncode == 9
    assert config.read_text() == '# The rig\nmaterial = "clay"\n'
    assert History(KeptFolder(folder)).make("The next", {Place("labfit.toml"): {"material": "sand"}})


def test_a_damaged_history_costs_only_the_undoing(bench, open_tab, folder):
    bench.post("adjust", dataset="mud.csv", was=[2])
    (folder / ".labfit" / "history.json").write_text('[["a", "b", 1, [[')
    assert open_tab(folder).left_out("mud.csv") == [2]


HEADINGS = st.sampled_from([(), ("files", "a [1].csv"), ("samples", '진흙 "A"'), ("datasets", "a.csv#2")])
VALUES = st.dictionaries(
    st.sampled_from(["material", "comment", "reason.3"]), st.none() | st.sampled_from(["silt", 'a "b" \\', "# no"])
)


@settings(max_examples=15)
@given(st.lists(st.tuples(HEADINGS, VALUES), max_size=5))
def test_any_edits_undone_after_a_restart_leave_the_settings_as_they_were(tmp_path_factory, edits):
    folder = KeptFolder(tmp_path_factory.mktemp("edits"))
    text = '# The rig\nmaterial = "clay"\n\n[files."a [1].csv"]\n# new gauge\ncomment = "old"\n'
    (config := folder.root / "labfit.toml").write_text(text, encoding="utf-8")
    for heading, values in edits:
        History(folder).make("An edit", {Place("labfit.toml", heading): values})
    history = History(folder)
    while history.edits:
        history.undo(history.edits[-1].id)
    after = config.read_text(encoding="utf-8")
    assert tomllib.loads(after) == tomllib.loads(text) and "# The rig" in after and "# new gauge" in after
