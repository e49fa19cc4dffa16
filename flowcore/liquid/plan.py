"""Everything about a liquid transient that is settled before the first step, and its size limits."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from flowcore._base import sampling
from flowcore._base.constants import ATMOSPHERE, GRAVITY, Array, Indices
from flowcore._base.ends import Closed, Pressure
from flowcore._base.errors import InputError
from flowcore._base.run import SIDES
from flowcore._kernels import moc
from flowcore.conduits.friction import SteadyFriction
from flowcore.conduits.gel_friction import GelFriction
from flowcore.liquid import cavitation, memory
from flowcore.liquid.drive import Drive, Site, strongest_drive
from flowcore.liquid.ends import Closure, FlowRate
from flowcore.liquid.equipment import End, taken_apart
from flowcore.liquid.gel import RadialGel
from flowcore.liquid.grid import Acoustics, Grid, default_cells
from flowcore.liquid.initial import initial_state

if TYPE_CHECKING:
    from flowcore.liquid.transient import LiquidTransient

EDGE = {"inlet": 0, "outlet": -1}
MOST_GEL_POINTS = 5_000_000  # cells times radial points
COLUMN_PROFILE_POINTS = 21  # the incompressible model has no nodes to give a profile its points
_COLUMN_STEPS = 100_000
_PROFILES = 201
_PROFILE_VALUES = 4_000_000


def check_incompressible_ends(inlet: End, outlet: End, field: str = "outlet") -> None:
    for side, end in (("inlet", inlet), ("outlet", outlet)):
        if not isinstance(end, Pressure | FlowRate | Closed | Closure):
            raise InputError(f"got a {type(end).__name__}, which needs model='compressible'", side)
    if not (isinstance(inlet, Pressure) or isinstance(outlet, Pressure)):
        raise InputError(
            "the incompressible model needs a Pressure at one end at least; use model='compressible'", field
        )


class Plan:
    """Update k of the ends falls at k periods minus `lag`. On a lattice a period is two steps."""

    def __init__(self, problem: "LiquidTransient") -> None:
        self.problem = problem
        self.friction = problem._steady_friction()
        self.line = self.friction.line
        if isinstance(self.friction, GelFriction):
            self.friction = GelFriction(self.line, self.friction.density, self.friction.gel, "laminar")
        self.gel = RadialGel(self.friction, problem.radial_points) if isinstance(self.friction, GelFriction) else None
        self.speeds = self.line.wave_speeds(problem.liquid.wave_speed)
        self.wave_speed = None if self.speeds is None else Acoustics(self.line, self.speeds).speed
        self.radial_points = problem.radial_points if self.gel else 1
        self.further_fields = problem.radial_points + 1 if self.gel else int(problem.cavitation)
        self._fields = 3 + self.further_fields
        self.grid: Grid | None = None
        if problem.model == "compressible":
            self.grid, self.step = self._lattice()
        else:
            check_incompressible_ends(problem.inlet, problem.outlet)
            if (problem.time_step or 0.0) > problem.duration:
                raise InputError(f"got {problem.time_step:g} s, which is longer than the duration", "time_step")
            self.step = problem.time_step or problem.duration / _COLUMN_STEPS
        self.cells = self.grid.cells if self.grid else 1
        self.period = 2 * self.step if self.grid else self.step
        self._check_size()
        self.probes = sampling.probe_positions(problem.probes, self.line.length)
        self.profile_times = self._profile_times()
        self._check_output_size()
        self.initial = initial_state(problem, self.gel or self.friction)
        if problem.cavitation:
            cavitation.check_start(self)
        for side in SIDES:
            drive = self.drive(getattr(problem, side), side, 0.0, self.initial.flow_rate)
            self.gas_in(getattr(problem, side), side, self.initial.edge_pressure[EDGE[side]])
            if problem.cavitation:
                cavitation.check_end(self, side, drive)
        self.lag = self.step if self.grid and not self._updates_can_meet_corners() else 0.0

    def _lattice(self) -> tuple[Grid, float]:
        problem = self.problem
        if self.speeds is None:
            raise InputError(
                "is missing; the compressible model needs it, here or on every segment", "liquid.wave_speed"
            )
        if problem.time_step is not None:
            raise InputError("is for the incompressible model; here `cells` sets the time step", "time_step")
        acoustics = Acoustics(self.line, self.speeds)
        transits = problem.duration * acoustics.speed / self.line.length
        grid = Grid(self.line, acoustics, problem.cells or default_cells(acoustics, transits, bool(self.gel)))
        return grid, self.line.length / grid.cells / acoustics.speed

    def _site(self, side: str) -> Site:
        edge, line = EDGE[side], self.line
        hydrostatic = float(self.hydrostatic(line.edges[edge]))
        return Site(-1 if edge else 1, self.problem.liquid.density, float(line.areas[edge]), hydrostatic)

    def drive(self, end: End, side: str, now: float, flow_rate_now: float) -> Drive:
        return Drive.of(end, self._site(side), now, flow_rate_now)

    def gas_in(self, end: End, side: str, pressure: float) -> tuple[float, float]:
        """The volume and the constant of an accumulator that is connected at a pressure of the kernel's."""
        accumulator = taken_apart(end)[2]
        try:
            return accumulator._gas_at(pressure + self._site(side).hydrostatic) if accumulator else (0.0, 0.0)
        except InputError as error:
            raise error._within(side) from None

    @cached_property
    def restart_friction(self) -> SteadyFriction:
        """A gel that is already partly broken can flow below its static yield stress."""
        friction, problem = self.friction, self.problem
        if isinstance(friction, GelFriction) and (problem.initial_structure or problem.restart_after):
            return GelFriction(self.line, friction.density, friction.gel.replace(equilibrium_rate="largest"), "laminar")
        return friction

    def driven_flow(self, inlet: Drive, outlet: Drive, start: float) -> float:
        """The steady flow rate under the strongest drive from a time on, or 0 if there is none."""
        friction, drive = self.restart_friction, strongest_drive(inlet, outlet, start, self.problem.duration)
        if not (inlet.sets_pressure and outlet.sets_pressure):
            return drive
        frictionless = isinstance(friction, SteadyFriction) and friction.frictionless
        if abs(drive) <= friction.yield_pressure + 1e-12 * abs(self.initial.level):
            return 0.0
        most = min(end.most_flow(drive) for end in (inlet, outlet))
        size = most if frictionless else min(abs(friction.flow_rate(drive)), most)
        return math.copysign(size, drive) if math.isfinite(size) else 0.0

    def _updates_can_meet_corners(self) -> bool:
        """A jump is best midway between two updates, and a pressure ramp's corner on one, where it makes a peak."""
        problem, corners = self.problem, []
        for side, end in (("inlet", problem.inlet), ("outlet", problem.outlet)):
            drive = self.drive(end, side, 0.0, self.initial.flow_rate)
            if drive.is_plain_pressure and not drive.jumps(0.0, math.inf, self.initial.edge_pressure[EDGE[side]]):
                corners.append(drive.time[drive.time > 0] / self.period)
            elif not isinstance(end, Closed):
                return False
        periods = np.concatenate([[], *corners])
        return periods.size > 0 and bool((np.abs(periods - np.maximum(np.rint(periods), 1)) < 1e-6).all())

    def _check_size(self) -> None:
        points, steps = self.cells * self.radial_points, self.problem.duration / self.step
        cure = "fewer cells, or the incompressible model" if self.grid else "a longer time_step"
        if self.gel and points > MOST_GEL_POINTS:
            raise InputError(f"times radial_points is {points}; the limit is {MOST_GEL_POINTS}", "cells")
        sampling.check_work(self.problem.duration, steps, points, cure)

    def _profile_values(self) -> int:
        return (self.cells // 2 + len(self.line.vertices) + COLUMN_PROFILE_POINTS) * self._fields

    def _profile_times(self) -> Array:
        duration = self.problem.duration
        if self.problem.profile_times:
            return sampling.chosen_times(self.problem.profile_times, duration)
        return np.linspace(0, duration, max(min(_PROFILES, _PROFILE_VALUES // self._profile_values()), 2))

    def _check_output_size(self) -> None:
        duration, interval = self.problem.duration, self.problem.output_interval
        samples = duration / interval if interval else min(duration / self.period, sampling.MOST_SAMPLES)
        profile_values = len(self.profile_times) * self._profile_values()
        sampling.check_output_size(samples * len(self.probes) * self._fields, profile_values, interval)

    def sample_times(self) -> Array:
        duration, interval = self.problem.duration, self.problem.output_interval
        if interval:
            return sampling.even_times(duration, interval)
        updates = int((duration + self.lag) / self.period)
        stride = max(math.ceil(updates / sampling.MOST_SAMPLES), 1)
        times = np.arange(1 - stride, updates + 1, stride, dtype=np.float64) * self.period - self.lag
        times[0] = 0.0
        return times

    def hydrostatic(self, position: Array | float) -> Array:
        """The gauge pressure from which the kernel measures its own."""
        return self.initial.level - self.problem.liquid.density * GRAVITY * self.line.elevation(position)

    def typical_flow(self) -> float:
        """The initial or the driven one, whichever is larger, or else what the ends' pressures would launch."""
        assert self.speeds is not None
        drives = [self.drive(getattr(self.problem, side), side, 0.0, self.initial.flow_rate) for side in SIDES]
        step = max(float(np.abs(end.value).max()) * end.sets_pressure for end in drives)
        launched = step * float((self.line.areas / self.speeds).min()) / self.problem.liquid.density
        return max(abs(self.initial.flow_rate), abs(self.driven_flow(drives[0], drives[1], 0.0))) or launched

    @property
    def least_pressure(self) -> float:
        """That a result may show. With cavities, output that is interpolated between nodes is held to it."""
        return (self.problem.liquid.vapor_pressure or 0.0) - ATMOSPHERE if self.problem.cavitation else -math.inf

    def _wall(self, weights: Array, rho_c: Array, start: Indices) -> moc.Wall:
        if self.gel:
            return self.gel.wall(
                weights, start, self.period, rho_c, self.initial.stress, self.problem.initial_structure
            )
        assert isinstance(self.friction, SteadyFriction)
        if self.problem.unsteady_friction:
            flow_rates = self.initial.flow_rate, self.typical_flow()
            return memory.unsteady_wall(self.friction, weights, rho_c, start, self.period, flow_rates)
        return moc.TabulatedWall(self.friction.kernel, weights, rho_c)

    def stepper(self) -> tuple[moc.Stepper, Array]:
        """A kernel in the initial state, without its ends and recorders, and its stations' positions."""
        line, grid, initial, liquid = self.line, self.grid, self.initial, self.problem.liquid
        start = initial.edge_pressure, initial.flow_rate
        if grid is None:
            wall = self._wall(line.weights, np.zeros(len(line.sections)), np.zeros(len(line.edges), dtype=np.intp))
            return moc.Column(wall, self.step, liquid.density * line.lengths / line.areas, *start), line.edges
        assert self.speeds is not None
        rho_c = liquid.density * self.speeds * grid.impedance_scale
        wall, (positions, stations) = self._wall(grid.weights, rho_c, grid.start), grid.stations()
        lattice = moc.Lattice(
            wall, self.step, self.lag, grid.start, rho_c / line.areas, stations, *start, initial.stress
        )
        lattice.cavities = cavitation.cavities(self) if self.problem.cavitation else None
        return lattice, positions
