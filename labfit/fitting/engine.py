"""From a model and points to a fit with intervals, statistics, warnings and a verdict."""

import math
from dataclasses import replace

import numpy as np

from labfit.errors import LabfitError
from labfit.fitting.curve import FittedCurve
from labfit.fitting.diagnose import diagnose
from labfit.fitting.model import Model, Unknown
from labfit.fitting.objective import LOG_LIMIT, Objective, outward, squares
from labfit.fitting.outliers import find_outliers
from labfit.fitting.profile import profile
from labfit.fitting.solve import Solution, solve, student
from labfit.physics.arrays import FloatArray, Values
from labfit.records.fits import Fit, Parameter


def fit_models(
    models: list[Model],
    x: FloatArray,
    y: FloatArray,
    relative: bool,
    judge: Model | None = None,
    protected: Values = None,
) -> tuple[list[Fit], Values]:
    """Fit each model that the points can carry, all to the same points. Returns the fits and which points are outliers.

    Outliers are those of the `judge`, which should be the most pliant model. With no judge there are none.
    """
    models = [model for model in models if model.free < len(y)]
    outliers, judged = np.zeros(len(y), dtype=bool), None
    with np.errstate(all="ignore"):
        if judge and judge.free and judge.free + 3 <= len(y):
            protected = outliers if protected is None else protected
            outliers, judged = find_outliers(Objective(judge, x, y, relative), protected)
            x, y = judged.objective.x, judged.objective.y
        solutions = [
            judged if model is judge and judged else _solve(Objective(model, x, y, relative)) for model in models
        ]
        return [_describe(solution) for solution in solutions], outliers


def _solve(objective: Objective) -> Solution:
    if objective.places:
        solution = solve(objective)
    else:  # Everything is fixed: the "fit" only measures how well the user's values do.
        residuals, jacobian = objective.evaluate(np.empty(0))
        solution = Solution(
            objective, np.empty(0), residuals, jacobian, float(squares(residuals)), np.empty(0), np.empty(0)
        )
    if not np.isfinite(squares(objective.evaluate(solution.point)[0]) if objective.model.fixed else solution.cost):
        raise LabfitError(
            f"{objective.model.name} has no value at some of these points. Check the readings and any fixed values."
        )
    return solution


def _natural(unknown: Unknown, coordinate: float) -> float:
    if unknown.role == "scale" and abs(coordinate) >= LOG_LIMIT:
        return math.inf if coordinate > 0 else 0.0
    return 0.0 if unknown.role == "root" and coordinate <= 1e-15 else float(outward(unknown, coordinate)[0])


def _describe(solution: Solution) -> Fit:
    solution, ends = profile(solution) if solution.point.size else (solution, np.empty((0, 2)))
    objective, model = solution.objective, solution.objective.model
    values, chain = objective.values(solution.point)
    scaled = np.zeros((len(values), len(chain)))
    scaled[objective.places, range(len(chain))] = chain
    covariance = scaled @ solution.spread @ scaled.T * solution.variance
    parameters = {
        unknown.name: Parameter(model.fixed.get(unknown.name, 0.0), unknown.unit, fixed=True)
        for unknown in model.unknowns
    }
    errors = np.sqrt(np.abs(solution.spread.diagonal()) * solution.variance).tolist()
    for unknown, best, slope, error, (low, high) in zip(
        objective.unknowns, solution.point.tolist(), chain, errors, ends.tolist(), strict=True
    ):
        value = _natural(unknown, best) if unknown.role == "root" else float(outward(unknown, best)[0])
        stderr = max(float(slope), error if unknown.role == "root" else 0.0) * error
        interval = _natural(unknown, min(low, best)), _natural(unknown, max(high, best))
        parameters[unknown.name] = Parameter(value, unknown.unit, stderr, interval)
    curve = FittedCurve(
        model.function, model.gradient, np.array(values), covariance, student(objective.dof), objective.relative
    )
    method = "Relative residuals." if objective.relative else "Absolute residuals."
    if model.fixed:
        method += " Held: " + ", ".join(f"{name} = {value:g}" for name, value in model.fixed.items()) + "."
    fit = Fit(model.name, parameters, _statistics(solution), covariance, curve, model.equation, method)
    diagnose(fit, solution)
    return fit


def _statistics(solution: Solution) -> dict[str, float]:
    objective = solution.objective
    count, free = len(objective.y), len(objective.places)
    centred = objective.target - objective.target.sum() / count
    total = float(centred @ centred)
    shares = solution.residuals if objective.relative else solution.residuals / (objective.y + solution.residuals)
    penalty = 2 * free * count / (objective.dof - 1) if objective.dof > 1 else math.nan
    return {
        "points": count,
        "dof": objective.dof,
        "r_squared": 1 - solution.cost / total if total else math.nan,
        "rms_percent": 100 * math.sqrt(shares @ shares / count),
        "sum_of_squares": solution.variance * objective.dof,
        "aicc": count * math.log(solution.variance * objective.dof / count) + penalty,
    }


def widen(fit: Fit, name: str, stderr: float, dof: int) -> None:
    """Add to the one free parameter an independent error that the scatter of its points cannot show."""
    old = fit.parameters[name]
    assert old.ci95 and old.stderr and isinstance(fit.curve, FittedCurve)
    total = math.hypot(old.stderr, stderr)
    joint = total**4 / (old.stderr**4 / fit.statistics["dof"] + stderr**4 / dof)  # Welch-Satterthwaite
    t = student(max(round(joint), 1))
    stretch = t * total / (fit.curve.t * old.stderr)
    low, high = (old.value + (end - old.value) * stretch for end in old.ci95)
    fit.parameters[name] = replace(old, stderr=total, ci95=(max(low, 0.0) if old.ci95[0] >= 0 else low, high))
    fit.covariance = fit.covariance * (total / old.stderr) ** 2
    fit.statistics["dof"] = max(round(joint), 1)
    fit.curve = replace(fit.curve, covariance=fit.covariance, t=t)
