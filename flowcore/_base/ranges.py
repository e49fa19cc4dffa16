"""The plausible range of each kind of quantity, and the units in which it is typed by mistake."""

import math
from typing import NamedTuple

from flowcore._base.units import Level, in_unit, read_number


class Range(NamedTuple):
    """Of the size of a value in SI. Zero, and what is zero but for rounding, is never doubted.

    `slips` are units that a bare number may have been in.
    No slip gives a value as large as `idealised`, which stands for an infinite one.
    """

    what: str
    unit: str
    low: float
    typical: float
    high: float
    slips: tuple[str, ...] = ()
    idealised: float = math.inf

    def holds(self, value: float) -> bool:
        size = abs(value)
        return size <= 1e-9 * self.low or self.low <= size <= self.high or size >= self.idealised

    def _read_in(self, unit: str, number: float) -> float:
        reading = read_number(f"{number!r} {unit}")
        return float(reading) if isinstance(reading, Level) else in_unit(reading, self.unit)

    def likely_units(self, value: float) -> list[str]:
        """Those that bring the number into the range, the nearest to a typical value first, and one close rival."""
        readings = {unit: self._read_in(unit, abs(value)) for unit in self.slips}
        distance = {
            unit: abs(math.log(each / self.typical)) for unit, each in readings.items() if self.low <= each <= self.high
        }
        ranked = sorted(distance, key=distance.__getitem__)
        return [unit for unit in ranked[:2] if distance[unit] < distance[ranked[0]] + 0.5]


LENGTH = Range("the length of a conduit", "m", 0, 1e4, 1e7)
BORE = Range("the diameter of a conduit", "m", 5e-4, 0.2, 3, ("in", "mm"))
WELL_BORE = Range("a diameter in a well", "m", 5e-3, 0.2, 1.5, ("in", "mm"))
NOZZLE_BORE = Range("the diameter of a nozzle", "m", 5e-4, 0.01, 0.1, ("in",))
WELL_DEPTH = Range("a length along a well", "m", 0, 5000, 16_000, ("ft",))
ROUGHNESS = Range("the roughness of a wall", "m", 0, 46e-6, 0.01, ("mm", "um", "in"))

LIQUID_DENSITY = Range("the density of a liquid", "kg/m^3", 300, 1100, 14_000, ("ppg", "sg", "pcf", "API", "psi/ft"))
LIQUID_VISCOSITY = Range("the viscosity of a liquid", "Pa*s", 2e-5, 1, 5000, ("cP",), idealised=1e6)
LIGHT_LIQUID_VISCOSITY = Range("the viscosity of a liquid this light", "Pa*s", 2e-5, 1e-3, 0.2, ("cP",))
WATER_VISCOSITY = Range("the viscosity of water, whose density this liquid has,", "Pa*s", 2e-4, 1e-3, 2e-3, ("cP",))
LUBRICANT_VISCOSITY = Range("the viscosity of the water around an oil core", "Pa*s", 2e-5, 1e-3, 0.2, ("cP",))
PLASTIC_VISCOSITY = Range("the viscosity of a mud or a gel at high shear", "Pa*s", 0, 0.02, 3, ("cP",))
YIELD_STRESS = Range("a yield stress", "Pa", 0, 10, 2e4)
WAVE_SPEED = Range("the wave speed of a liquid", "m/s", 10, 1200, 2200, ("ft/s", "km/s"), idealised=5600)
INTERFACIAL_TENSION = Range("an interfacial tension", "N/m", 0, 0.03, 0.9, ("mN/m",))
LIQUID_CONDUCTIVITY = Range("the conductivity of a liquid", "W/m/K", 0.02, 0.3, 20, ("mW/m/K",))

GAS_CONSTANT = Range("a gas constant per kilogram", "J/kg/K", 30, 400, 4200, ("kJ/kg/K", "Btu/lb/degF"))
HEAT_CAPACITY = Range("a heat capacity", "J/kg/K", 90, 2000, 15_000, ("kJ/kg/K", "Btu/lb/degF"))
GAS_VISCOSITY = Range("the viscosity of a gas", "Pa*s", 2e-6, 1.2e-5, 2e-4, ("cP", "uPa.s"))
GAS_CONDUCTIVITY = Range("the conductivity of a gas", "W/m/K", 0.003, 0.03, 1, ("mW/m/K",))
TEMPERATURE = Range("a temperature", "K", 200, 300, 1500, ("degC", "degF"))

GAUGE_PRESSURE = Range("a gauge pressure other than zero", "Pa", 500, 3e6, 5e8, ("bar", "psi"))
ABSOLUTE_PRESSURE = Range("the absolute pressure of a gas", "Pa", 1e4, 5e6, 5e8, ("bara", "psia"))
VAPOR_PRESSURE = Range("a vapour pressure", "Pa", 0, 1e4, 2e7)
VOLUME_RATE = Range("a flow rate", "m^3/s", 0, 0.05, 50, ("gpm", "m3/h", "L/min", "bbl/d"))
WELL_RATE = Range("the flow rate in a well", "m^3/s", 0, 0.03, 0.5, ("gpm", "L/min", "bbl/min", "m3/min"))
MASS_RATE = Range("a mass rate", "kg/s", 0, 20, 5000, ("kg/h", "lb/h"))
ROTATION = Range("the speed of a drill string", "rad/s", 0, 12, 40, ("rpm",))
