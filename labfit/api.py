"""The functions that `import labfit` offers."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from labfit import importers
from labfit.errors import LabfitError
from labfit.experiments import SHAPES, run
from labfit.experiments.campaign import baseline as baselines
from labfit.experiments.kinds.flow_curve.arrays import fit_arrays
from labfit.memo import Memo
from labfit.records.inputs import Dataset, Reading, Settings
from labfit.records.problems import Problem
from labfit.results import Datasets, Fit, Place, Progress, Results, attach_figures, no_progress, shown_alone

Source = Place | Dataset


def read(paths: Place | Iterable[Place], settings: Settings | None = None) -> Datasets:
    """The datasets in files and folders. What could not be read is in `.problems`; if that is all, it is raised."""
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    reading = importers.read_paths([Path(place) for place in paths], SHAPES, settings or {})
    if not reading.datasets:
        raise _refusal(reading.problems)
    return Datasets(reading)


def fit(
    sources: Source | Iterable[Source],
    settings: Settings | None = None,
    *,
    models: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    strict: bool = True,
    ignore: Sequence[Place] = (),
    baseline: Place | None = None,
    within: Path | None = None,
    memo: Memo | None = None,
) -> Results:
    """Read, reduce and fit files, folders or datasets.

    What cannot be used is in `.problems`. If nothing can be fitted, that is raised, unless `strict` is false.
    Files and folders in `ignore` are not searched. `baseline` is an earlier results.json, to compare with.
    `within` and `memo` serve labfit's own commands, and may change.
    """
    settings, progress = settings or {}, progress or no_progress
    if isinstance(models, str):
        models = [models]
    wanted = run.check_models(models or ())
    run.check_settings(importers.parse_settings(settings))
    if isinstance(sources, str | os.PathLike | Dataset):
        sources = [sources]
    earlier = None
    if baseline is not None:  # A wrong path is told at once, and not after the work.
        earlier = baselines.load(baseline)
    files = count()
    read_paths = partial(
        importers.read_paths,
        shapes=SHAPES,
        settings=settings,
        ignore=[Path(place) for place in ignore],
        progress=lambda _: progress("Reading", next(files), 0),
        within=within,
        memo=memo,
    )
    reading = _gather(sources, settings, read_paths)
    results = _results_of(reading, settings, wanted)
    complete = []
    for dataset in reading.datasets:
        if missing := importers.missing_facts(dataset, SHAPES):
            results.problems += missing
        else:
            complete.append(dataset)
    results.extend(run.analyse(complete, wanted, jobs, partial(progress, "Fitting"), memo))
    if memo:
        memo.sweep()
    if strict and not results.fits:
        raise _refusal(results.problems)
    if earlier:
        results.baseline = baselines.compare(results, earlier)
    if reading.sizings:
        from labfit.predict.sizings import add_sizings  # Only those who keep a sizing wait for its libraries.

        add_sizings(results, reading.sizings, reading.read_whole)
    attach_figures(results)
    return results


def _gather(sources: Iterable[Source], settings: Settings, read_paths: Callable[[list[Path]], Reading]) -> Reading:
    """What the paths hold, and the datasets that were read before."""
    reading = Reading()
    if isinstance(sources, Datasets):
        reading = replace(sources.reading, datasets=[])
    sources = list(sources)
    if paths := [Path(source) for source in sources if not isinstance(source, Dataset)]:
        reading = read_paths(paths)
    taken = {dataset.id for dataset in reading.datasets}
    for dataset in importers.apply_settings([source for source in sources if isinstance(source, Dataset)], settings):
        name = dataset.id
        if name in taken:  # Datasets from separate readings may share an id.
            name = f"{name} ({len(taken) + 1})"
        taken.add(name)
        reading.datasets.append(replace(dataset, id=name))
    return reading


def _results_of(reading: Reading, settings: Settings, models: tuple[str, ...]) -> Results:
    stated = {key: str(value) for key, value in settings.items()}
    if models:
        stated["models"] = ", ".join(models)
    return Results(
        inputs=dict(reading.inputs),
        settings=stated,
        problems=list(reading.problems),
        skipped=list(reading.skipped),
        ledger=reading.ledger,
        report=reading.report,
        reading=reading,
    )


def _refusal(problems: list[Problem]) -> LabfitError:
    if not problems:
        return LabfitError("There is no data to fit. Give files of measurements, or a folder that holds some.")
    error = LabfitError("\n".join(["Nothing could be used.", *map(str, problems)]))
    for problem in problems:
        if problem.traceback:
            error.add_note(problem.traceback)
    return error


def fit_flow_curve(
    rate: ArrayLike, stress: ArrayLike, model: str | None = "herschel-bulkley", settings: Settings | None = None
) -> Fit:
    """Fit shear stress (Pa) against shear rate (1/s). With `model=None`, return the recommended model's fit."""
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
    return shown_alone(*fit_arrays(dataset, model))
