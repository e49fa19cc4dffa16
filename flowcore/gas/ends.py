"""The ends of a gas line, and the one form in which the solvers see them all."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from flowcore._base import ranges
from flowcore._base.ends import Closed, Pressure
from flowcore._base.errors import InputError
from flowcore._base.parameters import KELVIN, Quantity
from flowcore._base.schedule import Schedule, Scheduled, as_schedule, value_at
from flowcore._base.value import Value
from flowcore._kernels import fct
from flowcore._kernels.fct import EndKind

HOLDUP = Quantity("", least=0, below=1)

_Temperature = Annotated[float | Schedule, Scheduled(KELVIN)]
_GasRate = Annotated[float | Schedule, Scheduled(Quantity("kg/s", usual=ranges.MASS_RATE))]


class MassInflow(Value):
    """An inlet fed at mass rates, in kg/s. The liquid enters at its equilibrium holdup."""

    gas: _GasRate
    liquid: Annotated[float | Schedule, Scheduled(Quantity("kg/s", least=0, usual=ranges.MASS_RATE))] = 0.0
    temperature: _Temperature


class VelocityInflow(Value):
    """An inlet with given true, not superficial, velocities. The gas's mass rate follows the pressure."""

    gas_velocity: Annotated[float | Schedule, Scheduled(Quantity("m/s"))]
    liquid_velocity: Annotated[float | Schedule, Scheduled(Quantity("m/s", least=0))] = 0.0
    holdup: Annotated[float | Schedule, Scheduled(HOLDUP)] = 0.0
    temperature: _Temperature


class MassOutflow(Value):
    """An outlet from which gas is drawn, in kg/s. Where the rate is negative, gas enters at `temperature`."""

    gas: _GasRate
    temperature: _Temperature | None = None


class Open(Value):
    """An end without gradients, through which waves leave."""


Inlet: TypeAlias = MassInflow | VelocityInflow | Pressure | Closed | Open
Outlet: TypeAlias = Pressure | MassOutflow | Closed | Open
End: TypeAlias = Inlet | Outlet


def _values(value: float | Schedule) -> tuple[float, ...]:
    return value.value if isinstance(value, Schedule) else (value,)


def check_end(end: End, side: str, wet: bool) -> None:
    if isinstance(end, Pressure) and min(_values(end.value)) <= 0:
        raise InputError(
            f"got {min(_values(end.value)):g} Pa; a gas's pressure is absolute, so it must be greater than 0",
            f"{side}.value",
        )
    if wet and (isinstance(end, MassOutflow) or (isinstance(end, Pressure) and side == "inlet")):
        cure = "MassInflow or VelocityInflow" if side == "inlet" else "Pressure"
        raise InputError(f"got a {type(end).__name__}, which is only for gas alone here; use {cure}", side)
    if not isinstance(end, MassInflow | VelocityInflow):
        return
    gas, *liquids = (name for name in type(end).model_fields if name != "temperature")
    if wet and min(_values(getattr(end, gas))) < 0:
        raise InputError("is negative; only gas alone can be drawn out through the inlet", f"{side}.{gas}")
    given = [name for name in liquids if any(_values(getattr(end, name)))]
    if given and not wet:
        raise InputError("is not zero, but the problem has no liquid; give it one", f"{side}.{given[0]}")
    if given == ["liquid_velocity"]:
        raise InputError("is zero, so no liquid would enter at the liquid_velocity; give one", f"{side}.holdup")


class Setting(NamedTuple):
    """An end at one time. `gas` is its pressure, or its mass flux or velocity towards the outlet."""

    kind: EndKind
    gas: float
    liquid: float
    temperature: float | None
    holdup: float


@dataclass(frozen=True)
class Boundary:
    """An end at all times, with the fields of a Setting. Mass rates are divided by `area`."""

    kind: EndKind
    gas: float | Schedule = 0.0
    liquid: float | Schedule = 0.0
    temperature: float | Schedule | None = None
    holdup: float | Schedule = 0.0
    area: float = 1.0

    @classmethod
    def of(cls, end: End, area: float) -> "Boundary":
        if isinstance(end, MassInflow):
            return cls(EndKind.MASS, end.gas, end.liquid, end.temperature, area=area)
        if isinstance(end, MassOutflow):
            return cls(EndKind.MASS, end.gas, temperature=end.temperature, area=area)
        if isinstance(end, VelocityInflow):
            return cls(EndKind.VELOCITY, end.gas_velocity, end.liquid_velocity, end.temperature, end.holdup)
        if isinstance(end, Pressure):
            return cls(EndKind.PRESSURE, end.value, temperature=end.temperature)
        return cls(EndKind.MASS if isinstance(end, Closed) else EndKind.OPEN)

    @property
    def gas_values(self) -> list[float]:
        return [value / self.area for value in _values(self.gas)]

    @property
    def temperatures(self) -> tuple[float, ...]:
        return () if self.temperature is None else _values(self.temperature)

    def before_start(self) -> Setting:
        def value(given: float | Schedule) -> float:
            return value_at(given, 0.0, before=True) if isinstance(given, Schedule) else given

        temperature = None if self.temperature is None else value(self.temperature)
        gas, liquid = value(self.gas) / self.area, value(self.liquid) / self.area
        holdup = value(self.holdup)
        return Setting(self.kind, gas, liquid if holdup or self.kind == EndKind.MASS else 0.0, temperature, holdup)

    def kernel(self, temperature_now: float) -> fct.End:
        """Without a temperature of its own, an end lets gas in at the one that it has now."""
        schedules = map(as_schedule, (self.gas, self.liquid, self.temperature or temperature_now, self.holdup))
        return fct.End(
            self.kind,
            [
                (np.array(each.time), np.array(each.value) / area)
                for each, area in zip(schedules, (self.area, self.area, 1.0, 1.0), strict=True)
            ],
        )
