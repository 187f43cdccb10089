"""Which files are read, and what each is called in the report."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import TypeVar

from labfit.importers.formats.own_reports import own_report
from labfit.language import word_list
from labfit.records.problems import CONFIG_NAME

AnyPath = TypeVar("AnyPath", bound=PurePath)

_NO_DATA = (
    ".md .rst .py .pyc .ipynb .m .r .sh .bat .exe .dll .png .jpg .jpeg .gif .bmp .tif .tiff .svg .heic .mp4 .mov .pdf "
    ".doc .docx .odt .rtf .ppt .pptx .html .htm .json .toml .yaml .yml .ini .cfg .lnk .url .db .zip .7z .gz .bak .tmp "
    ".rwd .rwj .tri .orx .rhpd .opj .opju"
)
_UNSEEN = (".", "~$", "__")  # hidden files, Office's lock files, and tools' folders
_WITH_A_REPORT = ("results.json", "figures", "report.html", "report.pdf")
_REPORT = (
    "Not read: it is a report of labfit's, whose tables hold fitted values. If you have added readings to it, "
    "copy them into a new workbook."
)


@dataclass(frozen=True)
class File:
    path: Path  # absolute
    name: str
    root: Path  # the folder that it was found in or given with
    in_folder: bool  # found there, rather than named by the user

    @property
    def is_no_data(self) -> bool:
        return self.in_folder and self.path.suffix.casefold() in _NO_DATA.split()

    @property
    def is_note(self) -> bool:
        """Text that is no fault for holding no table."""
        return self.in_folder and word_list("note_file").matches(self.path.stem)

    @property
    def skip_reason(self) -> str:
        """Empty for a file that is to be read."""
        if self.is_no_data:
            return "Not read: it is no table or workbook."
        return _REPORT if own_report(self.path) else ""


def printable(name: str) -> str:
    """A name that is not valid Unicode cannot be written to a report."""
    return name.encode("utf-8", "replace").decode()


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # unlike Path.resolve, it never raises


def is_inside(path: Path, within: Path | None) -> bool:
    """Whether it is in the folder that a run must keep within, if there is one, wherever its links lead."""
    return within is None or _real(path).is_relative_to(_real(within))


def _is_untouched_report(path: Path) -> bool:
    report = own_report(path)
    return report is not None and report.untouched


def _entries(folder: Path) -> list[Path]:
    """All but what is hidden, and what labfit wrote and nobody has changed."""
    unseen = [CONFIG_NAME]
    if (folder / "results.json").is_file() and own_report(folder / "report.xlsx"):
        unseen += _WITH_A_REPORT
    entries = [path for path in folder.iterdir() if not path.name.startswith(_UNSEEN) and path.name not in unseen]
    return sorted((path for path in entries if not _is_untouched_report(path)), key=lambda path: path.name)


def _walk(folder: Path, ignored: set[Path], within: Path | None, seen: set[Path]) -> Iterator[Path]:
    if _real(folder) in seen:  # a link may lead back
        return
    seen.add(_real(folder))
    try:
        entries = _entries(folder)
    except OSError:
        yield folder  # reading it will name the cause
        return
    for path in entries:
        if _real(path) in ignored:
            continue
        if path.is_dir() and is_inside(path, within):
            yield from _walk(path, ignored, within, seen)
        else:
            yield path


def _shared_folder(folders: list[AnyPath]) -> AnyPath | None:
    """None for folders on different drives."""
    candidates = [folders[0], *folders[0].parents]
    return next((parent for parent in candidates if all(folder.is_relative_to(parent) for folder in folders)), None)


def name_files(roots: Mapping[AnyPath, AnyPath]) -> dict[AnyPath, tuple[str, AnyPath]]:
    """Each file's name and what it is relative to. That is the file's own root, unless two would then share a name."""
    counts = Counter(path.relative_to(root) for path, root in roots.items())
    if max(counts.values(), default=1) == 1:
        return {path: (path.relative_to(root).as_posix(), root) for path, root in roots.items()}
    shared = _shared_folder(list(roots.values()))
    if shared is None:
        return {path: (path.as_posix(), root) for path, root in roots.items()}
    return {path: (path.relative_to(shared).as_posix(), shared) for path in roots}


def find_files(paths: Sequence[Path | str], ignore: Sequence[Path], within: Path | None = None) -> list[File]:
    """`ignore` holds the files and folders that a search passes over. It enters no folder outside `within`."""
    ignored = {_real(path) for path in ignore}
    roots: dict[Path, Path] = {}
    named = set()
    for given in (Path(os.path.abspath(path)) for path in paths):  # noqa: PTH100 (a link keeps its own name)
        if os.path.isdir(given):  # noqa: PTH112 (never raises)
            for path in _walk(given, ignored, within, set()):
                roots.setdefault(path, given)
        elif given.name != CONFIG_NAME or len(paths) == 1:
            roots[given] = given.parent
            named.add(given)
    return [File(path, printable(name), root, path not in named) for path, (name, root) in name_files(roots).items()]
