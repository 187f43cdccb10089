"""`name_pattern`: facts from a file's name."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePath
from typing import TYPE_CHECKING

from labfit.errors import LabfitError
from labfit.language import read_label, scale_of
from labfit.records.inputs import Fact
from labfit.records.quantities import WORDED, label_of
from labfit.settings.keys import example, nearest, number_keys, worded_fact
from labfit.settings.values import numeric_fact
from labfit.units import usual_units

if TYPE_CHECKING:
    from labfit.settings.layer import Layer

SOURCE = "the file's name"

_FIELD = re.compile(r"\s*(?P<key>[^\[\]]+?)\s*(?:\[(?P<unit>[^\[\]]*)\])?\s*")
_DIGITS = r"(?<![\d.,])\d+(?:[.,p]\d+)?(?!\d)"  # "0p5" is 0.5, for those who keep dots out of names
_OWN_UNIT = r" ?(?:[^\W\d_]|[%°])+\d??"
_CONCENTRATIONS = ("concentration", "weight_concentration")
_OPEN_END = re.compile(r"([-_ .]+)\*$")


@dataclass(frozen=True)
class NameField:
    key: str
    unit: str | None  # None where the pattern gives none


@dataclass(frozen=True)
class NamePattern:
    fields: tuple[NameField, ...]
    regex: re.Pattern[str]
    depth: int  # how many parts of the path it describes

    def texts(self, path: PurePath) -> dict[NameField, str] | None:
        """What stands in each field; None where the name is not of this pattern."""
        name = unicodedata.normalize("NFC", "/".join(path.parts[-self.depth :]))
        match = self.regex.fullmatch(name.removesuffix(path.suffix)) or self.regex.fullmatch(name)
        if match is None:
            return None
        return dict(zip(self.fields, match.groups(), strict=True))


def parse_pattern(text: str) -> NamePattern:
    """Text stands for itself, * for anything, and {key [unit]} for a fact."""
    text = unicodedata.normalize("NFC", text).replace("\\", "/")
    pieces = re.split(r"\{([^{}]*)\}", text)
    literals, fields = pieces[::2], [_field(piece) for piece in pieces[1::2]]
    if not fields or re.search("[{}]", "".join(literals)):
        raise LabfitError(f'needs each fact in a pair of braces, as in "{example("name_pattern")}"')
    if "" in literals[1:-1]:
        raise LabfitError("needs some text between two facts, to tell where the first ends")
    if len({field.key for field in fields}) < len(fields):
        raise LabfitError("names a fact twice")
    regex = "".join(_literal(before) + _group(field) for before, field in zip(literals, fields, strict=False))
    depth = 1 + "".join(literals).count("/")
    return NamePattern(tuple(fields), _compiled(regex + _last_literal(literals[-1])), depth)


def facts_from_name(layer: "Layer", path: PurePath) -> tuple[dict[str, Fact], str]:
    """The facts that the layer's pattern finds in a name, and a sentence on those that cannot be used."""
    if "name_pattern" not in layer.facts:
        return {}, ""
    facts: dict[str, Fact] = {}
    causes = []
    for field, text in (parse_pattern(layer.text("name_pattern")).texts(path) or {}).items():
        try:
            facts |= _facts(field, text)
        except LabfitError as error:
            causes.append(f'The {label_of(field.key).lower()} in the file\'s name, "{text}", {error}.')
    if causes:
        causes.append("Rename the file, or correct the pattern of the names.")
    return facts, " ".join(causes)


def _field(text: str) -> NameField:
    match = _FIELD.fullmatch(text)
    known = [*WORDED, *number_keys()]
    if match is None or not (match["key"] in known or re.fullmatch(r"other\..+", match["key"])):
        hint = nearest(text.partition("[")[0].strip(), known)
        raise LabfitError(f"has {{{text}}}, which is no fact.{hint} Any other number is like {{other.dose [%]}}")
    key, unit = match["key"].casefold(), match["unit"]
    if unit is not None and key in number_keys() and not scale_of(unit, key):
        raise LabfitError(f"has a unit in {{{text}}} that does not fit; use {', '.join(usual_units(key))}")
    return NameField(key, unit)


def _literal(text: str) -> str:
    return "[^/]*?".join(map(re.escape, re.split(r"\*+", text)))


def _last_literal(text: str) -> str:
    """A pattern that ends in "_*" also suits a name that ends before it."""
    open_end = _OPEN_END.search(text)
    if open_end is None:
        return _literal(text)
    return f"{_literal(text[: open_end.start()])}(?:{_literal(open_end[0])})?"


def _group(field: NameField) -> str:
    if field.key in WORDED:
        return "([^/]+?)"
    if field.key == "temperature":
        return f"(-?{_DIGITS}(?:{_OWN_UNIT})??) ??"
    return f"({_DIGITS}(?:{_OWN_UNIT})??) ??"  # "{concentration [%]}vol%" suits "5 vol%" too


@lru_cache(maxsize=32)
def _compiled(regex: str) -> re.Pattern[str]:
    return re.compile(regex, re.IGNORECASE)


def _facts(field: NameField, text: str) -> dict[str, Fact]:
    if field.key in WORDED:
        return {field.key: worded_fact(field.key, text, SOURCE)}
    digits, own_unit = re.split(rf"(-?{_DIGITS})", text, maxsplit=1)[1:]
    number = float(re.sub("[,p]", ".", digits))
    unit = own_unit.strip() or field.unit or ""
    if field.key.startswith("other."):
        return {field.key: Fact(number, field.unit or unit, SOURCE)}
    return numeric_fact(_concentration_meant(field.key, unit), number, unit, SOURCE)


def _concentration_meant(key: str, unit: str) -> str:
    """A name's own "wt%" or "vol%" says which concentration it states."""
    if key not in _CONCENTRATIONS:
        return key
    return read_label("Solids", unit).key or key
