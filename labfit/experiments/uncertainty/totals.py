"""Each parameter's `total95` and budget, from how far the rig's errors move it."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri, stdtrit

from labfit.experiments.kind import Campaign
from labfit.experiments.uncertainty.rig_errors import RigError
from labfit.fitting.curve import FittedCurve
from labfit.records.findings import Findings
from labfit.records.fits import SCATTER, Fit, Parameter, total_dof
from labfit.records.inputs import Dataset
from labfit.records.problems import Problem
from labfit.records.quantities import label_of
from labfit.records.verdicts import warn
from labfit.settings import accuracies

# In standard uncertainties. A small step seldom tips a decision, such as which points are laminar, whose jump is no
# part of the slope. Where one does, the next step is tried.
STEPS = (0.1, -0.1, 0.01)
NEGLIGIBLE = 1e-9  # of the variance: the optimiser's own rounding
UPPER = 0.975  # the upper end of a 95 % interval
NORMAL_DOF = 1e6  # Student's t is the normal distribution from here on.

Refit = Callable[[list[Dataset]], Findings]


@dataclass(frozen=True)
class Shift:
    """How far one standard uncertainty of an error moves a fit's values, by name."""

    error: RigError
    parameters: dict[str, float]
    derived: dict[str, float]


def add_totals(campaign: Campaign, errors: Sequence[RigError], refit: Refit) -> Findings:
    """Widen the campaign's fits. Returns a note of each stated accuracy that moves none of them."""
    shifts: dict[str, list[Shift]] = defaultdict(list)
    felt = set()
    for error in errors:
        for key, shift in _shifts(campaign, error, refit).items():
            if any(shift.parameters.values()):
                shifts[key].append(shift)
                felt.add(error.key)
    for fit in campaign.findings.fits:
        if fit.id in shifts:
            _widen_fit(fit, shifts[fit.id])
    for error in errors:
        _warn_of_unknown_amounts(campaign, error)
    return Findings(skipped=_without_effect(campaign, felt))


def _without_effect(campaign: Campaign, felt: set[str]) -> list[Problem]:
    stated = dict.fromkeys(key for dataset in campaign.datasets.values() for key in accuracies(dataset.facts))
    cause = "No result depends on this quantity, so its accuracy is in no interval."
    return [Problem("", f"accuracy.{key}", cause) for key in stated if key not in felt]


def _shifts(campaign: Campaign, error: RigError, refit: Refit) -> dict[str, Shift]:
    """By the fit's id."""
    waiting = _by_decisions(campaign.findings)
    shifts = {}
    for step in STEPS:
        moved = _by_decisions(refit([_moved(campaign, dataset, error, step) for dataset in campaign.datasets.values()]))
        for key in waiting.keys() & moved.keys():
            fit, twin = waiting.pop(key), moved[key]
            shifts[fit.id] = Shift(
                error, _slopes(fit.parameters, twin.parameters, step), _slopes(fit.derived, twin.derived, step)
            )
        if not waiting:
            break
    for fit in waiting.values():
        cause = (
            f"The least error in the {label_of(error.key).lower()} changes which points or which model are used, so "
            "its accuracy is not in this interval. Leave out the points that lie on the edge, or choose the model."
        )
        warn(fit, "setting", cause)
    return shifts


def _moved(campaign: Campaign, dataset: Dataset, error: RigError, step: float) -> Dataset:
    if dataset.id in error.effects and dataset.id in campaign.reduced:
        return error.effects[dataset.id].moved(dataset, campaign.reduced[dataset.id], step)
    return dataset


def _by_decisions(found: Findings) -> dict[Hashable, Fit]:
    """The fits, each by what it is of and by all that was decided about its samples on the way."""
    decided: dict[str, list[Hashable]] = defaultdict(list)
    sample_of = {}
    for reduced in found.datasets:
        sample_of[reduced.id] = reduced.sample
        decided[reduced.sample].append(np.asarray(reduced.points["used"]).tobytes())
    for fit in found.fits:
        if fit.recommended and fit.sample:
            decided[fit.sample].append(fit.model)

    def key(fit: Fit) -> Hashable:
        what = (fit.kind, fit.model, fit.subset, fit.flow_model, tuple(fit.parameters), frozenset(fit.datasets))
        samples = frozenset(tuple(decided[sample_of[dataset]]) for dataset in fit.datasets)
        return what, fit.statistics["points"], samples

    return {key(fit): fit for fit in found.fits}


