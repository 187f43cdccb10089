"""From a model and points to a fit with intervals, statistics, warnings and a verdict."""

import math
from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.fitting.curve import FittedCurve
from labfit.fitting.diagnose import ENOUGH_DOF, diagnose
from labfit.fitting.model import Model, Unknown
from labfit.fitting.objective import LEAST_ROOT, LOG_LIMIT, Objective, outward
from labfit.fitting.outliers import find_outliers
from labfit.fitting.profile import profile
from labfit.fitting.solve import Solution, solve, student
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.records.fits import Fit, Parameter


def fit_models(
    models: list[Model],
    x: FloatArray,
    y: FloatArray,
    relative: bool,
    judge: Model | None = None,
    protected: BoolArray | None = None,
    floor: float = 0.0,
) -> tuple[list[Fit], BoolArray]:
    """Fit each model that the points can carry, all to the same points. Returns the fits and which points are outliers.

    Outliers are those of the `judge`, which should be the most pliant model. With no judge there are none.
    `floor` is the y below which relative residuals give way to absolute ones.
    """
    able = [model for model in models if model.free < len(y)]
    outliers, judged = np.zeros(len(y), dtype=bool), None
    if protected is None:
        protected = outliers
    fits = []
    with np.errstate(all="ignore"):
        if judge and 0 < judge.free <= len(y) - ENOUGH_DOF:
            outliers, judged = find_outliers(Objective(judge, x, y, relative, floor), protected)
            x, y = judged.objective.x, judged.objective.y
        for model in able:
            if judged and model is judge:
                fits.append(describe(judged))
            else:
                fits.append(describe(_solve(Objective(model, x, y, relative, floor))))
    return fits, outliers


def _solve(objective: Objective) -> Solution:
    solution = solve(objective)
    cost = solution.cost
    if objective.model.fixed:  # lmfit is given a stand-in where the model has no value, so look again.
        cost = float(objective.cost(solution.point))
    if not math.isfinite(cost):
        raise LabfitError(
            f"{objective.model.name} has no value at some of these points. Check the readings and any fixed values."
        )
    return solution


def describe(solution: Solution) -> Fit:
    """A solution as a fit, with its intervals and warnings."""
    solution, ends = profile(solution)
    objective, model = solution.objective, solution.objective.model
    values, chain = objective.values(solution.point)
    scaled = np.zeros((len(values), len(chain)))
    scaled[objective.places, range(len(chain))] = chain
    covariance = scaled @ solution.spread @ scaled.T * solution.variance

    errors = np.sqrt(np.abs(solution.spread.diagonal()) * solution.variance)
    free = zip(solution.point.tolist(), errors.tolist(), ends.tolist(), strict=True)
    parameters = {}
    for unknown in model.unknowns:
        if unknown.name in model.fixed:
            parameters[unknown.name] = Parameter(model.fixed[unknown.name], unknown.unit, fixed=True)
        else:
            parameters[unknown.name] = _parameter(unknown, *next(free))

    t = student(objective.dof)
    curve = FittedCurve(model.function, model.gradient, np.array(values), covariance, t, objective.relative)
    fit = Fit(model.name, parameters, _statistics(solution), covariance, curve, model.equation, _method(objective))
    diagnose(fit, solution)
    return fit


def _parameter(unknown: Unknown, best: float, error: float, ends: list[float]) -> Parameter:
    """From a coordinate with its standard error and the ends of its interval."""
    value, slope = map(float, outward(unknown, best))
    if unknown.role == "root":  # At zero its slope vanishes, and its error does not.
        value, slope = _natural(unknown, best), max(slope, error)
    interval = _natural(unknown, min(ends[0], best)), _natural(unknown, max(ends[1], best))
    return Parameter(
        value, unknown.unit, slope * error, interval, bounds=unknown.limits, logarithmic=unknown.role == "scale"
    )


def _natural(unknown: Unknown, coordinate: float) -> float:
    """A parameter's value, with the limits of its coordinate read as zero and infinity."""
    if unknown.role == "scale" and abs(coordinate) >= LOG_LIMIT:
        return math.exp(math.copysign(math.inf, coordinate))
    if unknown.role == "root" and coordinate <= LEAST_ROOT:
        return 0.0
    return float(outward(unknown, coordinate)[0])


def _method(objective: Objective) -> str:
    method = "Relative residuals." if objective.relative else "Absolute residuals."
    if objective.relative and objective.floor:
        method = f"Relative residuals, with a noise floor: readings under {objective.floor:.2g} count for less."
    if held := ", ".join(f"{name} = {value:g}" for name, value in objective.model.fixed.items()):
        return f"{method} Held: {held}."
    return method


def _statistics(solution: Solution) -> dict[str, float]:
    objective = solution.objective
    count, free, dof = len(objective.y), len(objective.places), objective.dof
    shares = solution.residuals
    if not objective.relative:
        shares = solution.residuals / (objective.y + solution.residuals)
    statistics = {
        "points": count,
        "dof": dof,
        "r_squared": math.nan,
        "rms_percent": 100 * math.sqrt(shares @ shares / count),
        "sum_of_squares": solution.variance * dof,
        "aicc": math.nan,
    }
    centred = objective.target - objective.target.sum() / count
    if total := float(centred @ centred):
        statistics["r_squared"] = 1 - solution.cost / total
    if dof > 1:
        statistics["aicc"] = count * math.log(solution.variance * dof / count) + 2 * free * count / (dof - 1)
    return statistics


def widen(fit: Fit, name: str, stderr: float, dof: int) -> None:
    """Add to the one free parameter an independent error that the scatter of its points cannot show."""
    old = fit.parameters[name]
    assert old.ci95 and old.stderr and isinstance(fit.curve, FittedCurve)
    total = math.hypot(old.stderr, stderr)
    joint = total**4 / (old.stderr**4 / fit.statistics["dof"] + stderr**4 / dof)  # Welch-Satterthwaite
    joint_dof = max(round(joint), 1)
    t = student(joint_dof)
    stretch = t * total / (fit.curve.t * old.stderr)
    low, high = (old.value + (end - old.value) * stretch for end in old.ci95)
    if old.ci95[0] >= 0:
        low = max(low, 0.0)
    fit.parameters[name] = replace(old, stderr=total, ci95=(low, high))
    fit.covariance = fit.covariance * (total / old.stderr) ** 2
    fit.statistics["dof"] = joint_dof
    fit.curve = replace(fit.curve, covariance=fit.covariance, t=t)
