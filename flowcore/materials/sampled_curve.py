"""Any flow curve, as the kernels take it: cubics that give the logarithm of the shear rate from that of the stress."""

import math
from collections.abc import Callable

import numpy as np

from flowcore._base.constants import Array
from flowcore._kernels.liquid.flow_curve import FlowCurve

_STEP = 1 / 32  # in the rate's logarithm; the cubics are then good to about 1e-9


def sampled_curve(
    yield_stress: float,
    excess_stress: Callable[[Array], Array],
    rates: tuple[float, float] = (1e-20, 1e12),
    *,
    largest_rate: bool = True,
) -> FlowCurve:
    """`excess_stress` gives the stress less the yield stress. Beyond the `rates` it is taken to be a power law.

    Where the curve dips, a stress has several rates, of which the largest or else the smallest is taken.
    """
    log_rate = np.arange(math.log(rates[0]) - 2 * _STEP, math.log(rates[1]) + 3 * _STEP, _STEP)
    with np.errstate(over="ignore"):
        wide = np.log(np.clip(excess_stress(np.exp(log_rate)), 1e-300, 1e300))
    index = (8 * (wide[3:-1] - wide[1:-3]) - (wide[4:] - wide[:-4])) / (12 * _STEP)
    log_rate, log_stress = log_rate[2:-2], wide[2:-2]
    start = np.minimum.accumulate(log_stress[::-1])[::-1] if largest_rate else np.maximum.accumulate(log_stress)
    kept = np.flatnonzero(np.diff(start) > 0)
    width = log_stress[kept + 1] - log_stress[kept]
    secant = _STEP / width
    # A slope of at most three secants keeps a cubic monotonic next to a turning point.
    first, last = (1 / np.maximum(index[at], 1 / (3 * secant)) for at in (kept, kept + 1))
    cubic = log_rate[kept], first, (3 * secant - 2 * first - last) / width, (first + last - 2 * secant) / width**2
    typical = math.exp(float(np.interp(0.0, log_rate, log_stress)))
    return FlowCurve(yield_stress, typical, 0.7, np.column_stack([start[kept], log_stress[kept], *cubic]))
