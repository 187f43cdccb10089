"""What is stated around a table, as facts in SI."""

from dataclasses import dataclass, field, replace

from labfit.errors import LabfitError
from labfit.importers.account import Mark
from labfit.importers.datasets.questions import ask_fact
from labfit.importers.formats.sheet import Content, text_cell
from labfit.importers.layout.statements import OTHER
from labfit.importers.layout.table import Stated
from labfit.importers.unreadable import Unreadable
from labfit.importers.vendors import Vendor
from labfit.language import Rank, words
from labfit.numerals import split_number, split_tolerance
from labfit.records.inputs import Fact
from labfit.records.ledger import Use
from labfit.records.quantities import RESTATED, WORDED, is_of_sample, si_unit
from labfit.settings import TAKEN_AS_NORMAL, is_plain_air, to_si, worded_fact
from labfit.settings.tolerances import parse_accuracy

_SAME = 0.005  # two statements of one number may differ by their rounding
_DESCRIPTIVE = ("sample", "operator", "date", "instrument", "rig")  # a second statement contradicts nothing


@dataclass
class Facts:
    known: dict[str, Fact] = field(default_factory=dict)
    faults: dict[str, Unreadable] = field(default_factory=dict)  # of those that are stated, but cannot be used


def resolve(stated: dict[str, list[Stated]], vendor: Vendor) -> Facts:
    facts = Facts()
    for key, entries in stated.items():
        try:
            facts.known |= _agreed(key, _counting(key, entries, vendor))
        except _Faulty as faulty:
            entry = faulty.entry
            is_spare = key.startswith(OTHER) or (vendor.is_instrument and is_of_sample(key))
            if not is_spare and (entry.label.rank == Rank.PLAIN or entry.label.unit):
                entry.mark(Mark(Use.UNREADABLE, f"it {faulty}"))
                facts.faults[key] = ask_fact(entry, str(faulty))
    return facts


class _Faulty(LabfitError):
    def __init__(self, entry: Stated, fault: str) -> None:
        super().__init__(fault)
        self.entry = entry


def _counting(key: str, entries: list[Stated], vendor: Vendor) -> list[Stated]:
    """Of the statements of one fact, those that count: the best labelled, and of an instrument's the latest."""
    entries = [entry for entry in entries if not (entry.further and key in WORDED)] or entries
    best = min(entry.label.rank for entry in entries)
    entries = [entry for entry in entries if entry.label.rank == best]
    if key == "sensor":  # its name and its type may each tell something
        for entry in entries:
            entry.mark(Mark(Use.FACT, key))
        texts = dict.fromkeys(text for entry in entries for text in entry.value.text.split(", "))
        return [replace(entries[0], value=text_cell(", ".join(texts)))]
    if vendor.is_instrument:
        return [entry for entry in entries if entry.row == entries[-1].row][:1]
    return entries[:1] if key in _DESCRIPTIVE else entries


def _agreed(key: str, entries: list[Stated]) -> dict[str, Fact]:
    first = _fact(entries[0])
    for entry in entries[1:]:
        if not _agree(first, _fact(entry)):
            raise _Faulty(entry, f"is also stated in {first.source}, with another value")
    for entry in entries:
        entry.mark(Mark(Use.FACT, key, entry.value.unit or entry.label.unit))
    return {key: first} | _accuracy(entries[0])


def _fact(entry: Stated) -> Fact:
    cell = entry.value
    if cell.content is Content.UNSAVED:
        raise _Faulty(entry, "is a formula with no saved value: open the file in a spreadsheet and save it")
    if cell.content is Content.ERROR:
        raise _Faulty(entry, "is a formula's error")
    if entry.key not in WORDED and not cell.is_number:
        raise _Faulty(entry, "is not a number with a unit")
    if entry.key not in WORDED and cell.ambiguous:
        raise _Faulty(entry, "could hold a decimal mark or a thousands mark")
    try:
        return worded_fact(entry.key, cell.text, entry.place) if entry.key in WORDED else _number(entry)
    except LabfitError as error:
        raise _Faulty(entry, str(error)) from None


def _number(entry: Stated) -> Fact:
    unit = entry.value.unit or entry.label.unit
    if entry.key.startswith(OTHER):
        return Fact(entry.value.number, unit, entry.place)
    value = to_si(entry.label.key, entry.value.number, unit, entry.label.absolute)
    if entry.label.key in RESTATED:
        value *= RESTATED[entry.label.key].factor
    source = entry.place + TAKEN_AS_NORMAL if is_plain_air(entry.key, unit) else entry.place
    return Fact(value, si_unit(entry.key) or "", source)


def _accuracy(entry: Stated) -> dict[str, Fact]:
    """The limit of its error, where it is written as "38 ± 0.2 mm"."""
    if si_unit(entry.key) is None:
        return {}
    tolerance = split_tolerance(entry.value.text)[1]
    if not tolerance:
        return {}
    if not split_number(tolerance)[1]:  # its unit is in the label
        tolerance = f"{tolerance} {entry.label.unit}".strip()
    try:
        parse_accuracy(entry.label.key, tolerance)
    except LabfitError as error:
        raise _Faulty(entry, f"has a tolerance that {error}") from None
    return {f"accuracy.{entry.label.key}": Fact(tolerance, "", entry.place)}


def _agree(one: Fact, other: Fact) -> bool:
    if isinstance(one.value, float) and isinstance(other.value, float):
        return abs(one.value - other.value) <= _SAME * abs(one.value)
    return words(str(one.value)) == words(str(other.value))
