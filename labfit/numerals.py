"""Numbers as people write them: 1.234,5 and 1'234.5, 1.5×10⁻³, and 38 ± 0.2 mm."""

import math
import re
import unicodedata

LONGEST = 100  # characters; longer text is a remark, whatever it starts with

_NUMBER = r"[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER_AND_REST = re.compile(rf"({_NUMBER})\s*(.*)")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 and 1.234
_GROUPED_BY = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{2,3})*\.\d{3}(,\d*)?"),
}
_INCHES = re.compile(r'(?:(\d{1,3})[ -])?(\d{1,2})[/⁄](2|4|8|16|32|64) ?(?:in\.?|inch|inches|"|′′|”)')  # 1 1/2 in
_IN_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_PLUS_MINUS = re.compile(r"±|\+/?-")
_BRACKETED_TOLERANCE = re.compile(r"([^(]*)\(([^()]*±[^()]*)\)(.*)")  # "(38 ± 0.2) mm" and "38 mm (±0.2)"


def measure(text: str, decimal: str = ".") -> tuple[float, str]:
    """A text's number and whatever follows it; NaN where it has none. `decimal` settles only 1,234 and 1.234."""
    if decimal != "," and "_" not in text:
        try:
            return _finite(float(text)), ""
        except ValueError:
            pass
    if inches := _INCHES.fullmatch(unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text))):
        return int(inches[1] or 0) + int(inches[2]) / int(inches[3]), "in"
    digits, rest = split_number(text)
    try:
        value = float(_without_grouping(digits, decimal).replace(",", "."))
    except ValueError:
        return math.nan, ""
    if bracketed := _IN_BRACKETS.fullmatch(rest):
        rest = (bracketed[1] or bracketed[2] or "").strip()
    return _finite(value), rest


def split_number(text: str) -> tuple[str, str]:
    """The number at the start of a text, as it is written, and the rest. Both are empty where there is none."""
    if len(text) >= LONGEST:
        return "", ""
    if not text.isascii():
        text = re.sub(r"\s*[×x·]\s*10(?=[⁻⁺]?[⁰¹²³⁴-⁹])", "e", text)
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").replace("–", "-")
    match = _NUMBER_AND_REST.fullmatch(re.sub(r"\s*[×x*]\s*10\^", "e", text).lstrip("'"))
    if match is None:
        return "", ""
    return match[1], match[2]


def is_ambiguous(text: str, mark: str) -> bool:
    """Whether `mark` in this text could be a decimal mark or a thousands mark."""
    if mark not in text:
        return False
    digits, _ = split_number(text)
    return mark in digits and _EITHER_MARK.fullmatch(digits) is not None


def split_tolerance(text: str) -> tuple[str, str]:
    """From "38 ± 0.2 mm" or "38 mm ± 0.2" to ("38 mm", "0.2 mm"). With no tolerance, the second is empty."""
    plain = _PLUS_MINUS.sub("±", text, count=1)
    if bracketed := _BRACKETED_TOLERANCE.fullmatch(plain):
        plain = " ".join(bracketed.groups())
    before, _, after = plain.partition("±")
    value, value_unit = split_number(before.strip())
    limit, limit_unit = split_number(after.strip())
    if not value or not limit:
        return text, ""
    value_unit = value_unit or limit_unit
    return f"{value} {value_unit}".strip(), f"{limit} {limit_unit or value_unit}".strip()


def _without_grouping(digits: str, decimal: str) -> str:
    digits = re.sub("[ '’]", "", digits).lower().replace("d", "e")
    if _EITHER_MARK.fullmatch(digits):
        thousands = {".": ",", ",": "."}.get(decimal, "")
        return digits.replace(thousands, "")
    for thousands, grouped in _GROUPED_BY.items():
        if grouped.fullmatch(digits):
            return digits.replace(thousands, "")
    return digits


def _finite(value: float) -> float:
    if math.isfinite(value):
        return value
    return math.nan
