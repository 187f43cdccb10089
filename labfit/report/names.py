"""File names made from users' text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from labfit.records.charts import Chart

FOLDER = "figures"
LONGEST = 80  # bytes: Windows allows a whole path only 260 characters
WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def safe_stem(text: str) -> str:
    """Letters and digits of any script, with a hyphen for all else: no path, device or hidden file on any system."""
    stem = re.sub(r"(?:[^\w.]|\.(?!\d)|(?<!\d)\.)+", "-", unicodedata.normalize("NFKC", text))
    spelt = stem.strip("-").encode()
    if len(spelt) > LONGEST:  # The sample's name comes last, after its folder and file.
        spelt = spelt[: LONGEST // 3] + b"--" + spelt[-2 * LONGEST // 3 :]
    stem = spelt.decode(errors="ignore") or "figure"
    if WINDOWS_DEVICES.fullmatch(stem.partition(".")[0]):
        return f"_{stem}"
    return stem


def unique_stems(texts: Iterable[str]) -> list[str]:
    """Safe stems that differ also where the disk ignores case."""
    stems = []
    taken: dict[str, int] = {}  # with the last number tried, so that many equal names take linear time
    for text in texts:
        stem = base = safe_stem(text)
        while _folded(stem) in taken:
            taken[_folded(base)] += 1
            stem = f"{base}-{taken[_folded(base)]}"
        taken[_folded(stem)] = 1
        stems.append(stem)
    return stems


def _folded(stem: str) -> str:
    return stem.upper().casefold()  # Windows compares in upper case and macOS in lower; they differ on "ı".


def figure_paths(charts: Sequence[Chart]) -> list[str]:
    """Each chart's file, from the report's folder."""
    return [f"{FOLDER}/{stem}.png" for stem in unique_stems(chart.name for chart in charts)]
