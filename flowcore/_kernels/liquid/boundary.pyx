"""What a node holds: a scheduled pressure, or a scheduled inflow and parts whose inflow falls as the pressure rises."""
cimport cython
from libc.math cimport INFINITY, NAN, copysign, fabs, pow, sqrt

from common.buffers cimport doubles
from common.schedule cimport Schedule, mean_value, points_until, slope_before, value_before
from common.simd cimport larger, smaller

import numpy as np

cdef double LEAST_GAS_PRESSURE = 1e-3  # so that the search for a root may pass below vacuum


cdef class Part:
    def state(self):
        return []

    def steady_inflow(self, double p, double setting):
        self.begin(setting, 1.0, 0.0)
        return self.inflow(p)

    cdef void begin(self, double setting, double period, double impedance) noexcept nogil:
        """`setting` is the boundary's schedule over this update, and `impedance` that of the node."""

    cdef double inflow(self, double p) noexcept nogil:
        return 0.0

    cdef bint always_responds(self) noexcept nogil:
        """Whether its inflow changes with the pressure at every pressure."""
        return False

    cdef void commit(self, double p) noexcept nogil:
        pass


@cython.final
cdef class Orifice(Part):
    """To a reservoir. Its setting is its opening."""
    cdef double behind, conductance, opening

    def __init__(self, *, behind, conductance):
        self.behind, self.conductance = behind, conductance

    cdef void begin(self, double setting, double period, double impedance) noexcept nogil:
        self.opening = setting

    cdef double inflow(self, double p) noexcept nogil:
        return self.opening * self.conductance * copysign(sqrt(fabs(self.behind - p)), self.behind - p)

    cdef bint always_responds(self) noexcept nogil:
        return self.opening > 0.0


cdef struct OffCurve:  # 1 once it has happened
    double beyond
    double backwards


@cython.final
cdef class Pump(Part):
    """From a reservoir into the node if `sense` is 1, and the other way if it is -1. Its setting is its speed."""
    cdef double behind, sense, speed
    cdef double* rise  # the curve: pressure against q |q|, in straight pieces
    cdef double* square
    cdef Py_ssize_t points
    cdef bint check_valve
    cdef OffCurve* off_curve
    cdef object curve, memory

    def __init__(self, *, behind, sense, rise, square, check_valve):
        self.behind, self.sense, self.check_valve, self.points = behind, sense, check_valve, len(rise)
        self.curve, self.memory = (rise, square), np.zeros(2)
        self.rise, self.square, self.off_curve = doubles(rise), doubles(square), <OffCurve*> doubles(self.memory)

    def state(self):
        return [self.memory]

    @property
    def went_beyond_curve(self):
        return self.off_curve.beyond > 0.0

    @property
    def ran_backwards(self):
        return self.off_curve.backwards > 0.0

    cdef void begin(self, double setting, double period, double impedance) noexcept nogil:
        self.speed = setting

    cdef double inflow(self, double p) noexcept nogil:
        """By the affinity laws: at a speed s, both the rise and q |q| of each point scale with s^2."""
        cdef double scale = self.speed * self.speed, rise = self.sense * (p - self.behind), square
        cdef Py_ssize_t i = 0
        while i < self.points - 2 and rise < scale * self.rise[i + 1]:
            i += 1
        square = scale * self.square[i + 1] + (scale * self.rise[i + 1] - rise) * (
            (self.square[i + 1] - self.square[i]) / (self.rise[i] - self.rise[i + 1]))
        return 0.0 if self.check_valve and square < 0.0 else self.sense * copysign(sqrt(fabs(square)), square)

    cdef bint always_responds(self) noexcept nogil:
        return not self.check_valve

    cdef void commit(self, double p) noexcept nogil:
        cdef double q = self.sense * self.inflow(p), last = sqrt(self.square[self.points - 1])
        self.off_curve.beyond = larger(q > (self.speed + 1e-3) * last, self.off_curve.beyond)
        self.off_curve.backwards = larger(q < -1e-3 * last, self.off_curve.backwards)


@cython.final
cdef class Relief(Part):
    """It starts to open at one pressure, and is fully open a `span` above it."""
    cdef double opens, span, conductance, discharge

    def __init__(self, *, opens, span, conductance, discharge):
        self.opens, self.span, self.conductance, self.discharge = opens, span, conductance, discharge

    cdef double inflow(self, double p) noexcept nogil:
        if not p > self.opens:
            return 0.0
        return -smaller((p - self.opens) / self.span, 1.0) * self.conductance * sqrt(p - self.discharge)


