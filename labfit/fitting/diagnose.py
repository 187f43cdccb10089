"""What is wrong with a fit, in plain words."""

import math

import numpy as np
from scipy.special import fdtrc

from labfit.fitting.model import Unknown, abscissa
from labfit.fitting.solve import Solution
from labfit.physics.arrays import FloatArray
from labfit.records.fits import Fit, Parameter
from labfit.records.verdicts import has_warning, warn

MATTERS = 0.02  # A misfit below this share of the readings is within any instrument's accuracy.
LARGE = 0.10  # A misfit above this makes a fit poor, as does twice as much scatter.
ENOUGH_DOF = 3  # to check a fit
ALIKE = 2.4  # standard errors of von Neumann's ratio, which noise passes about once in a hundred
MANY_POINTS = 20  # With fewer, that test misses a plain bend,
BEND_LEVEL = 0.003  # and one more term is tried at this significance.
WIDE_SCALE = 10.0  # the ratio of the ends of an interval that leaves a scale undetermined


def warn_misfit(fit: Fit, misfit: float, advice: str) -> None:
    cause = f"The model does not fit: the residuals trend, by {100 * misfit:.1f} % (rms). Its intervals are too narrow."
    warn(fit, "lack-of-fit", f"{cause} {advice}", severe=misfit > LARGE)


def misfits(fit: Fit) -> bool:
    return has_warning(fit, "lack-of-fit", "scatter")


def diagnose(fit: Fit, solution: Solution) -> None:
    _judge_residuals(fit, solution)
    _judge_parameters(fit, solution)
    dof = solution.objective.dof
    if dof < ENOUGH_DOF:
        freedom = {1: "one degree", 2: "two degrees"}[dof]
        cause = f"{len(solution.residuals)} points leave only {freedom} of freedom, so the fit is weak"
        warn(fit, "few-points", f"{cause} and cannot be checked. Measure at least {ENOUGH_DOF - dof} more.")


def _judge_residuals(fit: Fit, solution: Solution) -> None:
    objective = solution.objective
    scatter = math.sqrt(solution.cost / len(objective.y)) / objective.size
    if scatter <= objective.model.tolerance:
        return
    misfit = _trend(solution) / objective.size
    if misfit > objective.model.tolerance:
        warn_misfit(fit, misfit, objective.model.misfit_advice)
    elif scatter > LARGE:
        cause = f"The points lie {fit.statistics['rms_percent']:.0f} % (rms) from the curve."
        warn(fit, "scatter", f"{cause} {objective.model.misfit_advice}", severe=scatter > 2 * LARGE)


def _trend(solution: Solution) -> float:
    """The rms of the residuals' systematic part, or zero where they could well be noise."""
    order = np.argsort(abscissa(solution.objective.x), kind="stable")
    residuals, count = solution.residuals[order], len(order)
    steps = residuals[1:] - residuals[:-1]
    likeness = 1 - steps @ steps / (2 * solution.cost)  # von Neumann: near zero for noise, near one for a trend
    if likeness > ALIKE / math.sqrt(count):
        return math.sqrt(solution.cost / count * likeness)
    dof = solution.objective.dof
    if count >= MANY_POINTS or dof < ENOUGH_DOF:
        return 0.0
    bend = np.linspace(-1, 1, count) ** len(solution.point)
    basis = np.column_stack([solution.jacobian.T[order], bend])
    basis = basis / (np.abs(basis).max(axis=0) + 1e-300)
    left = residuals - basis @ np.linalg.lstsq(basis, residuals)[0]
    taken = max(solution.cost - left @ left, 0.0)
    if fdtrc(1, dof - 1, taken * (dof - 1) / (left @ left)) < BEND_LEVEL:
        return math.sqrt(taken / count)
    return 0.0


def _judge_parameters(fit: Fit, solution: Solution) -> None:
    objective = solution.objective
    reasons = [
        _why_undetermined(unknown, fit.parameters[unknown.name], slopes / objective.size)
        for unknown, slopes in zip(objective.unknowns, solution.jacobian, strict=True)
    ]
    hopeless = all(reasons) or objective.dof == 1
    for unknown, reason in zip(objective.unknowns, reasons, strict=True):
        _judge_bound(fit, unknown)
        if reason:
            advice = _what_to_measure(unknown, abscissa(objective.x))
            warn(fit, "unidentified", f"{unknown.name} {reason}. {advice}", severe=hopeless)


def _judge_bound(fit: Fit, unknown: Unknown) -> None:
    value = fit.parameters[unknown.name].value
    if unknown.role == "scale" or value not in unknown.limits or (unknown.may_vanish and value == 0):
        return
    advice = "The model does not suit these data."
    if unknown.role in ("offset", "root"):
        advice = "The data show none: use a model without it."
    warn(fit, "at-bound", f"{unknown.name} is at its bound, {value:g}. {advice}")


def _what_to_measure(unknown: Unknown, x: FloatArray) -> str:
    below, above = (f"{float(f'{value:.1g}'):g}" for value in (x.min() / 10, x.max() * 5))
    return unknown.advice.format(below=below, above=above) or "Measure more points, over a wider range."


def _why_undetermined(unknown: Unknown, parameter: Parameter, slopes: FloatArray) -> str:
    """Empty for a parameter that the data determine. `slopes` are the readings' shares by its coordinate."""
    assert parameter.ci95
    low, high = parameter.ci95
    if not unknown.judged:
        return ""
    if unknown.role == "exponent" and low <= 0 <= high:
        return f"cannot be told from zero: its 95 % interval is {low:.3g} to {high:.3g}"
    if _is_wide(unknown, parameter.value, low, high, slopes):
        return f"is undetermined: its 95 % interval is {low:.3g} to {high:.3g} {unknown.unit}".rstrip()
    return ""


def _is_wide(unknown: Unknown, value: float, low: float, high: float, slopes: FloatArray) -> bool:
    width = high - low
    if unknown.role == "scale":
        return high > WIDE_SCALE * low
    if unknown.role == "exponent":
        reaches_bound = low <= unknown.low < value
        return unknown.low > 0 and (width > value or reaches_bound)
    if unknown.role == "plain":
        reaches_bound = high == unknown.high > value
        return math.isinf(width) or (low, high) == unknown.limits or reaches_bound
    if width <= value:
        return False
    # An offset that is surely too small to show in any reading is known well enough.
    if unknown.role == "root":
        width = math.sqrt(high) - math.sqrt(low)
    return bool(width * np.abs(slopes).max() > 0.5)
