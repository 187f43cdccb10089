"""The files of a report."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from labfit.parallel import Progress, parallel_map
from labfit.records.charts import Chart
from labfit.records.findings import Findings
from labfit.report import results_json
from labfit.report.folder import replacing
from labfit.report.names import FOLDER, figure_paths, safe_stem
from labfit.report.pictures import SECONDS_EACH, PictureFile
from labfit.report.text.captions import captioned_chart
from labfit.report.text.story import Story

if TYPE_CHECKING:  # Only those who write a workbook wait for XlsxWriter.
    from labfit.report.excel.gallery import Picture

WORKBOOK, RESULTS, PDF = "report.xlsx", "results.json", "report.pdf"
MOST_EMBEDDED = 100  # figures, which make a workbook of about 7 MB
WORKBOOK_SECONDS = 0.01  # for each dataset


class _Task(NamedTuple):
    run: Callable[[], None]
    seconds: float = SECONDS_EACH


def write_report(
    findings: Findings,
    folder: Path,
    *,
    plots: bool = True,
    pdf: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> None:
    """Write report.xlsx, results.json and figures/*.png, in place of the last report once all are complete.

    A report.pdf that is not asked for again is left: it may have been signed, and it bears its own date and number.
    """
    folder, story = Path(folder), Story(findings, illustrated=plots)
    files = _picture_files(story)
    names = [WORKBOOK, RESULTS, *(file.name for file in files)]
    if pdf:
        names.append(PDF)
    with replacing(folder, names, stale=[f"{FOLDER}/*.png"]) as scratch:
        if pdf:
            (scratch / PDF).write_bytes(pdf_bytes(findings, jobs=jobs, progress=progress))
        # The workbook waits for the figures that it embeds. The other cores draw the rest while it is written.
        embedded = _to_draw(files[:MOST_EMBEDDED], folder, scratch)
        rest = _to_draw(files[MOST_EMBEDDED:], folder, scratch)
        workbook = _Task(partial(_write_workbook, story, files, scratch), WORKBOOK_SECONDS * len(findings.datasets))
        results = _Task(partial(_write_results, findings, scratch))
        _run([embedded, [workbook, results, *rest]], jobs, progress)


def workbook_bytes(findings: Findings, *, jobs: int | None = 1, progress: Progress | None = None) -> bytes:
    """The workbook alone, with its figures inside."""
    from labfit.report.excel.workbook import report_workbook
    from labfit.report.figures import render_png

    story = Story(findings)
    files = _picture_files(story)
    charts = [file.chart for file in files[:MOST_EMBEDDED]]
    pngs = parallel_map(render_png, charts, jobs, seconds_each=SECONDS_EACH, progress=progress)
    return report_workbook(story, _pictures(files, pngs))


def pdf_bytes(findings: Findings, *, jobs: int | None = 1, progress: Progress | None = None) -> bytes:
    """The PDF alone. It always has its figures."""
    from labfit.report.pdf.document import pdf_of

    return pdf_of(Story(findings), jobs, progress)


def write_tables(
    folder: Path, name: str, sheets: Mapping[str, Sequence[Sequence[object]]], charts: Sequence[Chart]
) -> list[Path]:
    """Write `name`.xlsx, with each sheet's first row as its header, and `name`.png, `name`-2.png and so on."""
    from labfit.report.excel.workbook import plain_workbook

    stem = safe_stem(name)
    images = [f"{stem}.png", *(f"{stem}-{number}.png" for number in range(2, len(charts) + 1))]
    files = [PictureFile(chart, image) for chart, image in zip(charts, images, strict=False)]
    names = [f"{stem}.xlsx", *(file.name for file in files)]
    with replacing(Path(folder), names, stale=[f"{stem}.png", f"{stem}-[0-9].png"]) as scratch:
        for file in files:
            file.draw(scratch)
        pngs = [(scratch / file.name).read_bytes() for file in files]
        (scratch / names[0]).write_bytes(plain_workbook(sheets, _pictures(files, pngs)))
    return [Path(folder, name) for name in names]


def _picture_files(story: Story) -> list[PictureFile]:
    """In the order of their numbers."""
    if not story.illustrated:
        return []
    paths = figure_paths(story.charts)
    return [PictureFile(captioned_chart(story, place), paths[place]) for place in story.figure_numbers]


def _to_draw(files: list[PictureFile], last_report: Path, scratch: Path) -> list[_Task]:
    """Copies those that the last report has, and gives a task for each of the others."""
    return [_Task(partial(file.draw, scratch)) for file in files if not file.reuse(last_report, scratch)]


def _pictures(files: list[PictureFile], pngs: list[bytes]) -> list["Picture"]:
    from labfit.report.excel.gallery import Picture

    embedded = dict(enumerate(pngs, 1))
    return [Picture(number, file.chart.title, embedded.get(number), file.name) for number, file in enumerate(files, 1)]


def _write_results(findings: Findings, scratch: Path) -> None:
    (scratch / RESULTS).write_bytes(results_json.to_text(findings).encode())


def _write_workbook(story: Story, files: list[PictureFile], scratch: Path) -> None:
    from labfit.report.excel.workbook import report_workbook

    pngs = [(scratch / file.name).read_bytes() for file in files[:MOST_EMBEDDED]]
    (scratch / WORKBOOK).write_bytes(report_workbook(story, _pictures(files, pngs)))


def _run(rounds: list[list[_Task]], jobs: int | None, progress: Progress | None) -> None:
    """One round of tasks after the other, on one bar."""
    total, before = sum(map(len, rounds)), 0

    def tell(done: int, _: int) -> None:
        if progress:
            progress(before + done, total)

    for tasks in filter(None, rounds):
        seconds = fmean(task.seconds for task in tasks)
        parallel_map(operator.call, [task.run for task in tasks], jobs, seconds_each=seconds, progress=tell)
        before += len(tasks)
