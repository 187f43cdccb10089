"""The report's PNG files. Those of the last report are reused where the chart and labfit are the same."""

import hashlib
import io
import json
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np
from PIL import Image

from labfit.memo import code_version
from labfit.records.charts import Chart
from labfit.report.folder import signature

SECONDS_EACH = 0.1


@dataclass(frozen=True)
class PictureFile:
    chart: Chart
    name: str  # its path in the report

    @property
    def comment(self) -> str:
        """Marks the file as labfit's, and says what it shows."""
        described = json.dumps([_drawn_by(), self.chart], default=_plain)
        return f"{signature(self.name)} chart {hashlib.sha256(described.encode()).hexdigest()}"

    def reuse(self, last_report: Path, scratch: Path) -> bool:
        """Copy the last report's, if it is whole and shows the same."""
        try:
            png = (last_report / self.name).read_bytes()
            with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
                same = image.info.get("Comment") == self.comment
                image.verify()
        except (OSError, SyntaxError, ValueError, IndexError, Image.DecompressionBombError):  # missing or damaged
            return False
        if same:
            (scratch / self.name).write_bytes(png)
        return same

    def draw(self, scratch: Path) -> None:
        from labfit.report.figures import render_png  # --no-plots must not wait for matplotlib.

        (scratch / self.name).write_bytes(render_png(self.chart, self.comment))


@cache
def _drawn_by() -> str:
    return f"labfit {code_version().hex()}, matplotlib {version('matplotlib')}"


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return hashlib.sha256(np.asarray(value, dtype=float).tobytes()).hexdigest()
    return vars(value)
