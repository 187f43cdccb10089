"""Which quantities a name spells, before its unit is looked at."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cache, lru_cache

from labfit.language.lexicon import merged, words
from labfit.language.lists import WordList, word_list, words_for
from labfit.records.quantities import STATED, revision


class Rank(IntEnum):
    """How surely a label names its quantity. The lower, the surer."""

    BY_USER = -1  # with the setting `columns`
    PLAIN = 0
    LOOSE = 1  # a symbol or a loose word, which counts only beside a unit that fits
    QUALIFIED = 2  # a known name among other words


Meanings = dict[str, Rank]  # by key, the likeliest first


def meanings(name: str) -> Meanings:
    """The keys that a name spells, allowing for idle words, any order, a symbol beside it, or two languages."""
    return _meanings(name, revision())


@lru_cache(maxsize=1024)
def _meanings(name: str, current: int) -> Meanings:
    index = _index(current)
    parts = words(name)
    essential = _idle_words().without(name).split()
    for kept in (parts, essential):
        if found := _as_one_name(kept, index) or _as_two_names(kept, index):
            return found
    if len(parts) > 1:
        return index.get(_in_any_order(parts), {})
    return {}


@cache
def _idle_words() -> WordList:
    return WordList(words_for("filler") + words_for("absolute"))


def _as_one_name(parts: Sequence[str], index: dict[str, Meanings]) -> Meanings:
    joined = "".join(parts)
    if joined not in index and len(parts) > 1:
        joined = joined.rstrip("*")  # of a footnote; on a symbol, it marks a complex quantity
    return index.get(joined, {})


def _as_two_names(parts: Sequence[str], index: dict[str, Meanings]) -> Meanings:
    """As in "Shear stress τ" and "전단응력 Shear stress"."""
    for cut in range(1, len(parts)):
        left = index.get("".join(parts[:cut])) or index.get(_in_any_order(parts[:cut]), {})
        right = index.get("".join(parts[cut:]), {})
        if both := {key: min(rank, right[key]) for key, rank in left.items() if key in right}:
            return both
    return {}


def _in_any_order(parts: Sequence[str]) -> str:
    """The same for "pipe inner diameter" and "inner diameter of the pipe", and never the same as a joined name."""
    return " ".join(sorted(part for part in parts if part not in _filler_words())) + " "


@cache
def _filler_words() -> frozenset[str]:
    return frozenset("".join(words(entry)) for entry in words_for("filler"))


@lru_cache(maxsize=1)
def _index(_revision: int) -> dict[str, Meanings]:
    """Every spelling, with its words joined."""
    index: dict[str, Meanings] = {}
    for key, spelling, rank in _spellings():
        parts = words(spelling)
        for form in _forms("".join(parts)):
            index.setdefault(form, {}).setdefault(key, rank)
        if rank is Rank.PLAIN and len(parts) > 1 and not word_list("unit_lead").found_in(spelling):
            index.setdefault(_in_any_order(parts), {}).setdefault(key, Rank.LOOSE)
    index.pop("", None)
    return index


def _forms(name: str) -> Iterator[str]:
    """A name, and the same with another ending: every "flow" is also a "flow rate"."""
    yield name
    for ending, others in merged("endings").items():
        if name.endswith(ending):
            yield from (name.removesuffix(ending) + "".join(words(other)) for other in others)


def _spellings() -> Iterator[tuple[str, str, Rank]]:
    plain, loose = merged("quantities"), merged("loose")
    own = {key: (key, each.label, *each.spellings) for key, each in STATED.items() if each.in_files}
    keys = dict.fromkeys([*STATED, *plain, *loose])
    for table, rank in ((plain, Rank.PLAIN), (own, Rank.PLAIN), (loose, Rank.LOOSE)):
        for key in keys:
            for spelling in table.get(key, ()):
                yield key, spelling, rank
