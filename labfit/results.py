"""What the functions of `import labfit` return. Libraries that are slow to load are imported where they are used."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from labfit.records import fits
from labfit.records.charts import Chart
from labfit.records.findings import ChartIndex, Findings
from labfit.records.inputs import Dataset, Reading
from labfit.report.text.captions import captioned, captioned_chart, captioned_charts
from labfit.report.text.story import Story

if TYPE_CHECKING:
    import lmfit
    import matplotlib.figure
    import pandas as pd

Place = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]  # the stage, how much of it is done, and of how much (0 if unknown)


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Figure:
    """A figure of the report. Jupyter shows it."""

    _chart: Chart = field(repr=False)
    title: str

    def png(self) -> bytes:
        from labfit.report.figures import render_png

        return render_png(self._chart)

    def to_matplotlib(self) -> "matplotlib.figure.Figure":
        """A new figure with ordinary Axes, to edit and to save in any format."""
        from labfit.report.figures import to_matplotlib

        return to_matplotlib(self._chart)

    def _repr_png_(self) -> bytes:
        return self.png()


@dataclass
class Fit(fits.Fit):
    """A fit that can show itself."""

    # Most figures are never looked at from Python, so each is made on demand.
    _chart: Callable[[], Chart] | None = field(default=None, repr=False, compare=False)

    @property
    def figure(self) -> Figure | None:
        if self._chart is None:
            return None
        chart = self._chart()
        return Figure(chart, chart.title)

    def to_lmfit(self) -> "lmfit.minimizer.MinimizerResult":
        """A result that `lmfit.fit_report` prints, with this fit's own names and values."""
        from labfit.fitting.lmfit_result import to_lmfit

        return to_lmfit(self)

    def _repr_html_(self) -> str:
        from labfit.report.text.html import fit_html

        return fit_html(self)


@dataclass(repr=False)
class Results(Findings):
    """All that `fit` found."""

    reading: Reading = field(default_factory=Reading, compare=False)  # the datasets as read, fitted or not

    def table(self) -> "pd.DataFrame":
        """A row for each parameter of each fit."""
        from labfit.report.table import parameter_table

        return parameter_table(self)

    def select(self, **wanted: Any) -> list[fits.Fit]:
        """The fits with these attributes: `select(sample="M1202", recommended=True)`."""
        return [fit for fit in self.fits if all(getattr(fit, key) == value for key, value in wanted.items())]

    @property
    def figures(self) -> list[Figure]:
        return [Figure(chart, chart.title) for chart in captioned_charts(self)]

    def write(
        self,
        folder: Place = "reports",
        *,
        plots: bool = True,
        pdf: bool = False,
        jobs: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Write report.xlsx, results.json and figures/*.png; with `pdf`, report.pdf too."""
        from labfit.report import write_report

        writing = partial(progress or no_progress, "Writing")
        write_report(self, Path(folder), plots=plots, pdf=pdf, jobs=jobs, progress=writing)

    def __repr__(self) -> str:
        from labfit.report.text.summary import tally

        return f"<labfit results: {tally(self)}>"

    def _repr_html_(self) -> str:
        from labfit.report.text.html import findings_html

        return findings_html(self)


class Datasets(list[Dataset]):
    """The datasets that were read, with what could not be."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading.datasets)
        self.reading = reading
        self.inputs, self.problems, self.skipped = reading.inputs, reading.problems, reading.skipped


def attach_figures(results: Results) -> None:
    """Let each fit show its own figure."""
    index = ChartIndex(results.charts)
    story = Story(Findings(**{each.name: getattr(results, each.name) for each in fields(Findings)}))

    def shown(fit: fits.Fit) -> fits.Fit:
        place = index.of_fit(fit)
        if place is None:
            return Fit(**vars(fit))
        return Fit(**vars(fit), _chart=partial(captioned_chart, story, place))

    results.fits = [shown(fit) for fit in results.fits]


def shown_alone(fit: fits.Fit, chart: Callable[[], Chart]) -> Fit:
    """A fit that is of no run, with a way to make its chart."""
    return Fit(**vars(fit), _chart=partial(_captioned_alone, fit, chart))


def _captioned_alone(fit: fits.Fit, chart: Callable[[], Chart]) -> Chart:
    return captioned(chart(), {fit.id: fit})
