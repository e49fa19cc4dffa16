"""The true shear rate at a viscometer's bob, for a fluid that is not Newtonian."""

import math

import numpy as np

from flowcore._base.constants import Array
from flowcore.materials.rheology import Fluid

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_CROWDED = ((1 + _NODES[:, None]) / 2) ** 4  # towards the plug, where the stress is not smooth
_CROWDED_WEIGHTS = 2 * _WEIGHTS * ((1 + _NODES) / 2) ** 3


def bob_rate(fluid: Fluid, newtonian_rate: Array, stress_ratio: float) -> Array:
    """The rotor's speed is half the integral of rate d(ln stress) over the part of the gap that flows.

    By parts, that is an integral over the rate. It is stationary in the rate at the rotor, so a table serves for that.
    """
    yield_stress, excess_at = fluid._yield_stress, fluid._excess_stress
    log_rate, wanted = np.log(newtonian_rate), np.log(newtonian_rate * (1 - stress_ratio))
    table = np.arange(log_rate.min() - 25, log_rate.max() + 7, 1 / 32)
    log_excess = np.log(excess_at(np.exp(table)))
    for _ in range(50):
        rate = np.exp(log_rate)
        excess = excess_at(rate)
        at_rotor = np.maximum(stress_ratio * excess - (1 - stress_ratio) * yield_stress, 1e-300)
        slowest = np.exp(np.interp(np.log(at_rotor), log_excess, table))
        within = excess_at(slowest + (rate - slowest) * _CROWDED)
        mean_fall = _CROWDED_WEIGHTS @ np.log1p((excess - within) / (yield_stress + within))
        integral = (rate - slowest) * mean_fall - np.where(at_rotor > 1e-300, slowest, 0.0) * math.log(stress_ratio)
        flow_index = 1e6 * (excess_at(1.000001 * rate) - excess) / (yield_stress + excess)
        step = (wanted - np.log(integral)) * integral / (flow_index * (rate - slowest))
        log_rate = log_rate + step
        if np.abs(step).max() < 1e-9:
            break
    return np.exp(log_rate)
