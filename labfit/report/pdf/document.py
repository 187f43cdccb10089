"""The PDF's parts in their order, on pages that each say whose they are and how many follow."""

import io
from functools import partial
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from labfit import __version__
from labfit.parallel import Progress, parallel_map
from labfit.report import fonts
from labfit.report.figures import PRINT, render_png
from labfit.report.folder import CREATOR
from labfit.report.pdf import closing, tables, typefaces
from labfit.report.pdf.chapters import chapters
from labfit.report.pdf.figures import figure
from labfit.report.pdf.first_page import opening
from labfit.report.pdf.paragraphs import BOTTOM, HEIGHT, MARGIN, SMALL, WIDTH, marked, paragraph
from labfit.report.pictures import SECONDS_EACH
from labfit.report.text import evidence
from labfit.report.text.numbers import joined
from labfit.report.text.overview import Overview, overview
from labfit.report.text.story import Story

rl_config.useA85 = False  # Spelling the figures in ASCII would take half of the time, and add a quarter to the size.

FOOTER_BASELINE = 26  # points
LONGEST_FOOTER = 60  # letters of the lab's and the project's names


def pdf_of(story: Story, jobs: int | None, progress: Progress | None) -> bytes:
    charts = [story.shown_chart(place) for place in range(len(story.charts))]
    pngs = parallel_map(partial(render_png, size=PRINT), charts, jobs, seconds_each=SECONDS_EACH, progress=progress)
    first_page = overview(story)
    with fonts.LOCK:  # ReportLab's fonts are shared by all threads too.
        typefaces.register()
        flowables = opening(story, first_page)
        for table in (evidence.limits(story), evidence.baseline(story), evidence.budgets(story)):
            flowables += tables.titled(table)
        flowables += chapters(story, [figure(story, place, png) for place, png in enumerate(pngs)])
        flowables += closing.method(story)
        flowables += closing.appendices(story)
        flowables.append(closing.approval(story, first_page))
        file = io.BytesIO()
        _Document(file, first_page).build(flowables, canvasmaker=_CountingCanvas)
    return file.getvalue()


class _Document(platypus.BaseDocTemplate):
    def __init__(self, file: io.BytesIO, first_page: Overview) -> None:
        lab, project = first_page.details["Laboratory"], first_page.details["Project"]
        properties = {"title": first_page.title, "author": lab, "subject": project, "creator": CREATOR}
        properties = {key: fonts.printable(text) for key, text in properties.items()}
        super().__init__(file, pagesize=A4, initialFontName=typefaces.REGULAR, **properties)
        frame = platypus.Frame(MARGIN, BOTTOM, WIDTH, HEIGHT, 0, 0, 0, 0)
        self.addPageTemplates(platypus.PageTemplate("page", [frame], onPage=self._footer))
        whose = joined(", ", lab, project)[:LONGEST_FOOTER]
        self._mark = joined(" · ", f"Report {first_page.identifier}", whose, f"labfit {__version__}")

    def _footer(self, canvas: Canvas, _: Any) -> None:
        mark = paragraph(marked(self._mark, "quiet"), size=SMALL)
        _, height = mark.wrap(0.85 * WIDTH, BOTTOM)
        mark.drawOn(canvas, MARGIN, FOOTER_BASELINE + SMALL - height)
        canvas.doForm(f"page-{self.page}")


class _CountingCanvas(Canvas):
    """Each page names a form for its number. The forms are filled at the end, when the pages can be counted."""

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        for page in range(1, pages + 1):
            self.beginForm(f"page-{page}")
            self.setFont(typefaces.REGULAR, SMALL)
            self.drawRightString(MARGIN + WIDTH, FOOTER_BASELINE, f"Page {page} of {pages}")
            self.endForm()
        super().save()
