"""Flow curves from rotational viscometers and rheometers."""

from labfit.experiments.flow_models import flow_parameters
from labfit.experiments.kind import Kind
from labfit.experiments.kinds.flow_curve.analysis import analyse
from labfit.experiments.kinds.flow_curve.readings import GEOMETRY_FACTS, needs
from labfit.experiments.kinds.flow_curve.template import TEMPLATE
from labfit.records.inputs import Shape

SHAPE = Shape(
    "flow-curve",
    columns=(("shear_rate", "speed"), ("shear_stress", "viscosity", "torque", "dial", "torque_percent")),
    optional=("time", "temperature"),
    needs=needs,
    in_program=True,
    rests_on=GEOMETRY_FACTS,
)
KIND = Kind(
    SHAPE,
    analyse,
    flow_parameters(),
    title="Flow curve",
    fitted="shear_stress",
    known_by=("shear_rate", "shear_stress"),
    rate="shear_rate",
    template=TEMPLATE,
)
