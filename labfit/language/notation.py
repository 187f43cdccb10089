"""A unit within a text: where it stands, and what it is in any language."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from labfit.language.lexicon import merged
from labfit.language.lists import any_of, word_list
from labfit.numerals import split_number
from labfit.records.quantities import STATED, revision, si_unit
from labfit.units import USUAL, Scale, find_scale, is_unit, parse_value, with_stroke

BRACKETS = re.compile(
    r"\[([^\[\]]*)\]"
    r"|\(((?:[^()]|\([^()]*\))*)\)"  # with one pair inside, as in "(kg/(m s))"
    r"|(?<![\^_])\{([^{}]*)\}"  # but not LaTeX's "s^{-1}"
    r"|<([^<>]*)>"
    r"|[【〔]([^】〕]*)[】〕]"
)
_CLOCK_UNIT = re.compile(r"(?i).*\b(hh?|mm?|min)[:.](mm?|ss?|min|sec)\b.*|ts|utc|[ymd]{2,4}[-/.].*")
# The "std" of "stress_std_Pa" and the "m" of "tau_m_Pa" belong to the name. R does write kPa as "k_pa".
WORD_BEFORE_PASCALS = re.compile(r"(?:[^\W_]{2,}[_ ][Pp]|\w_P)a(?![a-z])")
_BETWEEN_WORDS = re.compile(r"[\s_.,]+|(?<=[a-z]{3})(?=[A-Z])")
_LETTER_OR_SIGN = re.compile(r"[^\W\d_]|[%°]")  # without one there is no unit, and to search for it is slow
_MOST_WORDS_IN_A_UNIT = 3
_QUOTIENTS = ("1/s", "m^3/s", "kg/m^3")
_SIGNAL = re.compile(r"m?V(DC)?|m?[Vv]olts?|mA|mV/V|[Cc]ounts")
_LATIN = "[a-zà-ÿ]"


@dataclass(frozen=True)
class Split:
    """One way to read a text as a name and a unit."""

    name: str
    unit: str
    bracketed: bool = False


def inside(brackets: re.Match[str]) -> str:
    return brackets[brackets.lastindex or 0].strip()


def bare_unit(cell: str) -> str:
    """The unit in a cell of its own, without its brackets."""
    brackets = BRACKETS.fullmatch(unicodedata.normalize("NFKC", cell))
    if brackets is None:
        return cell
    return inside(brackets)


def is_clock_unit(unit: str) -> bool:
    """Whether it is a format of clock times, such as "hh:mm:ss"."""
    return _CLOCK_UNIT.fullmatch(unit) is not None


def is_signal(unit: str) -> bool:
    """Whether it is the unit of a sensor's raw output."""
    return _SIGNAL.fullmatch(unit) is not None


def looks_like_unit(text: str) -> bool:
    return _looks_like_unit(text, revision())


@lru_cache(maxsize=8192)
def _looks_like_unit(text: str, _revision: int) -> bool:
    text = _without_lead(text)
    if not text:
        return False
    if is_unit(text) or is_unit(symbols(text)) or _is_dial_unit(text) or is_clock_unit(text):
        return True
    return any(find_scale(text, unit) for unit in {quantity.unit for quantity in STATED.values()} - set(USUAL))


def scale_in(text: str, unit: str) -> Scale | None:
    """As `units.find_scale`, for a unit in any language."""
    return find_scale(text, unit) or find_scale(symbols(text), unit)


def scale_of(unit: str, key: str) -> Scale | None:
    """How a quantity in this unit becomes SI. None where the unit is another quantity's."""
    if key == "dial":
        return _dial_scale(unit)
    if key == "torque_percent":
        return _percent_scale(unit)
    if key in ("time", "fill_time") and is_clock_unit(unit):
        return Scale(1)
    if key == "air_flow":
        return scale_in(unit, "Nm^3/s") or scale_in(unit, "m^3/s")
    wanted = si_unit(key)
    if wanted is None:
        return None
    return scale_in(unit, wanted)


def read_value(text: str | float, unit: str) -> float:
    """As `units.parse_value`, for a unit in any language: "500 metres"."""
    number, spelling = split_number(str(text).strip())
    if spelling and not find_scale(spelling, unit) and scale_in(spelling, unit):
        return parse_value(f"{number} {symbols(spelling)}", unit)
    return parse_value(text, unit)


@lru_cache(maxsize=4096)
def symbols(unit: str) -> str:
    """A unit with its words turned into symbols: "об/мин" is "rev/min", and "litres per minute" is "L / min"."""
    pattern, symbol_of = _unit_words()

    def symbol(word: re.Match[str]) -> str:
        return symbol_of.get(word[0]) or symbol_of.get(word[0].lower(), word[0])

    return pattern.sub(symbol, unit)


