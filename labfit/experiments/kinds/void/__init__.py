"""The void fraction of mud with injected air."""

from labfit.experiments.kind import Kind, parameter_names
from labfit.experiments.kinds.void.analysis import analyse
from labfit.experiments.kinds.void.by_regime import by_regime
from labfit.experiments.kinds.void.models import INJECTION, INOUE
from labfit.experiments.kinds.void.reduce import needs
from labfit.experiments.kinds.void.template import TEMPLATE
from labfit.records.inputs import Shape

KIND = Kind(
    Shape(
        "void",
        columns=(("air_flow",), ("tank_level", "void_fraction")),
        optional=("flow_rate", "line_pressure", "time", "temperature"),
        needs=needs,
    ),
    analyse,
    parameter_names(INOUE, INJECTION),
    steps=(by_regime,),
    title="Void fraction",
    fitted="void_fraction",
    template=TEMPLATE,
    known_by=("flow_rate", "air_flow", "void_fraction"),
    precedence=2,  # Its table may have all the columns of a loop's too.
)
