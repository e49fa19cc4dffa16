"""The one form in which the solver sees every end of a liquid line."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from flowcore._base.constants import ATMOSPHERE, GRAVITY, Array
from flowcore._base.ends import Closed, Pressure
from flowcore._base.errors import InputError
from flowcore._base.schedule import Schedule, as_schedule, value_at
from flowcore._kernels.liquid import boundary as kernel
from flowcore.liquid.ends.equipment import CentrifugalPump, End, Gas, Valve, taken_apart
from flowcore.liquid.ends.flow import Closure, FlowRate


def check_no_temperature(end: End, side: str) -> None:
    if isinstance(end, Pressure) and end.temperature is not None:
        raise InputError("is only for gas; a liquid line has one temperature, so leave it out", f"{side}.temperature")


class Place(NamedTuple):
    """Where an end stands. `inward` is 1 at the inlet and -1 at the outlet; pressures count from `hydrostatic`."""

    inward: int
    density: float
    area: float
    hydrostatic: float = 0.0


def _arrays(value: float | Schedule) -> tuple[Array, Array]:
    schedule = as_schedule(value)
    return np.array(schedule.time), np.array(schedule.value)


@dataclass(frozen=True)
class Boundary:
    """A schedule of flow rate towards the outlet, or of pressure in excess of the hydrostatic one.

    For a valve or a centrifugal pump it is the pressure without flow, and `setting` is its opening or speed.
    The dictionaries are the arguments of the kernel's parts, and are empty for a part that is not there.
    """

    sets_pressure: bool
    time: Array
    value: Array
    inward: int = 1
    trip_pressure: float = math.nan
    setting: Schedule | None = None
    valve: dict[str, Any] = field(default_factory=dict)
    pump: dict[str, Any] = field(default_factory=dict)
    relief: dict[str, float] = field(default_factory=dict)
    vessel: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, end: End, place: Place, now: float = 0.0, flow_rate_now: float | None = None) -> "Boundary":
        """Without a flow rate it is the end before the start, when a Closure is open."""
        (main, relief, accumulator), zero = taken_apart(end), place.hydrostatic
        rest: dict[str, Any] = {"inward": place.inward}
        if relief:
            rest["relief"] = {
                "opens": relief.set_pressure - zero,
                "span": relief.overpressure * relief.set_pressure,
                "conductance": relief._conductance(place.density, place.area),
                "discharge": relief.pressure - zero,
            }
        if accumulator:
            rest["vessel"] = {
                "exponent": accumulator.polytropic_exponent,
                "vacuum": -ATMOSPHERE - zero,
                "most_gas": math.inf if accumulator.precharge is None else accumulator.gas_volume,
            }
        if isinstance(main, Valve):
            time, shares = _arrays(main.opening)
            valve = {"behind": main.pressure - zero, "conductance": main._conductance(place.density, place.area)}
            return cls(True, time, 0 * shares + valve["behind"], setting=as_schedule(main.opening), valve=valve, **rest)
        if isinstance(main, CentrifugalPump):
            time, shares = _arrays(main.speed)
            idle = main.pressure - zero + place.inward * place.density * GRAVITY * main._shut_off_head * shares**2
            pump = {"behind": main.pressure - zero, "sense": place.inward, **main._curve(place.density)}
            return cls(True, time, idle, setting=as_schedule(main.speed), pump=pump, **rest)
        if isinstance(main, FlowRate):
            trip_pressure = math.nan if main.trip_pressure is None else main.trip_pressure - zero
            return cls(False, *_arrays(main.value), trip_pressure=trip_pressure, **rest)
        if isinstance(main, Closed):
            return cls(False, *_arrays(0.0), **rest)
        if isinstance(main, Closure) and flow_rate_now is not None:
            return cls(False, np.array([now, now + main.duration]), np.array([flow_rate_now, 0.0]), **rest)
        time, value = _arrays(main.value if isinstance(main, Pressure) else 0.0)
        return cls(True, time, value - zero, place.inward)

    def _main_parts(self) -> list[kernel.Part]:
        return [kernel.Orifice(**self.valve)] if self.valve else [kernel.Pump(**self.pump)] if self.pump else []

    def _parts(self) -> list[kernel.Part]:
        return self._main_parts() + ([kernel.Relief(**self.relief)] if self.relief else [])

    def kernel(self, pressure_now: float, gas: Gas) -> kernel.Boundary:
        """The kernel knows no inlet or outlet: its flow rates are into the line."""
        time, value = _arrays(self.setting) if self.setting else (self.time, self.value)
        return kernel.Boundary(
            time,
            value if self.sets_pressure else self.inward * value,
            holds_pressure=self.is_plain_pressure,
            feeds=not self.sets_pressure,
            parts=self._parts() + ([kernel.Vessel(**self.vessel, **gas._asdict())] if self.vessel else []),
            trip_pressure=self.trip_pressure,
            pressure=pressure_now,
        )

    @property
    def is_plain_pressure(self) -> bool:
        return self.sets_pressure and not self.setting

    @cached_property
    def before_start(self) -> float:
        return value_at(Schedule.model_construct(time=tuple(self.time), value=tuple(self.value)), 0.0, before=True)

    def is_open(self, time: float) -> bool:
        """Whether it offers the line a pressure just before a time."""
        return self.sets_pressure and not (
            self.valve and self.setting and not value_at(self.setting, time, before=True)
        )

    def steady_inflow(self, pressure: float) -> float:
        """Into the line, before the start."""
        setting = value_at(self.setting, 0.0, before=True) if self.setting else 0.0
        imposed = 0.0 if self.setting else self.inward * self.before_start
        return imposed + sum(part.steady_inflow(pressure, setting) for part in self._parts())

    def own_flow(self, pressure: float, time: float) -> float:
        """Towards the outlet, without what a relief valve or an accumulator beside it passes."""
        if not self.setting:
            return float(self.at(time))
        return self.inward * self._main_parts()[0].steady_inflow(pressure, value_at(self.setting, time))

    def most_flow(self, pressure_difference: float) -> float:
        """That a valve or a pump would pass, were all of a pressure difference spent on it."""
        if not self.setting:
            return math.inf
        if self.valve:
            return float(max(self.setting.value) * self.valve["conductance"] * math.sqrt(abs(pressure_difference)))
        rise, square = self.pump["rise"], self.pump["square"]
        return math.sqrt(abs(pressure_difference) * square[-1] / (rise[1] - rise[-1]))

    @property
    def last_change(self) -> float:
        """The time from which its schedule stays as it is."""
        steps = np.flatnonzero(np.diff(self.setting.value if self.setting else self.value))
        return float(self.time[steps[-1] + 1]) if steps.size else -math.inf

    def at(self, time: Array | float) -> Array:
        """At a jump, the value after it."""
        return np.asarray(np.interp(time, self.time, self.value))

    def jumps(self, start: float, stop: float, value_before: float) -> bool:
        """Whether the value steps at the start, or at any time before the stop."""
        scale = 1e-6 * max(float(np.abs(self.value).max()), abs(value_before))
        steps = (np.diff(self.time) == 0) & (np.abs(np.diff(self.value)) > scale)
        within = (start < self.time[1:]) & (self.time[1:] < stop)
        return bool(abs(self.at(start) - value_before) > scale or (steps & within).any())

    def outpaces(self, period: float, *, pulses_only: bool) -> bool:
        """Whether the value moves by a tenth of its range within a period of a corner: there and back, for a pulse."""
        rise, fall = self.value - self.at(self.time - period), self.value - self.at(self.time + period)
        if pulses_only:
            change = np.where(rise * fall > 0, np.minimum(np.abs(rise), np.abs(fall)), 0.0)
        else:
            change = np.maximum(np.abs(rise), np.abs(fall))
        return bool(change.max() > 0.1 * np.ptp(self.value))

    def first_nonzero(self) -> float:
        """The time from which the value is no longer zero."""
        moving = np.flatnonzero(self.value)
        return np.inf if not moving.size else float(self.time[moving[0] - 1]) if moving[0] else -np.inf


def strongest_drive(inlet: Boundary, outlet: Boundary, start: float, stop: float) -> float:
    """The pressure difference, or else the flow rate, that is largest in size within a time span."""
    corners = np.concatenate([inlet.time, outlet.time, [start, stop]])
    time = np.unique(np.append(corners, np.nextafter(corners, -np.inf)).clip(start, np.nextafter(stop, start)))
    if inlet.sets_pressure and outlet.sets_pressure:
        drive = inlet.at(time) - outlet.at(time)
    else:
        drive = np.concatenate([end.at(time) for end in (inlet, outlet) if not end.sets_pressure])
    return float(drive[np.abs(drive).argmax()])
