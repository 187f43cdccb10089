"""The labels and values around the tables, and which table each belongs to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from labfit.errors import LabfitError
from labfit.importers.cells import Cell, Sheet, Unreadable, as_text, at, is_ambiguous, is_value, is_word, measure
from labfit.importers.headers import Grid
from labfit.importers.labels import LOOSE, PLAIN, Label, bare_unit, looks_like_unit, read_label, words
from labfit.importers.old_vendors import Vendor
from labfit.importers.settings import CHOICES, TAKEN_AS_NORMAL, choose, example, is_plain_air, quoted, to_si
from labfit.importers.tables import SUMMARY, Table, first_row
from labfit.importers.vocabulary import OF_THE_SAMPLE, READINGS, RESTATED, UNITS, WORDED
from labfit.records.inputs import Fact, Question

TITLE = "title"
_INLINE = re.compile(r"([^:=：]+?)\s*[:=：]\s*(\S.*)")
_NOT_A_TREND = re.compile(r"(?i)\b(date|year|page|version|serial|no|nr|number|id|run|test|points?|r2|r²)\b")


@dataclass(frozen=True)
class Entry:
    """A label with its value, or a lone text."""

    key: str
    label: Label
    value: Cell
    row: int
    column: int  # of the value
    place: str
    decimal: str = ""
    further: bool = False  # a second value in the label's row


@dataclass
class Context:
    """What the sheet says of one table."""

    entries: dict[str, list[Entry]] = field(default_factory=dict)
    title: str = ""
    test: int = 0  # tables of one test may be the legs of one ramp


def other_key(label: Label) -> str:
    return "" if _NOT_A_TREND.search(label.name) or not label.name else "other." + label.name.casefold()


def _key(label: Label, vendor: Vendor) -> tuple[str, Label]:
    if re.fullmatch(vendor.test, label.name.casefold()):
        return "sample", replace(label, key="sample", rank=LOOSE)
    key = RESTATED.get(label.key, (label.key,))[0]
    if vendor.facts and label.rank != PLAIN:
        return "", label  # such as the "Name" of a geometry
    if not key and vendor.facts is None and not SUMMARY.fullmatch(label.name):
        return other_key(label), label
    known = key in WORDED or (key in UNITS and key not in READINGS and not label.qualifier)
    return key if known and (vendor.facts is None or key in vendor.facts) else "", label


def _inline(text: str) -> list[tuple[str, str]]:
    """Facts within one cell: "Density: 1200 kg/m3", "D = 38 mm, L = 2.5 m", "Pipe diameter 38 mm"."""
    parts = re.split(r"[;,]\s+(?=[^:=;,]+[:=])", text)
    if pairs := [(match[1], match[2]) for part in parts if (match := _INLINE.fullmatch(part))]:
        return pairs
    spaced = re.fullmatch(r"(\D+|.+[\])])\s+([-+.\d].*)", text)
    plain = spaced and is_value(spaced[2]) and read_label(spaced[1]).key in UNITS
    return [(spaced[1], spaced[2])] if spaced and plain and read_label(spaced[1], measure(spaced[2])[1]).unit else []


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and not is_value(cell) and looks_like_unit(bare_unit(cell))


def _stated(row: list[Cell], vendor: Vendor) -> Iterator[tuple[str, Label, Cell, int, bool]]:
    filled = [index for index, cell in enumerate(row) if cell not in ("", ":", "=")]
    while filled:
        index = filled.pop(0)
        text = row[index]
        if not isinstance(text, str) or not is_word(text):
            continue
        key, label = _key(read_label(text), vendor)
        near = bool(filled) and filled[0] - index <= (4 if key else 0)
        pairs = _inline(text) if len(text) < 300 and not (label.key and near) else []
        for name, value in pairs:
            after = bare_unit(str(row[filled[0]])) if filled and _is_unit(row[filled[0]]) else ""
            unit = measure(value)[1] or after if is_value(value) else ""
            key, label = _key(read_label(name, unit), vendor)
            if key and (label.key or is_value(value)):
                yield key, label, value, index, False
        if any(_key(read_label(name), vendor)[1].key for name, _ in pairs):
            continue
        if key in WORDED and near and not (label.rank == LOOSE and filled[0] > index + 1 and text[-1] != ":"):
            for count, column in enumerate(list(filled)):
                word = as_text(row[column])
                if word.endswith(":") or (read_label(word).key and (count or column > index + 1)):
                    break
                yield key, label, row[column], column, count > 0
                filled = filled if count else filled[1:]
            continue
        # A label, perhaps a symbol and a unit, then values, then perhaps the unit.
        lead = next((n for n, column in enumerate(filled[:3]) if is_value(row[column])), None)
        between = [str(row[column]) for column in filled[: lead or 0]]
        if lead is None or filled[0] - index > 4 or not all(_is_unit(cell) or len(cell) < 4 for cell in between):
            value = as_text(row[filled[0]]) if near else ""
            if label.key in UNITS and key and is_word(value) and not _is_unit(value) and re.search(r"\d", value):
                yield key, label, re.sub(r"^\S{1,6} ?= ?", "", value), filled.pop(0), False
            elif not (key and label.key) and not (text.endswith(":") and filled):
                lone = at(row, index + 1) == "" == at(row, index - 1)
                yield TITLE, replace(label, rank=PLAIN if lone else LOOSE), text, index, False
            continue
        count = next((n for n, column in enumerate(filled[lead:]) if not is_value(row[column])), len(filled) - lead)
        columns, filled = filled[lead : lead + count], filled[lead + count :]
        unit = next((bare_unit(cell) for cell in reversed(between) if _is_unit(cell)), "")
        if filled and filled[0] == columns[-1] + 1 and not label.unit:
            last = row[filled[0]]
            labelled = len(filled) > 1 and is_value(row[filled[1]])
            if (_is_unit(last) and not labelled) or (not unit and len(filled) == 1 and len(str(last)) < 9):
                unit, filled = bare_unit(str(last)), filled[1:]
        for count, column in enumerate(columns):
            key, label = _key(read_label(text, measure(row[column])[1] or unit), vendor)
            if key and key not in WORDED:
                yield key, label, row[column], column, count > 0


def read_entries(sheet: Sheet, grid: Grid, vendor: Vendor) -> list[Entry]:
    entries = []
    for index, row in enumerate(grid):
        for key, label, value, column, further in _stated(row, vendor) if any(row) else ():
            place = sheet.place(f"cell {sheet.address(index, column)}")
            entries.append(Entry(key, label, value, index, column, place, sheet.decimal, further))
    return entries


def _by_key(entries: list[Entry]) -> dict[str, list[Entry]]:
    grouped: dict[str, list[Entry]] = {}
    for entry in entries:
        grouped.setdefault(entry.key, []).append(entry)
    return grouped


def _own(table: Table, band: list[Table], entries: list[Entry]) -> dict[str, list[Entry]]:
    """Side by side, a table takes what stands over its own columns, and what is stated once for all."""
    if len(band) == 1:
        plain = [e for e in entries if not (e.further and e.key in WORDED) and (e.key != TITLE or not e.label.rank)]
        return _by_key(plain)
    others = {column.index for rival in band if rival is not table for column in rival.columns}
    own = {column.index for column in table.columns} - others
    shared = len(own) < len(table.columns)
    end = min((rival.box[2] for rival in band if rival.box[2] > table.box[2]), default=table.box[3] + 3)
    span = own if shared else range(table.box[2] - (table.box[2] - 1 not in others), end)
    chosen = {}
    for key, stated in _by_key(entries).items():
        once = len(stated) == 1 and key != TITLE
        if mine := stated if once else [entry for entry in stated if entry.column in span]:
            chosen[key] = mine
    return chosen


def assign(tables: list[Table], entries: list[Entry], general: dict[str, list[Entry]]) -> list[Context]:
    """A context for each table. Facts stand above or beside their table, and hold down the sheet until restated."""
    bands: list[list[Table]] = []
    for table in tables:
        if bands and first_row(table) <= max(other.box[1] for other in bands[-1]):
            bands[-1].append(table)
        else:
            bands.append([table])
    ends = [max(table.box[1] for table in band) for band in bands]
    parts: list[list[Entry]] = [[] for _ in range(len(bands) + 1)]
    position = 0
    for entry in entries:
        while position < len(ends) and entry.row > ends[position]:
            position += 1
        parts[position].append(entry)
    # What is stated under the last table and not above the first is stated under each.
    trailing = {e.key for e in parts[-1] if e.key in UNITS or e.key in WORDED} - {e.key for e in parts[0]}
    contexts, held, test = [], dict(general), 0
    lapsing: set[str] = set()
    for number, band in enumerate(bands):
        start = first_row(band[0])
        stated = [e for e in parts[number] if e.key not in trailing and (e.key != TITLE or e.row < start)]
        stated += [entry for entry in parts[number + 1] if entry.key in trailing]
        titles = [entry for entry in stated if entry.key == TITLE and entry.label.rank == PLAIN]
        names = [entry for entry in stated if entry.key == "sample"]
        if names or (titles and held.get("sample", [None])[0] is None):
            held = {key: value for key, value in held.items() if key not in lapsing} if number else held
            since = min(entry.row for entry in names) if names else titles[-1].row
            lapsing = {e.key for e in stated if e.row >= since and (e.key in OF_THE_SAMPLE or "." in e.key)}
            test += bool(names)
        for table in band:
            own = _own(table, band, stated)
            title = as_text(own.pop(TITLE)[-1].value).rstrip(" :") if TITLE in own else ""
            contexts.append(Context(held | own, title, test))
        held |= {key: value for key, value in own.items() if len(band) == 1 or len(_by_key(stated)[key]) == 1}
    return contexts


def general_entries(sheets: list[list[Entry]]) -> dict[str, list[Entry]]:
    """The facts of sheets that hold no table, such as "Details": those of the whole workbook."""
    grouped = _by_key([e for entries in sheets for e in entries if e.key != TITLE and not e.further])
    return {key: entries for key, entries in grouped.items() if not key.startswith("other.")}


def _fact(entry: Entry) -> Fact:
    text = " ".join(as_text(entry.value).split())
    if entry.key in WORDED:
        return Fact(choose(entry.key, text) if entry.key in CHOICES else text, "", entry.place)
    if not is_value(entry.value):
        raise LabfitError("is not a number with a unit")
    if not entry.decimal and is_ambiguous(entry.value, ","):
        raise LabfitError("could hold a decimal comma or a thousands mark")
    value, unit = measure(entry.value, entry.decimal)
    if entry.key.startswith("other."):
        return Fact(value, unit or entry.label.unit, entry.place)
    factor = RESTATED.get(entry.label.key, ("", 1.0))[1]
    unit = unit or entry.label.unit
    value = to_si(entry.label.key, value, unit, entry.label.absolute)
    return Fact(value * factor, UNITS[entry.key], entry.place + TAKEN_AS_NORMAL * is_plain_air(entry.key, unit))


def _agree(one: Fact, other: Fact) -> bool:
    if isinstance(one.value, float) and isinstance(other.value, float):
        return abs(one.value - other.value) <= 0.005 * abs(one.value)
    return words(str(one.value)) == words(str(other.value))


def resolve(context: Context, vendor: Vendor) -> tuple[dict[str, Fact], dict[str, Unreadable]]:
    """The facts, and by key the faults of those that are stated but cannot be used."""
    facts: dict[str, Fact] = {}
    faults = {}
    for key, stated in context.entries.items():
        best = min(entry.label.rank for entry in stated)
        entries = [entry for entry in stated if entry.label.rank == best]
        if key == "sensor":  # its name and its type may each tell something
            entries = [replace(entries[0], value=", ".join(dict.fromkeys(as_text(e.value) for e in entries)))]
        for entry in entries[-1:] if vendor.facts else entries[:1] if key == "sample" else entries:
            try:
                fact = _fact(entry)
                if not _agree(facts.setdefault(key, fact), fact):
                    raise LabfitError(f"is also stated in {facts.pop(key).source}, with another value")
            except LabfitError as error:
                facts.pop(key, None)
                spared = key.startswith("other.") or (vendor.facts and key in OF_THE_SAMPLE)
                if not spared and (best == PLAIN or entry.label.unit):
                    faults[key] = _fault(entry, str(error))
                break
    return facts, faults


def _fault(entry: Entry, cause: str) -> Unreadable:
    sample = example(entry.key)
    message = (
        f'"{entry.label.name}", {as_text(entry.value)}, {cause}. Write it there like "{sample}", '
        f"or state it in labfit.toml: {entry.key} = {quoted(sample)}"
    )
    return Unreadable(message, entry.place, Question(entry.key, entry.label.name, sample))


def row_entries(table: Table, row: int, vendor: Vendor) -> list[Entry]:
    """The facts in one row of a table that has their labels for its header."""
    entries = []
    for column in table.columns:
        key, label = _key(column.label, vendor)
        place = table.sheet.place(f"cell {table.sheet.address(table.rows[row], column.index)}")
        if key and (is_value(column.cells[row]) or (key in WORDED and column.cells[row] != "")):
            entries.append(Entry(key, label, column.cells[row], table.top, column.index, place, table.sheet.decimal))
    return entries
