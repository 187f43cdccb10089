"""New loadings of one sample, as one result whose interval holds the scatter between them."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from labfit.experiments import plots
from labfit.experiments.campaign.specimens import Specimen, common_model, partition, shared_models, specimens_of
from labfit.experiments.campaign.trends.charts import STRESS, rate_axis, true_points
from labfit.experiments.campaign.trends.groups import fact_name
from labfit.experiments.candidates import complete
from labfit.experiments.conditions import OTHER, differences, known_differences
from labfit.experiments.kind import Campaign
from labfit.fitting.curve import FittedCurve
from labfit.fitting.solve import student
from labfit.physics.arrays import FloatArray
from labfit.records.charts import Chart, Panel, Series
from labfit.records.findings import Findings
from labfit.records.fits import Fit, Interval, Parameter
from labfit.records.inputs import Dataset
from labfit.records.problems import Problem
from labfit.records.samples import REPEATS, same_value
from labfit.records.verdicts import add_notices, effect_of, warn

RIG_SIZES = ("pipe_diameter", "rotor_radius", "cup_radius")
OVERLAP = 0.5  # of the narrower range of rates. Two parts of one curve are no repeats.
# A loading is odd if its stresses are this far from the others' ...
ODD = 0.05
ODD_CONFIDENCE = 0.99  # ... by a t test, for all the loadings together;
PLAINLY_ODD = 0.2  # or this far, where they are too few for that test,
STANDS_APART = 3.0  # and so many of their standard deviations.
WIDE_SCATTER = 0.15  # Loadings of one mud usually agree within 5 to 10 %.


def join_repeats(campaign: Campaign, kind: str) -> Findings:
    """The joint fits of one kind's flow models."""
    found = Findings()
    for sample, tests in _tests_by_sample(campaign, kind).items():
        groups = partition(_last_of_each_loading(tests), _is_repeat)
        found.skipped += _near_misses(groups)
        for loadings in groups:
            name = sample
            if len(groups) > 1:
                name += f" ({loadings[0].dataset.id})"
            found.extend(_join(loadings, f"{name}/{kind}", campaign))
    return found


def _tests_by_sample(campaign: Campaign, kind: str) -> dict[str, list[Specimen]]:
    """Of the named samples that were tested more than once."""
    counts = Counter(one.sample for one in campaign.datasets.values() if one.kind == kind)
    repeated = (fit for fit in campaign.findings.fits if fit.kind == kind and counts[str(fit.sample)] > 1)
    by_sample = defaultdict(list)
    for one in specimens_of(repeated, campaign):
        if one.dataset.named and len(one.best.datasets) == 1:
            by_sample[one.dataset.sample].append(one)
    return by_sample


def _last_of_each_loading(tests: list[Specimen]) -> list[Specimen]:
    """Sweeps of one loading are no repeats. The last is of the sample as shearing has left it."""
    last = [test for test, following in pairwise(tests) if not _is_one_loading(test, following)]
    return [*last, tests[-1]]


def _is_one_loading(test: Specimen, following: Specimen) -> bool:
    """Whether a file holds both under one date and time of day, or the second sweeps back over the first."""
    first, second = test.dataset, following.dataset
    if first.file != second.file or known_differences(first, second):
        return False
    if ":" in first.text("date"):
        return first.text("date") == second.text("date")
    return _direction(first) > 0 > _direction(second)


def _direction(dataset: Dataset) -> float:
    """Above zero for a viscometer's sweep that ends faster than it began, and below for one that ends slower."""
    key = "speed"
    if "shear_rate" in dataset:
        key = "shear_rate"
    rate = dataset.values(key)
    return float(rate[-1] - rate[0])


def _is_repeat(first: Specimen, other: Specimen) -> bool:
    return _is_same_test(first, other) and not differences(first.state, other.state)


def _is_same_test(one: Specimen, other: Specimen) -> bool:
    """Whether the material, the rig and the rates are alike."""
    first, second = one.dataset, other.dataset
    if any(first.text(key) != second.text(key) for key in ("material", "sensor")):
        return False
    sizes = [key for key in RIG_SIZES if key in first.facts and key in second.facts]
    if not all(same_value(key, first.number(key), second.number(key)) for key in sizes):
        return False
    low, high = _shared_rates([one.best, other.best])
    narrower = min(top / bottom for bottom, top in (_shared_rates([one.best]), _shared_rates([other.best])))
    return high / low >= narrower**OVERLAP


