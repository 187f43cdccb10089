"""Where a text has subscripts and powers. Only this field's symbols count, so a sample called M_2 keeps its name."""

import re
from typing import Literal

Position = Literal["base", "sub", "super"]

_SUBSCRIPT = r"(?:(?<=[τμξργηνψ])|(?<=\b[ABCDFGKPUVcdgiltu]))_(?P<sub>[a-z]+\b|[0N∞])"  # τ_y, B_k
_POWER = r"(?<=[^\s^])\^(?P<super>[a-zJ]\b|¼|\d\.\d+|\([-−+/·.,0-9a-zα-ω_ ]+\))"  # c^m, Re^(−1/4)
_SCRIPT = re.compile(f"{_SUBSCRIPT}|{_POWER}")


def runs(text: str) -> list[tuple[str, Position]]:
    """ "τ_y = 2" is ("τ", "base"), ("y", "sub"), (" = 2", "base")."""
    found: list[tuple[str, Position]] = []
    start = 0
    for match in _SCRIPT.finditer(text):
        found.append((text[start : match.start()], "base"))
        if match["sub"]:
            found.append((match["sub"], "sub"))
        else:
            found.append((match["super"].strip("()").replace("_", ""), "super"))
        start = match.end()
    found.append((text[start:], "base"))
    return [run for run in found if run[0]]


def split_after_scripts(text: str) -> tuple[str, str]:
    """Up to the end of its last subscript or power, and the rest."""
    end = max((match.end() for match in _SCRIPT.finditer(text)), default=0)
    return text[:end], text[end:]
