"""The sheet of figures. They are inside the workbook, so a link to one holds when the workbook is sent alone."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from PIL import Image

from labfit.report.excel.sheets import ROW, Sheet

FIGURES = "Figures"
WIDTH = 96  # digits: the width of an A4 page
WIDEST = 7.3  # inches
SCALE = 0.8  # of a PNG's printed size: two fill a page
ROWS = 25  # under each title


@dataclass(frozen=True)
class Picture:
    number: int
    title: str
    png: bytes | None  # None where the workbook has no room for it
    file: str = ""


def links_to(pictures: Sequence[Picture]) -> dict[int, str]:
    """By each one's number. A link to all of a figure's rows brings the whole of it into view."""
    embedded = [picture for picture in pictures if picture.png]
    tops = {picture.number: 2 + count * (ROWS + 1) for count, picture in enumerate(embedded)}
    return {number: f"internal:{FIGURES}!A{top}:A{top + ROWS}" for number, top in tops.items()}


def write_gallery(sheet: Sheet, pictures: Sequence[Picture]) -> None:
    sheet.set_widths([WIDTH])
    sheet.line("Figures", "heading")
    for picture in pictures:
        if picture.png:
            sheet.keep_together((ROWS + 1) * ROW)
            sheet.line(f"Figure {picture.number}. {picture.title}", "heading")
            scale = _scale(picture.png)
            options = {"image_data": io.BytesIO(picture.png), "x_scale": scale, "y_scale": scale, "object_position": 3}
            sheet.worksheet.insert_image(sheet.row, 0, f"{picture.number}.png", options)
            for _ in range(ROWS):
                sheet.end_row()
    others = [picture for picture in pictures if not picture.png]
    if others:
        sheet.line("The other figures would make the workbook too large. labfit fit writes them as files:", "heading")
    for picture in others:
        sheet.line(f"Figure {picture.number}. {picture.title} ({picture.file})")


def _scale(png: bytes) -> float:
    with Image.open(io.BytesIO(png)) as image:
        return min(SCALE, WIDEST * image.info["dpi"][0] / image.width)
