"""Liquid water at atmospheric pressure, from 0 to 100 °C. Temperatures are in kelvin."""

from labfit.physics.arrays import Like

ZERO_CELSIUS = 273.15
ROOM_TEMPERATURE = 293.15
BOILING_POINT = 373.15


def is_liquid_water(temperature: float) -> bool:
    """Whether water is liquid at this temperature, which is also where the two formulas below hold."""
    return ZERO_CELSIUS <= temperature <= BOILING_POINT


def water_density(temperature: Like) -> Like:
    """Kell's (1975) polynomial, kg/m³."""
    t = temperature - ZERO_CELSIUS
    top = 999.83952 + t * (
        16.945176 + t * (-7.9870401e-3 + t * (-46.170461e-6 + t * (105.56302e-9 - 280.54253e-12 * t)))
    )
    return top / (1 + 16.879850e-3 * t)


def water_viscosity(temperature: Like) -> Like:
    """The four-term form of Pátek and others (2009) for the IAPWS viscosity at 0.1 MPa, Pa·s."""
    t = temperature / 300
    return 1e-6 * (280.68 * t**-1.9 + 511.45 * t**-7.7 + 61.131 * t**-19.6 + 0.45903 * t**-40)
