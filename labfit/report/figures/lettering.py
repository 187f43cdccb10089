"""Text for figures: fitted to its room, in a font that has its letters, and never read as the user's markup."""

import re

from matplotlib.text import Text

from labfit.report import fonts
from labfit.report.text.scripts import runs

INK = "#1A1A1A"
LONGEST = 300  # letters: more than any line has room for
SHORTEST = 4
MARKUP = frozenset("$\\")
MATHTEXT = {"base": "{}", "sub": r"$_{{\mathregular{{{}}}}}$", "super": r"$^{{\mathregular{{{}}}}}$"}
# A line breaks after a clause, but not inside brackets, so that a value stays with its name and its interval.
CLAUSE_END = re.compile(r"(?<=[,;.:])(?<!Verdict:) +(?![^(]*\))")


def write(label: Text, text: str, size: float, room: float, bold: bool = False) -> None:
    """Set one or two lines on a matplotlib Text. The size and the room are in points."""
    if bold:
        room /= fonts.BOLD_WIDTH
    lines = [shortened(line, size, room) for line in text.split("\n")[:2]]
    set_text(label, "\n".join(lines), size, bold)


def set_text(label: Text, text: str, size: float, bold: bool = False) -> None:
    """As `write`, with all the room that it needs."""
    lines = [fonts.legible(line) for line in text.split("\n")]
    letters = "".join(lines)
    fallbacks = sorted({fonts.family_with(letter) or fonts.BASE for letter in letters} - {fonts.BASE})
    label.set(text="\n".join(lines), parse_math=False, color=INK)
    label.set(fontfamily=[fonts.BASE, *fallbacks], fontsize=size, fontweight="normal")
    if fallbacks:  # They may have no bold face, and mathtext does not know them.
        return
    if bold and all(fonts.has_letter(fonts.BASE, letter, "bold") for letter in letters):
        label.set_fontweight("bold")
    if MARKUP.isdisjoint(letters):
        label.set(text="\n".join(map(_with_scripts, lines)), parse_math=True)


def _with_scripts(line: str) -> str:
    return "".join(MATHTEXT[position].format(run) for run, position in runs(line))


def width(text: str, size: float) -> float:
    return size * sum(map(fonts.advance, text))


def shortened(text: str, size: float, room: float) -> str:
    """Cut in the middle, since samples' names tend to differ at the end."""
    short, keep = text, min(len(text), LONGEST)
    while keep > SHORTEST and (len(short) > LONGEST or width(short, size) > room):
        keep -= 2
        short = f"{text[: keep // 2]}…{text[-(keep // 2) :]}"
    return short


def halved(text: str) -> str:
    """On two lines, broken at the space that is nearest its middle."""
    spaces = [index for index, letter in enumerate(text) if letter == " "]
    if not spaces:
        return text
    middle = min(spaces, key=lambda index: abs(2 * index - len(text)))
    return f"{text[:middle]}\n{text[middle + 1 :]}"


def wrapped(text: str, size: float, room: float) -> list[str]:
    lines = []
    for paragraph in text.splitlines():
        line = ""
        for piece in _pieces(paragraph, size, room):
            if line and width(f"{line} {piece}", size) > room:
                lines.append(line)
                line = ""
            line = f"{line} {piece}".lstrip()
        lines.append(line)
    return lines


def _pieces(paragraph: str, size: float, room: float) -> list[str]:
    """Its clauses, or the words of one that is longer than a line."""
    pieces: list[str] = []
    for clause in CLAUSE_END.split(paragraph):
        if width(clause, size) <= room:
            pieces.append(clause)
        else:
            pieces += clause.split()
    return pieces
