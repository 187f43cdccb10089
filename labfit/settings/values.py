"""A stated number with its unit, in SI.

An error here is the end of a sentence, such as "has no unit". The caller knows what and where, and starts it.
"""

import math

from labfit.errors import LabfitError
from labfit.language import scale_in, scale_of
from labfit.numerals import is_ambiguous, measure
from labfit.physics.rheology import LAWS
from labfit.records.inputs import Fact
from labfit.records.quantities import STATED, Sign, handed_on
from labfit.units import ATMOSPHERE, USUAL, usual_units

TAKEN_AS_NORMAL = ", taken as normal"  # ends the source of an air flow whose unit does not say so


def number_and_unit(value: object) -> tuple[float, str]:
    text = str(value).strip()
    number, unit = measure(text)
    if math.isnan(number):
        raise LabfitError("is not a number")
    if is_ambiguous(text, ","):
        raise LabfitError("could hold a decimal comma or a thousands mark; write it with neither")
    return number, unit


def wrong_unit(unit: str, usual: tuple[str, ...]) -> LabfitError:
    if not unit:
        return LabfitError("has no unit")
    return LabfitError(f'has the unit "{unit}", which does not fit; use {", ".join(usual)}')


def to_si(key: str, value: float, unit: str, absolute: bool = False) -> float:
    """A fact's value in SI. `absolute` is for a pressure whose label says so."""
    scale = scale_of(unit, key)
    if scale is None:
        raise wrong_unit(unit, usual_units(key))
    si = scale.to_si(value)
    if STATED[handed_on(key).key].gauge and (absolute or scale.absolute):
        si -= ATMOSPHERE
    return possible(key, si)


def possible(key: str, value: float) -> float:
    """The value, if the quantity can take it."""
    sign = STATED[handed_on(key).key].sign
    if not math.isfinite(value):
        raise LabfitError("is not a number")
    if sign is Sign.FRACTION and value >= 1:
        raise LabfitError("is 100 % or more, which is impossible; a percentage needs its % sign")
    if sign is Sign.ANY or value > 0 or (value == 0 and sign is not Sign.POSITIVE):
        return value
    if key == "temperature":
        raise LabfitError("is at or below absolute zero")
    raise LabfitError("must be above zero")


def is_plain_air(key: str, unit: str) -> bool:
    """Whether it is an air flow whose unit does not say that it is normal."""
    return key == "air_flow" and scale_of(unit, "flow_rate") is not None


def numeric_fact(key: str, number: float, unit: str, source: str, is_si: bool = False) -> dict[str, Fact]:
    """The fact under the key that it is handed on by: a rotor's diameter becomes its radius."""
    if is_si:
        value = possible(key, number)
    else:
        value = to_si(key, number, unit)
    is_plain = is_plain_air(key, unit)
    if is_plain:
        source += TAKEN_AS_NORMAL
    target = handed_on(key)
    return {target.key: Fact(value * target.factor, STATED[target.key].unit, source, taken_as_normal=is_plain)}


def declared_units(parameter: str) -> list[str]:
    """The units that the flow laws give to "n" or "bingham.mu_p"; none where no law has such a parameter."""
    model, _, name = parameter.rpartition(".")
    laws = [law for key, law in LAWS.items() if model in ("", key)]
    return list(dict.fromkeys(each.unit for law in laws for each in law.coefficients if each.name == name))


def parameter_in_si(parameter: str, number: float, unit: str) -> tuple[float, str]:
    """A value of a model's parameter with its SI unit, for the fit to check. A bare number is in SI already."""
    if not unit:
        return number, ""
    declared = declared_units(parameter)
    for si_unit in declared or USUAL:
        if scale := scale_in(unit, si_unit):
            return scale.to_si(number), si_unit
    if declared:
        raise wrong_unit(unit, USUAL.get(declared[0], (declared[0],)))
    raise LabfitError(f'has the unit "{unit}", which does not fit; give a bare number in SI')
