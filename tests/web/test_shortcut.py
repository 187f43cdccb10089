import plistlib
import shlex
import subprocess
import sys

import pytest

from labfit.web.shortcut import make_shortcut


@pytest.fixture
def awkward(tmp_path):
    (folder := tmp_path / "진흙 50% $HOME 'rig'").mkdir()
    return folder.resolve()


def serving(folder):
    return [sys.executable, "-m", "labfit", "serve", str(folder)]


def test_a_linux_entry_runs_the_page_with_no_terminal(awkward, tmp_path):
    path = make_shortcut(awkward, tmp_path / "Desktop", "linux")
    entry = dict(line.split("=", 1) for line in path.read_text(encoding="utf-8").splitlines()[1:])
    # The specification's three layers: a string's escapes, the quoting of arguments, and field codes.
    arguments = shlex.split(entry["Exec"].replace("\\\\", "\\"))
    assert [each.replace("\\$", "$").replace("%%", "%") for each in arguments] == serving(awkward)
    assert entry["Terminal"] == "false" and "\\\\$HOME" in entry["Exec"] and "50%%" in entry["Exec"]


def test_a_macos_application_starts_the_page_and_ends(awkward, tmp_path):
    contents = make_shortcut(awkward, tmp_path / "Desktop", "darwin") / "Contents"
    program = plistlib.loads((contents / "Info.plist").read_bytes())["CFBundleExecutable"]
    words = shlex.split((contents / "MacOS" / program).read_text(encoding="utf-8").splitlines()[1])
    assert words[1:6] == serving(awkward) and words[-1] == "&"


def test_a_windows_link_gets_its_names_as_data_and_not_as_code(awkward, tmp_path, monkeypatch):
    calls = []

    def powershell(command, env, **options):
        calls.append((command, env))
        return subprocess.CompletedProcess(command, 0, "")

    monkeypatch.setattr(subprocess, "run", powershell)
    path = make_shortcut(awkward, tmp_path, "win32")
    ((command, values),) = calls
    assert (path.suffix, values["LABFIT_LINK"]) == (".lnk", str(path))
    assert values["LABFIT_ARGUMENTS"] == f'-m labfit serve "{awkward}"' and "rig" not in " ".join(command)


def test_nothing_on_the_desktop_is_replaced(folder, tmp_path):
    (taken := tmp_path / "labfit today.desktop").write_text("another folder's")
    assert make_shortcut(folder, tmp_path, "linux").name == "labfit today (2).desktop"
    assert taken.read_text() == "another folder's"
