"""Text for the PDF. The user's is never read as markup."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Paragraph

from labfit.report.fonts import legible, printable
from labfit.report.pdf.typefaces import REGULAR, fonts_for
from labfit.report.text.scripts import runs
from labfit.report.text.tables import HEADING_COLOUR, QUIET_COLOUR, VERDICT_COLOURS

# In points:
MARGIN, TOP, BOTTOM = 45.6, 40, 46
WIDTH, HEIGHT = A4[0] - 2 * MARGIN, A4[1] - TOP - BOTTOM
BODY, SMALL = 8.2, 7.4
LONGEST = 4000  # letters: what fills a third of a page

SCRIPTS = {"base": "{}", "sub": '<sub rise="1.6" size="6">{}</sub>', "super": '<super rise="3" size="6">{}</super>'}
LOOKS = {
    "": "{}",
    "bold": "<b>{}</b>",
    "quiet": f'<font color="#{QUIET_COLOUR}">{{}}</font>',
    "header": '<font color="white"><b>{}</b></font>',
    **{verdict: f'<font color="#{ink}"><b>{{}}</b></font>' for verdict, (ink, _) in VERDICT_COLOURS.items()},
}


@dataclass(frozen=True)
class Markup:
    """ReportLab's, made from plain text by `marked`."""

    xml: str


def marked(text: str, look: str = "") -> Markup:
    if len(text) > LONGEST:
        text = f"{text[:LONGEST]}…"
    lines = unicodedata.normalize("NFC", text).replace(" %", "\N{NO-BREAK SPACE}%").split("\n")
    xml = "<br/>".join("".join(SCRIPTS[place].format(_in_fonts(run)) for run, place in runs(line)) for line in lines)
    return Markup(LOOKS[look].format(xml))


def _in_fonts(text: str) -> str:
    others = fonts_for(text)
    parts = []
    for font, letters in groupby(text, key=lambda letter: others.get(letter, REGULAR)):
        run = "".join(letters)
        if font is None:
            parts.append(legible(run))
        elif font == REGULAR:
            parts.append(escape(run))
        else:
            parts.append(f'<font name="{font}">{escape(run)}</font>')
    return "".join(parts)


def unbroken(estimate: str) -> str:
    """No line ends inside "K = 1.6 Pa" or inside "(1.5 to 1.7)"."""
    return re.sub(r" (?==)|(?<==) |(?<=[\d∞]) (?!\()|(?<= to) ", "\N{NO-BREAK SPACE}", estimate)


def badge(verdict: str) -> Markup:
    ink, fill = VERDICT_COLOURS[verdict]
    return Markup(f'<font color="#{ink}" backColor="#{fill}"><b>&nbsp;{verdict}&nbsp;</b></font>')


def figure_link(number: int | None, text: str = "Figure&nbsp;{}") -> Markup:
    if number is None:
        return Markup("")
    return Markup(f'<a href="#figure-{number}" color="#{HEADING_COLOUR}">{text.format(number)}</a>')


def _xml(part: str | Markup) -> str:
    if isinstance(part, Markup):
        return part.xml
    return marked(part).xml


@cache
def _style(size: float, right: bool = False, indent: float = 0, after: float = 0) -> ParagraphStyle:
    style = ParagraphStyle("text", fontName=REGULAR, fontSize=size, leading=1.3 * size, spaceAfter=after)
    if right:
        style.alignment = TA_RIGHT
    style.leftIndent, style.firstLineIndent = indent, -indent
    return style


def paragraph(
    *parts: str | Markup, size: float = BODY, right: bool = False, hanging: float = 0, after: float = 0
) -> Paragraph:
    return Paragraph("".join(map(_xml, parts)), _style(size, right, hanging, after))


def height_of(flowables: list[Flowable], width: float = WIDTH) -> float:
    return sum(one.wrap(width, HEIGHT)[1] + one.getSpaceBefore() + one.getSpaceAfter() for one in flowables)


class Heading(Paragraph):
    """One of level 0 or 1 is in the PDF's outline."""

    SIZES = (12.0, 10.0, 9.0, BODY)
    ROOM_ABOVE = (12, 3, 6, 0)

    def __init__(self, title: str, level: int) -> None:
        size = self.SIZES[level]
        style = ParagraphStyle("heading", _style(size), textColor=HexColor(f"#{HEADING_COLOUR}"), keepWithNext=True)
        style.spaceBefore, style.spaceAfter = self.ROOM_ABOVE[level], 2.5
        super().__init__(marked(title, "bold").xml, style)
        self.title, self.level = title, level

    def draw(self) -> None:
        super().draw()
        if self.level < 2:
            key = f"heading-{id(self)}"
            self.canv.bookmarkHorizontal(key, 0, self.height)
            self.canv.addOutlineEntry(printable(self.title), key, self.level, closed=True)

    def split(self, *_: float) -> list[Paragraph]:
        return []
