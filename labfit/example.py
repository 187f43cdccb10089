"""The example campaign. `python -m labfit.example raw_data` writes it.

Jang's five air lifts are measurements. All else is simulated, on the papers' fluids and rigs, and says so.
"""

import csv
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook

from labfit.physics import mixtures, pipe, void
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.geometry import Couette
from labfit.physics.published import YOO_ETA
from labfit.physics.rheology import LAWS, Fluid
from labfit.physics.viscometers import RPM, newtonian_rate
from labfit.physics.water import ROOM_TEMPERATURE, water_viscosity

SIMULATED = "Simulated data, made by labfit.example"
# Okayama's two harbour muds, by density.
M_MUD = {
    density: Fluid("power-law", values)
    for density, values in {
        1106: (0.1646, 0.56),
        1141: (0.3753, 0.43),
        1202: (1.66, 0.31),
        1258: (4.485, 0.24),
        1309: (13.27, 0.15),
    }.items()
}
K_MUD = {1273: Fluid("bingham", (6.0, 0.014)), 1388: Fluid("bingham", (23.38, 0.0305))}
BORE, TAPS = 0.038, 2.5  # Okayama's loop
RATES = np.geomspace(0.5, 512, 16)

JANG = """\
"Cement raw meal air lifts at Asia Cement, measured by Jang In-ho"
Sample,Jang's lifts

Unit no.,Lift height [m],Pipe diameter [m],Gas density [kg/m3],Gas velocity [m/s],Gas flow [kg/s],Solids flow [kg/s],\
Solids pressure loss [kgf/cm2]
K0,70,0.55,1.36,15.8,5.09,57.2,0.34
K1,70,0.39,1.31,37,5.63,35.3,0.27
K2,70,0.39,1.26,25,3.75,35.3,0.27
K3,70,0.55,1.40,16.6,5.51,69.4,0.43
K4,22,0.55,1.36,15.8,5.09,57.2,0.19
"""
SETTINGS = """\
# Facts that the files do not state. The nearest labfit.toml above a file applies to it.

[files."loop/M*.csv"]
pipe_diameter = "38 mm"
tap_distance = "2.5 m"

# As Jang gives them.
[files."air-lift/*"]
particle_diameter = "23.6 um"
particle_density = "2500 kg/m3"
crowding = 1.05
"""