@cache
def _unit_words() -> tuple[re.Pattern[str], dict[str, str]]:
    """In Latin letters a word must stand alone. Other scripts join prefixes and units, as in "мПас"."""
    exact = {word: symbol for symbol, entries in merged("units").items() for word in entries}
    longest_first = sorted(exact, key=len, reverse=True)
    latin = "|".join(re.escape(word) for word in longest_first if re.match(_LATIN, word))
    others = "|".join(re.escape(word) for word in longest_first if not re.match(_LATIN, word))
    pattern = f"(?<!{_LATIN})(?:{latin})(?!{_LATIN})|(?!{_LATIN})(?:{others})"
    in_any_case = {word.lower(): symbol for word, symbol in exact.items()}
    return re.compile(pattern, re.IGNORECASE), in_any_case | exact


def splits(text: str) -> Sequence[Split]:
    """The ways to read a text as a name and a unit, the shortest unit first. A unit in brackets is the only way."""
    return _splits(text, revision())


@lru_cache(maxsize=64)
def _splits(text: str, _revision: int) -> Sequence[Split]:
    brackets = list(BRACKETS.finditer(text))
    for match in reversed(brackets):
        unit = inside(match)
        if not unit or looks_like_unit(unit) or (is_signal(unit) and unit != "V"):  # "Volume (V)" has a symbol
            name = f"{text[: match.start()]} {text[match.end() :]}".strip()
            return [Split(name, _without_lead(unit), bracketed=True)]
    return list(_unbracketed_splits(text, brackets))


def _unbracketed_splits(text: str, brackets: list[re.Match[str]]) -> Iterator[Split]:
    for gap in reversed(list(_gap().finditer(text, 1))):
        name, rest = text[: gap.start()], text[gap.end() :]
        if any(match.start() < gap.start() < match.end() for match in brackets):
            if "," not in gap[0]:  # "(Mud A, Pa)" has a unit; the "Pa" of "(hundreds of Pa)" is none
                continue
            rest = rest.rstrip(")]")
        if WORD_BEFORE_PASCALS.match(rest):
            continue
        for unit in dict.fromkeys([_with_strokes(rest), rest]):
            if not unit.isdigit() and looks_like_unit(unit):
                yield Split(name, unit, bracketed=bool(brackets))


def inner_splits(text: str) -> Iterator[Split]:
    """The ways to take a unit out from among a text's words, the longest unit first."""
    if not _LETTER_OR_SIGN.search(text):
        return
    parts = _BETWEEN_WORDS.split(text)
    for count in range(_MOST_WORDS_IN_A_UNIT, 0, -1):
        for start in range(len(parts) - count + 1):
            taken, after = parts[start : start + count], parts[start + count :]
            goes_on = bool(after) and after[0].islower() and is_unit(after[0])
            if goes_on or not _could_be_unit("_".join(taken)):
                continue
            for unit in _spellings(taken):
                yield Split(" ".join(parts[:start] + after), unit)


def _spellings(parts: list[str]) -> list[str]:
    """The units that these words may be, with any stroke that they have lost: "L min", "Pa s", "1s"."""
    spellings = ["/".join(parts), " ".join(parts)]
    if re.search(r"\d|inv", spellings[0]):  # without a digit, too many words would pass for a squeezed unit
        spellings += filter(None, (with_stroke("".join(parts), unit) for unit in _QUOTIENTS))
    return list(filter(looks_like_unit, dict.fromkeys(spellings)))


def _could_be_unit(text: str) -> bool:
    """One letter is rather a name. "at", "in" and "of" are words, though each spells a unit too."""
    is_word = any(word_list(name).matches(text) for name in ("at", "unit_lead", "filler"))
    return len(text) > 1 and not is_word and not WORD_BEFORE_PASCALS.match(text)


def announced_unit(text: str) -> str:
    """Whatever follows "in" or a stroke, which was meant as a unit even if it is none."""
    match = re.search(rf"(?i)(?: (?:{any_of('unit_lead')}) |/)(.+)", text)
    if match is None:
        return ""
    return match[1].strip()


@cache
def _gap() -> re.Pattern[str]:
    return re.compile(rf"(?i)\s+(?:{any_of('unit_lead')})\s+|\s*[/,:_]\s*|\s+|(?=[%°])")


@cache
def _lead() -> re.Pattern[str]:
    return re.compile(rf"(?i)^(?:{any_of('unit_lead')}) +(?=\S)")


def _without_lead(unit: str) -> str:
    """The "Pa" of "in Pa"."""
    return _lead().sub("", unit)


def _with_strokes(unit: str) -> str:
    """The unit that a programmer means by "L_min" or "L_per_min"."""
    return "/".join(part for part in unit.split("_") if part and symbols(part) != "/")


def _is_dial_unit(unit: str) -> bool:
    return unit == "°" or word_list("dial_unit").matches(unit)


def _dial_scale(unit: str) -> Scale | None:
    is_oilfield = "100" in unit and find_scale(unit, "Pa")  # the oilfield calls a degree one lb/100 ft²
    if is_oilfield or _is_dial_unit(unit) or scale_in(unit, "") == Scale(1):
        return Scale(1)
    return None


def _percent_scale(unit: str) -> Scale | None:
    if unit and "%" not in unit:
        return None
    return Scale(0.01)
