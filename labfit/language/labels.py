"""What a header or a label says: its quantity and its unit."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from labfit.language.lexicon import words
from labfit.language.lists import any_of, at_temperature, is_name, word_list
from labfit.language.notation import (
    BRACKETS,
    WORD_BEFORE_PASCALS,
    Split,
    announced_unit,
    inner_splits,
    inside,
    is_signal,
    scale_in,
    scale_of,
    splits,
    symbols,
)
from labfit.language.spellings import Rank, meanings
from labfit.records.quantities import WORDED, is_qualifiable, is_reading, revision, si_unit
from labfit.units import Scale, plain_unit, usual_units, with_stroke

LONGEST = 100  # characters; longer text is a remark
SCALED = "× a power of ten"  # in place of a unit: "Stress ×10³" may be in thousands or in thousandths
FANN_SPEEDS = frozenset({600, 300, 200, 180, 100, 90, 60, 30, 20, 10, 6, 3, 2, 1})
LOWEST_NAMED_SPEED = 3  # "R1" and "R2" are a rotor or a repeat

_TIMES = r"(?:[×*·]|\bx|(?<=[^\W\d])x(?=10)|/)\s*(?:10\^?[-−⁻+]?[\d¹²³⁴-⁹]+|1[eE][-+]?\d|1,000|10)"
_FACTOR = re.compile(
    rf"[(\[]\s*{_TIMES}\s*[)\]]"  # Stress (×1000)
    rf"|{_TIMES}(?=\s*(?:[(\[,]|$))"  # Stress ×10³ (Pa)
    r"|\b10(?:\^-?\d|⁻?[¹²³⁴-⁹])\s*[×*·]\s*(?![^()\[\]]*[)\]])"  # 10³·Stress (Pa)
)
_WORD_OR_NUMBER = re.compile(r"\d+\.\d+|(?:[^\W\d_]|['*\u0307])+(?=\d+\b)|(?:[^\W_]|['*\u0307])+")  # "DP1" is two
_WIDE_SIGNS = str.maketrans("（）［］，／", "()[],/")
_SYMBOL_FONT = {"Á": "GP", "‚": "Tau", "ƒ": "Eta"}  # RheoWin's Greek, as it lands in a text file
_MISTAKEN_FOR_UTF8 = ("cp1252", "gbk")
_DIVIDED = re.compile(r"\d?/[^\W\d][\w∞]?\b")  # what follows the "η" of "η/η0", or the "DP" of "DP1/L"
_LOST_DELTA = re.compile(r"^[?\ufffd](?=[Pp]\b)")  # else "?P" would be a pressure, and no drop
_LOST_SIGN = re.compile(r"(?<=[A-Za-z])[?\ufffd](?=[sm]\b)|[?\ufffd](?=[CF]\b)")  # a · or a °, never a µ
_BY_WEIGHT = re.compile(r"(?i)wt|w/w|m/m|kg/kg|g/g")
_BY_VOLUME = re.compile(r"(?i)vol|v/v")
_HEADS_PER_LENGTH = {
    **dict.fromkeys(("", "1", "m/m", "ft/ft", "mm/mm"), "mH2O/m"),
    **dict.fromkeys(("%", "cm/m", "m/100m", "ft/100ft"), "cmH2O/m"),
    **dict.fromkeys(("‰", "mm/m", "m/km"), "mmH2O/m"),
}
_ONLY_A_UNIT = {"rpm": "speed", "cp": "viscosity", "mpas": "viscosity", "pas": "viscosity"}
# Names that could be either of two quantities, or none, unless their unit tells. The user is asked.
_EITHER = {"solids": ("concentration", "weight_concentration"), "friction": ("darcy", "fanning"), "modulus": ()}
_NO_READINGS = ("oscillation", "lookalike")  # known only so that they are not taken for something else
_TAKE_NO_UNIT = (*WORDED, "segment", "index")


@dataclass(frozen=True)
class Label:
    key: str  # "" where no language knows it
    name: str  # as written, without the unit
    unit: str = ""  # as written
    rank: Rank = Rank.PLAIN
    qualifier: str = ""  # "Mud A" of "Shear stress, Mud A"
    absolute: bool = False
    head_of_water: bool = False  # its unit was a length per length, and is taken as one of water
    rpm: float = 0.0  # of a column that holds the dial at one speed: "θ600"

    @property
    def has_wrong_unit(self) -> bool:
        return bool(self.unit) and si_unit(self.key) is not None and scale_of(self.unit, self.key) is None


def read_label(text: str, unit: str = "") -> Label:
    """The label in `text`. `unit` is one found elsewhere, such as in the row below; the text's own comes first."""
    return _read_label(text, unit, revision())


