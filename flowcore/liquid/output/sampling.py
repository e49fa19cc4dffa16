"""From the kernel's stations to fields at true positions."""

from typing import Any

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.sampling import between_stations
from flowcore._kernels.liquid.observers import Recorder
from flowcore.liquid.layout.nodes import Stations
from flowcore.liquid.plan import Plan


class Points:
    """Positions along the line, each between two stations."""

    def __init__(self, plan: Plan, stations: Stations, position: Array) -> None:
        self._plan, self._stations, self.position = plan, stations.rows, position
        self._station, self._share = between_stations(position, stations.position)
        self.hydrostatic, self._area = plan.hydrostatic(position), plan.line.area(position)

    def recorder(self, times: Array, *, gauge: bool = True) -> Recorder:
        """Of gauge pressure, or else of the excess over hydrostatic."""
        zero = self.hydrostatic if gauge else np.zeros(len(self.position))
        return Recorder(times, self._stations, self._station, self._share, zero, self._plan.further_fields)

    def fields(self, time: Array, *parts: list[Array]) -> dict[str, Any]:
        """The arguments of a Fields record, from recordings in order. None shares memory with the kernel."""
        (pressure, flow_rate, further), plan = map(np.concatenate, zip(*parts, strict=True)), self._plan
        return {
            "time": time.copy(),
            "position": self.position.copy(),
            "pressure": np.maximum(pressure, plan.least_pressure, out=pressure) if plan.cavitation else pressure,
            "flow_rate": flow_rate,
            "velocity": flow_rate / self._area,
            "cavity_volume": further[:, 0, 0].copy() if plan.cavitation else None,
            **plan.wall.fields(further[:, :, bool(plan.cavitation) :]),
        }
