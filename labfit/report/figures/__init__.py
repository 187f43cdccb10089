"""Charts drawn on ordinary matplotlib Axes: as a PNG for the report, or as a Figure for the user's own edits."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from PIL import Image, PngImagePlugin

from labfit.records.charts import Chart
from labfit.report import fonts
from labfit.report.figures.draw import draw
from labfit.report.figures.editable import editable_figure
from labfit.report.figures.layout import PRINT, SCREEN, Frame, Layout, Size

__all__ = ["PRINT", "SCREEN", "Size", "render_png", "to_matplotlib"]

STYLE: list[Any] = ["default", {"text.hinting": "no_hinting"}]  # Hinting would take a sixth of the time.
PNG_COMPRESSION = 1  # The usual level takes twice the time to save a quarter of the bytes.

# Making Axes and their ticks takes longer than drawing them, so PNGs of one layout share a Figure.
_reused_frame = lru_cache(maxsize=8)(Frame)
if hasattr(os, "register_at_fork"):
    # A frame remembers open fonts, and workers that shared their files would garble each other's letters.
    os.register_at_fork(after_in_child=_reused_frame.cache_clear)


def to_matplotlib(chart: Chart) -> Figure:
    """A new Figure that is the caller's to change. pyplot does not know of it."""
    with _our_style():
        return editable_figure(chart)


def render_png(chart: Chart, comment: str = "", size: Size = SCREEN) -> bytes:
    """Safe in any thread. The same chart always gives the same bytes."""
    try:
        image = _image(chart, size)
    except Exception as error:
        cause = f'The figure "{chart.title}" could not be drawn: {error!r}.'
        raise RuntimeError(f"{cause} --no-plots, without --pdf, writes the rest of the report") from error
    notes = PngImagePlugin.PngInfo()
    if comment:
        notes.add_text("Comment", comment)
    file = io.BytesIO()
    image.save(file, "png", compress_level=PNG_COMPRESSION, dpi=(size.dpi, size.dpi), pnginfo=notes)
    return file.getvalue()


def _image(chart: Chart, size: Size) -> Image.Image:
    with _our_style():
        frame = _reused_frame(Layout.of(chart, size))
        frame.empty()
        draw(chart, frame)
        frame.canvas.draw()
        return Image.frombytes("RGB", frame.canvas.get_width_height(), frame.canvas.buffer_rgba(), "raw", "RGBX")


@contextmanager
def _our_style() -> Iterator[None]:
    """A report looks the same whatever the user's matplotlibrc says. Zero on a log axis is no error."""
    with fonts.LOCK, matplotlib.style.context(STYLE), np.errstate(all="ignore"):
        yield