@lru_cache(maxsize=8192)
def _read_label(text: str, unit: str, _revision: int) -> Label:
    text = _tidied(text)
    if len(text) > LONGEST:
        return Label("", text, unit)
    label = _first_reading(_LOST_DELTA.sub("Δ", text), unit)
    if not label.key or label.has_wrong_unit:
        for repaired_text, repaired_unit in zip(_repairs(text), _repairs(unit), strict=True):
            if (repaired_text, repaired_unit) != (text, unit):
                repaired = _first_reading(repaired_text, repaired_unit)
                if repaired.key and not repaired.has_wrong_unit:
                    return repaired
    return label


def _tidied(text: str) -> str:
    return " ".join(text.translate(_WIDE_SIGNS).split()).rstrip(" :=：")


def _first_reading(text: str, unit: str) -> Label:
    for reader in _READERS:
        if label := reader(text, unit):
            return label
    return _unknown(text, unit)


def _repairs(text: str) -> Iterator[str]:
    """What a text may have been before some program saved it in the wrong encoding: "Â°C", "mPa路s", "Pa?s"."""
    for code_page in _MISTAKEN_FOR_UTF8:
        try:
            yield text.encode(code_page).decode("utf-8")
        except UnicodeError:
            yield text
    yield _LOST_SIGN.sub("", text)


def candidates(text: str, unit: str = "") -> list[Label]:
    """Every quantity that a text could name, whether or not its unit fits. `read_label`'s choice is the first."""
    best = read_label(text, unit)
    found = {best.key: best}
    for spelled, rank in meanings(best.name).items():
        for key in _EITHER.get(spelled, (spelled,)):
            label = _settled(Label(key, best.name, best.unit, rank, absolute=best.absolute))
            found.setdefault(label.key, label)
    return [label for key, label in found.items() if key]


def scaled_units(text: str) -> list[str]:
    """The two units that a header with a factor, such as "Stress ×10³ (Pa)", can mean. The smaller comes first."""
    text = _tidied(text)
    factor = _FACTOR.search(text)
    if factor is None:
        return []
    label = read_label(text.replace(factor[0], " "))
    if not si_unit(label.key):
        return []
    unit = label.unit or usual_units(label.key)[0]
    digits = re.sub(r"\D", "", unicodedata.normalize("NFKC", factor[0]))
    power = int(digits.removeprefix("1")) or len(digits) - 1  # of "10^3" or "1e3", else of "1000"
    return [f"1e-{power} {unit}", f"1e{power} {unit}"]


def known_words(text: str) -> int:
    """How many cells of a text are labels in letters beyond ASCII: evidence that it was decoded rightly."""
    cells = {cell.strip(' "') for cell in re.split(r"[\t\r\n;,:]", text) if not cell.isascii()}
    labels = [_first_reading(_tidied(cell), "") for cell in cells if len(cell) <= LONGEST]  # never a repaired one
    return sum(bool(label.key) and label.rank is not Rank.QUALIFIED and not label.has_wrong_unit for label in labels)


# One name and one unit


def _named(name: str, unit: str) -> Label | None:
    """The quantity that the whole name spells: the first that the unit fits, else the first that needs no unit."""
    if dial := _dial_at_one_speed(name, unit):
        return dial
    spelled = meanings(_SYMBOL_FONT.get(name, name))
    if not spelled:
        return None
    absolute = word_list("absolute").found_in(name)
    labels = [_settled(Label(key, name, unit, rank, absolute=absolute)) for key, rank in spelled.items()]
    fitting = [label for label in labels if _unit_confirms(label)]
    unconfirmed = [label for label in labels if label.rank is Rank.PLAIN or (label.key in WORDED and not unit)]
    return next((label for label in fitting + unconfirmed if label.key), None)


def _unit_confirms(label: Label) -> bool:
    if not label.unit:
        return False
    if label.key == "oscillation" and label.rank is Rank.LOOSE:
        return symbols(label.unit).casefold() in ("hz", "rad/s", "1/s")
    if label.key == "oscillation":
        return True
    return scale_of(label.unit, label.key) is not None


def _settled(label: Label) -> Label:
    """Settles the names whose meaning, or whose unit's, depends on the other."""
    if label.key in ("solids", "concentration"):
        label = _by_weight_or_volume(label)
    if label.key == "modulus" and scale_in(label.unit, "Pa"):
        return replace(label, key="oscillation", rank=Rank.PLAIN)
    if label.key == "head_loss" and scale_in(label.unit, "Pa"):  # as in "mH2O", whatever flows in the pipe
        return replace(label, key="pressure_drop")
    if label.key == "shear_rate" and label.unit.casefold() == "hz" and len(words(label.name)) > 1:  # not "Rate [Hz]"
        return replace(label, unit="1/s")
    if label.key == "hydraulic_gradient":
        return _as_pressure_gradient(label)
    if label.key == "angular_speed":
        return _as_speed(label)
    if label.key in _EITHER:
        return replace(label, key="")
    return label


