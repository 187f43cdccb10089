"""One tab's work: its files, its latest results, and the one job that it may have running."""

import logging
import shutil
import threading
from collections.abc import Callable
from functools import cached_property
from itertools import count
from pathlib import Path

from labfit import api
from labfit.errors import LabfitError
from labfit.experiments import SHAPES
from labfit.importers import read_paths
from labfit.importers.files import find_files
from labfit.records.inputs import Dataset
from labfit.web.uploads import Scope, Uploads

_NUMBERS = count(1)


class Run:
    """The results of one fit, and where their files lie in the tab's folder."""

    def __init__(self, results: api.Results, uploads: Uploads) -> None:
        self.results, self.number, self._paths = results, next(_NUMBERS), uploads.paths()
        files = find_files(self._paths, ())
        self.places = {file.name: file.path.relative_to(uploads.folder).as_posix() for file in files}
        self.datasets = {dataset.id: dataset for dataset in results.datasets}
        self.written = False

    @cached_property
    def read(self) -> dict[str, Dataset]:
        """The datasets as they were read, fitted or not, with the cells that they came from."""
        return {dataset.id: dataset for dataset in read_paths(self._paths, SHAPES).datasets}

    def scope(self, file: str, dataset: str | None = None) -> Scope:
        return Scope(self.places[file], None if dataset is None else dataset.removeprefix(file))


class Closed(BaseException):
    """Ends a job when the server stops."""


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.uploads = Uploads(folder / "uploads")
        self.run: Run | None = None
        self.lock = threading.Lock()  # held by whatever changes the files or the answers
        self.progress = ("", 0, 0)
        self.messages: list[tuple[str, str]] = []  # ("error" or "done", text), shown once
        self.download = ""  # starts with the next page
        self._closed = False

    def wait(self, seconds: float) -> bool:
        """Whether it is idle, or became so in time."""
        idle = self.lock.acquire(timeout=seconds)
        if idle:
            self.lock.release()
        return idle

    def close(self) -> None:
        self._closed = True
        self.wait(5)

    def start(self, change: Callable[[], object], job: Callable[[], None] | None = None) -> None:
        """Makes a change now, and then runs a job in the background: by default, the refit."""
        if not self.lock.acquire(timeout=1):
            raise LabfitError("labfit was still working, so nothing was changed. Try that again.")
        try:
            change()
        except BaseException:
            self.lock.release()
            raise
        self.progress = ("Starting", 0, 0)
        threading.Thread(target=self._work, args=(job or self.refit,), daemon=True).start()

    def _work(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Closed:
            pass
        except (LabfitError, OSError) as error:
            self.messages = [("error", str(error))]
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed.")
            cure = "Remove the file or undo the answer that came last."
            self.messages = [("error", f"labfit failed on this ({type(error).__name__}: {error}). {cure}")]
        finally:
            self.lock.release()

    def _report(self, stage: str, done: int, total: int) -> None:
        if self._closed:
            raise Closed
        self.progress = (stage, done, total)

    def refit(self) -> None:
        # Results that no longer match the files and answers must not be shown, even if this fit fails.
        self.run = None
        self.uploads.write_configs()
        if paths := self.uploads.paths():
            self.run = Run(api.fit(paths, progress=self._report, strict=False), self.uploads)

    def write(self, name: str) -> None:
        """Writes the report, once for each run, and has the next page fetch `name`."""
        if self.run and not self.run.written:
            report = self.folder / "report"
            shutil.rmtree(report, ignore_errors=True)
            self.run.results.write(report, progress=self._report)
            self.run.written = True
        self.download = name