def _near_misses(groups: list[list[Specimen]]) -> list[Problem]:
    """An unknown fact may be a dose or only a test's number, and a density a rough reading. The user can tell."""
    first, *others = (group[0] for group in groups)
    for other in others:
        keys = differences(first.state, other.state)
        if _is_same_test(first, other) and all(key == "density" or key.startswith(OTHER) for key in keys):
            facts = " and ".join(map(fact_name, keys))
            cause = (
                f"Not joined with {first.dataset.id} as a repeat, since they differ in {facts}. "
                "If they are loadings of one sample, state one value for all, or none."
            )
            return [Problem(other.dataset.file, other.dataset.where, cause)]
    return []


def _shared_rates(fits: list[Fit]) -> Interval:
    lows, highs = zip(*(fit.ranges["shear_rate"] for fit in fits), strict=True)
    high = min(highs)
    return max(*lows, high * 1e-9), high  # A gap that hardly flows has a true rate of all but zero.


def _without_spoilt(tests: list[Specimen]) -> tuple[list[Specimen], list[Specimen]]:
    """Those to join, and those whose own fit is poor. One such must not cost the others their result."""
    sound = [test for test in tests if test.best.verdict != "poor"]
    if len(sound) < 2:
        return tests, []
    return sound, [test for test in tests if test.best.verdict == "poor"]


def _join(tests: list[Specimen], name: str, campaign: Campaign) -> Findings:
    loadings, spoilt = _without_spoilt(tests)
    models = shared_models(loadings)
    rates = _shared_rates([one.best for one in loadings])
    if len(loadings) < 2 or not models or rates[0] >= rates[1]:
        return Findings()
    recommended = common_model(loadings, models)
    along = plots.grid(np.array(rates))
    fits = []
    for model in models:
        fit = _mean_fit([one.fits[model] for one in loadings])
        fit.id = f"campaign/{name}/{REPEATS}/{model}"
        fit.recommended = model == recommended
        complete(fit, loadings[0].dataset, rates)
        _compare_loadings(fit, loadings, along)
        for one in spoilt:
            warn(fit, "outlier", f"The loading {one.dataset.id} is left out of the mean, since its own fit is poor.")
        fits.append(fit)
    best = next(fit for fit in fits if fit.recommended)
    return Findings(fits=fits, charts=[_chart(best, fits, loadings, along, campaign)])


def _mean_fit(members: list[Fit]) -> Fit:
    """The mean of each parameter ± t·s/√N. That scatter s already holds each fit's own error."""
    first, count = members[0], len(members)
    values = np.array([member.values for member in members])
    logarithmic = np.array([one.logarithmic for one in first.parameters.values()]) & (values > 0).all(axis=0)
    coordinates = np.where(logarithmic, np.log(values), values)
    centre = coordinates.mean(axis=0)
    means = np.where(logarithmic, np.exp(centre), centre)
    slopes = np.where(logarithmic, means, 1.0)
    covariance = np.atleast_2d(np.cov(coordinates.T)) / count * np.outer(slopes, slopes)

    t = student(count - 1)
    parameters = {}
    for place, name in enumerate(first.parameters):
        own = [member.parameters[name] for member in members]
        parameters[name] = _mean_parameter(own, float(means[place]), math.sqrt(covariance[place, place]), t)
    assert isinstance(first.curve, FittedCurve)
    fit = Fit(
        first.model,
        parameters,
        {"points": count, "dof": count - 1, "r_squared": math.nan, "aicc": math.nan},
        covariance,
        replace(first.curve, values=means, covariance=covariance, t=t),
        first.equation,
        f"The mean of {count} loadings, each fitted on its own; the interval is from the scatter between them.",
        kind="campaign",
        sample=first.sample,
        material=first.material,
        subset=REPEATS,
        datasets=[member.datasets[0] for member in members],
        rival=True,
        repeats_of=first.kind,
    )
    _inherit_warnings(fit, members)
    return fit


def _mean_parameter(own: list[Parameter], mean: float, stderr: float, t: float) -> Parameter:
    first = own[0]
    if all(one.value == first.value for one in own):  # Held, or at its bound in every loading: there is no scatter.
        return max(own, key=lambda one: np.ptp(one.ci95 or 0.0))
    if first.logarithmic and mean > 0:
        factor = float(np.exp(t * stderr / mean))
        low, high = mean / factor, mean * factor
    else:
        low, high = mean - t * stderr, mean + t * stderr
    interval = max(low, first.bounds[0]), min(high, first.bounds[1])
    return replace(first, value=mean, stderr=stderr, ci95=interval, fixed=False)


