"""A fluid's flow parameters, where a dataset cannot give them itself."""

from labfit.experiments.flow_models import fluid_of
from labfit.experiments.kind import Context
from labfit.physics.rheology import Fluid
from labfit.records.inputs import Dataset

# The fullest description first.
_FLUIDS = {
    "herschel-bulkley": ("yield_stress", "consistency", "flow_index"),
    "power-law": ("consistency", "flow_index"),
    "bingham": ("yield_stress", "viscosity"),
    "newtonian": ("viscosity",),
}


def stated_fluid(dataset: Dataset, context: Context) -> tuple[Fluid, str] | None:
    """The fluid from the stated facts, else from the same sample's earlier fit; and which it was, in words."""
    for model, keys in _FLUIDS.items():
        if all(key in dataset.facts for key in keys):
            return Fluid(model, tuple(dataset.number(key) for key in keys)), f"the stated {' and '.join(keys)}"
    if context.fluid:
        origin = "flow curve" if context.fluid.kind == "flow-curve" else "loop run"
        return fluid_of(context.fluid), f"the sample's {origin} ({context.fluid.id})"
    return None
