"""The fluids and lines of Sondermann (2016). She gives no properties of air, water or the sea: those are assumed.

Her friction factor is Moody's.
"""

import math

import flowcore as fc


def _fluids(gas_constant, cv, viscosity, conductivity, *liquid):
    density, heat_capacity, liquid_viscosity, liquid_conductivity = liquid
    return {
        "gas": fc.IdealGas(gas_constant=gas_constant, cv=cv, viscosity=viscosity, conductivity=conductivity),
        "liquid": fc.Liquid(
            density=density,
            rheology=fc.Newtonian(viscosity=liquid_viscosity),
            heat_capacity=heat_capacity,
            conductivity=liquid_conductivity,
        ),
    }


AIR_WATER = _fluids(287, 717.5, 1.8e-5, 0.0257, 998, 4182, 1e-3, 0.6)
TYPE_1 = _fluids(444.65, 1751.13, 1.524e-5, 0.03433, 751.474, 2050.02, 5.807e-4, 0.1523)
TYPE_2 = _fluids(410.11, 1829.01, 1.125e-5, 0.03342, 743.86, 2065.40, 6.101e-4, 0.1662)
AIR = AIR_WATER["gas"]


def sea(temperature, diameter=0.45):
    water = {"velocity": 1, "density": 1000, "viscosity": 1.3e-3, "conductivity": 0.58, "heat_capacity": 4190}
    return fc.Surroundings.cross_flow(temperature=temperature, diameter=diameter, layers=[(0.0254, 50)], **water)


def steel(length, degrees=0.0):
    return fc.Pipe(length=length, diameter=0.45, roughness=4.572e-5, rise=length * math.sin(math.radians(degrees)))


def _line(fluids, pipe, inflow, outlet_pressure, heat):
    inlet = dict(zip(("holdup", "gas_velocity", "liquid_velocity", "temperature"), inflow, strict=True))
    return {
        "line": [pipe],
        **fluids,
        "inlet": fc.VelocityInflow(**inlet),
        "outlet": fc.Pressure(outlet_pressure),
        "heat": heat,
        "friction": "moody",
    }


_LONG = fc.Pipe(length=1e5, diameter=0.3032, roughness=4.57e-5)
_RIG = fc.Pipe(length=15, diameter=0.07, roughness=1.5e-6)
_SMOOTH = fc.Pipe(length=45e3, diameter=0.45, roughness=1.5e-6)

LINES = {
    "M": _line(AIR_WATER, _LONG, (0.01857, 2.774, 0.458, 279.47), 3001137, sea(277, 0.3032)),
    "O1": _line(TYPE_1, steel(45e3), (0.00417, 6.462, 0.716, 293.8), 2000330, sea((283, 289))),
    "O2": _line(TYPE_2, steel(45e3), (0.04706, 4.36, 0.829, 294.7), 2500190, sea((279, 293))),
    "H1": _line(AIR_WATER, _RIG, (0.08, 8, 0.8, 293), 101325, fc.WallFlux(500)),
    "H2": _line(AIR_WATER, _SMOOTH, (0.08, 4.5, 0.8, 293), 2e6, fc.WallFlux(20)),
    "H3": _line(AIR_WATER, _SMOOTH, (0.08, 4.5, 0.8, 293), 2e6, fc.WallTemperature(303)),
    "I1": _line(AIR_WATER, steel(45e3), (0.008, 4.5, 0.8, 277), 2e6, sea(277)),
    "I2": _line(AIR_WATER, steel(45e3), (0.008, 4.5, 0.8, 293), 2e6, sea((277, 285))),
}


def condensate_line(*pipes, gas=22.0, temperature=294.7):
    inlet = fc.MassInflow(gas=gas, liquid=4.6, temperature=temperature)
    return {
        "line": pipes,
        **TYPE_2,
        "inlet": inlet,
        "outlet": fc.Pressure(2.5e6),
        "heat": sea(279),
        "friction": "moody",
    }
