"""What `import labfit` offers."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from labfit import importers
from labfit.errors import LabfitError
from labfit.experiments import SHAPES, run
from labfit.experiments.kinds.flow_curve.arrays import fit_arrays
from labfit.records import fits
from labfit.records.charts import Chart
from labfit.records.findings import Findings
from labfit.records.inputs import Dataset, Problem, Reading, Settings
from labfit.report.text.captions import captioned

if TYPE_CHECKING:
    import pandas as pd

Place = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]  # the stage, how much of it is done, and of how much (0 if unknown)


@dataclass(frozen=True)
class Figure:
    """A figure of the report. Jupyter shows it."""

    _chart: Chart = field(repr=False)
    title: str

    def png(self) -> bytes:
        from labfit.report.figures import render_png

        return render_png(self._chart)

    def _repr_png_(self) -> bytes:
        return self.png()


@dataclass
class Fit(fits.Fit):
    """A fit that can show itself."""

    _chart: Callable[[], Chart | None] = field(default=type(None), repr=False, compare=False)

    @property
    def figure(self) -> Figure | None:
        chart = self._chart()
        if chart is None:
            return None
        return Figure(chart if chart.caption else captioned(chart, {self.id: self}), chart.title)

    def _repr_html_(self) -> str:
        from labfit.report.text.html import fit_html

        return fit_html(self)


@dataclass(repr=False)
class Results(Findings):
    """All that `fit` found."""

    def table(self) -> "pd.DataFrame":
        """A row for each parameter of each fit."""
        from labfit.report.table import parameter_table

        return parameter_table(self)

    def select(self, **wanted: Any) -> list[fits.Fit]:
        """The fits with these attributes: `select(sample="M1202", recommended=True)`."""
        return [fit for fit in self.fits if all(getattr(fit, key) == value for key, value in wanted.items())]

    @property
    def figures(self) -> list[Figure]:
        return [Figure(chart, chart.title) for chart in self.charts]

    def write(
        self,
        folder: Place = "reports",
        *,
        plots: bool = True,
        jobs: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Write report.xlsx, results.json and figures/*.png."""
        from labfit.report import write_report

        write_report(self, Path(folder), plots=plots, jobs=jobs, progress=progress and partial(progress, "Writing"))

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
        self.inputs, self.problems, self.skipped = reading.inputs, reading.problems, reading.skipped


def read(paths: Place | Iterable[Place], settings: Settings | None = None) -> Datasets:
    """The datasets in files and folders. What could not be read is in `.problems`; if that is all, it is raised."""
    places = [paths] if isinstance(paths, str | os.PathLike) else paths
    reading = importers.read_paths([Path(place) for place in places], SHAPES, settings or {})
    if not reading.datasets:
        raise LabfitError(_refusal(reading.problems))
    return Datasets(reading)


def fit(
    sources: Place | Dataset | Iterable[Place | Dataset],
    settings: Settings | None = None,
    *,
    models: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    strict: bool = True,
    ignore: Sequence[Place] = (),
) -> Results:
    """Read, reduce and fit files, folders or datasets.

    What cannot be used is in `.problems`. If nothing can be fitted, that is raised, unless `strict` is false.
    Folders in `ignore` are not searched.
    """
    settings, notify = settings or {}, progress or (lambda stage, done, total: None)
    wanted = run.check_models([models] if isinstance(models, str) else models or ())
    run.check_settings(importers.parse_settings(settings))
    reading = _gather(sources, settings, ignore, notify)
    results = Results(
        reading.inputs,
        {key: str(value) for key, value in settings.items()},
        problems=reading.problems,
        skipped=reading.skipped,
    )
    if wanted:
        results.settings["models"] = ", ".join(wanted)
    complete = []
    for dataset in reading.datasets:
        missing = importers.missing_facts(dataset, SHAPES)
        results.problems += missing
        complete += [] if missing else [dataset]
    results.extend(run.analyse(complete, wanted, jobs, partial(notify, "Fitting")))
    if strict and not results.fits:
        raise LabfitError(_refusal(results.problems))
    named = {fit.id: fit for fit in results.fits}
    results.charts = [captioned(chart, named) for chart in results.charts]
    # A fit's figure is the one that is about it, else the first of its dataset.
    charts = {
        key: chart for field in ("datasets", "fits") for chart in results.charts[::-1] for key in getattr(chart, field)
    }
    results.fits = [
        Fit(**vars(fit), _chart=partial(charts.get, fit.id if fit.id in charts else fit.datasets[0]))
        for fit in results.fits
    ]
    return results


def _gather(
    sources: Place | Dataset | Iterable[Place | Dataset], settings: Settings, ignore: Sequence[Place], notify: Progress
) -> Reading:
    listed = [sources] if isinstance(sources, str | os.PathLike | Dataset) else list(sources)
    paths = [Path(source) for source in listed if not isinstance(source, Dataset)]
    reading, seen = Reading(), iter(range(1 << 62))
    if paths:
        avoided = [Path(place) for place in ignore]
        reading = importers.read_paths(
            paths, SHAPES, settings, ignore=avoided, progress=lambda _: notify("Reading", next(seen), 0)
        )
    if isinstance(sources, Datasets):
        reading = Reading(dict(sources.inputs), [], list(sources.problems), list(sources.skipped))
    taken = {dataset.id for dataset in reading.datasets}
    for dataset in importers.apply_settings([source for source in listed if isinstance(source, Dataset)], settings):
        # Datasets from separate readings may share an id.
        name = dataset.id if dataset.id not in taken else f"{dataset.id} ({len(taken) + 1})"
        taken.add(name)
        reading.datasets.append(replace(dataset, id=name))
    return reading


def _refusal(problems: list[Problem]) -> str:
    if not problems:
        return "There is no data to fit. Give files of measurements, or a folder that holds some."
    return "\n".join(["Nothing could be used.", *map(str, problems)])


def fit_flow_curve(
    rate: ArrayLike, stress: ArrayLike, model: str | None = "herschel-bulkley", settings: Settings | None = None
) -> Fit:
    """Fit shear stress (Pa) against shear rate (1/s). With `model=None`, return the recommended of the usual five."""
    try:
        x, y = np.array(rate, dtype=float), np.array(stress, dtype=float)
    except (TypeError, ValueError) as error:
        raise LabfitError(f"rate and stress must hold numbers only: {error}") from None
    if x.ndim != 1 or x.shape != y.shape:
        raise LabfitError(f"rate and stress must be two lists of one length, not of shapes {x.shape} and {y.shape}.")
    dataset = Dataset("curve", "flow-curve", "", "", "curve", False, {"shear_rate": x, "shear_stress": y})
    if settings:
        (dataset,) = importers.apply_settings([dataset], settings)
        run.check_settings(dataset.facts)
        if missing := importers.missing_facts(dataset, SHAPES):
            raise LabfitError(missing[0].message)
    best, chart = fit_arrays(dataset, model)
    return Fit(**vars(best), _chart=chart)
