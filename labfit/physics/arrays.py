"""The array types of the equations."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.intp]
TextArray = NDArray[np.str_]

Values = float | FloatArray  # one number or many: an equation takes either, and broadcasts
Like = TypeVar("Like", float, FloatArray)  # the same, where one number gives one and many give many
Mask = bool | BoolArray  # some of the points, or True for all of them
