"""The reports that the page hands out."""

import io
import tempfile
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from labfit import report
from labfit.results import Progress, Results
from labfit.web.folders import Folder
from labfit.web.run import Run
from labfit.web.watch import is_inside

PDF, WORKBOOK, ARCHIVE = "report.pdf", "report.xlsx", "report.zip"
NAMES = (PDF, WORKBOOK, ARCHIVE)


def make(name: str, run: Run, folder: Folder, progress: Progress) -> bytes:
    results = run.results
    if has_outside_logo(run, folder):
        results = replace(results, report=results.report | {"logo": ""})
    progress("Writing", 0, 0)
    if name == PDF:
        return report.pdf_bytes(results, progress=partial(progress, "Writing"))
    if name == WORKBOOK:
        return report.workbook_bytes(results, progress=partial(progress, "Writing"))
    return _archive(results, run.configs, folder, progress)


def has_outside_logo(run: Run, folder: Folder) -> bool:
    logo = run.results.report.get("logo")
    return bool(logo) and not is_inside(Path(str(logo)), folder.root)


def _archive(results: Results, configs: list[str], folder: Folder, progress: Progress) -> bytes:
    """All that `labfit fit` writes, and the settings."""
    packed = io.BytesIO()
    with (
        tempfile.TemporaryDirectory(dir=folder.own_file("report").parent) as scratch,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        results.write(scratch, progress=progress)
        for path in sorted(Path(scratch).rglob("[!.]*.*")):
            archive.write(path, path.relative_to(scratch))
        for config in configs:
            if content := folder.config_bytes(config):
                archive.writestr(config, content)
    return packed.getvalue()
