"""A liquid transient in progress."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from flowcore._base.constants import Array
from flowcore._base.errors import SolverError, ValidityWarning
from flowcore._base.parameters import Choice
from flowcore._base.run import SIDES, Change, Run, undone
from flowcore._base.sampling import samples_before
from flowcore._kernels import moc
from flowcore.conduits.friction import SteadyFriction
from flowcore.conduits.gel_friction import GelFriction
from flowcore.liquid import cavitation, memory, validity
from flowcore.liquid.drive import Drive, check_no_temperature
from flowcore.liquid.end_checks import EndChecks
from flowcore.liquid.equipment import Accumulator, End, ReliefValve
from flowcore.liquid.groups import groups_of
from flowcore.liquid.plan import COLUMN_PROFILE_POINTS, EDGE, Plan, check_incompressible_ends
from flowcore.liquid.results import Envelope, Fields, LiquidTransientResult, VolumeBalance
from flowcore.liquid.sampling import Extreme, Extremes, Points

if TYPE_CHECKING:
    from flowcore.liquid.transient import LiquidTransient


class LiquidRun(Run[LiquidTransientResult, End]):
    """Made by `LiquidTransient.start`. Assign to `inlet` or `outlet` to change an end from now on.

    A new Schedule counts time from the start of the run; a new Closure starts to close at once.
    """

    def __init__(self, problem: "LiquidTransient") -> None:
        self._plan = plan = Plan(problem)
        super().__init__(problem, plan.line.length, first_slice=200_000 // (plan.cells * plan.radial_points + 100))
        self._stepper, self._stations = plan.stepper()
        along = self._stations if plan.grid else np.linspace(0, plan.line.length, COLUMN_PROFILE_POINTS)
        self._probes = Points(plan, self._stations, plan.probes)
        self._along = Points(plan, self._stations, plan.line.with_vertices(along))
        self._sample_times = plan.sample_times()
        self._stepper.history = self._probes.recorder(self._sample_times)
        self._stepper.profiles = self._along.recorder(plan.profile_times)
        self._stepper.record(self._stepper.history)
        self._stepper.record(self._stepper.profiles)

        self._end_checks = EndChecks(plan)
        self._reference_flow = 0.0
        self._earlier_trip = math.inf
        self._drives: dict[str, Drive] = {}
        for side in SIDES:
            end, edge = getattr(problem, side), self._edge(side)
            self._attach(Change(0.0, side, end, (*edge, math.inf, *plan.gas_in(end, side, edge[0]))))
        self._first_drives = self._drives["inlet"], self._drives["outlet"]
        self._end_checks.see_start(*self._first_drives)
        self._watch_for_restart()

    def _edge(self, side: str) -> tuple[float, float]:
        pressure, flow_rate = (np.asarray(view)[EDGE[side]] for view in (self._stepper.edge_p, self._stepper.edge_q))
        return float(pressure), float(flow_rate)

    def _prepare(self, side: str, end: End) -> Change:
        end = Choice().read(end, side, End)
        check_no_temperature(end, side)
        if not self._plan.grid:
            check_incompressible_ends(**self._ends | {side: end}, field=side)
        (pressure, flow_rate), old, kernel = self._edge(side), self._ends[side], getattr(self._stepper, side)
        if isinstance(old, Accumulator | ReliefValve) and isinstance(end, Accumulator | ReliefValve):
            flow_rate = self._drives[side].own_flow(pressure, self._time) if kernel.trip_time > self._time else 0.0
        if self._problem.cavitation:
            cavitation.check_end(self._plan, side, self._plan.drive(end, side, self._time, flow_rate))
        gas = self._plan.gas_in(end, side, pressure)
        if isinstance(old, Accumulator) and isinstance(end, Accumulator) and old.replace(beside=end.beside) == end:
            gas = tuple(kernel.equipment.state()[0][:2].tolist())  # the same vessel keeps its gas
        return Change(self._time, side, end, (pressure, flow_rate, kernel.trip_time, *gas, *self._strayed(side)))

    def _strayed(self, side: str) -> list[float]:
        equipment = getattr(self._stepper, side).equipment
        return list(equipment.state()[0][2:].tolist()) if equipment else []

    def _connect(self, change: Change) -> None:
        self._earlier_trip = min(self._earlier_trip, change.readings[2])
        self._end_checks.see_pump(change.side, change.readings[5:])
        self._attach(change)
        self._watch_for_restart()

    def _attach(self, change: Change) -> None:
        _, side, end, (pressure, flow_rate, trip_time, *gas) = change
        drive = self._plan.drive(end, side, self._time, flow_rate)
        before, old = pressure if drive.sets_pressure else flow_rate, self._drives.get(side)
        if old and old.sets_pressure == drive.sets_pressure and trip_time > self._time:
            before = float(old.at(np.nextafter(self._time, -np.inf)))  # the line is up to an update behind
        self._end_checks.see(side, end, drive, self._time, before)
        self._ends[side], self._drives[side] = end, drive
        setattr(self._stepper, side, drive.kernel(pressure, tuple(gas[:2])))

    def _watch_for_restart(self) -> None:
        plan, (inlet, outlet), after = self._plan, (self._drives[side] for side in SIDES), self._problem.restart_after
        if after and self._time <= after:  # the earlier ends were gone before the watch began
            self._reference_flow = 0.0
        if inlet.sets_pressure or outlet.sets_pressure:
            driven = plan.driven_flow(inlet, outlet, max(self._time, after or 0.0))
            self._reference_flow = max(self._reference_flow, driven, key=abs)
        if after is not None or not plan.initial.flow_rate:
            self._stepper.restart_flow = self._problem.restart_fraction * self._reference_flow
            self._stepper.restart_after = after or 0.0

    def _march(self, until: float, steps: int) -> float:
        stepper = self._stepper
        remaining = stepper.updates_until(until) - stepper.updates
        stepper.march(min(remaining, steps))
        if not math.isfinite(stepper.edge_p[0] + stepper.edge_q[0]):
            raise self._breakdown(0.0)
        return until if remaining <= steps else max(stepper.time, self._time)

    def _breakdown(self, position: float) -> SolverError:
        return SolverError(
            f"The solution is no longer finite at {position:.6g} m, by t = {self._stepper.time:.6g} s. "
            "Check the sizes and units of the input."
        )

    def _state(self) -> list[NDArray[Any]]:
        return self._stepper.state()

    def _samples(self) -> list[NDArray[Any]]:
        return self._stepper.history.recorded() + self._stepper.profiles.recorded()

    def _read(self, positions: Array) -> Fields:
        stepper, points, now = self._stepper, Points(self._plan, self._stations, positions), np.array([self._time])
        recorder = points.recorder(now)
        stepper.record(recorder)
        if stepper.time < self._time:
            with undone(stepper.state()):
                stepper.march(1)
                stepper.record(recorder)
        return Fields(**points.fields(now, recorder.recorded()))

    def _collect(self) -> LiquidTransientResult:
        plan, stepper, now = self._plan, self._stepper, self._time
        extremes = Extremes(plan, stepper, self._stations)
        volumes = stepper.volumes(now)
        at_probes, along = self._probes.recorder(np.array([now])), self._along.recorder(np.array([now]), gauge=False)
        stepper.record(at_probes)
        stepper.record(along)
        with undone(stepper.state()):  # the time reached lies between two updates: take the second on trial
            stepper.march(1 if stepper.time < now else 0)
            stepper.record(at_probes)
            stepper.record(along)
            history, profiles = stepper.history.recorded(), stepper.profiles.recorded()
            trip_time = min(self._earlier_trip, stepper.inlet.trip_time, stepper.outlet.trip_time)
            restart_time = stepper.restart_time
            volumes = volumes or stepper.volumes(now)
        assert volumes is not None
        times = self._sample_times[: samples_before(self._sample_times, now)]
        profile_times = plan.profile_times[plan.profile_times <= now]
        history, profiles = [each[: len(times)] for each in history], [each[: len(profile_times)] for each in profiles]
        last = along.recorded()[0][0]
        if not np.isfinite(last).all():
            raise self._breakdown(self._along.position[np.isfinite(last).argmin()])

        position = extremes.position
        last_pressure = np.interp(position, self._along.position, last)
        highest, lowest = (extremes.extreme(sign, last_pressure, now) for sign in (1, -1))
        peak_flow = np.array(stepper.peak_flow)
        if isinstance(stepper.wall, moc.GelWall):
            reynolds = stepper.wall.peak_reynolds[0]
        else:
            reynolds = float(plan.friction.flows(peak_flow).reynolds.max())
        fields = self._probes.fields(np.append(times, now), history, at_probes.recorded())
        along_line = Fields(**self._along.fields(profile_times, profiles))
        cavities = stepper.cavities if isinstance(stepper, moc.Lattice) else None
        most_cavity = max(cavities.total[3], float(fields["cavity_volume"][-1])) if cavities else None
        found = self._warnings(highest, lowest, peak_flow, reynolds, trip_time <= now)
        largest = cavitation.largest_cavity(plan, cavities) if cavities else None
        found += validity.cavity_warnings(plan.line, most_cavity or 0.0, *largest) if largest else []
        return LiquidTransientResult(
            problem=plan.problem,
            **fields,
            peak_cavity_volume=most_cavity,
            cavity_position=largest[0] if largest else None,
            radius=plan.gel.radius.copy() if plan.gel else None,
            peak_pressure=highest.pressure,
            peak_position=highest.position,
            peak_time=highest.time,
            min_pressure=lowest.pressure,
            trip_time=trip_time if trip_time <= now else None,
            restart_time=restart_time if restart_time <= now else None,
            profiles=along_line,
            envelope=Envelope(position=position, max_pressure=highest.along_line, min_pressure=lowest.along_line),
            volume=self._volume_balance(volumes, extremes.largest_excess),
            groups=groups_of(plan, *self._first_drives, peak_flow, reynolds),
            cells=plan.grid.cells if plan.grid else None,
            time_step=plan.step,
            steps=round(stepper.time / plan.step),
            warnings=tuple(found),
        )

    def _volume_balance(self, volumes: tuple[float, float, float], peak_excess: float) -> VolumeBalance:
        inflow, outflow, stored = volumes
        line, liquid = self._plan.line, self._plan.problem.liquid
        held = 0.0
        if self._plan.grid and self._plan.speeds is not None:
            held = peak_excess * float(line.areas @ (line.lengths / self._plan.speeds**2)) / liquid.density
        scale = max(abs(inflow), abs(outflow), abs(stored), held)
        error = (inflow - outflow - stored) / scale if scale else 0.0
        return VolumeBalance(inflow=inflow, outflow=outflow, stored=stored, error=error)

    def _warnings(
        self, highest: Extreme, lowest: Extreme, peak_flow: Array, reynolds: float, tripped: bool
    ) -> list[ValidityWarning]:
        plan, liquid = self._plan, self._plan.problem.liquid
        found = plan.grid.warnings() if plan.grid else []
        pumps = {note for side in SIDES for note in EndChecks.pump_notes(side, self._strayed(side))}
        found += self._end_checks.warnings((highest, lowest), tripped, pumps)
        if not plan.problem.cavitation:
            found += validity.vapor_warnings(liquid, lowest.pressure, lowest.position, f" and {lowest.time:.6g} s")
        found += validity.mach_warnings(validity.mach_number(plan.line, liquid, peak_flow))
        friction = plan.friction
        if (
            plan.problem.unsteady_friction
            and isinstance(friction, SteadyFriction)
            and plan.problem.friction != "laminar"
        ):
            found += validity.memory_warnings(
                *(memory.reynolds_at(friction, q) for q in (plan.typical_flow(), peak_flow))
            )
        if not isinstance(plan.friction, GelFriction):
            return found + plan.friction.warnings(plan.friction.flows(peak_flow))
        gel, has_front = plan.friction.gel, bool(plan.grid) and not plan.initial.flow_rate
        stresses = plan.friction.stresses(self._reference_flow or plan.initial.flow_rate)[~plan.line.is_loss]
        return [
            *found,
            *validity.turbulent_gel_warnings(reynolds),
            *validity.gel_mesh_warnings(gel, plan.period, has_front),
            *validity.build_up_warnings(gel, plan.problem.initial_structure, plan.period),
            *validity.radial_warnings(gel, plan.radial_points, float(np.abs(stresses).min())),
        ]
