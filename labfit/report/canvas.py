"""Lines, markers and text on matplotlib's Agg renderer, in pixels from the lower left corner.

Figures and Axes are passed over: building and laying them out takes several times as long as the drawing, and they
read the global rcParams, which belong to the user's notebook and are not safe to change from a server's threads.
"""

import io
import math
import re
from functools import cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform
from numpy.typing import ArrayLike
from PIL import Image, PngImagePlugin

from labfit.report.fonts import legible

DPI = 160
INK = "#1A1A1A"
SMALL = 0.72  # a subscript's share of the size
# Only on this field's symbols, so that a sample called M_2 keeps its name.
SUBSCRIPT = re.compile(r"(?:(?<=[τμξργην])|(?<=\b[BCVlutc]))_([a-z]{1,3}\b|[0N∞])")


class Canvas:
    """Sizes of lines, markers and text are in points."""

    def __init__(self, width: int, height: int) -> None:
        self.height = height
        self.clip: Bbox | None = None
        self._renderer: Any = RendererAgg(width, height, DPI)
        np.asarray(self._renderer.buffer_rgba()).fill(255)
        self._widths: dict[Any, float] = {}

    def _pen(self, colour: str, width: float = 0) -> Any:
        pen = self._renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(width)
        pen.set_clip_rectangle(self.clip)
        return pen

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float, dashes: tuple[float, ...] = ()) -> None:
        """A NaN breaks the line."""
        pen = self._pen(colour, width)
        pen.set_dashes(0, dashes or None)
        self._renderer.draw_path(pen, _path(x, y), IdentityTransform())

    def area(self, x: ArrayLike, y: ArrayLike, colour: str, opacity: float) -> None:
        self._renderer.draw_path(self._pen(colour), _path(x, y), IdentityTransform(), to_rgba(colour, opacity))

    def markers(self, x: ArrayLike, y: ArrayLike, shape: str, size: float, edge: str, face: str | None) -> None:
        outline, transform = _marker(shape)
        pen = self._pen(edge, 0.5 if edge == "white" else 1.1)
        pen.set_snap(False)
        scaled = transform + Affine2D().scale(size * DPI / 72)
        self._renderer.draw_markers(pen, outline, scaled, _path(x, y), IdentityTransform(), face and to_rgba(face))

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return sum(self._run_width(run, size * scale, bold) for run, scale in _runs(text))

    def _run_width(self, run: str, size: float, bold: bool) -> float:
        if (key := (run, size, bold)) not in self._widths:
            self._widths[key] = self._renderer.get_text_width_height_descent(*legible(run, size, bold), False)[0]
        return self._widths[key]

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        anchor: float = 0,
        *,
        upright: bool = False,
        bold: bool = False,
    ) -> None:
        """One line on the baseline y. `anchor` is 0 for its start at (x, y), 0.5 for its middle and 1 for its end."""
        along = -anchor * self.width(text, size, bold) if anchor else 0.0
        runs = _runs(text)
        for run, scale in runs:
            drop = (1 - scale) * size * 1.6
            left, base = (x + drop, y + along) if upright else (x + along, y - drop)
            shown, font = legible(run, size * scale, bold)
            self._renderer.draw_text(self._pen(INK), round(left), round(self.height - base), shown, font, 90 * upright)
            along += self._run_width(run, size * scale, bold) if len(runs) > 1 else 0

    def shortened(self, text: str, size: float, room: float, bold: bool = False) -> str:
        """Cut in the middle, since samples' names tend to differ at the end."""
        keep = min(len(text), 300)
        short = text if keep == len(text) else f"{text[: keep // 2]}…{text[-(keep // 2) :]}"
        while keep > 4 and (width := self.width(short, size, bold)) > room:
            keep = max(min(keep - 1, math.floor(keep * room / width)), 4)
            short = f"{text[: keep // 2]}…{text[-(keep // 2) :]}"
        return short

    def wrapped(self, text: str, size: float, room: float) -> list[str]:
        """Broken after a clause where it can be, so that a value stays with its name and its interval."""
        lines = []
        for paragraph in text.splitlines():
            if self.width(paragraph, size) <= room:
                lines.append(paragraph)
                continue
            clauses = re.split(r"(?<=[,;.:]) +(?![^(]*\))| {2,}", paragraph)
            lines.append("")
            for piece in (p for c in clauses for p in ([c] if self.width(c, size) <= room else c.split())):
                joined = f"{lines[-1]} {piece}".lstrip()
                lines[-1:] = [joined] if self.width(joined, size) <= room or not lines[-1] else [lines[-1], piece]
        return lines

    def png(self, comment: str) -> bytes:
        pixels = self._renderer.buffer_rgba()
        image = Image.frombytes("RGB", pixels.shape[1::-1], pixels, "raw", "RGBX")
        notes = PngImagePlugin.PngInfo()
        if comment:
            notes.add_text("Comment", comment)
        image.save(file := io.BytesIO(), "png", compress_level=2, dpi=(DPI, DPI), pnginfo=notes)
        return file.getvalue()


def _runs(text: str) -> list[tuple[str, float]]:
    """The text in pieces, each with its share of the size."""
    return [(run, SMALL if index % 2 else 1.0) for index, run in enumerate(SUBSCRIPT.split(text)) if run]


def _path(x: ArrayLike, y: ArrayLike) -> Path:
    return Path(np.column_stack(np.broadcast_arrays(x, y)).astype(float))


@cache
def _marker(shape: str) -> tuple[Path, Any]:
    style = MarkerStyle(shape, fillstyle="full")
    return style.get_path(), style.get_transform()
