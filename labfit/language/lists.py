"""Named lists of words, for whatever must be told from a text in any language."""

import re
from collections.abc import Iterable
from functools import cache

from labfit.language.lexicon import UNSPACED, merged, words
from labfit.units import is_unit

_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
_NOTHING = "(?!)"
_TEMPERATURE = r"[-+]?[\d.,]+\s*(?:[°º]\s*[CFС]|℃|[CFK]\b)"


class WordList:
    """Case, accents and punctuation do not count. An entry that ends in * is a stem."""

    def __init__(self, entries: Iterable[str]) -> None:
        self.entries = tuple(entries)
        longest_first = sorted(self.entries, key=len, reverse=True)
        spaced = [_pattern_of(entry) for entry in longest_first if not _IS_UNSPACED.search(entry)]
        unspaced = [_pattern_of(entry) for entry in longest_first if _IS_UNSPACED.search(entry)]
        whole_words = rf"(?<!\w)(?:{'|'.join(spaced) or _NOTHING})(?!\w)"
        self._pattern = re.compile("|".join([whole_words, *unspaced]))

    def matches(self, text: str) -> bool:
        """Whether the whole text is an entry."""
        return self._pattern.fullmatch(_compared(text)) is not None

    def starts(self, text: str) -> bool:
        """Whether the text starts with an entry."""
        return self._pattern.match(_compared(text)) is not None

    def found_in(self, text: str) -> bool:
        """Whether an entry stands anywhere in the text, as whole words where the script has such."""
        return self._pattern.search(_compared(text)) is not None

    def without(self, text: str) -> str:
        """The text's other words, in the form in which they are compared."""
        return " ".join(self._pattern.sub(" ", _compared(text)).split())


def words_for(name: str) -> tuple[str, ...]:
    """The entries of a list, as the word files spell them."""
    return merged("lists")[name]


@cache
def word_list(name: str) -> WordList:
    return WordList(words_for(name))


@cache
def _choice_words(choice: str) -> WordList:
    return WordList([*merged("choices").get(choice, ()), *filter(words, [choice])])


def choice_of(choices: Iterable[str], text: str) -> str | None:
    """Which of the choices, such as "laminar" and "turbulent", a text starts with."""
    for choice in choices:
        if text.strip() == choice or _choice_words(choice).starts(text):
            return choice
    return None


def any_of(name: str) -> str:
    """A pattern for the entries of a list, as they are spelled."""
    return "|".join(map(re.escape, sorted(words_for(name), key=len, reverse=True)))


@cache
def at_temperature() -> re.Pattern[str]:
    """Finds the "at 20 °C" of a label."""
    return re.compile(rf"(?i)(?:\b(?:{any_of('at')})|@)\s*{_TEMPERATURE}")


@cache
def _at_percentage() -> re.Pattern[str]:
    return re.compile(rf"(?i)(?:\b(?:{any_of('at')})|@)\s*[\d.,]+\s*\w*\s*%")


def is_name(text: str) -> bool:
    """Whether words beside a quantity could name a sample, rather than make it another quantity."""
    text = _at_percentage().sub("", at_temperature().sub("", text))
    if re.search("[@=]", text):
        return False
    return not any(word_list(name).found_in(text) for name in ("other_quantity", "fitted", "worked_out"))


def names_water(text: str) -> bool:
    """Whether a name says water and nothing else of the fluid: "water run 2", but not "sand water" or "water 5 %"."""
    apart = re.sub(r"(?i)(?<=[^\W\d_])(?<!\bh)(?=\d)", " ", text.replace("_", " "))  # "water2", but not "H2O"
    if not word_list("water").found_in(apart):
        return False
    rest = word_list("plain_water").without(word_list("water").without(apart))
    return all(_is_size_or_count(word) for word in rest.split())


def _is_size_or_count(word: str) -> bool:
    unit = word.lstrip("0123456789")
    return "%" not in unit and is_unit(unit)


def _compared(text: str) -> str:
    return " ".join(words(text))


def _pattern_of(entry: str) -> str:
    pattern = " ?".join(map(re.escape, words(entry.removesuffix("*"))))
    if entry.endswith("*"):
        return pattern + r"\S*"
    return pattern
