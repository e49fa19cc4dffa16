from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.float64]
_Fluid: TypeAlias = Mapping[str, float]

class Gaps:
    table: _Array
    def __init__(self, Ri: float, outer: _Array, omega: float, share: _Array, weight: _Array) -> None: ...
    def solve(self, fluid: _Fluid, gradients: _Array, tolerance: float) -> bool: ...
    def velocities(self, fluid: _Fluid, radii: _Array) -> _Array: ...

class Elements:
    def __init__(
        self, nodes: NDArray[np.intc], lengths: _Array, shapes: _Array, angle: float, unknowns: int, bands: int
    ) -> None: ...
    def gradients(self, unknowns: _Array) -> _Array: ...
    def assemble(self, gaps: Gaps) -> tuple[_Array, _Array, _Array, tuple[float, float, float]]: ...
