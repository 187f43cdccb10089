"""A flow curve given as two arrays: one curve in any order, with no steps or legs to look for."""

from collections.abc import Callable
from functools import partial

import numpy as np

from labfit.experiments.flow_models import model_name
from labfit.experiments.kind import Context
from labfit.experiments.kinds.flow_curve.charts import chart
from labfit.experiments.kinds.flow_curve.leg import fit_leg
from labfit.experiments.kinds.flow_curve.reduce import screen
from labfit.experiments.kinds.flow_curve.rig import describe
from labfit.experiments.points import Points
from labfit.records.charts import Chart
from labfit.records.fits import Fit
from labfit.records.inputs import Dataset


def fit_arrays(dataset: Dataset, model: str | None) -> tuple[Fit, Callable[[], Chart]]:
    """The fit, with its points, and a way to make its figure."""
    rig, points = describe(dataset), Points(dataset, dict(dataset.columns))
    context = Context()
    if model:
        context = Context((model_name(model),))
    with np.errstate(all="ignore"):
        screen(points, rig)
        leg = fit_leg(points, context, rig)
    leg.best.points = points.reduced().points
    return leg.best, partial(chart, points, [leg])
