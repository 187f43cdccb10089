import errno
import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from labfit import LabfitError
from labfit.report import write_report
from labfit.report.names import unique_stems


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def folder(tmp_path, make_findings):
    """With an earlier report in it."""
    write_report(make_findings(old="good", M2="poor"), tmp_path / "reports", jobs=1)
    return tmp_path / "reports"


def in_another_process(findings, folder, before="", plots=True, after=""):
    code = (
        "import os, pickle, sys; from labfit.report import write_report\n"
        f"findings = pickle.load(sys.stdin.buffer); progress = None\n{before}\n"
        f"write_report(findings, sys.argv[1], plots={plots}, jobs=1, progress=progress)\n{after}"
    )
    return subprocess.run([sys.executable, "-c", code, folder], input=pickle.dumps(findings), capture_output=True)


def test_only_labfits_own_stale_files_are_removed(folder, findings):
    shutil.copy(folder / "figures/old.png", folder / "figures/for-the-paper.png")
    (folder / "figures/photo.png").write_bytes(b"mine")
    (folder / "notes.txt").write_text("mine")
    mine = {"figures/for-the-paper.png", "figures/photo.png", "notes.txt", "report.xlsx", "results.json"}
    write_report(findings, folder, jobs=1)
    assert set(contents(folder)) == mine | {"figures/M10.png", "figures/M2.png", "figures/Z.png"}
    write_report(findings, folder, plots=False)  # The old figures would not show the new numbers.
    assert set(contents(folder)) == mine


def test_a_workbook_with_the_first_releases_mark_is_replaced(tmp_path, findings):
    earlier = openpyxl.Workbook()
    earlier.properties.creator = "labfit report"
    earlier.save(tmp_path / "report.xlsx")
    write_report(findings, tmp_path, plots=False)
    assert "Summary" in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames


@pytest.mark.parametrize("name", ["report.xlsx", "results.json", "figures/Z.png"])
def test_a_foreign_file_of_the_same_name_is_never_overwritten(folder, findings, name):
    (folder / name).write_text('{"format": 1}')
    before = contents(folder)
    with pytest.raises(LabfitError, match=f"{Path(name).name} was not written by labfit"):
        write_report(findings, folder)
    assert contents(folder) == before


@pytest.mark.parametrize("name", ["report.xlsx", "Z.png"])
def test_a_file_held_open_leaves_the_last_report_whole(folder, findings, monkeypatch, name):
    replace = os.replace

    def as_on_windows(source, target):
        if Path(target).name == name:
            raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
        replace(source, target)

    before = contents(folder)
    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.raises(LabfitError, match=f"{name}: it is open in another program"):
        write_report(findings, folder, jobs=1)
    assert contents(folder) == before


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
@pytest.mark.parametrize("limit", [1000, 12_000, 100_000])
def test_running_out_of_space_leaves_the_last_report_whole(folder, findings, limit):
    before = contents(folder)
    setup = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))\n"
        "sys.excepthook = lambda kind, error, trace: print(kind.__name__, error)"
    )
    run = in_another_process(findings, folder, setup)
    assert run.stdout.startswith(b"LabfitError Cannot write") and run.stderr == b""
    assert contents(folder) == before


def test_a_killed_run_leaves_the_last_report_and_the_next_one_tidies_up(folder, findings):
    before = contents(folder)
    assert (
        in_another_process(findings, folder, "progress = lambda done, total: done == 2 and os._exit(9)").returncode == 9
    )
    assert contents(folder).items() > before.items()
    write_report(findings, folder, plots=False)
    assert set(contents(folder)) == {"report.xlsx", "results.json"}


def test_a_run_does_not_tidy_away_another_that_is_still_going(folder, findings):
    write_report(findings, folder, jobs=1, progress=lambda *_: write_report(findings, folder, plots=False))
    assert len(contents(folder)) == 5


def test_a_file_in_place_of_the_folder_is_explained(folder, findings):
    with pytest.raises(LabfitError, match="a file is in the way"):
        write_report(findings, folder / "results.json")


def test_no_plots_needs_no_matplotlib(tmp_path, findings):
    assert (
        in_another_process(findings, tmp_path, plots=False, after="print('matplotlib' in sys.modules)").stdout.strip()
        == b"False"
    )


def test_any_number_of_jobs_writes_the_same(tmp_path, findings):
    for jobs in (1, 2):
        write_report(findings, tmp_path / str(jobs), jobs=jobs)
        (tmp_path / str(jobs) / "report.xlsx").unlink()  # A zip file holds the time.
    assert contents(tmp_path / "1") == contents(tmp_path / "2")


@given(st.lists(st.text()))
@example(["M1", "m1", "M1-2", "M1", "../../x", "C:\\x", "NUL", "com1.5", "", ".", "가" * 200, "가" * 201, "a\udce9"])
def test_file_names_are_safe_and_distinct_on_any_system(names):
    stems = unique_stems(names)
    assert len({stem.lower() for stem in stems}) == len({stem.upper() for stem in stems}) == len(names)
    for stem in stems:
        assert not re.search(r'^$|^\.|[<>:"/\\|?*#%\s\x00-\x1f]|^(nul|con|com\d)(\.|$)', stem, re.IGNORECASE)
        assert len(stem.encode()) < 100


def test_file_names_stay_readable():
    assert unique_stems(["49 KCl/Polymer 1.75sg", "준설토 A"]) == ["49-KCl-Polymer-1.75sg", "준설토-A"]
