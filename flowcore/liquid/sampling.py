"""From the kernel's stations and envelopes to fields at true positions, with the hydrostatic part."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from flowcore._base.constants import Array
from flowcore._kernels import moc
from flowcore.liquid.plan import Plan


class Points:
    """Positions along the line, each between two stations."""

    def __init__(self, plan: Plan, stations: Array, position: Array) -> None:
        self._plan = plan
        self.position = position
        index = np.interp(position, stations, np.arange(len(stations), dtype=float))
        self._station = np.floor(index + 1e-9).astype(np.intp)
        share = index - self._station
        self._share = np.where(share < 1e-9, 0.0, share)

    def recorder(self, times: Array) -> moc.Recorder:
        return moc.Recorder(times, self._station, self._share, self._plan.fields)

    def fields(self, time: Array, samples: Array) -> dict[str, Any]:
        """The arguments of a Fields record; none shares memory with the kernel."""
        flow_rate = samples[:, :, 1].copy()
        return {
            "time": time.copy(),
            "position": self.position.copy(),
            "pressure": samples[:, :, 0] + self._plan.hydrostatic(self.position),
            "flow_rate": flow_rate,
            "velocity": flow_rate / self._plan.line.area(self.position),
            "structure": samples[:, :, 2:].copy() if self._plan.gel else None,
        }


@dataclass(frozen=True)
class Extreme:
    """The highest or the lowest pressure along the line, and where and when it was most extreme of all."""

    along_line: Array
    pressure: float
    position: float
    time: float


def node_envelope(plan: Plan, stepper: moc.Stepper) -> tuple[Array, Array]:
    """Positions in order, and a copy of the kernel's rows: highest, lowest, and the time of each."""
    position, rows = [plan.line.edges], [np.asarray(stepper.edge_envelope)]
    if plan.grid and isinstance(stepper, moc.Lattice):
        inner = plan.grid.inner_nodes
        position += [plan.grid.node_positions(odd=False)[inner], plan.grid.node_positions(odd=True)]
        rows += [stepper.envelope(0)[:, inner], stepper.envelope(1)]
    nodes = np.concatenate(position)
    order = np.argsort(nodes, kind="stable")
    return nodes[order], np.concatenate(rows, axis=1)[:, order]


def extreme(
    plan: Plan, sign: int, position: Array, nodes: Array, rows: Array, last_pressure: Array, now: float
) -> Extreme:
    """For a sign of 1 the highest, for -1 the lowest. `last_pressure` is the excess at `position` now."""
    row = 0 if sign > 0 else 1
    tracked = np.interp(position, nodes, rows[row])
    nearest = np.rint(np.interp(position, nodes, np.arange(len(nodes), dtype=float))).astype(np.intp)
    newer = sign * last_pressure > sign * tracked
    time = np.where(newer, now, rows[row + 2][nearest])
    pressure = np.where(newer, last_pressure, tracked) + plan.hydrostatic(position)
    most = float((sign * pressure).max())
    # Of the places that share it to rounding, the one that it reached first.
    first = np.where(sign * pressure >= most - 1e-12 * abs(most), time, np.inf).argmin()
    return Extreme(pressure, sign * most, float(position[first]), float(time[first]))
