from flowcore._kernels.liquid.layout import Array, Indices, Samples
from flowcore._kernels.liquid.stepper import Observer

class Recorder(Observer):
    def __init__(
        self,
        times: Array,
        stations: Indices,
        station: Indices,
        share: Array,
        hydrostatic: Array,
        further_fields: int,
    ) -> None: ...
    def recorded(self, count: int | None = None) -> Samples: ...

class RestartWatch(Observer):
    restart_flow: float
    direction: float
    after: float
    restart_time: float
    def __init__(self, member: Indices, edge: Indices) -> None: ...
    def passed(self, place: int) -> tuple[float, float]: ...
