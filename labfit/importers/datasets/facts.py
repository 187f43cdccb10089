"""What is stated around a table, as facts in SI."""

from dataclasses import dataclass, field, replace

from labfit.errors import LabfitError
from labfit.importers.account import Mark
from labfit.importers.datasets.questions import ask_fact
from labfit.importers.formats.sheet import Content, text_cell
from labfit.importers.layout.context import ByKey, Stated, best_labelled
from labfit.importers.layout.statements import OTHER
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
_FAILED = {
    Content.UNSAVED: "is a formula with no saved value: open the file in a spreadsheet and save it",
    Content.ERROR: "is a formula's error",
}
_DESCRIPTIVE = ("sample", "operator", "date", "instrument", "rig")  # a second statement contradicts nothing


@dataclass
class Facts:
    known: dict[str, Fact] = field(default_factory=dict)
    faults: dict[str, Unreadable] = field(default_factory=dict)  # of those that are stated, but cannot be used


class _Faulty(LabfitError):
    def __init__(self, entry: Stated, fault: str) -> None:
        super().__init__(fault)
        self.entry = entry


def resolve(stated: ByKey, vendor: Vendor) -> Facts:
    facts = Facts()
    for key, entries in stated.items():
        try:
            facts.known |= _agreed(key, _counting(key, entries, vendor))
        except _Faulty as faulty:
            if _was_surely_meant(faulty.entry, vendor):
                faulty.entry.mark(Mark(Use.UNREADABLE, f"it {faulty}"))
                facts.faults[key] = ask_fact(faulty.entry, str(faulty))
    return facts


def _was_surely_meant(entry: Stated, vendor: Vendor) -> bool:
    """An instrument's "Temperature" may be a whole program, and a bare "D" anything."""
    if entry.key.startswith(OTHER) or (vendor.is_instrument and is_of_sample(entry.key)):
        return False
    return entry.label.rank == Rank.PLAIN or bool(entry.label.unit)


def _counting(key: str, entries: list[Stated], vendor: Vendor) -> list[Stated]:
    """Of the statements of one fact, those that count: the best labelled, and of an instrument's the latest."""
    if key in WORDED:
        entries = [entry for entry in entries if not entry.further] or entries
    entries = best_labelled(entries)
    if key == "sensor":
        return [_all_in_one(entries)]
    if vendor.is_instrument:
        return [max(entries, key=lambda entry: entry.row)]
    if key in _DESCRIPTIVE:
        return entries[:1]
    return entries


def _all_in_one(entries: list[Stated]) -> Stated:
    """A sensor's name and its type may each tell something."""
    texts = []
    for entry in entries:
        entry.mark(Mark(Use.FACT, entry.key))
        texts += entry.value.text.split(", ")
    return replace(entries[0], value=text_cell(", ".join(dict.fromkeys(texts))))


def _agreed(key: str, entries: list[Stated]) -> dict[str, Fact]:
    first = _fact(entries[0])
    for entry in entries[1:]:
        if not _agree(first, _fact(entry)):
            raise _Faulty(entry, f"is also stated in {first.source}, with another value")
    for entry in entries:
        entry.mark(Mark(Use.FACT, key, entry.unit))
    return {key: first} | _accuracy(entries[0])


def _fact(entry: Stated) -> Fact:
    if entry.value.content in _FAILED:
        raise _Faulty(entry, _FAILED[entry.value.content])
    try:
        if entry.key in WORDED:
            return worded_fact(entry.key, entry.value.text, entry.place)
        return _number(entry)
    except LabfitError as error:
        raise _Faulty(entry, str(error)) from None


def _number(entry: Stated) -> Fact:
    if not entry.value.is_number:
        raise LabfitError("is not a number with a unit")
    if entry.value.ambiguous:
        raise LabfitError("could hold a decimal mark or a thousands mark")
    if entry.key.startswith(OTHER):
        return Fact(entry.value.number, entry.unit, entry.place)
    value = to_si(entry.label.key, entry.value.number, entry.unit, entry.label.absolute)
    if entry.label.key in RESTATED:
        value *= RESTATED[entry.label.key].factor
    fact = Fact(value, si_unit(entry.key) or "", entry.place)
    if is_plain_air(entry.key, entry.unit):
        return replace(fact, source=fact.source + TAKEN_AS_NORMAL, taken_as_normal=True)
    return fact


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
