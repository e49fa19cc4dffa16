"""The arguments of a LiquidTransient, from the dimensionless groups of Oliveira (2018).

Length, wave speed and reference pressure are one, so times, positions and pressures are dimensionless.
"""

from typing import Any

from flowcore._base.ends import Closed, Pressure
from flowcore._base.errors import InputError
from flowcore._base.parameters import Quantity
from flowcore._base.schedule import ramp
from flowcore.conduits.shapes import Pipe
from flowcore.liquid.ends.flow import Closure, FlowRate
from flowcore.materials.liquid import Liquid
from flowcore.materials.rheology import Bingham
from flowcore.materials.thixotropy import SouzaMendesThompson

_POSITIVE = Quantity("", above=0)
_UNIT_PIPE = Pipe.model_construct(length=1.0, diameter=1.0)
_REFERENCE_VELOCITY = 1e-3  # of the hammer and the well; a unit one would be sonic


def _bingham_line(inertia_number: float, bingham_number: float, density: float) -> dict[str, Any]:
    rheology = Bingham(
        yield_stress=Quantity("", least=0).read(bingham_number, "bingham_number") / 4,
        plastic_viscosity=density / (32 * _POSITIVE.read(inertia_number, "inertia_number")),
    )
    liquid = Liquid(density=density, rheology=rheology, wave_speed=1.0)
    return {"line": [_UNIT_PIPE], "liquid": liquid, "friction": "laminar"}


def hammer_arguments(inertia_number: float, bingham_number: float) -> dict[str, Any]:
    density = _POSITIVE.read(inertia_number, "inertia_number") / _REFERENCE_VELOCITY
    Quantity("", least=0, below=1).read(bingham_number, "bingham_number")
    ends = {"inlet": Pressure(1.0), "outlet": Closure(), "initial": "steady"}
    return _bingham_line(inertia_number, bingham_number, density) | ends


def well_arguments(inertia_number: float, bingham_number: float, joukowsky_number: float) -> dict[str, Any]:
    density = _POSITIVE.read(joukowsky_number, "joukowsky_number") / _REFERENCE_VELOCITY
    ends = {"inlet": FlowRate(_REFERENCE_VELOCITY * _UNIT_PIPE.area, trip_pressure=1.0), "outlet": Closed()}
    return _bingham_line(inertia_number, bingham_number, density) | ends


def restart_arguments(
    groups: dict[str, float | None],
    inlet_pressure: float | None,
    inlet_velocity: float | None,
    rise_time: float,
) -> dict[str, Any]:
    """`groups` holds the inertia and the rheology's dimensionless parameters, under the rheology's names."""
    if (inlet_pressure is None) == (inlet_velocity is None):
        raise InputError("give either inlet_pressure or inlet_velocity, and only one of them", "inlet_pressure")
    given = {
        name: (Quantity("", least=0) if name == "m" else _POSITIVE).read(value, name)
        for name, value in groups.items()
        if (name, value) != ("shear_modulus", None)
    }
    stress = 0.25  # the dynamic yield stress for which the reference pressure is one
    viscosity = given["infinite_shear_viscosity"]
    density = 4 * given.pop("inertia") * stress * viscosity
    scales = {
        "static_yield_stress": stress,
        "zero_shear_viscosity": stress,
        "infinite_shear_viscosity": stress,
        "consistency": stress * viscosity ** min(given["flow_index"], 5),
        "shear_modulus": stress * viscosity,
    }
    parameters: dict[str, Any] = {name: value * scales.get(name, 1.0) for name, value in given.items()}
    gel = SouzaMendesThompson(dynamic_yield_stress=stress, equilibrium_rate="smallest", **parameters)
    seconds = Quantity("", least=0).read(rise_time, "rise_time")
    if inlet_velocity is None:
        inlet: Pressure | FlowRate = Pressure(ramp(Quantity("").read(inlet_pressure, "inlet_pressure"), seconds))
    else:
        inlet = FlowRate(ramp(Quantity("").read(inlet_velocity, "inlet_velocity") * _UNIT_PIPE.area, seconds))
    liquid = Liquid(density=density, rheology=gel, wave_speed=1.0)
    return {"line": [_UNIT_PIPE], "liquid": liquid, "inlet": inlet, "outlet": Pressure(0.0), "radial_points": 8}
