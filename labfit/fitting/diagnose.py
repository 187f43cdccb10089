"""What is wrong with a fit, in plain words."""

import math

import numpy as np
from scipy.special import fdtrc

from labfit.fitting.model import Unknown, abscissa
from labfit.fitting.solve import Solution
from labfit.physics.arrays import FloatArray
from labfit.records.fits import Fit, Parameter, Verdict
from labfit.records.inputs import Notice

MATTERS = 0.02  # A misfit below this share of the readings is within any instrument's accuracy.
LARGE = 0.10
RANK: dict[Verdict, int] = {"good": 0, "check": 1, "poor": 2}


def warn(fit: Fit, code: str, message: str, verdict: Verdict = "check") -> None:
    """Add a warning, and lower the verdict to match."""
    fit.warnings.append(Notice(code, message))
    fit.verdict = max(fit.verdict, verdict, key=RANK.__getitem__)


def warn_misfit(fit: Fit, misfit: float, cure: str) -> None:
    message = (
        f"The model does not fit: the residuals trend, by {100 * misfit:.1f} % (rms). Its intervals are too narrow."
    )
    warn(fit, "lack-of-fit", f"{message} {cure}", "poor" if misfit > LARGE else "check")


def misfits(fit: Fit) -> bool:
    return any(warning.code in ("lack-of-fit", "scatter") for warning in fit.warnings)


def diagnose(fit: Fit, solution: Solution) -> None:
    objective = solution.objective
    x = abscissa(objective.x)
    scatter = math.sqrt(solution.cost / len(x)) / objective.size
    if scatter > MATTERS and (misfit := _trend(solution, x) / objective.size) > MATTERS:
        warn_misfit(fit, misfit, objective.model.misfit_cure)
    elif scatter > LARGE:
        message = f"The points lie {fit.statistics['rms_percent']:.0f} % (rms) from the curve."
        warn(fit, "scatter", f"{message} {objective.model.misfit_cure}", "poor" if scatter > 2 * LARGE else "check")
    undetermined = 0
    for k, unknown in enumerate(objective.unknowns):
        parameter = fit.parameters[unknown.name]
        if parameter.value in unknown.limits and unknown.role != "scale":
            offset = unknown.role in ("offset", "root")
            advice = "The data show none: use a model without it." if offset else "The model does not suit these data."
            warn(fit, "at-bound", f"{unknown.name} is at its bound, {parameter.value:g}. {advice}")
        if unknown.judged and (reason := _undetermined(unknown, parameter, solution, k)):
            undetermined += 1
            cure = unknown.cure.format(below=_round(x.min() / 10), above=_round(x.max() * 5))
            warn(fit, "unidentified", f"{unknown.name} {reason}. {cure or 'Measure more points, over a wider range.'}")
    if objective.dof < 3:
        freedom = "one degree" if objective.dof == 1 else "two degrees"
        message = f"{len(x)} points leave only {freedom} of freedom, so the fit is weak and cannot be checked."
        warn(fit, "few-points", f"{message} Measure at least {3 - objective.dof} more.")
    if undetermined and (undetermined == len(objective.unknowns) or objective.dof == 1):
        fit.verdict = "poor"


def _round(value: float) -> str:
    return f"{float(f'{value:.1g}'):g}"


def _trend(solution: Solution, x: FloatArray) -> float:
    """The rms of the residuals' systematic part, or zero where they could well be noise."""
    order = np.argsort(x, kind="stable")
    residuals, count = solution.residuals[order], len(x)
    steps = residuals[1:] - residuals[:-1]
    likeness = 1 - steps @ steps / (2 * solution.cost)  # von Neumann: near zero for noise, near one for a trend
    if likeness > 2.4 / math.sqrt(count):
        return math.sqrt(solution.cost / count * likeness)
    free, dof = len(solution.point), solution.objective.dof
    if count >= 20 or dof < 3:
        return 0.0
    # Too few points for that test: see whether one more bend would take up the residuals.
    basis = np.column_stack([solution.jacobian.T[order], np.linspace(-1, 1, count) ** free])
    basis = basis / (np.abs(basis).max(axis=0) + 1e-300)
    left = residuals - basis @ np.linalg.lstsq(basis, residuals)[0]
    taken = max(solution.cost - left @ left, 0.0)
    return math.sqrt(taken / count) if fdtrc(1, dof - 1, taken * (dof - 1) / (left @ left)) < 0.003 else 0.0


def _undetermined(unknown: Unknown, parameter: Parameter, solution: Solution, k: int) -> str:
    assert parameter.ci95
    low, high = parameter.ci95
    if unknown.role == "exponent" and low <= 0 <= high:
        return f"cannot be told from zero: its 95 % interval is {low:.3g} to {high:.3g}"
    if unknown.role == "scale":
        wide = high > 10 * low
    elif unknown.role == "exponent":
        wide = unknown.low > 0 and (high - low > parameter.value or low <= unknown.low < parameter.value)
    elif unknown.role == "plain":
        wide = math.isinf(high - low) or (low, high) == unknown.limits or high == unknown.high > parameter.value
    elif wide := high - low > parameter.value:
        # An offset that is surely too small to show in any reading is known well enough.
        width = math.sqrt(high) - math.sqrt(low) if unknown.role == "root" else high - low
        wide = width * np.abs(solution.jacobian[k]).max() > 0.5 * solution.objective.size
    return f"is undetermined: its 95 % interval is {low:.3g} to {high:.3g} {unknown.unit}".rstrip() if wide else ""
