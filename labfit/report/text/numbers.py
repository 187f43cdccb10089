"""Numbers to the digits that their error justifies, and units and symbols as an engineer writes them."""

import math
import re
from functools import cache

from labfit.records.fits import Parameter
from labfit.records.quantities import QUANTITIES, Quantity

PLAIN_DIGITS = 4  # of a number that has no error
MOST_DIGITS = 6
SUPERSCRIPTS = str.maketrans("0123456789-n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ")
GREEK = {"tau": "τ", "mu": "μ", "eta": "η", "omega": "ω", "beta": "β", "lambda": "λ", "xi": "ξ", "rho": "ρ"}


def _digits(value: float, stderr: float | None) -> tuple[int, str]:
    """The decimals to show, and "f" or "e". The last digit is the error's first, or its second where it starts 1-3."""
    if value == 0 or not math.isfinite(value):
        return 0, "f"
    mantissa, _, exponent = f"{abs(value):.{PLAIN_DIGITS - 1}e}".partition("e")
    first = int(exponent)
    if stderr and 0 < stderr < math.inf:
        last = math.floor(math.log10(stderr) - math.log10(4))
        if abs(value) < 1e-6 * stderr:  # Rounding noise on a bound of zero.
            return 0, "f"
        last = max(min(last, first - 1), first - MOST_DIGITS + 1)
    else:
        last = first - len(mantissa.rstrip("0")) + 2
    if first < -4 or first > 5 or (stderr and first > 3 and last > 1):
        return first - last, "e"
    return max(-last, 0), "f"


def number_text(value: float, stderr: float | None = None) -> str:
    """`number_text(0.31234, 0.004)` is "0.312"; with no error, four significant digits at most."""
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "∞" if value > 0 else "-∞"
    decimals, form = _digits(value, stderr)
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:z.{decimals}{form}}")


def number_format(value: float, stderr: float | None = None) -> str:
    """The Excel format that shows what `number_text` does."""
    decimals, form = _digits(value, stderr)
    return ("0." + "0" * decimals).rstrip(".") + ("E+00" if form == "e" else "")


def error_at(end: float, parameter: Parameter) -> float | None:
    """The error that sets the digits of an interval's end. One far out on a lopsided interval deserves few."""
    distance = abs(end - parameter.value)
    return distance / 5 if distance > 20 * (parameter.stderr or math.inf) else parameter.stderr


def value_text(parameter: Parameter) -> str:
    """With its unit: "1.66 Pa·sⁿ"."""
    return f"{number_text(parameter.value, parameter.stderr)} {pretty_unit(parameter.unit)}".rstrip()


def interval_text(parameter: Parameter) -> str:
    """ "1.52 to 1.81"; "fixed", or nothing, where there is no interval."""
    if parameter.fixed or parameter.ci95 is None:
        return "fixed" if parameter.fixed else ""
    return " to ".join(number_text(end, error_at(end, parameter)) for end in parameter.ci95)


def parameter_text(name: str, parameter: Parameter) -> str:
    """ "K = 1.66 Pa·sⁿ (1.52 to 1.81)"."""
    interval = "; ".join(filter(None, (interval_text(parameter), parameter.note)))
    return f"{pretty_symbol(name)} = {value_text(parameter)}" + (f" ({interval})" if interval else "")


def range_text(key: str, low: float, high: float) -> str:
    """ "Shear rate 0.1 to 512 1/s". A temperature is given in °C."""
    label, unit = quantity(key)
    if key == "temperature":
        low, high, unit = celsius(low), celsius(high), "°C"
    ends = dict.fromkeys((number_text(low), number_text(high)))
    return f"{label} {' to '.join(ends)} {pretty_unit(unit)}".rstrip()


def celsius(kelvin: float) -> float:
    return round(kelvin - 273.15, 9)


@cache
def pretty_unit(unit: str) -> str:
    """ "Pa s^n" as "Pa·sⁿ"."""
    raised = re.sub(r"\^(-?\d+(?![.\d])|n\b)", lambda match: match[1].translate(SUPERSCRIPTS), unit)
    return raised if "/100 " in unit else raised.replace(" ", "·")  # The oilfield's lb/100 ft² is no product.


@cache
def pretty_symbol(name: str) -> str:
    """ "tau_y" as "τ_y", and "apparent_viscosity" as "Apparent viscosity"."""
    head, bar, tail = name.partition("_")
    if head in GREEK or len(head) == 1 or (len(head) == 2 and not tail):
        return GREEK.get(head, head) + bar + {"inf": "∞"}.get(tail, tail)
    return quantity(name).label


@cache
def pretty_equation(equation: str) -> str:
    """ "tau_y + K·γ^n" as "τ_y + K·γⁿ", with the symbols that its parameters are shown by."""
    greek = re.sub(rf"\b({'|'.join(GREEK)})(_\w+)?\b", lambda match: pretty_symbol(match[0]), equation)
    return re.sub(r"\^([n23])(?![\w.])", lambda match: match[1].translate(SUPERSCRIPTS), greek)


def quantity(key: str) -> Quantity:
    """A key's name and unit; for a key that is not in the table, the key in words."""
    words = key.replace("_", " ")
    return QUANTITIES.get(key) or Quantity(words[:1].upper() + words[1:], "")
