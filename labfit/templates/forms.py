"""What each kind's template asks for. Filled templates must open forever: add to these, and rename nothing."""

from typing import NamedTuple


class Field(NamedTuple):
    key: str
    unit: str = ""
    example: object = None  # a fact's value or a column's values; a fact with none is optional
    instead: tuple[str, ...] = ()  # what else a column may hold


class Form(NamedTuple):
    title: str
    advice: tuple[str, ...]
    facts: tuple[Field, ...]
    columns: tuple[Field, ...]


_SAMPLE = (Field("sample", "", "Mud A"), Field("material", "", "harbour mud"), Field("temperature", "°C", 20))
_BORE = Field("pipe_diameter", "mm", 38)
_DENSITY = Field("density", "kg/m3", 1200)

# The examples are simulated.
FORMS = {
    "flow-curve": Form(
        "Flow curve",
        (
            "Stir the sample, let it reach its temperature, and wait for a steady reading at each rate.",
            "Take ten or more rates, spread evenly over two decades or more, with some at the lowest that you can.",
            "For speed, torque or dial readings, or to correct for the gap, give the sensor or the radii.",
        ),
        (
            *_SAMPLE,
            _DENSITY,
            Field("concentration", "%"),
            Field("sensor"),
            Field("rotor_radius", "mm"),
            Field("cup_radius", "mm"),
            Field("rotor_height", "mm"),
        ),
        (
            Field("shear_rate", "1/s", (1, 2, 5, 10, 20, 50, 100, 200, 500), ("speed",)),
            Field(
                "shear_stress",
                "Pa",
                (5.83, 6.11, 6.82, 7.49, 8.62, 10.6, 13.1, 16.2, 23),
                ("viscosity", "torque", "dial"),
            ),
        ),
    ),
    "loop": Form(
        "Pipe loop",
        (
            "Put the taps on a straight, level run, fifty bores or more after the last bend, and bleed the lines.",
            "Zero the sensors before the first flow. Hold each flow until it is steady, and write one row for it.",
            "Take eight or more flows, most of them laminar. A manometer needs the two densities below.",
        ),
        (
            *_SAMPLE,
            _BORE,
            Field("tap_distance", "m", 2.5),
            _DENSITY,
            Field("concentration", "%"),
            Field("gauge_density", "kg/m3"),
            Field("line_density", "kg/m3"),
        ),
        (
            Field("flow_rate", "L/min", (4, 6, 9, 13, 19, 27, 38, 52), ("velocity", "mass_flow")),
            Field("pressure_drop", "kPa", (1.11, 1.27, 1.43, 1.61, 1.8, 2.02, 2.23, 2.48), ("head_loss", "manometer")),
        ),
    ),
    "friction": Form(
        "Friction factors",
        (
            "For a Newtonian slurry in laminar flow, give its concentration and the Reynolds number of its carrier.",
            "For a power-law slurry in turbulent flow, give its flow index and its Metzner-Reed Reynolds number.",
            "Choose Darcy or Fanning in the header. The Darcy factor is four times the Fanning factor.",
        ),
        (*_SAMPLE, Field("concentration", "%"), Field("flow_index", "-", 0.6)),
        (
            Field("reynolds", "-", (4500, 5600, 7100, 8900, 11200, 14000)),
            Field("darcy", "-", (0.0341, 0.032, 0.0304, 0.0286, 0.0272, 0.0255), ("fanning",)),
        ),
    ),
    "void": Form(
        "Void fraction",
        (
            "Start with a row with no air, which gives the level of the tank at rest. Then raise the air in steps.",
            "Read the level once it has settled. Air flow is in normal units, and the line pressure is gauge.",
            "The aerated length runs from the injection point to the outlet.",
        ),
        (
            *_SAMPLE,
            Field("regime", "", "laminar"),
            Field("pipe_diameter", "mm", 82),
            _DENSITY,
            Field("aerated_length", "m", 18),
            Field("tank_diameter", "m", 0.8),
        ),
        (
            Field("flow_rate", "L/min", (130,) * 6),
            Field("air_flow", "NL/min", (0, 45, 100, 220, 450, 1000)),
            Field("line_pressure", "kPa", (9, 21, 23, 27, 31, 42)),
            Field("tank_level", "mm", (400, 433, 450, 469, 486, 502), ("void_fraction",)),
        ),
    ),
    "air-lift": Form(
        "Air lift",
        (
            "Write one row for each steady run, with loadings (solids flow over gas flow) as far apart as you can.",
            "Measure the loss over the whole height of the lift. The Fanning factor is that of the air alone.",
            "Take five or more runs, since fewer cannot show how the velocity ratio changes with the loading.",
        ),
        (
            Field("sample", "", "Raw meal"),
            Field("material", "", "cement"),
            Field("lift_height", "m", 60),
            Field("pipe_diameter", "mm", 450),
            Field("gas_density", "kg/m3", 1.3),
            Field("particle_diameter", "µm", 30),
            Field("particle_density", "kg/m3", 2600),
            Field("fanning", "-", 0.0042),
        ),
        (
            Field("solids_flow", "kg/s", (25, 30, 35, 40, 50, 60)),
            Field("gas_flow", "kg/s", (4.6, 5, 4.4, 5.4, 5.2, 4.8)),
            Field("total_loss", "kPa", (4.03, 6.54, 14, 15.9, 33.9, 58), ("solids_loss", "velocity_ratio")),
        ),
    ),
    "slug-trace": Form(
        "Slug trace",
        (
            "Log the gauge pressure near the outlet, with the mud and the air held steady.",
            "Take twenty or more readings to a slug, for twenty or more slugs, and paste them under the header.",
            "Air flow is in normal units. Use one sheet or one file for each pair of flows.",
        ),
        (
            *_SAMPLE,
            Field("pipe_diameter", "mm", 300),
            Field("flow_rate", "L/min", 2100),
            Field("air_flow", "NL/min", 8000),
        ),
        (
            Field("time", "s", tuple(n / 2 for n in range(240))),
            Field(
                "line_pressure", "kPa", tuple(round(2 + 1.8 * max(12 - n % 20, 0) + n % 3 / 5, 1) for n in range(240))
            ),
        ),
    ),
}
