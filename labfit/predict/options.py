"""The values that the jobs take: their units, their limits and what to say of them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from labfit.errors import LabfitError
from labfit.language import read_value

Value = float | str
TINY, HUGE = 1e-12, 1e12  # beyond these the powers in the equations overflow
BARE_IS_SI = "Check the units: a bare number is SI."


@dataclass(frozen=True)
class Input:
    unit: str
    meaning: str
    example: str
    low: float = TINY
    high: float = HUGE


INPUTS = {
    "tau_y": Input("Pa", "yield stress; 0 unless given", "6 Pa", low=0),
    "K": Input("Pa s^n", "consistency, or the viscosity where n is 1", "0.014"),
    "n": Input("", "flow index", "0.6", 0.01, 10),
    "density": Input("kg/m^3", "density of the fluid", "1250 kg/m3", 100, 25e3),
    "temperature": Input("K", "temperature", "20 degC", 200, 700),
    "concentration": Input("", "solids by volume, for Yoo's η(c)", "49 %", high=0.9),
    "roughness": Input("m", "roughness of the wall", "0.05 mm", low=0),
    "length": Input("m", "length of the pipe", "500 m"),
    "rise": Input("m", "height of the outlet above the inlet", "12 m", low=-HUGE),
    "diameter": Input("m", "bore", "200 mm", 1e-5, 20),
    "flow": Input("m^3/s", "flow of the fluid", "100 m3/h"),
    "pressure_drop": Input("Pa", "inlet less outlet pressure", "6 bar", low=-HUGE),
    "power": Input("W", "hydraulic power", "40 kW"),
    "gradient": Input("", "head of the fluid that drives it, per length of pipe", "2 %"),
    "pipe_price": Input("", "price of the pipe per kg and year", "0.6"),
    "wall_ratio": Input("", "wall thickness over bore", "0.03", high=1),
    "pipe_density": Input("kg/m^3", "density of the pipe's material", "7850 kg/m3", 100, 25e3),
    "energy_price": Input("", "price per kWh", "0.11"),
    "hours": Input("", "hours of pumping a year", "4000", high=8784),
    "efficiency": Input("", "efficiency of pump and motor", "70 %", high=1),
    "air_flow": Input("Nm^3/s", "air flow at 0 °C and 101.325 kPa", "1500 Nm3/h"),
    "cycle_time": Input("s", "time from one slug's arrival to the next", "10 s"),
    "solids_flow": Input("kg/s", "mass flow of powder", "180 t/h"),
    "gas_flow": Input("kg/s", "mass flow of air", "5 kg/s"),
    "gas_density": Input("kg/m^3", "density of the air in the pipe", "1.36 kg/m3"),
    "gas_velocity": Input("m/s", "superficial air velocity; from the gas flow unless given", "15 m/s"),
    "particle_diameter": Input("m", "particle size", "24 um"),
    "particle_density": Input("kg/m^3", "density of the particles", "2500 kg/m3", high=25e3),
    "fanning": Input("", "Fanning friction factor of the air alone", "0.004", high=1),
    "H": Input("", "H of ξ_v = H·m^J", "1.2"),
    "J": Input("", "J of ξ_v = H·m^J", "-0.13", -10, 10),
    "crowding": Input("", "crowding factor F₀; from the voidage unless given", "1.05", low=1),
    "drag": Input("", "drag coefficient; 0.44 unless given", "0.44"),
}


class Option(str):
    """An option's keyword, as a part of a message."""


class OptionError(LabfitError):
    """A message in parts, so that the terminal can name an option by its flag and the page by its label."""

    def __str__(self) -> str:
        return self.worded(flag)

    def worded(self, label_of: Callable[[str], str]) -> str:
        return "".join(label_of(part) if isinstance(part, Option) else part for part in self.args)


def flag(name: str) -> str:
    if name == "results":
        return "--from"
    return "--" + name.replace("_", "-")


def listed(names: Iterable[object], most: int = 20) -> str:
    quoted = [f'"{name}"' for name in dict.fromkeys(names)]
    text = ", ".join(quoted[:most])
    if len(quoted) > most:
        text += f" and {len(quoted) - most} more"
    return text


def needed(name: str, given: Value | None) -> float:
    """A value in SI, or the reason why it cannot be used."""
    wanted = INPUTS[name]
    if given is None:
        meaning = wanted.meaning.partition(";")[0]
        raise OptionError(Option(name), f' is missing: the {meaning}, such as "{wanted.example}".')
    try:
        value = _parse(name, given)
    except LabfitError as error:
        raise OptionError(Option(name), f": {error}") from None
    if not wanted.low <= value <= wanted.high:
        raise OptionError(Option(name), _out_of_range(wanted, value, given))
    return value


def optional(name: str, given: Value | None) -> float | None:
    if given is None:
        return None
    return needed(name, given)


def _parse(name: str, given: Value) -> float:
    if name == "hours" and _has_unit(given):
        return read_value(given, "s") / 3600
    if name == "K":
        with suppress(LabfitError):
            return read_value(given, "Pa s")
    return read_value(given, INPUTS[name].unit)


def _has_unit(given: Value) -> bool:
    try:
        float(given)
    except ValueError:
        return True
    return False


def _out_of_range(wanted: Input, value: float, given: Value) -> str:
    if value <= 0 < wanted.low:
        return f' must be above zero, not "{given}".'
    limit = f"at most {wanted.high:g} {wanted.unit}"
    if value < wanted.low:
        limit = f"at least {wanted.low:g} {wanted.unit}"
    text = f' must be {limit.strip()}, not "{given}".'
    if wanted.unit and value > 0 and not _has_unit(given):
        text += f" A bare number is in {wanted.unit}."
    return f'{text} Write it like "{wanted.example}".'
