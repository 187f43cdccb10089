"""Changes to a labfit.toml that keep all else in it: its comments, its order, and what someone else has just saved."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable, Item

from labfit.errors import LabfitError
from labfit.records.inputs import Dataset
from labfit.settings.config import ANSWER, EDITS, HEADINGS, SIZING, check_scope
from labfit.settings.document import load
from labfit.settings.keys import TABLES
from labfit.settings.layer import header_key, parse_layer
from labfit.settings.patterns import same_form
from labfit.settings.saved import TIE, fingerprint
from labfit.settings.storage import read_text, rewrite

Heading = tuple[str, ...]  # () for the top level, else like ("files", "a.csv") or ("sizing", "Main line")
Route = tuple[str | int, ...]  # the keys that lead to a value in the document

ANY = object()


@dataclass(frozen=True)
class Change:
    heading: Heading
    key: str  # as for --set: "density", "columns.CH1", "accuracy.pipe_diameter"
    value: Any  # None removes the key
    only_if: Any = ANY  # the value that the key must still have, so that an undo spares a later edit by hand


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
    heading = (EDITS, dataset.scope.dataset if dataset.scope else dataset.id)
    readings = fingerprint(dataset)
    stated = {each.key: each.value for each in entries(path) if each.heading == heading}
    is_stale = stated.pop(TIE, readings) != readings
    kept = dict.fromkeys(stated) if is_stale else stated
    wanted = kept | dict(values)
    changes = [Change(heading, key, value) for key, value in wanted.items() if stated.get(key) != value]
    if all(value is None for value in wanted.values()):
        return [*changes, Change(heading, TIE, None)]
    return [Change(heading, TIE, readings), *changes]


def _check(change: Change) -> None:
    scope = change.heading[0] if change.heading else ""
    if change.heading and (scope not in HEADINGS or scope == ANSWER or len(change.heading) != 2):
        raise ValueError(f"{change.heading} is no heading of a labfit.toml")
    if change.value is None or scope == SIZING or (scope, change.key) == (EDITS, TIE):
        return
    layer = parse_layer({change.key: change.value}, "")
    if scope:
        check_scope(layer, scope)


def _comparable(key: str) -> str:
    head, _, name = key.partition(".")
    head = head.casefold().replace("-", "_")
    if head in ("fix", "limits"):  # K is not k
        return f"{head}.{name}"
    return f"{head}.{header_key(name)}"


def _entries(table: Mapping[str, Any]) -> Iterator[_Entry]:
    """In rising order of precedence."""
    yield from _leaves((), {key: value for key, value in table.items() if key not in HEADINGS}, ())
    for scope in HEADINGS:
        named = table.get(scope)
        for name, settings in named.items() if isinstance(named, dict) else ():
            yield from _leaves((scope, name), settings, (scope, name))
    answers = table.get(ANSWER)
    for number, answer in enumerate(answers if isinstance(answers, list) else ()):
        for entry in _leaves(_heading_of(answer), answer, (ANSWER, number)):
            if entry.key not in ("file", "dataset"):
                yield entry


def _heading_of(answer: object) -> Heading:
    for key, scope in (("dataset", "datasets"), ("file", "files")):
        if isinstance(answer, dict) and key in answer:
            return scope, str(answer[key])
    return ()


def _leaves(heading: Heading, table: object, route: Route, prefix: str = "") -> Iterator[_Entry]:
    for key, value in table.items() if isinstance(table, dict) else ():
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
    before = found[-1].value if found else None
    value = list(change.value) if isinstance(change.value, tuple) else change.value
    if before == value or change.only_if not in (ANY, before):
        return None
    if value is None:
        for entry in reversed(found):
            _remove(document, entry.route)
    else:
        _put(document, found[-1].route if found else _new_route(change), value, len(change.heading))
    return Change(change.heading, change.key, before, only_if=value)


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
        if isinstance(removed, dict) and not _is_spent(removed, route):
            return
        del table[key]
        if isinstance(removed, Item) and removed.trivia.comment:
            document.add(tomlkit.comment(removed.trivia.comment.lstrip("# ")))
        if isinstance(table, list) and table:
            return


def _is_spent(table: Any, route: Route) -> bool:
    addresses = {"file", "dataset"} if route[0] == ANSWER else set()
    if set(table) - addresses:
        return False
    written = table.as_string() if isinstance(table, Item) else ""
    return not any(line.lstrip().startswith("#") for line in written.splitlines())
