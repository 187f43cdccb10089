"""The void fraction of mud with injected air."""

from labfit.experiments.kind import Kind, parameter_names
from labfit.experiments.kinds.void.analysis import MODELS, analyse, by_regime
from labfit.experiments.kinds.void.reduce import needs
from labfit.records.inputs import Shape

_COLUMNS = (("air_flow",), ("tank_level", "void_fraction"))
_SHAPE = Shape("void", _COLUMNS, ("flow_rate", "line_pressure", "time", "temperature"), needs)
KIND = Kind(_SHAPE, analyse, parameter_names(*MODELS.values()), (by_regime,))
