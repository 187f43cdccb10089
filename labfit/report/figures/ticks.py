"""Ticks with plain numbers: 0.1, 1, 10. matplotlib's own on a log axis are slow mathtext, and hard to read off."""

import math

from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, Locator, LogLocator, MaxNLocator, NullLocator

from labfit.report.text.numbers import SUPERSCRIPTS

MOST_TICKS = 7
# The multiples of each power of ten that are labelled, on a log axis of up to so many decades.
MULTIPLES = ((1.3, (1, 1.5, 2, 3, 5, 7)), (2.6, (1, 2, 5)))
NEARLY_LINEAR = 0.7  # decades
PLAIN = (1e-4, 1e6)  # An axis whose numbers lie beyond these has powers of ten.


def set_ticks(axis: Axis, low: float, high: float, log: bool, most: int) -> None:
    """`most` is how many labels there is room for."""
    crowded = most < 4 and low == -high  # a strip of residuals
    most = max(most, 3)
    decades = math.log10(high / low) if log else 0.0
    even_steps = round(most / (1 + decades))  # They crowd at the top of a log axis.
    linear = MaxNLocator(min(max(even_steps, 3), MOST_TICKS), steps=[1, 2, 5, 10], min_n_ticks=3)
    if crowded:
        step = float(f"{0.65 * high:.0e}")
        axis.set_major_locator(FixedLocator([-step, 0, step]))
    else:
        axis.set_major_locator(linear if decades < NEARLY_LINEAR else _log_locator(decades, most))
    axis.set_minor_locator(NullLocator())
    largest = max(abs(low), abs(high))
    smallest = low if log else largest / 10
    plain = smallest >= PLAIN[0] and largest < PLAIN[1]
    axis.set_major_formatter(FuncFormatter(_plain if plain else _scientific))


def _log_locator(decades: float, most: int) -> Locator:
    for widest, multiples in MULTIPLES:
        if decades < widest and decades * len(multiples) <= most + 1:
            return LogLocator(subs=multiples, numticks=99)
    if decades < 2:  # Whole powers alone might leave one label.
        return LogLocator(subs=(1, 3), numticks=99)
    return LogLocator(numticks=most + 1)


def _plain(value: float, _: int | None = None) -> str:
    return f"{round(value, 12):z.8g}".replace("-", "−")


def _scientific(value: float, _: int | None = None) -> str:
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.5e}".split("e")
    power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
    if float(mantissa) == 1:
        return power
    return f"{_plain(float(mantissa))}×{power}"
