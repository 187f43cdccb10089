"""Figures with their captions, set beside a text or two to a row."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from reportlab import platypus
from reportlab.platypus import Flowable

from labfit.report.figures import PRINT
from labfit.report.pdf.paragraphs import HEIGHT, SMALL, WIDTH, Markup, figure_link, height_of, marked, paragraph
from labfit.report.pdf.tables import plain_style
from labfit.report.text.captions import better_than
from labfit.report.text.numbers import joined
from labfit.report.text.story import Story, columns_of

# In points:
HALF, GUTTER = WIDTH / 2, 8
COLUMN = HALF - GUTTER  # of a text beside a figure
PICTURE_HEIGHT = 72 * PRINT.height
LONGEST_BESIDE = 0.9 * HEIGHT  # A text beside figures cannot run over a page's end.


@dataclass(frozen=True)
class Figure:
    number: int
    is_wide: bool
    flowables: list[Flowable]


def figure(story: Story, place: int, png: bytes) -> Figure:
    """Its values are in the text beside it."""
    chart, number = story.shown_chart(place), story.figure_numbers[place]
    caption = [Markup(f'<a name="figure-{number}"/>'), marked(f"Figure {number}. ", "bold")]
    caption.append(marked(joined(" ", f"{chart.title}.", chart.caption)))
    if better := better_than(story, chart):
        caption += [
            marked(" This test alone. "),
            figure_link(story.figure_of(better), "Use the result in Figure&nbsp;{}."),
        ]
    columns = columns_of(chart)
    picture = platypus.Image(io.BytesIO(png), HALF * columns, PICTURE_HEIGHT, hAlign="LEFT")
    return Figure(number, columns > 1, [picture, paragraph(*caption, size=SMALL, after=2)])


def illustrated(text: list[Flowable], figures: Sequence[Figure]) -> list[Flowable]:
    """The narrow figures come first. They stand beside the text as far as it reaches, and the rest follow."""
    narrow = sum(not one.is_wide for one in figures)
    length = height_of(text, COLUMN)
    if not narrow or length > LONGEST_BESIDE:
        return [*text, *grid(figures)]
    count = min(max(round(length / PICTURE_HEIGHT), 1), narrow)
    count += (narrow - count) % 2  # An odd one would leave half a row empty.
    beside = [flowable for one in figures[:count] for flowable in one.flowables]
    if height_of(beside, COLUMN) > HEIGHT:
        return [*text, *grid(figures)]
    return [_row([text, beside], HALF), *grid(figures[count:])]


def grid(figures: Sequence[Figure]) -> list[Flowable]:
    """The narrow figures two to a row, then the wide ones."""
    narrow = [one.flowables for one in figures if not one.is_wide]
    rows = [_row(narrow[start : start + 2], HALF) for start in range(0, len(narrow), 2)]
    return rows + [_row([one.flowables], WIDTH) for one in figures if one.is_wide]


def _row(cells: list[list[Flowable]], width: float) -> Flowable:
    style = [*plain_style(above=1), ("RIGHTPADDING", (0, 0), (-1, -1), GUTTER)]
    return platypus.Table([cells], [width] * len(cells), style=style, hAlign="LEFT")
