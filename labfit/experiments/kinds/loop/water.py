"""A run of water, or of another known Newtonian liquid, as a check of the rig.

Its loss is known but for the roughness. So the run gives that, the gauge's offset, and a verdict on all the rest.
"""

from dataclasses import dataclass, replace

import numpy as np

from labfit.experiments.kinds.loop import meters
from labfit.experiments.kinds.loop.colebrook import ROUGHEST, Colebrook, fit_colebrook, roughness_fix
from labfit.experiments.kinds.loop.offset import gauge_offset
from labfit.experiments.kinds.loop.reduce import Run, flows_of
from labfit.experiments.kinds.loop.turbulence import show_darcy, turbulent_points
from labfit.experiments.kinds.loop.zero import pascals
from labfit.experiments.points import Points
from labfit.experiments.regimes import before_transition, regime_of
from labfit.experiments.stated import Liquid
from labfit.fitting.diagnose import misfits
from labfit.fitting.engine import widen
from labfit.physics.arrays import BoolArray, FloatArray, Values
from labfit.physics.friction import colebrook_darcy
from labfit.physics.pipe import TURBULENT_REYNOLDS
from labfit.physics.water import BOILING_POINT, ZERO_CELSIUS, water_viscosity
from labfit.records.fits import Fit, Parameter
from labfit.records.problems import Notice
from labfit.records.verdicts import add_notices, withdraw

HANDBOOK = 0.2  # of the loss: how far off a roughness from a table of materials may put it
GROSS = 0.2  # A rig that is so far off gives no number worth using.
STEEP = 1.3  # slope of ln τ against ln V, which turbulent flow passes even with a gauge's offset
MOST_OVER_SMOOTH = 4  # times a smooth pipe's loss, which the roughest pipe stays under at a loop's flows


@dataclass(frozen=True)
class Limits:
    """How far one regime's loss may lie from what it must be, as shares of that."""

    regime: str
    key: str  # of the derived value that says how far it does lie
    expected: str
    power: float  # of the velocity in the loss
    tolerance: tuple[float, float]  # below and above
    if_unsure: tuple[float, float]  # the same where the viscosity may be 25 % off: water at 10 to 30 °C


_LAMINAR = Limits("laminar", "over_poiseuille", "Poiseuille's law", 1.0, (0.08, 0.15), (0.28, 0.45))
_TURBULENT = Limits("turbulent", "over_smooth_pipe", "that of a smooth pipe", 1.75, (0.05, np.inf), (0.10, np.inf))


@dataclass(frozen=True)
class RigCheck:
    liquid: Liquid
    offset: Parameter | None  # of the gauge, where the run shows one that matters
    darcy: FloatArray  # without that offset
    failures: list[Notice]

    @property
    def passed(self) -> str:
        """A sentence for the method of a fit that follows its law; empty unless this is water, and all is well."""
        if self.liquid.is_water and not self.offset and not self.failures:
            return " The rig passes its water check: the loss is one that a pipe of this bore can have."
        return ""


def reynolds_numbers(points: Points, liquid: Liquid) -> FloatArray:
    viscosity: Values = liquid.viscosity
    if not liquid.is_stated and "temperature" in points.columns:
        kelvin = points["temperature"]
        is_liquid = (kelvin >= ZERO_CELSIUS) & (kelvin <= BOILING_POINT)
        viscosity = np.where(is_liquid, water_viscosity(kelvin), liquid.viscosity)
    return points["density"] * points["velocity"] * points.dataset.number("pipe_diameter") / viscosity


