# A thixotropic fluid in one pipe: the constitutive equations, integrated over the radius.
#
# The structure is first advanced with the old stress, which makes v = slope * tau + intercept.
# Where the new stress would have given another structure, the node is solved again implicitly.
from libc.math cimport asinh, fabs, sinh
from libc.stdint cimport int64_t

from common.aligned cimport aligned_rows
from common.roots cimport find_root
from common.simd cimport array, larger, to_bits, vectorised

import numpy as np

cdef double STRUCTURE_TOLERANCE = 1e-3


# The nodes of one parity. Point arrays are [radius][node], and their last radius is the wall.
cdef struct GelNodes:
    Py_ssize_t n
    double* lam
    double* g
    double* stress
    double* lam_new
    double* f
    double* gain
    double* rest
    double* slope  # by node, from here on
    double* intercept
    double* tau
    double* lam_check


cdef GelNodes gel_nodes(Py_ssize_t n, double[:, ::1] state, double[:, ::1] scratch):
    return GelNodes(
        n, &state[0, 0], &state[1, 0], &state[2, 0], &scratch[0, 0], &scratch[1, 0], &scratch[2, 0], &scratch[3, 0],
        &scratch[4, 0], &scratch[5, 0], &scratch[6, 0], &scratch[7, 0])


cdef vectorised integrate_radius(
    Py_ssize_t radii, Py_ssize_t n, array radius, array quadrature, array gain, array rest,
    array slope, array intercept
) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef double moment
    for i in range(n):
        slope[i], intercept[i] = 0.0, 0.0
    for j in range(radii):
        moment = quadrature[j] * radius[j]
        for i in range(n):
            slope[i] += moment * gain[j * n + i]
            intercept[i] += quadrature[j] * rest[j * n + i]


