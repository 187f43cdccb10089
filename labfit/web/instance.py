"""One page for each folder: a second start finds the first."""

import hashlib
import os
import platform
import time
from pathlib import Path

from filelock import FileLock, Timeout

from labfit.errors import LabfitError
from labfit.web.folders import KeptFolder

STARTING_TIME = 2.0  # seconds between a start's taking the lock and its noting its port, at the very most


def token_of(folder: Path) -> str:
    """The folder's name in the page's address. It outlasts a restart, and so does a tab that is open on it."""
    return hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]


class Instance:
    """The system frees the lock however labfit ends. Each computer that shares the folder has its own."""

    def __init__(self, folder: KeptFolder) -> None:
        self._folder = folder
        self._name = f"page-{token_of(Path(platform.node()))}"
        self._lock: FileLock | None = None

    def claim(self) -> bool:
        """Whether this is the first start. It stays the only one until it ends."""
        try:
            self._lock = FileLock(self._folder.own_file(f"{self._name}.lock"), thread_local=False)
            self._lock.acquire(blocking=False)
        except Timeout:
            return False
        except OSError as error:
            cause = f"The page keeps its work in {self._folder.root}, which cannot be written ({error.strerror})."
            raise LabfitError(f"{cause} Give a folder that you may write in.") from error
        return True

    def release(self) -> None:
        if self._lock:
            self._lock.release()

    def note_port(self, port: int) -> None:
        self._note.write_text(str(port))

    def noted_port(self) -> int | None:
        """Of the running page, or else of the last."""
        try:
            port = int(self._note.read_text())
        except (OSError, ValueError):
            return None
        if not 0 < port <= 65535:
            return None
        return port

    def running_port(self) -> int:
        if self.noted_port() is None:
            time.sleep(STARTING_TIME)
        port = self.noted_port()
        if port is None:
            raise LabfitError(f"The page on {self._folder.root} is running already, but has not said where.")
        return port

    @property
    def _note(self) -> Path:
        return self._folder.own_file(f"{self._name}.port")
