"""Newton's method for developed flow on an annulus's true cross-section, at one resolution.

Where a fluid thins or yields, the plain method takes tiny steps, because its tangent trusts the direction of a
nearly vanishing rate of strain. The stress is therefore kept as an unknown of its own, and lends the tangent its
direction (the primal-dual method of Chan, Golub and Mulet, 1999). The two agree at the solution.
"""

import math
from typing import NamedTuple

import numpy as np

from flowcore._base.constants import Array
from flowcore.conduits.cross_section.basis import WALL_SLOPE, WALL_VALUE, Basis
from flowcore.materials.rheology import FlowLaw

SMOOTHING = 1e-5  # added in quadrature to the scaled shear rate


class SectionFlow(NamedTuple):
    """In units of the mean gap, and of a typical shear rate with its stress."""

    inner: float
    eccentricity: float
    law: FlowLaw
    flow_rate: float | None
    gradient: float = 0.0
    rotation: float = 0.0


def rates_in(quantities: list[Array]) -> Array:
    return quantities[0][:2] if len(quantities) == 1 else np.concatenate([each[:2] for each in quantities])


def _dot(one: Array, other: Array) -> Array:
    products: Array = np.einsum("mst,mst->st", one, other)
    return products


def _solved(matrix: Array, sides: Array, symmetric: bool) -> Array:
    from scipy.linalg.lapack import dposv

    solved, failed = dposv(matrix.T, sides)[1:] if symmetric else (None, True)
    return np.asarray(np.linalg.solve(matrix, sides) if failed else solved)


def _size(rates: Array) -> Array:
    return np.asarray(np.sqrt(_dot(rates, rates) + SMOOTHING**2))


