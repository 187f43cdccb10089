"""A font for any text: matplotlib's own, and the machine's for the letters that it lacks."""

import unicodedata
from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties

BASE = "DejaVu Sans"
# Tried first, as they match the base font: Linux, Windows, macOS.
PREFERRED = (
    *("Noto Sans CJK JP", "Noto Sans CJK KR", "NanumGothic", "IPAexGothic"),
    *("Yu Gothic", "Meiryo", "Malgun Gothic", "Microsoft YaHei"),
    *("Hiragino Sans", "Apple SD Gothic Neo", "Arial Unicode MS"),
)


@lru_cache(4096)
def legible(text: str, size: float, bold: bool = False) -> tuple[str, FontProperties]:
    """The text, with a box for each letter that no font has, and the fonts to draw it in."""
    text = unicodedata.normalize("NFC", text)  # macOS spells the Hangul in file names in pieces.
    families = {letter: _family_with(letter) for letter in text}
    shown = "".join(letter if families[letter] else " " if letter.isspace() else "□" for letter in text)
    names = tuple(dict.fromkeys([BASE, *filter(None, families.values())]))
    # A fallback font may have no bold, nor the base font's bold all of its signs, and matplotlib would complain.
    bold = bold and names == (BASE,) and all(_has(BASE, letter, "bold") for letter in shown)
    return shown, _font(names, size, "bold" if bold else "normal")


@cache
def _font(families: tuple[str, ...], size: float, weight: str) -> FontProperties:
    return FontProperties(
        family=list(families), style="normal", variant="normal", weight=weight, stretch="normal", size=size
    )


@cache
def _family_with(letter: str) -> str | None:
    if unicodedata.category(letter) in ("Cc", "Cs", "Cn", "Co", "Zl", "Zp"):
        return None
    return next((family for family in _families() if _has(family, letter)), None)


@cache
def _families() -> list[str]:
    fonts = font_manager.fontManager.ttflist
    # matplotlib logs a warning for a family with no regular face, and its last resort has only boxes.
    regular = (font for font in fonts if (font.weight, font.style, font.stretch) == (400, "normal", "normal"))
    installed = {font.name for font in regular if "Last Resort" not in font.name}
    return [BASE, *(name for name in PREFERRED if name in installed), *sorted(installed - {BASE, *PREFERRED})]


@cache
def _has(family: str, letter: str, weight: str = "normal") -> bool:
    with suppress(OSError, RuntimeError, ValueError):  # A font that is broken, or has been removed.
        path = font_manager.findfont(_font((family,), 10, weight), fallback_to_default=False)
        return font_manager.get_font(path).get_char_index(ord(letter)) != 0
    return False
