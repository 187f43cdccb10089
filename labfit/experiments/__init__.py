"""One module per kind of dataset: its columns, reduction, models and figures."""

from labfit.experiments.kinds import air_lift, flow_curve, friction, loop, slugs, void

# In the order of analysis, since a loop may need its sample's flow curve, and a void run either.
KINDS = (flow_curve.KIND, loop.KIND, friction.KIND, void.KIND, air_lift.KIND, slugs.KIND)
# In the order of recognition: a table that could be two kinds is the one that asks for more columns.
SHAPES = tuple(kind.shape for kind in (air_lift.KIND, void.KIND, loop.KIND, flow_curve.KIND, friction.KIND, slugs.KIND))
