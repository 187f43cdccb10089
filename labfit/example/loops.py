"""The example's pipe loops and friction factors."""

import numpy as np

from labfit.example.lab import K1273, LITRES_A_MINUTE, M_MUD, Lab, Row, rows_of
from labfit.physics import pipe
from labfit.physics.arrays import FloatArray
from labfit.physics.published import YOO_ETA
from labfit.physics.rheology import Fluid

BORE, TAPS = 0.038, 2.5  # Okayama's loop
HEADER = ("Flow rate [L/min]", "Pressure drop [kPa]")
LOGGED = 1141  # the density of the one mud whose run is a logger's file
HOLD = 60  # seconds at each flow of that run


def write(lab: Lab) -> None:
    _m_muds(lab)
    _k_mud(lab)
    _slipping_fuel(lab)
    _dredged_soil(lab)


def _run(mud: Fluid, density: float, laminar: int, turbulent: int) -> tuple[FloatArray, FloatArray]:
    """So many flows in L/min, and their pressure drops in kPa. Turbulent friction is of Yoo's form."""
    critical = pipe.transition_velocity(mud, density, BORE)
    velocity = critical * np.append(np.geomspace(0.05, 0.85, laminar), np.linspace(1.6, 2.6, turbulent))
    wall = pipe.laminar_wall(mud, BORE, velocity)
    darcy = pipe.yoo_omega(wall.index, 0.2, 0.15) * pipe.reynolds(density, velocity, wall.stress) ** -0.25
    stress = np.where(velocity < critical, wall.stress, darcy * density * velocity**2 / 8)
    return velocity * pipe.area(BORE) * LITRES_A_MINUTE, stress * 4 * TAPS / BORE / 1e3


def _m_muds(lab: Lab) -> None:
    for density, mud in M_MUD.items():
        facts = {"Sample": f"M{density}", "Material": "M mud", "Density [kg/m3]": density}
        flow, drop = _run(mud, density, laminar=8, turbulent=4)
        if density == LOGGED:
            lab.table(f"loop/M{density}-log.csv", facts, ("Time [s]", *HEADER), _log(lab, flow, drop))
        else:
            lab.table(f"loop/M{density}.csv", facts, HEADER, rows_of(flow, lab.noisy(drop, 0.01)))


def _log(lab: Lab, flow: FloatArray, drop: FloatArray) -> list[Row]:
    """A rest and then each flow in turn, with spikes and an offset on the pressure."""
    time = np.arange(float(HOLD * (len(flow) + 1)))
    drops = lab.noisy(_in_time(drop, time), 0.01)
    spikes = np.where(lab.random.rand(len(time)) < 0.005, 4, 1)
    offset = lab.noisy(np.full(len(time), 0.12), 0.02)
    return rows_of(time, lab.noisy(_in_time(flow, time), 0.005), drops * spikes + offset)


def _in_time(levels: FloatArray, time: FloatArray) -> FloatArray:
    """Steps from rest through the levels, each settling within seconds, under the pump's ripple."""
    step = (time // HOLD).astype(int)
    level = np.append(0, levels)
    previous = np.append(0, level[:-1])
    unsettled = (previous - level)[step] * np.exp(-(time % HOLD) / 3)
    return (level[step] + unsettled) * (1 + 0.015 * np.sin(2 * np.pi * time / 4.3))


def _k_mud(lab: Lab) -> None:
    flow, drop = _run(K1273, 1273, laminar=12, turbulent=0)
    facts = {"Sample": "K1273", "Pipe diameter [mm]": 38, "Tap distance [m]": TAPS, "Density [kg/m3]": 1273}
    lab.table("loop/K1273.xlsx", facts, HEADER, rows_of(flow, lab.noisy(drop, 0.006)))


def _slipping_fuel(lab: Lab) -> None:
    """In Roh's bore and a wider one."""
    fuel, slip, taps = Fluid("power-law", (3.0, 0.7)), 1.2e-3, 0.3
    stress = np.geomspace(12, 150, 9)
    for millimetres in (27, 50):
        bore = millimetres / 1e3
        flow = pipe.laminar_velocity(fuel, bore, stress, slip) * pipe.area(bore) * LITRES_A_MINUTE
        drop = lab.noisy(stress * 4 * taps / bore / 1e3, 0.01)
        facts = {
            "Sample": "slipping CWM",
            "Pipe diameter [mm]": millimetres,
            "Tap distance [m]": taps,
            "Density [kg/m3]": 1230,
        }
        lab.table(f"loop/slipping-{millimetres}mm.csv", facts, HEADER, rows_of(flow, drop))


def _dredged_soil(lab: Lab) -> None:
    """Yoo's laminar friction, with scatter between the samples as well as within each."""
    reynolds = np.geomspace(6e3, 5e4, 6)
    rows: list[Row] = []
    for concentration in (0.45, 0.465, 0.48, 0.495, 0.51, 0.52):
        eta = lab.noisy(pipe.yoo_eta(concentration, *YOO_ETA.values.values()), 0.015)
        rows += rows_of(f"dredged {concentration:.1%}", concentration, reynolds, lab.noisy(eta / reynolds, 0.01))
    header = ("Sample", "Volume concentration [-]", "Reynolds number [-]", "Darcy friction factor [-]")
    lab.table("loop/dredged-soil-friction.csv", {"Material": "dredged soil"}, header, rows)
