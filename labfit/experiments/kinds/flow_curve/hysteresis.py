"""How far the up and down legs of a ramp differ."""

import math

import numpy as np

from labfit.experiments.kinds.flow_curve.leg import Leg
from labfit.experiments.points import Points
from labfit.physics.arrays import BoolArray, FloatArray
from labfit.records.fits import Parameter
from labfit.records.verdicts import warn

MATTERS = 0.03  # the mean gap between the legs, as a share of the stress
BEYOND_NOISE = 2.5  # standard errors of that gap


def compare_legs(points: Points, up: Leg, down: Leg) -> None:
    """Derive the area between the legs, ∫(τ_up − τ_down) dγ over the rates that both cover, and warn if it matters."""
    up_rates, up_stresses = _logarithms(points, up.among)
    down_rates, down_stresses = _logarithms(points, down.among)
    x = np.union1d(up_rates, down_rates)
    x = x[(x >= max(up_rates[0], down_rates[0])) & (x <= min(up_rates[-1], down_rates[-1]))]
    if len(x) < 2:
        return
    rising, falling = np.interp(x, up_rates, up_stresses), np.interp(x, down_rates, down_stresses)
    area = Parameter(float(np.trapezoid(np.exp(rising) - np.exp(falling), np.exp(x))), "Pa/s")
    points.derived["hysteresis_area"] = area

    # Noise alone changes sign from point to point, and so cancels in the product of neighbours.
    gap = rising - falling
    steady = math.sqrt(max(float(np.mean(gap[1:] * gap[:-1])), 0.0))
    noise = math.sqrt(np.mean(np.diff(gap) ** 2) / 2)
    differ = steady > max(MATTERS, BEYOND_NOISE * noise / len(x) ** 0.25)
    cause = (
        f"The up and down legs differ by {100 * steady:.0f} % (area {float(f'{area.value:.3g}'):g} Pa/s): the sample "
        "changes as it is sheared. Use the down leg for steady flow, or pre-shear for longer."
    )
    for fit in (*up.fits, *down.fits):
        fit.derived["hysteresis_area"] = area
        if differ:
            warn(fit, "hysteresis", cause)


def _logarithms(points: Points, among: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Of a leg's rates in order, and of the mean stress at each."""
    used = among & points.used
    rates, place = np.unique(points["shear_rate"][used], return_inverse=True)
    return np.log(rates), np.bincount(place, np.log(points["shear_stress"][used])) / np.bincount(place)
