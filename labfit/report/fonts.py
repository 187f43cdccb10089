"""A font for any letter: matplotlib's own, and the machine's for the letters that it lacks."""

import threading
import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font

BASE = "DejaVu Sans"
# Tried first, as they match the base font: Linux, Windows, macOS.
PREFERRED = (
    *("Noto Sans CJK JP", "Noto Sans CJK KR", "NanumGothic", "IPAexGothic"),
    *("Yu Gothic", "Meiryo", "Malgun Gothic", "Microsoft YaHei"),
    *("Hiragino Sans", "Apple SD Gothic Neo", "Arial Unicode MS"),
)
UNPRINTABLE = ("Cc", "Cs", "Cn", "Co", "Zl", "Zp")  # Unicode's categories
MISSING = "□"
BOLD_WIDTH = 1.14  # of the regular face's
# matplotlib's fonts, settings and mathtext parser are shared by all threads.
LOCK = threading.RLock()


def printable(text: str) -> str:
    """Without control codes, and without the halves of letters that a broken file name holds."""
    unprintable = {ord(letter): " " for letter in text if unicodedata.category(letter) in UNPRINTABLE}
    return text.translate(unprintable)


def legible(text: str) -> str:
    """The text, with a box for each letter that no font has."""
    composed = unicodedata.normalize("NFC", text)  # macOS spells the Hangul in file names in pieces.
    return "".join(map(_stand_in, composed))


def _stand_in(letter: str) -> str:
    if family_with(letter):
        return letter
    if letter.isspace():
        return " "
    return MISSING


@cache
def family_with(letter: str) -> str | None:
    """The first font family that has the letter."""
    if unicodedata.category(letter) in UNPRINTABLE:
        return None
    for family in _families():
        if has_letter(family, letter):
            return family
    return None


@cache
def has_letter(family: str, letter: str, weight: str = "normal") -> bool:
    try:
        return face(family, weight).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError, ValueError):  # The font is broken, or has been removed.
        return False


@cache
def advance(letter: str) -> float:
    """A letter's width in ems."""
    family = family_with(letter)
    if family is None:
        return 1.0
    font = face(family)
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100  # FreeType gives 16.16 fixed point.


def face(family: str, weight: str = "normal") -> FT2Font:
    return font_manager.get_font(font_file(family, weight))


@cache
def font_file(family: str, weight: str = "normal") -> str:
    wanted = FontProperties(family=[family], style="normal", variant="normal", weight=weight, stretch="normal", size=10)
    return font_manager.findfont(wanted, fallback_to_default=False)


@cache
def _families() -> list[str]:
    installed = set()
    for font in font_manager.fontManager.ttflist:
        # matplotlib logs a warning for a family with no regular face, and its last resort has only boxes.
        regular = (font.weight, font.style, font.stretch) == (400, "normal", "normal")
        if regular and "Last Resort" not in font.name:
            installed.add(font.name)
    preferred = [name for name in PREFERRED if name in installed]
    return [BASE, *preferred, *sorted(installed - {BASE, *PREFERRED})]