class Lab:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.random = np.random.RandomState(1995)  # whose stream NumPy promises never to change

    def noisy(self, values: Values, share: float) -> FloatArray:
        return values * np.exp(share * self.random.standard_normal(np.shape(values)))

    def text(self, name: str, content: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8", newline="\n")
        return path

    def table(self, name: str, facts: dict[str, Any], header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
        body = [[float(f"{cell:.5g}") if isinstance(cell, float) else cell for cell in row] for row in rows]
        lines = [[SIMULATED], *facts.items(), [], header, *body]
        path = self.text(name, "")
        if path.suffix == ".xlsx":
            book = Workbook()
            for line in lines:
                book.worksheets[0].append(line)
            for column in "ABCD":
                book.worksheets[0].column_dimensions[column].width = 24
            book.save(path)
            return
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(lines)


def _viscometers(lab: Lab) -> None:
    curve = ("Shear rate [1/s]", "Shear stress [Pa]")
    rows: list[tuple[Any, ...]] = [
        (f"M{rho}", rho, *point)
        for rho, mud in M_MUD.items()
        for point in zip(RATES, lab.noisy(mud.stress(RATES), 0.012), strict=True)
    ]
    lab.table("viscometer/M-mud.csv", {"Material": "M mud"}, ("Sample", "Density [kg/m3]", *curve), rows)

    gap, rows = Couette(21.00 / 20.04), []
    for celsius in (15, 25, 35, 45, 55):
        fuel = Fluid("power-law", (float(lab.noisy(mixtures.andrade(celsius + 273.15, 0.03, 1150.0), 0.01)), 0.8))
        read = lab.noisy(gap.wall(fuel.law, RATES, *fuel.values).stress, 0.01)
        rows += [(f"CWM {celsius} C", celsius, *point) for point in zip(RATES, read, strict=True)]
    facts = {"Material": "coal-water mixture", "Sensor": "MV IP"}
    lab.table("viscometer/coal-water.csv", facts, ("Sample", "Temperature [°C]", *curve), rows)

    rows = []
    for c in (0.2, 0.3, 0.38, 0.44, 0.49, 0.52):
        viscosity = lab.noisy(water_viscosity(ROOM_TEMPERATURE) * mixtures.krieger_dougherty(c, 3.6, 0.6), 0.015)
        rows += [
            (f"silt {c:.0%}", c, *point)
            for point in zip(RATES[8:], lab.noisy(viscosity * RATES[8:], 0.01), strict=True)
        ]
    lab.table(
        "viscometer/silt.csv",
        {"Material": "silt", "Temperature [°C]": 20},
        ("Sample", "Volume concentration [-]", *curve),
        rows,
    )

    # A thixotropic paste, ramped up and down in a wide gap.
    rpm, rows = np.geomspace(0.3, 300, 14), []
    for speeds, tau_y in ((rpm, 20.0), (rpm[::-1], 14.0)):
        stress = (
            Couette(21 / 15.2)
            .wall(LAWS["herschel-bulkley"], newtonian_rate(speeds * RPM, 21 / 15.2), tau_y, 2.0, 0.5)
            .stress
        )
        rows += list(zip(speeds, lab.noisy(stress * 2 * np.pi * 0.0152**2 * 0.06 * 1e3, 0.005), strict=True))
    radii = {"Sample": "coal paste", "Rotor radius [mm]": 15.2, "Cup radius [mm]": 21, "Rotor height [mm]": 60}
    lab.table("viscometer/coal-paste.xlsx", radii, ("Speed [rpm]", "Torque [mN·m]"), rows)

    rpm = np.array([600.0, 300, 200, 100, 6, 3])
    dial = lab.noisy(
        Couette(1.0678).wall(K_MUD[1273].law, 1.7023 * rpm, *K_MUD[1273].values).stress / 0.511, 0.01
    ).round(1)
    lab.table(
        "viscometer/K1273-fann.csv",
        {"Sample": "K1273", "Sensor": "Fann 35"},
        ("Speed [rpm]", "Dial reading [deg]"),
        zip(rpm, dial, strict=True),
    )


def _run(mud: Fluid, density: float, laminar: int, turbulent: int) -> tuple[FloatArray, FloatArray]:
    """Flows in L/min and pressure drops in kPa in Okayama's loop, with Yoo's friction where it is turbulent."""
    critical = pipe.transition_velocity(mud, density, BORE)
    velocity = critical * np.append(np.geomspace(0.05, 0.85, laminar), np.linspace(1.6, 2.6, turbulent))
    wall = pipe.laminar_wall(mud, BORE, velocity)
    darcy = pipe.yoo_omega(wall.index, 0.2, 0.15) * pipe.reynolds(density, velocity, wall.stress) ** -0.25
    stress = np.where(velocity < critical, wall.stress, darcy * density * velocity**2 / 8)
    return velocity * pipe.area(BORE) * 6e4, stress * 4 * TAPS / BORE / 1e3


def _loops(lab: Lab) -> None:
    header = ("Flow rate [L/min]", "Pressure drop [kPa]")
    facts: dict[str, Any]
    for density in (1106, 1141, 1202, 1258, 1309):
        facts = {"Sample": f"M{density}", "Material": "M mud", "Density [kg/m3]": density}
        flow, drop = _run(M_MUD[density], density, 8, 4)
        if density != 1141:
            lab.table(f"loop/M{density}.csv", facts, header, zip(flow, lab.noisy(drop, 0.01), strict=True))
            continue
        # A logger's file: a rest, then a minute at each flow, with settling, pump ripple, spikes and a sensor's offset.
        time = np.arange(60.0 * (len(flow) + 1))
        step, settling = (time // 60).astype(int), np.exp(-(time % 60) / 3)
        ripple = 1 + 0.015 * np.sin(2 * np.pi * time / 4.3)
        flows, drops = (
            (level[step] + (np.append(0, level[:-1]) - level)[step] * settling) * ripple
            for level in (np.append(0, flow), np.append(0, drop))
        )
        drops = lab.noisy(drops, 0.01) * np.where(lab.random.rand(len(time)) < 0.005, 4, 1) + lab.noisy(
            np.full(len(time), 0.12), 0.02
        )
        lab.table(
            "loop/M1141-log.csv", facts, ("Time [s]", *header), zip(time, lab.noisy(flows, 0.005), drops, strict=True)
        )

    flow, drop = _run(K_MUD[1273], 1273, 12, 0)
    facts = {"Sample": "K1273", "Pipe diameter [mm]": 38, "Tap distance [m]": TAPS, "Density [kg/m3]": 1273}
    lab.table("loop/K1273.xlsx", facts, header, zip(flow, lab.noisy(drop, 0.006), strict=True))

    for bore in (27, 50):  # Roh's bore, and a wider one
        stress = np.geomspace(12, 150, 9)
        flow = (
            pipe.laminar_velocity(Fluid("power-law", (3.0, 0.7)), bore / 1e3, stress, 1.2e-3)
            * pipe.area(bore / 1e3)
            * 6e4
        )
        facts = {"Sample": "slipping CWM", "Pipe diameter [mm]": bore, "Tap distance [m]": 0.3, "Density [kg/m3]": 1230}
        lab.table(
            f"loop/slipping-{bore}mm.csv",
            facts,
            header,
            zip(flow, lab.noisy(stress * 4 * 0.3 / bore, 0.01), strict=True),
        )

    number, rows = np.geomspace(6e3, 5e4, 6), []
    for c in (0.45, 0.465, 0.48, 0.495, 0.51, 0.52):
        darcy = lab.noisy(lab.noisy(pipe.yoo_eta(c, *YOO_ETA.values.values()), 0.015) / number, 0.01)
        rows += [(f"dredged {c:.1%}", c, *point) for point in zip(number, darcy, strict=True)]
    columns = ("Sample", "Volume concentration [-]", "Reynolds number [-]", "Darcy friction factor [-]")
    lab.table("loop/dredged-soil-friction.csv", {"Material": "dredged soil"}, columns, rows)


def _air(lab: Lab) -> None:
    bore, header = 0.082, ("Mud flow [L/min]", "Air flow [NL/min]", "Line pressure [kPa]")
    speed, share = (grid.ravel() for grid in np.meshgrid([0.2, 0.3, 0.45], [0.2, 0.35, 0.5, 0.65, 0.8], indexing="ij"))
    mud, gauge = speed * pipe.area(bore), 15e3 + 25e3 * speed + 20e3 * share
    air = mud * share / (1 - share) / void.actual_air_flow(1.0, void.ATMOSPHERE + gauge, ROOM_TEMPERATURE)
    readings = (mud * 6e4, air * 6e4, gauge / 1e3)
    rig = {"Temperature [°C]": 20, "Pipe diameter [mm]": 82}
    tank = {"Aerated length [m]": 18, "Tank diameter [m]": 0.8}
    # The mud's regime is not stated: it follows from the sample's flow parameters.
    for name, density, B_k, stated in (
        ("water", 998, 0.026, {"Regime": "turbulent"}),
        ("M1309", 1309, 0.045, {}),
    ):
        alpha = void.inoue(share, density / void.air_density(void.ATMOSPHERE + gauge, ROOM_TEMPERATURE), B_k)
        level = (
            412
            + 1e3 * alpha / void.tank_void(1.0, pipe.area(0.8), bore, 18)
            + 0.5 * lab.random.standard_normal(len(alpha))
        )
        rows = [(readings[0][0], 0.0, 9.0, 412.0), *zip(*readings, level, strict=True)]
        lab.table(
            f"void/{name}.csv",
            {"Sample": name, **stated, "Density [kg/m3]": density, **rig, **tank},
            (*header, "Tank level [mm]"),
            rows,
        )
    alpha = void.injection_void(share, 0.833, 7.02) + 0.002 * lab.random.standard_normal(len(share))
    lab.table(
        "void/injection-point.csv",
        {"Density [kg/m3]": 1309, **rig},
        (*header, "Void fraction [-]"),
        zip(*readings, alpha, strict=True),
    )

    for run, ratio in enumerate((4, 7, 11, 17, 26), 1):
        cycle = lab.noisy(void.slug_length(ratio, 40.0, 0.95), 0.02) * 0.3 / (0.5 * (1 + ratio))
        time, starts = np.arange(0, 300, 0.5), np.cumsum(lab.noisy(np.full(30, cycle), 0.06)) - cycle / 2
        age = time[:, None] - starts
        pressure = 2 + 40 * np.clip(np.minimum(age, 5 - age), 0, 1).sum(axis=1) + lab.random.standard_normal(len(time))
        flow = 0.5 * pipe.area(0.3) * 6e4
        normal = flow * ratio / void.actual_air_flow(1.0, void.ATMOSPHERE, ROOM_TEMPERATURE)
        facts = {
            "Material": "M mud",
            "Pipe diameter [mm]": 300,
            "Temperature [°C]": 20,
            header[0]: round(flow, 1),
            header[1]: round(normal),
        }
        lab.table(f"slugs/outlet-{run}.csv", facts, ("Time [s]", header[2]), zip(time, pressure.round(2), strict=True))


def write_campaign(folder: Path | str) -> None:
    lab = Lab(Path(folder))
    lab.text("labfit.toml", SETTINGS)
    lab.text("air-lift/jang.csv", JANG)
    for part in (_viscometers, _loops, _air):
        part(lab)


if __name__ == "__main__":
    write_campaign(sys.argv[1])
