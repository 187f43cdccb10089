"""What a header or a label says: its quantity and its unit."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from labfit.importers.units import Scale, find_scale, is_unit
from labfit.importers.vocabulary import ABSOLUTE, NEUTRAL, OTHERWISE, QUALIFIABLE, SPELLINGS, UNITS, WORDED
from labfit.records.quantities import STATED

PLAIN, LOOSE, QUALIFIED = range(3)
SCALED = "× a power of ten"  # in place of a unit: "Stress ×10³" may be in thousands or in thousandths
CLOCK_UNIT = re.compile(r"(?i).*\b(hh?|mm?|min)[:.](mm?|ss?|min|sec)\b.*|ts|utc|[ymd]{2,4}[-/.].*")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}|<([^<>]*)>|[【〔]([^】〕]*)[】〕]")
_DIAL_AT = re.compile(r"(?:θ|theta|[rφø]|fann|dial|reading|rpm|dr|vg)+(\d{1,3})(?:rpm)?|(\d{1,3})rpm(?:dial|reading)*")
_DEGREES = re.compile(r"(?i)°|deg\.?|degrees?|grad|div|skt|dial|dial units?|度|도")
_TIMES = r"(?:[×*·]|\bx|(?<=[^\W\d])x(?=10)|/)\s*(?:10\^?[-−⁻+]?[\d¹²³⁴-⁹]+|1[eE][-+]?\d|1,000|10)"
_FACTOR = re.compile(
    rf"[(\[]\s*{_TIMES}\s*[)\]]|{_TIMES}(?=\s*(?:[(\[,]|$))|\b10(?:\^-?\d|⁻?[¹²³⁴-⁹])\s*[×*·]\s*(?![^()\[\]]*[)\]])"
)
_BY_WEIGHT = re.compile(r"(?i)wt|w/w|mass|weight|gew|m/m|kg/kg|g/g|ma\.?-?%")
_SYMBOL_FONT = {"Á": "GP", "‚": "Tau", "ƒ": "Eta"}  # RheoWin's Greek, as it lands in a text file


@dataclass(frozen=True)
class Label:
    key: str  # "" where the vocabulary does not know it
    name: str  # as written, without the unit
    unit: str = ""  # as written
    rank: int = PLAIN
    qualifier: str = ""  # "Mud A" of "Shear stress, Mud A"
    absolute: bool = False
    rpm: float = 0.0  # of a column that holds the dial at one speed: "θ600"


def scale_of(unit: str, key: str) -> Scale | None:
    """How a quantity in this unit becomes SI. None where the unit is another quantity's."""
    if key == "dial":
        field = "100" in unit and find_scale(unit, "Pa")  # the oilfield calls a degree one lb/100 ft²
        return Scale(1) if field or _DEGREES.fullmatch(unit) or find_scale(unit, "") == Scale(1) else None
    if key == "torque_percent":
        return Scale(1) if "%" in unit or not unit else None
    if key in ("time", "fill_time") and CLOCK_UNIT.fullmatch(unit):
        return Scale(1)
    if key == "air_flow":
        return find_scale(unit, "Nm^3/s") or find_scale(unit, "m^3/s")
    return find_scale(unit, UNITS[key])


def words(text: str) -> list[str]:
    """A text's words, without case or accents. Primes, stars and the dot of γ̇ tell quantities apart, and stay."""
    text = unicodedata.normalize("NFKD", text.replace("´", "'").replace("∆", "Δ").replace("˙", "\u0307")).casefold()
    text = re.sub("[\u0300-\u0306\u0308-\u036f]", "", re.sub("[’′]", "'", re.sub('["”]', "''", text)))
    text = re.sub("(?<=[ぁ-鿿가-힣])(?=[a-zα-ω])", " ", unicodedata.normalize("NFC", text))  # "流量Q" is two words
    return re.findall(r"(?:[^\W_]|['*%#\u0307])+", text)


def _unordered(parts: list[str]) -> str:
    """The same for "pipe inner diameter" and "inner diameter of the pipe"."""
    return " ".join(sorted(part for part in parts if part not in NEUTRAL)) + " "


