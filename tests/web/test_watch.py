import io
import os
import subprocess
import sys
import zipfile

import pytest

from labfit.web.watch import Watcher

ROWS = b"rate,stress\n1,6.02\n2,6.99\n"


class Timed:
    """A watcher with a clock that the test turns."""

    def __init__(self, folder):
        self.now = 0.0
        self.watcher = Watcher(folder, lambda: self.now)
        self.last = self.watcher.look()

    def after(self, seconds):
        self.watcher.look()
        self.now += seconds
        self.last = self.watcher.look()
        return sorted(path.name for path in self.last.finished)


@pytest.fixture
def timed(folder):
    return Timed(folder)


def workbook():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("sheet.xml", "1" * 500)
    return packed.getvalue()


@pytest.mark.parametrize("content", [ROWS, ROWS.decode().encode("utf-16"), workbook()], ids=["text", "utf-16", "zip"])
def test_a_whole_file_is_read_within_seconds(folder, timed, content):
    (folder / "run.dat").write_bytes(content)
    assert timed.after(0.5) == []
    assert timed.after(2) == ["run.dat"]


@pytest.mark.parametrize(
    "half", [b"", ROWS + b"5", ROWS + b"5,", workbook()[:300]], ids=["empty", "row", "cell", "zip"]
)
def test_half_a_file_is_waited_for_and_in_the_end_read_so_that_it_is_reported(folder, timed, half):
    (folder / "run.dat").write_bytes(half)
    assert timed.after(30) == []
    assert list(timed.last.waiting.values()) == ["it is still being written"]
    assert timed.after(60) == ["run.dat"]


def test_a_last_number_that_may_be_cut_gets_a_little_longer(folder, timed):
    (folder / "run.csv").write_bytes(ROWS + b"5,1")
    assert timed.after(3) == []
    assert timed.after(5) == ["run.csv"]


def test_a_slow_logger_is_given_longer_than_its_pauses(folder, timed):
    (folder / "log.csv").write_bytes(ROWS)
    timed.after(10)
    for rows in (2, 3, 4):
        (folder / "log.csv").write_bytes(ROWS * rows)
        assert timed.after(10) == []
    assert timed.after(15) == ["log.csv"]


@pytest.mark.skipif(sys.platform == "win32", reason="there a locked file cannot be opened at all")
@pytest.mark.parametrize("lock", ["flock", "lockf"])
def test_a_locked_file_is_waited_for_until_it_is_free(folder, timed, lock):
    (path := folder / "run.csv").write_bytes(ROWS)
    holder = (
        f"import fcntl, sys; f = open(sys.argv[1], 'a'); fcntl.{lock}(f, fcntl.LOCK_EX); print(flush=True); input()"
    )
    with subprocess.Popen([sys.executable, "-c", holder, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        assert timed.after(600) == []
        assert timed.last.waiting == {path: "another program has locked it"}
        other.communicate(b"\n")
    assert timed.after(0) == ["run.csv"]


def test_an_old_file_is_read_at_the_start_without_a_wait(folder):
    (folder / "old.csv").write_bytes(ROWS)
    os.utime(folder / "old.csv", (1e9, 1e9))
    assert list(Watcher(folder).look().finished) == [folder / "old.csv"]


def test_news_is_an_arrival_a_finished_change_or_a_loss_and_no_hidden_file(folder, timed):
    def is_news_after(seconds):
        before = timed.last
        timed.after(seconds)
        return timed.last.is_news_after(before)

    (folder / "run.csv").write_bytes(ROWS)
    assert is_news_after(100)
    timed.after(100)
    (folder / "~$open.xlsx").write_bytes(ROWS)
    (folder / "run.csv").write_bytes(ROWS[:-9])
    assert not is_news_after(0)
    (folder / "run.csv").write_bytes(ROWS[:-7])
    assert is_news_after(5)
    (folder / "run.csv").unlink()
    assert is_news_after(0)
