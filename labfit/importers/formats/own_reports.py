"""labfit's own report, which holds fitted values and must not be read as measurements."""

import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from labfit.importers.formats.workbooks import BAD_ARCHIVE, open_archive

AUTHOR = "labfit report"

_UNDATED = 1980  # the year that our writer gives the members of its archive


@dataclass(frozen=True)
class OwnReport:
    untouched: bool  # no other program has saved it since


def _read(archive: zipfile.ZipFile, member: str) -> str:
    if member not in archive.namelist():
        return ""
    with archive.open(member) as stream:
        return stream.read(2**20).decode(errors="replace")


def own_report(path: Path) -> OwnReport | None:
    """None for any other file, and for a report in which the user has left none of our sheets."""
    if path.suffix.casefold() != ".xlsx" or not path.is_file():
        return None
    try:
        with path.open("rb") as file, open_archive(file) as archive:
            core, custom = _read(archive, "docProps/core.xml"), _read(archive, "docProps/custom.xml")
            book = _read(archive, "xl/workbook.xml")
            undated = all(member.date_time[0] == _UNDATED for member in archive.infolist())
    except (OSError, *BAD_ARCHIVE):  # reading it will name the cause
        return None
    if f">{AUTHOR}</dc:creator>" not in core:
        return None
    listed = re.search(r'name="labfit sheets"[^>]*><[^>]*>([^<]*)', custom)
    sheets = set(re.findall(r'<sheet [^>]*?name="([^"]*)"', book))
    if listed and sheets.isdisjoint(listed[1].split("/")):
        return None
    return OwnReport(untouched=undated and f">{AUTHOR}</cp:lastModifiedBy>" in core)
