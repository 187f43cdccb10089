"""labfit.toml: its scopes, and which of them a file or a dataset falls under."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from labfit.errors import LabfitError
from labfit.records.inputs import Dataset
from labfit.records.problems import CONFIG_NAME, FILE_KEYS, Problem, Scope, quoted
from labfit.settings import saved
from labfit.settings.document import (
    ADDRESSES,
    ANSWER,
    EDITS,
    HEADINGS,
    SCOPES,
    SIZING,
    ConfigError,
    answer_tables,
    decode,
    heading_of,
    load,
    named_tables,
)
from labfit.settings.keys import nearest, point_numbers
from labfit.settings.layer import Layer, parse_layer
from labfit.settings.names import parse_pattern
from labfit.settings.patterns import FileMatcher, as_path, same_form

# What cannot be set for a scope, because it is needed before there is a sample or a dataset to pick by.
_TOO_LATE = {"samples": (*FILE_KEYS, "sample"), "datasets": FILE_KEYS, EDITS: FILE_KEYS}


@lru_cache(maxsize=4096)  # asked several times for each dataset, and pathlib is slow
def _relative(path: Path, folder: Path) -> str:
    if not path.is_relative_to(folder):
        return path.name
    return path.relative_to(folder).as_posix()


@dataclass
class Section:
    """One table under a heading."""

    scope: str  # one of SCOPES
    name: str
    layer: Layer
    is_answer: bool = False  # an [[answer]] names one file or dataset, and is never a pattern
    used: bool = False

    @property
    def heading(self) -> str:
        if self.is_answer:
            return f"the [[{ANSWER}]] for {quoted(self.name)}"
        return f"[{self.scope}.{quoted(self.name)}]"


@dataclass
class Config:
    """With no name, it stands for the labfit.toml that `folder` does not have yet."""

    name: str = ""  # as the report calls it
    folder: Path = Path()
    top: Layer = field(default_factory=Layer)
    sections: list[Section] = field(default_factory=list)  # the answers last
    edits: dict[str, saved.Edits] = field(default_factory=dict)  # by the dataset's id
    sizings: dict[str, dict[str, Any]] = field(default_factory=dict)  # as written; predict/ knows their keys
    _met: set[str] = field(default_factory=set)  # the ids of the datasets, and the name patterns that a file had

    @cached_property
    def _files(self) -> FileMatcher:
        return FileMatcher(self.folder)

    def relative(self, path: Path) -> str:
        return _relative(path, self.folder)

    def scope(self, path: Path, file: str = "", identity: str = "") -> Scope:
        """How to address a file here, or its dataset `identity`. `file` and `identity` are as the report has them."""
        dataset = identity and self._own_id(path, file, identity)
        return Scope(self.relative(path), dataset, self.name or CONFIG_NAME)

    def for_file(self, path: Path) -> Layer:
        """The top level, then the patterns from the widest to the narrowest, then the file's own name."""
        file = self.relative(path)
        sections = [section for section in self.sections if self._is_of_file(section, file)]
        sections.sort(key=lambda section: self._narrowness(section, file))
        layer = self.top | _merged(sections)
        if (pattern := layer.text("name_pattern")) and parse_pattern(pattern).texts(path):
            self._met.add(pattern)
        return layer

    def for_dataset(self, path: Path, sample: str, file: str, identity: str, saved_name: str = "") -> Layer:
        own = self._of_dataset(path, file, identity)
        sample = saved_name or own.text("sample") or sample
        of_sample = [each for each in self._sections("samples") if same_form(each.name) == same_form(sample)]
        return self.for_file(path) | _merged(of_sample) | own

    def saved_name(self, dataset: Dataset, path: Path, file: str, identity: str) -> str:
        """The sample's name among the edits that were saved for these readings. Empty if there is none."""
        for edits in self._edits_of(self._own_id(path, file, identity)):
            if edits.layer.text("sample") and edits.hold_for(dataset):
                return edits.layer.text("sample")
        return ""

    def with_edits(self, dataset: Dataset, path: Path) -> Dataset:
        """The dataset with the name that its own scope gives it, and with the edits that were saved for it."""
        identity = _comparable(self._own_id(path, dataset.file, dataset.id))
        self._met.add(identity)
        dataset = saved.renamed(dataset, self._of_dataset(path, dataset.file, dataset.id))
        for edits in self._edits_of(identity):
            if edits.layer.facts:
                dataset = saved.with_edits(dataset, edits, self.name)
        return dataset

    def unused(self, known: Mapping[str, list[str]]) -> Iterator[Problem]:
        """A problem for each scope that matched nothing, given the names that there are of each kind."""
        for section in self.sections:
            if not section.used:
                hint = nearest(section.name, known[section.scope]) or " Correct it or delete it."
                cause = f"It matches none of the {section.scope} that were read.{hint}"
                yield Problem(self.name, section.heading, cause)
        for layer in (self.top, *(section.layer for section in self.sections if section.used)):
            if (pattern := layer.text("name_pattern")) and pattern not in self._met:
                cause = f"{quoted(pattern)} fits the name of none of its files. Correct it or delete it."
                yield Problem(self.name, "name_pattern", cause)
        for name in self.edits:
            if _comparable(name) not in self._met and self._files.existing(name.partition("#")[0]):
                cause = "It was saved for a dataset that its file no longer holds. Delete it."
                yield Problem(self.name, f"[{EDITS}.{quoted(name)}]", cause)

    def _edits_of(self, identity: str) -> list[saved.Edits]:
        return [edits for name, edits in self.edits.items() if _comparable(name) == _comparable(identity)]

    def _sections(self, scope: str) -> list[Section]:
        return [section for section in self.sections if section.scope == scope]

    def _own_id(self, path: Path, file: str, identity: str) -> str:
        """A dataset's id in a run on this folder."""
        return self.relative(path) + identity.removeprefix(file)

    def _is_of_file(self, section: Section, file: str) -> bool:
        if section.scope != "files":
            return False
        if section.is_answer:
            return self._files.existing(section.name) == file
        return self._files.matches(section.name, file)

    def _narrowness(self, section: Section, file: str) -> tuple[bool, bool, int]:
        if section.is_answer:
            return True, True, 0
        return False, self._files.existing(section.name) == file, len(section.name.replace("*", ""))

    def _of_dataset(self, path: Path, file: str, identity: str) -> Layer:
        """A heading may also use the id that this run prints, where the run is on another folder."""
        own, printed = _comparable(self._own_id(path, file, identity)), _comparable(identity)
        sections = []
        for section in self._sections("datasets"):
            name = _comparable(section.name)
            if name == own or (name == printed and not section.is_answer):
                sections.append(section)
        return _merged(sections)


