"""A gas."""

from typing import Annotated

from flowcore._base import ranges
from flowcore._base.parameters import HeatCapacity, Quantity
from flowcore._base.value import Value


class IdealGas(Value):
    """An ideal gas with constant properties. The gas constant is per kilogram: 287 J/kg/K for air."""

    gas_constant: Annotated[float, Quantity("J/kg/K", above=0, usual=ranges.GAS_CONSTANT)]
    cv: HeatCapacity
    viscosity: Annotated[float, Quantity("Pa*s", above=0, usual=ranges.GAS_VISCOSITY)] | None = None
    conductivity: Annotated[float, Quantity("W/m/K", above=0, usual=ranges.GAS_CONDUCTIVITY)] | None = None

    @property
    def cp(self) -> float:
        """The heat capacity at constant pressure, in J/kg/K."""
        return self.cv + self.gas_constant
