"""The bore at which pipe and pumping together cost least."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Unpack

import numpy as np
from scipy.optimize import brentq

from labfit.physics.design import yoo_won_diameter
from labfit.physics.friction import CORRELATIONS, family
from labfit.physics.line import Line
from labfit.physics.pipe import area
from labfit.predict.answers import Answer, arithmetic, in_unit, shown
from labfit.predict.bands import Coefficients, around
from labfit.predict.slurry import FluidOptions, Slurry, slurry
from labfit.predict.stored import Results
from labfit.predict.values import Value, needed
from labfit.records.charts import Axis, Chart, Panel, Series

NEAR = 1.05  # of the least cost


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
    reynolds: float = shown("Reynolds number (Metzner-Reed)")


@dataclass(frozen=True)
class Costs:
    """Per metre and year: `pipe`·d² + `energy`·(pressure gradient)."""

    flow: float
    pipe: float
    energy: float

    def velocity(self, diameter: float) -> float:
        return self.flow / area(diameter)

    def total(self, line: Line, diameter: float, turbulent: bool | None = None) -> float:
        stress = line.stress(diameter, self.velocity(diameter), turbulent)
        return self.pipe * diameter**2 + self.energy * 4 * stress / diameter

    def bracket(self, line: Line) -> tuple[float, float]:
        """Bores beyond which the energy alone, or the pipe alone, costs more than some other bore does in all."""
        bore = (4 * self.flow / np.pi) ** 0.5
        ceiling = 2 * self.total(line, bore)
        while self.total(line, bore) - self.pipe * bore**2 < ceiling and bore > 1e-7:
            bore /= 1.5
        return bore, (ceiling / self.pipe) ** 0.5

    def optimum(self, line: Line) -> float:
        """The cost jumps where the regime changes, so each regime is searched apart; the least may be at its end."""

        def criticality(diameter: float) -> float:
            return np.log(line.laminar(diameter, self.velocity(diameter)).criticality)

        def slope(diameter: float, turbulent: bool) -> float:
            return self.total(line, diameter * 1.001, turbulent) - self.total(line, diameter / 1.001, turbulent)

        grid = np.geomspace(*self.bracket(line), 30)
        changes = np.flatnonzero(np.diff(criticality(grid) < 0))  # type: ignore[arg-type]
        ends = [grid[0], *(brentq(criticality, grid[i], grid[i + 1]) for i in changes), grid[-1]]
        candidates = []
        for low, high in pairwise(ends):
            candidates += [low * (1 + 1e-7), high * (1 - 1e-7)]
            turbulent = criticality((low * high) ** 0.5) >= 0
            if slope(low, turbulent) < 0 < slope(high, turbulent):
                candidates.append(brentq(slope, low, high, (turbulent,), rtol=1e-10))
        return float(candidates[np.nanargmin([self.total(line, bore) for bore in candidates])])

    def near(self, line: Line, best: float, step: float) -> float:
        """The first bore, going from the best by factors of `step`, that costs 5 % more."""
        limit, bore = NEAR * self.total(line, best), best
        while self.total(line, bore * step) < limit:
            bore *= step
        return brentq(lambda diameter: self.total(line, diameter) - limit, bore, bore * step, rtol=1e-8)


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
    mud, rate = slurry(results, fluid), needed("flow", flow)
    steel = np.pi * needed("wall_ratio", wall_ratio) * needed("pipe_density", pipe_density)
    per_watt = needed("energy_price", energy_price) * needed("hours", hours) / needed("efficiency", efficiency) / 1000
    costs = Costs(rate, needed("pipe_price", pipe_price) * steel, per_watt * rate)
    line, basis = mud.line(), mud.basis
    best = costs.optimum(line)
    velocity = costs.velocity(best)
    laminar, stress, cost = line.laminar(best, velocity), line.stress(best, velocity), costs.total(line, best)
    turbulent = laminar.regime != "laminar"
    mud.review(best, velocity, [stress], turbulent)
    if abs(laminar.criticality - 1) < 1e-4:
        basis.warn(
            "in-jump", "The least cost lies just where laminar flow ends. Take a larger bore, to stay clear of it."
        )
    elif laminar.regime == "transitional":
        basis.warn("transitional", "The flow at this bore is transitional, and taken as turbulent.")
    explicit = None
    if family(line.fluid) == "newtonian":
        B, kinematic = costs.energy * 8 * line.density * rate**2 / np.pi**2, line.fluid.stress(1.0) / line.density
        explicit, regime = yoo_won_diameter(costs.pipe, B, rate, kinematic, line.roughness)
        basis.notes.append(f"Yoo and Won's explicit bore is that of their {regime} regime.")
    bands = {}
    if basis.uncertain:

        def least(coefficients: Coefficients) -> list[float]:
            other = mud.line(coefficients)
            bore = costs.optimum(other)
            return [bore, costs.total(other, bore)]

        lows, highs = around(np.array([best, cost]), basis.half_width(least))
        bands = dict(zip(("diameter", "cost"), zip(lows, highs, strict=True), strict=True))
    spread = mud.spread(costs.optimum)
    return EconomicAnswer(
        diameter=best,
        explicit_diameter=explicit,
        smallest_diameter=costs.near(line, best, 1 / 1.02),
        largest_diameter=costs.near(line, best, 1.02),
        cost=cost,
        pipe_cost=costs.pipe * best**2,
        energy_cost=cost - costs.pipe * best**2,
        velocity=velocity,
        pressure_gradient=4 * stress / best,
        regime=laminar.regime,
        friction=mud.friction if turbulent else None,
        reynolds=float(laminar.reynolds),
        solved="diameter",
        bands=bands,
        spread=spread if turbulent or not np.allclose(list(spread.values()), best, rtol=1e-4, atol=0) else {},
        **basis.close(),
        _chart=partial(_cost_curve, mud, costs, best),
    )


def _cost_curve(mud: Slurry, costs: Costs, best: float) -> Chart:
    line, bores = mud.line(), best * np.geomspace(1 / 1.6, 1.6, 121)
    total, pipe = np.array([costs.total(line, bore) for bore in bores]), costs.pipe * bores**2
    series = [
        Series(bores * 1e3, total, "fit", "Total"),
        Series(bores * 1e3, pipe, "rival", "Pipe", 1),
        Series(bores * 1e3, total - pipe, "rival", "Energy", 2),
        Series(np.array([best * 1e3]), np.array([costs.total(line, best)]), "points", "Least cost"),
    ]
    near = costs.near(line, best, 1 / 1.02) * 1e3, costs.near(line, best, 1.02) * 1e3
    panel = Panel(Axis("Bore D (mm)"), Axis("Cost per metre and year"), series, spans=[near], span_label="Within 5 %")
    caption = f"{mud.basis.notes[0]} Turbulent friction by {CORRELATIONS[mud.friction].label}."
    return Chart("economic-diameter", f"Cost of carrying {in_unit(costs.flow, 'm³/h')}", [panel], caption)
