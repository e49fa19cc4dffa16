"""The incompressible model: sections in series move as one column, stepped by the second-order backward formula."""
cimport cython

from common.buffers cimport doubles
from flowcore._kernels.liquid.boundary cimport Boundary
from flowcore._kernels.liquid.packed cimport EVEN
from flowcore._kernels.liquid.stepper cimport Stepper
from flowcore._kernels.liquid.wall cimport Series, Wall

import numpy as np

cdef enum:  # the ports
    START = 0
    END = 1


@cython.final
cdef class Column(Stepper):
    """Its layout is one side, whose sections lie between the edges in order."""
    cdef double* inertance  # rho length / area, by section
    cdef double* q_before
    cdef object past
    cdef double total_inertance
    cdef Series series

    def __init__(self, Wall wall, double step, inertance, pressure, double q):
        super().__init__(wall, step, 0.0, 0.0, pressure, np.full(len(pressure), q), [q, -q])
        self.inertance, self.total_inertance, self.past = wall.keep(inertance), np.sum(inertance), np.array([q])
        self.q_before, self.series = doubles(self.past), Series(0, wall.members - 1)

    def state(self):
        return super().state() + [self.past]

    cdef void update(self, double t) noexcept nogil:
        cdef double q_old = self.edges.flow[0], q
        cdef Py_ssize_t k
        self.wall.prepare(EVEN)
        if not (<Boundary> self.boundary[START]).holds_pressure:
            q = self.pump(<Boundary> self.boundary[START], START, t)
        elif not (<Boundary> self.boundary[END]).holds_pressure:
            q = self.pump(<Boundary> self.boundary[END], END, t)
        else:
            q = self.accelerate((<Boundary> self.boundary[START]).at(t), (<Boundary> self.boundary[END]).at(t))
        self.wall.commit(EVEN)
        for k in range(self.edges.n):
            self.edges.flow[k] = q
        self.q_before[0] = q_old
        self.ports[START].rate, self.ports[END].rate = 0.5 * (q_old + q), -0.5 * (q_old + q)

    cdef double accelerate(self, double at_start, double at_end) noexcept nogil:
        cdef double q_old = self.edges.flow[0], lead = 1.5, past = 2.0 * q_old - 0.5 * self.q_before[0]
        if self.update_count[0] == 1.0:  # backward Euler, since the ends may have jumped at the start
            lead, past = 1.0, q_old
        cdef double per_flow = self.total_inertance / self.period
        cdef double q = self.wall.flow(self.series, lead * per_flow, at_start - at_end + per_flow * past)
        self.set_pressures(START, at_start, (lead * q - past) / self.period)
        self.edges.pressure[self.edges.n - 1] = at_end
        return q

    cdef double pump(self, Boundary pump, int port, double t) noexcept nogil:
        cdef double sense = 1.0 if port == START else -1.0, inflow = pump.at(t)
        self.wall.impose(self.series, sense * inflow, 0.0)
        self.set_pressures(1 - port, (<Boundary> self.boundary[1 - port]).at(t), sense * pump.slope_at(t))
        pump.trips(self.edges.pressure[port * (self.edges.n - 1)], inflow, t, self.period, 0.0)
        return sense * inflow + 0.0

    cdef void set_pressures(self, int known, double p, double acceleration) noexcept nogil:
        cdef Py_ssize_t sections = self.edges.n - 1, i, r
        cdef double lost
        self.edges.pressure[known * sections] = p
        for i in range(sections):
            r = i if known == START else sections - 1 - i
            lost = self.wall.weight[r] * self.wall.tau[r] + self.inertance[r] * acceleration
            p += -lost if known == START else lost
            self.edges.pressure[r + 1 - known] = p
