"""From the kernel's stations to fields at true positions."""

from typing import Any

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.sampling import between_stations
from flowcore._kernels.liquid.layout import Samples
from flowcore._kernels.liquid.observers import Recorder
from flowcore.liquid.layout.nodes import Stations
from flowcore.liquid.plan import Plan


class Points:
    """Positions along the line, each between two stations."""

    def __init__(self, plan: Plan, stations: Stations, position: Array) -> None:
        self._plan, self._stations, self.position = plan, stations.rows, position
        if position is stations.position:
            self._station, self._share = np.arange(len(position)), np.zeros(len(position))
        else:
            self._station, self._share = between_stations(position, stations.position)
        self.hydrostatic, self._area = plan.hydrostatic(position), plan.line.area(position)

    def recorder(self, times: Array, *, gauge: bool = True) -> Recorder:
        """Of gauge pressure, or else of the excess over hydrostatic."""
        zero = self.hydrostatic if gauge else np.zeros(len(self.position))
        return Recorder(times, self._stations, self._station, self._share, zero, self._plan.further_fields)

    def fields(self, time: Array, samples: Samples) -> dict[str, Any]:
        """The arguments of a Fields record, which takes over the samples."""
        plan, pressure = self._plan, samples.pressure
        return {
            "time": time,
            "position": self.position.copy(),
            "pressure": np.maximum(pressure, plan.least_pressure, out=pressure) if plan.cavitation else pressure,
            "flow_rate": samples.flow_rate,
            "velocity": samples.flow_rate / self._area,
            "cavity_volume": samples.further[:, 0, 0].copy() if plan.cavitation else None,
            **plan.wall.fields(samples.further[:, :, 1:] if plan.cavitation else samples.further),
        }