def _inherit_warnings(fit: Fit, members: list[Fit]) -> None:
    """Nothing is better than what it rests on. Each warning is given once, from the loading that it hits worst."""
    notices = [(member, notice) for member in members for notice in member.warnings if effect_of(notice) != "good"]
    counts = Counter(notice.code for _, notice in notices)
    for member, notice in sorted(notices, key=lambda pair: not pair[1].severe):
        if count := counts.pop(notice.code, 0):
            place = member.datasets[0]
            if count > 1:
                place += ", and others like it"
            add_notices(fit, [replace(notice, cause=f"In {place}: {notice.cause}")])


def _compare_loadings(fit: Fit, loadings: list[Specimen], along: FloatArray) -> None:
    """Hold each loading's curve against the joint one, over the rates that all share."""
    members = [one.fits[fit.model] for one in loadings]
    curves = np.log([member.predict(along) for member in members])
    joint = np.log(fit.predict(along))
    between = np.mean((curves - joint) ** 2, axis=1)
    within = np.array([member.statistics["rms_percent"] / 100 for member in members]) ** 2
    squares = between + within  # Without the second, a model that suits no loading would seem as good as any.
    fit.statistics |= {"rms_percent": 100 * math.sqrt(squares.mean()), "sum_of_squares": float(squares.sum())}
    levels = curves.mean(axis=1)
    fit.points = {
        "sample": [one.dataset.sample for one in loadings],
        "dataset": list(fit.datasets),
        **{name: np.array([member.parameters[name].value for member in members]) for name in fit.parameters},
        "measured": np.exp(levels),
        "fitted": np.full(len(members), np.exp(joint.mean())),
        "residual_percent": 100 * np.expm1(levels - joint.mean()),
        "used": np.ones(len(members), dtype=bool),
    }

    _warn_of_scatter(fit, curves)


def _warn_of_scatter(fit: Fit, curves: FloatArray) -> None:
    """`curves` has a row of ln(stress) for each loading."""
    odd = _odd_loading(curves)
    scatter = curves.mean(axis=1).std(ddof=1)
    if odd is not None:
        gap = np.expm1(curves[odd] - np.delete(curves, odd, axis=0).mean(axis=0))
        widest = gap[np.abs(gap).argmax()]
        side = "above"
        if widest < 0:
            side = "below"
        cause = (
            f"The loading {fit.datasets[odd]} is odd: its stresses are up to {100 * abs(widest):.0f} % {side} those of "
            "the others. It is kept in the mean. If it was spoilt, give it a sample name of its own."
        )
        warn(fit, "outlier", cause)
    elif scatter > WIDE_SCATTER:
        cause = f"The loadings differ by {100 * scatter:.0f} % (standard deviation). Mix and load them all in one way."
        warn(fit, "scatter", cause)
    if len(curves) == 2:
        cause = "Two loadings say little of their own scatter, so the interval is very wide. Load the sample once more."
        warn(fit, "few-points", cause)


def _odd_loading(curves: FloatArray) -> int | None:
    """The place of one that stands apart from the others at the low, the middle or the high rates, if any does."""
    count = len(curves)
    if count < 3:
        return None
    thirds = np.array_split(curves, 3, axis=1)
    critical = student(count - 2, 1 - (1 - ODD_CONFIDENCE) / (count * len(thirds))) * math.sqrt(count / (count - 1))
    for third in thirds:
        levels = third.mean(axis=1)
        place = int(np.abs(levels - np.median(levels)).argmax())
        others = np.delete(levels, place)
        gap, scatter = abs(levels[place] - others.mean()), others.std(ddof=1)
        if gap > max(ODD, critical * scatter) or gap > max(PLAINLY_ODD, STANDS_APART * scatter):
            return place
    return None


def _chart(best: Fit, fits: list[Fit], loadings: list[Specimen], along: FloatArray, campaign: Campaign) -> Chart:
    series = [plots.fitted(best.curve, along, f"Mean of {len(loadings)} loadings")]
    strip = []
    for colour, one in enumerate(loadings, 1):
        rate, stress = true_points(one, campaign.reduced[one.dataset.id])
        series.append(Series(rate, stress, "points", one.dataset.id, colour))
        strip.append(Series(rate, 100 * (stress / best.predict(rate) - 1), "points", "", colour))
    named = (best.id, *(fit.id for fit in fits if fit is not best))
    name = best.id.removesuffix(f"/{best.model}")
    panel = Panel(rate_axis(loadings, campaign.reduced), STRESS, series, strip)
    return Chart(name, f"{best.sample}: its loadings together", [panel], fits=named)
