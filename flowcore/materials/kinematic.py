"""A viscosity given in cSt or the like, which waits for the density of its liquid."""

from typing import Any, NoReturn, Self

from flowcore._base.errors import InputError
from flowcore._base.parameters import Quantity
from flowcore._base.units import UnknownUnit, has_unit_like, read_number

_KINEMATIC = Quantity("m^2/s", above=0)


class KinematicViscosity(float):
    """In m2/s. It refuses to be used as a dynamic viscosity."""

    @classmethod
    def read(cls, value: Any) -> Self | None:
        """None for anything but a kinematic viscosity."""
        if isinstance(value, cls):
            return value
        if type(value) is float:
            return None
        try:
            return cls(_KINEMATIC.convert(value)) if has_unit_like(read_number(value), "m^2/s") else None
        except UnknownUnit:
            return None

    @property
    def text(self) -> str:
        """It reads back exactly."""
        return f"{float.__repr__(self)} m^2/s"

    def __repr__(self) -> str:
        return repr(self.text)

    def __call__(self, shear_rate: object = None) -> NoReturn:
        raise InputError(f"got {self.text}, which needs a density; use the rheology of a Liquid", "viscosity")

    def __float__(self) -> NoReturn:
        self()
