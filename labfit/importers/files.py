"""Which files are read, and what each is called in the report."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from labfit.importers.config import NAME
from labfit.importers.workbooks import is_own_report

_NO_DATA = (
    ".md .rst .py .pyc .ipynb .m .r .sh .bat .exe .dll .png .jpg .jpeg .gif .bmp .tif .tiff .svg .heic .mp4 .mov .pdf "
    ".doc .docx .odt .rtf .ppt .pptx .html .htm .json .toml .yaml .yml .ini .cfg .lnk .url .db .zip .7z .gz .bak .tmp "
    ".rwd .rwj .tri .orx .rhpd .opj .opju"
)
_NOTES = ("readme", "license", "licence", "notes", "changelog")


@dataclass(frozen=True)
class File:
    path: Path  # absolute
    name: str
    root: Path  # what `name` is relative to
    in_folder: bool  # found there, rather than named by the user

    @property
    def is_no_data(self) -> bool:
        return self.in_folder and self.path.suffix.casefold() in _NO_DATA.split()

    @property
    def is_note(self) -> bool:
        """Text that is no fault for holding no table."""
        return self.in_folder and self.path.stem.casefold() in _NOTES


def printable(name: str) -> str:
    """A name that is not valid Unicode cannot be written to a report."""
    return name.encode("utf-8", "replace").decode()


def _walk(folder: Path, ignore: set[Path], seen: set[Path]) -> Iterator[Path]:
    real = Path(os.path.realpath(folder))
    if real in seen:  # a link may lead back
        return
    seen.add(real)
    try:
        entries = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError:
        yield folder  # reading it will name the cause
        return
    report = (folder / "results.json").is_file() and is_own_report(folder / "report.xlsx")
    for path in entries:
        name = path.name
        if name.startswith((".", "~$", "__")) or name == NAME or (report and name in ("results.json", "figures")):
            continue
        if path.is_dir():
            yield from _walk(path, ignore, seen) if Path(os.path.realpath(path)) not in ignore else ()
        elif not (path.suffix == ".xlsx" and is_own_report(path)):
            yield path


def find_files(paths: Sequence[Path | str], ignore: Sequence[Path]) -> list[File]:
    ignored = {Path(os.path.realpath(path)) for path in ignore}
    found: dict[Path, tuple[Path, bool]] = {}
    for given in (Path(os.path.abspath(path)) for path in paths):  # noqa: PTH100 (a link keeps its own name)
        if os.path.isdir(given):  # noqa: PTH112 (never raises)
            for path in _walk(given, ignored, set()):
                found.setdefault(path, (given, True))
        elif given.name != NAME or len(paths) == 1:
            found[given] = (given.parent, False)
    names = Counter(path.relative_to(root) for path, (root, _) in found.items())
    common = None
    if any(count > 1 for count in names.values()):
        common = Path(os.path.commonpath([root for root, _ in found.values()]))
    return [
        File(path, printable(path.relative_to(common or root).as_posix()), common or root, in_folder)
        for path, (root, in_folder) in found.items()
    ]
