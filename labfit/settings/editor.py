"""Changes to a labfit.toml that keep all else in it: its comments, its order, and what someone else has just saved."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable, Item

from labfit.errors import LabfitError
from labfit.records.inputs import Dataset
from labfit.records.problems import Scope
from labfit.settings.config import check_scope
from labfit.settings.document import (
    ADDRESSES,
    ANSWER,
    EDITS,
    HEADINGS,
    NAMED_HEADINGS,
    SIZING,
    Heading,
    answer_tables,
    heading_of,
    load,
    named_tables,
)
from labfit.settings.keys import TABLES
from labfit.settings.layer import header_key, parse_layer
from labfit.settings.patterns import same_form
from labfit.settings.saved import TIE, fingerprint
from labfit.settings.storage import read_text, rewrite

Route = tuple[str | int, ...]  # the keys that lead to a value in the document

ANY = object()


@dataclass(frozen=True)
class Change:
    heading: Heading
    key: str  # as for --set: "density", "columns.CH1", "accuracy.pipe_diameter"
    value: Any  # None removes the key
    only_if: Any = ANY  # the value that the key must still have, so that an undo spares a later edit by hand

    def __post_init__(self) -> None:
        if isinstance(self.value, tuple):  # as TOML will hand it back
            object.__setattr__(self, "value", list(self.value))


@dataclass(frozen=True)
class _Entry:
    heading: Heading
    key: str
    value: Any
    route: Route

    def is_target_of(self, change: Change) -> bool:
        same_heading = list(map(same_form, self.heading)) == list(map(same_form, change.heading))
        return same_heading and _comparable(self.key) == _comparable(change.key)


def edit(path: Path, changes: Sequence[Change]) -> list[Change]:
    """Makes all of the changes or none, and returns those that undo them. The file need not exist."""
    for change in changes:
        _check(change)
    undo: list[Change] = []

    def changed(text: str) -> str:
        load(text)  # refuses a file that is not TOML, with advice
        document = tomlkit.parse(text)
        undo[:] = reversed([inverse for change in changes if (inverse := _apply(document, change))])
        return _verified(document)

    rewrite(path, changed)
    return undo


def entries(path: Path) -> list[Change]:
    """All that a labfit.toml states. An [[answer]] is listed under its file or its dataset."""
    return [Change(each.heading, each.key, each.value) for each in _entries(load(read_text(path)))]


def tied_changes(path: Path, dataset: Dataset, values: Mapping[str, Any]) -> list[Change]:
    """The changes that save edits of a dataset, tied to its readings. Edits of other readings make way for them."""
    heading = (EDITS, (dataset.scope or Scope()).dataset or dataset.id)
    readings = fingerprint(dataset)
    stated = {each.key: each.value for each in entries(path) if each.heading == heading}
    wanted = stated | dict(values)
    if wanted.pop(TIE, readings) != readings:
        wanted = dict.fromkeys(wanted) | dict(values)
    changes = [Change(heading, key, value) for key, value in wanted.items() if stated.get(key) != value]
    if all(value is None for value in wanted.values()):
        return [*changes, Change(heading, TIE, None)]
    return [Change(heading, TIE, readings), *changes]


def _check(change: Change) -> None:
    match change.heading:
        case _ if change.value is None:
            pass
        case ():
            parse_layer({change.key: change.value}, "")
        case (scope, _) if scope == SIZING or (scope, change.key) == (EDITS, TIE):
            pass
        case (scope, _) if scope in NAMED_HEADINGS:
            check_scope(parse_layer({change.key: change.value}, ""), scope)
        case _:
            raise ValueError(f"{change.heading} is no heading of a labfit.toml")


def _comparable(key: str) -> str:
    head, _, name = key.partition(".")
    head = head.casefold().replace("-", "_")
    if head in ("fix", "limits"):  # K is not k
        return f"{head}.{name}"
    return f"{head}.{header_key(name)}"


def _entries(table: Mapping[str, Any]) -> Iterator[_Entry]:
    """In rising order of precedence."""
    yield from _leaves((), {key: value for key, value in table.items() if key not in HEADINGS}, ())
    for scope in NAMED_HEADINGS:
        for name, settings in named_tables(table, scope).items():
            yield from _leaves((scope, name), settings, (scope, name))
    for number, answer in enumerate(answer_tables(table)):
        settings = {key: value for key, value in answer.items() if key not in ADDRESSES}
        yield from _leaves(heading_of(answer), settings, (ANSWER, number))


def _leaves(heading: Heading, table: Mapping[str, Any], route: Route, prefix: str = "") -> Iterator[_Entry]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(heading, value, (*route, key), f"{prefix}{key}.")
        else:
            yield _Entry(heading, prefix + key, value, (*route, key))


def _verified(document: tomlkit.TOMLDocument) -> str:
    """The document's text, unless it would read back as something else."""
    text = document.as_string()
    written, meant = _entries(load(text)), _entries(document.unwrap())
    if {each.route: repr(each.value) for each in written} != {each.route: repr(each.value) for each in meant}:
        raise LabfitError("labfit.toml is laid out in a way that labfit cannot add to. Make this change by hand.")
    return text


