"""A pipe for a fluid whose solids do not settle."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from labfit.physics.friction import CORRELATIONS
from labfit.physics.line import Line
from labfit.physics.pipe import critical_reynolds, yield_transition_velocity
from labfit.predict.answers import Bands
from labfit.predict.bands import ends
from labfit.predict.fluids.mud import Mud
from labfit.predict.jobs.pipe.answer import Fields, PipeAnswer, SystemCurve, duty_fields, friction_fields
from labfit.predict.jobs.pipe.duty import Duty, Point
from labfit.predict.rows import in_unit
from labfit.records.charts import Chart

AT_THE_JUMP = 1e-6  # a million times the precision of the search
STRONG_YIELD = 0.5  # of the wall stress at the transition: from there 25·√(τ_y/ρ) is a second opinion
CURVE_REACH = 1.6  # The figure runs to this many times the duty's velocity.


def size_for_mud(mud: Mud, duty: Duty) -> PipeAnswer:
    def solved_by(line: Line) -> float:
        return float(getattr(duty.solve_explicitly(line) or duty.solve(line.stress), duty.solved))

    duty.check_drive()
    point = duty.solve_explicitly(mud.line())
    if point:
        mud.basis.notes.append("Solved by Yoo's explicit form.")
    else:
        point = duty.solve(mud.line().stress)
    duty.check_answer(point)
    fields: dict[str, Any] = duty_fields(duty, point) | _state(mud, duty, point) | _limits(mud, duty, point)
    bands: Bands = {}
    spanning = mud.spans_correlations("friction" in fields)
    if spanning or mud.basis.uncertain:
        bands = duty.bands(point, mud.stress_band)
    if spanning:
        fields["by_spread"] = list(bands)
    if mud.basis.uncertain:
        bands |= _bands_of_limits(mud, duty, point, fields)
    if "friction" in fields:
        fields["spread"] = mud.spread(solved_by)
    return PipeAnswer(**fields, bands=bands, **mud.basis.close(), _chart=partial(_system_curve, mud, duty, point))


def _state(mud: Mud, duty: Duty, point: Point) -> Fields:
    """The regime and the friction, with their warnings."""
    line, basis = mud.line(), mud.basis
    restart = duty.drop(line.fluid.yield_stress, point.diameter)
    if not point.flow_rate:
        reason = f"it takes more than {in_unit(restart, 'kPa')}"
        if point.pressure_drop > restart:
            reason = "it creeps at under 1 nm/s"
        basis.warn("no-flow", f"{in_unit(point.pressure_drop, 'kPa')} cannot move this fluid: {reason}.")
        return {"regime": "no-flow", "reynolds": 0.0}
    stress, laminar = duty.stress(point), line.laminar(point.diameter, point.velocity)
    regime = _regime(mud, duty, point)
    mud.review(point.diameter, point.velocity, [stress], turbulent=regime != "laminar")
    if point.pressure_drop < 0:
        cause = "The fall exceeds the friction. Throttle the outlet, or the pipe runs faster or part full."
        basis.warn("gravity", cause)
    if line.slip and point.pressure_drop < restart:
        basis.warn("wall-slip", "The wall stress is below the yield stress, so the mud only slides, as a solid plug.")
    fields: Fields = {
        "regime": regime,
        "reynolds": float(laminar.reynolds),
        "critical_reynolds": float(critical_reynolds(laminar.flow_index)),
        **friction_fields(stress, line.density, point),
        "wall_shear_rate": line.wall_rate(stress),
    }
    if regime != "laminar":
        fields["friction"] = line.friction
    return fields


def _regime(mud: Mud, duty: Duty, point: Point) -> str:
    line, bore, velocity = mud.line(), point.diameter, point.velocity
    flow = line.laminar(bore, velocity)
    laminar, turbulent = line.stress(bore, velocity, turbulent=False), line.stress(bore, velocity, turbulent=True)
    calm, wild = (in_unit(duty.drop(stress, bore) - duty.static, "kPa") for stress in (laminar, turbulent))
    losses = f"{calm} if laminar and {wild} if turbulent"
    between = laminar * (1 + AT_THE_JUMP) < duty.stress(point) < turbulent * (1 - AT_THE_JUMP)
    if between and abs(float(flow.criticality) - 1) < AT_THE_JUMP:
        mud.basis.warn(
            "in-jump",
            f"The answer falls in the jump between laminar and turbulent flow, where the friction loss is {losses}. "
            "No steady flow loses what lies between, so expect surging. The values are those of the transition.",
        )
        return "transitional"
    if flow.regime == "transitional":
        cause = "The flow is transitional, and taken as turbulent."
        mud.basis.warn("transitional", f"{cause} The friction loss is {losses}.")
    elif len(mud.possible_regimes(bore, velocity)) > 1:
        cause = "The fit cannot tell the regime, so the band spans both."
        mud.basis.warn("transitional", f"{cause} The friction loss is {losses}.")
    return flow.regime


def _limits(mud: Mud, duty: Duty, point: Point) -> Fields:
    """Where flow begins, and where it stops being laminar."""
    line, fields = mud.line(), Fields()
    yield_stress = line.fluid.yield_stress
    transition = line.transition_velocity(point.diameter)
    if np.isfinite(transition):
        fields["transition_velocity"] = transition
        if yield_stress > STRONG_YIELD * line.laminar(point.diameter, transition).stress:
            fields["yield_transition_velocity"] = float(yield_transition_velocity(yield_stress, line.density))
    if yield_stress:
        fields["restart_pressure"] = duty.drop(yield_stress, point.diameter)
        note = "The pressure to restart is that of the yield stress: a mud that gels at rest needs more."
        mud.basis.notes.append(note)
    return fields


def _bands_of_limits(mud: Mud, duty: Duty, point: Point, fields: Fields) -> Bands:
    bands = {}
    if "transition_velocity" in fields:
        band = mud.basis.band(lambda values: mud.line(values).transition_velocity(point.diameter))
        bands["transition_velocity"] = ends(band)
    if "restart_pressure" in fields:
        low, high = mud.origin.yield_band or mud.basis.band(lambda values: mud.line(values).fluid.yield_stress)
        bands["restart_pressure"] = duty.drop(low, point.diameter), duty.drop(high, point.diameter)
    return bands


def _system_curve(mud: Mud, duty: Duty, point: Point) -> Chart:
    curve, line = SystemCurve(duty, point), mud.line()
    velocities = CURVE_REACH * (point.velocity or 1.0) * np.linspace(0.03, 1, 36) ** 1.5
    transition = line.transition_velocity(point.diameter)
    if velocities[0] < transition < velocities[-1]:
        velocities = np.sort([*velocities, transition * 0.999, transition * 1.001])
    turbulent = velocities[line.laminar(point.diameter, velocities).criticality >= 1]
    own = curve.series(velocities, line.stress, "fit", "Laminar")
    if mud.basis.uncertain or mud.spans_correlations(bool(turbulent.size)):
        own = replace(own, band=curve.band(velocities, mud.stress_band))
    if not turbulent.size:
        return curve.chart([own], mud.basis.notes[0])
    series = [replace(own, label=f"Laminar, then {mud.friction_label}")]
    for colour, other in enumerate(mud.other_lines(), 1):
        series.append(curve.series(turbulent, other.stress, "rival", CORRELATIONS[other.friction].label, colour))
    return curve.chart(series, mud.basis.notes[0])
