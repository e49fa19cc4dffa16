# Unsteady friction: a weighted memory of past accelerations, as a sum of exponentials.
#
# The added stress is history + response * v, which is linear in the new velocity. The steady law's table
# therefore serves, with the response as a further impedance.
cimport cython
from libc.math cimport copysign
from libc.stdint cimport int64_t

from common.aligned cimport aligned_rows
from common.simd cimport array, flushed, to_bits, vectorised
from common.table_rows cimport CUBIC, evaluate_rows

import numpy as np

cdef enum:  # the rows of each parity
    VELOCITY = 0
    CHANGE = 1
    NEW_VELOCITY = 2
    HISTORY = 3
    FIRST_TERM = 4


cdef inline void fade_four(
    Py_ssize_t n, array decay, array gain, array change, array history, array a, array b, array c, array d
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        a[i] = decay[0] * (a[i] + gain[0] * change[i])
        b[i] = decay[1] * (b[i] + gain[1] * change[i])
        c[i] = decay[2] * (c[i] + gain[2] * change[i])
        d[i] = decay[3] * (d[i] + gain[3] * change[i])
        history[i] += (a[i] + b[i]) + (c[i] + d[i])


cdef vectorised fade_memory(
    Py_ssize_t n, Py_ssize_t terms, double* decay, double* gain, double response, double* rows, Py_ssize_t stride
) noexcept nogil:
    cdef double* history = rows + HISTORY * stride
    cdef double* term
    cdef Py_ssize_t i, k
    for i in range(n):
        history[i] = -response * rows[i]
    for k in range(0, terms, 4):
        term = rows + (FIRST_TERM + k) * stride
        fade_four(
            n, decay + k, gain + k, rows + CHANGE * stride, history, term, term + stride, term + 2 * stride,
            term + 3 * stride)
    for i in range(n):
        history[i] = flushed(history[i])


cdef vectorised take_velocities(Py_ssize_t n, array new, array velocity, array change) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        change[i] = new[i] - velocity[i] + 1e-150  # keeps a fading term out of the denormals
        velocity[i] = new[i]


cdef vectorised look_up_kicks(
    SectionTables* section, Sweep* sweep, array history, array pull, int* offset, bint* gaps
) noexcept nogil:
    cdef double weight = 2.0 * section.weight
    cdef double* right = sweep.right
    cdef double* kick = sweep.kick
    cdef int64_t zeros = 0
    cdef Py_ssize_t i
    for i in range(sweep.n):
        pull[i] = right[i] + weight * history[i]
    index_rows(section, sweep.n, sweep.left, pull, offset, kick)
    evaluate_rows(CUBIC, sweep.n, &section.kick.rows[0][0], offset, kick, kick, NULL)
    for i in range(sweep.n):
        zeros |= to_bits(kick[i]) == 0
    gaps[0] = zeros != 0


cdef vectorised scale_kicks(
    Py_ssize_t n, double per_kick, double rho_c, array left, array pull, array kick, array velocity
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        velocity[i] = copysign(per_kick * kick[i], left[i] - pull[i])
        kick[i] = 2.0 * rho_c * velocity[i]


@cython.final
cdef class UnsteadyWall(TabulatedWall):
    cdef double[:, :, ::1] rows  # [parity, row, node]; each section has its own even node at both ends
    cdef double[:, ::1] decay, gain
    cdef double[::1] response, rho_c, pull
    cdef int[::1] offset
    cdef Py_ssize_t[::1] start

    def __init__(self, WallLaws laws not None, weight, rho_c, start, decay, gain, response, velocity):
        """`decay` over a period and `gain` in stress per velocity are [section, term]; terms come in fours."""
        super().__init__(laws, weight, rho_c + weight * response)
        self.rho_c, self.start, self.decay, self.gain, self.response = rho_c, start, decay, gain, response
        pairs = np.diff(start)
        rows = aligned_rows(2 * (FIRST_TERM + decay.shape[1]), (pairs + 1).sum())
        self.rows = rows = rows.reshape(2, -1, rows.shape[1])
        rows[:, [VELOCITY, NEW_VELOCITY], :(pairs + 1).sum()] = np.repeat(velocity, pairs + 1)
        self.pull, self.offset = np.zeros(rows.shape[2]), np.zeros(rows.shape[2], dtype=np.intc)

    def state(self):
        return [np.asarray(self.rows)]

    cdef void prepare(self, int parity) noexcept nogil:
        cdef Py_ssize_t r
        for r in range(self.response.shape[0]):
            fade_memory(
                self.start[r + 1] - self.start[r] + (parity == EVEN), self.decay.shape[1], &self.decay[r, 0],
                &self.gain[r, 0], self.response[r], &self.rows[parity, 0, self.start[r] + r], self.rows.shape[2])

    cdef void sweep(self, int parity, Py_ssize_t section, Sweep* sweep) noexcept nogil:
        cdef SectionTables* tables = &self.tables[section]
        cdef Py_ssize_t first = self.start[section] + section + (parity == EVEN), i
        cdef bint gaps = False
        look_up_kicks(tables, sweep, &self.rows[parity, HISTORY, first], &self.pull[0], &self.offset[0], &gaps)
        for i in range(sweep.n if gaps else 0):
            if to_bits(sweep.kick[i]) == 0:
                sweep.kick[i] = kick_for(tables, sweep.left[i] - self.pull[i])
        scale_kicks(
            sweep.n, 0.5 / tables.rho_c, self.rho_c[section], sweep.left, &self.pull[0], sweep.kick,
            &self.rows[parity, NEW_VELOCITY, first])
        apply_kicks(sweep)

    cdef double flow(self, Joint* joint, double impedance, double push) noexcept nogil:
        cdef Py_ssize_t r
        for r in range(joint.first, joint.last + 1):
            impedance += self.weight[r] * self.response[r] / self.tables[r].law.duct.area
            push -= self.weight[r] * self.rows[joint.parity, HISTORY, joint.node + r]
        cdef double q = TabulatedWall.flow(self, joint, impedance, push)
        self.overrule(joint, q)
        return q

    cdef void impose(self, Joint* joint, double q, double resting_tau) noexcept nogil:
        TabulatedWall.impose(self, joint, q, resting_tau)
        self.overrule(joint, q)

    cdef void overrule(self, Joint* node, double q) noexcept nogil:
        """This also adds the unsteady stress to the steady one."""
        cdef Py_ssize_t r
        cdef double v
        for r in range(node.first, node.last + 1):
            v = q / self.tables[r].law.duct.area
            self.rows[node.parity, NEW_VELOCITY, node.node + r] = v
            self.tau[r] += self.rows[node.parity, HISTORY, node.node + r] + self.response[r] * v

    cdef void commit(self, int parity) noexcept nogil:
        take_velocities(
            self.start[self.response.shape[0]] + self.response.shape[0], &self.rows[parity, NEW_VELOCITY, 0],
            &self.rows[parity, VELOCITY, 0], &self.rows[parity, CHANGE, 0])
