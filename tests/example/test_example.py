import argparse
import io
from pathlib import Path

import openpyxl
import pytest

from labfit.commands import example as command
from labfit.errors import LabfitError
from labfit.example import campaign_files, write_campaign

RAW_DATA = Path(__file__).parents[2] / "raw_data"
FILES = campaign_files()


def content(name, data):
    """A workbook's bytes depend on the library's version, and a checkout's line ends on the system."""
    if name.endswith(".xlsx"):
        return list(openpyxl.load_workbook(io.BytesIO(data)).active.values)
    return data.decode().splitlines()


def test_the_example_is_what_raw_data_holds():
    for name, data in FILES.items():
        assert content(name, data) == content(name, (RAW_DATA / name).read_bytes()), name


def test_all_but_jangs_measurements_say_that_they_are_simulated():
    unmarked = [name for name, data in FILES.items() if "Simulated" not in str(content(name, data)[0])]
    assert unmarked == ["labfit.toml", "air-lift/jang.csv"]


def test_the_command_writes_to_a_folder_of_its_own_and_may_be_run_again(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command.configure(parser := argparse.ArgumentParser())
    assert [command.run(parser.parse_args([])) for _ in range(2)] == [0, 0]
    assert sum(path.is_file() for path in (tmp_path / "labfit-example").rglob("*")) == len(FILES)
    assert 'labfit fit "labfit-example"' in capsys.readouterr().out


def test_the_command_warns_of_other_files_in_the_folder(tmp_path, capsys):
    command.run(argparse.Namespace(folder=tmp_path))
    assert "other files" not in capsys.readouterr().out
    (tmp_path / "mine.csv").write_text("mine")
    command.run(argparse.Namespace(folder=tmp_path))
    assert "other files" in capsys.readouterr().out


def test_nothing_is_written_where_a_file_would_be_overwritten(tmp_path):
    (tmp_path / "void").mkdir()
    (tmp_path / "void/water.csv").write_text("mine")
    with pytest.raises(LabfitError, match=r"water\.csv exists already"):
        write_campaign(tmp_path)
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(LabfitError, match="Choose another folder"):
        write_campaign(tmp_path / "taken")
