"""Temporary: the shapes, until each kind's module holds its own."""

from labfit.records.inputs import Dataset, Shape

FLOW = ("flow_rate", "velocity", "mass_flow", "volume+fill_time", "mass+fill_time")


def _curve(d: Dataset) -> list[tuple[str, ...]]:
    if "shear_rate" in d.columns and ("shear_stress" in d.columns or "viscosity" in d.columns):
        return []
    return [("sensor", "rotor_radius+cup_radius")]


def _loop(d: Dataset) -> list[tuple[str, ...]]:
    return [(k,) for k in ("pipe_diameter", "tap_distance", "density", *(("gauge_density", "line_density") if "manometer" in d else ()))]


def _void(d: Dataset) -> list[tuple[str, ...]]:
    tank = [] if "void_fraction" in d else [("aerated_length",), ("tank_diameter", "tank_area")]
    return [("flow_rate",), ("line_pressure",), ("pipe_diameter",), ("density",), *tank]


SHAPES = (
    Shape("air-lift", (("solids_flow",), ("gas_flow",), ("velocity_ratio", "solids_loss", "total_loss")),
          ("lift_height", "pipe_diameter", "gas_density", "particle_diameter", "particle_density", "fanning", "darcy", "gas_velocity", "drag", "crowding")),
    Shape("void", (("air_flow",), ("tank_level", "void_fraction")), ("flow_rate", "line_pressure", "time", "temperature"), _void),
    Shape("loop", (FLOW, ("pressure_drop", "upstream_pressure+downstream_pressure", "head_loss", "manometer")), ("time", "temperature", "density"), _loop),
    Shape("flow-curve", (("shear_rate", "speed"), ("shear_stress", "viscosity", "torque", "dial")), ("time", "temperature"), _curve),
    Shape("friction", (("reynolds",), ("darcy", "fanning")), (), lambda d: [("concentration", "flow_index", "weight_concentration+particle_density")]),
    Shape("slug-trace", (("time",), ("line_pressure",)), ("flow_rate", "air_flow", "temperature"), lambda d: [("pipe_diameter",), ("flow_rate",), ("air_flow",)]),
)
