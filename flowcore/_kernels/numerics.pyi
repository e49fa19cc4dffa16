from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def exp_log_pow(x: NDArray[np.float64], exponent: float) -> NDArray[np.float64]: ...
def root(function: Callable[[float], float], guess: float, tolerance: float) -> float: ...
