"""The former names of what is in `candidates`."""

from labfit.experiments.candidates import REFERENCE_RATE, complete, model_names, seen_through
from labfit.experiments.candidates import candidate_series as rival_series
from labfit.experiments.candidates import fit_candidates as fit_rivals
from labfit.experiments.flow_models import flow_parameters
from labfit.records.fits import Fit

__all__ = ["REFERENCE_RATE", "complete", "fit_rivals", "model_names", "rival_series", "seen_through"]
PARAMETERS = flow_parameters()


def preferred(fits: list[Fit]) -> Fit:
    return max(fits, key=lambda fit: fit.subset == "down")