def find_config(path: Path) -> Path | None:
    """The nearest labfit.toml above a file."""
    return next((folder / CONFIG_NAME for folder in path.parents if (folder / CONFIG_NAME).is_file()), None)


def parse_config(data: bytes, name: str, folder: Path) -> Config:
    """`name` is how the report calls the file. Raises ConfigError."""
    table = load(decode(data))
    config = Config(name, folder)
    config.top = _layer({key: value for key, value in table.items() if key not in HEADINGS}, config, "")
    for scope in SCOPES:
        for scope_name, settings in named_tables(table, scope).items():
            _add_section(config, Section(scope, scope_name, Layer()), settings)
    for answer in answer_tables(table):
        _add_answer(config, answer)
    for identity, settings in named_tables(table, EDITS).items():
        where = f"[{EDITS}.{quoted(identity)}]"
        layer = _layer({key: value for key, value in settings.items() if key != saved.TIE}, config, where)
        check_scope(layer, EDITS, where)
        config.edits[identity] = saved.Edits(str(settings.get(saved.TIE, "")), layer)
    config.sizings = named_tables(table, SIZING)
    return config


def _comparable(identity: str) -> str:
    return same_form(as_path(identity))


def _merged(sections: list[Section]) -> Layer:
    layer = Layer()
    for section in sections:
        section.used = True
        layer |= _adding_to_kept(layer, section)
    return layer


def _adding_to_kept(earlier: Layer, section: Section) -> Layer:
    """Each warning offers to keep its own points, so a pasted `keep` must not undo the one before it."""
    if not section.is_answer or "keep" not in earlier.facts or "keep" not in section.layer.facts:
        return section.layer
    before, now = earlier.facts["keep"], section.layer.facts["keep"]
    both = point_numbers([*point_numbers(before.value), *point_numbers(now.value)])
    return section.layer | Layer({"keep": replace(now, value=both)})


def _layer(settings: Mapping[str, Any], config: Config, where: str) -> Layer:
    try:
        return parse_layer(settings, config.name, folder=config.folder)
    except LabfitError as error:
        raise ConfigError(str(error), where) from None


def _add_answer(config: Config, answer: Mapping[str, Any]) -> None:
    settings = {key: value for key, value in answer.items() if key not in ADDRESSES}
    if heading := heading_of(answer):
        _add_section(config, Section(heading[0], heading[1], Layer(), is_answer=True), settings)
    else:
        config.top |= _layer(settings, config, f"[[{ANSWER}]]")


def _add_section(config: Config, section: Section, settings: Mapping[str, Any]) -> None:
    section.layer = _layer(settings, config, section.heading)
    check_scope(section.layer, section.scope, section.heading)
    config.sections.append(section)


def check_scope(layer: Layer, scope: str, where: str = "") -> None:
    """Refuses the settings that cannot stand under this kind of heading."""
    if layer.report:
        raise ConfigError("The report has one heading for all files. Put these settings under [report].", where)
    if scope != "files" and (layer.columns or layer.facts.keys() & set(_TOO_LATE[scope])):
        raise ConfigError(f'{", ".join(_TOO_LATE[scope])} belong at the top or under [files."name"].', where)
