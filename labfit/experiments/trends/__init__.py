"""Trends across the samples of one material, whichever instrument tested them."""

from labfit.experiments.kind import parameter_names
from labfit.experiments.trends.analysis import trends
from labfit.experiments.trends.models import ANDRADE, CROWDING, DENSITY, crowding

MODELS = parameter_names(ANDRADE, DENSITY, *(crowding(name, 0.5) for name in CROWDING))

__all__ = ["MODELS", "trends"]
