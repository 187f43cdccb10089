"""Which encoding a text file has."""

import codecs
import re
from dataclasses import dataclass

from labfit.language.labels import known_words
from labfit.language.lexicon import code_pages

TELLING_LINES = 60  # of those that are not ASCII

_MARKS = {  # UTF-32's come first, since one begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# What a run of other characters than ASCII looks like in each code page. The first to fit all runs is taken.
_SCRIPTS = {
    "cp949": r"[가-힣°℃·㎛-㏟μ²³]+",
    "cp932": r"[ぁ-ヿ一-鿿！-～°℃μ　-〕]{2,}|[ぁ-ヿ℃]",
    "cp1252": r"[^\x00-\x7f]{1,2}",
    "cp1251": r"[А-яЁё°№]+",
}
_ALSO_MET = ("euc_jp", "cp850", "mac_roman")  # from Unix, DOS and old Macs


@dataclass(frozen=True)
class Encoding:
    name: str
    guessed: bool = False
    example: str = ""  # of a guessed one: a word that it decides


def find_encoding(sample: bytes) -> Encoding:
    """`sample` is the file's start, or all of it."""
    for mark, name in _MARKS.items():
        if sample.startswith(mark):
            return Encoding(name)
    if wide := _unmarked_utf16(sample[:4000]):
        return Encoding(wide)
    lines = [line[:2000] for line in sample.splitlines() if not line.isascii()]
    foreign = b"\n".join(lines[:TELLING_LINES])
    if _is_utf8(foreign):
        return Encoding("utf-8")
    name = _code_page(foreign)
    words = re.findall(r"\w*[^\x00-\x7f]+\w*", foreign.decode(name, "replace"))
    return Encoding(name, guessed=True, example=max(words, key=len, default="")[:30])


def _unmarked_utf16(head: bytes) -> str:
    """Every other byte of it is zero, wherever it holds digits or Latin letters."""
    even, odd = head[::2], head[1::2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.5 * len(high) and low.count(0) < 0.1 * len(low):
            return name
    return ""


def _is_utf8(foreign: bytes) -> bool:
    """One stray byte is forgiven where other characters show that the rest is UTF-8."""
    text = foreign.decode("utf-8", "replace")
    broken = text.count("\ufffd") - foreign.count("\ufffd".encode())  # an earlier program may have saved its own
    return broken == 0 or (broken == 1 and re.search(r"[°µ²³·à-ü]|[^\x00-\x7f]{4}", text) is not None)


def _decoded(data: bytes, name: str) -> str:
    try:
        return data.decode(name)
    except UnicodeError:
        return ""


def _code_page(foreign: bytes) -> str:
    """The one that spells the most labels. The look of the letters, and then their statistics, break a tie."""
    texts = {name: text for name in (*code_pages(), *_ALSO_MET) if (text := _decoded(foreign, name))}
    known = {name: known_words(text) for name, text in texts.items()}
    best = [name for name in texts if known[name] == max(known.values())]
    if len(best) == 1:
        return best[0]
    for name in _SCRIPTS:
        if name in best and _looks_like(name, foreign):
            return name
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    guess = from_bytes(foreign, cp_isolation=best).best()
    return guess.encoding if guess else best[0]


def _looks_like(name: str, foreign: bytes) -> bool:
    if name == "cp949" and not _decoded(foreign, "euc_kr"):
        return False  # its rarer syllables are what other code pages make by chance
    runs = re.findall(r"[^\x00-\x7f]+", foreign.decode(name))
    return all(re.fullmatch(_SCRIPTS[name], run) for run in runs)
