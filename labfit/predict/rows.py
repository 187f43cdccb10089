"""An answer's numbers in an engineer's units."""

from dataclasses import dataclass

from labfit.records.fits import Interval
from labfit.report.text.numbers import celsius, number_text, pretty_unit


@dataclass(frozen=True)
class Shown:
    """The SI unit behind one that is shown, and the size of the shown one in it."""

    si_unit: str
    size: float = 1.0


_UNITS = {
    "mm": Shown("m", 1e-3),
    "m³/h": Shown("m^3/s", 1 / 3600),
    "kPa": Shown("Pa", 1e3),
    "kPa gauge": Shown("Pa", 1e3),
    "kW": Shown("W", 1e3),
}


@dataclass(frozen=True)
class Row:
    """A line of an answer's table, in `unit`."""

    label: str
    value: float | str
    unit: str
    band: Interval | None = None
    band_label: str = "95 %"
    is_solved: bool = False  # the value that was asked for

    @property
    def value_text(self) -> str:
        if isinstance(self.value, str):
            return self.value
        return _text(self.value)

    @property
    def band_text(self) -> str:
        return " to ".join(map(_text, self.band or ()))


def shown_unit(unit: str) -> Shown:
    return _UNITS.get(unit, Shown(unit))


def in_unit(value: float, unit: str) -> str:
    """An SI value in another unit: `in_unit(0.2, "mm")` is "200 mm"."""
    return f"{_text(value / shown_unit(unit).size)} {unit}".rstrip()


def in_words(value: float, si_unit: str) -> str:
    if si_unit == "K":
        return f"{number_text(celsius(value))} °C"
    return f"{_text(value)} {pretty_unit(si_unit)}".rstrip()


def _text(value: float) -> str:
    """Four digits. A Reynolds number reads better as 25,000 than as 2.5e4."""
    if 1e4 <= abs(value) < 1e9:
        return f"{float(f'{value:.4g}'):,.0f}"
    return number_text(value)
