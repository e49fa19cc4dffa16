"""The state of a liquid line at t = 0."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from flowcore._base.constants import GRAVITY, Array
from flowcore._base.errors import InputError
from flowcore.conduits.friction import SteadyFriction
from flowcore.liquid.ends import before_start
from flowcore.liquid.gel import RadialGel

if TYPE_CHECKING:
    from flowcore.liquid.transient import LiquidTransient


@dataclass(frozen=True)
class InitialState:
    """`level` is the inlet's pressure in the hydrostatic state; `edge_pressure` is in excess of that state."""

    level: float
    flow_rate: float
    stress: Array
    edge_pressure: Array


def initial_state(problem: "LiquidTransient", friction: SteadyFriction, gel: RadialGel | None) -> InitialState:
    line = friction.line
    head = problem.liquid.density * GRAVITY * float(line.elevations[-1])
    (inlet_pressure, inlet_flow), (outlet_pressure, outlet_flow) = map(before_start, (problem.inlet, problem.outlet))
    # Each known pressure, carried to the inlet through still liquid.
    levels = [inlet_pressure, None if outlet_pressure is None else outlet_pressure + head]
    known = [level for level in levels if level is not None]
    flow_rate, stress = 0.0, np.zeros(len(line.sections))
    level = problem.initial_pressure

    if problem.initial == "steady":
        if known and level is not None:
            raise InputError("is set by the ends in a steady start; leave it out", "initial_pressure")
        if len(known) == 2:
            flow_rate, stress = _driven_by_pressure(known[0], known[1], friction, gel)
        else:
            flow_rate = _common_flow_rate(inlet_flow, outlet_flow, has_level=bool(known) or level is not None)
            stress = friction.stresses(flow_rate)
            if gel and flow_rate:
                stress = np.array([gel.wall_stress(flow_rate)])
        level = known[0] if known else level

    if level is None:
        pressures = (inlet_pressure, outlet_pressure)
        open_ends = [found for found, pressure in zip(levels, pressures, strict=True) if pressure == 0]
        highest = problem.liquid.density * GRAVITY * float(line.elevations.max())
        level = max((found for found in open_ends if found is not None), default=highest)

    lost = np.append(0.0, np.cumsum(line.weights * stress))
    from_outlet = inlet_pressure is None and outlet_pressure is not None
    return InitialState(level, flow_rate, stress, (lost[-1] if from_outlet else 0.0) - lost)


def _driven_by_pressure(
    inlet_level: float, outlet_level: float, friction: SteadyFriction, gel: RadialGel | None
) -> tuple[float, Array]:
    loss = inlet_level - outlet_level
    if abs(loss) <= 1e-12 * max(abs(inlet_level), abs(outlet_level)):
        return 0.0, friction.stresses(0.0)
    if abs(loss) <= friction.yield_pressure * (1 + 1e-12):
        raise InputError(
            f"got 'steady', but the ends drive the line with {abs(loss):.6g} Pa and it yields only above "
            f"{friction.yield_pressure:.6g} Pa. Below yield nothing flows and the pressure along the line is "
            "undefined: raise the pressure difference, or start from 'rest'",
            "initial",
        )
    if gel:
        stress = loss / friction.line.weights
        return gel.flow_rate(float(stress[0])), stress
    flow_rate = friction.flow_rate(loss)
    return flow_rate, friction.stresses(flow_rate)


def _common_flow_rate(inlet: float | None, outlet: float | None, has_level: bool) -> float:
    rates = [rate for rate in (inlet, outlet) if rate is not None]
    if abs(rates[0] - rates[-1]) > 1e-12 * abs(rates[0]):
        raise InputError(
            f"got 'steady', but just before t = 0 the inlet passes {inlet:g} m3/s and the outlet {outlet:g} m3/s. "
            "Give a Schedule that steps at t = 0, a Closure, or start from 'rest'",
            "initial",
        )
    if rates[0] and not has_level:
        raise InputError("is needed, since neither end sets a pressure in this steady start", "initial_pressure")
    return rates[0]
