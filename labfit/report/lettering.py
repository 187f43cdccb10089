"""Text for figures: measured, fitted to its room and drawn. It is never read as markup, but for indices and powers."""

import math
import re
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from numpy.typing import NDArray

from labfit.report.fonts import legible

DPI = 160
INK = "#1A1A1A"
PAD = 4  # pixels before a picture's first letter
SMALL = 0.72  # a subscript's share of the size
LONGEST = 300  # letters: more than any line has room for
# Only on this field's symbols, so that a sample called M_2 keeps its name.
SCRIPT = re.compile(
    r"((?:(?<=[τμξργην])|(?<=\b[ABCGPUVcgltu]))_(?:[a-z]+\b|[0N∞])"  # τ_y, B_k
    r"|(?<=\S)\^(?:[a-zJ]\b|¼|0\.\d+|\([^()_]+\)))"  # c^m, Re^(−1/4)
)
RISE = {"_": -0.45, "^": 0.8}  # pixels for each point of size


def _runs(text: str) -> list[tuple[str, float, float]]:
    """The text in pieces, each with its share of the size and its rise."""
    return [
        (run[1:].strip("()"), SMALL, RISE[run[0]]) if index % 2 else (run, 1.0, 0.0)
        for index, run in enumerate(SCRIPT.split(text))
        if run
    ]


@lru_cache(4096)
def _run_width(run: str, size: float, bold: bool) -> float:
    return RendererAgg(1, 1, DPI).get_text_width_height_descent(*legible(run, size, bold), False)[0]


def width(text: str, size: float, bold: bool = False) -> float:
    """In pixels, for a size in points."""
    return sum(_run_width(run, size * scale, bold) for run, scale, _ in _runs(text[:LONGEST]))


@lru_cache(256)
def lettering(text: str, size: float, bold: bool) -> tuple[NDArray[np.uint8], int]:
    """A picture of the text, bottom row first, and its baseline's row. Most labels recur, and letters are slow."""
    baseline, height = round(size), round(3.6 * size)
    renderer: Any = RendererAgg(math.ceil(width(text, size, bold)) + 3 * PAD, height, DPI)
    pen = renderer.new_gc()
    pen.set_foreground(INK)
    x: float = PAD
    for run, scale, rise in _runs(text):
        y = height - baseline - rise * size
        renderer.draw_text(pen, round(x), round(y), *legible(run, size * scale, bold), 0)
        x += _run_width(run, size * scale, bold)
    return np.asarray(renderer.buffer_rgba())[::-1].copy(), baseline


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
