import threading
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labfit.errors import LabfitError
from labfit.records.inputs import Dataset, Fact
from labfit.settings import SettingError, parse_config
from labfit.settings.editor import Change, edit, entries, tied_changes
from labfit.settings.storage import rewrite

BY_HAND = """\
# The rig since May.
pipe_diameter = "38 mm"  # measured
fix.n = 0.5

[files."a.csv"]
columns = { CH1 = "flow_rate [L/min]", "P 2.1" = "ignore" }  # the logger's
# About the muds:
[samples.M1]
density = "1200 kg/m3"
limits.tau_y = "1 to 2 Pa"
limits.n = "< 1"

[files."b.csv".columns]
CH1 = "time [s]"

[accuracy]
flow_rate = "1 %"

[[answer]]
file = "a.csv"
decimal = ","
columns.CH3 = "ignore"
columns.CH4 = "ignore"

[[answer]]
file = "c.csv"
density = "1 kg/L"  # weighed
"""
COMMENTS = ("The rig since May.", "measured", "the logger's", "About the muds:", "weighed")


@pytest.fixture
def toml(tmp_path):
    return tmp_path / "labfit.toml"


def stated(path):
    return {(entry.heading, entry.key): entry.value for entry in entries(path)}


def test_a_missing_file_is_made(toml):
    edit(toml, [Change(("files", "a b.csv"), "columns.P 2.1", "ignore"), Change((), "accuracy.density", "1 %")])
    assert tomllib.loads(toml.read_text()) == {
        "files": {"a b.csv": {"columns": {"P 2.1": "ignore"}}},
        "accuracy": {"density": "1 %"},
    }


VALUES = {
    "pipe_diameter": "27 mm",
    "density": "1.3 kg/L",
    "fix.n": 0.7,
    "fix.bingham.mu_p": "2 cP",
    "limits.tau_y": "< 3 Pa",
    "limits.n": "> 0.2",
    "accuracy.flow_rate": "2 %",
    "exclude": [1, 2],
    "comment": 'a "quoted"\\ # 점\nremark',
}
FILE_VALUES = VALUES | {f"columns.{name}": "speed [rpm]" for name in ("CH1", "CH3", "CH4", "P 2.1")} | {"decimal": "."}
HEADINGS = [(), *(("files", f"{name}.csv") for name in "abcd"), ("samples", "M1"), ("edits", "a.csv#1")]


@st.composite
def changes(draw):
    heading = draw(st.sampled_from(HEADINGS))
    key, value = draw(st.sampled_from(list((FILE_VALUES if heading[:1] in ((), ("files",)) else VALUES).items())))
    return Change(heading, key, draw(st.sampled_from([value, None])))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.lists(changes(), max_size=4), max_size=4))
def test_any_edits_change_only_their_keys_keep_every_comment_and_can_be_undone(tmp_path_factory, batches):
    toml = tmp_path_factory.mktemp("edits") / "labfit.toml"
    toml.write_text(BY_HAND)
    expected = original = stated(toml)
    history = []
    for batch in batches:
        history.append(edit(toml, batch))
        expected = expected | {(change.heading, change.key): change.value for change in batch}
        assert stated(toml) == {place: value for place, value in expected.items() if value is not None}
        assert all(f"# {comment}" in toml.read_text(encoding="utf-8") for comment in COMMENTS)
        parse_config(toml.read_bytes(), "labfit.toml", toml.parent)
    for undo in reversed(history):
        edit(toml, undo)
    assert stated(toml) == original


def test_removing_all_that_was_added_leaves_no_heading(toml):
    edit(toml, edit(toml, [Change(("datasets", "a.csv"), "reason.3", "air bubble")]))
    assert toml.read_text().strip() == ""


def test_an_undo_spares_what_was_edited_by_hand_since(toml):
    undo = edit(toml, [Change((), "density", "1 kg/L"), Change((), "material", "clay")])
    toml.write_text(toml.read_text().replace("1 kg/L", "2 kg/L"))
    edit(toml, undo)
    assert stated(toml) == {((), "density"): "2 kg/L"}


