"""Warnings for results that lie outside the range of the liquid models."""

import numpy as np

from flowcore._base.constants import ATMOSPHERE, Array
from flowcore._base.errors import ValidityWarning
from flowcore.conduits.friction import LAST_LAMINAR_REYNOLDS
from flowcore.conduits.line import Line
from flowcore.materials.liquid import Liquid
from flowcore.materials.thixotropy import SouzaMendesThompson

HIGHEST_MACH = 0.1
_FINE_RADIAL_POINTS = 16
_CAVITY_FALL = 2.0  # m


def _below_vapor(liquid: Liquid, lowest: float, position: float, when: str = "") -> str:
    limit = "any vapour pressure"
    if liquid.vapor_pressure is not None:
        limit = f"the vapour pressure of {liquid.vapor_pressure:.4g} Pa"
    return f"The absolute pressure falls to {lowest + ATMOSPHERE:.4g} Pa at {position:.6g} m{when}, below {limit}."


def filling_pressure(liquid: Liquid, lowest: float, outlet_pressure: float) -> float | None:
    """The outlet pressure that lifts the lowest one to the vapour pressure, if it lies below that."""
    short = (liquid.vapor_pressure or 0.0) - ATMOSPHERE - lowest
    return outlet_pressure + short if short > 1e-9 * (ATMOSPHERE + abs(outlet_pressure)) else None


def slack_warnings(liquid: Liquid, lowest: float, position: float, filling: float | None) -> list[ValidityWarning]:
    if filling is None:
        return []
    return [
        ValidityWarning(
            f"{_below_vapor(liquid, lowest, position)} A real liquid would cavitate and the line go slack, which "
            f"this result leaves out. An outlet_pressure of {filling:.4g} Pa or more keeps it full."
        )
    ]


def vapor_warnings(liquid: Liquid, lowest: float, position: float, when: str) -> list[ValidityWarning]:
    if lowest + ATMOSPHERE >= (liquid.vapor_pressure or 0.0):
        return []
    text = f"{_below_vapor(liquid, lowest, position, when)} A real liquid would cavitate, which this result leaves out."
    return [ValidityWarning(text)]


def mach_number(line: Line, liquid: Liquid, flow_rates: Array | float) -> float | None:
    speeds = line.wave_speeds(liquid.wave_speed)
    return None if speeds is None else float((np.abs(flow_rates) / (line.areas * speeds)).max())


def mach_warnings(mach: float | None) -> list[ValidityWarning]:
    if mach is None or mach <= HIGHEST_MACH:
        return []
    return [
        ValidityWarning(
            f"The Mach number reaches {mach:.3g}. The model drops advection and the "
            f"change of density, which holds only up to about {HIGHEST_MACH}."
        )
    ]


def cavity_warnings(line: Line, total: float, position: float, largest: float) -> list[ValidityWarning]:
    """The model keeps the liquid's weight, inertia and friction where a cavity is."""
    texts, share = [], total / float(line.areas @ line.lengths)
    if share > 0.1:
        texts.append(f"Cavities fill up to {100 * share:.3g} % of the line. The model holds only up to about 10 %.")
    length = largest / float(line.area(np.array([position]))[0])
    fall = float(np.ptp(line.elevation(np.linspace(position - length, position + length, 101))))
    if fall > _CAVITY_FALL:
        texts.append(
            f"The cavity at {position:.6g} m grows {length:.3g} m long, over which the height changes by {fall:.3g} m. "
            "The model keeps the weight of the liquid that has left, so it is not valid from then on."
        )
    return list(map(ValidityWarning, texts))


def memory_warnings(assumed: Array, reached: Array) -> list[ValidityWarning]:
    """Of the Reynolds numbers of unsteady friction."""
    beyond = (reached > 4 * assumed) & (reached > 2 * LAST_LAMINAR_REYNOLDS)
    text = (
        f"Unsteady friction is that of a Reynolds number of {assumed[beyond.argmax()]:.3g}, but the flow reaches "
        f"{reached[beyond.argmax()]:.3g}, so it damps too much. Give that flow in the problem's own ends."
    )
    return [ValidityWarning(text)] if beyond.any() else []


def turbulent_gel_warnings(reynolds: float) -> list[ValidityWarning]:
    text = (
        f"The thixotropic model is laminar, but the Reynolds number reaches {reynolds:.4g}, where the "
        "flow would be turbulent and lose more pressure."
    )
    return [ValidityWarning(text)] if reynolds > LAST_LAMINAR_REYNOLDS else []


def build_up_warnings(gel: SouzaMendesThompson, structure: float | None, period: float) -> list[ValidityWarning]:
    if not structure or period / gel.equilibrium_time * (1 / structure - 1 / gel.full_structure) ** gel.a < structure:
        return []
    text = "So little initial_structure doubles within one update, and the gel builds up too fast. Refine the grid."
    return [ValidityWarning(text)]


def gel_mesh_warnings(gel: SouzaMendesThompson, period: float, has_front: bool) -> list[ValidityWarning]:
    """The regimes in which a restart depends on the axial mesh or the time step."""
    if gel.shear_modulus is None:
        # The stress at a sharp front grows as 1 / cell length, and the rate of breakdown as this power of it.
        exponent = (1 - gel.flow_index) * (gel.a + gel.b)
        if not has_front or abs(exponent - 1) <= 0.1:
            return []
        text = (
            "The speed of the front in an inelastic gel depends on the mesh unless (1 - flow_index)(a + b) "
            f"is near 1; here it is {exponent:.3g}. A shear_modulus gives the front a width."
        )
    else:
        retardation = gel.infinite_shear_viscosity / gel.shear_modulus
        if period <= 2.001 * retardation:
            return []
        text = (
            f"The gel is updated every {period:.3g} s, more slowly than its elastic time of {retardation:.3g} s. "
            "Its ringing is overdamped, so the result depends on the mesh: refine it, or ramp the ends."
        )
    return [ValidityWarning(text)]


def radial_warnings(gel: SouzaMendesThompson, points: int, steady_stress: float) -> list[ValidityWarning]:
    """Few radial points miss a thin sheared layer, or a jump in the equilibrium structure."""
    if points >= _FINE_RADIAL_POINTS or steady_stress == 0:
        return []
    if gel.static_yield_stress > gel.dynamic_yield_stress:
        cause = "The static yield stress exceeds the dynamic one"
    elif 1 < abs(steady_stress) / gel.static_yield_stress < 1.5:
        cause = "The steady wall stress is within 1.5 times the yield stress"
    else:
        return []
    return [
        ValidityWarning(
            f"{cause}, so the flow rate depends on the radial mesh. Use radial_points={_FINE_RADIAL_POINTS} or more."
        )
    ]
