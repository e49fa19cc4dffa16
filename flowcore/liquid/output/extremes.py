"""From the kernel's envelopes to the extremes along the line, with the hydrostatic part."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from flowcore._base.constants import Array, Indices
from flowcore._base.sampling import fractional_index
from flowcore._kernels.liquid.lattice import Lattice
from flowcore._kernels.liquid.stepper import Stepper
from flowcore.conduits.line import Line
from flowcore.liquid.layout.grid import Grid


def _nearest(position: Array, among: Array) -> Indices:
    return np.asarray(np.rint(fractional_index(position, among)), dtype=np.intp)


@dataclass(frozen=True)
class Extreme:
    """The highest or the lowest pressure along the line, and where and when it was most extreme of all."""

    along_line: Array
    pressure: float
    position: float
    time: float
    last_moved: float  # the latest time at which it changed there or at an end


def peak_flows(stepper: Stepper, grid: Grid | None) -> Array:
    """The largest size of the flow rate in each section so far."""
    peak: Array = np.maximum(stepper.edge_rows.peak_flow[:-1], stepper.edge_rows.peak_flow[1:])
    if grid and isinstance(stepper, Lattice):
        meshed, jumps = grid.pairs > 0, np.maximum(*(rows.peak_jump for rows in stepper.point_rows))
        inside = np.maximum.reduceat(jumps, grid.start[:-1][meshed]) / (2 * stepper.wall.impedance[meshed])
        peak[meshed] = np.maximum(peak[meshed], inside)
    return peak


class Extremes:
    """At `position`: the edges, the grid points and the vertices."""

    def __init__(
        self, line: Line, grid: Grid | None, stations: Array, hydrostatic: Callable[[Array], Array], least: float
    ) -> None:
        self._line, self._stations, self._least = line, stations, least
        self._inner, self._pairs = (grid.inner_points, len(grid.odd_positions)) if grid else (np.arange(0), 0)
        points = (
            np.concatenate([line.edges, grid.even_positions[self._inner], grid.odd_positions]) if grid else line.edges
        )
        self._order = points.argsort(kind="stable")
        self._points = points[self._order]
        self.position = self._points if line.is_straight else line.with_vertices(self._points)
        self._hydrostatic = hydrostatic(self.position)

    def _tracked(self, stepper: Stepper, name: str) -> Array:
        rows = [getattr(stepper.edge_rows, name)]
        if isinstance(stepper, Lattice):
            even, odd = (getattr(each, name) for each in stepper.point_rows)
            rows += [even[self._inner], odd[: self._pairs]]
        return np.asarray(np.concatenate(rows)[self._order])

    def largest_excess(self, stepper: Stepper) -> float:
        return float(max(self._tracked(stepper, "highest").max(), -self._tracked(stepper, "lowest").min()))

    def of(self, stepper: Stepper, last_pressure: Array, now: float) -> tuple[Extreme, Extreme]:
        """The highest and the lowest. `last_pressure` is the excess at each position now."""
        highest = self._highest(
            self._tracked(stepper, "highest"), self._tracked(stepper, "high_time"), 1, last_pressure, now
        )
        lowest = self._highest(
            -self._tracked(stepper, "lowest"), self._tracked(stepper, "low_time"), -1, -last_pressure, now
        )
        return highest, lowest

    def _with_vertices(self, excess: Array, time: Array) -> tuple[Array, Array]:
        points, stations, vertices = self._points, self._stations, self._line.vertices
        tracked, at_vertex = np.interp(self.position, points, excess), _nearest(vertices, self.position)
        # A probe on a hilltop reads between two stations, and must not find more than the envelope holds.
        as_probed = np.interp(vertices, stations, np.interp(stations, points, excess))
        tracked[at_vertex] = np.maximum(tracked[at_vertex], as_probed)
        return tracked, time[_nearest(self.position, points)]

    def _highest(self, excess: Array, time: Array, sign: int, last: Array, now: float) -> Extreme:
        """Of the pressure times `sign`, which `excess` and `last` already are."""
        tracked, time = (excess, time) if self._line.is_straight else self._with_vertices(excess, time)
        time = np.where(last > tracked, now, time)
        along_line = np.maximum(sign * np.maximum(last, tracked) + self._hydrostatic, self._least) + 0.0
        most = float((sign * along_line).max())
        # Of the places that share it to rounding, the one that it reached first.
        first = np.where(sign * along_line >= most - 1e-12 * abs(most), time, np.inf).argmin()
        position = self._line.true_position(self.position[first])
        return Extreme(
            along_line, sign * most + 0.0, position, float(time[first]), float(max(time[first], time[0], time[-1]))
        )
