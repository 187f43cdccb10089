"""The work on one folder: its latest results, kept in step with its files and its labfit.toml."""

import secrets
import threading
from dataclasses import dataclass
from functools import partial

from labfit import api
from labfit.errors import LabfitError
from labfit.memo import Memo
from labfit.records.problems import CONFIG_NAME
from labfit.web import documents
from labfit.web.edits import History
from labfit.web.folders import Folder
from labfit.web.following import Follower
from labfit.web.jobs import Jobs
from labfit.web.run import Run
from labfit.web.watch import Look

LOOK_EVERY = 0.5  # seconds


@dataclass(frozen=True)
class Message:
    kind: str  # "done" or "error"
    text: str


class Workspace:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.history = History(folder)
        self.jobs = Jobs()
        self.changing = threading.Lock()  # held from reading the settings to writing them, since tabs may share them
        self.run: Run | None = None
        self.arrivals: list[str] = []  # the files that are new in this run, or were saved anew
        self.waiting: dict[str, str] = {}  # the files that are not read yet, and why
        self.documents: dict[str, tuple[Run, bytes]] = {}  # by name, ready to be downloaded
        # For a browser with no script, or a program: what the next page shows once.
        self.messages: list[Message] = []
        self.download = ""
        self._memo = Memo()
        self._follower = Follower(folder, self.history)
        self._fitted = Look({}, {})
        self._start = secrets.token_hex(4)
        if folder.is_kept:
            self.refit()
            threading.Thread(target=self._watch, daemon=True).start()

    @property
    def configs(self) -> list[str]:
        """The labfit.toml files that govern the data, or would."""
        if self.run is None:
            return [CONFIG_NAME]
        return self.run.configs

    @property
    def version(self) -> str:
        """Changes whenever a page that is open should be drawn again."""
        shown = (self.run and self.run.number, self.jobs.failure, tuple(self.waiting.items()), len(self.history.edits))
        return f"{self._start}{hash(shown)}"

    def say(self, text: str, kind: str = "done") -> None:
        if Message(kind, text) not in self.messages:
            self.messages.append(Message(kind, text))

    def refit(self) -> None:
        """After a change by the user."""
        self.documents = {}
        self.jobs.add(self._fit)

    def prepare(self, name: str) -> None:
        """Makes a document of the results as they are once the work in hand is done."""
        self.jobs.add(partial(self._make, name))

    def close(self) -> None:
        self.jobs.close()

    def _watch(self) -> None:
        while not self.jobs.closed.wait(LOOK_EVERY):
            if self.jobs.wait(0) and self._look().is_news_after(self._fitted):
                self.jobs.add(self._fit_news)

    def _look(self) -> Look:
        look = self.folder.look()
        self.waiting = {self.folder.name_of(path): reason for path, reason in sorted(look.waiting.items())}
        return look

    def _fit_news(self) -> None:
        """An edit may have been fitted since the news was seen."""
        if self._look().is_news_after(self._fitted):
            self._fit()

    def _fit(self) -> None:
        earlier = self.run
        try:
            run = self._fresh_run()
            if run and self._has_followed_files(run):
                run = self._fresh_run()
            self.run = run
        except BaseException:
            self.run = None  # Results that no longer match the files and the settings must not be shown.
            raise
        self.arrivals = []
        if run and earlier:
            self.arrivals = run.saved_since(earlier)

    def _has_followed_files(self, run: Run) -> bool:
        if not self.folder.is_kept:
            return False
        try:
            with self.changing:
                changes = self._follower.follow(run)
        except LabfitError:  # The settings cannot be saved just now. The run tells of those that it has not used.
            return False
        for change in changes:
            self.say(change)
        return bool(changes)

    def _fresh_run(self) -> Run | None:
        look = self._fitted = self._look()
        sources = self.folder.sources(look)
        if not sources:
            return None
        results = api.fit(
            sources,
            progress=partial(self._report, look),
            strict=False,
            ignore=list(look.waiting),
            within=self.folder.root,
            memo=self._memo,
        )
        return Run(results, self.folder)

    def _report(self, look: Look, stage: str, done: int, total: int) -> None:
        """The reader does not know how many files are to come, and the watcher does."""
        if done and look.finished:
            total = total or max(done, len(look.finished))
        self.jobs.report(stage, done, total)

    def _make(self, name: str) -> None:
        run = self.run
        if run is None:
            return
        if name not in self.documents or self.documents[name][0] is not run:
            self.documents[name] = run, documents.make(name, run, self.folder, self.jobs.report)
