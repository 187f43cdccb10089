"""File names made from users' text, and which figure belongs to which result."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from labfit.records.charts import Chart
from labfit.records.fits import Fit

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
    return f"_{stem}" if WINDOWS_DEVICES.fullmatch(stem.partition(".")[0]) else stem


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


class Figures:
    """The charts of a run by their place in the list, with each one's file."""

    def __init__(self, charts: Sequence[Chart]) -> None:
        self.charts = charts
        self.paths = [f"{FOLDER}/{stem}.png" for stem in unique_stems(chart.name for chart in charts)]
        self._by_fit: dict[str, int] = {}
        self._by_dataset: dict[str, int] = {}
        self._joint = {chart.datasets: index for index, chart in enumerate(charts)}
        # A dataset's own figure goes before an overlay or a campaign fit that it is part of.
        for index, chart in sorted(enumerate(charts), key=lambda pair: len(pair[1].datasets)):
            for key in chart.fits:
                self._by_fit.setdefault(key, index)
            for key in chart.datasets:
                self._by_dataset.setdefault(key, index)

    def of_dataset(self, key: str) -> int | None:
        return self._by_dataset.get(key)

    def of_fit(self, fit: Fit) -> int | None:
        shared = self.of_dataset(fit.datasets[0]) if len(fit.datasets) == 1 else self._joint.get(tuple(fit.datasets))
        return self._by_fit.get(fit.id, None if fit.kind == "campaign" else shared)

    def path(self, index: int | None) -> str | None:
        return None if index is None else self.paths[index]
