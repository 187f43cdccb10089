"""Ticks with plain numbers: 0.1, 1, 10. matplotlib's own on a log axis are slow mathtext, and hard to read off."""

import math

from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, Locator, LogLocator, MaxNLocator, NullLocator

from labfit.report.text.numbers import SUPERSCRIPTS

LEAST_TICKS, MOST_TICKS = 3, 7
# The multiples of each power of ten that are labelled, on a log axis of up to so many decades.
MULTIPLES = ((1.3, (1, 1.5, 2, 3, 5, 7)), (2.6, (1, 2, 5)))
NEARLY_LINEAR = 0.7  # decades
LEAST_ROOM = 0.6  # of a label's usual room: any less, and two touch
PLAIN = (1e-4, 1e6)  # An axis whose numbers lie beyond these has powers of ten.


def set_ticks(axis: Axis, low: float, high: float, log: bool, most: int) -> None:
    """`most` is how many labels there is room for."""
    largest = max(abs(low), abs(high))
    if log:
        locator, smallest = _log_locator(math.log10(high / low), max(most, LEAST_TICKS)), low
    else:
        locator, smallest = _linear_locator(low, high, most), largest / 10
    ticks = [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
    if log and _are_crowded(ticks, math.log(high / low), most):
        ticks = ticks[::2]
    axis.set_major_locator(FixedLocator(ticks))  # Any other locator would be asked again several times in a drawing.
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(_plain))
    if smallest < PLAIN[0] or largest >= PLAIN[1]:
        axis.set_major_formatter(FuncFormatter(_scientific))


def _are_crowded(ticks: list[float], length: float, most: int) -> bool:
    """Even steps on a log axis close up towards its top. `length` is the logarithm of its span."""
    if len(ticks) <= LEAST_TICKS:
        return False
    return math.log(ticks[-1] / ticks[-2]) < LEAST_ROOM * length / max(most, LEAST_TICKS)


def _linear_locator(low: float, high: float, most: int) -> Locator:
    if most <= LEAST_TICKS and low == -high:  # a low strip of residuals
        step = float(f"{0.65 * high:.0e}")
        return FixedLocator([-step, 0, step])
    return _even_steps(most)


def _even_steps(most: int) -> Locator:
    return MaxNLocator(min(max(most, LEAST_TICKS), MOST_TICKS), steps=[1, 2, 5, 10], min_n_ticks=LEAST_TICKS)


def _log_locator(decades: float, most: int) -> Locator:
    if decades < NEARLY_LINEAR:
        return _even_steps(round(most / (1 + decades)))  # They crowd at the top.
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
