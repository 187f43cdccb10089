import os
import subprocess
import sys

import pytest

import labfit.api
from labfit.cli import main

CURVE = "Shear rate [1/s],Shear stress [Pa]\n" + "".join(f"{x * x},{3 + 2 * x}\n" for x in range(1, 9))


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mud [a].csv").write_text(CURVE)
    return tmp_path


def test_the_help_loads_no_numerical_library():
    script = "import sys, labfit.cli; sys.exit(bool({'numpy', 'lmfit', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("command", ["fit", "inspect"])
@pytest.mark.parametrize("pattern", ["*.csv", "mud [?].csv", "mud [a].csv"])
def test_a_pattern_that_the_shell_left_alone_is_expanded(command, pattern, capsys):
    assert main([command, pattern]) == 0
    assert "mud [a]" in capsys.readouterr().out


def test_a_pattern_that_matches_nothing_is_named(capsys):
    assert main(["fit", "*.xlsx"]) == 2
    assert "*.xlsx" in capsys.readouterr().err


def test_redirected_output_keeps_its_symbols_under_a_legacy_code_page():
    command = [sys.executable, "-m", "labfit", "fit", ".", "--no-plots"]
    printed = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).stdout
    assert "Pa·sⁿ" in printed.decode("utf-8")


@pytest.mark.parametrize("arguments", [["fit", "."], ["fit", ".", "--debug"], ["--debug", "fit", "."]])
def test_a_fault_of_ours_says_so_and_debug_shows_where(arguments, monkeypatch, capsys):
    monkeypatch.setattr(labfit.api.Results, "write", lambda self, *_, **__: self.misspelt)
    assert main(arguments) == 2
    printed = capsys.readouterr().err
    assert "a fault in labfit, not in your data" in printed
    assert ("Traceback" in printed) == ("--debug" in arguments)
