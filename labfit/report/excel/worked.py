"""A fit worked out point by point: the columns that its equation takes, and what it gives for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from labfit.records.findings import Reduced
from labfit.records.fits import Fit
from labfit.records.inputs import FloatArray
from labfit.report.excel.formulas import Formula, parse

RATE, STRESS = "shear_rate", "shear_stress"
SECOND_X = "density_ratio"  # A fit of points that have this predicts from both it and x.
# The quantity behind a symbol. An equation's x need not be here: it is the first of the fit's ranges.
SYMBOLS = {
    **{"τ": "shear_stress", "viscosity": "viscosity", "Darcy f": "darcy", "ρ_mud/ρ_air": SECOND_X},
    **{"i": "hydraulic_gradient", "i_w": "carrier_gradient", "ψ": "psi", "c": "concentration"},
}
MOST_INPUTS = 2  # columns
AGREEMENT = 1e-7
GRID_POINTS = 12  # of a curve that has no points of its own, such as the mean of repeats
SLACK = 1e-6  # at the ends of a range


@dataclass(frozen=True)
class Variable:
    symbol: str
    quantity: str  # its key; empty where it is known only by its symbol
    values: FloatArray  # SI


@dataclass(frozen=True)
class Worked:
    formula: Formula | None  # None for a flow law that Excel cannot compute
    inputs: list[Variable]  # x first, and in rising order
    constants: dict[str, float]  # by symbol: what holds for the whole test, in SI
    fitted: Variable
    measured: FloatArray | None
    labels: list[int | str]  # each point's number or sample


def work_out(fit: Fit, dataset: Reduced | None) -> Worked | None:
    """By its equation, if that is a formula in the points' columns which gives the fit's own curve."""
    formula = parse(fit.equation, tuple(fit.parameters))
    if formula and (worked := _by_formula(fit, dataset, formula)):
        return worked
    if next(iter(fit.ranges), None) == RATE:
        return _as_numbers(fit, dataset)
    return None


def _as_numbers(fit: Fit, dataset: Reduced | None) -> Worked:
    points = _own_points(fit, dataset, RATE, STRESS)
    rate = Variable("γ", RATE, points[RATE].astype(float))
    stress = Variable("τ", STRESS, fit.predict(rate.values))
    return Worked(None, [rate], {}, stress, points.get("measured"), _labels(points, len(rate.values)))


def _by_formula(fit: Fit, dataset: Reduced | None, formula: Formula) -> Worked | None:
    if not fit.ranges or len(set(formula.variables) - set(SYMBOLS)) > 1:
        return None
    along = next(iter(fit.ranges))
    gives = SYMBOLS.get(formula.left) or _fitted_quantity(fit, dataset)
    points = _own_points(fit, dataset, along, gives)
    keys = {symbol: SYMBOLS.get(symbol, along) for symbol in formula.variables}
    constants = {symbol: fit.derived[key].value for symbol, key in keys.items() if _is_constant(fit, points, key)}
    varying = {symbol: key for symbol, key in keys.items() if symbol not in constants}
    if not (0 < len(varying) <= MOST_INPUTS and set(varying.values()) <= points.keys()):
        return None
    inputs = [Variable(symbol, key, points[key].astype(float)) for symbol, key in varying.items()]
    inputs.sort(key=lambda one: one.quantity not in fit.ranges)
    values: dict[str, Any] = {name: parameter.value for name, parameter in fit.parameters.items()}
    fitted = formula.evaluate(values | constants | {one.symbol: one.values for one in inputs})
    if not _agree(fitted, _predicted(fit, points, along)):
        return None
    curve = Variable(formula.left, gives, fitted)
    return Worked(formula, inputs, constants, curve, points.get("measured"), _labels(points, len(fitted)))


def _is_constant(fit: Fit, points: dict[str, np.ndarray], key: str) -> bool:
    """Whether the fit states one value of this quantity, which holds for all its points."""
    if key not in fit.derived:
        return False
    value = fit.derived[key].value
    return np.allclose(points.get(key, value), value, rtol=AGREEMENT, atol=0)


def _fitted_quantity(fit: Fit, dataset: Reduced | None) -> str:
    if dataset is None or fit.points:
        return ""
    return dataset.fitted


def _predicted(fit: Fit, points: dict[str, np.ndarray], along: str) -> FloatArray:
    if SECOND_X in points:
        return fit.predict([points[along], points[SECOND_X]])
    return fit.predict(points[along])


def _agree(fitted: FloatArray, expected: FloatArray) -> bool:
    has_residuals = np.all(np.isfinite(fitted) & (fitted != 0))
    return bool(has_residuals and np.allclose(fitted, expected, rtol=AGREEMENT, atol=0))


def _labels(points: dict[str, np.ndarray], count: int) -> list[int | str]:
    return points.get("point", points.get("sample", np.full(count, ""))).tolist()


def _columns(fit: Fit, dataset: Reduced | None, gives: str) -> dict[str, np.ndarray]:
    """In the equation's terms: at the true rate, and with the true stress as `measured`."""
    columns: Mapping[str, Any] = fit.points
    measured = "measured"
    if dataset and not fit.points:
        columns, measured = dataset.points, gives
        if gives not in columns:  # A pipe's flow curve is of the stress at its wall.
            measured = dataset.fitted
    points = {key: np.asarray(column) for key, column in columns.items()}
    points |= {key.removeprefix("true_"): column for key, column in points.items() if key.startswith("true_")}
    if measured in points:
        points["measured"] = points[measured]
    return points


def _own_points(fit: Fit, dataset: Reduced | None, along: str, gives: str) -> dict[str, np.ndarray]:
    """The points that were fitted; even steps over its range, for a fit that has none of its own."""
    points = _columns(fit, dataset, gives)
    low, high = fit.ranges[along]
    if along in points and "measured" in points:
        inside = (points[along] >= low - SLACK * abs(low)) & (points[along] <= high + SLACK * abs(high))
        if "leg" in points and fit.subset in points["leg"].tolist():
            inside &= points["leg"] == fit.subset
        # `used` tells of a dataset's first model. Another, such as a loop's turbulent law, has points of its own.
        for chosen in (inside & points.get("used", True), inside):
            if chosen.sum() == fit.statistics.get("points"):
                order = np.flatnonzero(chosen)[np.argsort(points[along][chosen], kind="stable")]
                return {key: column[order] for key, column in points.items()}
    if low > 0:
        return {along: np.geomspace(low, high, GRID_POINTS)}
    return {along: np.linspace(low, high, GRID_POINTS)}
