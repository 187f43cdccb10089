"""A water run that checks a steel loop, and sand carried through the same loop."""

import numpy as np

from labfit.example.lab import LITRES_A_MINUTE, Lab, rows_of
from labfit.physics.friction import colebrook_darcy
from labfit.physics.pipe import area
from labfit.physics.settling import Suspension
from labfit.physics.water import ROOM_TEMPERATURE, water_density, water_viscosity

BORE, TAPS, ROUGHNESS = 0.1, 4.0, 20e-6
RIG = {"Temperature [°C]": 20, "Pipe diameter [mm]": 1e3 * BORE, "Tap distance [m]": TAPS}
HEADER = ("Flow rate [L/min]", "Pressure drop [kPa]")
K, M = 110.0, 1.4  # of Durand's law: not the published ones, as a lab's own seldom are


def write(lab: Lab) -> None:
    density, viscosity = float(water_density(ROOM_TEMPERATURE)), float(water_viscosity(ROOM_TEMPERATURE))
    velocity = np.geomspace(0.6, 5, 12)
    darcy = colebrook_darcy(density * velocity * BORE / viscosity, ROUGHNESS / BORE)
    drop = darcy * TAPS / BORE * density * velocity**2 / 2
    rows = rows_of(velocity * area(BORE) * LITRES_A_MINUTE, lab.noisy(drop / 1e3, 0.005))
    lab.table("loop/water-check.csv", {"Sample": "water check", **RIG}, HEADER, rows)

    sand = Suspension(0.3e-3, 2650.0, 0.15, density, viscosity)
    velocity = np.linspace(1.7, 5, 12)
    drop = sand.stress(BORE, velocity, ROUGHNESS, K, M) * 4 * TAPS / BORE
    facts = {
        "Sample": "sand",
        **RIG,
        "Roughness [mm]": 1e3 * ROUGHNESS,
        "Volume concentration [-]": sand.concentration,
        "Particle diameter [mm]": 1e3 * sand.particle_diameter,
        "Particle density [kg/m3]": sand.particle_density,
    }
    rows = rows_of(velocity * area(BORE) * LITRES_A_MINUTE, lab.noisy(drop / 1e3, 0.008))
    lab.table("loop/sand.csv", facts, HEADER, rows)