class Galerkin:
    def __init__(self, scaled: SectionFlow, modes: int, harmonics: int, coarser: "Galerkin | None" = None) -> None:
        self.scaled, self.gradient, self.steps = scaled, scaled.gradient, 0
        self.basis = basis = Basis(scaled.inner, scaled.eccentricity, modes, harmonics, bool(scaled.rotation))
        self.coefficients = [np.zeros(shape) for shape in basis.shapes]
        # Of the functions that move the inner wall, only the first is free: the flux round the pipe. Testing with it
        # keeps the pressure single-valued.
        self.free = slice(basis.volume.size * (1 + basis.swirl) + basis.swirl)
        self._volume = np.zeros(self.free.stop)
        self._volume[: basis.volume.size] = basis.volume.ravel()
        if basis.swirl:
            self.coefficients[1][WALL_SLOPE, :2] = -scaled.rotation * scaled.inner * np.array([1, scaled.eccentricity])
        self._stress: Array | None = None
        if coarser:
            self.gradient, self.steps = coarser.gradient, coarser.steps
            for own, given in zip(self.coefficients, coarser.coefficients, strict=True):
                own[: coarser.basis.modes, : given.shape[1]] = given[: coarser.basis.modes]
            if basis.swirl:
                self.coefficients[1][WALL_VALUE, 0] = coarser.coefficients[1][WALL_VALUE, 0]
        else:
            quantities = basis.quantities(self.coefficients)
            identity = np.eye(2 * len(quantities))[..., None, None]
            self._move(self._step(quantities, rates_in(quantities), identity, 0.0), 1.0)

    @property
    def flow_rate(self) -> float:
        return float(np.vdot(self.basis.volume, self.coefficients[0]))

    def _flow_stress(self, size: Array) -> Array:
        return self.scaled.law.yield_stress + self.scaled.law.consistency * size**self.scaled.law.flow_index

    def _potential(self, rates: Array) -> float:
        law, size = self.scaled.law, _size(rates)
        density = size * (law.yield_stress + law.consistency * size**law.flow_index / (1 + law.flow_index))
        return float(np.vdot(self.basis.weight, density))

    def _work(self, quantities: list[Array], stress: Array, density: float) -> list[Array]:
        """The flux of momentum acts as a further stress."""
        if density:
            u, (x, y) = quantities[0][2], quantities[1][2:]
            stress = stress - density * np.array([u * x, u * y, -x * y, (x * x - y * y) / 2])
        return [self.basis.work(field, stress[2 * field : 2 * field + 2]) for field in range(len(quantities))]

    def residual(self, density: float) -> list[Array]:
        """Of every function, without the gradient's work. Those that move the inner wall give the forces on it."""
        quantities = self.basis.quantities(self.coefficients)
        rates = rates_in(quantities)
        return self._work(quantities, rates * self._flow_stress(_size(rates)) / _size(rates), density)

    def matrix(self, quantities: list[Array], tangent: Array, density: float) -> Array:
        fields = range(len(quantities))
        blocks = {(f, g): tangent[2 * f : 2 * f + 2, 2 * g : 2 * g + 2] for f in fields for g in fields}
        if density:
            u, (x, y) = quantities[0][2], quantities[1][2:]
            carried = {(0, 0): [[x], [y]], (0, 1): [[u, 0 * u], [0 * u, u]], (1, 1): [[-y, -x], [x, -y]]}
            blocks |= {
                key: np.concatenate([blocks[key], -density * np.array(each)], 1) for key, each in carried.items()
            }
        spans = slice(self.basis.volume.size), slice(self.basis.volume.size, None)
        whole = np.empty([sum(each.size for each in self.coefficients)] * 2)
        for (f, g), block in blocks.items():
            self.basis.stiffness(f, g, block, whole[spans[f], spans[g]])
        return whole[self.free, self.free]

    def _step(
        self, quantities: list[Array], stress: Array, tangent: Array, density: float
    ) -> tuple[list[Array], float]:
        """The changes of the coefficients and of the gradient."""
        work = np.concatenate([each.ravel() for each in self._work(quantities, stress, density)])
        sides = np.array([self.gradient * self._volume - work[self.free], self._volume]).T
        solved, rise = _solved(self.matrix(quantities, tangent, density), sides, symmetric=not density), 0.0
        if self.scaled.flow_rate is not None:
            gained, per_gradient = self._volume @ solved
            rise = (self.scaled.flow_rate - self.flow_rate - gained) / per_gradient
        work[:] = 0.0
        work[self.free] = solved[:, 0] + rise * solved[:, 1]
        parts = work[: self.basis.volume.size], work[self.basis.volume.size :]
        return [part.reshape(shape) for part, shape in zip(parts, self.basis.shapes, strict=False)], float(rise)

    def _move(self, step: tuple[list[Array], float], share: float) -> None:
        self.coefficients = [old + share * change for old, change in zip(self.coefficients, step[0], strict=True)]
        self.gradient += step[1]

    def tangent(self, rates: Array, stress: Array | None) -> tuple[Array, Array]:
        """The viscosity, and the stress's derivative in the rates. It is exact where `stress` is the fluid's own."""
        law, size = self.scaled.law, _size(rates)
        flow_stress, direction = self._flow_stress(size), rates / size
        thinning = 1 - law.flow_index * (flow_stress - law.yield_stress) / flow_stress
        lent = 0.9 * direction if stress is None else stress / np.maximum(_size(stress), flow_stress)
        viscosity = flow_stress / size
        product = (direction * (-0.5 * thinning * viscosity))[:, None] * np.where(thinning > 0, lent, direction)
        tangent = product + product.swapaxes(0, 1)
        np.einsum("mmst->mst", tangent)[...] += viscosity  # a view of its diagonal
        return viscosity, tangent

    def converge(self, density: float, tolerance: float, most_steps: int) -> bool:
        """Until a step changes the rates by less than `tolerance`. On failure the state is as it was."""
        before, smallest = (self.coefficients, self.gradient, self._stress), math.inf
        weight, quantities = self.basis.weight, self.basis.quantities(self.coefficients)
        for _ in range(most_steps):
            self.steps += 1
            rates = rates_in(quantities)
            viscosity, tangent = self.tangent(rates, self._stress)
            stress = viscosity * rates
            step = self._step(quantities, stress, tangent, density)
            changes = self.basis.quantities(step[0])
            change = rates_in(changes)
            stiffening = np.einsum("mqst,qst->mst", tangent, change)
            size = math.sqrt(np.vdot(weight, _dot(change, change)) / np.vdot(weight, _dot(rates, rates) + SMOOTHING**2))
            smallest = min(smallest, size)
            if density and not size < max(30 * smallest, 0.3):
                break
            share = 1.0 if density else self._descent(rates, change, stiffening, step)
            self._move(step, share)
            self._stress = stress + stiffening
            quantities = [old + share * new for old, new in zip(quantities, changes, strict=True)]
            if size < tolerance:
                return True
        self.coefficients, self.gradient, self._stress = before
        return False

    def _descent(self, rates: Array, change: Array, stiffening: Array, step: tuple[list[Array], float]) -> float:
        """Without inertia the flow minimises a potential. The share of the step that lowers it enough."""
        start, slope = self._potential(rates), -float(np.vdot(self.basis.weight, _dot(stiffening, change)))
        pumping = (self.gradient + step[1]) * float(np.vdot(self.basis.volume, step[0][0]))
        share = 1.0
        while share > 1e-6 and (
            self._potential(rates + share * change) - share * pumping > start * (1 + 1e-13) + 1e-3 * share * slope
        ):
            share /= 2
        return share
