"""Every answer and edit goes straight into a labfit.toml. The history beside it only says how to undo them."""

import json
import secrets
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from labfit.errors import LabfitError
from labfit.records.problems import CONFIG_NAME
from labfit.settings.document import Heading
from labfit.settings.editor import Change, edit, entries
from labfit.web.folders import OWN_FOLDER, Folder

HISTORY = "history.json"
MOST_EDITS = 500  # that can be undone


@dataclass(frozen=True)
class Place:
    """A table of a labfit.toml, and so what its settings apply to."""

    config: str  # its path from the page's folder
    heading: Heading = ()

    @property
    def token(self) -> str:
        """As a form carries it."""
        return json.dumps([self.config, *self.heading], ensure_ascii=False)

    @classmethod
    def from_token(cls, token: str) -> "Place":
        """Raises ValueError."""
        match json.loads(token):
            case [str(config)]:
                return cls(config)
            case [str(config), "files" | "samples" | "datasets" | "edits" | "sizing" as table, str(name)]:
                return cls(config, (table, name))
        raise ValueError(f"{token} is no place")


Wanted = Mapping[Place, Mapping[str, Any]]  # settings by their key; None removes one


@dataclass(frozen=True)
class Step:
    place: Place
    key: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Edit:
    """What one click did."""

    id: str
    label: str
    time: float
    steps: list[Step]

    @property
    def places(self) -> set[Place]:
        return {step.place for step in self.steps}


class History:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.edits = self._load()  # the latest last

    def path_of(self, config: str) -> Path:
        if PurePosixPath(config).name != CONFIG_NAME:
            raise LabfitError(f"{config} is no {CONFIG_NAME}, and the page changes no other file.")
        return self._folder.path_of(config)

    def stated(self, config: str) -> dict[Place, dict[str, Any]]:
        """All that a labfit.toml holds at this moment, whoever wrote it."""
        places: dict[Place, dict[str, Any]] = {}
        for entry in entries(self.path_of(config)):
            places.setdefault(Place(config, entry.heading), {})[entry.key] = entry.value
        return places

    def stated_at(self, place: Place) -> dict[str, Any]:
        return self.stated(place.config).get(place, {})

    def make(self, label: str, wanted: Wanted) -> bool:
        """Returns whether anything changed."""
        steps = self.write(wanted)
        if steps:
            self.edits = [*self.edits, Edit(secrets.token_hex(4), label, time.time(), steps)][-MOST_EDITS:]
            self._save()
        return bool(steps)

    def write(self, wanted: Wanted) -> list[Step]:
        """A change that is no edit of the user's, and is not remembered."""
        by_config: dict[str, list[Change]] = {}
        for place, settings in wanted.items():
            changes = [Change(place.heading, key, value) for key, value in settings.items()]
            by_config.setdefault(place.config, []).extend(changes)
        return [
            Step(Place(config, inverse.heading), inverse.key, inverse.value, inverse.only_if)
            for config, changes in by_config.items()
            for inverse in reversed(edit(self.path_of(config), changes))
        ]

    def can_undo(self, wanted: Edit) -> bool:
        """Edits of one place build on each other, so they are undone from the latest back."""
        later = self.edits[self.edits.index(wanted) + 1 :]
        return all(wanted.places.isdisjoint(each.places) for each in later)

    def undo(self, identity: str) -> str:
        """Returns the edit's label. What has been changed by hand since then stays."""
        wanted = next((each for each in self.edits if each.id == identity), None)
        if wanted is None:
            raise LabfitError("That was undone already.")
        if not self.can_undo(wanted):
            raise LabfitError("A later change builds on that one. Undo the later one first.")
        if not self._is_as_left(wanted):
            self.forget([wanted])
            raise LabfitError(f"“{wanted.label}” has been changed by hand since, so it was left as it now is.")
        by_config: dict[str, list[Change]] = {}
        for step in reversed(wanted.steps):
            change = Change(step.place.heading, step.key, step.before, only_if=step.after)
            by_config.setdefault(step.place.config, []).append(change)
        for config, changes in by_config.items():
            edit(self.path_of(config), changes)
        self.forget([wanted])
        return wanted.label

    def _is_as_left(self, wanted: Edit) -> bool:
        stated = {place: self.stated_at(place) for place in wanted.places}
        return all(stated[step.place].get(step.key) == step.after for step in wanted.steps)

    def forget(self, edits: list[Edit]) -> None:
        self.edits = [each for each in self.edits if each not in edits]
        self._save()

    def original(self, place: Place, key: str) -> Any:
        """A setting's value before the page first changed it."""
        steps = (step for each in self.edits for step in each.steps)
        return next((step.before for step in steps if (step.place, step.key) == (place, key)), None)

    def replay(self, config: str) -> None:
        """Makes the edits again, on a labfit.toml that has replaced the one that they were made on."""
        wanted: dict[Place, dict[str, Any]] = {}
        for step in (step for each in self.edits for step in each.steps if step.place.config == config):
            wanted.setdefault(step.place, {})[step.key] = step.after
        self.write(wanted)

    def _save(self) -> None:
        """A history that cannot be saved costs only the undoing after a restart."""
        records = [[each.id, each.label, each.time, list(map(_record, each.steps))] for each in self.edits]
        with suppress(OSError):
            draft = self._folder.own_file(f"{HISTORY}.new")
            draft.write_text(json.dumps(records, default=str), encoding="utf-8")
            draft.replace(self._folder.own_file(HISTORY))

    def _load(self) -> list[Edit]:
        try:
            records = json.loads(self._folder.path_of(f"{OWN_FOLDER}/{HISTORY}").read_bytes())
            return [
                Edit(str(identity), str(label), float(when), [Step(Place.from_token(p), *rest) for p, *rest in steps])
                for identity, label, when, steps in records
            ]
        except (OSError, ValueError, TypeError):  # There is none yet, or it is damaged.
            return []


def _record(step: Step) -> list[Any]:
    return [step.place.token, step.key, step.before, step.after]
