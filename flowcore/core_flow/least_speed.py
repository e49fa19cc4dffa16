"""The speed below which a core is lost, from two observations.

Obregón Vara (2001) saw no core in 28.4 mm below 0.407 m/s of both liquids, or below 0.333 m/s of the oil. Shell's 6 in
line from Midway-Sunset, with 70 % of oil, kept its core above 3 ft/s (Oil and Gas Journal, 7 February 1972). Each limit
is a power of the diameter that fits both. The mixture's is one Froude number: they give 0.77 and 0.75.
"""

from typing import NamedTuple

import numpy as np

from flowcore._base.constants import Array
from flowcore.core_flow.rig import DIAMETER, LEAST_ANNULAR_OIL_VELOCITY


class Limit(NamedTuple):
    """A superficial velocity in a pipe of one diameter, and the power of the diameter with which it grows."""

    velocity: float
    diameter: float
    exponent: float

    def at(self, diameter: Array | float) -> Array:
        return np.asarray(self.velocity * (diameter / self.diameter) ** self.exponent)

    def widest(self, velocity: float, diameter: float) -> float:
        """The diameter at which the flow that has this velocity in this pipe just meets the limit."""
        return float(diameter * (velocity / self.at(diameter)) ** (1 / (2 + self.exponent)))


MIXTURE_LIMIT = Limit(0.9144, 0.1524, 0.5)
OIL_LIMIT = Limit(LEAST_ANNULAR_OIL_VELOCITY, DIAMETER, 0.39)


def core_margin(J1: Array, J2: Array, D: Array) -> Array:
    """The flow over the least that keeps a core at the same water fraction."""
    return np.asarray(np.minimum((J1 + J2) / MIXTURE_LIMIT.at(D), J1 / OIL_LIMIT.at(D)))


def widest_pipe(J1: float, J2: float, D: float) -> float:
    """That in which the same flow rates keep a core."""
    return min(MIXTURE_LIMIT.widest(J1 + J2, D), OIL_LIMIT.widest(J1, D))
