"""Fitting a dataset's points under the user's settings, and labelling the fits."""

import math
from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.experiments.points import Points, listing
from labfit.fitting.engine import fit_models
from labfit.fitting.model import Model, Unknown, abscissa
from labfit.physics.arrays import BoolArray, FloatArray, IntArray, Mask
from labfit.physics.published import Published
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset, Fact
from labfit.records.problems import Fix, Notice
from labfit.records.quantities import QUANTITIES
from labfit.records.verdicts import add_notices, warn

SAME_VALUE = 2e-3  # An instrument records one set value with this much play.
RAMP_PLAYS = 5  # Readings that creep on by so many times that play are a ramp.
RANGE_MARGIN = 1e-3  # A published range is rounded.


class TooFewPoints(LabfitError):
    pass


def configured(model: Model, facts: dict[str, Fact]) -> Model:
    """The model with the parameters that the user has fixed or freed."""
    if not any(key.startswith(("fix.", "free")) for key in facts):
        return model
    freed = set()
    if "free" in facts:
        freed = {name.strip().removeprefix(f"{model.name}.") for name in str(facts["free"].value).split(",")}
    fixed = {name: value for name, value in model.fixed.items() if name not in freed}
    for unknown in model.unknowns:
        for key in (f"fix.{unknown.name}", f"fix.{model.name}.{unknown.name}"):
            if key in facts:
                fixed[unknown.name] = _fixed_value(model, unknown, key, facts[key])
    return replace(model, fixed=fixed)


def _fixed_value(model: Model, unknown: Unknown, key: str, fact: Fact) -> float:
    if fact.unit and fact.unit != unknown.unit:
        needed = unknown.unit or "no unit"
        raise LabfitError(f"{key} ({fact.source}) is in {fact.unit}, but in {model.name} it has {needed}.")
    value = math.nan
    if isinstance(fact.value, int | float):
        value = float(fact.value)
    low, high = unknown.limits
    possible, allowed = low <= value <= high, f"from {low:g} to {high:g}"
    if unknown.role == "scale":
        possible, allowed = possible and value > 0, "above 0"
    if not possible:
        raise LabfitError(f"{key} = {fact.value} ({fact.source}) is impossible: {model.name} needs it {allowed}.")
    return value


def is_relative(facts: dict[str, Fact], default: bool = True) -> bool:
    if "weighting" not in facts:
        return default
    return facts["weighting"].value != "absolute"


def new_values(ordered: FloatArray) -> BoolArray:
    """Which of some sorted values differ from those before. A fine ramp's small steps add up to a difference."""
    play = SAME_VALUE * np.abs(ordered)
    is_new = np.full(len(ordered), True)
    is_new[1:] = ordered[1:] - ordered[:-1] > play[1:]
    if is_new.all():
        return is_new
    last = -math.inf
    for place, value in enumerate(ordered.tolist()):
        is_new[place] |= value - last > RAMP_PLAYS * play[place]
        if is_new[place]:
            last = value
    return is_new


def distinct(values: FloatArray) -> int:
    """How many different values there are."""
    return int(np.count_nonzero(new_values(np.sort(values))))


def fit_points(
    points: Points,
    models: list[Model],
    x: FloatArray,
    y: FloatArray,
    among: Mask = True,
    *,
    judge: Model | None = None,
    relative: bool = True,
    subset: str | None = None,
    floor: float = 0.0,
) -> list[Fit]:
    """Fit models to the used points `among` those given, leaving out the outliers of the `judge`."""
    dataset, chosen = points.dataset, points.used & among
    count, different = int(chosen.sum()), distinct(abscissa(x)[chosen])
    settled = {model.name: configured(model, dataset.facts) for model in models}
    able = [model for model in settled.values() if model.free < count and model.free <= different]
    if not able:
        least = min(model.free for model in settled.values())
        raise TooFewPoints(
            f"Too few points to fit {' or '.join(settled)}: {count} usable{points.losses(among)}, "
            f"at {different} different settings. Measure at least {least + 3} different ones."
        )
    if judge:
        judge = settled.get(judge.name, judge)
        if dataset.text("outliers") == "off" or judge.free >= different:
            judge = None

    relative = is_relative(dataset.facts, relative)
    fits, outliers = fit_models(able, x[..., chosen], y[chosen], relative, judge, points.kept[chosen], floor)
    notices = list(points.warnings)
    if outliers.any():
        numbers = points.numbers[chosen][outliers]
        points.leave_out(np.isin(points.numbers, numbers), "outlier")
        notices.insert(0, outlier_notice(numbers))
    for fit in fits:
        label(fit, dataset, subset)
        add_notices(fit, notices)
    return fits


def outlier_notice(numbers: IntArray) -> Notice:
    cause = f"Left out {listing(numbers)}, far off the curve that the others follow. Measure again there."
    return Notice("outlier", cause, Fix({"keep": numbers.tolist()}, "To fit anyway"))


def label(fit: Fit, dataset: Dataset, subset: str | None = None) -> None:
    fit.id = "/".join(filter(None, (dataset.id, subset, fit.model)))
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
        if least < low * (1 - RANGE_MARGIN) or most > high * (1 + RANGE_MARGIN):
            here = f"is {least:.5g}" if least == most else f"runs from {least:.5g} to {most:.5g}"
            warn(
                fit,
                "outside-range",
                f"{QUANTITIES[key].label} {here}; {published.source} gives the form for {low:g} to {high:g}. "
                "All points are used, but compare with the published values only inside that range.",
            )
