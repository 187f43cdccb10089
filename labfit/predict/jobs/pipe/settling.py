"""A pipe for a slurry whose solids settle."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.settling import DEPOSITION_LABELS
from labfit.predict.answers import Bands
from labfit.predict.bands import ends
from labfit.predict.fluids.settling import SettlingSlurry
from labfit.predict.jobs.pipe.answer import PipeAnswer, SystemCurve, duty_fields, friction_fields
from labfit.predict.jobs.pipe.duty import Duty, Point
from labfit.predict.rows import in_unit
from labfit.records.charts import Chart

VELOCITIES = np.geomspace(0.1, 30, 300)  # m/s: the least loss of any real line lies among them


def size_for_settling(slurry: SettlingSlurry, duty: Duty) -> PipeAnswer:
    basis = slurry.basis
    duty.check_drive()
    point = duty.solve(slurry.stress, _easiest_velocity(slurry, duty))
    duty.check_answer(point)
    slurry.review(point.diameter, point.velocity)
    if duty.static:
        cause = "Durand's law is for a level pipe. The rise adds the slurry's weight, but a slope also moves the"
        basis.warn("outside-range", f"{cause} deposition velocity, which is highest at about 30°.")
    deposition = slurry.deposition(point.diameter)
    fields: dict[str, Any] = duty_fields(duty, point) | friction_fields(duty.stress(point), slurry.density, point)
    bands: Bands = {"deposition_velocity": ends(list(deposition.values()))}
    if basis.uncertain:
        bands |= duty.bands(point, slurry.stress_band)
    return PipeAnswer(
        **fields,
        regime="turbulent",
        friction="durand",
        reynolds=float(slurry.suspension.carrier_reynolds(point.diameter, point.velocity)),
        deposition_velocity=max(deposition.values()),
        deposition=deposition,
        bands=bands,
        by_spread=["deposition_velocity"],
        **basis.close(),
        _chart=partial(_system_curve, slurry, duty, point),
    )


def _easiest_velocity(slurry: SettlingSlurry, duty: Duty) -> float:
    """The loss has a minimum, so a drive meets it twice. A search from here finds the faster flow, which is stable."""
    if duty.solved == "pressure_drop":
        return np.nan
    surpluses = [duty.surplus(slurry.stress, velocity) for velocity in VELOCITIES]
    velocity = float(VELOCITIES[np.nanargmax(surpluses)])
    if np.nanmax(surpluses) <= 0:
        point = duty.at(velocity)
        least = duty.drop(slurry.stress(point.diameter, velocity), point.diameter)
        raise LabfitError(
            f"{in_unit(point.pressure_drop, 'kPa')} cannot keep the solids moving: they settle, and the pipe blocks. "
            f"It takes {in_unit(least, 'kPa')} at {in_unit(velocity, 'm/s')}, and more to stay clear of deposition."
        )
    return velocity


def _system_curve(slurry: SettlingSlurry, duty: Duty, point: Point) -> Chart:
    def carrier(diameter: float, velocity: float) -> float:
        return float(slurry.suspension.carrier_stress(diameter, velocity, slurry.roughness))

    curve, deposition = SystemCurve(duty, point), slurry.deposition(point.diameter)
    slowest, fastest = ends([point.velocity, *deposition.values()])
    velocities = np.linspace(0.7 * slowest, 1.5 * fastest, 40)
    own = curve.series(velocities, slurry.stress, "fit", "Slurry, by Durand")
    if slurry.basis.uncertain:
        own = replace(own, band=curve.band(velocities, slurry.stress_band))
    verticals = [
        (float(curve.flows(np.array(velocity))), f"Deposition: {DEPOSITION_LABELS[name]}")
        for name, velocity in deposition.items()
    ]
    alone = curve.series(velocities, carrier, "rival", "Carrier alone", 1)
    return curve.chart([own, alone], slurry.basis.notes[0], verticals)
