"""The sheet of figures. They are inside the workbook, so a link to one holds when the workbook is sent alone."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from labfit.report.excel.sheets import Sheet

FIGURES = "Figures"
WIDTH = 125  # digits
SCALE = 0.82  # of a PNG's printed size: two fill a page
ROWS, ROW_HEIGHT = 24, 15  # under each title; points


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
    sheet.worksheet.set_portrait()
    sheet.page_holds(2 * (ROWS + 2) * ROW_HEIGHT + 50)
    sheet.line("Figures", "title")
    for picture in pictures:
        if picture.png:
            sheet.keep_together((ROWS + 1) * ROW_HEIGHT)
            sheet.line(f"Figure {picture.number}. {picture.title}", "heading")
            options = {"image_data": io.BytesIO(picture.png), "x_scale": SCALE, "y_scale": SCALE, "object_position": 3}
            sheet.worksheet.insert_image(sheet.row, 0, f"{picture.number}.png", options)
            for _ in range(ROWS):
                sheet.end_row()
    others = [picture for picture in pictures if not picture.png]
    if others:
        sheet.line("The other figures would make the workbook too large. labfit fit writes them as files:", "heading")
    for picture in others:
        sheet.line(f"Figure {picture.number}. {picture.title} ({picture.file})")
