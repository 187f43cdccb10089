"""A pipe's pressure drop, flow or bore, from the other two."""

from dataclasses import dataclass
from functools import partial
from typing import Unpack

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.friction import CORRELATIONS
from labfit.physics.pipe import GRAVITY, area, critical_reynolds, fanning_factor, wall_stress, yield_transition_velocity
from labfit.predict.answers import Answer, arithmetic, in_unit, shown
from labfit.predict.bands import around
from labfit.predict.duty import Duty, stress_band
from labfit.predict.slurry import FluidOptions, Slurry, slurry
from labfit.predict.stored import Results
from labfit.predict.values import Value, needed, optional
from labfit.records.charts import Axis, Chart, Panel, Series

Bands = dict[str, tuple[float, float]]


@dataclass(frozen=True, kw_only=True)
class PipeAnswer(Answer):
    job = "pipe"
    diameter: float = shown("Bore", "mm")
    length: float = shown("Length", "m")
    flow_rate: float = shown("Flow", "m³/h")
    velocity: float = shown("Velocity", "m/s")
    pressure_drop: float = shown("Pressure drop", "kPa")
    static_pressure: float | None = shown("of which the rise", "kPa")
    power: float = shown("Hydraulic power", "kW")
    regime: str = shown("Regime")  # laminar, transitional, turbulent or no-flow
    friction: str | None = shown("Turbulent correlation")
    reynolds: float = shown("Reynolds number (Metzner-Reed)")
    critical_reynolds: float | None = shown("Critical Reynolds number")
    fanning: float | None = shown("Fanning friction factor")
    wall_stress: float | None = shown("Wall stress", "Pa")
    wall_shear_rate: float | None = shown("Wall shear rate", "1/s")
    transition_velocity: float | None = shown("Transition velocity", "m/s")
    yield_transition_velocity: float | None = shown("the same by 25·√(τ_y/ρ)", "m/s")
    restart_pressure: float | None = shown("Pressure to restart", "kPa")


@arithmetic()
def pipe(
    results: Results | None = None,
    *,
    length: Value,
    rise: Value | None = None,
    diameter: Value | None = None,
    flow: Value | None = None,
    pressure_drop: Value | None = None,
    power: Value | None = None,
    gradient: Value | None = None,
    **fluid: Unpack[FluidOptions],
) -> PipeAnswer:
    """Give two of `diameter`, `flow`, and one of `pressure_drop`, `power` and `gradient`; the third is found."""
    drives = sum(value is not None for value in (pressure_drop, power, gradient))
    if drives > 1 or drives + (diameter is not None) + (flow is not None) != 2:
        raise LabfitError("Give exactly two of: --diameter; --flow; and one of --pressure-drop, --power or --gradient.")
    mud, metres, height = slurry(results, fluid), needed("length", length), optional("rise", rise) or 0.0
    if abs(height) > metres:
        raise LabfitError(f"--rise is {height:g} m, which a pipe {metres:g} m long cannot span.")
    weight = mud.origin.density * GRAVITY
    drop = (
        optional("pressure_drop", pressure_drop) if gradient is None else weight * metres * needed("gradient", gradient)
    )
    if gradient is not None and height < 0:
        mud.basis.warn("counted-twice", "The fall is added to the gradient. If they are the same slope, give only one.")
    duty = Duty(
        metres, weight * height, optional("diameter", diameter), optional("flow", flow), drop, optional("power", power)
    )
    return _inverse(mud, duty) if drives else _forward(mud, duty)


def _forward(mud: Slurry, duty: Duty) -> PipeAnswer:
    diameter, flow = duty.at(np.nan)
    velocity = flow / area(diameter)

    def drop(stress: float) -> float:
        return 4 * stress * duty.length / diameter + duty.static

    bands: Bands = {}
    if mud.basis.uncertain:
        low, high, _ = stress_band(mud, diameter, velocity)
        bands = {"pressure_drop": (drop(low), drop(high)), "power": (flow * drop(low), flow * drop(high))}
    spread = mud.spread(lambda line: drop(line.stress(diameter, velocity)))
    return _answer(mud, duty, "pressure_drop", diameter, flow, spread.get(mud.friction, np.nan), bands, spread)


