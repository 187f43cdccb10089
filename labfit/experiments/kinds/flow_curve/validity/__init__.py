"""Where a flow curve is valid: which of its ends the instrument could not measure, and why.

`valid_range` tells the steps in order. They work on a `Sweep` of the instrument's own figures, before any model is
fitted, so that every model gets the same points.
"""
