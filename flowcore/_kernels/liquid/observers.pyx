"""What is kept of a run as it goes."""
cimport cython
from libc.math cimport INFINITY

from common.buffers cimport doubles, integers
from common.simd cimport larger
from flowcore._kernels.liquid.stepper cimport Observer, Station, Stepper, time_of

import numpy as np

from flowcore._kernels.liquid.layout import Samples


@cython.final
cdef class Recorder(Observer):
    """Samples at chosen times and points, linear between updates and between stations."""
    cdef object arrays, memory, samples
    cdef Station* stations
    cdef Py_ssize_t* station
    cdef double* times
    cdef double* share
    cdef double* hydrostatic
    cdef double* taken
    cdef double* frames  # [update parity][point][field], and one point more
    cdef double* flow
    cdef double* further
    cdef Py_ssize_t count, points, fields

    def __init__(self, times, stations, station, share, hydrostatic, Py_ssize_t further_fields):
        """A point lies `share` of the way from its station to the next."""
        self.arrays = times, stations, station, share, hydrostatic
        self.times, self.stations, self.station = doubles(times), <Station*> integers(stations), integers(station)
        self.share, self.hydrostatic = doubles(share), doubles(hydrostatic)
        self.count, self.points, self.fields = len(times), len(station), 2 + further_fields
        self.memory = np.zeros(1 + (2 * self.points + 1) * self.fields)
        shape = self.count + 1, self.points
        self.samples = np.empty((2, *shape)), np.empty((*shape, further_fields))
        self.taken, self.flow, self.further = doubles(self.memory), doubles(self.samples[0]), doubles(self.samples[1])
        self.frames = self.taken + 1

    def state(self):
        return [self.memory]

    def recorded(self, count=None):
        """Views by time and point, of the samples taken or of so many. There is room for one more than the times."""
        count = <Py_ssize_t> self.taken[0] if count is None else count
        return Samples(self.samples[0][0, :count], self.samples[0][1, :count], self.samples[1][:count])

    cdef void observe(self, Stepper stepper) noexcept nogil:
        cdef Py_ssize_t k = <Py_ssize_t> self.taken[0], size = self.points * self.fields, i, j
        cdef double update = stepper.update_count[0], t = time_of(stepper, update), back
        if k == self.count or self.times[k] >= time_of(stepper, update + 1.0):
            return
        cdef Py_ssize_t latest = <Py_ssize_t> update & 1
        cdef double* following = self.frames + 2 * size
        cdef double* now
        cdef Station* station
        for i in range(self.points):
            now = self.frames + latest * size + i * self.fields
            station = self.stations + self.station[i]
            if station.edge >= 0 and self.fields == 2:
                now[0], now[1] = stepper.edges.pressure[station.edge], stepper.edges.flow[station.edge]
            else:
                stepper.read(station, self.share[i] == 0.0, now)
            if self.share[i] > 0.0:
                stepper.read(station + 1, True, following)
                for j in range(self.fields):
                    now[j] += self.share[i] * (following[j] - now[j])
        while k < self.count and self.times[k] <= t:
            back = (t - self.times[k]) / (t - time_of(stepper, update - 1.0)) if self.times[k] < t else 0.0
            self.write_sample(k, self.frames + latest * size, self.frames + (1 - latest) * size, back)
            k += 1
        self.taken[0] = k

    cdef inline void write_sample(self, Py_ssize_t k, double* now, double* before, double back) noexcept nogil:
        cdef Py_ssize_t field = (self.count + 1) * self.points, further = self.fields - 2, i, j
        cdef double* out = self.flow + k * self.points
        for i in range(self.points):
            out[i] = self.hydrostatic[i] + (now[0] + back * (before[0] - now[0]))
            out[field + i] = now[1] + back * (before[1] - now[1])
            for j in range(further):
                self.further[(k * self.points + i) * further + j] = now[2 + j] + back * (before[2 + j] - now[2 + j])
            now, before = now + self.fields, before + self.fields


cdef struct Watched:
    double moving_since
    double fraction  # of the flow that counts as a restart, at the last update
    double peak_flow  # this and the volume are in the direction of the drive
    double volume


@cython.final
cdef class RestartWatch(Observer):
    """A place moves from when its viscous flow reaches the restart flow until that stops. All places must move."""
    cdef public double restart_flow  # signed; 0 waits for none
    cdef public double direction, after
    cdef object arrays, memory
    cdef Py_ssize_t* member
    cdef Py_ssize_t* edge
    cdef Py_ssize_t count
    cdef Watched* places

    def __init__(self, member, edge):
        self.arrays, self.memory = (member, edge), np.array([[INFINITY, 0.0, 0.0, 0.0]] * len(member))
        self.member, self.edge, self.count = integers(member), integers(edge), len(member)
        self.places = <Watched*> doubles(self.memory)

    def state(self):
        return [self.memory]

    @property
    def restart_time(self):
        return self.all_moving_since()

    def passed(self, Py_ssize_t place):
        """The highest flow rate and the volume since the watch began."""
        return self.places[place].peak_flow, self.places[place].volume

    cdef inline double all_moving_since(self) noexcept nogil:
        cdef double since = -INFINITY
        cdef Py_ssize_t k
        for k in range(self.count):
            since = larger(self.places[k].moving_since, since)
        return since

    cdef void observe(self, Stepper stepper) noexcept nogil:
        cdef double t = time_of(stepper, stepper.update_count[0]), q, fraction
        if self.direction == 0.0 or t <= self.after:
            return
        cdef double elapsed = t - time_of(stepper, stepper.update_count[0] - 1.0)
        cdef bint waiting = self.restart_flow != 0.0 and self.all_moving_since() == INFINITY
        cdef Watched* place
        cdef Py_ssize_t k
        for k in range(self.count):
            place, q = self.places + k, stepper.edges.flow[self.edge[k]]
            place.peak_flow = larger(self.direction * q, place.peak_flow)
            place.volume += self.direction * q * elapsed
            if not waiting:
                continue
            fraction = stepper.wall.viscous_flow(self.member[k], q) / self.restart_flow
            if fraction <= 0.0:
                place.moving_since = INFINITY
            elif fraction >= 1.0 and place.moving_since == INFINITY:
                place.moving_since = larger(t - elapsed * (fraction - 1.0) / (fraction - place.fraction), self.after)
            place.fraction = fraction
