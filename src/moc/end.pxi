# An end of the line: a scheduled pressure, or a scheduled flow rate from a pump that may trip.
cimport cython
from libc.math cimport INFINITY

from common.simd cimport larger, smaller

import numpy as np


cdef struct Pump:
    double trip_time  # infinite while it runs
    double margin  # by which the pressure had passed the trip pressure at the last update
    double change  # of the margin, during that update


@cython.final
cdef class End:
    cdef double[::1] time, value, memory
    cdef readonly bint sets_pressure
    cdef double trip_pressure
    cdef Pump* pump

    def __init__(self, bint sets_pressure, time, value, double trip_pressure, double pressure_now):
        """Linear between points and constant beyond. A trip_pressure of NaN never trips."""
        self.sets_pressure, self.time, self.value = sets_pressure, time, value
        self.trip_pressure = trip_pressure
        self.memory = np.array([INFINITY, pressure_now - trip_pressure, 0.0])
        self.pump = <Pump*> &self.memory[0]

    def state(self):
        return [np.asarray(self.memory)]

    @property
    def trip_time(self):
        return self.pump.trip_time

    cdef Py_ssize_t points_until(self, double t) noexcept nogil:
        cdef Py_ssize_t low = 0, high = self.time.shape[0], middle
        while low < high:
            middle = (low + high) // 2
            if self.time[middle] <= t:
                low = middle + 1
            else:
                high = middle
        return low

    cdef double slope_before(self, Py_ssize_t k) noexcept nogil:
        if k == 0 or k == self.time.shape[0]:
            return 0.0
        return (self.value[k] - self.value[k - 1]) / (self.time[k] - self.time[k - 1])

    cdef double value_before(self, Py_ssize_t k, double t) noexcept nogil:
        if k == 0:
            return self.value[0]
        return self.value[k - 1] + self.slope_before(k) * (t - self.time[k - 1])

    cdef double at(self, double t) noexcept nogil:
        return self.value_before(self.points_until(t), t) if t < self.pump.trip_time else 0.0

    cdef double slope_at(self, double t) noexcept nogil:
        return self.slope_before(self.points_until(t)) if t < self.pump.trip_time else 0.0

    cdef double mean(self, double start, double stop) noexcept nogil:
        """The mean over a window, so that the volume pumped is exactly the schedule's."""
        cdef double total = 0.0, t = start, until, last = smaller(stop, self.pump.trip_time)
        cdef Py_ssize_t k = self.points_until(start)
        while t < last:
            until = last if k == self.time.shape[0] else smaller(self.time[k], last)
            if until > t:
                total += self.value_before(k, 0.5 * (t + until)) * ((until - t) / (stop - start))
            t, k = until, k + 1
        return total

    cdef bint trips(self, double p, double inflow, double t, double period, double ahead) noexcept nogil:
        """Whether p, found at t, reaches the trip pressure in the period that ends `ahead` of t.

        A pump that fills the line trips on a rising pressure, and one that draws on a falling one.
        """
        cdef double margin = p - self.trip_pressure, change = margin - self.pump.margin
        cdef double sense = 1.0 if inflow > 0.0 else -1.0, rate, when
        # The smaller of two changes, lest a front be extrapolated as if it were a trend.
        rate = larger(smaller(sense * change, sense * self.pump.change), 0.0) / period
        self.pump.margin, self.pump.change = margin, change
        if inflow == 0.0 or not sense * margin + rate * ahead >= 0.0:
            return False
        when = t - sense * margin / rate if rate > 0.0 else -INFINITY
        self.pump.trip_time = larger(when, t + ahead - period)
        return True
