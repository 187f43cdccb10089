"""What a label means. All words are in words/, one file to a language, and every file is always in use."""

from labfit.language.labels import FANN_SPEEDS, SCALED, Label, candidates, known_words, read_label, scaled_units
from labfit.language.lexicon import code_pages, words
from labfit.language.lists import WordList, choice_of, is_name, names_water, word_list, words_for
from labfit.language.notation import (
    bare_unit,
    is_clock_unit,
    is_signal,
    looks_like_unit,
    read_value,
    scale_in,
    scale_of,
)
from labfit.language.spellings import Rank

EXAMPLE_MARK = "labfit example"  # a template's sheet that starts so is never data

__all__ = [
    "EXAMPLE_MARK",
    "FANN_SPEEDS",
    "SCALED",
    "Label",
    "Rank",
    "WordList",
    "bare_unit",
    "candidates",
    "choice_of",
    "code_pages",
    "is_clock_unit",
    "is_name",
    "is_signal",
    "known_words",
    "looks_like_unit",
    "names_water",
    "read_label",
    "read_value",
    "scale_in",
    "scale_of",
    "scaled_units",
    "word_list",
    "words",
    "words_for",
]
