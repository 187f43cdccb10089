"""The array types of the equations. Every function takes floats or arrays, and broadcasts them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
Values = Any  # a float or an array of them
