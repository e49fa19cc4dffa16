# Samples of the line at chosen points: at chosen times, or else after every so many steps.
# Takes Reading, Stepper from stepper.pxi.


@cython.final
cdef class Recorder:
    cdef double[::1] times, share, before
    cdef Py_ssize_t[::1] station
    cdef Py_ssize_t[::1] cursor  # samples taken, and steps between them
    cdef double[:, ::1] samples  # [sample, the two inventories and then each field at each point]
    cdef Py_ssize_t fields
    cdef bint every_step

    def __init__(self, times, bint every_step, station, share, bint wet):
        """With `every_step`, `times` is only room. A point lies `share` of the way from its station to the next."""
        self.times, self.every_step, self.station, self.share = times, every_step, station, share
        self.fields = FIELDS if wet else DRY_FIELDS
        self.cursor = np.array([0, 1], dtype=np.intp)
        self.samples = np.empty((len(times), 2 + self.fields * len(station)))
        self.before = np.empty(self.samples.shape[1])

    def state(self):
        return [np.asarray(self.cursor)]

    def recorded(self):
        """Views of the times, the gas and liquid mass per area by time, and the fields by time and point."""
        cdef Py_ssize_t count = self.cursor[0]
        samples = np.asarray(self.samples)[:count]
        fields = samples[:, 2:].reshape(count, self.fields, len(self.station)).swapaxes(0, 1)
        return np.asarray(self.times)[:count], samples[:, :2].T, fields

    cdef bint samples_before(self, double t) noexcept nogil:
        return not self.every_step and self.cursor[0] < self.times.shape[0] and self.times[self.cursor[0]] < t

    cdef void record(self, Stepper line) noexcept nogil:
        if self.every_step:
            self.record_step(line)
            return
        cdef double now = line.clock.time, back
        cdef Py_ssize_t first = self.cursor[0], k = first, j
        cdef double* sample
        while k < self.times.shape[0] and self.times[k] <= now:
            sample = &self.samples[k, 0]
            self.read(line, line.clock.current, sample)
            if self.times[k] < now:
                if k == first:
                    self.read(line, 1 - line.clock.current, &self.before[0])
                back = (now - self.times[k]) / (now - line.clock.time_before)
                for j in range(self.before.shape[0]):
                    sample[j] += back * (self.before[j] - sample[j])
            k += 1
        self.cursor[0] = k

    cdef void record_step(self, Stepper line) noexcept nogil:
        cdef Py_ssize_t k, j
        if line.on_trial or line.clock.steps != self.cursor[0] * self.cursor[1]:
            return
        if self.cursor[0] == self.times.shape[0]:  # full: keep every other sample
            self.cursor[0], self.cursor[1] = self.cursor[0] // 2, 2 * self.cursor[1]
            for k in range(self.cursor[0]):
                self.times[k] = self.times[2 * k]
                for j in range(self.samples.shape[1]):
                    self.samples[k, j] = self.samples[2 * k, j]
        self.times[self.cursor[0]] = line.clock.time
        self.read(line, line.clock.current, &self.samples[self.cursor[0], 0])
        self.cursor[0] += 1

    cdef void read(self, Stepper line, int which, double* out) noexcept nogil:
        cdef Py_ssize_t points = self.station.shape[0], last = line.n + 1, i, k, station
        cdef Reading* reading = line.reading(which)
        cdef Cells* c = &line.cells[which]
        cdef double* columns[FIELDS]
        cdef double* inlet = <double*> &reading.ends[0]
        cdef double* outlet = <double*> &reading.ends[1]
        cdef double value
        columns[0], columns[1], columns[2], columns[3], columns[4] = c.p, c.T, c.uG, c.a, c.uL
        out[0], out[1] = reading.gas, reading.liquid
        for k in range(self.fields):
            for i in range(points):
                station = self.station[i]
                value = inlet[k] if station == 0 else outlet[k] if station == last else columns[k][station - 1]
                if self.share[i] > 0.0:
                    value += self.share[i] * ((outlet[k] if station == line.n else columns[k][station]) - value)
                out[2 + k * points + i] = value
