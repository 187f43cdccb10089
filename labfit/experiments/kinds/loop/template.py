"""The template of this kind. Its example is simulated."""

from labfit.records.forms import SAMPLE_FIELDS, ColumnField, FactField, Form

TEMPLATE = Form(
    "Pipe loop",
    (
        "Put the taps on a straight, level run, fifty bores or more after the last bend, and bleed the lines.",
        "Zero the sensors before the first flow. Hold each flow until it is steady, and write one row for it.",
        "Take eight or more flows, most of them laminar. A manometer needs the two densities below.",
        'Run water first, with the sample named "water", to check the rig. For sand, give the particles too.',
    ),
    (
        *SAMPLE_FIELDS,
        FactField("pipe_diameter", "mm", 38),
        FactField("tap_distance", "m", 2.5),
        FactField("density", "kg/m3", 1200),
        FactField("concentration", "%"),
        FactField("gauge_density", "kg/m3"),
        FactField("line_density", "kg/m3"),
        FactField("roughness", "mm"),
        FactField("particle_diameter", "mm"),
        FactField("particle_density", "kg/m3"),
    ),
    (
        ColumnField("flow_rate", "L/min", (4, 6, 9, 13, 19, 27, 38, 52), ("velocity", "mass_flow")),
        ColumnField(
            "pressure_drop", "kPa", (1.11, 1.27, 1.43, 1.61, 1.8, 2.02, 2.23, 2.48), ("head_loss", "manometer")
        ),
    ),
)