def _by_weight_or_volume(label: Label) -> Label:
    unit = symbols(label.unit)
    if _BY_WEIGHT.search(unit):
        return replace(label, key="weight_concentration")
    if _BY_VOLUME.search(unit):
        return replace(label, key="concentration")
    return label


def _as_speed(label: Label) -> Label:
    """An angular speed in 1/s counts radians, where a speed in 1/s counts turns."""
    if scale_in(label.unit, "1/s") == Scale(1):
        return replace(label, key="speed", unit="rad/s")
    return replace(label, key="speed")


def _as_pressure_gradient(label: Label) -> Label:
    """A head per length is by custom one of water, whatever flows in the pipe."""
    unit = label.unit
    if label.rank is Rank.PLAIN or "/" in unit:  # "i [-]" may count the rows, and "I [%]" be a current
        unit = _HEADS_PER_LENGTH.get(plain_unit(symbols(unit)), unit)
    return replace(label, key="pressure_gradient", unit=unit, head_of_water=unit != label.unit)


def _joined(name: str) -> str:
    """A name's words as one, with "rpm" however it is written."""
    return re.sub("(?:rev|tr|r)min", "rpm", "".join(words(symbols(name))))


@cache
def _dial_header() -> re.Pattern[str]:
    word = any_of("dial_header")
    return re.compile(rf"(?:{word})+(\d{{1,3}})(?:rpm)?|(\d{{1,3}})rpm(?:{word})*")


def _dial_at_one_speed(name: str, unit: str) -> Label | None:
    """A mud report's "θ600" or "600 rpm"."""
    if not re.search(r"\d", name) or re.search(r"\d[.,]\d", name):
        return None
    match = _dial_header().fullmatch(_joined(name))
    if match is None or not scale_of(unit, "dial"):
        return None
    rpm = int(match[1] or match[2])
    if rpm not in FANN_SPEEDS or rpm < LOWEST_NAMED_SPEED:
        return None
    return Label("dial", name, unit, rpm=rpm)


def _qualified(name: str, unit: str) -> Label | None:
    """A known name with other words before or after it, which then tell columns of one quantity apart."""
    if meanings(name):  # "τ0" is a yield stress that lacks its unit, and no stress called 0
        return None
    for known, rest in _ends(name):
        qualifier = rest.strip(" _-–,.:;()[]/")
        if qualifier.isdigit() and name.startswith(known):
            label = _named(known + "#", unit) or _part_of_name(known, unit)
        else:
            label = _part_of_name(known, unit)
        if label is None:
            continue
        if not is_name(rest) or _DIVIDED.match(rest):
            return None
        if not qualifier.isdigit():
            label = replace(label, rank=Rank.QUALIFIED)
        return replace(label, name=name, qualifier=qualifier)
    return None


def _part_of_name(part: str, unit: str) -> Label | None:
    """The quantity that a part of a name spells, if it is still itself among other words."""
    label = _named(part, unit)
    if label is None or (label.has_wrong_unit and not is_signal(unit)):
        return None
    is_stray_letter = label.rank is not Rank.PLAIN and len(part) < 3 and part.isascii()
    if is_stray_letter or not (is_qualifiable(label.key) or label.key in _NO_READINGS):
        return None
    return label


def _ends(name: str) -> Iterator[tuple[str, str]]:
    """The start or the end of a name, with the rest of it. The longest come first."""
    spans = [match.span() for match in _WORD_OR_NUMBER.finditer(name)]
    for count in range(len(spans) - 1, 0, -1):
        start_ends, end_starts = spans[count - 1][1], spans[-count][0]
        yield name[:start_ends], name[start_ends:]
        yield name[end_starts:], name[:end_starts]


# The ways to read a whole text, each given the unit found elsewhere


def _with_factor(text: str, unit: str) -> Label | None:
    """As in "Stress ×10³ (Pa)", where the factor could belong to the numbers or to their unit."""
    factor = _FACTOR.search(text)
    if factor is None:
        return None
    label = read_label(text.replace(factor[0], " "), unit)
    if si_unit(label.key) is None:
        return None
    return replace(label, unit=SCALED)


