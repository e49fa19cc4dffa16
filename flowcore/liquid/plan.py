"""The steps from a liquid transient to its kernel: line, wall, initial state, boundaries, grid and clock."""

import math
import threading
from typing import TYPE_CHECKING

import numpy as np

from flowcore._base import sampling
from flowcore._base.constants import ATMOSPHERE, GRAVITY, Array
from flowcore._base.ends import Closed
from flowcore._base.errors import InputError
from flowcore._base.run import SIDES
from flowcore._kernels.liquid.column import Column
from flowcore._kernels.liquid.lattice import Lattice
from flowcore._kernels.liquid.stepper import Stepper
from flowcore.liquid.ends.boundary import Boundary, Place
from flowcore.liquid.ends.checks import check_incompressible_ends
from flowcore.liquid.ends.equipment import End, Gas, taken_apart
from flowcore.liquid.ends.initial import initial_state
from flowcore.liquid.layout.cavities import Cavitation
from flowcore.liquid.layout.clock import Clock, fall_on_updates
from flowcore.liquid.layout.grid import Acoustics, Grid, default_cells
from flowcore.liquid.layout.nodes import Stations, column_layout, lattice_layout, stations_of
from flowcore.liquid.output.restart import driven_flow
from flowcore.liquid.walls import wall_model
from flowcore.liquid.walls.model import Demand

if TYPE_CHECKING:
    from flowcore.liquid.transient import LiquidTransient

EDGE = {"inlet": 0, "outlet": -1}
COLUMN_PROFILE_POINTS = 21  # the incompressible model has no grid to give a profile its points
_COLUMN_STEPS = 100_000


