"""The pressure along a line of mud with injected air."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.air_line import AirLine, Void, separated
from labfit.physics.arrays import Values
from labfit.physics.published import INJECTION_VOID
from labfit.physics.void import ATMOSPHERE, injection_void, inoue, slug_length
from labfit.physics.water import ROOM_TEMPERATURE
from labfit.predict.answers import Answer, arithmetic, in_unit, in_words, shown
from labfit.predict.bands import Coefficients, around
from labfit.predict.slurry import FluidOptions, Slurry, slurry
from labfit.predict.stored import Results
from labfit.predict.values import Value, needed, optional
from labfit.records.charts import Axis, Chart, Panel, Series
from labfit.records.inputs import FloatArray

SOUND = 340.0  # m/s
MOST_SLUGS = 100_000
STATIONS, INSTANTS = 41, 200


@dataclass(frozen=True, kw_only=True)
class AirLineAnswer(Answer):
    """Pressures are gauge."""

    job = "air-line"
    inlet_pressure_low: float = shown("Inlet pressure, low bound", "kPa gauge")
    inlet_pressure_high: float = shown("Inlet pressure, high bound", "kPa gauge")
    pressure_without_air: float = shown("Inlet pressure with no air", "kPa gauge")
    inlet_velocity: float = shown("Slug velocity at the inlet", "m/s")
    outlet_velocity: float = shown("Slug velocity at the outlet", "m/s")
    outlet_air_share: float = shown("Air share X at the outlet")
    inlet_regime: str = shown("Mud's regime at the inlet")
    outlet_regime: str = shown("Mud's regime at the outlet")
    friction: str | None = shown("Turbulent correlation")
    cycle_time: float | None = shown("Slug cycle", "s")
    mud_slug: float | None = shown("Mud slug", "m")
    air_slug: float | None = shown("Air slug at the outlet", "m")
    slug_inlet_least: float | None = shown("Slug model's inlet, least", "kPa gauge")
    slug_inlet_mean: float | None = shown("Slug model's inlet, mean", "kPa gauge")
    slug_inlet_most: float | None = shown("Slug model's inlet, most", "kPa gauge")
    distance: FloatArray  # from the inlet
    pressure_low: FloatArray  # at each distance
    pressure_high: FloatArray
    time: FloatArray | None = None  # through one cycle
    slug_pressure: FloatArray | None = None  # a row for each time, a column for each distance


@arithmetic()
def air_line(
    results: Results | None = None,
    *,
    diameter: Value,
    length: Value,
    flow: Value,
    air_flow: Value,
    cycle_time: Value | None = None,
    **fluid: Unpack[FluidOptions],
) -> AirLineAnswer:
    """A level line that discharges to the atmosphere. `air_flow` is at 0 °C and 101.325 kPa."""
    mud = slurry(results, fluid)
    basis, temperature = mud.basis, mud.origin.temperature or ROOM_TEMPERATURE
    sizes = {"diameter": diameter, "length": length, "flow": flow, "air_flow": air_flow}
    air = AirLine(mud.line(), temperature=temperature, **{name: needed(name, given) for name, given in sizes.items()})
    if air.velocity() > SOUND:
        speed = in_unit(air.velocity(), "m/s")
        raise LabfitError(f"The flow would leave at {speed}, faster than sound. Check the units: a bare number is SI.")
    basis.notes.append(f"The line is level, and the air is at {in_words(temperature, 'K')}.")
    _choose_void(mud)
    distance = np.linspace(0, air.length, STATIONS)

    def bounds(line: AirLine, coefficients: Coefficients, upstream: Values) -> FloatArray:
        voids = separated, _void(coefficients["void"])
        return np.array([line.mean_pressure(void, upstream) for void in voids]) - ATMOSPHERE

    profiles = bounds(air, basis.best, air.length - distance)
    order = np.argsort(profiles[:, 0])  # A fitted void may lie above X.
    low, high = profiles[order]
    inlet = ATMOSPHERE + high[0]
    speeds = [air.velocity(inlet), air.velocity()]
    regimes = [air.line.laminar(air.diameter, speed).regime for speed in speeds]
    turbulent = regimes != ["laminar"] * 2
    mud.review(air.diameter, speeds[1], [air.line.stress(air.diameter, speed) for speed in speeds], turbulent, usual=60)
    basis.check("void", "air_share", air.share(inlet), air.share())
    if (push := air.line.density * air.mud_velocity * (speeds[1] - speeds[0])) > 0.2 * low[0]:
        basis.warn(
            "acceleration", f"Speeding the mud up along the line takes {in_unit(push, 'kPa')} more, which is left out."
        )
    slugs = _slugs(mud, air, optional("cycle_time", cycle_time), distance)
    bands = {}
    if basis.uncertain:
        half = basis.half_width(lambda c: bounds(replace(air, line=mud.line(c)), c, air.length)[order])
        half = np.broadcast_to(half, 2)
        bands = {"inlet_pressure_low": around(low[0], half[0]), "inlet_pressure_high": around(high[0], half[1])}
        if slugs:
            bands["slug_inlet_mean"] = around(slugs["slug_inlet_mean"], half[np.argmin(order)])
        if "slugs" in basis.estimates:
            bands["cycle_time"] = around(slugs["cycle_time"], basis.half_width(partial(_cycle_time, air)))
    spread = mud.spread(lambda line: bounds(replace(air, line=line), basis.best, air.length).max()) if turbulent else {}
    return AirLineAnswer(
        inlet_pressure_low=low[0],
        inlet_pressure_high=high[0],
        pressure_without_air=4 * air.line.stress(air.diameter, air.mud_velocity) * air.length / air.diameter,
        inlet_velocity=speeds[0],
        outlet_velocity=speeds[1],
        outlet_air_share=air.share(),
        inlet_regime=regimes[0],
        outlet_regime=regimes[1],
        friction=mud.friction if turbulent else None,
        distance=distance,
        pressure_low=low,
        pressure_high=high,
        **slugs,
        solved="inlet_pressure_high",
        bands=bands,
        spread=spread,
        **basis.close(),
        _chart=partial(_profile, air, distance, profiles, slugs, basis.notes[0]),
    )


def _choose_void(mud: Slurry) -> None:
    models = "injection-void", "inoue"
    own = [fit for model in models for fit in mud.basis.own(model, mud.origin.sample, mud.origin.material)]
    mud.basis.notes.append("One bound has α = X, and the other the void fraction below. Site data lie between them.")
    mud.basis.cite_unless_named("void", models, INJECTION_VOID, own)


def _void(own: dict[str, float]) -> Void:
    if "B_k" in own:
        return lambda share, density_ratio: inoue(share, density_ratio, own["B_k"])
    return lambda share, density_ratio: np.clip(injection_void(share, own["a"], own["m"]), 0, 1)


def _cycle_time(air: AirLine, coefficients: Coefficients) -> float:
    own = coefficients["slugs"]
    bores = slug_length(air.air_velocity() / air.mud_velocity, own["a"], own["b"]) * np.exp(own["scatter"])
    return bores * air.diameter / air.velocity()


def _slugs(mud: Slurry, air: AirLine, cycle: float | None, distance: FloatArray) -> dict:
    basis = mud.basis
    if cycle is None:
        fit = basis.choose(["slug-length"], basis.own("slug-length", mud.origin.sample, mud.origin.material))
        if fit is None:
            return {}
        basis.adopt("slugs", fit, ("a", "b"), scatter=True)
        basis.check("slugs", "air_to_mud_ratio", air.air_velocity() / air.mud_velocity)
        basis.check("slugs", "pipe_diameter", air.diameter)
        cycle = _cycle_time(air, basis.best)
    mud_slug, air_slug = air.mud_velocity * cycle, air.air_velocity() * cycle
    if air.length / mud_slug > MOST_SLUGS:
        raise LabfitError(
            f"A cycle of {in_unit(cycle, 's')} gives mud slugs only {in_unit(mud_slug, 'mm')} long. Check --cycle-time."
        )
    if mud_slug < air.diameter:
        basis.warn("short-slugs", "The mud slugs are shorter than the bore, so they are unlikely to seal the pipe.")
    if mud_slug + air_slug > air.length:
        basis.warn("long-slugs", "One cycle is longer than the line, so the flow is no steady train of slugs.")
    time = (np.arange(INSTANTS) + 0.5) / INSTANTS * cycle
    pressure = air.slug_pressure(cycle, time, air.length - distance) - ATMOSPHERE
    return {
        "cycle_time": cycle,
        "mud_slug": mud_slug,
        "air_slug": air_slug,
        "slug_inlet_least": pressure[:, 0].min(),
        "slug_inlet_mean": pressure[:, 0].mean(),
        "slug_inlet_most": pressure[:, 0].max(),
        "time": time,
        "slug_pressure": pressure,
    }


def _profile(air: AirLine, distance: FloatArray, profiles: FloatArray, slugs: dict, caption: str) -> Chart:
    axis, panels = Axis("Pressure (kPa gauge)"), []
    along = [
        Series(distance, profiles[1] / 1e3, "fit", "Mean model, with the void fraction"),
        Series(distance, profiles[0] / 1e3, "fit", "Mean model, α = X", 1),
    ]
    if slugs:
        time, pressure = slugs["time"], slugs["slug_pressure"] / 1e3
        fine = np.linspace(0, air.length, 600)
        instant = air.slug_pressure(slugs["cycle_time"], time[:1], air.length - fine)[0] - ATMOSPHERE
        along.append(Series(fine, instant / 1e3, "rival", "Slug model, at one instant", 2))
        stations = enumerate(range(0, STATIONS - 1, (STATIONS - 1) // 4))
        traces = [
            Series(time, pressure[:, i], "fit", f"{in_unit(distance[i], 'm')} from the inlet", colour)
            for colour, i in stations
        ]
        panels.append(Panel(Axis("Time in the cycle (s)"), axis, traces))
    title = f"Air and mud in {in_unit(air.length, 'm')} of {in_unit(air.diameter, 'mm')} bore"
    return Chart("air-line", title, [Panel(Axis("Distance from the inlet (m)"), axis, along), *panels], caption)
