from flowcore._kernels.liquid.packed cimport Edges
from flowcore._kernels.liquid.wall cimport Wall


cdef struct Port:
    double rate  # into the node, as its mean over the last period
    double volume  # up to the end of that period


# Where output exists: an edge, or else an even grid point.
cdef struct Station:
    Py_ssize_t edge  # or -1
    Py_ssize_t point_before  # at which the wall is read, on each side
    Py_ssize_t point_after


cdef class Stepper


cdef class Observer:
    cdef void observe(self, Stepper stepper) noexcept nogil


cdef class Stepper:
    cdef readonly Wall wall
    cdef readonly list boundaries
    cdef readonly object edge_rows
    cdef list observers
    cdef void** boundary  # by port
    cdef void** observer
    cdef Py_ssize_t port_count, observer_count
    cdef double period, ahead, lag
    cdef double* update_count
    cdef Port* ports
    cdef Edges edges
    cdef object memory

    cdef void update(self, double t) noexcept nogil
    cdef void read(self, Station* station, bint before, double* out) noexcept nogil


cdef inline double time_of(Stepper stepper, double update) noexcept nogil:
    return update * stepper.period - stepper.lag if update > 0.0 else 0.0