def _inverse(mud: Slurry, duty: Duty) -> PipeAnswer:
    solved = "flow_rate" if duty.diameter else "diameter"
    if duty.flow and duty.driving(duty.flow) <= duty.static:
        have, need = in_unit(duty.driving(duty.flow), "kPa"), in_unit(duty.static, "kPa")
        raise LabfitError(
            f"No bore will do: of {have} that drive the flow, the rise takes {need}, leaving none for friction."
        )
    value, explicit = duty.solve(mud.line())
    if value == np.inf or (duty.flow and value == 0):
        wanted = solved.replace("_", " ")
        raise LabfitError(f"No real {wanted} fits these values. Check their units: a bare number is SI.")
    if explicit:
        mud.basis.notes.append("Solved by Yoo's explicit form.")
    diameter, flow = duty.at(value)
    drop, bands = duty.driving(flow or 1.0), {}
    if mud.basis.uncertain:
        # Each edge of the stress's band is solved in turn, which stays true at the yield stress and across the jump.
        def edge(side: int, bore: float, velocity: float) -> float:
            return stress_band(mud, bore, velocity)[:2][side]

        ends = [duty.search(partial(edge, side), flow / area(diameter), 1e-5) for side in (0, 1)]
        bands[solved] = min(*ends, value), max(*ends, value)
        bores, flows = (np.broadcast_to(each, 2) for each in duty.at(np.array(bands[solved])))  # type: ignore[arg-type]
        bands["velocity"] = _ordered(flows / area(bores))
        if duty.diameter:
            bands |= (
                {"pressure_drop": _ordered(duty.power / flows)} if duty.power else {"power": _ordered(drop * flows)}
            )
    return _answer(mud, duty, solved, diameter, flow, drop, bands, mud.spread(lambda line: duty.solve(line).value))


def _ordered(ends: np.ndarray) -> tuple[float, float]:
    return float(min(ends)), float(max(ends))


def _answer(
    mud: Slurry,
    duty: Duty,
    solved: str,
    diameter: float,
    flow: float,
    drop: float,
    bands: Bands,
    spread: dict[str, float],
) -> PipeAnswer:
    line, basis, velocity = mud.line(), mud.basis, flow / area(diameter)
    yield_stress, per_stress = line.fluid.yield_stress, 4 * duty.length / diameter
    restart = yield_stress * per_stress + duty.static
    if flow:
        state = _flowing(mud, diameter, velocity, wall_stress(drop - duty.static, diameter, duty.length), per_stress)
    else:
        state = {"regime": "no-flow", "reynolds": 0.0}
        reason = f"it takes more than {in_unit(restart, 'kPa')}" if drop <= restart else "it creeps at under 1 nm/s"
        basis.warn("no-flow", f"{in_unit(drop, 'kPa')} cannot move this fluid: {reason}.")
    if flow and drop < 0:
        basis.warn(
            "gravity", "The fall exceeds the friction. Throttle the outlet, or the pipe runs faster or part full."
        )
    if flow and drop < restart and line.slip:
        basis.warn("wall-slip", "The wall stress is below the yield stress, so the mud only slides, as a solid plug.")
    transition = line.transition_velocity(diameter)
    if np.isfinite(transition):
        state["transition_velocity"] = transition
        if yield_stress > line.laminar(diameter, transition).stress / 2:
            state["yield_transition_velocity"] = float(yield_transition_velocity(yield_stress, line.density))
        if basis.uncertain:
            bands["transition_velocity"] = around(
                transition, basis.half_width(lambda c: mud.line(c).transition_velocity(diameter))
            )
    if yield_stress:
        state["restart_pressure"] = restart
        basis.notes.append("The pressure to restart is that of the yield stress: a mud that gels at rest needs more.")
        if basis.uncertain:
            low, high = mud.origin.yield_band or around(
                yield_stress, basis.half_width(lambda c: mud.line(c).fluid.yield_stress)
            )
            bands["restart_pressure"] = low * per_stress + duty.static, high * per_stress + duty.static
    return PipeAnswer(
        diameter=diameter,
        length=duty.length,
        flow_rate=flow,
        velocity=velocity,
        pressure_drop=drop,
        static_pressure=duty.static or None,
        power=flow * drop,
        **state,
        solved=solved,
        bands=bands,
        spread=spread if state.get("friction") else {},
        **basis.close(),
        _chart=partial(_system_curve, mud, duty, diameter, flow, drop),
    )


