"""[accuracy] and [limits]. Both travel with a dataset as facts in the user's own words, and are read here."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from labfit.errors import LabfitError
from labfit.language import scale_in, scale_of
from labfit.numerals import split_tolerance
from labfit.records.decisions import Outcome
from labfit.records.inputs import Fact
from labfit.records.quantities import STATED, Sign, handed_on
from labfit.settings.values import declared_units, number_and_unit, parameter_in_si, wrong_unit
from labfit.units import USUAL, usual_units

_PLUS = re.compile(r"(?<![eE])\+")
_SHARE = re.compile(r"(?i)([^%]+)%\s*(?:of\s+)?(?:the\s+)?(.*)")
_OF_READING = re.compile(r"(?i)reading|rdg|rd|rate|value|measured value")
_AT_MOST = re.compile(r"(?i)(?:<=?|≤|at most|up to|below|under|max(?:imum|\.)?)\s*(.+)")
_AT_LEAST = re.compile(r"(?i)(?:>=?|≥|at least|above|over|min(?:imum|\.)?)\s*(.+)")
_BETWEEN = re.compile(r"(?i)(?:from |between )?(.+?)\s*(?:\bto\b|\band\b|\.\.+|…|–|~|(?<=\d)-(?=\d)| - )\s*(.+)")
_WRITTEN_BARE = ("", "Pa s^n")  # the units that a limit may leave out


@dataclass(frozen=True)
class Accuracy:
    """The 95 % limit of the error of a fact or a channel: a share of its value, plus an amount in SI."""

    share: float
    absolute: float
    text: str
    source: str

    def limit(self, value: float) -> float:
        return self.share * abs(value) + self.absolute


@dataclass(frozen=True)
class Limit:
    """What a result must lie within, in SI. An open end is infinite."""

    low: float
    high: float
    unit: str  # SI; "" where none was written
    text: str
    source: str

    def fits(self, unit: str) -> bool:
        """Whether it can be a limit of a result in this SI unit."""
        if not self.unit:
            return unit in _WRITTEN_BARE
        return scale_in(self.unit, unit) is not None

    def judge(self, low: float, high: float) -> Outcome:
        """For a result that is somewhere from `low` to `high`."""
        if self.low <= low and high <= self.high:
            return "pass"
        if high < self.low or low > self.high:
            return "fail"
        return "too close to call"


def accuracies(facts: Mapping[str, Fact]) -> dict[str, Accuracy]:
    """The accuracies among a dataset's facts, by the key of their quantity."""
    stated = _under("accuracy", facts)
    return {handed_on(key).key: parse_accuracy(key, str(fact.value), fact.source) for key, fact in stated.items()}


def limits(facts: Mapping[str, Fact]) -> dict[str, Limit]:
    """The limits among a dataset's facts, by the name of their result: "tau_y" or "bingham.mu_p"."""
    return {name: parse_limit(name, str(fact.value), fact.source) for name, fact in _under("limits", facts).items()}


def _under(table: str, facts: Mapping[str, Fact]) -> dict[str, Fact]:
    return {key.removeprefix(f"{table}."): fact for key, fact in facts.items() if key.startswith(f"{table}.")}


def parse_accuracy(key: str, text: str, source: str = "") -> Accuracy:
    """From "0.2 mm", "0.5 %", "0.1 % of 100 kPa", or a sum of such."""
    share = absolute = 0.0
    for term in _PLUS.split(re.sub(r"^(±|\+/?-)", "", text.strip())):
        percentage = _SHARE.fullmatch(term.strip())
        if percentage is None or (_is_in_percent(key) and not percentage[2]):
            absolute += _amount(key, term)
        elif not percentage[2] or _OF_READING.fullmatch(percentage[2]):
            share += _size(percentage[1])[0] / 100
        elif re.match(r"[\d.]", percentage[2]):
            absolute += _size(percentage[1])[0] / 100 * _amount(key, percentage[2])
        else:
            raise LabfitError(f'needs the full scale as a number, as in "0.5 % of 100 {usual_units(key)[0]}"')
    if share >= 1:
        raise LabfitError("is 100 % or more of the value")
    return Accuracy(share, absolute, text, source)


def _is_in_percent(key: str) -> bool:
    """In "45 ± 1 %", the one is of the same percent as the 45."""
    return STATED[handed_on(key).key].sign is Sign.FRACTION


def _size(text: str) -> tuple[float, str]:
    number, unit = number_and_unit(text)
    if number < 0:
        raise LabfitError("must not be below zero")
    return number, unit


def _amount(key: str, text: str) -> float:
    """A difference, and so without the offset of a temperature's scale."""
    number, unit = _size(text)
    if number == 0:
        return 0.0
    scale = scale_of(unit, key)
    if scale is None:
        raise wrong_unit(unit, (*usual_units(key), "%"))
    return number * scale.factor * handed_on(key).factor


def parse_limit(name: str, text: str, source: str = "") -> Limit:
    """From "10 to 25 Pa", "< 25 Pa", "at least 10 Pa" or "20 ± 5 Pa"."""
    ends = _ends(text.strip())
    written = next((unit for _, unit in reversed(ends) if unit), "")
    declared = declared_units(name)
    if not written and declared and declared[0] not in _WRITTEN_BARE:
        raise LabfitError(f"has no unit; use {', '.join(USUAL.get(declared[0], declared))}")
    (low, low_unit), (high, high_unit) = (parameter_in_si(name, number, unit or written) for number, unit in ends)
    if low_unit != high_unit:
        raise LabfitError("has units of two kinds")
    if low >= high:
        raise LabfitError("must run from the lower end to the higher")
    return Limit(low, high, high_unit, text, source)


def _ends(text: str) -> tuple[tuple[float, str], tuple[float, str]]:
    if at_most := _AT_MOST.fullmatch(text):
        return (-math.inf, ""), number_and_unit(at_most[1])
    if at_least := _AT_LEAST.fullmatch(text):
        return number_and_unit(at_least[1]), (math.inf, "")
    middle, tolerance = split_tolerance(text)
    if tolerance:
        return _around(middle, tolerance)
    if between := _BETWEEN.fullmatch(text):
        return number_and_unit(between[1]), number_and_unit(between[2])
    raise LabfitError('is no range; write it like "10 to 25 Pa", "at most 25 Pa" or "at least 10 Pa"')


def _around(middle: str, tolerance: str) -> tuple[tuple[float, str], tuple[float, str]]:
    value, unit = number_and_unit(middle)
    half, own_unit = _size(tolerance)
    if own_unit == "%" and unit != "%":
        half *= abs(value) / 100
    elif own_unit != unit:
        raise LabfitError("must have one unit on both sides of the ±")
    return (value - half, unit), (value + half, unit)