cdef vectorised solve_linear_nodes(
    Py_ssize_t n, double rho_c, double weight, array left, array right, array slope, array intercept,
    array tau, array kick
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        tau[i] = (0.5 * (left[i] - right[i]) - rho_c * intercept[i]) / (rho_c * slope[i] + weight)
        kick[i] = 2.0 * rho_c * (slope[i] * tau[i] + intercept[i])


cdef vectorised any_differs(Py_ssize_t n, array x, array y, bint* differs) noexcept nogil:
    cdef double tolerance = STRUCTURE_TOLERANCE
    cdef int64_t signs = 0
    cdef Py_ssize_t i
    for i in range(n):
        signs |= to_bits(tolerance - fabs(x[i] - y[i]))
    differs[0] = signs < 0


cdef vectorised accept_step(
    Py_ssize_t radii, Py_ssize_t n, array radius, array tau, array gain, array rest, array stress, array g,
    array lam_new, array lam
) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef double value
    for j in range(radii):
        for i in range(n):
            stress[j * n + i] = radius[j] * tau[i]
            value = gain[j * n + i] * stress[j * n + i] + rest[j * n + i]
            g[j * n + i] = 0.0 if fabs(value) < 1e-150 else value  # a dying wave would reach the denormals
    for i in range(n):
        stress[radii * n + i] = tau[i]
    for i in range((radii + 1) * n):
        lam[i] = lam_new[i]


cdef class GelWall(Wall):
    cdef Gel gel
    cdef GelNodes nodes[2]
    cdef GelNodes lone  # a copy of the node that is being solved implicitly
    cdef Py_ssize_t radii
    cdef double area, density, rho_c
    cdef double[::1] radius, quadrature, trial_stress, viscous_velocity
    cdef double[:, ::1] equilibrium, elasticity
    cdef int[::1] offset
    cdef object rows, lone_rows
    cdef double per_velocity, per_stress, push, residual_scale  # the implicit problem
    cdef readonly double[::1] peak_reynolds

    def __init__(
        self, weight, *, counts, area, density, rho_c, radius, quadrature, equilibrium, elasticity,
        stress_scale, lam_0, relaxation, a, b, initial
    ):
        """`quadrature` turns g at `radius` into v; `initial` holds lam, g and the stress by radius."""
        super().__init__(weight)
        self.area, self.density, self.rho_c = area, density, rho_c
        self.radius, self.quadrature, self.equilibrium = radius, quadrature, equilibrium
        self.radii = len(quadrature)
        self.gel = Gel(&self.equilibrium[0, 0], NULL, 1.0 / stress_scale, 1.0 / lam_0, relaxation, a, b)
        if elasticity is not None:
            self.elasticity = elasticity
            self.gel.elasticity = &self.elasticity[0, 0]
        # The parities take turns, so they share their scratch rows.
        self.rows = aligned_rows(14, len(radius) * counts[EVEN])
        self.lone_rows = np.zeros((11, len(radius)))
        for parity in (EVEN, ODD):
            state = self.rows[3 * parity:3 * parity + 3]
            state[:, :len(radius) * counts[parity]] = np.repeat(initial, counts[parity], axis=1)
            self.nodes[parity] = gel_nodes(counts[parity], state, self.rows[6:])
        self.lone = gel_nodes(1, self.lone_rows[:3], self.lone_rows[3:])
        self.offset = aligned_rows(1, self.rows.shape[1])[0].view(np.intc)
        self.trial_stress = np.zeros(len(radius))
        self.viscous_velocity, self.peak_reynolds = np.zeros(2), np.zeros(1)

    def state(self):
        return [self.rows[:6], np.asarray(self.peak_reynolds)]

    cdef void linearise(self, GelNodes* nodes, double* driving_stress) noexcept nogil:
        advance_structure(
            &self.gel, (self.radii + 1) * nodes.n, driving_stress, nodes.lam, nodes.lam_new, &self.offset[0])
        linearise_stress(
            &self.gel, self.radii * nodes.n, nodes.lam_new, nodes.g, nodes.stress, nodes.f, nodes.gain,
            nodes.rest, &self.offset[0])
        integrate_radius(
            self.radii, nodes.n, &self.radius[0], &self.quadrature[0], nodes.gain, nodes.rest, nodes.slope,
            nodes.intercept)

    cdef void prepare(self, int parity) noexcept nogil:
        self.linearise(&self.nodes[parity], self.nodes[parity].stress)

    cdef bint recheck(self, GelNodes* nodes, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
        """Advance the wall's structure with the new stress; true if it differs at any of the nodes."""
        cdef Py_ssize_t wall = self.radii * nodes.n + first
        cdef bint differs = False
        advance_structure(
            &self.gel, n, nodes.tau + first, nodes.lam + wall, nodes.lam_check + first, &self.offset[0])
        any_differs(n, nodes.lam_check + first, nodes.lam_new + wall, &differs)
        return differs

    cdef double balance(
        self, GelNodes* nodes, Py_ssize_t i, double per_velocity, double per_stress, double push
    ) noexcept nogil:
        """Solve per_velocity v + per_stress tau = push at the node's current structure; return v."""
        nodes.tau[i] = (
            (push - per_velocity * nodes.intercept[i]) / (per_velocity * nodes.slope[i] + per_stress))
        return nodes.slope[i] * nodes.tau[i] + nodes.intercept[i]

    cdef double balance_implicitly(
        self, GelNodes* nodes, Py_ssize_t i, double per_velocity, double per_stress, double push
    ) noexcept nogil:
        cdef GelNodes* lone = &self.lone
        cdef Py_ssize_t j, k
        cdef double root
        for j in range(self.radii + 1):
            k = j * nodes.n + i
            lone.lam[j], lone.g[j], lone.stress[j] = nodes.lam[k], nodes.g[k], nodes.stress[k]
        self.per_velocity, self.per_stress, self.push = per_velocity, per_stress, push
        self.residual_scale = (
            fabs(push) + (per_stress + per_velocity * nodes.slope[i]) / self.gel.per_stress_scale)
        root = find_root(
            implicit_residual, <void*> self, asinh(lone.stress[self.radii] * self.gel.per_stress_scale),
            1.0, 1e-7)
        for j in range(self.radii + 1):
            k = j * nodes.n + i
            nodes.lam_new[k], nodes.f[k] = lone.lam_new[j], lone.f[j]
            nodes.gain[k], nodes.rest[k] = lone.gain[j], lone.rest[j]
        nodes.slope[i] = lone.slope[0]
        nodes.intercept[i] = lone.intercept[0] if root == root else root  # no root: the run must fail
        return self.balance(nodes, i, per_velocity, per_stress, push)

    cdef double mismatch(self, double tau) noexcept nogil:
        cdef Py_ssize_t j
        for j in range(self.radii + 1):
            self.trial_stress[j] = self.radius[j] * tau
        self.linearise(&self.lone, &self.trial_stress[0])
        cdef double v = self.lone.slope[0] * tau + self.lone.intercept[0]
        return (self.per_velocity * v + self.per_stress * tau - self.push) / self.residual_scale

    cdef void sweep(self, int parity, Py_ssize_t section, Sweep* sweep) noexcept nogil:
        cdef GelNodes* nodes = &self.nodes[parity]
        cdef Py_ssize_t first = 1 if parity == EVEN else 0, i, node
        solve_linear_nodes(
            sweep.n, self.rho_c, self.weight[0], sweep.left, sweep.right, nodes.slope + first,
            nodes.intercept + first, nodes.tau + first, sweep.kick)
        if self.recheck(nodes, first, sweep.n):
            for i in range(sweep.n):
                node = first + i
                if fabs(nodes.lam_check[node] - nodes.lam_new[self.radii * nodes.n + node]) > STRUCTURE_TOLERANCE:
                    sweep.kick[i] = 2.0 * self.rho_c * self.balance_implicitly(
                        nodes, node, self.rho_c, self.weight[0], 0.5 * (sweep.left[i] - sweep.right[i]))
        apply_kicks(sweep)

    cdef double solve_joint(
        self, Joint* joint, double per_velocity, double per_stress, double push
    ) noexcept nogil:
        cdef GelNodes* nodes = &self.nodes[EVEN]
        cdef double v = self.balance(nodes, joint.node, per_velocity, per_stress, push)
        if self.recheck(nodes, joint.node, 1):
            v = self.balance_implicitly(nodes, joint.node, per_velocity, per_stress, push)
        self.tau[0] = nodes.tau[joint.node]
        return v

    cdef double flow(self, Joint* joint, double impedance, double push) noexcept nogil:
        return self.area * self.solve_joint(joint, impedance * self.area, self.weight[0], push)

    cdef void impose(self, Joint* joint, double q, double resting_tau) noexcept nogil:
        self.solve_joint(joint, 1.0, 0.0, q / self.area)

    cdef void commit(self, int parity) noexcept nogil:
        cdef GelNodes* nodes = &self.nodes[parity]
        cdef Py_ssize_t i, j, side
        cdef double fluidity
        accept_step(
            self.radii, nodes.n, &self.radius[0], nodes.tau, nodes.gain, nodes.rest, nodes.stress, nodes.g,
            nodes.lam_new, nodes.lam)
        if parity == ODD:
            return
        for side in range(2):
            i, fluidity = side * (nodes.n - 1), 0.0
            for j in range(self.radii):
                fluidity += self.quadrature[j] * self.radius[j] * nodes.f[j * nodes.n + i]
            self.viscous_velocity[side] = fluidity * nodes.tau[i]
            self.peak_reynolds[0] = larger(
                8.0 * self.density * fluidity * fluidity * fabs(nodes.tau[i]), self.peak_reynolds[0])

    cdef double viscous_flow(self, int side, double q) noexcept nogil:
        return self.area * self.viscous_velocity[side]

    cdef void read_structure(self, Py_ssize_t node, double* out) noexcept nogil:
        cdef Py_ssize_t j
        for j in range(self.radii + 1):
            out[j] = self.nodes[EVEN].lam[j * self.nodes[EVEN].n + node]


cdef double implicit_residual(void* wall, double x) noexcept nogil:
    # Stress and residual both span many decades and change sign, which asinh allows.
    return asinh((<GelWall> wall).mismatch(sinh(x) / (<GelWall> wall).gel.per_stress_scale))
