"""Whether a flow law's record agrees with its own equation.

A record that disagrees with it still fits well, and then predicts wrongly with no sign of that.
"""

from collections.abc import Callable
from inspect import signature

import numpy as np

from labfit.physics.arrays import Values
from labfit.physics.rheology import Law

RATES = np.array([0.3, 7.0, 200.0])  # 1/s
AT_REST = 1e-40  # 1/s; some equations cannot take a rate of zero
STEP = 1e-6  # of a value, for a central difference
AGREES = 1e-5  # far above the error of that difference, and far below any mistake


def faults(law: Law) -> list[str]:
    """What is wrong with the record, each with its cure."""
    values = _trial_values(law)
    return [cure for holds, cure in _CHECKS if not holds(law, values)]


def _trial_values(law: Law) -> list[float]:
    """Ordinary values, of which no two are equal and none is 1."""
    values = []
    for place, coefficient in enumerate(law.coefficients):
        values.append(float(np.clip(0.83 - 0.11 * place, coefficient.low, coefficient.high)))
    return values


def _is_in_order(law: Law, values: list[float]) -> bool:
    for function in (law.stress, law.yield_stress):
        arguments = list(signature(function).parameters)[-len(values) :]
        for argument, name in zip(arguments, law.parameters, strict=False):
            if argument != name and argument in law.parameters:
                return False
    return True


def _has_its_derivatives(law: Law, values: list[float]) -> bool:
    gradient = law.gradient(RATES, *values)
    found = [gradient.by_log_rate / RATES, *gradient.by_coefficient]
    arguments: list[Values] = [RATES, *values]
    for place, derivative in enumerate(found):
        above, below = list(arguments), list(arguments)
        above[place] = arguments[place] * (1 + STEP)
        below[place] = arguments[place] * (1 - STEP)
        difference = (law.stress(*above) - law.stress(*below)) / (2 * STEP * arguments[place])
        if not np.allclose(derivative, difference, rtol=AGREES, atol=AGREES):
            return False
    return True


def _scales(law: Law, values: list[float]) -> bool:
    doubled = list(values)
    for place, coefficient in enumerate(law.coefficients):
        if coefficient.scaling == "stress":
            doubled[place] *= 2
    return np.allclose(law.stress(RATES, *doubled), 2 * law.stress(RATES, *values), rtol=AGREES)


def _has_its_yield_stress(law: Law, values: list[float]) -> bool:
    return np.allclose(law.yield_stress(*values), law.stress(np.array(AT_REST), *values), atol=AGREES)


def _is_of_its_family(law: Law, values: list[float]) -> bool:
    return bool(law.yield_stress(*values) > 0) == (law.family in ("bingham", "yield"))


def _inverts(law: Law, values: list[float]) -> bool:
    return law.inverse is None or np.allclose(law.inverse(law.stress(RATES, *values), *values), RATES, rtol=AGREES)


_CHECKS: list[tuple[Callable[[Law, list[float]], bool], str]] = [
    (_is_in_order, "Its functions must take the coefficients in the order in which they are listed."),
    (
        _has_its_derivatives,
        "Its derivatives are wrong. Correct `derivatives`, or let `stress` take complex values: no abs, min or max.",
    ),
    (
        _scales,
        'Doubling the coefficients whose `scaling` is "stress" must double the stress. Rewrite the equation so.',
    ),
    (_has_its_yield_stress, "`yield_stress` must give the stress at rest."),
    (_is_of_its_family, 'The `family` is "bingham" or "yield" for a law with a yield stress, and for no other.'),
    (_inverts, "`inverse` must give the rate at a stress."),
]
