"""The kinds of experiment: a module each, listed here."""

from labfit.experiments.kind import Kind
from labfit.experiments.kinds import air_lift, flow_curve, friction, loop, slugs, void
from labfit.records.quantities import add_quantities

# In the order of analysis, since a loop may need its sample's flow curve, and a void run either.
KINDS = (flow_curve.KIND, loop.KIND, friction.KIND, void.KIND, air_lift.KIND, slugs.KIND)

SHAPES = tuple(kind.shape for kind in sorted(KINDS, key=lambda kind: -kind.precedence))

for _kind in KINDS:
    add_quantities(_kind.quantities)


def kind_named(name: str) -> Kind:
    return next(kind for kind in KINDS if kind.name == name)
