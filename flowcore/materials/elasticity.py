"""The speed of pressure waves in a liquid inside an elastic pipe."""

import math
from typing import Any, Literal

from flowcore._base.constants import ATMOSPHERE
from flowcore._base.errors import InputError
from flowcore._base.parameters import Choice, Quantity

Support = Literal["anchored", "upstream", "free"]


def wave_speed(
    *,
    density: Any,
    bulk_modulus: Any,
    diameter: Any = None,
    wall_thickness: Any = None,
    young_modulus: Any = None,
    poisson_ratio: Any = 0.3,
    support: Support = "anchored",
    gas_fraction: Any = 0.0,
    pressure: Any = 0.0,
) -> float:
    """In m/s. The pipe is rigid unless its bore, wall thickness and Young's modulus are given.

    support: "anchored" all along, only "upstream", or "free" to stretch at expansion joints.
    gas_fraction: of the volume, as small isothermal bubbles at the gauge `pressure`.

    >>> round(wave_speed(density=1000, bulk_modulus=2.25e9))
    1500
    """
    mass = Quantity("kg/m^3", above=0).read(density, "density")
    gas = Quantity("", least=0, most=0.5).read(gas_fraction, "gas_fraction")
    absolute = Quantity("Pa", above=-ATMOSPHERE, datum="gauge").read(pressure, "pressure") + ATMOSPHERE
    compliance = (1 - gas) / Quantity("Pa", above=0).read(bulk_modulus, "bulk_modulus") + gas / absolute
    wall = {"diameter": diameter, "wall_thickness": wall_thickness, "young_modulus": young_modulus}
    lacking = [name for name, value in wall.items() if value is None]
    if 0 < len(lacking) < len(wall):
        raise InputError("is missing; an elastic wall needs diameter, wall_thickness and young_modulus", lacking[0])
    if not lacking:
        bore, thickness, modulus = (
            Quantity(unit, above=0).read(wall[name], name) for name, unit in zip(wall, ("m", "m", "Pa"), strict=True)
        )
        ratio = Quantity("", least=0, most=0.5).read(poisson_ratio, "poisson_ratio")
        held = {"anchored": 1 - ratio**2, "upstream": 1 - ratio / 2, "free": 1.0}[
            Choice().read(support, "support", Support)
        ]
        compliance += (2 * (1 + ratio) + held * bore**2 / (thickness * (bore + thickness))) / modulus  # Lamé's cylinder
    return 1 / math.sqrt(mass * (1 - gas) * compliance)
