"""The example's void fractions, slug traces and air lifts."""

from dataclasses import dataclass

import numpy as np

from labfit.example.lab import LITRES_A_MINUTE, Lab, rows_of
from labfit.physics import pipe, void
from labfit.physics.arrays import FloatArray
from labfit.physics.water import ROOM_TEMPERATURE

BORE, AERATED_LENGTH, TANK = 0.082, 18, 0.8
LEVEL_AT_REST = 412.0  # mm
RIG = {"Temperature [°C]": 20, "Pipe diameter [mm]": 82}
MUD_FLOW, AIR_FLOW, PRESSURE = "Mud flow [L/min]", "Air flow [NL/min]", "Line pressure [kPa]"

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


@dataclass(frozen=True)
class Flows:
    """Every pair of three mud velocities and five shares of air."""

    air_share: FloatArray
    gauge: FloatArray  # Pa
    mud: FloatArray  # L/min
    air: FloatArray  # NL/min


def write(lab: Lab) -> None:
    flows = _flows()
    _tank_run(lab, flows, {"Sample": "water", "Regime": "turbulent"}, density=998, B_k=0.026)
    _tank_run(lab, flows, {"Sample": "M1309"}, density=1309, B_k=0.045)  # its regime follows from its flow curve
    _injection_point(lab, flows)
    for number, air_to_mud in enumerate((4, 7, 11, 17, 26), 1):
        _slug_trace(lab, number, air_to_mud)
    lab.text("air-lift/jang.csv", JANG)


def _normal(air_flow: FloatArray | float, gauge: FloatArray | float) -> FloatArray:
    return np.asarray(air_flow / void.actual_air_flow(1.0, void.ATMOSPHERE + gauge, ROOM_TEMPERATURE))


def _flows() -> Flows:
    velocity = np.repeat([0.2, 0.3, 0.45], 5)
    share = np.tile([0.2, 0.35, 0.5, 0.65, 0.8], 3)
    gauge = 15e3 + 25e3 * velocity + 20e3 * share
    mud = velocity * pipe.area(BORE) * LITRES_A_MINUTE
    return Flows(share, gauge, mud, _normal(mud * share / (1 - share), gauge))


def _tank_run(lab: Lab, flows: Flows, sample: dict[str, str], density: float, B_k: float) -> None:
    air_density = void.air_density(void.ATMOSPHERE + flows.gauge, ROOM_TEMPERATURE)
    fraction = void.inoue(flows.air_share, np.asarray(density / air_density), np.asarray(B_k))
    rise = 1e3 * fraction / void.tank_void(1.0, pipe.area(TANK), BORE, AERATED_LENGTH)
    level = LEVEL_AT_REST + rise + 0.5 * lab.random.standard_normal(len(fraction))
    without_air = (flows.mud[0], 0.0, 9.0, LEVEL_AT_REST)
    rows = [without_air, *rows_of(flows.mud, flows.air, flows.gauge / 1e3, level)]
    facts = {
        **sample,
        "Density [kg/m3]": density,
        **RIG,
        "Aerated length [m]": AERATED_LENGTH,
        "Tank diameter [m]": TANK,
    }
    lab.table(f"void/{sample['Sample']}.csv", facts, (MUD_FLOW, AIR_FLOW, PRESSURE, "Tank level [mm]"), rows)


def _injection_point(lab: Lab, flows: Flows) -> None:
    fraction = void.injection_void(flows.air_share, np.asarray(0.833), np.asarray(7.02))
    fraction += 0.002 * lab.random.standard_normal(len(fraction))
    header = (MUD_FLOW, AIR_FLOW, PRESSURE, "Void fraction [-]")
    rows = rows_of(flows.mud, flows.air, flows.gauge / 1e3, fraction)
    lab.table("void/injection-point.csv", {"Density [kg/m3]": 1309, **RIG}, header, rows)


def _slug_trace(lab: Lab, number: int, air_to_mud: float) -> None:
    """Near the outlet of a site's line. Each slug raises the pressure for five seconds."""
    bore, mud_velocity = 0.3, 0.5
    length = lab.noisy(void.slug_length(air_to_mud, 40.0, 0.95), 0.02) * bore
    cycle = length / (mud_velocity * (1 + air_to_mud))
    arrivals = np.cumsum(lab.noisy(np.full(30, cycle), 0.06)) - cycle / 2
    time = np.arange(0, 300, 0.5)
    since_arrival = time[:, None] - arrivals
    pulses = np.clip(np.minimum(since_arrival, 5 - since_arrival), 0, 1).sum(axis=1)
    pressure = 2 + 40 * pulses + lab.random.standard_normal(len(time))
    flow = mud_velocity * pipe.area(bore) * LITRES_A_MINUTE
    facts = {
        "Material": "M mud",
        "Pipe diameter [mm]": 300,
        "Temperature [°C]": 20,
        MUD_FLOW: round(flow, 1),
        AIR_FLOW: round(float(_normal(flow * air_to_mud, 0.0))),
    }
    lab.table(f"slugs/outlet-{number}.csv", facts, ("Time [s]", PRESSURE), rows_of(time, pressure.round(2)))
