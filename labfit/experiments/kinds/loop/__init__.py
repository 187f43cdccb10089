"""Pipe loops: tables of steady flows, and raw logs."""

from labfit.experiments.flow_models import flow_parameters
from labfit.experiments.kind import Kind
from labfit.experiments.kinds.loop import meters
from labfit.experiments.kinds.loop.analysis import analyse
from labfit.experiments.kinds.loop.bores import join_bores
from labfit.experiments.kinds.loop.cross_check import cross_check
from labfit.experiments.kinds.loop.rigs import mark_rigs
from labfit.experiments.kinds.loop.template import TEMPLATE
from labfit.records.inputs import Shape

KIND = Kind(
    Shape(
        "loop",
        (meters.FLOWS, meters.DROPS),
        optional=("time", "temperature", "density", "viscosity", "concentration", "weight_concentration"),
        needs=meters.needs,
        channels=meters.CHANNELS,
        without=("air_flow", "gas_flow"),
    ),
    analyse,
    {
        **{name: (*parameters, "slip") for name, parameters in flow_parameters().items()},
        "colebrook": ("roughness",),
        "durand": ("K", "m"),
    },
    steps=(mark_rigs, cross_check, join_bores),  # The rig's verdict comes first, for all that is built on its runs.
    title="Pipe loop",
    fitted="wall_stress",
    known_by=("flow_rate", "pressure_drop"),
    rate="nominal_rate",
    template=TEMPLATE,
    precedence=1,
)