def explains(liquid: Liquid, points: Points) -> bool:
    """Whether the fastest flows are turbulent as a stated viscosity says. A mud's apparent viscosity says nothing."""
    number = reynolds_numbers(points, liquid)
    flows = flows_of(points)
    fast = np.flatnonzero(number[flows.order] > TURBULENT_REYNOLDS)
    if len(fast) < 2:
        return False
    first = min(fast[len(fast) // 2], fast[-2])
    top = flows.order[first:]
    over_smooth = np.median(points["darcy"][top] / colebrook_darcy(number[top], 0.0))
    is_steep = flows.slope(first, len(flows) - 1) > STEEP or flows.velocity[-1] < 1.1 * flows.velocity[first]
    return bool(is_steep and over_smooth < MOST_OVER_SMOOTH)


def check_rig(run: Run, liquid: Liquid) -> RigCheck:
    """Set the regimes, and warn the fits that are still to be made of all that cannot be true."""
    points = run.points
    _set_regimes(points, liquid)
    points.notes.append(f"The viscosity is {1e3 * liquid.viscosity:.4g} mPa·s: {liquid.words}.")
    offset = None
    if found := gauge_offset(points):
        points.derived["gauge_offset"] = found.estimate
        if found.matters:
            offset = found.estimate
    failures = _failures(points, liquid, _without(offset, points))
    if offset and not failures and (closer := gauge_offset(points, is_rig_sound=True)):
        offset = points.derived["gauge_offset"] = closer.estimate
    if offset:
        points.warnings.append(_offset_notice(run, offset))
    points.warnings += failures
    return RigCheck(liquid, offset, _without(offset, points), failures)


def _set_regimes(points: Points, liquid: Liquid) -> None:
    number = reynolds_numbers(points, liquid)
    number[number <= 0] = np.nan
    regime = regime_of(number, 1.0)
    flows = flows_of(points)
    count = int(np.count_nonzero(regime[flows.order] == "laminar"))
    regime[flows.order[before_transition(flows, count, "newtonian") : count]] = "transitional"
    points.columns |= {"reynolds": number, "regime": regime}


def _without(offset: Parameter | None, points: Points) -> FloatArray:
    """The friction factors, less the gauge's offset."""
    if offset is None:
        return points["darcy"]
    return points["darcy"] * (1 - offset.value / points["pressure_drop"])


def _offset_notice(run: Run, offset: Parameter) -> Notice:
    cause = (
        f"The loss does not vanish with the flow: the gauge seems to have a zero offset of {pascals(offset.value, 3)}. "
        "It is left in the points. Read the gauge with no flow, and bleed its lines."
    )
    return Notice("zero", cause, run.offset_fix(offset.value, "To take it off"))


def _failures(points: Points, liquid: Liquid, darcy: FloatArray) -> list[Notice]:
    number = points["reynolds"]
    is_unsure = not liquid.is_water or not (liquid.is_stated or "temperature" in points.dataset)
    failures = []
    for limits, expected in ((_TURBULENT, colebrook_darcy(number, 0.0)), (_LAMINAR, 64 / number)):
        among = points.used & (points["regime"] == limits.regime) & (darcy > 0)
        if among.sum() < 2:
            continue
        ratios = (darcy / expected)[among][np.argsort(number[among])]
        ratio = float(np.median(ratios))
        points.derived[limits.key] = Parameter(100 * (ratio - 1), "%", note=f"the median {limits.regime} loss")
        if limits is _TURBULENT:
            ratio = _lower_half(ratios)
        below, above = limits.if_unsure if is_unsure else limits.tolerance
        chance = 2 * float(np.std(np.diff(ratios)) / np.sqrt(2 * len(ratios)))
        if not -below <= ratio - 1 <= above and abs(ratio - 1) > chance:
            failures.append(_impossible(points, liquid, limits, ratio))
    return failures + _too_rough(points, liquid, darcy)


def _lower_half(ratios: FloatArray) -> float:
    """Roughness can hide a loss that is too low from the faster flows, and a wrong meter may show only in those."""
    if len(ratios) < 6:
        return float(np.median(ratios))
    return min(float(np.median(half)) for half in np.array_split(ratios, 2))


def _too_rough(points: Points, liquid: Liquid, darcy: FloatArray) -> list[Notice]:
    fast = turbulent_points(points)
    number = points["reynolds"][fast]
    if fast.sum() < 2 or np.median(darcy[fast] / colebrook_darcy(number, ROUGHEST)) <= 1:
        return []
    return [_impossible(points, liquid, _TURBULENT, float(np.median(darcy[fast] / colebrook_darcy(number, 0.0))))]


def _impossible(points: Points, liquid: Liquid, limits: Limits, ratio: float) -> Notice:
    """`ratio` is the loss over what it must be."""
    gap = f"{_off(ratio, 'above', 'below')} {limits.expected}"
    causes = "; ".join(_causes(points, liquid, limits, ratio))
    cause = f"The {limits.regime} loss is {gap}, which cannot be true. Any one of these would do that: {causes}."
    return Notice("rig-check", cause, severe=abs(ratio - 1) > GROSS)


def _causes(points: Points, liquid: Liquid, limits: Limits, ratio: float) -> list[str]:
    """The likeliest first. At one velocity a loss goes as V^p/D^(3−p), and at one flow rate V goes as 1/D²."""
    dataset = points.dataset
    diameter = dataset.number("pipe_diameter")
    bore_power = 3 + limits.power
    if meters.flow_way(dataset) == "velocity":
        bore_power = 3 - limits.power
    causes = [
        f"a bore of {1e3 * diameter * ratio ** (-1 / bore_power):.4g} mm, not {1e3 * diameter:.4g}",
        f"a flow meter that reads {_off(ratio ** (-1 / limits.power))}",
        f"a pressure gauge that reads {_off(ratio)}, or in another unit",
    ]
    if "tap_distance" in dataset.facts:
        length = dataset.number("tap_distance")
        causes.append(f"taps {length * ratio:.3g} m apart, not {length:.3g}")
    among = points.used & (points["regime"] == limits.regime)
    if "gauge_offset" not in points.derived:  # The points were too few to rule that out.
        offset = float(np.median(points["pressure_drop"][among])) * (1 - 1 / ratio)
        causes.append(f"a gauge that reads {pascals(offset, 2)} with no flow")
    if ratio > 1:
        heads = np.median(points["darcy"][among]) * (1 - 1 / ratio) * meters.tap_distance(dataset) / diameter
        causes.append(f"an entrance or fittings between the taps, with a minor loss of {heads:.2g}")
    if limits is _LAMINAR or not liquid.is_water:
        viscosity = liquid.viscosity * ratio ** (1 / (2 - limits.power))
        causes.append(f"a viscosity of {1e3 * viscosity:.3g} mPa·s, not {1e3 * liquid.viscosity:.3g}")
    return causes


def _off(factor: float, above: str = "high", below: str = "low") -> str:
    if factor >= 2:
        return f"{factor:.3g} times {above}"
    if factor <= 0.5:
        return f"{1 / factor:.3g} times {below}"
    if factor > 1:
        return f"{100 * (factor - 1):.1f} % {above}"
    return f"{100 * (1 - factor):.1f} % {below}"


def fit_roughness(points: Points, check: RigCheck, recommended: bool) -> list[Fit]:
    among = points["regime"] == "turbulent"
    among &= check.darcy > 0
    if (among & points.used).sum() < 2:
        return []
    fit = fit_colebrook(points, check.darcy, among)
    fit.recommended = recommended
    fit.method = f"Turbulent points of {check.liquid.words}. {fit.method}"
    fit.derived["viscosity"] = Parameter(check.liquid.viscosity, "Pa s")
    fit.derived["density"] = Parameter(float(np.nanmedian(points["density"])), "kg/m^3")
    fit.derived |= _findings(points, _TURBULENT)
    if check.offset:
        _allow_for_offset(fit, points, among & points.used, check.offset)
    if check.failures:  # The roughness takes up the whole of the rig's error.
        withdraw(fit, "rig-check")
        add_notices(fit, [replace(notice, severe=True) for notice in check.failures])
    elif notice := _against_stated_roughness(fit, points):
        add_notices(fit, [notice])
    elif not misfits(fit):
        fit.method += check.passed
        points.notes.append(roughness_fix(fit, "To use the roughness for other runs in this pipe").sentence())
    return [fit]


def _against_stated_roughness(fit: Fit, points: Points) -> Notice | None:
    """A bore that is narrower than stated passes for roughness, unless the user has said what that is."""
    dataset = points.dataset
    if "roughness" not in dataset.facts:
        return None
    number = points["reynolds"][turbulent_points(points)]
    stated = colebrook_darcy(number, dataset.number("roughness") / dataset.number("pipe_diameter"))
    ratio = float(np.median(fit.predict(number) / stated))
    if abs(ratio - 1) <= HANDBOOK:
        return None
    cause = (
        f"The turbulent loss is {_off(ratio, 'above', 'below')} that of a pipe of the stated roughness. Either that "
        f"is wrong, or the rig is: the bore first, since the loss goes as 1/D⁵, and then the meters and the taps."
    )
    return Notice("rig-check", cause, roughness_fix(fit, "If the rig is sound"))


def report_laminar(points: Points, check: RigCheck, viscosity: Fit | None) -> None:
    """Give the fit of the laminar points what they say of the rig."""
    if viscosity is None:
        return
    viscosity.derived |= _findings(points, _LAMINAR)
    if not misfits(viscosity):
        viscosity.method += check.passed


def _findings(points: Points, limits: Limits) -> dict[str, Parameter]:
    return {key: points.derived[key] for key in ("gauge_offset", limits.key) if key in points.derived}


def show_fitted(points: Points, check: RigCheck, fit: Fit) -> None:
    among = points["regime"] == "turbulent"
    of_offset = points["darcy"] - check.darcy
    show_darcy(points, among, fit.predict(points["reynolds"][among]) + of_offset[among])


def _allow_for_offset(fit: Fit, points: Points, used: BoolArray, offset: Parameter) -> None:
    fit.method += f" It allows for the gauge's offset of {pascals(offset.value, 3)}, and for that offset's error."
    roughness = fit.parameters["roughness"]
    if roughness.fixed or not roughness.stderr or not offset.stderr:
        return
    law = Colebrook(points.dataset.number("pipe_diameter"))
    darcy, (slope,) = law.gradient(points["reynolds"][used], roughness.value)
    by_roughness = slope / darcy
    by_offset = 1 / (points["pressure_drop"][used] - offset.value)
    shift = float(by_roughness @ by_offset / (by_roughness @ by_roughness)) * offset.stderr
    widen(fit, "roughness", abs(shift), int(fit.statistics["dof"]))
