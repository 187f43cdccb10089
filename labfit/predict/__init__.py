"""From flow parameters, stated or fitted, to a pipeline. Values are SI numbers, or text with a unit."""

from labfit.predict.jobs.air_lift import air_lift
from labfit.predict.jobs.air_line import air_line
from labfit.predict.jobs.economic_diameter import economic_diameter
from labfit.predict.jobs.pipe import pipe

__all__ = ["air_lift", "air_line", "economic_diameter", "pipe"]