def _index() -> dict[str, dict[str, int]]:
    index: dict[str, dict[str, int]] = {}
    for rank in (PLAIN, LOOSE):
        for key, spellings in SPELLINGS.items():
            own = f",{key},{STATED[key].label}" if key in STATED and rank == PLAIN else ""
            for spelling in (spellings.partition("|")[2 * rank] + own).split(","):
                name = "".join(parts := words(spelling))
                if rank == PLAIN and len(parts) > 1 and "in" not in parts:
                    index.setdefault(_unordered(parts), {}).setdefault(key, LOOSE)
                for form in (name, name + "rate") if name.endswith("flow") else (name,):
                    index.setdefault(form, {}).setdefault(key, rank)
    del index[""]
    return index


_INDEX = _index()


def _meanings(parts: list[str]) -> dict[str, int]:
    """The keys that these words spell, allowing for idle words, a symbol beside the name, or two languages."""
    for kept in (parts, [part for part in parts if part not in NEUTRAL and part not in ABSOLUTE]):
        if found := _INDEX.get("".join(kept)) or _INDEX.get("".join(kept).rstrip("*") if len(kept) > 1 else ""):
            return found
        for cut in range(1, len(kept)):
            left, right = _INDEX.get("".join(kept[:cut]), {}), _INDEX.get("".join(kept[cut:]), {})
            if both := {key: min(rank, right[key]) for key, rank in left.items() if key in right}:
                return both
    return _INDEX.get(_unordered(parts), {}) if len(parts) > 1 else {}


def _exact(name: str, unit: str) -> Label | None:
    parts = words(_SYMBOL_FONT.get(name, name))
    if speed := _DIAL_AT.fullmatch("".join(parts)):
        rpm = int(speed[1] or speed[2])
        if rpm in FANN_SPEEDS and rpm > 2 and scale_of(unit, "dial"):
            return Label("dial", name, unit, rpm=rpm)
    meanings = _meanings(parts)
    if parts == ["rpm"] and not unit:
        unit = "rpm"
    elif not unit and "".join(parts) in ("cp", "mpas", "pas"):  # a header that is only its unit
        meanings, unit = {"viscosity": LOOSE}, name
    if "solids" in meanings:  # by weight or by volume, as only the unit can tell
        meanings = {"concentration": PLAIN} if _BY_WEIGHT.search(unit) or "v" in unit.casefold() else {}
    fitting = [key for key in meanings if unit and key in UNITS and scale_of(unit, key)]
    fitting += [key for key in meanings if key == "oscillation" and unit.casefold() == "hz"]
    plain = [key for key, rank in meanings.items() if rank == PLAIN or (key in WORDED and not unit)]
    key = next(iter(fitting + plain), "")
    if not key:
        return None
    label = Label(key, name, unit, meanings[key], absolute=not ABSOLUTE.isdisjoint(parts))
    return replace(label, key="weight_concentration") if key == "concentration" and _BY_WEIGHT.search(unit) else label


def is_name(text: str) -> bool:
    """Whether words beside a quantity could name a sample, rather than make it another quantity."""
    text = re.sub(r"(?i)(\bat|@)\s*[\d.,]+\s*([°º]\s*[CF]|℃|K\b|\w*\s*%)", "", text)
    return not re.search("[@=]", text) and not re.search(rf"\b({OTHERWISE})\b", " ".join(words(text)))


def _qualified(name: str, unit: str) -> Label | None:
    """A known name with other words before or after it, which then tell columns of one quantity apart."""
    spans = [match.span() for match in re.finditer(r"(?:[^\W_]|['*\u0307])+", name)]
    for size in range(len(spans) - 1, 0, -1):
        ends = spans[size - 1][1], spans[-size][0]
        for known, rest in ((name[: ends[0]], name[ends[0] :]), (name[ends[1] :], name[: ends[1]])):
            label = _exact(known, unit)
            if label and (label.key in QUALIFIABLE or label.key in ("oscillation", "lookalike")):
                doubtful = label.rank != PLAIN and len(known) < 3 and known.isascii()
                if doubtful or (unit and label.key in UNITS and not scale_of(unit, label.key)):
                    continue
                if not is_name(rest):
                    return None
                rest = rest.strip(" _-–,.:;()[]/")
                return replace(label, name=name, qualifier=rest, rank=label.rank if rest.isdigit() else QUALIFIED)
    return None


