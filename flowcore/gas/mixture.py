"""The fluids in their pipe: what the kernels know as the model, and the closures on arrays."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from flowcore._base.constants import Array, Indices
from flowcore._base.errors import InputError
from flowcore._kernels import fct
from flowcore._kernels.fct import FrictionLaw
from flowcore.conduits.friction import Fanning
from flowcore.conduits.shapes import Pipe
from flowcore.gas.heat import Heat, Surroundings, WallFlux, WallTemperature
from flowcore.materials.gas import IdealGas
from flowcore.materials.liquid import Liquid
from flowcore.materials.rheology import Newtonian

GasFriction: TypeAlias = Literal["auto", "moody"] | Fanning

_LAWS = {"auto": FrictionLaw.COLEBROOK, "moody": FrictionLaw.MOODY}
_ANDREUSSI_PERSEN = 29.7
_NO_LIQUID_DENSITY = 1e100  # no gas reaches it


class Equilibrium(NamedTuple):
    holdup: Array  # the smallest
    roots: Indices  # how many there are


def _rows(*values: ArrayLike) -> tuple[Array, tuple[int, ...]]:
    arrays = np.broadcast_arrays(*values)
    return np.array([each.ravel() for each in arrays], dtype=float), arrays[0].shape


def _film_properties(phase: str, viscosity: float, conductivity: float, heat_capacity: float) -> dict[str, float]:
    prandtl = viscosity * heat_capacity / conductivity if conductivity else 0.0
    return {
        f"mu_{phase}": viscosity,
        f"k_{phase}": conductivity,
        f"Pr_{phase}": prandtl,
        f"Pr_{phase}_term": prandtl ** (2 / 3) - 1,
    }


class Mixture:
    """A property that was not given is zero in `kernel`."""

    def __init__(
        self,
        pipe: Pipe,
        gas: IdealGas,
        liquid: Liquid | None,
        friction: GasFriction = "auto",
        heat: Heat | None = None,
        regularisation: float = 0.0,
    ) -> None:
        self.pipe, self.gas, self.liquid = pipe, gas, liquid
        self.wet = liquid is not None
        self.law = FrictionLaw.CONSTANT if isinstance(friction, Fanning) else _LAWS[friction]
        self.correlated = self.law != FrictionLaw.CONSTANT
        self.exchanges_heat = isinstance(heat, Surroundings | WallTemperature)
        viscosity, conductivity, heat_capacity = 0.0, 0.0, 0.0
        if liquid:
            if not isinstance(liquid.rheology, Newtonian):
                raise InputError(
                    f"got a {type(liquid.rheology).__name__}; the closures of stratified flow need a Newtonian liquid",
                    "liquid.rheology",
                )
            viscosity, conductivity = float(liquid.rheology.viscosity), liquid.conductivity or 0.0
            heat_capacity = liquid.heat_capacity or 0.0
        if self.correlated:
            self.require("the friction factor", "gas.viscosity")
        if self.exchanges_heat:
            self.require("the film coefficient", *self._film_needs)
        resistance = heat.resistance if isinstance(heat, Surroundings) else 0.0
        self.kernel: dict[str, float] = {
            "R": gas.gas_constant,
            "c_G": gas.cv,
            **_film_properties("G", gas.viscosity or 0.0, gas.conductivity or 0.0, gas.cp),
            "rho_L": liquid.density if liquid else _NO_LIQUID_DENSITY,
            "c_L": heat_capacity,
            **_film_properties("L", viscosity, conductivity, heat_capacity),
            "D": pipe.diameter,
            "roughness": pipe.roughness,
            "law": self.law,
            "fanning": friction.factor if isinstance(friction, Fanning) else -1.0,
            "waviness": _ANDREUSSI_PERSEN,
            "resistance": resistance if self.exchanges_heat else -1.0,
            "heating": 4 * heat.flux / pipe.diameter if isinstance(heat, WallFlux) else 0.0,
            "delta": regularisation,
            "wet": self.wet,
        }

    @property
    def wall_friction(self) -> str:
        """In words, for a summary. A forgotten roughness overstates a trunk line's capacity by a third."""
        if not self.correlated:
            return "constant factor" if self.kernel["fanning"] else "none"
        wall = "rough wall" if self.pipe.roughness else "smooth wall (no roughness given)"
        return f"{self.law.name.title()}, {wall}"

    @property
    def _film_needs(self) -> list[str]:
        return ["gas.viscosity", "gas.conductivity"] + ["liquid.conductivity", "liquid.heat_capacity"] * self.wet

    def _missing(self, *fields: str) -> list[str]:
        paths = (field.split(".") for field in fields)
        return [f"{fluid}.{name}" for fluid, name in paths if getattr(getattr(self, fluid), name) is None]

    def require(self, purpose: str, *fields: str) -> None:
        if faults := [(f"is missing; {purpose} needs it", field) for field in self._missing(*fields)]:
            raise InputError(*faults[0], faults[1:])

    def gas_density(self, pressure: ArrayLike, temperature: ArrayLike) -> Array:
        return np.asarray(np.divide(pressure, np.multiply(self.gas.gas_constant, temperature)))

    def check_lighter(self, pressure: ArrayLike, temperature: ArrayLike, field: str) -> None:
        densest = float(self.gas_density(pressure, temperature).max())
        if self.liquid and densest >= self.liquid.density:
            raise InputError(
                f"gives the gas a density of {densest:.4g} kg/m3, so it would not lie above the liquid; check that "
                "the pressure is in Pa and the temperature in K",
                field,
            )

    def closures(
        self,
        holdup: ArrayLike,
        density: ArrayLike,
        gas_velocity: ArrayLike,
        liquid_velocity: ArrayLike,
        sine: ArrayLike,
    ) -> dict[str, Array]:
        """The kernel's closures by name. "H" is that of the inner film alone, or zero if a property is missing."""
        state, shape = _rows(holdup, density, gas_velocity, liquid_velocity, np.sqrt(1 - np.square(sine)))
        bare = self.kernel | {"resistance": -1.0 if self._missing(*self._film_needs) else 0.0}
        return {name: values.reshape(shape) for name, values in fct.closures(bare, state).items()}

    def equilibrium(
        self, density: ArrayLike, j_G: ArrayLike, j_L: ArrayLike, sine: ArrayLike, smooth: bool = False
    ) -> Equilibrium:
        """At two superficial velocities."""
        flow, shape = _rows(density, j_G, j_L, sine)
        holdup, roots = fct.equilibrium_holdups(self.kernel | ({"waviness": 0.0} if smooth else {}), flow)
        return Equilibrium(np.minimum(holdup, 1 - 1e-9).reshape(shape), roots.reshape(shape))

    def developed_wave_growth(self, density: ArrayLike, j_G: Array, j_L: Array, sine: ArrayLike) -> Array:
        """Taitel and Dukler's criterion at their own level: that under a smooth interface, which is higher."""
        holdup = self.equilibrium(density, j_G, j_L, sine, smooth=True).holdup
        return self.closures(holdup, density, j_G / (1 - holdup), 0.0, sine)["wave_growth"]
