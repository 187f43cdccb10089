"""Every answer and edit goes straight into a labfit.toml. The history beside it only says how to undo them."""

import json
import secrets
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from labfit.errors import LabfitError
from labfit.records.problems import CONFIG_NAME
from labfit.settings.document import EDITS, Heading
from labfit.settings.editor import Change, edit, entries
from labfit.settings.saved import TIE
from labfit.web.folders import Folder

HISTORY = "history.json"
MOST_EDITS = 500  # that can be undone
OF_FILES = ("files", "datasets", EDITS)  # the tables whose headings start with a path


@dataclass(frozen=True)
class Place:
    """A table of a labfit.toml, and so what its settings apply to."""

    config: str  # its path from the page's folder
    heading: Heading = ()

    @property
    def table(self) -> str:
        """Empty at the top of the file."""
        return "".join(self.heading[:1])

    @property
    def path(self) -> str:
        """The file, pattern or dataset that it names, from the page's folder. Empty where it names none."""
        if self.table not in OF_FILES:
            return ""
        return str(PurePosixPath(self.config).parent / self.heading[1])

    def is_of(self, name: str) -> bool:
        """Whether it names this file, one of its datasets, or something in this folder."""
        return self.path == name or self.path.startswith((f"{name}#", f"{name}/"))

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

    def meets(self, other: "Step") -> bool:
        """Whether undoing one would disturb the other. All edits of a dataset rest on its tie to the readings."""
        return self.place == other.place and (self.key == other.key or TIE in (self.key, other.key))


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

    def stated_of(self, name: str) -> dict[Place, dict[str, Any]]:
        """The settings that name this file, or one in this folder. None while their labfit.toml has a fault."""
        config = self._folder.name_of(self._folder.config_of(self._folder.root / name))
        try:
            stated = self.stated(config)
        except LabfitError:
            return {}
        return {place: settings for place, settings in stated.items() if place.is_of(name)}

    def make(self, label: str, wanted: Wanted) -> bool:
        """Returns whether anything changed."""
        steps = self.write(wanted)
        if steps:
            self.edits = [*self.edits, Edit(secrets.token_hex(4), label, time.time(), steps)][-MOST_EDITS:]
            self._save()
        return bool(steps)

    def join_last_two(self) -> None:
        *earlier, first, second = self.edits
        joined = replace(first, label=f"{first.label}. {second.label}", steps=first.steps + second.steps)
        self.edits = [*earlier, joined]
        self._save()

    def revise(self, revised: Callable[[Step], Step]) -> None:
        """Keeps the edits undoable after labfit itself has moved their settings."""
        self.edits = [replace(each, steps=list(map(revised, each.steps))) for each in self.edits]
        self._save()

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
        """Edits of one setting build on each other, so they are undone from the latest back."""
        later = [step for each in self.edits[self.edits.index(wanted) + 1 :] for step in each.steps]
        return not any(step.meets(other) for step in wanted.steps for other in later)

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
        left = {(step.place, step.key): step.after for step in wanted.steps}
        return all(stated[place].get(key) == value for (place, key), value in left.items())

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
        records = [[each.id, each.label, each.time, list(map(_record, each.steps))] for each in self.edits]
        self._folder.save_note(HISTORY, records)

    def _load(self) -> list[Edit]:
        records = self._folder.load_note(HISTORY) or []
        try:
            return [
                Edit(str(identity), str(label), float(when), [Step(Place.from_token(p), *rest) for p, *rest in steps])
                for identity, label, when, steps in records
            ]
        except (ValueError, TypeError):  # It is damaged.
            return []


def _record(step: Step) -> list[Any]:
    return [step.place.token, step.key, step.before, step.after]
