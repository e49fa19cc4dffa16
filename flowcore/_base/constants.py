"""Physical constants, and the array type of the package."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

GRAVITY = 9.81  # m/s2
ATMOSPHERE = 101325.0  # Pa; absolute minus gauge pressure
