"""Rotational viscometers: from speed and torque to rate and stress."""

import re
from dataclasses import dataclass

import numpy as np

from labfit.physics.arrays import Like, Values

RPM = 2 * np.pi / 60


def newtonian_rate(speed: Like, ratio: float) -> Like:
    """γ_N = 2Ωδ²/(δ² − 1), the rate at the rotor if the fluid were Newtonian; Ω in rad/s and δ = Ra/Ri."""
    return 2 * speed * ratio**2 / (ratio**2 - 1)


def rotor_stress(torque: Like, radius: float, height: float) -> Like:
    """τ = torque/(2π·Ri²·h)."""
    return torque / (2 * np.pi * radius**2 * height)


def roh_factor(flow_index: Values, ratio: Values) -> Values:
    """C_pn = nδ²(1 − δ^(−2/n))/(δ² − 1): the Newtonian rate over the true one, for a power law (Roh)."""
    return flow_index * ratio**2 * (1 - ratio ** (-2 / flow_index)) / (ratio**2 - 1)


def field_values(dial_600: float, dial_300: float) -> tuple[float, float]:
    """The oilfield's plastic viscosity (cP) and yield point (lb/100 ft²) from a Fann's dial at 600 and 300 rpm."""
    return dial_600 - dial_300, 2 * dial_300 - dial_600


@dataclass(frozen=True)
class Sensor:
    """What is known of a sensor; NaN is unknown."""

    name: str
    pattern: str  # matches its name in lower case, with no spaces or punctuation
    ratio: float = np.nan
    rate_per_rpm: float = np.nan
    rotor_radius: float = np.nan
    stress_per_degree: float = np.nan


_SPINDLES = {"SC4-18": 1.32, "SC4-21": 0.93, "SC4-27": 0.34, "SC4-31": 0.34, "SC4-34": 0.28}

SENSORS = (
    # Roh gives the radii, and not the height.
    Sensor("Haake MV IP", r"mv[i1]p(?![a-z])", ratio=21.00 / 20.04, rotor_radius=0.02004),
    # The standard rotor, bob and spring only: any other has other factors.
    Sensor(
        "Fann 35 (R1-B1-F1)",
        r"^(?!.*(r[2-9]|b[2-9]|f0|f[2-9]|f10))(.*fann(model)?(35|vg|viscometer|r1|$)|r1b1(f1)?$)",
        ratio=1.0678,
        rate_per_rpm=1.7023,
        stress_per_degree=0.511,
    ),
    *(Sensor(f"Brookfield {name}", f"sc4{name[-2:]}", rate_per_rpm=factor) for name, factor in _SPINDLES.items()),
    Sensor("Brookfield ULA", r"^(brookfield)?(spindle)?(ula|uladapter)", rate_per_rpm=1.223),
)


def is_disc(name: str) -> bool:
    """Brookfield's disc and T-bar spindles, which have no defined shear rate."""
    return bool(re.search(r"(?i)\b((rv|lv|ha|hb)\W?0?[1-7]|s[06][1-7]|t-[a-f]|t-bar|dis[ck])\b", name))


def find_sensor(name: str) -> Sensor | None:
    plain = re.sub(r"[\W_]", "", name.casefold())
    return next((sensor for sensor in SENSORS if re.search(sensor.pattern, plain)), None)
