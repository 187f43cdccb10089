"""The word files, merged over the languages, and the form in which words are compared."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, Literal

Table = Literal["quantities", "loose", "endings", "choices", "units", "lists"]

UNSPACED = "ぁ-鿿가-힣"  # the scripts that set no space between words, as a range of characters

_MARKS = str.maketrans({"´": "'", "’": "'", "′": "'", '"': "''", "”": "''", "″": "''", "∆": "Δ", "˙": "\u0307"})
_ACCENT = re.compile("[\u0300-\u0306\u0308-\u036f]")  # all but the dot above
_SCRIPT_CHANGE = re.compile(f"(?<=[{UNSPACED}])(?=[a-zα-ω])|(?<=[a-zα-ω\u0307])(?=[{UNSPACED}])")
_WORD = re.compile(r"(?:[^\W_]|['*%#\u0307])+")


@lru_cache(maxsize=8192)
def _words(text: str) -> tuple[str, ...]:
    text = unicodedata.normalize("NFKD", text.translate(_MARKS)).casefold()
    text = unicodedata.normalize("NFC", _ACCENT.sub("", text))
    return tuple(_WORD.findall(_SCRIPT_CHANGE.sub(" ", text)))  # "流量Q" is two words


def words(text: str) -> list[str]:
    """A text's words, without case or accents. Primes, stars and the dot of γ̇ tell quantities apart, and stay."""
    return list(_words(text))


@cache
def languages() -> dict[str, dict[str, Any]]:
    """Each word file by its name, English first."""
    paths = {path.name.removesuffix(".toml"): path for path in files(__package__).joinpath("words").iterdir()}
    names = sorted((name for name in paths if name.isalpha()), key=lambda name: (name != "en", name))
    return {name: tomllib.loads(paths[name].read_text(encoding="utf-8")) for name in names}


@cache
def merged(table: Table) -> dict[str, tuple[str, ...]]:
    """One table, with each key's entries from every language."""
    entries: dict[str, tuple[str, ...]] = {}
    for language in languages().values():
        for key, own in language.get(table, {}).items():
            entries[key] = tuple(dict.fromkeys([*entries.get(key, ()), *own]))
    return entries


def code_pages() -> tuple[str, ...]:
    """The encodings other than Unicode in which the languages are saved."""
    return tuple(dict.fromkeys(page for language in languages().values() for page in language.get("code_pages", ())))
