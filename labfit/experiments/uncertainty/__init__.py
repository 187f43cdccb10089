"""The whole uncertainty, after JCGM 100: the rig's stated accuracies beside the scatter of the readings.

Each of the rig's errors is given to every dataset that shares it, and the whole campaign is analysed again. How far
each result moves is that error's part in it. So no kind and no fit across samples needs a formula of its own, and an
error that samples share does not average out over them.
"""

from labfit.experiments.uncertainty.rig_errors import rig_errors
from labfit.experiments.uncertainty.totals import add_totals

__all__ = ["add_totals", "rig_errors"]
