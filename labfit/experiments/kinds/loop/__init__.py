"""Pipe loops: tables of steady flows, and raw logs."""

from labfit.experiments.kind import Kind
from labfit.experiments.kinds.loop.analysis import analyse
from labfit.experiments.kinds.loop.bores import join_bores
from labfit.experiments.kinds.loop.cross_check import cross_check
from labfit.experiments.kinds.loop.reduce import DROPS, FLOWS, needs
from labfit.experiments.rivals import PARAMETERS
from labfit.records.inputs import Shape

_SHAPE = Shape("loop", (FLOWS, DROPS), ("time", "temperature", "density"), needs)
_MODELS = {name: (*parameters, "slip") for name, parameters in PARAMETERS.items()}
KIND = Kind(_SHAPE, analyse, _MODELS, (cross_check, join_bores))
