import tomllib

import pytest

from labfit.web.uploads import Scope, Uploads

STATED = b'# The old rig\ndensity = "1200 kg/m3"\n\n[files."a.csv"]\ncolumns = { "CH1" = "time [s]" }\n'


@pytest.fixture
def uploads(tmp_path):
    uploads = Uploads(tmp_path / "uploads")
    for name, content in {"day/labfit.toml": STATED, "day/a.csv": b"1", "day/rig/진흙 [2].csv": b"2"}.items():
        uploads.add(name, content)
    return uploads


def written(uploads, name="day/labfit.toml"):
    uploads.write_configs()
    return (uploads.folder / name).read_text(encoding="utf-8")


def test_answers_go_under_the_users_own_file_with_its_comments(uploads):
    uploads.answer(Scope("day/rig/진흙 [2].csv", '#"A"'), {"exclude": [3, 4]})
    assert written(uploads).startswith(STATED.decode())
    assert tomllib.loads(written(uploads))["datasets"] == {'rig/진흙 [2].csv#"A"': {"exclude": [3, 4]}}


def test_an_answer_joins_a_table_that_is_there_and_can_be_undone(uploads):
    uploads.answer(Scope("day/a.csv"), {"columns.p.1": "pressure_drop [kPa]"})
    columns = {"CH1": "time [s]", "p.1": "pressure_drop [kPa]"}
    assert tomllib.loads(written(uploads)) == {"density": "1200 kg/m3", "files": {"a.csv": {"columns": columns}}}
    uploads.forget(Scope("day/a.csv"), ["columns.p.1"])
    assert written(uploads) == STATED.decode()


def test_a_changed_file_keeps_its_facts_but_not_its_point_numbers(uploads):
    uploads.answer(Scope("day/a.csv", ""), {"exclude": [3], "pipe_diameter": "38 mm"})
    assert not uploads.add("day/a.csv", b"1") and len(uploads.answers[Scope("day/a.csv", "")]) == 2
    assert uploads.add("day/a.csv", b"3") and uploads.answers == {Scope("day/a.csv", ""): {"pipe_diameter": "38 mm"}}
    uploads.remove("day")
    uploads.write_configs()
    assert not uploads.answers and not uploads.names()


def test_a_stray_file_above_the_folder_is_shut_out(uploads, tmp_path):
    (tmp_path / "labfit.toml").write_text('density = "1 kg/m3"')
    assert written(uploads, "labfit.toml") == ""