@cython.final
cdef class Vessel(Part):
    """Of gas, whose absolute pressure times volume ** exponent is `constant`."""
    cdef readonly double constant
    cdef double exponent, vacuum, most_gas, period, lead  # `lead` is the share of the period after which p holds
    cdef double* gas
    cdef object memory

    def __init__(self, *, volume, constant, exponent, vacuum, most_gas):
        self.constant, self.exponent, self.vacuum, self.most_gas = constant, exponent, vacuum, most_gas
        self.memory = np.array([volume], dtype=float)
        self.gas = doubles(self.memory)

    def state(self):
        return [self.memory]

    @property
    def volume(self):
        return self.gas[0]

    cdef void begin(self, double setting, double period, double impedance) noexcept nogil:
        """The gas follows the trapezoidal rule, unless it is so stiff that this would ring."""
        cdef double give = pow(self.gas[0], 1.0 + self.exponent) / (self.exponent * self.constant)
        self.period, self.lead = period, larger(1.0 - impedance * give / period, 0.5)

    cdef double gas_after(self, double p) noexcept nogil:
        cdef double at_p = pow(self.constant / larger(p - self.vacuum, LEAST_GAS_PRESSURE), 1.0 / self.exponent)
        cdef double before = self.gas[0]
        # The last bound is for a surge that would crush the gas within one update.
        return smaller(larger(before + (at_p - before) / self.lead, smaller(at_p, 0.5 * before)), self.most_gas)

    cdef double inflow(self, double p) noexcept nogil:
        return (self.gas_after(p) - self.gas[0]) / self.period

    cdef void commit(self, double p) noexcept nogil:
        self.gas[0] = self.gas_after(p)


@cython.final
cdef class Boundary:
    def __init__(self, time, value, *, holds_pressure, feeds, parts=(), double trip_pressure=NAN, double pressure=0.0):
        """The schedule is a pressure, or else an inflow if it `feeds`, and otherwise only the parts' setting.

        A trip_pressure of NaN never trips. `pressure` is the node's at present.
        """
        self.holds_pressure, self.feeds = holds_pressure, feeds
        self.trip_pressure, self.parts = trip_pressure, list(parts)
        self.arrays = time, value, np.array([INFINITY, pressure - trip_pressure, 0.0])
        self.schedule, self.trip = Schedule(doubles(time), doubles(value), len(time)), <Trip*> doubles(self.arrays[2])
        cdef Part part
        for part in reversed(self.parts):
            part.next, self.first = self.first, part

    def state(self):
        return [self.arrays[2]] + [array for part in self.parts for array in part.state()]

    @property
    def trip_time(self):
        return self.trip.time

    cdef double at(self, double t) noexcept nogil:
        return value_before(&self.schedule, points_until(&self.schedule, t), t) if t < self.trip.time else 0.0

    cdef double slope_at(self, double t) noexcept nogil:
        return slope_before(&self.schedule, points_until(&self.schedule, t)) if t < self.trip.time else 0.0

    cdef void begin(self, double t, double period, double impedance) noexcept nogil:
        """The schedule is averaged over the period around t, so that the volume which it passes is exact."""
        cdef double stop = t + 0.5 * period
        cdef double setting = self.schedule.value[self.schedule.count - 1]
        cdef void* part = <void*> self.first
        if t - 0.5 * period < self.schedule.time[self.schedule.count - 1] or self.trip.time < stop:
            setting = mean_value(&self.schedule, t - 0.5 * period, stop, smaller(stop, self.trip.time))
        self.imposed = setting if self.feeds else 0.0
        while part != <void*> None:
            (<Part> part).begin(setting, period, impedance)
            part = <void*> (<Part> part).next

    cdef double inflow(self, double p) noexcept nogil:
        cdef double total = self.imposed
        cdef void* part = <void*> self.first
        while part != <void*> None:
            total += (<Part> part).inflow(p)
            part = <void*> (<Part> part).next
        return total

    cdef bint always_responds(self) noexcept nogil:
        return self.first is not None and self.first.always_responds()

    cdef bint trips(self, double p, double inflow, double t, double period, double ahead) noexcept nogil:
        """Whether p, found at t, reaches the trip pressure in the period that ends `ahead` of t.

        A pump that feeds the node trips on a rising pressure, and one that draws on a falling one.
        """
        if self.trip.time < INFINITY or self.trip_pressure != self.trip_pressure:
            return False
        cdef double margin = p - self.trip_pressure, change = margin - self.trip.margin
        cdef double sense = 1.0 if inflow > 0.0 else -1.0, rate, when
        # The smaller of two changes, lest a front be extrapolated as if it were a trend.
        rate = larger(smaller(sense * change, sense * self.trip.change), 0.0) / period
        self.trip.margin, self.trip.change = margin, change
        if inflow == 0.0 or not sense * margin + rate * ahead >= 0.0:
            return False
        when = t - sense * margin / rate if rate > 0.0 else -INFINITY
        self.trip.time = larger(when, t + ahead - period)
        return True

    cdef void commit(self, double p) noexcept nogil:
        cdef void* part = <void*> self.first
        while part != <void*> None:
            (<Part> part).commit(p)
            part = <void*> (<Part> part).next