def _splits(text: str) -> list[tuple[str, str]]:
    """The ways to read a text as a name and a unit, the likeliest first."""
    brackets = list(_BRACKETS.finditer(text))
    for match in reversed(brackets):
        unit = match[match.lastindex or 0].strip()
        if looks_like_unit(unit) or not unit:
            rest = f"{text[: match.start()]} {text[match.end() :]}".strip()
            return [(rest, re.sub(r"(?i)^(in|en) +(?=\S)", "", unit))]
    splits = []
    for gap in reversed(list(re.finditer(r"(?i)\s+(?:in|en)\s+|\s*[/,:_]\s*|\s+|(?=[%°])", text))):
        name, rest = text[: gap.start()], text[gap.end() :]
        if any(match.start() < gap.start() < match.end() for match in brackets):
            if "," not in gap[0]:  # "(Mud A, Pa)" has a unit; the "Pa" of "(hundreds of Pa)" is none
                continue
            rest = rest.rstrip(")]")
        splits += [(name, unit) for unit in (rest.replace("_per", "").replace("_", "/"), rest) if looks_like_unit(unit)]
    return [(name, unit) for name, unit in splits if name and not unit.isdigit()]


@lru_cache(maxsize=8192)
def looks_like_unit(text: str) -> bool:
    text = re.sub(r"(?i)^(in|en) +(?=\S)", "", text)
    return bool(text) and (is_unit(text) or bool(_DEGREES.fullmatch(text) or CLOCK_UNIT.fullmatch(text)))


def bare_unit(cell: str) -> str:
    """The unit in a cell of its own, without its brackets."""
    match = _BRACKETS.fullmatch(unicodedata.normalize("NFKC", cell))
    return match[match.lastindex or 0].strip() if match else cell


@lru_cache(maxsize=8192)
def read_label(text: str, unit: str = "") -> Label:
    """The label in `text`. `unit` is one found elsewhere, such as in the row below; the text's own comes first."""
    text = " ".join(text.translate({0xFF08: "(", 0xFF09: ")", 0xFF3B: "[", 0xFF3D: "]"}).split()).rstrip(" :=：")
    if len(text) > 100:
        return Label("", text, unit)
    if (factor := _FACTOR.search(text)) and (plain := read_label(text.replace(factor[0], " "), unit)).key in UNITS:
        return replace(plain, unit=SCALED)
    splits = _splits(text)
    bracketed = bool(splits) and _BRACKETS.search(text) is not None
    whole = _exact(text, unit)
    lacking = whole and whole.key == "speed" and not whole.unit  # "rpm" is a name for it, and also its unit
    if whole and not lacking and not (bracketed and splits[0][1]):
        return whole
    found = [label for name, own in splits if (label := _exact(name, own or unit))]
    found = [label for label in found if bracketed or label.key not in (*WORDED, "segment", "index")]  # "Mud K"
    fitting = [label for label in found if label.key not in UNITS or scale_of(label.unit, label.key)]
    if label := next(iter(fitting), None) or whole:
        return label
    # "Stress 1" is a second column of stress; "Pressure drop [kg]" and "Pressure drop in kg" have a wrong unit.
    if found and (bracketed or re.search(r"(?i) (in|en) |/", text)):
        return found[-1]
    last = next(reversed(list(_BRACKETS.finditer(text))), None)
    if last and not splits and not unit and last.end() == len(text):
        stray = last[last.lastindex or 0].strip()
        if (is_name(stray) or "/" in stray) and (label := _exact(text[: last.start()], stray)):
            return replace(label, name=label.name.strip(), rank=QUALIFIED)
    splits = [(name, own or unit) for name, own in reversed(splits)]
    for name, own in splits if bracketed else [*splits, (text, unit)]:
        if label := _qualified(name, own):
            # Whatever follows "in" or a stroke was meant as a unit, and must not pass for a name.
            odd = re.search(r"(?i) (?:in|en) (.+)|/(.+)", name) if not own else None
            return replace(label, unit=(odd[1] or odd[2]).strip()) if odd else label
    return Label("", *splits[0]) if bracketed or (splits and len(splits[0][1]) > 1) else Label("", text, unit)


FANN_SPEEDS = frozenset({600, 300, 200, 100, 60, 30, 20, 10, 6, 3, 2, 1, 180, 90})
