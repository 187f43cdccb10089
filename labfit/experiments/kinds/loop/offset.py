"""A gauge's offset, from a known liquid's run: the loss that does not vanish with the flow."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from labfit.experiments.kinds.loop.colebrook import ROUGHEST
from labfit.experiments.kinds.loop.turbulence import turbulent_points
from labfit.experiments.points import Points
from labfit.experiments.regimes import FEWEST_LAMINAR
from labfit.fitting.solve import student
from labfit.physics.arrays import FloatArray
from labfit.physics.friction import colebrook_darcy
from labfit.records.fits import Parameter

MATTERS = 0.05  # of the least loss; real pipes stray from Colebrook by half as much
FEWEST_SPARE = 2  # degrees of freedom

# Each unknown's start, lowest value and highest value.
_UNKNOWNS = {
    "offset": (0.0, -np.inf, np.inf),  # as a share of the least loss
    "laminar_scale": (1.0, 0.0, np.inf),
    "entrance_loss": (1e-6, 0.0, np.inf),  # as a friction factor
    "turbulent_scale": (1.0, 0.0, np.inf),
    "roughness": (1e-3, 0.0, 2 * ROUGHEST),  # as a share of the bore
}


@dataclass(frozen=True)
class Offset:
    estimate: Parameter
    matters: bool  # it is both significant and large enough


def gauge_offset(points: Points, is_rig_sound: bool = False) -> Offset | None:
    """None if the points are too few.

    Each regime's loss has a free scale, so that a wrong bore or viscosity does not pass for an offset. Once the rig is
    known to be sound, the turbulent loss needs none, and the offset is found together with the roughness.
    """
    slow = points.used & (points["regime"] == "laminar")
    fast = turbulent_points(points)
    slow &= slow.sum() >= FEWEST_LAMINAR
    fast &= fast.sum() > FEWEST_LAMINAR
    is_free = {
        "offset": True,
        "laminar_scale": slow.any(),
        "entrance_loss": slow.sum() > FEWEST_LAMINAR + 1,
        "turbulent_scale": fast.any() and not is_rig_sound,
        "roughness": fast.any(),
    }
    free = [name for name in _UNKNOWNS if is_free[name]]
    among = slow | fast
    dof = int(among.sum()) - len(free)
    if dof < FEWEST_SPARE:
        return None

    drop, number, is_laminar = points["pressure_drop"][among], points["reynolds"][among], slow[among]
    per_darcy = drop / points["darcy"][among]
    least = float(drop.min())
    size = np.maximum(drop, per_darcy * np.where(is_laminar, 64 / number, colebrook_darcy(number, 0.0)))

    def residuals(values: FloatArray) -> FloatArray:
        trial = {name: start for name, (start, _, _) in _UNKNOWNS.items()} | dict(zip(free, values, strict=True))
        laminar = trial["laminar_scale"] * 64 / number + trial["entrance_loss"]
        turbulent = trial["turbulent_scale"] * colebrook_darcy(number, trial["roughness"])
        return (trial["offset"] * least + per_darcy * np.where(is_laminar, laminar, turbulent) - drop) / size

    start, lowest, highest = np.array([_UNKNOWNS[name] for name in free]).T
    found = least_squares(residuals, start, bounds=(lowest, highest), x_scale="jac")
    variance = np.linalg.pinv(found.jac.T @ found.jac, hermitian=True)[0, 0] * 2 * found.cost / dof
    value, stderr = float(found.x[0]) * least, float(np.sqrt(variance)) * least
    reach = student(dof) * stderr
    estimate = Parameter(value, "Pa", stderr, (value - reach, value + reach), note="the loss left at no flow")
    return Offset(estimate, matters=abs(value) > max(student(dof, 0.99) * stderr, MATTERS * least))
