"""The bore at which pipe and pumping together cost least."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Unpack

import numpy as np

from labfit.physics.costs import Costs, Stress
from labfit.physics.design import yoo_won_diameter
from labfit.physics.line import Line
from labfit.physics.roots import root
from labfit.predict.answers import Answer, Bands, arithmetic, shown
from labfit.predict.bands import Coefficients, ends
from labfit.predict.fluids.choice import FluidOptions, choose_fluid
from labfit.predict.fluids.mud import Mud
from labfit.predict.fluids.settling import SettlingSlurry
from labfit.predict.options import Value, needed
from labfit.predict.rows import in_unit
from labfit.predict.stored import Results
from labfit.records.charts import Axis, Chart, Panel, Series, Shade

NEAR = 0.05  # of the least cost: the optimum is flat, and pipes come in steps
SAME = 1e-4  # Two bores, or two Reynolds numbers, that differ by less are one.


@dataclass(frozen=True, kw_only=True)
class EconomicAnswer(Answer):
    job = "economic-diameter"
    diameter: float = shown("Least-cost bore", "mm")
    explicit_diameter: float | None = shown("the same by Yoo and Won", "mm")
    smallest_diameter: float = shown("Within 5 % of its cost: from", "mm")
    largest_diameter: float = shown("Within 5 % of its cost: to", "mm")
    cost: float = shown("Cost", "/(m·year)")
    pipe_cost: float = shown("of which pipe", "/(m·year)")
    energy_cost: float = shown("of which energy", "/(m·year)")
    velocity: float = shown("Velocity", "m/s")
    pressure_gradient: float = shown("Pressure gradient", "Pa/m")
    regime: str = shown("Regime")
    friction: str | None = shown("Turbulent correlation")
    reynolds: float = shown("Reynolds number")  # Metzner and Reed's; of a settling slurry, the carrier's
    deposition_velocity: float | None = shown("Deposition velocity, the highest", "m/s")
    clear_diameter: float | None = shown("Largest bore clear of deposition", "mm")
    deposition: dict[str, float] = field(default_factory=dict)  # that velocity by each correlation


@arithmetic()
def economic_diameter(
    results: Results | None = None,
    *,
    flow: Value,
    pipe_price: Value,
    wall_ratio: Value,
    pipe_density: Value,
    energy_price: Value,
    hours: Value,
    efficiency: Value,
    **fluid: Unpack[FluidOptions],
) -> EconomicAnswer:
    """`pipe_price` is per kg and year, `energy_price` per kWh, and `hours` those of pumping in a year."""
    slurry, rate = choose_fluid(results, fluid), needed("flow", flow)
    steel = np.pi * needed("wall_ratio", wall_ratio) * needed("pipe_density", pipe_density)
    per_watt = needed("energy_price", energy_price) * needed("hours", hours) / needed("efficiency", efficiency) / 1000
    costs = Costs(rate, needed("pipe_price", pipe_price) * steel, per_watt * rate)
    if isinstance(slurry, SettlingSlurry):
        return _for_settling(slurry, costs)
    return _for_mud(slurry, costs)


def _for_mud(mud: Mud, costs: Costs) -> EconomicAnswer:
    def least(line: Line, _: Coefficients) -> list[float]:
        bore = costs.optimum(line)
        return [bore, costs.total(line.stress, bore)]

    line, basis = mud.line(), mud.basis
    best = costs.optimum(line)
    fields = _cost_fields(costs, line.stress, best) | _flow_fields(mud, best, costs.velocity(best))
    if line.fluid.family == "newtonian":
        fields["explicit_diameter"] = _by_yoo_and_won(mud, costs)
    spread = mud.spread(costs.optimum)
    if "friction" in fields or np.ptp(list(spread.values())) > SAME * best:
        fields["spread"] = spread
    bands: Bands = {}
    spanning = mud.spans_correlations("spread" in fields)
    if spanning or basis.uncertain:
        bores, totals = mud.band(least).T
        bands = {"diameter": ends(bores), "cost": ends(totals)}
    if spanning:
        fields["by_spread"] = list(bands)
    caption = f"{basis.notes[0]} Turbulent friction by {mud.friction_label}."
    chart = partial(_cost_curve, costs, line.stress, best, caption)
    return EconomicAnswer(**fields, bands=bands, **basis.close(), _chart=chart)


def _for_settling(slurry: SettlingSlurry, costs: Costs) -> EconomicAnswer:
    def least(coefficients: Coefficients) -> list[float]:
        stress = partial(slurry.stress, coefficients=coefficients)
        bore = costs.least_between(stress, *costs.bracket(stress))
        return [bore, costs.total(stress, bore)]

    def clearance(bore: float) -> float:
        return costs.velocity(bore) - slurry.clear_velocity(bore)

    basis = slurry.basis
    best, _ = least(basis.best)
    velocity, deposition = costs.velocity(best), slurry.deposition(best)
    slurry.review(best, velocity)
    bands = {"deposition_velocity": ends(list(deposition.values()))}
    if basis.uncertain:
        bores, totals = basis.band(least).T
        bands |= {"diameter": ends(bores), "cost": ends(totals)}
    return EconomicAnswer(
        **_cost_fields(costs, slurry.stress, best),
        regime="turbulent",
        friction="durand",
        reynolds=float(slurry.suspension.carrier_reynolds(best, velocity)),
        deposition_velocity=max(deposition.values()),
        clear_diameter=root(clearance, best / 10, best * 10),
        deposition=deposition,
        bands=bands,
        by_spread=["deposition_velocity"],
        **basis.close(),
        _chart=partial(_cost_curve, costs, slurry.stress, best, basis.notes[0]),
    )


def _cost_fields(costs: Costs, stress: Stress, best: float) -> dict[str, Any]:
    smallest, largest = costs.within(stress, best, NEAR)
    return {
        "solved": "diameter",
        "diameter": best,
        "smallest_diameter": smallest,
        "largest_diameter": largest,
        "cost": costs.total(stress, best),
        "pipe_cost": costs.of_pipe(best),
        "energy_cost": costs.of_energy(stress, best),
        "velocity": costs.velocity(best),
        "pressure_gradient": 4 * stress(best, costs.velocity(best)) / best,
    }


def _flow_fields(mud: Mud, bore: float, velocity: float) -> dict[str, Any]:
    line = mud.line()
    flow = line.laminar(bore, velocity)
    turbulent = flow.regime != "laminar"
    mud.review(bore, velocity, [line.stress(bore, velocity)], turbulent)
    if abs(float(flow.criticality) - 1) < SAME:
        cause = "The least cost lies just where laminar flow ends. Take a larger bore, to stay clear of it."
        mud.basis.warn("in-jump", cause)
    elif flow.regime == "transitional":
        mud.basis.warn("transitional", "The flow at this bore is transitional, and taken as turbulent.")
    fields = {"regime": flow.regime, "reynolds": float(flow.reynolds)}
    if turbulent:
        fields["friction"] = line.friction
    return fields


def _by_yoo_and_won(mud: Mud, costs: Costs) -> float:
    line = mud.line()
    per_darcy = costs.energy * 8 * line.density * costs.flow**2 / np.pi**2
    kinematic = float(line.fluid.stress(1.0)) / line.density
    bore, regime = yoo_won_diameter(costs.pipe, per_darcy, costs.flow, kinematic, line.roughness)
    mud.basis.notes.append(f"Yoo and Won's explicit bore is that of their {regime} regime.")
    return bore


def _cost_curve(costs: Costs, stress: Stress, best: float, caption: str) -> Chart:
    bores = best * np.geomspace(1 / 1.6, 1.6, 121)
    pipe = np.array([costs.of_pipe(bore) for bore in bores])
    energy = np.array([costs.of_energy(stress, bore) for bore in bores])
    series = [
        Series(bores * 1e3, pipe + energy, "fit", "Total"),
        Series(bores * 1e3, pipe, "rival", "Pipe", 1),
        Series(bores * 1e3, energy, "rival", "Energy", 2),
        Series(np.array([best * 1e3]), np.array([costs.total(stress, best)]), "points", "Least cost"),
    ]
    smallest, largest = costs.within(stress, best, NEAR)
    near = Shade("Within 5 %", [(smallest * 1e3, largest * 1e3)])
    panel = Panel(Axis("Bore D (mm)"), Axis("Cost per metre and year"), series, shades=[near])
    return Chart("economic-diameter", f"Cost of carrying {in_unit(costs.flow, 'm³/h')}", [panel], caption)
