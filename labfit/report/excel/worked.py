"""A fit worked out point by point: the columns that its equation takes, and what it gives for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from labfit.records.findings import Reduced
from labfit.records.fits import Fit
from labfit.records.inputs import FloatArray
from labfit.report.excel.formulas import Formula, parse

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
    formula: Formula
    inputs: list[Variable]  # x first, and in rising order
    constants: dict[str, float]  # by symbol: what holds for the whole test, in SI
    fitted: Variable
    measured: FloatArray | None
    labels: list[int | str]  # each point's number or sample


def work_out(fit: Fit, dataset: Reduced | None) -> Worked | None:
    """None where the equation is no formula in the points' columns, or does not give the fit's own curve."""
    formula = parse(fit.equation, tuple(fit.parameters))
    if formula is None or not fit.ranges or len(set(formula.variables) - set(SYMBOLS)) > 1:
        return None
    along = next(iter(fit.ranges))
    gives = SYMBOLS.get(formula.left, dataset.fitted if dataset and not fit.points else "")
    points = _own_points(fit, dataset, along, _measured_column(fit, dataset, gives))
    inputs, constants = [], {}
    for symbol in formula.variables:
        key = SYMBOLS.get(symbol, along)
        if key in points:
            inputs.append(Variable(symbol, key, points[key].astype(float)))
        elif key in fit.derived:
            constants[symbol] = fit.derived[key].value
        else:
            return None
    inputs.sort(key=lambda one: one.quantity not in fit.ranges)
    values: dict[str, Any] = {name: parameter.value for name, parameter in fit.parameters.items()}
    fitted = formula.evaluate(values | constants | {one.symbol: one.values for one in inputs})
    expected = fit.predict([points[along], points[SECOND_X]] if SECOND_X in points else points[along])
    agrees = np.allclose(fitted, expected, rtol=AGREEMENT, atol=0) and np.all(np.isfinite(fitted) & (fitted != 0))
    if not agrees or not 0 < len(inputs) <= MOST_INPUTS:
        return None
    labels = points.get("point", points.get("sample", np.full(len(fitted), ""))).tolist()
    return Worked(formula, inputs, constants, Variable(formula.left, gives, fitted), points.get("measured"), labels)


def _measured_column(fit: Fit, dataset: Reduced | None, gives: str) -> str:
    """A pipe's flow curve is of the stress at its wall."""
    if fit.points or dataset is None:
        return "measured"
    return gives if gives in dataset.points else dataset.fitted


def _own_points(fit: Fit, dataset: Reduced | None, along: str, measured: str) -> dict[str, np.ndarray]:
    """The points that were fitted, in the equation's terms: at the true rate, and with the true stress."""
    columns: Mapping[str, Any] = fit.points or (dataset.points if dataset else {})
    points = {key: np.asarray(column) for key, column in columns.items()}
    points |= {key.removeprefix("true_"): column for key, column in points.items() if key.startswith("true_")}
    low, high = fit.ranges[along]
    if along in points and measured in points:
        points["measured"] = points[measured]
        inside = (points[along] >= low - SLACK * abs(low)) & (points[along] <= high + SLACK * abs(high))
        if "leg" in points and fit.subset in points["leg"].tolist():
            inside &= points["leg"] == fit.subset
        # `used` tells of a dataset's first model. Another, such as a loop's turbulent law, has points of its own.
        for chosen in (inside & points.get("used", True), inside):
            if chosen.sum() == fit.statistics.get("points"):
                order = np.flatnonzero(chosen)[np.argsort(points[along][chosen], kind="stable")]
                return {key: column[order] for key, column in points.items()}
    spacing = np.geomspace if low > 0 else np.linspace
    return {along: spacing(low, high, GRID_POINTS)}
