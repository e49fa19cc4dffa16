"""A liquid: its density, its rheology and the properties that only some problems need."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeAlias

from flowcore._base import ranges
from flowcore._base.parameters import Choice, HeatCapacity, Quantity
from flowcore._base.value import Value
from flowcore.materials.carreau import Carreau
from flowcore.materials.casson import Casson
from flowcore.materials.kinematic import KinematicViscosity
from flowcore.materials.rheology import Bingham, HerschelBulkley, Newtonian, PowerLaw
from flowcore.materials.thixotropy import SouzaMendesThompson

Rheology: TypeAlias = Newtonian | PowerLaw | Bingham | HerschelBulkley | SouzaMendesThompson | Casson | Carreau

_LIGHTEST_VISCOUS_OIL = 800  # kg/m3


class Liquid(Value):
    """A liquid. The wave speed includes the wall's compliance, and the vapour pressure is absolute."""

    density: Annotated[float, Quantity("kg/m^3", above=0, usual=ranges.LIQUID_DENSITY)]
    rheology: Annotated[Rheology, Choice()]
    wave_speed: Annotated[float, Quantity("m/s", above=0, usual=ranges.WAVE_SPEED)] | None = None
    vapor_pressure: Annotated[float, Quantity("Pa", least=0, datum="absolute", usual=ranges.VAPOR_PRESSURE)] | None = (
        None
    )
    heat_capacity: HeatCapacity | None = None
    conductivity: Annotated[float, Quantity("W/m/K", above=0, usual=ranges.LIQUID_CONDUCTIVITY)] | None = None

    def _settled(self) -> dict[str, Any]:
        viscosity = vars(self.rheology).get("viscosity")
        if isinstance(viscosity, KinematicViscosity):
            return {"rheology": self.rheology.replace(viscosity=viscosity * self.density)}
        return {}

    def _narrower_ranges(self) -> Iterator[tuple[str, float, ranges.Range]]:
        """Heavy oils reach thousands of Pa s, so only the density can show that a viscosity was meant in cP."""
        if isinstance(self.rheology, Newtonian):
            viscosity = self.rheology.viscosity
            if ranges.LIQUID_DENSITY.low <= self.density < _LIGHTEST_VISCOUS_OIL:
                yield "rheology.viscosity", viscosity, ranges.LIGHT_LIQUID_VISCOSITY
            elif 997 <= self.density < 999.9 and 0.88 <= viscosity <= 1.01:  # water from 20 to 25 degC, in cP
                yield "rheology.viscosity", viscosity, ranges.WATER_VISCOSITY
