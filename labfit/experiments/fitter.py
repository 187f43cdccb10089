"""Fitting a dataset's points under the user's settings, and labelling the fits."""

import math
from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.points import Points, listing
from labfit.fitting.diagnose import warn
from labfit.fitting.engine import fit_models
from labfit.fitting.model import Model, abscissa
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.published import Published
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Fact
from labfit.records.quantities import QUANTITIES


class TooFewPoints(LabfitError):
    pass


def configured(model: Model, facts: dict[str, Fact]) -> Model:
    """The model with the parameters that the user has fixed or freed."""
    if not any(key.startswith(("fix.", "free")) for key in facts):
        return model
    freed = {name.strip() for name in str(facts["free"].value).split(",")} if "free" in facts else set()
    fixed = {name: value for name, value in model.fixed.items() if not {name, f"{model.name}.{name}"} & freed}
    for unknown in model.unknowns:
        for key in (f"fix.{unknown.name}", f"fix.{model.name}.{unknown.name}"):
            if key not in facts:
                continue
            value, (low, high) = facts[key].value, unknown.limits
            if (
                not isinstance(value, int | float)
                or not low <= value <= high
                or (unknown.role == "scale" and not value)
            ):
                span = "above 0" if unknown.role == "scale" else f"from {low:g} to {high:g}"
                raise LabfitError(f"{key} = {value} ({facts[key].source}) is impossible: {model.name} needs it {span}.")
            fixed[unknown.name] = float(value)
    return replace(model, fixed=fixed)


def is_relative(facts: dict[str, Fact], default: bool = True) -> bool:
    return facts["weighting"].value == "relative" if "weighting" in facts else default


def distinct(values: FloatArray) -> int:
    """How many different values there are, taking those within 0.2 % as one."""
    ordered = np.sort(values)
    return int(len(ordered) > 0) + int(np.count_nonzero(ordered[1:] - ordered[:-1] > 2e-3 * np.abs(ordered[1:])))


def fit_points(
    points: Points,
    models: list[Model],
    x: FloatArray,
    y: FloatArray,
    among: Values = True,
    *,
    judge: Model | None = None,
    relative: bool = True,
    subset: str | None = None,
) -> list[Fit]:
    """Fit models to the used points `among` those given, leaving out the outliers of the `judge`."""
    dataset, chosen = points.dataset, points.used & among
    count, spread = int(chosen.sum()), distinct(abscissa(x)[chosen])
    settled = [configured(model, dataset.facts) for model in models]
    if judge:
        judge = next((new for old, new in zip(models, settled, strict=True) if old is judge), judge)
    if dataset.text("outliers") == "off" or (judge and judge.free >= spread):
        judge = None
    able = [model for model in settled if model.free < count and model.free <= spread]
    if not able:
        least = min(model.free for model in settled)
        names = " or ".join(model.name for model in models)
        raise TooFewPoints(
            f"Too few points to fit {names}: {count} usable{points.losses(among)}, at {spread} different settings. "
            f"Measure at least {least + 3} different ones."
        )
    fits, outliers = fit_models(
        able, x[..., chosen], y[chosen], is_relative(dataset.facts, relative), judge, points.kept[chosen]
    )
    numbers = points.numbers[chosen][outliers]
    if numbers.size:
        points.leave_out(np.isin(points.numbers, numbers), "outlier")
    for fit in fits:
        label(fit, dataset, subset)
        if numbers.size:
            message = f"Left out {listing(numbers)}, far off the curve that the others follow."
            warn(fit, "outlier", f"{message} Measure again there, or set keep = {numbers[:6].tolist()} to fit anyway.")
        for notice in points.warnings:
            warn(fit, notice.code, notice.message)
    return fits


def label(fit: Fit, dataset: Dataset, subset: str | None = None) -> None:
    fit.id = "/".join(part for part in (dataset.id, subset, fit.model) if part)
    fit.kind, fit.sample, fit.subset, fit.datasets = dataset.kind, dataset.sample, subset, [dataset.id]
    fit.material = dataset.text("material") or None


def span(values: FloatArray) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def compare(fit: Fit, published: Published) -> None:
    """Stand the published values beside the fitted ones, and warn where the data leave their published range."""
    for name, value in published.values.items():
        fit.parameters[name] = replace(fit.parameters[name], published=value, source=published.source)
    check_range(fit, published)


def check_range(fit: Fit, published: Published) -> None:
    for key, (low, high) in published.ranges.items():
        least, most = fit.ranges.get(key, (math.nan, math.nan))
        if least < low * 0.999 or most > high * 1.001:
            name = QUANTITIES[key].label
            here = f"is {least:.5g}" if least == most else f"runs from {least:.5g} to {most:.5g}"
            warn(
                fit,
                "outside-range",
                f"{name} {here}; {published.source} gives the form for {low:g} to {high:g}. "
                "All points are used, but compare with the published values only inside that range.",
            )
