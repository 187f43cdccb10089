"""From flow parameters, stated or fitted, to a pipeline. Values are SI numbers, or text with a unit."""

from labfit.predict.aerated import air_line
from labfit.predict.economic import economic_diameter
from labfit.predict.lift import air_lift
from labfit.predict.pipeline import pipe

__all__ = ["air_lift", "air_line", "economic_diameter", "pipe"]
