"""Long work, done in the background one job after another."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from labfit.errors import LabfitError
from labfit.records.problems import Problem, own_fault

Job = Callable[[], None]
CLOSING_TIME = 5  # seconds that a job is given to notice that the server is stopping


@dataclass(frozen=True)
class Progress:
    stage: str = "Starting"
    done: int = 0
    total: int = 0  # 0 where it is not known


class _Closed(BaseException):
    """Ends a job when the server stops."""


class Jobs:
    def __init__(self) -> None:
        self.progress = Progress()
        self.failure: Problem | None = None  # of the latest job
        self.closed = threading.Event()
        self._queue: deque[Job] = deque()
        self._queueing = threading.Lock()
        self._idle = threading.Event()
        self._idle.set()

    def add(self, job: Job) -> None:
        """A job that is waiting already is not added twice, since it has yet to see what changed."""
        with self._queueing:
            if job not in self._queue:
                self._queue.append(job)
            if self._idle.is_set():
                self._idle.clear()
                self.progress = Progress()
                threading.Thread(target=self._work, daemon=True).start()

    def wait(self, seconds: float) -> bool:
        """Whether all is done, or was in time."""
        return self._idle.wait(seconds)

    def report(self, stage: str, done: int, total: int) -> None:
        if self.closed.is_set():
            raise _Closed
        self.progress = Progress(stage, done, total)

    def close(self) -> None:
        self.closed.set()
        self.wait(CLOSING_TIME)

    def _work(self) -> None:
        while job := self._next():
            self.failure = _failure_of(job)

    def _next(self) -> Job | None:
        with self._queueing:
            if self._queue and not self.closed.is_set():
                return self._queue.popleft()
            self._idle.set()
            return None


def _failure_of(job: Job) -> Problem | None:
    try:
        job()
    except _Closed:
        return None
    except (LabfitError, OSError) as error:
        return Problem("", "", str(error))
    except Exception as error:
        logging.getLogger(__name__).exception("A fault in labfit stopped a job.")
        return own_fault("", "", error)
    return None
