"""Numbers to the digits that their error justifies, and units and symbols as an engineer writes them."""

import math
import re
from collections.abc import Iterable
from functools import cache

from labfit.records.fits import Parameter
from labfit.records.quantities import QUANTITIES, Quantity

PLAIN_DIGITS = 4  # of a number that has no error
LEAST_DIGITS, MOST_DIGITS = 2, 6
ROUNDING_NOISE = 1e-6  # A value below this share of its error sits on a bound of zero.
FAR_END = 20  # errors from the value: an interval's end beyond that deserves few digits
SUPERSCRIPTS = str.maketrans("0123456789-n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ")
PROPER_NAMES = (
    *("Reynolds", "Darcy", "Fanning", "Taylor", "Yoo", "Kemblowski", "Okayama", "Tomita", "Durand", "Wilson"),
    *("Newtonian", "Bingham", "Casson", "Sisko", "Cross", "Carreau", "Andrade", "Eilers", "Mooney"),
)
GREEK = {
    **{"tau": "τ", "mu": "μ", "eta": "η", "omega": "ω", "beta": "β"},
    **{"lambda": "λ", "xi": "ξ", "rho": "ρ", "psi": "ψ", "gamma": "γ"},
}


def digits(value: float, error: float | None = None) -> str:
    """The format to show a value in: ".2f", ".1e". The last digit is the error's first, or its second after 1 to 3."""
    if value == 0 or not math.isfinite(value):
        return ".0f"
    mantissa, exponent = f"{abs(value):.{PLAIN_DIGITS - 1}e}".split("e")
    first = int(exponent)  # Each place is a power of ten.
    last = first - len(mantissa.rstrip("0")) + 2
    false_zeros = False
    if error and 0 < error < math.inf:
        if abs(value) < ROUNDING_NOISE * error:
            return ".0f"
        last = math.floor(math.log10(error / 4))
        last = max(min(last, first - LEAST_DIGITS + 1), first - MOST_DIGITS + 1)
        false_zeros = first > 3 and last > 1  # 123456 ± 20000 would seem exact.
    if false_zeros or not -4 <= first <= 5:
        return f".{first - last}e"
    return f".{max(-last, 0)}f"


def digits_of_column(values: Iterable[float]) -> str:
    """One format for all, so that their points line up. The largest has four digits or more, the smallest three."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    if not sizes:
        return ".0f"
    decimals = max(2 - math.floor(math.log10(min(sizes))), 3 - math.floor(math.log10(max(sizes))), 0)
    if decimals > MOST_DIGITS or max(sizes) >= 10**MOST_DIGITS:
        return f".{PLAIN_DIGITS - 1}e"
    return f".{decimals}f"


def formatted(value: float, form: str) -> str:
    if math.isnan(value):
        return "n/a"
    text = format(value, form.replace(".", "z."))  # "z" drops the sign of a negative zero.
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text).replace("inf", "∞")


def number_text(value: float, error: float | None = None) -> str:
    """`number_text(0.31234, 0.004)` is "0.312"; with no error, four significant digits at most."""
    return formatted(value, digits(value, error))


def error_of(parameter: Parameter) -> float | None:
    """The error that sets a value's digits: the standard error, widened as its interval is."""
    if not (parameter.widened and parameter.ci95 and parameter.stderr):
        return parameter.stderr
    (low, high), (scatter_low, scatter_high) = parameter.widened, parameter.ci95
    if not 0 < scatter_high - scatter_low < math.inf:
        return parameter.stderr
    return parameter.stderr * (high - low) / (scatter_high - scatter_low)


def error_at(end: float, parameter: Parameter) -> float | None:
    """The error that sets the digits of an interval's end."""
    error, distance = error_of(parameter), abs(end - parameter.value)
    if error and distance > FAR_END * error:
        return distance / 5
    return error


def value_text(parameter: Parameter) -> str:
    """With its unit: "1.66 Pa·sⁿ"."""
    return f"{number_text(parameter.value, error_of(parameter))} {pretty_unit(parameter.unit)}".rstrip()


def interval_text(parameter: Parameter) -> str:
    """The whole 95 % interval, "1.52 to 1.81"; "fixed", or nothing, where there is none."""
    if parameter.fixed:
        return "fixed"
    return " to ".join(number_text(end, error_at(end, parameter)) for end in parameter.total95 or ())


def estimate_text(parameter: Parameter) -> str:
    """ "1.66 Pa·sⁿ (1.52 to 1.81)"."""
    return bracketed(value_text(parameter), joined("; ", interval_text(parameter), pretty_equation(parameter.note)))


def parameter_text(name: str, parameter: Parameter) -> str:
    """ "K = 1.66 Pa·sⁿ (1.52 to 1.81)"."""
    return f"{pretty_symbol(name)} = {estimate_text(parameter)}"


def celsius(kelvin: float) -> float:
    return round(kelvin - 273.15, 9)


@cache
def pretty_unit(unit: str) -> str:
    """ "Pa s^n" as "Pa·sⁿ"."""
    raised = re.sub(r"\^(-?\d+(?![.\d])|n\b)", lambda match: match[1].translate(SUPERSCRIPTS), unit)
    return re.sub(r"(?<!/100) (?!gauge)", "·", raised)  # The oilfield's lb/100 ft² is no product.


@cache
def pretty_symbol(name: str) -> str:
    """ "tau_y" as "τ_y", and "apparent_viscosity" as "Apparent viscosity"."""
    letter, bar, index = name.partition("_")
    is_symbol = letter in GREEK or len(letter) == 1 or len(name) == 2
    if not is_symbol:
        return quantity(name).label
    return GREEK.get(letter, letter) + bar + index.replace("inf", "∞")


@cache
def pretty_equation(equation: str) -> str:
    """ "tau_y + K·γ^n" as "τ_y + K·γⁿ", with the symbols that its parameters are shown by."""
    greek = re.sub(rf"\b({'|'.join(GREEK)})(_\w+)?\b", lambda match: pretty_symbol(match[0]), equation)
    return re.sub(r"\^([n23])(?![\w.])", lambda match: match[1].translate(SUPERSCRIPTS), greek)


def quantity(key: str) -> Quantity:
    """A key's name and unit; for a key that is not in the table, the key in words."""
    return QUANTITIES.get(key) or Quantity(capitalised(key.replace("_", " ")), "")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_sentence(label: str) -> str:
    """ "Pipe diameter" as "pipe diameter". Symbols and people's names keep their capital."""
    first, _, _ = label.partition(" ")
    is_word = first.rstrip(",")[1:].isalpha() and first[1:].islower()  # which "Yoo's" and "Herschel-Bulkley" are not
    if first in PROPER_NAMES or not is_word:
        return label
    return label[0].lower() + label[1:]


def joined(separator: str, *parts: str | None) -> str:
    """Those that are not empty."""
    return separator.join(part for part in parts if part)


def bracketed(text: str, remark: str | None) -> str:
    """ "K (extrapolated)"; the text alone where there is no remark."""
    if not remark:
        return text
    return f"{text} ({remark})"


def counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count or 'no'} {noun}s"


def listed(names: list[str], most: int = 6) -> str:
    """ "A, B and C", or "A, B and 7 more"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return joined(" and ", ", ".join(names[:-1]), *names[-1:])
