"""A filter press: the filtrate that a mud loses through its cake grows as the root of the time."""

import numpy as np

from labfit.experiments import plots
from labfit.experiments.fitter import fit_points, span
from labfit.experiments.kind import Kind, parameter_names
from labfit.experiments.points import Points
from labfit.fitting.model import Model, Unknown
from labfit.fitting.scan import linear, single
from labfit.records.charts import Axis, Panel
from labfit.records.findings import Findings
from labfit.records.forms import SAMPLE_FIELDS, ColumnField, Form
from labfit.records.inputs import Shape
from labfit.records.quantities import Quantity, Role


def filtrate(time, spurt, k):
    return spurt + k * np.sqrt(time)


def starts(time, volume, weights):
    return single(*linear(volume, 1.0, np.sqrt(time)))


FILTRATION = Model(
    "filtration",
    "V = spurt + k·√t",
    (Unknown("spurt", "m^3", "offset"), Unknown("k", "m^3/s^0.5", "scale", advice="Filter for longer.")),
    filtrate,
    starts,
)


def analyse(dataset, context):
    time, volume = dataset.columns["time"], dataset.columns["filtrate"]
    points = Points(dataset, {"time": time, "filtrate": volume})
    points.require_positive(time=time, filtrate=volume)
    (fit,) = fit_points(points, [FILTRATION], time, volume, judge=FILTRATION, relative=False)
    fit.ranges = {"time": span(time[points.used])}
    points.show(points.used, volume[points.used], fit.predict(time[points.used]))

    series = plots.measured(points, time, 1e6 * volume)
    series.append(plots.fitted(fit.curve, plots.grid(time[points.used]), "Fit", factor=1e6))
    panel = Panel(Axis("Time t (s)"), Axis("Filtrate V (mL)"), series, plots.residuals(points, time))
    chart = plots.dataset_chart(points, "filtration", [panel], [fit])
    return Findings(datasets=[points.reduced()], fits=[fit], charts=[chart])


KIND = Kind(
    Shape("filter-press", columns=(("time",), ("filtrate",))),
    analyse,
    parameter_names(FILTRATION),
    title="Filter press",
    fitted="filtrate",
    known_by=("time", "filtrate"),
    quantities={"filtrate": Quantity("Filtrate", "m^3", Role.READING, spellings=("fluid loss",))},
    template=Form(
        "Filter press",
        ("Read the cylinder at each time, from when the pressure comes on.",),
        SAMPLE_FIELDS,
        (
            ColumnField("time", "min", (1, 4, 9, 16, 25, 36)),
            ColumnField("filtrate", "mL", (3.1, 4.9, 7.0, 9.1, 10.9, 13.0)),
        ),
    ),
)
