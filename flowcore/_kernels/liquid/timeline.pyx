"""What the planner asks of a schedule, which may have two points or a million."""
cimport cython
from libc.math cimport INFINITY, fabs, nextafter

from common.buffers cimport doubles
from common.schedule cimport Schedule, points_until, value_before
from common.simd cimport larger, smaller


@cython.final
cdef class Timeline:
    cdef readonly object time, value
    cdef readonly double least, most
    cdef readonly double last_change  # the time from which it stays as it is
    cdef readonly double first_nonzero  # the time from which it is no longer zero
    cdef Schedule schedule

    def __init__(self, time, value):
        self.time, self.value, self.schedule = time, value, Schedule(doubles(time), doubles(value), len(time))
        cdef double* values = self.schedule.value
        cdef Py_ssize_t k
        self.least, self.most, self.last_change, self.first_nonzero = INFINITY, -INFINITY, -INFINITY, INFINITY
        for k in range(self.schedule.count):
            self.least, self.most = smaller(values[k], self.least), larger(values[k], self.most)
            if k and values[k] != values[k - 1]:
                self.last_change = self.schedule.time[k]
            if values[k] and self.first_nonzero == INFINITY:
                self.first_nonzero = self.schedule.time[k - 1] if k else -INFINITY

    @property
    def size(self):
        return larger(self.most, -self.least)

    cpdef double at(self, double t) noexcept:
        """At a jump, the value after it."""
        return value_before(&self.schedule, points_until(&self.schedule, t), t)

    cpdef double before(self, double t) noexcept:
        cdef Py_ssize_t k = points_until(&self.schedule, nextafter(t, -INFINITY))
        if k < self.schedule.count and self.schedule.time[k] == t:
            return self.schedule.value[k]
        return value_before(&self.schedule, k, t)

    def jumps(self, double start, double stop, double from_value):
        """Whether it steps at the start, or at any time before the stop."""
        cdef double scale = 1e-6 * larger(larger(self.most, -self.least), fabs(from_value))
        cdef double* time = self.schedule.time
        cdef double* value = self.schedule.value
        cdef Py_ssize_t k
        for k in range(1, self.schedule.count):
            if start < time[k] == time[k - 1] < stop and fabs(value[k] - value[k - 1]) > scale:
                return True
        return fabs(self.at(start) - from_value) > scale

    def outpaces(self, double period, bint pulses_only):
        """Whether it moves by a tenth of its range within a period of a corner: there and back, for a pulse."""
        cdef double rise, fall, change
        cdef Py_ssize_t k
        for k in range(self.schedule.count):
            rise = self.schedule.value[k] - self.at(self.schedule.time[k] - period)
            fall = self.schedule.value[k] - self.at(self.schedule.time[k] + period)
            change = smaller(fabs(rise), fabs(fall)) * (rise * fall > 0.0)
            change = change if pulses_only else larger(fabs(rise), fabs(fall))
            if change > 0.1 * (self.most - self.least):
                return True
        return False

    def strongest(self, double start, double stop, Timeline less=None):
        """Its value, or its excess over another's, where that is largest in size within a time span."""
        cdef double found = self.at(start) - (0.0 if less is None else less.at(start)), t, trial
        cdef Timeline line
        cdef Py_ssize_t k
        for line in (self, less):
            for k in range(0 if line is None else line.schedule.count + 1):
                t = smaller(line.schedule.time[k], stop) if k < line.schedule.count else stop
                trial = self.before(t) - (0.0 if less is None else less.before(t)) if t > start else 0.0
                found = trial if fabs(trial) > fabs(found) else found
                trial = self.at(t) - (0.0 if less is None else less.at(t)) if start < t < stop else 0.0
                found = trial if fabs(trial) > fabs(found) else found
        return found