def test_a_save_by_hand_during_a_change_is_kept(toml):
    def change(text):
        if not text:
            toml.write_text("# by hand\n")
        return text + "# by labfit\n"

    rewrite(toml, change)
    assert toml.read_text() == "# by hand\n# by labfit\n"


def test_writers_at_the_same_time_lose_nothing(toml):
    writers = [threading.Thread(target=edit, args=(toml, [Change((), f"other.x{n}", n)])) for n in range(6)]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert sorted(stated(toml).values()) == list(range(6))


def test_a_failure_while_saving_leaves_the_file_whole(toml, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    toml.write_text(BY_HAND)
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(LabfitError, match="No space left"):
        edit(toml, [Change((), "material", "clay")])
    assert toml.read_text() == BY_HAND


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp949"])
def test_the_encoding_and_the_line_ends_are_kept(toml, encoding):
    toml.write_bytes('# 배관 직경\r\nmaterial = "진흙"\r\n'.encode(encoding))
    edit(toml, [Change((), "sample", "시료")])
    assert toml.read_bytes() == '# 배관 직경\r\nmaterial = "진흙"\r\nsample = "시료"\r\n'.encode(encoding)


def test_one_bad_value_stops_all_and_is_worded_without_toml(toml):
    with pytest.raises(SettingError) as refusal:
        edit(toml, [Change((), "material", "clay"), Change((), "pipe_diameter", "38")])
    assert (refusal.value.cause, refusal.value.example, toml.exists()) == ('"38" has no unit.', "38 mm", False)


def test_a_broken_file_is_left_alone(toml):
    toml.write_text("density = 1 kg/L")
    with pytest.raises(LabfitError, match="not valid TOML"):
        edit(toml, [Change((), "material", "clay")])
    assert toml.read_text() == "density = 1 kg/L"


def test_a_link_is_left_alone(toml, tmp_path):
    (tmp_path / "elsewhere").write_text("")
    toml.symlink_to(tmp_path / "elsewhere")
    with pytest.raises(LabfitError, match="is a link"):
        edit(toml, [Change((), "material", "clay")])
    assert toml.is_symlink() and toml.read_text() == ""


TODAY = Dataset("a.csv", "flow-curve", "a.csv", "", "a", False, {"shear_stress": np.array([1.0, np.nan, 3.0])})
TOMORROW = replace(TODAY, columns={"shear_stress": np.array([1.0, np.nan, 3.001])})


def edited(toml, dataset):
    return parse_config(toml.read_bytes(), "labfit.toml", toml.parent).with_edits(dataset, toml.parent / "a.csv")


def test_saved_edits_hold_for_their_own_readings_and_warn_on_others(toml):
    edit(toml, tied_changes(toml, TODAY, {"exclude": [2], "sample": "Mud A"}))
    today, tomorrow = edited(toml, TODAY), edited(toml, TOMORROW)
    assert (today.facts["exclude"].value, today.sample, today.id, today.warnings) == ((2,), "Mud A", "a.csv", [])
    assert (tomorrow.facts, tomorrow.sample) == ({}, "a")
    assert [(notice.code, "were not used" in notice.cause) for notice in tomorrow.warnings] == [("stale-edit", True)]


def test_a_new_edit_does_not_revive_those_of_other_readings(toml):
    edit(toml, tied_changes(toml, TODAY, {"exclude": [2], "model": "bingham"}))
    edit(toml, tied_changes(toml, TOMORROW, {"model": "bingham"}))
    assert list(edited(toml, TOMORROW).facts) == ["model"]
    edit(toml, tied_changes(toml, TOMORROW, {"model": None}))
    assert stated(toml) == {}


def test_a_saved_fact_yields_to_the_file_like_any_in_labfit_toml(toml):
    edit(toml, tied_changes(toml, TODAY, {"density": "1 kg/L", "material": "clay"}))
    facts = {"density": Fact(1200.0, "kg/m^3", "cell B1"), "material": Fact("silt", "", "labfit.toml", in_file=False)}
    dataset = edited(toml, replace(TODAY, facts=facts))
    assert (dataset.number("density"), dataset.text("material")) == (1200, "clay")
