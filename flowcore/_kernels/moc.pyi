from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from flowcore._kernels.liquid.wall_law import WallLaws

_Array: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.intp]

class Wall: ...

class TabulatedWall(Wall):
    def __init__(self, laws: WallLaws, weight: _Array, rho_c: _Array) -> None: ...

class UnsteadyWall(TabulatedWall):
    def __init__(
        self,
        laws: WallLaws,
        weight: _Array,
        rho_c: _Array,
        start: _Indices,
        decay: _Array,
        gain: _Array,
        response: _Array,
        velocity: _Array,
    ) -> None: ...

def gel_knots() -> _Array: ...

class GelSection:
    def __init__(
        self,
        *,
        pairs: int,
        area: float,
        rho_c: float,
        radius: _Array,
        quadrature: _Array,
        equilibrium: _Array,
        elasticity: _Array | None,
        stress_scale: float,
        lam_0: float,
        relaxation: float,
        a: float,
        b: float,
        initial: _Array,
    ) -> None: ...

class GelWall(Wall):
    peak_reynolds: _Array
    def __init__(
        self, weight: _Array, sections: list[GelSection | None], start: _Indices, loss: _Array, density: float
    ) -> None: ...

class Equipment:
    def __init__(self, inward: float, **parts: Any) -> None: ...
    def state(self) -> list[_Array]: ...
    def steady_inflow(self, p: float, setting: float) -> float: ...

class End:
    trip_time: float
    equipment: Equipment | None
    def __init__(
        self,
        sets_pressure: bool,
        time: _Array,
        value: _Array,
        trip_pressure: float,
        pressure_now: float,
        equipment: Equipment | None = None,
    ) -> None: ...

class Cavities:
    total: _Array
    def __init__(self, even_floor: _Array, odd_floor: _Array, edge_floor: _Array) -> None: ...
    def largest(self) -> _Array: ...

class Recorder:
    def __init__(
        self, times: _Array, station: _Indices, share: _Array, hydrostatic: _Array, area: _Array, radii: int
    ) -> None: ...
    def recorded(self) -> list[_Array]: ...

class Stepper:
    wall: Wall
    inlet: End
    outlet: End
    history: Recorder
    profiles: Recorder
    edge_p: _Array
    edge_q: _Array
    edge_envelope: _Array
    peak_flow: _Array
    restart_flow: float
    restart_after: float
    restart_time: float
    updates: int
    time: float
    def state(self) -> list[NDArray[Any]]: ...
    def updates_until(self, t: float) -> int: ...
    def volumes(self, t: float) -> tuple[float, float, float] | None: ...
    def record(self, recorder: Recorder) -> None: ...
    def march(self, updates: int) -> None: ...

class Lattice(Stepper):
    cavities: Cavities | None
    def envelope(self, parity: int) -> _Array: ...
    def __init__(
        self,
        wall: Wall,
        step: float,
        lag: float,
        start: _Indices,
        impedance: _Array,
        stations: _Indices,
        edge_p: _Array,
        q: float,
        tau: _Array,
    ) -> None: ...

class Column(Stepper):
    def __init__(self, wall: Wall, step: float, inertance: _Array, edge_p: _Array, q: float) -> None: ...
