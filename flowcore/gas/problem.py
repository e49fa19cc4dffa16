"""What the steady and the transient gas problems share."""

from typing import Annotated, Any

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.ends import Pressure
from flowcore._base.errors import InputError
from flowcore._base.parameters import Choice, Each
from flowcore._base.value import Problem
from flowcore.conduits.line import MOST_SEGMENTS, Line
from flowcore.conduits.losses import Loss
from flowcore.conduits.shapes import Annulus, Pipe
from flowcore.gas.ends import Boundary, Inlet, Outlet, check_end
from flowcore.gas.heat import Heat, WallFlux
from flowcore.gas.mixture import GasFriction, Mixture
from flowcore.materials.gas import IdealGas
from flowcore.materials.liquid import Liquid


class _NoLoss(Choice):
    """A segment of a gas line. A local loss is refused with its remedy."""

    def convert(self, value: Any, annotation: Any) -> Any:
        if isinstance(value, Loss) or (isinstance(value, dict) and value.get("type") in ("LocalLoss", "Nozzles")):
            raise InputError(
                "is a local loss, which a gas line does not take; give a Pipe of the equivalent length, which is the "
                "loss coefficient times the diameter over Darcy's friction factor"
            )
        return super().convert(value, annotation)


class GasProblem(Problem):
    line: Annotated[tuple[Pipe | Annulus, ...], Each(_NoLoss(), MOST_SEGMENTS)]
    gas: Annotated[IdealGas, Choice()]
    liquid: Annotated[Liquid, Choice()] | None = None
    inlet: Annotated[Inlet, Choice()]
    outlet: Annotated[Outlet, Choice()]
    heat: Annotated[Heat, Choice()] | None = None
    friction: Annotated[GasFriction, Choice()] = "auto"

    _pressure_datum = "absolute"


class GasLine:
    """A problem's line, fluids, surroundings and ends, checked against each other."""

    def __init__(self, problem: GasProblem, regularisation: float = 0.0) -> None:
        self.problem = problem
        pipe = problem.line[0]
        for index, segment in enumerate(problem.line):
            if not isinstance(segment, Pipe):
                raise InputError("got an Annulus; a gas line is made of pipes", f"line.{index}")
            if segment.wave_speed:
                raise InputError("is only for a liquid; a gas sets its own", f"line.{index}.wave_speed")
            for name in ("diameter", "roughness"):
                if abs(getattr(segment, name) - getattr(pipe, name)) > 1e-9 * getattr(pipe, name):
                    raise InputError(
                        f"got {getattr(segment, name):g} m after {getattr(pipe, name):g} m; a gas line has one "
                        f"{name} throughout, so solve each stretch as a line of its own",
                        f"line.{index}.{name}",
                    )
        assert isinstance(pipe, Pipe)
        self.geometry = Line(problem.line)
        self.length, self.area = self.geometry.length, pipe.area
        self.sines = np.clip([segment.rise / segment.length for segment in problem.line], -1.0, 1.0)
        self.mixture = Mixture(pipe, problem.gas, problem.liquid, problem.friction, problem.heat, regularisation)
        if problem.liquid:
            self.mixture.require("the energy equation", "liquid.heat_capacity")
        check_end(problem.inlet, "inlet", self.mixture.wet)
        check_end(problem.outlet, "outlet", self.mixture.wet)
        self.inlet, self.outlet = Boundary.of(problem.inlet, self.area), Boundary.of(problem.outlet, self.area)
        self.ambient_values = () if isinstance(problem.heat, WallFlux | None) else problem.heat.temperature
        self.ambient_knots = np.linspace(0, self.length, len(self.ambient_values))
        temperatures = (*self.ambient_values, *self.inlet.temperatures)
        if isinstance(problem.outlet, Pressure) and temperatures:
            self.mixture.check_lighter(max(self.outlet.gas_values), max(temperatures), "outlet.value")

    def ambient(self, position: Array) -> Array:
        """Zero where the wall knows no temperature."""
        if not self.ambient_values:
            return np.zeros(len(position))
        return np.asarray(np.interp(position, self.ambient_knots, self.ambient_values))
