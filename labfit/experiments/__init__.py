"""From datasets to points, fits and charts: each kind of experiment, what they share, and the fits across samples."""

from labfit.experiments.kinds import KINDS, SHAPES

__all__ = ["KINDS", "SHAPES"]
