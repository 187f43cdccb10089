"""The files of a report."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from labfit.parallel import Progress, parallel_map
from labfit.records.charts import Chart
from labfit.records.findings import Findings
from labfit.report import results_json
from labfit.report.folder import replacing, signature
from labfit.report.names import FOLDER, Figures, safe_stem

WORKBOOK = "report.xlsx"
RESULTS = "results.json"
SECONDS_PER_FIGURE = 0.1


def write_report(
    findings: Findings, folder: Path, *, plots: bool = True, jobs: int | None = None, progress: Progress | None = None
) -> None:
    """Write report.xlsx, results.json and figures/*.png, in place of the last report once all are complete."""
    figures = Figures(findings.charts if plots else [])
    with replacing(Path(folder), [WORKBOOK, RESULTS, *figures.paths], stale=[f"{FOLDER}/*.png"]) as scratch:
        # The longest task goes first, and the other cores draw meanwhile.
        tasks: list[Callable[[], object]] = [partial(_write_documents, findings, figures, scratch)]
        tasks += [
            partial(_draw, chart, scratch, name) for chart, name in zip(figures.charts, figures.paths, strict=True)
        ]
        parallel_map(operator.call, tasks, jobs, seconds_each=SECONDS_PER_FIGURE, progress=progress)


def write_tables(
    folder: Path, name: str, sheets: Mapping[str, Sequence[Sequence[object]]], charts: Sequence[Chart]
) -> list[Path]:
    """Write `name`.xlsx, with each sheet's first row as its header, and `name`.png, `name`-2.png and so on."""
    from labfit.report.excel import sheets as xlsx

    stem = safe_stem(name)
    images = [f"{stem}{f'-{number}' if number > 1 else ''}.png" for number in range(1, len(charts) + 1)]
    names = [f"{stem}.xlsx", *images]
    with replacing(Path(folder), names, stale=[f"{stem}.png", f"{stem}-[0-9].png"]) as scratch:
        for chart, image in zip(charts, images, strict=True):
            _draw(chart, scratch, image)
        tables = [xlsx.plain_table(title, rows) for title, rows in sheets.items()]
        gallery = xlsx.Gallery([(scratch / image).read_bytes() for image in images])
        xlsx.save([*tables, gallery] if charts else tables, scratch / names[0])
    return [Path(folder, name) for name in names]


def _write_documents(findings: Findings, figures: Figures, scratch: Path) -> None:
    from labfit.report.excel import sheets as xlsx
    from labfit.report.excel import workbook  # Only those who write a workbook wait for openpyxl.

    (scratch / RESULTS).write_bytes(results_json.to_text(findings).encode())
    xlsx.save(workbook.sheets(findings, figures, _render), scratch / WORKBOOK)


def _draw(chart: Chart, scratch: Path, name: str) -> None:
    (scratch / name).write_bytes(_render(chart, signature(name)))


def _render(chart: Chart, comment: str = "") -> bytes:
    from labfit.report.figures import render_png  # --no-plots must not wait for matplotlib.

    return render_png(chart, comment)
