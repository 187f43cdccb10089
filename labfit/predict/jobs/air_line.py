"""The pressure along a line of mud with injected air."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.air_line import AirLine, Void, separated
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.published import INJECTION_VOID
from labfit.physics.void import ATMOSPHERE, injection_void, inoue, slug_length
from labfit.physics.water import ROOM_TEMPERATURE
from labfit.predict.answers import Answer, Bands, arithmetic, shown
from labfit.predict.bands import Coefficients, ends
from labfit.predict.fluids.choice import FluidOptions, choose_fluid
from labfit.predict.fluids.mud import Mud
from labfit.predict.options import BARE_IS_SI, Option, OptionError, Value, needed, optional
from labfit.predict.rows import in_unit, in_words
from labfit.predict.stored import Results
from labfit.records.charts import Axis, Chart, Panel, Series

SOUND = 340.0  # m/s
FASTEST_USUAL = 60.0  # m/s: slugs leave a long line at several tens
MOST_SLUGS = 100_000  # in the line at once: more would take minutes, and mean a slip in the cycle time
MUCH_ACCELERATION = 0.2  # of the inlet pressure: from there, leaving it out matters beside the two bounds' gap
STATIONS, INSTANTS = 41, 200  # along the line and through a cycle, enough for a smooth figure
VOID_MODELS = ("injection-void", "inoue")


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


@dataclass(frozen=True)
class Slugs:
    """The slug model through one cycle."""

    cycle_time: float
    time: FloatArray
    pressure: FloatArray  # gauge: a row for each time, a column for each station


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
    mud = choose_fluid(results, fluid)
    if not isinstance(mud, Mud):
        raise LabfitError(f'The solids of "{mud.fit.sample}" settle, and an air-mud line is only for muds that do not.')
    basis = mud.basis
    air = AirLine(
        mud.line(),
        diameter=needed("diameter", diameter),
        length=needed("length", length),
        flow=needed("flow", flow),
        air_flow=needed("air_flow", air_flow),
        temperature=mud.origin.temperature or ROOM_TEMPERATURE,
    )
    if air.velocity() > SOUND:
        raise LabfitError(
            f"The flow would leave at {in_unit(float(air.velocity()), 'm/s')}, faster than sound. {BARE_IS_SI}"
        )
    basis.notes.append(f"The line is level, and the air is at {in_words(air.temperature, 'K')}.")
    _choose_void(mud)
    distance = np.linspace(0, air.length, STATIONS)
    profiles = _mean_pressures(air, basis.best, air.length - distance)
    fields = _mean_fields(mud, air, profiles)
    slugs = _slugs(mud, air, optional("cycle_time", cycle_time), distance)
    if slugs:
        fields |= _slug_fields(air, slugs)
    if "friction" in fields:
        fields["spread"] = mud.spread(
            lambda line: _mean_pressures(replace(air, line=line), basis.best, air.length).max()
        )
    spanning = mud.spans_correlations("friction" in fields)
    bands: Bands = {}
    if spanning or basis.uncertain:
        bands = _bands(mud, air, profiles[:, 0], slugs)
    if spanning:
        fields["by_spread"] = [name for name in bands if name != "cycle_time"]
    return AirLineAnswer(
        **fields,
        distance=distance,
        solved="inlet_pressure_high",
        bands=bands,
        **basis.close(),
        _chart=partial(_profile, air, distance, profiles, slugs, basis.notes[0]),
    )


def _choose_void(mud: Mud) -> None:
    own = [fit for model in VOID_MODELS for fit in mud.basis.own(model, mud.origin.sample, mud.origin.material)]
    mud.basis.notes.append("One bound has α = X, and the other the void fraction below. Site data lie between them.")
    mud.basis.cite_unless_named("void", VOID_MODELS, INJECTION_VOID, own)


def _void(own: dict[str, float]) -> Void:
    values = {name: np.asarray(value) for name, value in own.items()}
    if "B_k" in values:
        return lambda share, density_ratio: inoue(share, density_ratio, values["B_k"])
    return lambda share, density_ratio: np.clip(injection_void(share, values["a"], values["m"]), 0, 1)


def _mean_pressures(air: AirLine, coefficients: Coefficients, upstream: Values) -> FloatArray:
    """Gauge pressures by the mean model: with α = X, then with the void fraction."""
    voids = separated, _void(coefficients["void"])
    return np.array([air.mean_pressure(void, upstream) for void in voids]) - ATMOSPHERE


def _mean_fields(mud: Mud, air: AirLine, profiles: FloatArray) -> dict[str, Any]:
    line, bore = air.line, air.diameter
    low, high = profiles[np.argsort(profiles[:, 0])]  # A fitted void may lie above X.
    inlet = ATMOSPHERE + high[0]
    entering, leaving = float(air.velocity(inlet)), float(air.velocity())
    fields = {
        "inlet_pressure_low": low[0],
        "inlet_pressure_high": high[0],
        "pressure_without_air": 4 * line.stress(bore, air.mud_velocity) * air.length / bore,
        "inlet_velocity": entering,
        "outlet_velocity": leaving,
        "outlet_air_share": air.share(),
        "inlet_regime": line.laminar(bore, entering).regime,
        "outlet_regime": line.laminar(bore, leaving).regime,
        "pressure_low": low,
        "pressure_high": high,
    }
    turbulent = {fields["inlet_regime"], fields["outlet_regime"]} != {"laminar"}
    if turbulent:
        fields["friction"] = line.friction
    mud.review(bore, leaving, [line.stress(bore, entering), line.stress(bore, leaving)], turbulent, FASTEST_USUAL)
    mud.basis.check("void", "air_share", float(air.share(inlet)), float(air.share()))
    acceleration = line.density * air.mud_velocity * (leaving - entering)
    if acceleration > MUCH_ACCELERATION * low[0]:
        cause = f"Speeding the mud up along the line takes {in_unit(acceleration, 'kPa')} more, which is left out."
        mud.basis.warn("acceleration", cause)
    return fields


def _bands(mud: Mud, air: AirLine, inlets: FloatArray, slugs: Slugs | None) -> Bands:
    basis = mud.basis
    both = mud.band(lambda line, values: _mean_pressures(replace(air, line=line), values, air.length)).T
    low, high = both[np.argsort(inlets)]
    bands = {"inlet_pressure_low": ends(low), "inlet_pressure_high": ends(high)}
    if slugs:  # Their mean is the mean model's at α = X, less the air's own friction.
        bands["slug_inlet_mean"] = ends(slugs.pressure[:, 0].mean() * both[0] / inlets[0])
    if basis.uncertain and "slugs" in basis.estimates:
        bands["cycle_time"] = ends(basis.band(partial(_cycle_time, air)))
    return bands


def _cycle_time(air: AirLine, coefficients: Coefficients) -> float:
    own = coefficients["slugs"]
    bores = slug_length(float(air.air_velocity()) / air.mud_velocity, own["a"], own["b"]) * np.exp(own["scatter"])
    return float(bores * air.diameter / air.velocity())


def _fitted_cycle_time(mud: Mud, air: AirLine) -> float | None:
    basis = mud.basis
    fit = basis.choose(["slug-length"], basis.own("slug-length", mud.origin.sample, mud.origin.material))
    if fit is None:
        return None
    basis.adopt("slugs", fit, ("a", "b"), scatter=True)
    basis.check("slugs", "air_to_mud_ratio", float(air.air_velocity() / air.mud_velocity))
    basis.check("slugs", "pipe_diameter", air.diameter)
    return _cycle_time(air, basis.best)


def _slugs(mud: Mud, air: AirLine, stated_cycle: float | None, distance: FloatArray) -> Slugs | None:
    cycle = stated_cycle or _fitted_cycle_time(mud, air)
    if cycle is None:
        return None
    mud_slug = air.mud_velocity * cycle
    if air.length / mud_slug > MOST_SLUGS:
        cause = f"A cycle of {in_unit(cycle, 's')} gives mud slugs only {in_unit(mud_slug, 'mm')} long. Check "
        raise OptionError(cause, Option("cycle_time"), ".")
    if mud_slug < air.diameter:
        mud.basis.warn("short-slugs", "The mud slugs are shorter than the bore, so they are unlikely to seal the pipe.")
    if air.velocity() * cycle > air.length:
        mud.basis.warn("long-slugs", "One cycle is longer than the line, so the flow is no steady train of slugs.")
    time = (np.arange(INSTANTS) + 0.5) / INSTANTS * cycle
    return Slugs(cycle, time, air.slug_pressure(cycle, time, air.length - distance) - ATMOSPHERE)


def _slug_fields(air: AirLine, slugs: Slugs) -> dict[str, Any]:
    inlet = slugs.pressure[:, 0]
    return {
        "cycle_time": slugs.cycle_time,
        "mud_slug": air.mud_velocity * slugs.cycle_time,
        "air_slug": air.air_velocity() * slugs.cycle_time,
        "slug_inlet_least": inlet.min(),
        "slug_inlet_mean": inlet.mean(),
        "slug_inlet_most": inlet.max(),
        "time": slugs.time,
        "slug_pressure": slugs.pressure,
    }


def _profile(air: AirLine, distance: FloatArray, profiles: FloatArray, slugs: Slugs | None, caption: str) -> Chart:
    pressure = Axis("Pressure (kPa gauge)")
    along = [
        Series(distance, profiles[1] / 1e3, "fit", "Mean model, with the void fraction"),
        Series(distance, profiles[0] / 1e3, "fit", "Mean model, α = X", 1),
    ]
    panels = [Panel(Axis("Distance from the inlet (m)"), pressure, along)]
    if slugs:
        fine = np.linspace(0, air.length, 600)
        instant = air.slug_pressure(slugs.cycle_time, slugs.time[:1], air.length - fine)[0] - ATMOSPHERE
        along.append(Series(fine, instant / 1e3, "rival", "Slug model, at one instant", 2))
        traces = []
        for colour, station in enumerate(range(0, STATIONS - 1, STATIONS // 4)):
            label = f"{in_unit(distance[station], 'm')} from the inlet"
            traces.append(Series(slugs.time, slugs.pressure[:, station] / 1e3, "fit", label, colour))
        panels.append(Panel(Axis("Time in the cycle (s)"), pressure, traces))
    title = f"Air and mud in {in_unit(air.length, 'm')} of {in_unit(air.diameter, 'mm')} bore"
    return Chart("air-line", title, panels, caption)
