"""Flow curves from rotational viscometers and rheometers."""

from labfit.experiments.kind import Kind
from labfit.experiments.kinds.flow_curve.analysis import analyse
from labfit.experiments.kinds.flow_curve.rig import needs
from labfit.experiments.rivals import PARAMETERS
from labfit.records.inputs import Shape

_COLUMNS = (("shear_rate", "speed"), ("shear_stress", "viscosity", "torque", "dial"))
KIND = Kind(Shape("flow-curve", _COLUMNS, ("time", "temperature"), needs), analyse, PARAMETERS)
