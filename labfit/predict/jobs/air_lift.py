"""The pressure loss of powder lifted by air in a vertical pipe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.air_lift import DRAG, Lift, lift_loss, lift_loss_groups, velocity_ratio
from labfit.physics.arrays import Values
from labfit.physics.pipe import GRAVITY, area
from labfit.physics.published import LIFT_LOSS, VELOCITY_RATIO
from labfit.physics.void import ATMOSPHERE
from labfit.predict.answers import Answer, arithmetic, in_unit, shown
from labfit.predict.bands import Coefficients, Estimate, around
from labfit.predict.basis import Basis, equation, listed
from labfit.predict.stored import Results
from labfit.predict.values import Value, needed, optional
from labfit.records.charts import Axis, Chart, Panel, Series


@dataclass(frozen=True, kw_only=True)
class AirLiftAnswer(Answer):
    job = "air-lift"
    loading: float = shown("Loading m")
    gas_velocity: float = shown("Air velocity", "m/s")
    velocity_ratio: float = shown("Velocity ratio ξ_v")
    voidage: float = shown("Voidage ε")
    total_loss: float = shown("Total pressure loss", "kPa")
    static_loss: float = shown("of which the air's weight", "kPa")
    friction_loss: float = shown("of which the air's friction", "kPa")
    solids_loss: float = shown("of which the solids", "kPa")
    lift_loss: float = shown("Solids' loss by lift-loss", "kPa")


@arithmetic()
def air_lift(
    results: Results | None = None,
    *,
    diameter: Value,
    length: Value,
    solids_flow: Value,
    gas_flow: Value,
    gas_density: Value,
    particle_diameter: Value,
    particle_density: Value,
    fanning: Value,
    H: Value | None = None,
    J: Value | None = None,
    crowding: Value | None = None,
    drag: Value | None = None,
    gas_velocity: Value | None = None,
    sample: str | None = None,
    fit: str | Sequence[str] | None = None,
    published: bool = False,
) -> AirLiftAnswer:
    """ξ_v = H·m^J, with H and J as stated, else as fitted in `results`, else as Jang published them."""
    bore, gas, density = needed("diameter", diameter), needed("gas_flow", gas_flow), needed("gas_density", gas_density)
    lift = Lift(
        height=needed("length", length),
        diameter=bore,
        gas_density=density,
        gas_velocity=optional("gas_velocity", gas_velocity) or gas / density / area(bore),
        loading=needed("solids_flow", solids_flow) / gas,
        particle_diameter=needed("particle_diameter", particle_diameter),
        particle_density=needed("particle_density", particle_density),
        drag=optional("drag", drag) or DRAG,
        crowding=optional("crowding", crowding) or np.nan,
    )
    if lift.particle_diameter >= bore:
        raise LabfitError('--particle-diameter is no smaller than the bore. A bare number is in m: write "24 um".')
    if lift.particle_density <= density:
        raise LabfitError("--particle-density must be above the density of the gas.")
    basis, factor = Basis(results, fit, published), needed("fanning", fanning)
    if H is None and J is None:
        _choose_ratio(basis, sample, required=results is not None or bool(sample))
    else:
        basis.estimates["velocity-ratio"] = Estimate({"H": needed("H", H), "J": needed("J", J)})
        basis.notes.append(f"The velocity ratio as stated: {equation(basis.best['velocity-ratio'])}.")
    basis.cite_unless_named("lift-loss", ["lift-loss"], LIFT_LOSS, basis.own("lift-loss", sample))
    groups = lift_loss_groups(lift.height, lift.gas_velocity, gas, lift.loading, lift.particle_diameter)

    def both(coefficients: Coefficients) -> list[float]:
        return [_ratio(lift.loading, coefficients), lift_loss(groups, **coefficients["lift-loss"])]

    ratio, beside = both(basis.best)
    if ratio >= 1:
        H, J = basis.best["velocity-ratio"].values()
        edge = np.float64(H) ** (-1 / J) if J else np.nan
        holds = f" They hold only {'above' if J < 0 else 'below'} a loading of {edge:.3g}." if 0 < edge < np.inf else ""
        raise LabfitError(
            f"H = {H:.4g} and J = {J:.4g} give a velocity ratio ξ_v of {ratio:.4g} at a loading of {lift.loading:.3g}. "
            f"It must be below 1: the air drags the particles up, so they cannot outrun it.{holds}"
        )
    static, friction, solids = lift.static_loss(), lift.friction_loss(factor), float(lift.solids_loss(ratio))
    _review(basis, lift, factor, static + friction + solids)
    bands = {}
    if basis.uncertain:
        (slow, least), (fast, most) = around(np.array([ratio, beside]), basis.half_width(both))
        if fast >= 1:
            basis.warn("unidentified", "The band of ξ_v reaches 1, so the fit sets no lower limit to the solids' loss.")
        if slow < fast:
            ends = np.array([max(slow, 1e-12), min(fast, 1.0)])
            losses = lift.solids_loss(ends)[::-1]
            found = ends, lift.voidage(ends), losses, losses + static + friction
            bands = dict(
                zip(("velocity_ratio", "voidage", "solids_loss", "total_loss"), map(tuple, found), strict=True)
            )
        if least < most:
            bands["lift_loss"] = least, most
    return AirLiftAnswer(
        loading=lift.loading,
        gas_velocity=lift.gas_velocity,
        velocity_ratio=ratio,
        voidage=lift.voidage(ratio),
        total_loss=static + friction + solids,
        static_loss=static,
        friction_loss=friction,
        solids_loss=solids,
        lift_loss=beside,
        solved="total_loss",
        bands=bands,
        **basis.close(),
        _chart=partial(_loss_curve, basis, lift, gas, static + friction),
    )


def _ratio(loading: Values, coefficients: Coefficients) -> Values:
    return velocity_ratio(loading, **coefficients["velocity-ratio"])


def _choose_ratio(basis: Basis, sample: str | None, required: bool) -> None:
    model = "velocity-ratio"
    if fit := basis.choose([model], basis.own(model, sample)):
        basis.adopt(model, fit, ("H", "J"))
    elif required and not basis.published:
        others = listed(each.sample for each in basis.own(model)) or "no sample"
        raise LabfitError(f"--from has a {model} fit of {others}. Name one with --sample, or give --published.")
    else:
        basis.cite(model, model, VELOCITY_RATIO)


def _review(basis: Basis, lift: Lift, fanning: float, total: float) -> None:
    for role in ("velocity-ratio", "lift-loss"):
        basis.check(role, "loading", lift.loading)
    basis.check("lift-loss", "lift_height", lift.height)
    buoyant = GRAVITY * lift.particle_diameter * (lift.particle_density / lift.gas_density - 1)
    if lift.gas_velocity < (falling := (4 / 3 * buoyant / lift.drag) ** 0.5):
        basis.warn(
            "too-slow", f"The particles fall at {in_unit(falling, 'm/s')}, so this air is too slow to lift them."
        )
    if lift.gas_velocity > 100:
        basis.warn("implausible", "The air is faster than 100 m/s. Check the units: a bare number is SI.")
    if total > ATMOSPHERE / 2:
        basis.warn(
            "outside-range", "The loss is over half an atmosphere, and the method holds the air's density fixed."
        )
    if fanning > 0.012:
        basis.warn("implausible", f"{fanning:g} looks like a Darcy friction factor. Fanning's is a quarter of it.")


def _loss_curve(basis: Basis, lift: Lift, gas: float, air_alone: float) -> Chart:
    loadings = lift.loading * np.linspace(0.5, 1.5, 61)
    loadings = loadings[_ratio(loadings, basis.best) < 1]
    lifts, flows = replace(lift, loading=loadings), loadings * gas * 3.6

    def total(ratio: Values) -> Values:
        return (lifts.solids_loss(np.minimum(ratio, 1)) + air_alone) / 1e3

    ratio, band = _ratio(loadings, basis.best), None
    if basis.uncertain:
        slow, fast = around(ratio, basis.half_width(partial(_ratio, loadings)))
        band = total(fast), total(slow)
    groups = lift_loss_groups(lift.height, lift.gas_velocity, gas, loadings, lift.particle_diameter)
    here = [lift.loading * gas * 3.6], [(lift.solids_loss(_ratio(lift.loading, basis.best)) + air_alone) / 1e3]
    series = [
        Series(flows, total(ratio), "fit", "By the velocity ratio", band=band),
        Series(flows, (lift_loss(groups, **basis.best["lift-loss"]) + air_alone) / 1e3, "rival", "By lift-loss", 1),
        Series(np.array(here[0]), np.array(here[1]), "points", "This duty"),
    ]
    panel = Panel(Axis("Solids flow (t/h)"), Axis("Total pressure loss (kPa)"), series)
    return Chart("air-lift", f"Lift of {in_unit(lift.height, 'm')} with {gas:.4g} kg/s of air", [panel], basis.notes[0])
