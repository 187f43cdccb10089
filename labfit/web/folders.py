"""Where the page's files lie: in the user's own folder, or as copies that go when labfit stops."""

import json
import os
import re
import secrets
import shutil
import threading
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from labfit.errors import LabfitError
from labfit.records.problems import CONFIG_NAME
from labfit.web.watch import Look, Watcher, is_inside

OWN_FOLDER = ".labfit"  # in the folder: the history of edits, and the address of the running page
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*]' if os.name == "nt" else r"[\x00-\x1f]")


def safe_name(name: str) -> str:
    """A relative path with no way up in it."""
    parts = [_FORBIDDEN.sub("_", part) for part in re.split(r"[/\\]", name)]
    return "/".join(part for part in parts if part.strip(". "))


@dataclass(frozen=True)
class Stored:
    """What became of a dropped file."""

    name: str
    replaced: bool = False  # another version of it
    was_there: bool = False  # byte for byte


class Folder(ABC):
    is_kept: bool

    def __init__(self, root: Path) -> None:
        self.root = root

    @abstractmethod
    def sources(self, look: Look) -> list[Path]:
        """What is to be fitted, as it would be named on the command line."""

    @abstractmethod
    def look(self) -> Look:
        """Which files are ready to be read."""

    @abstractmethod
    def store(self, name: str, content: bytes) -> Stored:
        """Saves a dropped file."""

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def path_of(self, name: str) -> Path:
        """All reading and writing goes through this, so that none leaves the folder."""
        path = self.root / safe_name(name)
        if not is_inside(path, self.root):
            raise LabfitError(f"{name} leads out of this folder, and the page stays within it.")
        return path

    def config_of(self, path: Path) -> Path:
        """The labfit.toml that governs a file, or would."""
        for folder in path.parents:
            if folder.is_relative_to(self.root) and (folder / CONFIG_NAME).is_file():
                return folder / CONFIG_NAME
        return self.root / CONFIG_NAME

    def config_bytes(self, name: str) -> bytes:
        """Empty unless it is a labfit.toml of this folder's own."""
        path = self.root / safe_name(name)
        if path.name == CONFIG_NAME and is_inside(path, self.root) and path.is_file():
            return path.read_bytes()
        return b""

    def own_file(self, name: str) -> Path:
        path = self.path_of(f"{OWN_FOLDER}/{name}")
        path.parent.mkdir(exist_ok=True)
        return path

    def save_note(self, name: str, note: object) -> None:
        """What the page remembers beside the settings. No result rests on it, so it need not succeed."""
        with suppress(OSError, LabfitError):
            draft = self.own_file(f"{name}.new")
            draft.write_text(json.dumps(note, default=str), encoding="utf-8")
            draft.replace(self.own_file(name))

    def load_note(self, name: str) -> Any:
        """None where there is none yet, or it is damaged."""
        try:
            return json.loads(self.path_of(f"{OWN_FOLDER}/{name}").read_bytes())
        except (OSError, ValueError, LabfitError):
            return None


class KeptFolder(Folder):
    """The user's own folder. No data file in it is ever changed or deleted."""

    is_kept = True

    def __init__(self, root: Path) -> None:
        super().__init__(root.resolve())
        self._watcher = Watcher(self.root)
        self._watching = threading.Lock()

    def sources(self, look: Look) -> list[Path]:
        if all(path.name == CONFIG_NAME for path in look.finished):
            return []
        return [self.root]

    def look(self) -> Look:
        with self._watching:
            return self._watcher.look()

    def store(self, name: str, content: bytes) -> Stored:
        if not self.root.is_dir():  # Making it anew would hide a drive that is only away.
            raise LabfitError(f"{self.root} cannot be reached, so {name} was not saved.")
        wanted = self.path_of(name)
        wanted.parent.mkdir(parents=True, exist_ok=True)
        path, numbers = wanted, count(2)
        while not _save_new(path, content):
            if is_inside(path, self.root) and _holds(path, content):
                return Stored(self.name_of(path), was_there=True)
            path = wanted.with_stem(f"{wanted.stem} ({next(numbers)})")
        with self._watching:
            self._watcher.trust(path)
        return Stored(self.name_of(path))

    def config_above(self) -> Path | None:
        """A labfit.toml outside the folder that `labfit fit` would take. The page does not read it."""
        found = (folder / CONFIG_NAME for folder in (self.root, *self.root.parents))
        nearest = next((path for path in found if path.is_file()), None)
        if nearest is None or nearest.parent == self.root:
            return None
        return nearest


class Copies(Folder):
    """One tab's copies of the files that were dropped on it. Each dropped folder has its own settings."""

    is_kept = False

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        root.mkdir(parents=True, exist_ok=True)
        self.dropped_configs: set[str] = set()

    def sources(self, look: Look) -> list[Path]:
        return self._dropped()

    def _dropped(self) -> list[Path]:
        return [path for path in sorted(self.root.iterdir()) if path.name != CONFIG_NAME and path.name[0] != "."]

    def look(self) -> Look:
        return Look({}, {})

    def store(self, name: str, content: bytes) -> Stored:
        path = self.path_of(name)
        was_there = _holds(path, content)
        replaced = path.is_file() and not was_there
        if path.name == CONFIG_NAME:
            replaced = replaced and name in self.dropped_configs
            self.dropped_configs.add(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        self._fence_folders()
        return Stored(name, replaced, was_there)

    def remove(self, name: str) -> None:
        """A file, or a folder with all that is in it."""
        path = self.path_of(name)
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
        self.dropped_configs = {each for each in self.dropped_configs if (self.root / each).exists()}
        self._fence_folders()

    def _fence_folders(self) -> None:
        """An empty labfit.toml keeps the loose files' answers out of a dropped folder. One dropped loose is for all."""
        for fence in (source / CONFIG_NAME for source in self._dropped() if source.is_dir()):
            if CONFIG_NAME not in self.dropped_configs:
                fence.touch()
            elif _holds(fence, b""):
                fence.unlink()

    def copy_to(self, target: Path) -> KeptFolder:
        try:
            if target.exists() and any(target.iterdir()):
                raise LabfitError(f"{target} is not empty. Name a new folder, so that nothing in it is overwritten.")
            shutil.copytree(self.root, target, dirs_exist_ok=True)
        except OSError as error:
            raise LabfitError(f"{target} cannot be written ({error.strerror}). Name another folder.") from error
        return KeptFolder(target)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _save_new(path: Path, content: bytes) -> bool:
    """Returns False where the name is taken. A kill leaves no half of a file under that name."""
    if os.path.lexists(path):
        return False
    draft = path.with_name(f".labfit-{secrets.token_hex(4)}")
    try:
        draft.write_bytes(content)
        path.touch(exist_ok=False)  # Takes the name, unless an instrument has just done so.
        draft.replace(path)
    except FileExistsError:
        return False
    finally:
        draft.unlink(missing_ok=True)
    return True
