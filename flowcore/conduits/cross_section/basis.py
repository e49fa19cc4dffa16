"""Legendre by Fourier expansions on the true cross-section.

A point is x + iy = e s + (Ri + s) exp(i theta), from s = 0 on the inner wall to 1 on the outer. The fields are the
axial velocity u and, with rotation, the stream function chi of the velocity (chi_y, -chi_x) across the section.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre

from flowcore._base.constants import Array

# Orders of the derivatives in s and theta on which the equations depend.
ORDERS = (((0, 0), (1, 0), (0, 1)), ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2)))
# chi's last two radial functions have a unit value and a unit slope on the inner wall.
WALL_VALUE, WALL_SLOPE = -2, -1


def radial_functions(field: int, modes: int, s: Array) -> Array:
    """By order of derivative, point and function. u's vanish on both walls; chi's first have no slope either."""
    k = np.arange(modes)
    series = np.zeros((modes + 2 + 2 * field, modes + 2 * field))
    if field == 0:
        series[k, k], series[k + 2, k] = 1, -1
    else:
        series[:4, WALL_VALUE], series[:4, WALL_SLOPE] = [0.5, -0.6, 0, 0.1], [1 / 12, -0.05, -1 / 12, 0.05]
        series[k, k], series[k + 2, k], series[k + 4, k] = (
            1,
            -(4 * k + 10) / (2 * k + 7),
            (2 * k + 3) / (2 * k + 7),
        )
    values = legendre.legvander(2 * s - 1, len(series) - 1)
    return np.array([values[:, : len(series) - order] @ legendre.legder(series, order, scl=2) for order in range(3)])


def angular_functions(harmonics: int, swirl: bool, angle: Array) -> Array:
    """By order, point and function: 1, cos, sin, cos 2 and so on. Without swirl the flow is symmetric: cosines only."""
    index = np.arange(2 * harmonics + 1) if swirl else np.arange(harmonics + 1)
    k, lag = ((index + 1) // 2, (index > 0) & (index % 2 == 0)) if swirl else (index, 0)
    return np.array([k**order * np.cos(k * angle[:, None] + np.pi / 2 * (order - lag)) for order in range(3)])


class Tables:
    """The functions at the quadrature points, and the products of them that a matrix is summed from."""

    def __init__(self, modes: int, harmonics: int, swirl: bool, angles: int) -> None:
        nodes, weights = legendre.leggauss(3 * modes // 2 + 6)
        self.s, self.angle = (nodes + 1) / 2, (np.arange(angles) + 0.5) * (1 + swirl) * np.pi / angles
        self.weight: Array = weights[:, None] * np.pi / angles
        self.radial = [radial_functions(field, modes, self.s) for field in range(1 + swirl)]
        self.angular, self._orders = angular_functions(harmonics, swirl, self.angle), 2 + swirl
        # For each field, the two factors of every derivative in ORDERS, stacked for one batched product.
        self.factors = [
            (radial[[a for a, _ in orders]], self.angular[[b for _, b in orders]])
            for radial, orders in zip(self.radial, ORDERS, strict=False)
        ]

    @cached_property
    def radial_pairs(self) -> dict[tuple[int, int], Array]:
        """By two fields: [order, order, pair of functions, point]."""
        count = self._orders
        return {
            (f, g): np.einsum("asi,bsj->abijs", one[:count], other[:count]).reshape(count, count, -1, len(self.s))
            for f, one in enumerate(self.radial)
            for g, other in enumerate(self.radial)
        }

    @cached_property
    def angular_pairs(self) -> Array:
        """[order, order, point, pair of functions]"""
        count = self._orders
        pairs: Array = np.einsum("atk,btl->abtkl", self.angular[:count], self.angular[:count])
        return pairs.reshape(count, count, len(self.angle), -1)


_tables = lru_cache(maxsize=12)(Tables)


def metric(inner: float, e: float, s: Array, angle: Array, swirl: bool) -> list[Array]:
    """For each field, what its derivatives in ORDERS give: [quantity, derivative, *points].

    u gives u_x, u_y and u. chi gives chi_xx - chi_yy, 2 chi_xy, and the velocity's x and y.
    """
    r, width, turn = inner + s, 1 + e * np.cos(angle), np.exp(1j * angle)
    # The gradients of s and theta as complex numbers, and the same operator applied once more.
    alpha, beta = np.broadcast_arrays(turn / width, 1j * (turn + e) / (r * width))
    zero = np.zeros(alpha.shape)
    gradient = np.array([zero, alpha, beta])
    found = [np.array([gradient.real, gradient.imag, [zero + 1, zero, zero]])]
    if swirl:
        narrowing = e * np.sin(angle) / width
        bend_s = alpha * beta * (1j + narrowing)
        bend_angle = beta * (beta * narrowing - alpha / r - turn / (r * width))
        second = np.array([bend_s, bend_angle, alpha**2, 2 * alpha * beta, beta**2])
        first = np.array([alpha, beta, zero, zero, zero])
        found.append(np.array([second.real, second.imag, first.imag, -first.real]))
    return found


class Basis:
    """Coefficients are a list with a matrix for each field, by radial and angular function."""

    def __init__(self, inner: float, e: float, modes: int, harmonics: int, swirl: bool) -> None:
        self.modes, self.harmonics, self.swirl = modes, harmonics, swirl
        # The narrow gap's terms have a pole this far from the real angles.
        resolving = min(14 / math.acosh(1 / e), 400) if e > 0.5 and swirl else 0
        angles = 8 * math.ceil(max(4 * harmonics + 8, resolving) / 8) if swirl else 2 * harmonics + 8
        self.tables = tables = _tables(modes, harmonics, swirl, angles)
        s = tables.s[:, None]
        self.weight: Array = tables.weight * (inner + s) * (1 + e * np.cos(tables.angle))
        self.metric = metric(inner, e, s, tables.angle, swirl)
        self.shapes = [(each.shape[2], tables.angular.shape[2]) for each in tables.radial]
        self.volume: Array = tables.radial[0][0].T @ self.weight @ tables.angular[0]

    def quantities(self, coefficients: list[Array]) -> list[Array]:
        """For each field, the quantities of `metric` at the quadrature points."""
        return [
            np.einsum("qdst,dst->qst", metric, radial @ matrix @ angular.swapaxes(1, 2))
            for matrix, metric, (radial, angular) in zip(coefficients, self.metric, self.tables.factors, strict=True)
        ]

    def work(self, field: int, stress: Array) -> Array:
        """Of a pair of stresses on the two rates of strain of each of a field's functions."""
        weights = np.einsum("mdst,mst->dst", self.metric[field][:2], stress * self.weight)
        radial, angular = self.tables.factors[field]
        work: Array = radial.reshape(-1, radial.shape[2]).T @ (weights @ angular).reshape(-1, angular.shape[2])
        return work

    def stiffness(self, test: int, trial: int, tangent: Array, out: Array) -> None:
        """Into `out`, the derivative of `work`, given that of the two stresses in the trial field's quantities.

        Summing over s and then over theta takes a fraction of the operations of summing over all points at once.
        """
        response = np.einsum("mqst,qbst->mbst", tangent * self.weight, self.metric[trial][: tangent.shape[1]])
        weights = np.einsum("mast,mbst->abst", self.metric[test][:2], response)
        pairs, orders = self.tables.radial_pairs[test, trial], (2 + test, 2 + trial)
        partial = np.zeros((*orders, weights.shape[-1], pairs.shape[2]))
        for i, (a, b) in enumerate(ORDERS[test]):
            for j, (c, d) in enumerate(ORDERS[trial]):
                if a + b and (c + d or tangent.shape[1] > 2):
                    partial[b, d] += weights[i, j].T @ pairs[a, c].T
        angular = self.tables.angular_pairs[: orders[0], : orders[1]]
        matrix = partial.reshape(-1, pairs.shape[2]).T @ angular.reshape(-1, angular.shape[-1])
        (rows, count), (columns, _) = self.shapes[test], self.shapes[trial]
        out.reshape(rows, count, columns, count)[...] = matrix.reshape(rows, columns, count, count).swapaxes(1, 2)
