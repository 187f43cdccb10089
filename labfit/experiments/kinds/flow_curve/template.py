"""The template of this kind. Its example is simulated."""

from labfit.records.forms import SAMPLE_FIELDS, ColumnField, FactField, Form

_SENSORS = ("MV IP", "Fann 35", "CC27", "SC4-18", "SC4-21", "SC4-27", "SC4-28", "SC4-29", "SC4-31", "SC4-34", "ULA")

TEMPLATE = Form(
    "Flow curve",
    (
        "Stir the sample, let it reach its temperature, and wait for a steady reading at each rate.",
        "Take ten or more rates, spread evenly over two decades or more, with some at the lowest that you can.",
        "For speed, torque or dial readings, or to correct for the gap, give the sensor or the radii.",
    ),
    (
        *SAMPLE_FIELDS,
        FactField("density", "kg/m3", 1200),
        FactField("concentration", "%"),
        FactField("sensor", choices=_SENSORS),
        FactField("rotor_radius", "mm"),
        FactField("cup_radius", "mm"),
        FactField("rotor_height", "mm"),
    ),
    (
        ColumnField("shear_rate", "1/s", (1, 2, 5, 10, 20, 50, 100, 200, 500), ("speed",)),
        ColumnField(
            "shear_stress",
            "Pa",
            (5.83, 6.11, 6.82, 7.49, 8.62, 10.6, 13.1, 16.2, 23),
            ("viscosity", "torque", "dial"),
        ),
    ),
)
