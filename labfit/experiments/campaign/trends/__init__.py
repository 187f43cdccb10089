"""Trends across the samples of one material, whichever instrument tested them."""

from labfit.experiments.campaign.trends.analysis import trends
from labfit.experiments.campaign.trends.models import ANDRADE, CROWDING, DENSITY, crowding
from labfit.experiments.kind import parameter_names

MODELS = parameter_names(ANDRADE, DENSITY, *(crowding(name, 0.5) for name in CROWDING))

__all__ = ["MODELS", "trends"]
