"""The ends of a liquid line that set its flow rate."""

from typing import Annotated

from flowcore._base import ranges
from flowcore._base.parameters import GaugePressure, Quantity
from flowcore._base.schedule import Schedule, Scheduled
from flowcore._base.value import Value


class FlowRate(Value):
    """A pump. The flow rate is in m3/s, positive from inlet to outlet at either end.

    It stops for good when the gauge pressure at its end reaches `trip_pressure`: rising to it while
    the pump fills the line, or falling to it while the pump draws from the line.
    """

    _positional = ("value", "trip_pressure")

    value: Annotated[float | Schedule, Scheduled(Quantity("m^3/s", usual=ranges.VOLUME_RATE))]
    trip_pressure: GaugePressure | None = None


class Closure(Value):
    """A valve, open at 0 Pa until t = 0. Its flow rate then falls linearly to zero over `duration`."""

    _positional = ("duration",)

    duration: Annotated[float, Quantity("s", least=0)] = 0.0
