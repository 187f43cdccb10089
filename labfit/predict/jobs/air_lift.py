"""The pressure loss of powder lifted by air in a vertical pipe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from labfit.errors import LabfitError
from labfit.physics.air_lift import DRAG, Lift, lift_loss, lift_loss_groups, velocity_ratio
from labfit.physics.arrays import FloatArray, Values
from labfit.physics.pipe import GRAVITY, area
from labfit.physics.published import LIFT_LOSS, VELOCITY_RATIO
from labfit.physics.void import ATMOSPHERE
from labfit.predict.answers import Answer, Bands, arithmetic, shown
from labfit.predict.bands import Coefficients, ends
from labfit.predict.basis import Basis
from labfit.predict.options import BARE_IS_SI, TINY, Option, OptionError, Value, listed, needed, optional
from labfit.predict.rows import in_unit
from labfit.predict.stored import Results
from labfit.records.charts import Axis, Chart, Panel, Series, Style

FASTEST_USUAL = 100.0  # m/s: lifts run at 10 to 40
HIGHEST_FANNING = 0.012  # Turbulent air never reaches it, and nearly every Darcy factor does.
MOST_LOSS = ATMOSPHERE / 2  # beyond which the air's density is far from fixed
RATIO, LOSS = "velocity-ratio", "lift-loss"  # the two models, and their roles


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
    _check_particles(lift)
    basis, factor = Basis(results, fit, published), needed("fanning", fanning)
    if H is None and J is None:
        _choose_ratio(basis, sample)
    else:
        basis.state(RATIO, "The velocity ratio", {"H": needed("H", H), "J": needed("J", J)})
    basis.cite_unless_named(LOSS, [LOSS], LIFT_LOSS, basis.own(LOSS, sample))
    ratio = float(_ratio(lift, basis.best))
    if ratio >= 1:
        raise LabfitError(_outruns_the_air(ratio, float(lift.loading), **basis.best[RATIO]))
    static, friction = float(lift.static_loss()), float(lift.friction_loss(factor))
    solids = float(lift.solids_loss(ratio))
    _review(basis, lift, factor, static + friction + solids)
    return AirLiftAnswer(
        loading=float(lift.loading),
        gas_velocity=float(lift.gas_velocity),
        velocity_ratio=ratio,
        voidage=float(lift.voidage(ratio)),
        total_loss=static + friction + solids,
        static_loss=static,
        friction_loss=friction,
        solids_loss=solids,
        lift_loss=float(_lift_loss(lift, gas, basis.best)),
        solved="total_loss",
        bands=_bands(basis, lift, gas, static + friction),
        **basis.close(),
        _chart=partial(_loss_curve, basis, lift, gas, static + friction),
    )


def _ratio(lift: Lift, coefficients: Coefficients) -> FloatArray:
    own = coefficients[RATIO]
    return velocity_ratio(np.asarray(lift.loading), np.asarray(own["H"]), np.asarray(own["J"]))


def _lift_loss(lift: Lift, gas: float, coefficients: Coefficients) -> Values:
    groups = lift_loss_groups(lift.height, lift.gas_velocity, gas, lift.loading, lift.particle_diameter)
    return lift_loss(np.array(np.broadcast_arrays(*groups)), **coefficients[LOSS])


def _check_particles(lift: Lift) -> None:
    if lift.particle_diameter >= lift.diameter:
        reason = ' is no smaller than the bore. A bare number is in m: write "24 um".'
        raise OptionError(Option("particle_diameter"), reason)
    if lift.particle_density <= lift.gas_density:
        raise OptionError(Option("particle_density"), " must be above the density of the gas.")


def _choose_ratio(basis: Basis, sample: str | None) -> None:
    if fit := basis.choose([RATIO], basis.own(RATIO, sample)):
        basis.adopt(RATIO, fit, ("H", "J"))
    elif basis.published or not (basis.has_results or sample):
        basis.cite(RATIO, RATIO, VELOCITY_RATIO)
    else:
        others = listed(each.sample for each in basis.own(RATIO)) or "no sample"
        lack = f" has a {RATIO} fit of {others}. Name one with "
        raise OptionError(Option("results"), lack, Option("sample"), ", or give ", Option("published"), ".")


def _outruns_the_air(ratio: float, loading: float, H: float, J: float) -> str:
    message = (
        f"H = {H:.4g} and J = {J:.4g} give a velocity ratio ξ_v of {ratio:.4g} at a loading of {loading:.3g}. "
        "It must be below 1: the air drags the particles up, so they cannot outrun it."
    )
    edge = np.power(H, np.divide(-1, J))  # the loading at which the ratio is 1
    if J == 0 or not 0 < edge < np.inf:
        return message
    if J < 0:
        return f"{message} They hold only above a loading of {edge:.3g}."
    return f"{message} They hold only below a loading of {edge:.3g}."


def _review(basis: Basis, lift: Lift, fanning: float, total: float) -> None:
    basis.check(RATIO, "loading", float(lift.loading))
    basis.check(LOSS, "loading", float(lift.loading))
    basis.check(LOSS, "lift_height", float(lift.height))
    buoyant = GRAVITY * lift.particle_diameter * (lift.particle_density / lift.gas_density - 1)
    falling = float(np.sqrt(4 / 3 * buoyant / lift.drag))
    if lift.gas_velocity < falling:
        cause = f"The particles fall at {in_unit(falling, 'm/s')}, so this air is too slow to lift them."
        basis.warn("too-slow", cause)
    if lift.gas_velocity > FASTEST_USUAL:
        basis.warn("implausible", f"The air is faster than {FASTEST_USUAL:g} m/s. {BARE_IS_SI}")
    if total > MOST_LOSS:
        cause = "The loss is over half an atmosphere, and the method holds the air's density fixed."
        basis.warn("outside-range", cause)
    if fanning > HIGHEST_FANNING:
        basis.warn("implausible", f"{fanning:g} looks like a Darcy friction factor. Fanning's is a quarter of it.")


def _bands(basis: Basis, lift: Lift, gas: float, air_alone: float) -> Bands:
    bands = {}
    slow, fast = basis.band(partial(_ratio, lift))
    if fast >= 1:
        basis.warn("unidentified", "The band of ξ_v reaches 1, so the fit sets no lower limit to the solids' loss.")
    if slow < fast:
        ratios = np.clip([slow, fast], TINY, 1.0)
        bands["velocity_ratio"] = ends(ratios)
        bands["voidage"] = ends(lift.voidage(ratios))
        bands["solids_loss"] = ends(lift.solids_loss(ratios))
        bands["total_loss"] = ends(lift.solids_loss(ratios) + air_alone)
    least, most = basis.band(partial(_lift_loss, lift, gas))
    if least < most:
        bands["lift_loss"] = least, most
    return bands


def _loss_curve(basis: Basis, lift: Lift, gas: float, air_alone: float) -> Chart:
    def by_ratio(loadings: list[float], style: Style, label: str) -> Series:
        lifts = replace(lift, loading=np.array(loadings))
        ratios = np.array([_ratio(lifts, basis.best), *basis.band(partial(_ratio, lifts))])
        totals, most, least = (np.asarray(lifts.solids_loss(np.minimum(ratios, 1))) + air_alone) / 1e3
        series = Series(np.array(loadings) * gas * 3.6, totals, style, label)
        if style == "fit" and basis.uncertain:
            return replace(series, band=(least, most))
        return series

    loadings = lift.loading * np.linspace(0.5, 1.5, 61)
    loadings = loadings[_ratio(replace(lift, loading=loadings), basis.best) < 1]
    beside = np.asarray(_lift_loss(replace(lift, loading=loadings), gas, basis.best)) + air_alone
    series = [
        by_ratio(list(loadings), "fit", "By the velocity ratio"),
        Series(loadings * gas * 3.6, beside / 1e3, "rival", "By lift-loss", 1),
        by_ratio([float(lift.loading)], "points", "This duty"),
    ]
    panel = Panel(Axis("Solids flow (t/h)"), Axis("Total pressure loss (kPa)"), series)
    title = f"Lift of {in_unit(float(lift.height), 'm')} with {gas:.4g} kg/s of air"
    return Chart("air-lift", title, [panel], basis.notes[0])