def _fact_at_temperature(text: str, unit: str) -> Label | None:
    """As in "Density at 20 °C [kg/m3]". On a column of readings, the temperature is a qualifier instead."""
    rest, found = at_temperature().subn(" ", text)
    if not found:
        return None
    label = read_label(rest.replace("( )", " "), unit)
    if si_unit(label.key) is None or is_reading(label.key) or is_qualifiable(label.key):
        return None
    return label


def _only_a_unit(text: str, unit: str) -> Label | None:
    """As in "RPM" or "cP"."""
    key = _ONLY_A_UNIT.get(_joined(text))
    if key is None or unit or not scale_of(text, key):
        return None
    if key == "speed":
        return Label(key, text, "rpm")
    return Label(key, text, text, Rank.LOOSE)


def _whole_name(text: str, unit: str) -> Label | None:
    """As in "Pipe diameter D", though D is also a unit. But "Speed rpm" and "Torque (%)" have a unit."""
    label = _named(text, unit)
    if label is None or any(split.bracketed and split.unit for split in splits(text)):
        return None
    if label.key == "speed" and not unit:
        return _name_and_unit(text, unit) or label
    return label


def _name_and_unit(text: str, unit: str) -> Label | None:
    """As in "Shear stress [Pa]", "shear_stress_Pa" or "Schubspannung in Pa"."""
    return next((label for label in _split_labels(text, unit) if not label.has_wrong_unit), None)


def _name_and_squeezed_unit(text: str, unit: str) -> Label | None:
    """As in "flow_m3h" and R's "shear.stress..mPa.", whose units have lost their strokes and brackets."""
    if unit or " " in text:
        return None
    for gap in reversed(list(re.finditer(r"[_.]+(?=\w)", text))):
        name, rest = text[: gap.start()], text[gap.end() :]
        if WORD_BEFORE_PASCALS.match(rest):
            continue
        for key in meanings(name):
            spelling = with_stroke(rest, si_unit(key) or "")
            if si_unit(key) and spelling:
                return _named(name, spelling)
    return None


def _unit_inside_name(text: str, unit: str) -> Label | None:
    """As in "stress_kPa_mean", "Stress kPa Mud A" and "viscosityCp"."""
    if unit or BRACKETS.search(text):
        return None
    for split in inner_splits(text):
        label = _named(split.name, split.unit) or _qualified(split.name, split.unit)
        if label is not None and si_unit(label.key) and not label.has_wrong_unit:
            return label
    return None


def _name_and_wrong_unit(text: str, unit: str) -> Label | None:
    """As in "Pressure drop [kg]" and "Pressure drop in kg". But "Stress A" or "Stress K" is one of several."""
    labels = _split_labels(text, unit)
    if labels and (BRACKETS.search(text) or announced_unit(text)):
        return labels[-1]
    return None


def _name_and_unknown_unit(text: str, unit: str) -> Label | None:
    """As in "Pressure drop (furlongs)"."""
    brackets = list(BRACKETS.finditer(text))
    if unit or not brackets or brackets[-1].end() < len(text) or splits(text):
        return None
    stray = inside(brackets[-1])
    label = _named(text[: brackets[-1].start()].strip(), stray)
    if label is None or not (is_name(stray) or "/" in stray):
        return None
    return replace(label, rank=Rank.QUALIFIED)


def _name_among_others(text: str, unit: str) -> Label | None:
    """As in "Shear stress, Mud A [Pa]"."""
    ways = list(reversed(splits(text)))
    if not any(way.bracketed for way in ways):
        ways.append(Split(text, ""))
    for way in ways:
        label = _qualified(way.name, way.unit or unit)
        if label is not None:
            return replace(label, unit=label.unit or announced_unit(way.name))
    return None


_READERS: tuple[Callable[[str, str], Label | None], ...] = (
    _with_factor,
    _fact_at_temperature,
    _only_a_unit,
    _whole_name,
    _name_and_unit,
    _named,
    _name_and_squeezed_unit,
    _name_and_wrong_unit,
    _name_and_unknown_unit,
    _unit_inside_name,
    _name_among_others,
)


def _split_labels(text: str, unit: str) -> list[Label]:
    labels = []
    for split in splits(text):
        label = _named(split.name, split.unit or unit)
        if label is not None and (split.bracketed or label.key not in _TAKE_NO_UNIT):  # "Mud K" is no sample in kelvin
            labels.append(label)
    return labels


def _unknown(text: str, unit: str) -> Label:
    """A name that no language knows may still have a unit. One letter at its end is more likely part of the name."""
    for split in splits(text)[-1:]:
        if split.bracketed or len(split.unit) > 1:
            return Label("", split.name, split.unit or unit)
    return Label("", text, unit)
