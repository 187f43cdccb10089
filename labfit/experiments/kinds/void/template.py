"""The template of this kind. Its example is simulated."""

from labfit.records.forms import SAMPLE_FIELDS, ColumnField, FactField, Form

TEMPLATE = Form(
    "Void fraction",
    (
        "Start with a row with no air, which gives the level of the tank at rest. Then raise the air in steps.",
        "Read the level once it has settled. Air flow is in normal units, and the line pressure is gauge.",
        "The aerated length runs from the injection point to the outlet.",
    ),
    (
        *SAMPLE_FIELDS,
        FactField("regime", "", "laminar"),
        FactField("pipe_diameter", "mm", 82),
        FactField("density", "kg/m3", 1200),
        FactField("aerated_length", "m", 18),
        FactField("tank_diameter", "m", 0.8),
    ),
    (
        ColumnField("flow_rate", "L/min", (130,) * 6),
        ColumnField("air_flow", "NL/min", (0, 45, 100, 220, 450, 1000)),
        ColumnField("line_pressure", "kPa", (9, 21, 23, 27, 31, 42)),
        ColumnField("tank_level", "mm", (400, 433, 450, 469, 486, 502), ("void_fraction",)),
    ),
)
