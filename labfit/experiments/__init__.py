"""One module per kind of dataset: its columns, reduction, models and figures."""

from labfit.experiments.shapes import SHAPES

__all__ = ["SHAPES"]
