import pytest

from labfit.memo import Memo, store

VALUES = {"a": [1.25, 2.5], "b": "text", "c": (3, None)}


@pytest.fixture
def path(tmp_path):
    memo = Memo()
    for key, value in VALUES.items():
        memo.put(key, value)
    memo.put("nameless", lambda: 0)
    memo.save(tmp_path / "memo")
    return tmp_path / "memo"


def recalled(path):
    memo = Memo.load(path)
    return {key: value for key in (*VALUES, "nameless") if (value := memo.get(key)) is not None}


def test_what_can_be_stored_comes_back(path):
    assert recalled(path) == VALUES


def test_damage_anywhere_loses_values_and_changes_none(path):
    content = path.read_bytes()
    for place in range(len(content)):
        flipped = content[:place] + bytes([content[place] ^ 3]) + content[place + 1 :]
        for damaged in (flipped, content[:place]):
            path.write_bytes(damaged)
            found = recalled(path)
            assert len(found) < len(VALUES) and all(VALUES[key] == value for key, value in found.items())


def test_another_versions_file_is_passed_over(path, monkeypatch):
    monkeypatch.setattr(store, "code_version", lambda: b"later")
    assert recalled(path) == {}


def test_a_file_that_cannot_be_read_or_written_is_no_error(tmp_path):
    assert recalled(tmp_path) == recalled(tmp_path / "missing") == {}
    Memo().save(tmp_path / "no folder" / "memo")
    assert not list(tmp_path.iterdir())


def test_only_what_was_used_outlasts_a_sweep(path):
    memo = Memo.load(path)
    memo.get("b")
    memo.put("c", 4)
    memo.sweep()
    memo.save(path)
    assert recalled(path) == {"b": "text", "c": 4}
