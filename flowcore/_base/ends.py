"""The ends that any line can have."""

from typing import TYPE_CHECKING, Annotated, Any

from flowcore._base.parameters import Quantity
from flowcore._base.schedule import Schedule, Scheduled
from flowcore._base.value import Value


class Pressure(Value):
    """An end held at a pressure, in Pa. For a liquid it is gauge, and includes the hydrostatic part."""

    _positional = ("value",)

    value: Annotated[float | Schedule, Scheduled(Quantity("Pa"))]

    if TYPE_CHECKING:

        def __init__(self, value: Any) -> None: ...


class Closed(Value):
    """An end through which nothing flows."""
