"""Lines, markers and text on matplotlib's Agg renderer, in pixels from the lower left corner.

Figures and Axes are passed over: building and laying them out takes several times as long as the drawing, and they
read the global rcParams, which belong to the user's notebook and are not safe to change from a server's threads.
"""

import io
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

from labfit.report.lettering import DPI, INK, PAD, advance, picture, width, words


class Canvas:
    """Sizes of lines, markers and text are in points."""

    def __init__(self, across: int, up: int) -> None:
        self.clip: Bbox | None = None
        self._renderer: Any = RendererAgg(across, up, DPI)
        np.asarray(self._renderer.buffer_rgba()).fill(255)

    def _pen(self, colour: str, weight: float = 0) -> Any:
        pen = self._renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(weight)
        pen.set_clip_rectangle(self.clip)
        return pen

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, weight: float, dashes: tuple[float, ...] = ()) -> None:
        """A NaN breaks the line."""
        pen = self._pen(colour, weight)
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
        along = -anchor * width(text, size, bold) - PAD
        pen = self._pen(INK)
        for word in words(text, size, bold):
            pixels, baseline = picture(word)
            left, bottom = (x + baseline - len(pixels), y + along) if upright else (x + along, y - baseline)
            turned = pixels[::-1].transpose(1, 0, 2) if upright else pixels
            self._renderer.draw_image(pen, round(left), round(bottom), turned)
            along += advance(word)

    def png(self, comment: str) -> bytes:
        pixels = self._renderer.buffer_rgba()
        image = Image.frombytes("RGB", pixels.shape[1::-1], pixels, "raw", "RGBX")
        notes = PngImagePlugin.PngInfo()
        if comment:
            notes.add_text("Comment", comment)
        image.save(file := io.BytesIO(), "png", compress_level=2, dpi=(DPI, DPI), pnginfo=notes)
        return file.getvalue()


def _path(x: ArrayLike, y: ArrayLike) -> Path:
    return Path(np.column_stack(np.broadcast_arrays(x, y)).astype(float))


@cache
def _marker(shape: str) -> tuple[Path, Any]:
    style = MarkerStyle(shape, fillstyle="full")
    return style.get_path(), style.get_transform()
