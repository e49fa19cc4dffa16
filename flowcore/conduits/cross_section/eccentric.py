"""The laminar wall law of an eccentric annulus, relative to the concentric one at the same velocity.

The ratio of their mean wall stresses depends only on the shape, the flow index, and the share s of the concentric
stress that exceeds the yield stress. It is exact at s = 0, and a polynomial through solved cross-sections above.
Lengths are in mean gaps.
"""

import math
from functools import lru_cache

import numpy as np

from flowcore._base.errors import SolverError
from flowcore._kernels import numerics
from flowcore.conduits.cross_section.galerkin import Galerkin, SectionFlow
from flowcore.materials.rheology import FlowLaw

CONCENTRIC: tuple[float, tuple[float, ...]] = 1.0, (1.0, 0.0, 0.0, 0.0, 0.0)
_SHARES = np.array([1.0, 0.8, 0.55, 0.3, 0.12])


def widest_plug(inner: float, e: float) -> float:
    """The greatest area per perimeter of any part of the cross-section, which is the first to move.

    That part is the whole annulus, or else a crescent with round ends. The crescent's ratio is the radius at
    which a disc has the same area as the set of places where its centre can lie.
    """
    outer, area = inner + 1, math.pi * (2 * inner + 1)

    def excess_area(log_radius: float) -> float:
        radius = min(math.exp(log_radius), (1 + e) / 2)
        free, barred = outer - radius, inner + radius
        if abs(free - barred) >= e:
            lune = math.pi * max(free**2 - barred**2, 0.0)
        else:
            angles = [
                math.acos(min(max((e**2 + r**2 - s**2) / (2 * e * r), -1), 1))
                for r, s in ((free, barred), (barred, free))
            ]
            lens = sum(
                r**2 * (angle - math.sin(2 * angle) / 2) for r, angle in zip((free, barred), angles, strict=True)
            )
            lune = math.pi * free**2 - lens
        return (math.pi * radius**2 - lune) / area + (log_radius - math.log(radius))

    if e == 0 or excess_area(math.log(0.5)) >= 0:
        return 0.5
    return math.exp(numerics.root(excess_area, math.log(0.5), 1e-14))


def _stress_ratio(inner: float, e: float, shape_factor: float, index: float, share: float) -> float:
    """The concentric flow has a wall stress and a wall shear rate of 1; the solve is rescaled to its mean rate."""
    velocity = 0.75 / shape_factor * share * (share / (1 / index + 2) + (1 - share) / (1 / index + 1))
    rate = (4 + 2 / index) * velocity
    law = FlowLaw(1 - share, share * rate**index, index)
    problem, flow = SectionFlow(inner, e, law, math.pi * (2 * inner + 1) * velocity / rate), None
    for modes in ((8, 6), (14, 10)):
        flow = Galerkin(problem, *modes, flow)
        if not flow.converge(0.0, 1e-3, 300):
            raise SolverError("The wall law of an eccentric annulus did not converge; take it as concentric.")
    assert flow
    return flow.gradient / 2


@lru_cache(maxsize=1024)
def eccentric_law(
    inner: float, e: float, shape_factor: float, index: float, yields: bool
) -> tuple[float, tuple[float, ...]]:
    """The ratio at the onset of flow, and the polynomial in s for that of the stresses beyond their onsets."""
    if not yields:
        return 1.0, (_stress_ratio(inner, e, shape_factor, index, 1.0), 0.0, 0.0, 0.0, 0.0)
    onset = 0.5 / widest_plug(inner, e)
    ratios = np.array([_stress_ratio(inner, e, shape_factor, index, share) for share in _SHARES])
    return onset, tuple(np.polynomial.polynomial.polyfit(_SHARES, onset + (ratios - onset) / _SHARES, 4).tolist())
