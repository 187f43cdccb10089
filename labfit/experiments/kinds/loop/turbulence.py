"""How well each turbulent correlation foretells a run's turbulent points."""

from dataclasses import dataclass

import numpy as np

from labfit.experiments.points import Points
from labfit.physics.arrays import FloatArray
from labfit.physics.friction import CORRELATIONS, applicable, turbulent_stress
from labfit.physics.pipe import fanning_factor, laminar_stress, reynolds
from labfit.physics.rheology import Fluid
from labfit.records.fits import Parameter

MOST_FLOWS = 12  # Each costs a root; between them the curves are as good as straight in logarithms.


@dataclass(frozen=True)
class Forecast:
    label: str
    reynolds: FloatArray
    fanning: FloatArray
    error: float  # rms, in percent of the measured stress


def rank_correlations(points: Points, fluid: Fluid) -> list[Forecast]:
    """The correlations that apply, the best first. Their errors are added to the dataset's derived values."""
    among = points.used & (points["regime"] == "turbulent")
    if not among.any():
        return []
    dataset, velocity = points.dataset, points["velocity"][among]
    diameter, density = dataset.number("pipe_diameter"), float(np.nanmedian(points["density"]))
    speeds = np.geomspace(velocity.min() / 1.05, velocity.max() * 1.05, MOST_FLOWS)
    number = reynolds(density, speeds, laminar_stress(fluid, diameter, speeds))
    forecasts = []
    for name in applicable(fluid):
        stress = np.array(
            [turbulent_stress(name, fluid, density, diameter, v, dataset.number("roughness", 0.0)) for v in speeds]
        )
        off = np.exp(np.interp(np.log(velocity), np.log(speeds), np.log(stress))) / points["wall_stress"][among] - 1
        if np.isfinite(off).all():
            error = 100 * float(np.sqrt(np.mean(off**2)))
            forecasts.append(Forecast(CORRELATIONS[name].label, number, fanning_factor(stress, density, speeds), error))
    forecasts.sort(key=lambda forecast: forecast.error)
    for place, forecast in enumerate(forecasts, 1):
        points.derived[f"{forecast.label}_rms_error"] = Parameter(
            forecast.error, "%", note=f"rank {place} on the turbulent points"
        )
    return forecasts
