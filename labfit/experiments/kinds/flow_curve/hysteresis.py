"""How far the up and down legs of a ramp differ."""

import math
from dataclasses import dataclass

import numpy as np

from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.records.fits import Fit, Parameter
from labfit.records.verdicts import warn

MATTERS = 0.03  # the mean gap between the legs, as a share of the stress
BEYOND_NOISE = 2.5  # standard errors of that gap


@dataclass(frozen=True)
class Loop:
    """The two legs, over the rates that both cover."""

    area: float  # ∫(τ_up − τ_down) dγ
    share: float  # that area, over the one under the down leg
    gap: float  # between them, as a share of the stress, with the noise taken out
    is_open: bool  # by enough to matter


def loop_between(points: Points, up: BoolArray, down: BoolArray, step: float) -> Loop | None:
    """None if the legs share fewer than two rates. Stresses that differ by one `step` of the dial are the same."""
    if not (up.any() and down.any()):
        return None
    up_rates, up_stresses = _logarithms(points, up)
    down_rates, down_stresses = _logarithms(points, down)
    x = np.union1d(up_rates, down_rates)
    x = x[(x >= max(up_rates[0], down_rates[0])) & (x <= min(up_rates[-1], down_rates[-1]))]
    if len(x) < 2:
        return None
    rising, falling = np.interp(x, up_rates, up_stresses), np.interp(x, down_rates, down_stresses)
    difference = np.exp(rising) - np.exp(falling)
    gaps = (rising - falling) * (np.abs(difference) > 1.01 * step)

    # Noise alone changes sign from point to point, and so cancels in the product of neighbours.
    gap = math.sqrt(max(float(np.mean(gaps[1:] * gaps[:-1])), 0.0))
    noise = math.sqrt(np.mean(np.diff(gaps) ** 2) / 2)
    is_open = gap > max(MATTERS, BEYOND_NOISE * noise / len(x) ** 0.25)
    area = float(np.trapezoid(difference, np.exp(x)))
    return Loop(area, area / float(np.trapezoid(np.exp(falling), np.exp(x))), gap, is_open)


def compare_legs(points: Points, fits: list[Fit], step: float) -> None:
    """Derive the loop's area for the points and their fits, and warn if it matters."""
    up, down = points["leg"] == "up", points["leg"] == "down"
    valid = loop_between(points, up & points.used, down & points.used, step)
    # Readings that were cut while a structure broke down are no fluid's curve, but they are a part of its loop.
    highest = points["shear_rate"][points.used].max()
    counted = points.used | ((points.trimmed != "") & (points.residual > 0) & (points["shear_rate"] < highest))
    loop = loop_between(points, up & counted, down & counted, step)
    if not (loop and valid):
        return
    points.derived["hysteresis_area"] = area = Parameter(loop.area, "Pa/s")
    cause = (
        f"The up and down legs differ by {100 * loop.gap:.0f} % (area {float(f'{loop.area:.3g}'):g} Pa/s): the sample "
        "changes as it is sheared. Use the down leg for steady flow, or pre-shear for longer."
    )
    for fit in fits:
        fit.derived["hysteresis_area"] = area
        if valid.is_open or (loop.is_open and loop.share > MATTERS):
            warn(fit, "hysteresis", cause)


def _logarithms(points: Points, leg: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Of a leg's rates in order, and of the mean stress at each."""
    rates, place = np.unique(points["shear_rate"][leg], return_inverse=True)
    return np.log(rates), np.bincount(place, np.log(points["shear_stress"][leg])) / np.bincount(place)
