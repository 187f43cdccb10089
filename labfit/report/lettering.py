"""Text for figures: measured, fitted to its room and drawn. It is never read as markup, but for indices and powers."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from numpy.typing import NDArray

from labfit.report.fonts import legible

DPI = 160
INK = "#1A1A1A"
PAD = 4  # pixels on either side of a word's picture
SMALL = 0.72  # a subscript's share of the size
LONGEST = 300  # letters: more than any line has room for
# Only on this field's symbols, so that a sample called M_2 keeps its name.
SCRIPT = re.compile(
    r"((?:(?<=[τμξργην])|(?<=\b[ABCGPUVcgltu]))_(?:[a-z]+\b|[0N∞])"  # τ_y, B_k
    r"|(?<=\S)\^(?:[a-zJ]\b|¼|0\.\d+|\([^()_]+\)))"  # c^m, Re^(−1/4)
)
RISE = {"_": -0.45, "^": 0.8}  # pixels for each point of size


class Word(NamedTuple):
    text: str
    size: float  # points
    bold: bool
    rise: float  # pixels above the baseline


def words(text: str, size: float, bold: bool = False) -> Iterator[Word]:
    """Letters are slow to set, and most words recur from figure to figure. A title, in bold, stays in one piece."""
    for index, run in enumerate(SCRIPT.split(text[:LONGEST])):
        if index % 2:
            yield Word(run[1:].strip("()"), size * SMALL, bold, RISE[run[0]] * size)
        else:
            yield from (Word(word, size, bold, 0) for word in ([run] if bold else re.split("(?<= )", run)) if word)


def width(text: str, size: float, bold: bool = False) -> float:
    """In pixels, for a size in points."""
    return sum(map(advance, words(text, size, bold)))


@lru_cache(4096)
def advance(word: Word) -> float:
    """Measured between two bars, so that a space counts."""
    text, font = legible(word.text, word.size, word.bold)
    measure = RendererAgg(1, 1, DPI).get_text_width_height_descent
    return measure(f"|{text}|", font, False)[0] - measure("||", font, False)[0]


@lru_cache(1024)
def picture(word: Word) -> tuple[NDArray[np.uint8], float]:
    """The word's pixels, bottom row first, and the height in them of the line's baseline."""
    baseline, height = round(word.size), round(3.6 * word.size)
    renderer: Any = RendererAgg(math.ceil(max(advance(word), 0)) + 2 * PAD, height, DPI)
    pen = renderer.new_gc()
    pen.set_foreground(INK)
    renderer.draw_text(pen, PAD, height - baseline, *legible(word.text, word.size, word.bold), 0)
    return np.asarray(renderer.buffer_rgba())[::-1].copy(), baseline - word.rise


def shortened(text: str, size: float, room: float, bold: bool = False) -> str:
    """Cut in the middle, since samples' names tend to differ at the end."""
    short, keep = text, min(len(text), LONGEST)
    while keep > 4 and (needed := width(short, size, bold)) > room:
        keep = max(min(keep - 2, math.floor(keep * room / needed)), 4)
        short = f"{text[: keep // 2]}…{text[-(keep // 2) :]}"
    return short


def wrapped(text: str, size: float, room: float) -> list[str]:
    """Broken after a clause where it can be, so that a value stays with its name and its interval."""
    lines = []
    for paragraph in text.splitlines():
        if width(paragraph, size) <= room:
            lines.append(paragraph)
            continue
        clauses = re.split(r"(?<=[,;.:])(?<!Verdict:) +(?![^(]*\))| {2,}", paragraph)
        lines.append("")
        for piece in (p for c in clauses for p in ([c] if width(c, size) <= room else c.split())):
            joined = f"{lines[-1]} {piece}".lstrip()
            lines[-1:] = [joined] if width(joined, size) <= room or not lines[-1] else [lines[-1], piece]
    return lines
