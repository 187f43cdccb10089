"""From a flow curve's readings to its fits and its figure."""

from labfit.experiments.fitter import TooFewPoints
from labfit.experiments.kind import Context
from labfit.experiments.kinds.flow_curve.charts import chart
from labfit.experiments.kinds.flow_curve.hysteresis import compare_legs
from labfit.experiments.kinds.flow_curve.leg import Leg, fit_leg
from labfit.experiments.kinds.flow_curve.readings import dial_step
from labfit.experiments.kinds.flow_curve.reduce import reduce
from labfit.experiments.kinds.flow_curve.rig import describe
from labfit.experiments.points import Points
from labfit.records.findings import Findings
from labfit.records.inputs import Dataset
from labfit.records.problems import Problem


def analyse(dataset: Dataset, context: Context) -> Findings:
    rig = describe(dataset)
    points = reduce(dataset, rig)
    found = Findings()
    legs: dict[str | None, Leg] = {}
    for name in _leg_names(points):
        try:
            legs[name] = fit_leg(points, context, rig, name)
        except TooFewPoints as error:
            cause = f"{name.capitalize()} leg: {error}" if name else str(error)
            found.problems.append(Problem(dataset.file, dataset.where, cause))
    found.fits = [fit for leg in legs.values() for fit in leg.fits]
    if len(legs) == 2:
        compare_legs(points, found.fits, dial_step(dataset, rig))
    found.datasets.append(points.reduced())
    if legs:
        found.charts.append(chart(points, list(legs.values())))
    return found


def _leg_names(points: Points) -> list[str | None]:
    if "leg" not in points.columns:
        return [None]
    return list(dict.fromkeys(points["leg"].tolist()))
