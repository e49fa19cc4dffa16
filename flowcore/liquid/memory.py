"""The weighting functions of unsteady friction, as sums of m exp(-n theta) with theta = 4 nu t / d^2."""

import math
from functools import cache

import numpy as np

from flowcore._base.constants import Array, Indices
from flowcore._kernels import moc
from flowcore.conduits.friction import LAST_LAMINAR_REYNOLDS, Law, SteadyFriction

TERMS = 28


@cache
def zielke() -> tuple[Array, Array]:
    """Six exact terms. The rest of the series is an integral over its index, on panels in the index's logarithm."""
    from scipy.special import jn_zeros

    nodes, weights = np.polynomial.legendre.leggauss(3)
    index = (7.25 * 3 ** (np.arange(7)[:, None] + (1 + nodes) / 2)).ravel()
    last = 7.25 * 3**7
    m = np.concatenate([np.ones(6), index * np.tile(weights, 7) * math.log(3) / 2, [3 * last]])
    return m, np.concatenate([jn_zeros(2, 6) ** 2, (np.pi * index) ** 2 - 3.75, [3 * (np.pi * last) ** 2]])


def vardy_brown(reynolds: float) -> tuple[Array, Array]:
    """For smooth walls: exp(-B theta) / (2 sqrt(pi theta)), as a Laplace integral on a logarithmic grid."""
    shift = reynolds ** math.log10(15.29 / reynolds**0.0567) / 12.86
    rates = 0.01 * shift * np.exp(np.arange(TERMS - 1))
    m = np.sqrt(rates) / (2 * np.pi)
    return np.append(m[0] / (math.sqrt(math.e) - 1), m), shift + np.append(0.0, rates)


def reynolds_at(friction: SteadyFriction, flow_rate: float | Array) -> Array:
    line = friction.line
    return np.asarray(
        friction.density * np.abs(flow_rate) * line.diameters / (line.areas * friction.rheology.stress(1.0))
    )


def unsteady_wall(
    friction: SteadyFriction,
    weights: Array,
    rho_c: Array,
    start: Indices,
    period: float,
    flow_rates: tuple[float, float],
) -> moc.UnsteadyWall:
    """`flow_rates` are the initial one, and the one whose Reynolds number picks each section's function."""
    line, viscosity, density = friction.line, friction.rheology.stress(1.0), friction.density
    reynolds = reynolds_at(friction, flow_rates[1])
    turbulent = (reynolds > LAST_LAMINAR_REYNOLDS) & (friction.law != Law.LAMINAR)
    m, n = np.swapaxes(
        [vardy_brown(min(re, 1e8)) if fast else zielke() for re, fast in zip(reynolds, turbulent, strict=True)], 0, 1
    )
    faded = n * (4 * viscosity * period / (density * line.diameters**2))[:, None]
    gain = m * -np.expm1(-faded) / faded * (4 * viscosity / line.diameters * ~line.is_loss)[:, None]
    lasting = -(-int((faded < 36).sum(axis=1).max()) // 4) * 4  # the others are gone within a period
    decay, kept = np.exp(-np.minimum(faded[:, :lasting], 36)), gain[:, :lasting].copy()
    return moc.UnsteadyWall(
        friction.kernel, weights, rho_c, start, decay, kept, gain.sum(axis=1), flow_rates[0] / line.areas
    )
