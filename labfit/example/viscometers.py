"""The example's flow curves."""

import numpy as np

from labfit.example.lab import K1273, M_MUD, Lab, Row, rows_of
from labfit.physics import mixtures
from labfit.physics.arrays import FloatArray
from labfit.physics.geometry import Couette
from labfit.physics.rheology import Fluid
from labfit.physics.viscometers import RPM, newtonian_rate
from labfit.physics.water import ROOM_TEMPERATURE, water_viscosity

RATES = np.geomspace(0.5, 512, 16)
CURVE = ("Shear rate [1/s]", "Shear stress [Pa]")


def write(lab: Lab) -> None:
    _muds_by_density(lab)
    _fuel_by_temperature(lab)
    _silt_by_concentration(lab)
    _thixotropic_paste(lab)
    _fann_readings(lab)


def _stress_at_rotor(fluid: Fluid, radius_ratio: float, rates: FloatArray) -> FloatArray:
    return Couette(radius_ratio).wall(fluid.law, rates, *fluid.values).stress


def _muds_by_density(lab: Lab) -> None:
    rows: list[Row] = []
    for density, mud in M_MUD.items():
        rows += rows_of(f"M{density}", density, RATES, lab.noisy(mud.stress(RATES), 0.012))
    lab.table("viscometer/M-mud.csv", {"Material": "M mud"}, ("Sample", "Density [kg/m3]", *CURVE), rows)


def _fuel_by_temperature(lab: Lab) -> None:
    """In Roh's Haake MV IP."""
    rows: list[Row] = []
    for celsius in (15, 25, 35, 45, 55):
        consistency = float(lab.noisy(mixtures.andrade(celsius + 273.15, 0.03, 1150.0), 0.01))
        stress = _stress_at_rotor(Fluid("power-law", (consistency, 0.8)), 21.00 / 20.04, RATES)
        rows += rows_of(f"CWM {celsius} C", celsius, RATES, lab.noisy(stress, 0.01))
    facts = {"Material": "coal-water mixture", "Sensor": "MV IP"}
    lab.table("viscometer/coal-water.csv", facts, ("Sample", "Temperature [°C]", *CURVE), rows)


def _silt_by_concentration(lab: Lab) -> None:
    rates = RATES[8:]
    rows: list[Row] = []
    for concentration in (0.2, 0.3, 0.38, 0.44, 0.49, 0.52):
        relative = mixtures.krieger_dougherty(concentration, 3.6, 0.6)
        viscosity = lab.noisy(water_viscosity(ROOM_TEMPERATURE) * relative, 0.015)
        rows += rows_of(f"silt {concentration:.0%}", concentration, rates, lab.noisy(viscosity * rates, 0.01))
    facts = {"Material": "silt", "Temperature [°C]": 20}
    lab.table("viscometer/silt.csv", facts, ("Sample", "Volume concentration [-]", *CURVE), rows)


def _thixotropic_paste(lab: Lab) -> None:
    """Ramped up and down in a wide gap. Its yield stress is lower on the way down."""
    rotor, cup, height = 15.2, 21, 60  # mm
    millinewton_metres_per_pascal = 2 * np.pi * rotor**2 * height * 1e-6
    up = np.geomspace(0.3, 300, 14)
    rows: list[Row] = []
    for rpm, yield_stress in ((up, 20.0), (up[::-1], 14.0)):
        paste = Fluid("herschel-bulkley", (yield_stress, 2.0, 0.5))
        stress = _stress_at_rotor(paste, cup / rotor, newtonian_rate(rpm * RPM, cup / rotor))
        rows += rows_of(rpm, lab.noisy(stress * millinewton_metres_per_pascal, 0.005))
    facts = {"Sample": "coal paste", "Rotor radius [mm]": rotor, "Cup radius [mm]": cup, "Rotor height [mm]": height}
    lab.table("viscometer/coal-paste.xlsx", facts, ("Speed [rpm]", "Torque [mN·m]"), rows)


def _fann_readings(lab: Lab) -> None:
    radius_ratio, rate_per_rpm, pascals_per_degree = 1.0678, 1.7023, 0.511  # of the R1-B1-F1
    rpm = np.array([600.0, 300, 200, 100, 6, 3])
    dial = _stress_at_rotor(K1273, radius_ratio, rate_per_rpm * rpm) / pascals_per_degree
    rows = rows_of(rpm, lab.noisy(dial, 0.01).round(1))
    facts = {"Sample": "K1273", "Sensor": "Fann 35"}
    lab.table("viscometer/K1273-fann.csv", facts, ("Speed [rpm]", "Dial reading [deg]"), rows)
