"""The gap integrals against a slow twin, and both models' Jacobians against finite differences."""

import numpy as np
import pytest
from annulus_samples import CENTRED, HELIX, MUD, POLYMER, flow
from scipy.optimize import brentq, fsolve

from flowcore._kernels import annulus
from flowcore.annulus.lubrication import Minimiser, panel
from flowcore.annulus.mesh import Mesh
from flowcore.annulus.scaled import Scaled
from flowcore.conduits.cross_section.galerkin import Galerkin, rates_in


def twin_fluxes(fluid, inner, outer, omega, G, T):
    """The axial and circumferential flux of one gap, by the midpoint rule in the usual constants A and B."""
    dr = (outer - inner) / 40_000
    r = inner + dr * (np.arange(40_000) + 0.5)

    def rates(A, B):
        axial, tangential = A / r - G * r / 2, B / r**2 + T / 2
        stress = np.hypot(axial, tangential)
        excess = np.maximum(stress - fluid["yield_stress"], 0)
        return np.array([axial, tangential]) * (excess / fluid["consistency"]) ** (1 / fluid["flow_index"]) / stress

    def slips(constants):
        axial, tangential = rates(*constants)
        return [axial.sum() * dr, (tangential / r).sum() * dr + omega]

    middle = (inner + outer) / 2
    B = brentq(lambda B: slips([G * middle**2 / 2, B])[1], -100, 100)
    axial, tangential = rates(*fsolve(slips, [G * middle**2 / 2, B], xtol=1e-11))
    u, w = (np.cumsum(axial) - axial / 2) * dr, r * (omega + (np.cumsum(tangential / r) - tangential / r / 2) * dr)
    return (u * r).sum() * dr, w.sum() * dr


@pytest.mark.parametrize("flow_index", [0.3, 1.0, 1.4])
@pytest.mark.parametrize("yield_stress", [0.0, 0.6])
def test_gap_fluxes(flow_index, yield_stress):
    fluid = {"yield_stress": yield_stress, "consistency": 0.4, "flow_index": flow_index, "floor": 1e-14}
    outer, gradients = np.array([1.8, 2.4, 2.9]), np.array([[2.5, -0.6], [-1.5, 0.3], [1.2, 0.05]])
    gaps = annulus.Gaps(1.0, outer, 0.1, *panel(12))
    assert gaps.solve(fluid, gradients, 1e-18)
    expected = [twin_fluxes(fluid, 1.0, each, 0.1, *pair) for each, pair in zip(outer, gradients, strict=True)]
    np.testing.assert_allclose(gaps.table[:, 8:10] * [1, -1], expected, rtol=2e-5)


def minimiser(liquid, periodic):
    scaled = Scaled(flow(annulus=CENTRED, offset=HELIX, liquid=liquid, rotation_speed=8), section=False)
    mesh = Mesh(scaled.geometry, 7, np.array([0, 0.1, 0.3, 0.55, 0.8, 1]) * scaled.geometry.length, periodic)
    found = Minimiser(scaled, mesh, 24)
    found.start()
    return found, scaled.law._asdict() | {"floor": 1e-8}


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("liquid", [POLYMER, MUD])
def test_the_lubrication_jacobian(liquid, periodic):
    found, fluid = minimiser(liquid, periodic)
    at, count = found.linearise(fluid, found.x, 1e-20), len(found.x)
    jacobian = np.zeros((count, count))
    for offset, diagonal in enumerate(at.band):
        jacobian[:-1, :-1] += np.diag(diagonal[: count - 1 - offset], -offset)
    jacobian[-1] = at.border
    jacobian += np.tril(jacobian, -1).T
    for column, change in enumerate(1e-5 * np.eye(count)):
        above, below = (found.linearise(fluid, found.x + sign * change, 1e-20) for sign in (1, -1))
        scale = np.abs(jacobian[:, column]).max()
        np.testing.assert_allclose((above.gradient - below.gradient) / 2e-5, jacobian[:, column], atol=1e-5 * scale)
        assert (above.potential - below.potential) / 2e-5 == pytest.approx(at.gradient[column], abs=1e-6 * scale)


@pytest.mark.parametrize("liquid", [POLYMER, MUD])
def test_newton_converges_quadratically(liquid):
    found, fluid = minimiser(liquid, periodic=True)
    found.minimise(fluid, 1e-16)
    errors = np.sqrt(found.decrements)
    close = np.flatnonzero((errors[:-1] < 0.03) & (errors[:-1] > 1e-6))
    assert len(close) >= 2
    assert (errors[close + 1] < 10 * errors[close] ** 2).all()


@pytest.mark.parametrize("density", [0.0, 40.0])
def test_the_section_jacobian(density):
    found = Galerkin(Scaled(flow(rotation_speed=8), section=True).section_flow, 3, 2)
    random = np.random.default_rng(1)

    def residual(coefficients):
        found.coefficients = coefficients
        return np.concatenate([each.ravel() for each in found.residual(density)])[found.free]

    start = found.coefficients
    quantities = found.basis.quantities(start)
    rates = rates_in(quantities)
    viscosity, _ = found.tangent(rates, None)
    jacobian = found.matrix(quantities, found.tangent(rates, viscosity * rates)[1], density)
    for _ in range(3):
        direction = np.zeros(sum(each.size for each in start))
        direction[found.free] = 1e-8 * random.normal(size=found.free.stop)
        parts = [
            part.reshape(each.shape) for part, each in zip(np.split(direction, [start[0].size]), start, strict=True)
        ]
        above, below = (residual([x + sign * dx for x, dx in zip(start, parts, strict=True)]) for sign in (1, -1))
        expected = jacobian @ direction[found.free]
        np.testing.assert_allclose((above - below) / 2, expected, atol=1e-6 * np.abs(expected).max())
