cimport cython

from common.schedule cimport Schedule


cdef class Part:
    cdef Part next

    cdef void begin(self, double setting, double period, double impedance) noexcept nogil
    cdef double inflow(self, double p) noexcept nogil
    cdef bint always_responds(self) noexcept nogil
    cdef void commit(self, double p) noexcept nogil


cdef struct Trip:
    double time  # infinite while the pump runs
    double margin  # by which the pressure had passed the trip pressure at the last update
    double change  # of the margin, during that update


@cython.final
cdef class Boundary:
    cdef readonly bint holds_pressure
    cdef readonly list parts
    cdef Part first
    cdef bint feeds
    cdef Schedule schedule
    cdef double trip_pressure, imposed
    cdef Trip* trip
    cdef tuple arrays

    cdef double at(self, double t) noexcept nogil
    cdef double slope_at(self, double t) noexcept nogil
    cdef void begin(self, double t, double period, double impedance) noexcept nogil
    cdef double inflow(self, double p) noexcept nogil
    cdef bint always_responds(self) noexcept nogil
    cdef bint trips(self, double p, double inflow, double t, double period, double ahead) noexcept nogil
    cdef void commit(self, double p) noexcept nogil
