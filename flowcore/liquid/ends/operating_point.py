"""The steady flow between two ends of which at least one is equipment. It uses the kernel's own equations for them."""

from collections.abc import Callable

from flowcore._base.errors import InputError
from flowcore.liquid.ends.boundary import Boundary

_HIGHEST = 1e14  # Pa


def _passes_nothing(end: Boundary, pressure: float, slack: float) -> bool:
    if end.is_plain_pressure:
        return abs(pressure - end.before_start) <= slack
    return end.steady_inflow(pressure - slack) >= 0 >= end.steady_inflow(pressure + slack)


def _rising_root(function: Callable[[float], float], start: float, reach: float) -> float:
    from scipy.optimize import brentq

    while reach < _HIGHEST:
        if function(start - reach) < 0 < function(start + reach):
            return float(brentq(function, start - reach, start + reach, xtol=1e-18 * reach, rtol=1e-15, maxiter=2000))
        reach *= 4
    raise InputError(
        "got 'steady', but no steady flow suits both ends just before t = 0. Open them then, or start from 'rest'",
        "initial",
    )


def operating_point(
    inlet: Boundary, outlet: Boundary, head: float, loss: Callable[[float], float], level: float
) -> tuple[float, float]:
    """The flow rate and the inlet's pressure, for ends in gauge pressure. `level` serves where neither sets one."""
    idle = [end.before_start + rise for end, rise in ((outlet, head), (inlet, 0.0)) if end.is_open(0.0)]
    scale = max(map(abs, [head, *idle, 1e5]))
    for pressure in idle or [level]:
        if _passes_nothing(inlet, pressure, 1e-12 * scale) and _passes_nothing(outlet, pressure - head, 1e-12 * scale):
            return 0.0, pressure
    # From the pressure at an end with equipment, follow the line to the other.
    near, far, sense = (outlet, inlet, -1) if inlet.is_plain_pressure else (inlet, outlet, 1)

    def beyond(pressure: float) -> float:
        return pressure - sense * (head + loss(sense * near.steady_inflow(pressure)))

    def mismatch(pressure: float) -> float:
        if far.is_plain_pressure:
            return beyond(pressure) - far.before_start
        return -far.steady_inflow(beyond(pressure)) - near.steady_inflow(pressure)

    found = level if not idle and not mismatch(level) else _rising_root(mismatch, idle[0] if idle else level, scale)
    below, above = (near.steady_inflow(found + step * (abs(found) + scale)) for step in (-1e-13, 1e-13))
    if below * above <= 0 and (below or above):
        if _passes_nothing(far, found - sense * head, 1e-12 * scale):
            return 0.0, found if sense > 0 else found + head
        raise InputError(
            "got 'steady', but the ends cannot make the fluid yield, so the pressure along the line is undefined: "
            "drive it harder, or start from 'rest'",
            "initial",
        )
    return sense * near.steady_inflow(found), found if sense > 0 else beyond(found)
