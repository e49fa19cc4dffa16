from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.intp]
_Model: TypeAlias = Mapping[str, float]

class Breakdown(IntEnum):
    SOUND = 0
    CHOKED = 1
    FILLED = 2
    CRITICAL = 3
    DENSE = 4
    EMPTY = 5

class EndKind(IntEnum):
    OPEN = 0
    PRESSURE = 1
    MASS = 2
    VELOCITY = 3

class FrictionLaw(IntEnum):
    CONSTANT = 0
    COLEBROOK = 1
    MOODY = 2

def closures(m: _Model, state: _Array) -> dict[str, _Array]: ...
def equilibrium_holdups(m: _Model, flow: _Array) -> tuple[_Array, _Indices]: ...

class SteadyMarch:
    x: float
    breakdown: Breakdown
    finished: bool
    pressure: float
    velocity: float
    def __init__(
        self,
        model: _Model,
        knots: _Array,
        sines: _Array,
        ambient: _Array,
        full: bool,
        inlet: tuple[float, float, float],
        fluxes: tuple[float, float],
        tolerance: float,
    ) -> None: ...
    def advance(self, out: _Array) -> int: ...

class End:
    def __init__(self, kind: EndKind, schedules: Iterable[tuple[_Array, _Array]]) -> None: ...

class Recorder:
    def __init__(self, times: _Array, every_step: bool, station: _Indices, share: _Array, wet: bool) -> None: ...
    def recorded(self) -> tuple[_Array, _Array, _Array]: ...

class Stepper:
    inlet: End
    outlet: End
    history: Recorder
    profiles: Recorder
    on_trial: bool
    time: float
    def __init__(
        self, model: _Model, dx: float, rise: _Array, ambient: _Array, cells: _Array, ends: _Array, longest_step: float
    ) -> None: ...
    def state(self) -> list[NDArray[Any]]: ...
    def accounts(self) -> dict[str, Any]: ...
    def breakdown(self) -> tuple[Breakdown, float, float]: ...
    def record(self, recorder: Recorder) -> None: ...
    def march(self, until: float, steps: int, land: bool = False) -> bool: ...

class GasStepper(Stepper): ...
class TwoFluidStepper(Stepper): ...
class SemiImplicitStepper(Stepper): ...