def _flowing(mud: Slurry, diameter: float, velocity: float, stress: float, per_stress: float) -> dict:
    line, basis = mud.line(), mud.basis
    laminar = line.laminar(diameter, velocity)
    regime, critical = laminar.regime, float(critical_reynolds(laminar.flow_index))
    both = [line.stress(diameter, velocity, turbulent) for turbulent in (False, True)]
    losses = "{} if laminar and {} if turbulent".format(*(in_unit(each * per_stress, "kPa") for each in both))
    if abs(laminar.criticality - 1) < 1e-6 and both[0] * (1 + 1e-6) < stress < both[1] * (1 - 1e-6):
        regime = "transitional"
        basis.warn(
            "in-jump",
            f"The answer falls in the jump between laminar and turbulent flow, where the friction loss is {losses}. "
            "No steady flow loses what lies between, so expect surging. The values are those of the transition.",
        )
    elif regime == "transitional":
        basis.warn("transitional", f"The flow is transitional, and taken as turbulent. The friction loss is {losses}.")
    elif basis.uncertain and stress_band(mud, diameter, velocity).either_regime:
        basis.warn(
            "transitional", f"The fit cannot tell the regime, so the band spans both. The friction loss is {losses}."
        )
    mud.review(diameter, velocity, [stress], turbulent=regime != "laminar")
    return {
        "regime": regime,
        "friction": None if regime == "laminar" else mud.friction,
        "reynolds": float(laminar.reynolds),
        "critical_reynolds": critical,
        "fanning": fanning_factor(stress, line.density, velocity),
        "wall_stress": stress,
        "wall_shear_rate": line.wall_rate(stress),
    }


def _system_curve(mud: Slurry, duty: Duty, diameter: float, flow: float, drop: float) -> Chart:
    top = 1.6 * (flow / area(diameter) or 1.0)
    velocities = top * np.linspace(0.03, 1, 36) ** 1.5
    if velocities[0] < (transition := mud.line().transition_velocity(diameter)) < top:
        velocities = np.sort([*velocities, transition * 0.999, transition * 1.001])
    flows = velocities * area(diameter) * 3600

    def kilopascals(stresses: list[float]) -> np.ndarray:
        return (4 * np.array(stresses) * duty.length / diameter + duty.static) / 1e3

    band = None
    if mud.basis.uncertain:
        lows, highs, _ = zip(*(stress_band(mud, diameter, velocity) for velocity in velocities), strict=True)
        band = kilopascals(list(lows)), kilopascals(list(highs))
    own, *rivals = mud.rivals()
    turbulent = own.laminar(diameter, velocities).criticality >= 1
    label = f"Laminar, then {CORRELATIONS[own.friction].label}" if turbulent.any() else "Laminar"
    series = [Series(flows, kilopascals([own.stress(diameter, v) for v in velocities]), "fit", label, band=band)]
    for colour, line in enumerate(rivals if turbulent.any() else [], 1):
        drops = kilopascals([line.stress(diameter, velocity) for velocity in velocities[turbulent]])
        series.append(Series(flows[turbulent], drops, "rival", CORRELATIONS[line.friction].label, colour))
    series.append(Series(np.array([flow * 3600]), np.array([drop / 1e3]), "points", "This duty"))
    return Chart(
        "pipe",
        f"System curve: {in_unit(duty.length, 'm')} of {in_unit(diameter, 'mm')} bore",
        [Panel(Axis("Flow Q (m³/h)"), Axis("Pressure drop ΔP (kPa)"), series)],
        mud.basis.notes[0],
    )