def _apply(document: tomlkit.TOMLDocument, change: Change) -> Change | None:
    """Returns the change that undoes this one, if it did anything."""
    found = [entry for entry in _entries(document.unwrap()) if entry.is_target_of(change)]
    absent = _Entry(change.heading, change.key, None, _new_route(change))
    current = [absent, *found][-1]
    if current.value == change.value or change.only_if not in (ANY, current.value):
        return None
    if change.value is None:
        for entry in reversed(found):
            _remove(document, entry.route)
    else:
        _put(document, current.route, change.value, len(change.heading))
    return Change(change.heading, change.key, current.value, only_if=change.value)


def _new_route(change: Change) -> Route:
    head, _, name = change.key.partition(".")
    if head in TABLES:
        return (*change.heading, head, name)
    return (*change.heading, change.key)


def _put(document: tomlkit.TOMLDocument, route: Route, value: object, heading_depth: int) -> None:
    table: Any = document
    for depth, key in enumerate(route[:-1]):
        if isinstance(key, str) and key not in table:
            table[key] = _new_table(table, depth, heading_depth)
        table = table[key]
        if not isinstance(table, dict | list):
            raise LabfitError(f'"{key}" in labfit.toml must be a heading, and is a value. Delete that line.')
    table[route[-1]] = value


def _new_table(parent: object, depth: int, heading_depth: int) -> Item:
    """[files."name"] and [accuracy] are headings. Under a heading, columns = { ... } keeps to one line."""
    if isinstance(parent, InlineTable) or 0 < heading_depth <= depth:
        return tomlkit.inline_table()
    return tomlkit.table(is_super_table=depth < heading_depth - 1)


def _remove(document: tomlkit.TOMLDocument, route: Route) -> None:
    """Removes a key, and each table that this leaves with neither a key nor a comment."""
    tables: list[Any] = [document]
    for key in route[:-1]:
        tables.append(tables[-1][key])
    for table, key in zip(reversed(tables), reversed(route), strict=True):
        removed = table[key]
        if isinstance(removed, dict) and not _is_spent(removed, is_answer=isinstance(table, list)):
            return
        del table[key]
        if isinstance(removed, Item) and removed.trivia.comment:
            document.add(tomlkit.comment(removed.trivia.comment.lstrip("# ")))
        if isinstance(table, list) and table:
            return


def _is_spent(table: Mapping[str, Any], is_answer: bool) -> bool:
    if any(not is_answer or key not in ADDRESSES for key in table):
        return False
    return not (isinstance(table, Item) and re.search(r"(?m)^\s*#", table.as_string()))
