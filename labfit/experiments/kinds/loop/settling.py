"""Telling a slurry that settles, by its particles or by its curve."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from labfit.experiments.conditions import carrier, concentration
from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context
from labfit.experiments.kinds.loop.reduce import flows_of
from labfit.experiments.points import Points
from labfit.experiments.regimes import Flows, has_shape_of_sand
from labfit.experiments.stated import LIKE_WATER, density_of
from labfit.physics.pipe import TURBULENT_REYNOLDS
from labfit.physics.settling import COARSE
from labfit.records.inputs import Dataset
from labfit.records.problems import Fix, Notice

DENSE = 0.35  # by volume, from which grains hinder each other's fall
LEAST_FALL = 0.03  # of the loss: a gauge may drift by less
NEAR_CARRIER = 800.0  # apparent Re (16/f). A settling slurry's least loss is above it, and a laminar mud's far below.
SAME_FLOW = 0.02  # Readings at flows so close are repeats.

NO_SETTLING = Fix({"settling": "off"}, "If it does not settle")


@dataclass(frozen=True)
class Fall:
    """A loss that falls as the flow rises."""

    words: str
    near_carrier: bool  # where it ends, the friction factor is of the order of turbulent water's


def why_it_settles(points: Points, context: Context) -> str:
    """In words; empty if the run is to be fitted as a fluid. A mere suspicion is left as a warning for those fits."""
    dataset = points.dataset
    if "settling" in dataset.facts:
        return "that is stated" if dataset.text("settling") == "on" else ""
    fall = _fall(flows_of(points))
    grains = _coarse_grains(dataset)
    if not grains and not fall:
        points.warnings += _suspicion_by_shape(points, context)
        return ""
    reasons = [grains] if grains else []
    if fall and (grains or fall.near_carrier):
        reasons.append(fall.words)
    if reasons and not _has_yield_stress(dataset, context) and _carrier_is_turbulent(points):
        return ", and ".join(reasons)
    points.warnings.append(_suspicion(grains, fall))
    return ""


def _suspicion(grains: str, fall: Fall | None) -> Notice:
    if fall:
        cause = f"The solids may settle: {fall.words}. Thixotropy can do that too. Run the flows up and down again."
    else:
        cause = (
            f"The solids may settle: {grains}. In laminar flow coarse grains do so whatever the yield stress, because "
            "the mud is being sheared, and no deposition velocity can be given."
        )
    return Notice("settling", cause, NO_SETTLING)


def _suspicion_by_shape(points: Points, context: Context) -> list[Notice]:
    dataset = points.dataset
    if not may_hold_coarse_solids(dataset) or _has_yield_stress(dataset, context):
        return []
    if not (_carrier_is_turbulent(points) and has_shape_of_sand(flows_of(points))):
        return []
    cause = (
        "The solids may settle: the loss is that of turbulent flow plus a part that fades as the flow rises, with no "
        "bend at a transition. Sand in water does that, and is no mud. State the median size of the particles, and "
        "their density."
    )
    return [Notice("settling", cause, NO_SETTLING)]


def may_hold_coarse_solids(dataset: Dataset) -> bool:
    """Whether it is denser than water, and no fact says that its solids stay up."""
    is_dense = concentration(dataset).value >= DENSE
    is_told = "particle_diameter" in dataset.facts or "settling" in dataset.facts
    return density_of(dataset) > LIKE_WATER[1] and not is_dense and not is_told


def _coarse_grains(dataset: Dataset) -> str:
    size = dataset.number("particle_diameter")
    share = concentration(dataset)[0]
    floats = dataset.number("particle_density") <= dataset.number("carrier_density", 1000.0)
    if not size >= COARSE or share >= DENSE or share == 0 or floats:
        return ""
    words = f"its particles are coarse, {1e3 * size:.3g} mm"
    if math.isnan(share):
        return words
    return f"{words}, and only {100 * share:.3g} % by volume"


def _has_yield_stress(dataset: Dataset, context: Context) -> bool:
    """By a viscometer. The loop cannot tell, since sand in water looks just like a Bingham mud there."""
    if context.fluid and fluid_of(context.fluid).yield_stress > 0:
        return True
    return dataset.number("yield_stress", 0.0) > 0


def _carrier_is_turbulent(points: Points) -> bool:
    density, viscosity, _ = carrier(points.dataset)
    number = density * points["velocity"][points.used] * points.dataset.number("pipe_diameter") / viscosity
    return bool(np.count_nonzero(number > TURBULENT_REYNOLDS) >= 3)


def _fall(flows: Flows) -> Fall | None:
    """The greatest fall of the loss over three or more rising flows, if it is beyond the noise."""
    group = np.cumsum(np.diff(np.log(flows.velocity), prepend=-np.inf) > SAME_FLOW) - 1
    x, y = (np.bincount(group, np.log(values)) / np.bincount(group) for values in (flows.velocity, flows.stress))
    if len(x) < 4:
        return None
    between = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    noise = 1.2 * float(np.median(np.abs(y[1:-1] - between)))
    smooth = median_filter(y, 3, mode="nearest")  # which sets lone outliers aside
    lowest_after = np.minimum.accumulate(smooth[::-1])[::-1][2:]
    from_first, from_second = smooth[:-2] - lowest_after, smooth[1:-1] - lowest_after
    falls = np.where(np.minimum(from_first, from_second) > 2 * noise, (from_first + from_second) / 2, 0.0)
    first = int(falls.argmax())
    if falls[first] <= max(4 * noise, LEAST_FALL):
        return None
    last = first + 2 + int(smooth[first + 2 :].argmin())
    words = (
        f"the loss falls by {-100 * math.expm1(smooth[last] - smooth[first]):.0f} % "
        f"as the flow rises from {math.exp(x[first]):.3g} to {math.exp(x[last]):.3g} m/s"
    )
    return Fall(words, bool(flows.apparent_reynolds[group == last].mean() > NEAR_CARRIER))