def _slopes(before: dict[str, Parameter], after: dict[str, Parameter], step: float) -> dict[str, float]:
    return {name: (after.get(name, one).value - one.value) / step for name, one in before.items()}


def _warn_of_unknown_amounts(campaign: Campaign, error: RigError) -> None:
    lacking = set()
    for key, effect in error.effects.items():
        if key in campaign.reduced and effect.share(campaign.datasets[key], campaign.reduced[key]) is None:
            lacking.add(key)
    cause = (
        f"The accuracy of the {label_of(error.key).lower()} is not all in this interval: it is given as an amount, and "
        "these readings do not hold that quantity. If they are from that rig, give its accuracy in % for this file."
    )
    for fit in campaign.findings.fits:
        if not lacking.isdisjoint(fit.datasets):
            warn(fit, "setting", cause, handled=True)  # It is no worse than a fit with no accuracy at all.


def _widen_fit(fit: Fit, shifts: list[Shift]) -> None:
    dof = fit.statistics["dof"]
    fit.shifts = {shift.error.name: np.array(list(shift.parameters.values())) for shift in shifts}
    for name, parameter in fit.parameters.items():
        fit.parameters[name] = widened(parameter, dof, [(one.error.key, one.parameters[name]) for one in shifts])
    for name, parameter in fit.derived.items():
        fit.derived[name] = widened(parameter, dof, [(one.error.key, one.derived[name]) for one in shifts])

    moves = np.array(list(fit.shifts.values()))
    rig = moves.T @ moves
    free = [place for place, one in enumerate(fit.parameters.values()) if not one.fixed]
    dofs = [total_dof(fit.covariance[place, place], dof, rig[place, place]) for place in free]
    fit.statistics["total_dof"] = min([NORMAL_DOF, *dofs])
    if isinstance(fit.curve, FittedCurve):
        # The band multiplies by Student's t for the scatter, and the rig's part calls for the normal distribution's.
        size = len(fit.curve.values)
        added = rig[:size, :size] * (ndtri(UPPER) / fit.curve.t) ** 2
        fit.curve = replace(fit.curve, covariance=fit.curve.covariance + added)


def widened(parameter: Parameter, dof: float, shifts: list[tuple[str, float]]) -> Parameter:
    """With `total95` and a budget, from the shift that each of some independent errors gives it, by quantity."""
    if parameter.ci95 is None or parameter.stderr is None:
        return parameter
    variances: dict[str, float] = defaultdict(float)
    for key, shift in shifts:
        variances[key] += shift**2
    rig = math.sqrt(sum(variances.values()))
    low, high = (
        _widened_end(parameter, end, side, dof, rig) for end, side in zip(parameter.ci95, (-1, 1), strict=True)
    )
    interval = max(low, parameter.bounds[0]), min(high, parameter.bounds[1])
    return replace(parameter, widened=interval, budget=_budget({SCATTER: parameter.stderr**2, **variances}))


def _widened_end(parameter: Parameter, end: float, side: int, dof: float, rig: float) -> float:
    """Each end on its own, since a profile interval may be lopsided."""
    value = parameter.value
    if parameter.logarithmic and min(value, end) > 0:
        return value * math.exp(side * _reach(abs(math.log(end / value)), dof, rig / value))
    return value + side * _reach(abs(end - value), dof, rig)


def _reach(own: float, dof: float, rig: float) -> float:
    """Half of a 95 % interval, from that of the scatter alone and the rig's standard uncertainty."""
    if math.isinf(own):
        return own
    scatter = own / stdtrit(dof, UPPER)
    t = stdtrit(min(total_dof(scatter**2, dof, rig**2), NORMAL_DOF), UPPER)
    # With one or two degrees of freedom, Welch and Satterthwaite's t falls faster than the uncertainty grows.
    return max(float(t * math.hypot(scatter, rig)), own)


def _budget(variances: dict[str, float]) -> dict[str, float]:
    total = sum(variances.values())
    if not 0 < total < math.inf:
        return {SCATTER: 1.0}
    largest_first = sorted(variances, key=variances.__getitem__, reverse=True)
    return {key: variances[key] / total for key in largest_first if variances[key] > NEGLIGIBLE * total}
