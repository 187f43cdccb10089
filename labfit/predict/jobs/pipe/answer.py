"""What `pipe` returns, and the frame of its figure."""

from dataclasses import dataclass, field

import numpy as np

from labfit.physics.arrays import FloatArray
from labfit.physics.pipe import area, fanning_factor
from labfit.predict.answers import Answer, shown
from labfit.predict.jobs.pipe.duty import Duty, Point, Stress, StressBand
from labfit.predict.rows import in_unit
from labfit.records.charts import Axis, Chart, Panel, Series, Style

Fields = dict[str, float | str | None]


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
    reynolds: float = shown("Reynolds number")  # Metzner and Reed's; of a settling slurry, the carrier's
    critical_reynolds: float | None = shown("Critical Reynolds number")
    fanning: float | None = shown("Fanning friction factor")
    darcy: float | None = shown("Darcy friction factor")
    wall_stress: float | None = shown("Wall stress", "Pa")
    wall_shear_rate: float | None = shown("Wall shear rate", "1/s")
    transition_velocity: float | None = shown("Transition velocity", "m/s")
    yield_transition_velocity: float | None = shown("the same by 25·√(τ_y/ρ)", "m/s")
    restart_pressure: float | None = shown("Pressure to restart", "kPa")
    deposition_velocity: float | None = shown("Deposition velocity, the highest", "m/s")
    deposition: dict[str, float] = field(default_factory=dict)  # that velocity by each correlation


def duty_fields(duty: Duty, point: Point) -> Fields:
    return {
        "solved": duty.solved,
        "diameter": point.diameter,
        "length": duty.length,
        "flow_rate": point.flow_rate,
        "velocity": point.velocity,
        "pressure_drop": point.pressure_drop,
        "static_pressure": duty.static or None,
        "power": point.power,
    }


def friction_fields(stress: float, density: float, point: Point) -> Fields:
    fanning = float(fanning_factor(stress, density, point.velocity))
    return {"fanning": fanning, "darcy": 4 * fanning, "wall_stress": stress}


@dataclass(frozen=True)
class SystemCurve:
    """Pressure drop against flow, in the bore of the answer."""

    duty: Duty
    point: Point

    def flows(self, velocities: FloatArray) -> FloatArray:
        return velocities * area(self.point.diameter) * 3600

    def series(self, velocities: FloatArray, stress: Stress, style: Style, label: str, colour: int = 0) -> Series:
        drops = self._kilopascals([stress(self.point.diameter, velocity) for velocity in velocities])
        return Series(self.flows(velocities), drops, style, label, colour)

    def band(self, velocities: FloatArray, band: StressBand) -> tuple[FloatArray, FloatArray]:
        lows, highs = np.transpose([band(self.point.diameter, velocity) for velocity in velocities])
        return self._kilopascals(lows), self._kilopascals(highs)

    def chart(self, series: list[Series], caption: str, verticals: list[tuple[float, str]] | None = None) -> Chart:
        point = self.point
        here = Series(np.array([point.flow_rate * 3600]), np.array([point.pressure_drop / 1e3]), "points", "This duty")
        title = f"System curve: {in_unit(self.duty.length, 'm')} of {in_unit(point.diameter, 'mm')} bore"
        axes = Axis("Flow Q (m³/h)"), Axis("Pressure drop ΔP (kPa)")
        return Chart("pipe", title, [Panel(*axes, [*series, here], verticals=verticals or [])], caption)

    def _kilopascals(self, stresses: list[float]) -> FloatArray:
        return np.array([self.duty.drop(stress, self.point.diameter) for stress in stresses]) / 1e3
