"""Fonts for the PDF: DejaVu Sans, and for each letter that it lacks the machine's own, embedded.

ReportLab embeds only TrueType outlines, and Linux's and macOS's Korean and Japanese fonts have others. So the few
letters that a report needs are copied into a small TrueType font.
"""

import io
import unicodedata
from functools import cache
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from labfit.report import fonts

REGULAR, BOLD = "labfit", "labfit-bold"
EM = 1000
# Where the machine has no font for a script, these leave it to the PDF's reader to supply one.
READERS_FONTS = {"HANGUL": "HYGothic-Medium", "CJK": "HeiseiKakuGo-W5"}
READERS_FONTS |= dict.fromkeys(("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "IDEOGRAPHIC"), READERS_FONTS["CJK"])

_copied: dict[str, str] = {}  # the font that each letter was copied into


@cache
def register() -> None:
    pdfmetrics.registerFont(TTFont(REGULAR, str(fonts.font_file(fonts.BASE))))
    pdfmetrics.registerFont(TTFont(BOLD, str(fonts.font_file(fonts.BASE, "bold"))))
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)


def fonts_for(text: str) -> dict[str, str | None]:
    """For each letter that DejaVu Sans lacks, the font that has it, if any does."""
    lacking = {letter: fonts.family_with(letter) for letter in text if fonts.family_with(letter) != fonts.BASE}
    new = {letter: family for letter, family in lacking.items() if family and letter not in _copied}
    if new:
        name = f"labfit-letters-{len(_copied)}"
        pdfmetrics.registerFont(TTFont(name, _true_type(name, new)))
        _copied.update(dict.fromkeys(new, name))
    return {letter: _copied.get(letter) or _readers_font(letter) for letter in lacking}


@cache
def _readers_font(letter: str) -> str | None:
    script, _, _ = unicodedata.name(letter, "").partition(" ")
    name = READERS_FONTS.get(script)
    if name and name not in pdfmetrics.getRegisteredFontNames():
        pdfmetrics.registerFont(UnicodeCIDFont(name))
    return name


def _true_type(name: str, families: dict[str, str]) -> io.BytesIO:
    """A font of these letters, each from its family."""
    names = {letter: f"u{ord(letter):X}" for letter in families}
    glyphs = {".notdef": TTGlyphPen(None).glyph()}
    glyphs |= {names[letter]: _outline(letter, family) for letter, family in families.items()}
    advances = {names[letter]: round(EM * fonts.advance(letter)) for letter in families}
    builder = FontBuilder(EM, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(letter): glyph for letter, glyph in names.items()})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({key: (advances.get(key, EM), one.xMin) for key, one in glyphs.items()})
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "fullName": name, "psName": name})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(file := io.BytesIO())
    file.seek(0)
    return file


def _outline(letter: str, family: str) -> Any:
    glyph = TTGlyphPen(None)
    if letter.isspace():
        return glyph.glyph()
    pen = Cu2QuPen(glyph, max_err=1)
    steps = {Path.MOVETO: pen.moveTo, Path.LINETO: pen.lineTo, Path.CURVE3: pen.qCurveTo, Path.CURVE4: pen.curveTo}
    path = TextPath((0, 0), letter, size=EM, prop=FontProperties(family=[family], style="normal", weight="normal"))
    for numbers, code in path.iter_segments(simplify=False):
        if code == Path.CLOSEPOLY:
            pen.closePath()
        else:
            steps[code](*map(tuple, numbers.reshape(-1, 2)))
    return glyph.glyph()