class Plan:
    """Everything that is settled before the first step. No run changes it."""

    def __init__(self, problem: "LiquidTransient") -> None:
        self.problem, self.line = problem, problem._line()
        self.wall = wall_model(problem, self.line)
        if problem.cavitation and problem.liquid.vapor_pressure is None:
            raise InputError("is missing; cavitation needs it", "liquid.vapor_pressure")
        self.speeds = self.line.wave_speeds(problem.liquid.wave_speed)
        acoustics = None if self.speeds is None else Acoustics(self.line, self.speeds)
        self.wave_speed = acoustics.speed if acoustics else None
        if problem.model == "incompressible":
            check_incompressible_ends(problem.inlet, problem.outlet)
        self._start()
        self.demand = self._demand()
        self.wall.resolve(self.demand)
        if self.initial.flow_rate and self.wall.steady is not self.wall.friction:
            self._start()
        self.grid = self._grid(acoustics) if problem.model == "compressible" else None
        self.cells = self.grid.cells if self.grid else 1
        self.clock = self._clock()
        self.probes = sampling.probe_positions(problem.probes, self.line.length)
        self.further_fields = self.wall.field_count + problem.cavitation
        self.profile_times = self._profile_times()
        self.cavitation = None
        if self.grid and problem.cavitation:
            self.cavitation = Cavitation(self.grid, self._vapor_floor, self.initial.edge_pressure)
        for side, boundary in zip(SIDES, self.boundaries, strict=True):
            self.gas_in(getattr(problem, side), side, self.initial.edge_pressure[EDGE[side]])
            if self.cavitation:
                self.cavitation.check_end(side, boundary)

    def _start(self) -> None:
        self.initial = initial_state(self.problem, self.wall.steady)
        inlet, outlet = (
            self.boundary(getattr(self.problem, side), side, 0.0, self.initial.flow_rate) for side in SIDES
        )
        self.boundaries = inlet, outlet

    def _demand(self) -> Demand:
        ends, initial, launched = self.boundaries, self.initial, 0.0
        driven = driven_flow(self.wall.restart_friction, *ends, 0.0, self.problem.duration, initial.level)
        if self.speeds is not None and not (driven or initial.flow_rate):
            step = max(end.schedule.size * end.sets_pressure for end in ends)
            launched = step * float((self.line.areas / self.speeds).min()) / self.problem.liquid.density
        return Demand(max(abs(initial.flow_rate), abs(driven)), all(end.sets_pressure for end in ends), launched)

    def _grid(self, acoustics: Acoustics | None) -> Grid:
        problem = self.problem
        if acoustics is None:
            raise InputError(
                "is missing; the compressible model needs it, here or on every segment", "liquid.wave_speed"
            )
        if problem.time_step is not None:
            raise InputError("is for the incompressible model; here `cells` sets the time step", "time_step")
        transits = problem.duration * acoustics.speed / self.line.length
        return Grid(self.line, acoustics, problem.cells or default_cells(acoustics, transits, self.wall.cell_budget))

    def _clock(self) -> Clock:
        problem, duration = self.problem, self.problem.duration
        if (problem.time_step or 0.0) > duration:
            raise InputError(f"got {problem.time_step:g} s, which is longer than the duration", "time_step")
        step = problem.time_step or duration / _COLUMN_STEPS
        clock, cure = Clock(duration, step, step, 0.0), "a longer time_step"
        if self.grid and self.wave_speed:
            step, cure = self.line.length / self.cells / self.wave_speed, "fewer cells, or the incompressible model"
            clock = Clock(duration, step, 2 * step, 0.0 if self._updates_can_meet_corners(2 * step) else step)
        self.wall.check_size(self.cells)
        sampling.check_work(duration, duration / step, self.cells * self.wall.radial_points, cure)
        return clock

    def _updates_can_meet_corners(self, period: float) -> bool:
        """A jump is best midway between two updates, and a pressure ramp's corner on one, where it makes a peak."""
        corners = []
        for side, end in zip(SIDES, self.boundaries, strict=True):
            if end.is_plain_pressure and not end.schedule.jumps(0.0, math.inf, self.initial.edge_pressure[EDGE[side]]):
                corners.append(end.schedule.time)
            elif not isinstance(getattr(self.problem, side), Closed):
                return False
        return fall_on_updates(corners, period)

    def _profile_times(self) -> Array:
        fields = 3 + self.further_fields
        each = (self.cells // 2 + len(self.line.vertices) + COLUMN_PROFILE_POINTS) * fields
        times = self.clock.profile_times(self.problem.profile_times, each)
        self.clock.check_output_size(self.problem.output_interval, len(self.probes) * fields, len(times) * each)
        return times

    def hydrostatic(self, position: Array | float) -> Array:
        """The gauge pressure from which the kernel measures its own."""
        return self.initial.level - self.problem.liquid.density * GRAVITY * self.line.elevation(position)

    @property
    def least_pressure(self) -> float:
        """That a result may show. With cavities, output that is interpolated between points is held to it."""
        return (self.problem.liquid.vapor_pressure or 0.0) - ATMOSPHERE if self.problem.cavitation else -math.inf

    def _vapor_floor(self, position: Array) -> Array:
        return self.least_pressure - self.hydrostatic(position)

    def _place(self, side: str) -> Place:
        edge, line, density = EDGE[side], self.line, self.problem.liquid.density
        hydrostatic = self.initial.level - density * GRAVITY * float(line.elevations[edge])
        return Place(-1 if edge else 1, density, float(line.areas[edge]), hydrostatic)

    def boundary(self, end: End, side: str, now: float, flow_rate_now: float) -> Boundary:
        return Boundary.of(end, self._place(side), now, flow_rate_now)

    def gas_in(self, end: End, side: str, pressure: float) -> Gas:
        """Of an accumulator that is connected at a pressure of the kernel's."""
        *_, accumulator = taken_apart(end)
        try:
            return accumulator._gas_at(pressure + self._place(side).hydrostatic) if accumulator else Gas()
        except InputError as error:
            raise error._within(side) from None

    def stepper(self) -> tuple[Stepper, Stations]:
        """A kernel in the initial state, without its boundaries and observers."""
        line, grid, initial, clock, density = (
            self.line,
            self.grid,
            self.initial,
            self.clock,
            self.problem.liquid.density,
        )
        layout = (
            column_layout(line) if grid is None or self.speeds is None else lattice_layout(grid, density * self.speeds)
        )
        wall, stations = self.wall.kernel(layout, clock.period, initial), stations_of(line, layout, grid)
        if grid is None:
            inertance = density * line.lengths / line.areas
            return Column(wall, clock.step, inertance, initial.edge_pressure, initial.flow_rate), stations
        flow_rates = np.full(len(line.sections), initial.flow_rate)
        lattice = Lattice(wall, clock.step, clock.lag, initial.edge_pressure, flow_rates, initial.stress)
        if self.cavitation:
            lattice.allow_cavities(*self.cavitation.floors())
        return lattice, stations


_latest = threading.local()


def plan_of(problem: "LiquidTransient") -> Plan:
    """A problem is planned when it is checked, and mostly solved next. Keeping just the latest bounds the memory."""
    plan: Plan | None = getattr(_latest, "plan", None)
    if plan is None or plan.problem is not problem:
        plan = _latest.plan = Plan(problem)
    return plan
