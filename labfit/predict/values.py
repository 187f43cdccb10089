"""The values that the jobs take: their units, their limits and what to say of them."""

from contextlib import suppress
from typing import NamedTuple

from labfit.errors import LabfitError
from labfit.importers.units import parse_value

Value = float | str
TINY, HUGE = 1e-12, 1e12  # beyond these the powers in the equations overflow


class Input(NamedTuple):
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


def option(name: str) -> str:
    return "--" + name.replace("_", "-")


def needed(name: str, given: Value | None) -> float:
    """A value in SI, or the reason why it cannot be used."""
    unit, meaning, example, low, high = INPUTS[name]
    if given is None:
        raise LabfitError(f'{option(name)} is missing: the {meaning.partition(";")[0]}, such as "{example}".')
    try:
        value = _parse(name, given, unit)
    except LabfitError as error:
        raise LabfitError(f"{option(name)}: {error}") from None
    if low <= value <= high:
        return value
    if value <= 0 < low:
        raise LabfitError(f'{option(name)} must be above zero, not "{given}".')
    limit = f"at least {low:g} {unit}" if value < low else f"at most {high:g} {unit}"
    bare = f" A bare number is in {unit}." if unit and str(given).rstrip()[-1].isdigit() and value > 0 else ""
    raise LabfitError(f'{option(name)} must be {limit.strip()}, not "{given}".{bare} Write it like "{example}".')


def _parse(name: str, given: Value, unit: str) -> float:
    if name == "hours" and str(given).rstrip()[-1:].isalpha():
        return parse_value(given, "s") / 3600
    if name == "K":
        with suppress(LabfitError):
            return parse_value(given, "Pa s")
    return parse_value(given, unit)


def optional(name: str, given: Value | None) -> float | None:
    return None if given is None else needed(name, given)
