# What every time scheme shares: the cells, the clock, the accounts and the time loop.
#
# The sequence of steps never depends on where a caller pauses. `land` alone cuts a step short.
# Takes find_conductances, find_dry_conductances, find_sections, raise_peaks from closure_passes.pxi; End, HoldupGuess
# from end.pxi; Recorder from recorder.pxi.

cdef enum:
    MARGIN = 24  # on both sides of each row, for ghosts and for loops that run over whole vectors
    CELL_ROWS = 11


cdef struct Reading:
    State ends[2]
    double gas, liquid  # mass per area
    bint current


cdef struct Clock:
    double time, time_before, next_step, fastest
    double due  # when the step under way would end if it were not cut short
    int64_t steps
    int current  # which of the two sets of cells holds the state; the other holds the one before
    Reading readings[2]
    double crossed[2][3]  # gas, liquid and energy through the inlet and the outlet, per area
    double heat, work
    double choked_since[2]
    double inlet_holdup, outlet_uL  # in the last step
    State inner[2]  # just inside each end, in the last step
    int64_t closed_at  # the step at which flux correction last evaluated the closures
    Breakdown breakdown
    double breakdown_position, breakdown_time


cdef vectorised add_up(Py_ssize_t n, array x, double* total) noexcept nogil:
    """In 16 interleaved sums, which every instruction set rounds alike."""
    cdef double sums[16]
    cdef Py_ssize_t i, k
    for k in range(16):
        sums[k] = 0.0
    for i in range(n // 16):
        for k in range(16):
            sums[k] += x[16 * i + k]
    for i in range(n - n % 16, n):
        sums[0] += x[i]
    for k in range(1, 16):
        sums[0] += sums[k]
    total[0] = sums[0]


cdef class Stepper:
    cdef Model m
    cdef Py_ssize_t n, rows_taken
    cdef double dx, longest_step
    cdef object rows, memory
    cdef Clock* clock
    cdef Cells cells[2]
    cdef Terrain terrain
    cdef Sections sections
    cdef double* rho_G
    cdef double* H
    cdef double* heat
    cdef double* work
    cdef double* peak_slip
    cdef double* peak_growth
    cdef double* flux[3]  # gas, liquid and energy across each face in the last step, per cell length
    cdef bint has_sources
    cdef public End inlet, outlet
    cdef public Recorder history, profiles
    cdef public bint on_trial

    def __init__(self, Model model, double dx, rise, ambient, cells, ends, double longest_step, Py_ssize_t own_rows):
        """`cells` has rows of p, T, uG, a and uL. `ends` has a row of the same for each end."""
        cdef Py_ssize_t k
        self.m, self.n, self.dx, self.longest_step = model, len(rise), dx, longest_step
        self.has_sources = model.wet or model.fanning or model.resistance >= 0 or model.heating or rise.any()
        self.rows = aligned_rows(2 * CELL_ROWS + 18 + own_rows, self.n + 2 * MARGIN)
        self.memory = np.zeros(sizeof(Clock), dtype=np.uint8)
        self.clock = <Clock*> doubles(self.memory.view(float))
        self.clock.choked_since[0] = self.clock.choked_since[1] = INFINITY

        p, T, uG, a, uL = cells
        mG, mL = p / (model.R * T) * (1 - a), model.rho_L * a
        E = mG * (model.c_G * T + 0.5 * uG * uG) + mL * (model.c_L * T + 0.5 * uL * uL)
        self.take_rows(<double**> &self.cells[0], CELL_ROWS, [*cells, mG, mL, E, mG * uG])
        self.take_rows(<double**> &self.cells[1], CELL_ROWS)
        self.take_rows(&self.peak_slip, 1)
        self.take_rows(&self.peak_growth, 1)
        face_rise = np.concatenate([rise[:1], 0.5 * (rise[1:] + rise[:len(rise) - 1]), rise[len(rise) - 1:]])
        cosine, face_cosine = np.sqrt(np.maximum(1 - (rise / dx) ** 2, 0)), np.sqrt(
            np.maximum(1 - (face_rise / dx) ** 2, 0))
        self.take_rows(<double**> &self.terrain, 5, [rise, cosine, face_rise, face_cosine, ambient])
        (self.terrain.ambient - 1)[0], self.terrain.ambient[self.n] = ambient[0], ambient[self.n - 1]
        self.take_rows(<double**> &self.sections, 4)
        self.take_rows(self.flux, 3)
        self.take_rows(&self.rho_G, 1)
        self.take_rows(&self.H, 1)
        self.take_rows(&self.heat, 1)
        self.take_rows(&self.work, 1)

        C = mG * model.c_G + mL * model.c_L
        sound = np.sqrt((1 + mG * model.R / C) * model.R * T * (1 + a * mG / ((1 - a) ** 2 * model.rho_L)))
        self.clock.fastest = (np.maximum(abs(uG), abs(uL)) + sound).max()
        self.take_inventory(0)
        for k in range(2):
            self.clock.readings[0].ends[k] = State(ends[k, 0], ends[k, 1], ends[k, 2], ends[k, 3], ends[k, 4])
        self.inspect(&self.cells[0])

    cdef take_rows(self, double** pointers, Py_ssize_t count, values=()):
        for k, each in enumerate(values):
            self.rows[self.rows_taken + k, MARGIN:MARGIN + len(each)] = each
        for k in range(count):
            pointers[k] = doubles(self.rows[self.rows_taken]) + <Py_ssize_t> MARGIN
            self.rows_taken += 1

    def state(self):
        """Everything that a step changes."""
        return [self.memory, self.rows] + self.history.state() + self.profiles.state()

    @property
    def time(self):
        return self.clock.time

    def accounts(self):
        """Counts and totals up to now, per area of pipe."""
        cdef double energy = 0.0
        add_up(self.n, self.cells[self.clock.current].E, &energy)
        peaks = np.sqrt(self.rows[2 * CELL_ROWS:2 * CELL_ROWS + 2, MARGIN:MARGIN + self.n])
        return {
            "steps": self.clock.steps, "crossed": np.array(self.clock.crossed), "energy": energy * self.dx,
            "heat": self.clock.heat, "work": self.clock.work, "choked_since": self.clock.choked_since, "peaks": peaks,
        }

    def breakdown(self):
        """Its kind, position and time. The state is the last sound one."""
        return Breakdown(self.clock.breakdown), self.clock.breakdown_position, self.clock.breakdown_time

    def record(self, Recorder recorder not None):
        recorder.record(self)

    def march(self, double until, Py_ssize_t steps, bint land=False):
        """Take at most so many steps, none of which passes `until`. Returns whether no more are due."""
        cdef double stop
        cdef bint arrived = False
        with nogil:
            while self.clock.breakdown == SOUND:
                stop = self.step_end()
                arrived = self.clock.time >= until or (stop > until and not land)
                if arrived or steps == 0:
                    break
                steps, self.clock.due = steps - 1, stop
                if self.history.samples_before(stop) or self.profiles.samples_before(stop):
                    self.reading(self.clock.current)  # now, since the step overwrites what it uses
                if self.step(smaller(stop, until)):
                    self.commit(smaller(stop, until))
        return arrived

    cdef double step_end(self) noexcept nogil:
        return INFINITY

    cdef bint step(self, double stop) noexcept nogil:
        """Fill the other cells, the fluxes, heat and work. False after a breakdown, or to try a shorter step."""
        return False

    cdef void read_ends(self, Cells* c, double t, State* ends) noexcept nogil:
        pass

    cdef void commit(self, double stop) noexcept nogil:
        cdef Clock* clock = self.clock
        cdef double total = 0.0
        cdef int k
        for k in range(3):
            clock.crossed[0][k] += self.flux[k][0] * self.dx
            clock.crossed[1][k] += self.flux[k][self.n] * self.dx
        if self.has_sources:
            add_up(self.n, self.heat, &total)
            clock.heat += total * self.dx
            add_up(self.n, self.work, &total)
            clock.work += total * self.dx
        clock.time_before, clock.time, clock.current = clock.time, stop, 1 - clock.current
        clock.steps += 1
        clock.readings[clock.current].current = False
        self.history.record(self)
        self.profiles.record(self)

    cdef Reading* reading(self, int which) noexcept nogil:
        """Made only when a sample needs it."""
        cdef Reading* reading = &self.clock.readings[which]
        if not reading.current:
            self.take_inventory(which)
            self.read_ends(&self.cells[which], self.clock.time, reading.ends)
        return reading

    cdef void take_inventory(self, int which) noexcept nogil:
        cdef Reading* reading = &self.clock.readings[which]
        add_up(self.n, self.cells[which].mG, &reading.gas)
        reading.liquid = 0.0
        if self.m.wet:
            add_up(self.n, self.cells[which].mL, &reading.liquid)
        reading.gas, reading.liquid, reading.current = reading.gas * self.dx, reading.liquid * self.dx, True

    cdef inline Setting setting(self, int side, double start, double stop) noexcept nogil:
        return self.outlet.over(start, stop) if side else self.inlet.over(start, stop)

    cdef inline HoldupGuess holdup_guess(self, Cells* c) noexcept nogil:
        """The search for the smallest of the inlet's holdups costs as much as many cells, so most steps skip it."""
        return HoldupGuess(self.terrain.rise[0] / self.dx, self.clock.inlet_holdup, c.a[0], self.clock.steps % 64 == 0)

    cdef inline void note_choking(self, int side) noexcept nogil:
        self.clock.choked_since[side] = smaller(self.clock.time, self.clock.choked_since[side])

    cdef bint break_down(self, Breakdown kind, double position, double time) noexcept nogil:
        self.clock.breakdown, self.clock.breakdown_position, self.clock.breakdown_time = kind, position, time
        return False

    cdef bint inspect(self, Cells* c, double time=0.0) noexcept nogil:
        """Whether all cells are valid. If not, break down at the first, or at one that has filled."""
        cdef Py_ssize_t i, first = -1
        for i in range(self.n):
            if c.a[i] >= FULL:
                return self.break_down(FILLED, (i + 0.5) * self.dx, time)
            if first < 0 and not (is_valid(&self.m, c.p[i], c.T[i], c.a[i], c.mG[i]) and c.p[i] < INFINITY):
                first = i
        if first < 0:
            return True
        if c.a[first] > 0.9:  # the last of its gas was squeezed out within the step
            return self.break_down(FILLED, (first + 0.5) * self.dx, time)
        return self.break_down(
            DENSE if c.mG[first] >= self.m.rho_L * (1.0 - c.a[first]) else EMPTY, (first + 0.5) * self.dx, time)

    cdef void close_cells(self, Cells* c) noexcept nogil:
        """The closures that every scheme needs at the centres: sections, H, and the peaks of the validity checks."""
        cdef Motion motion = Motion(self.rho_G, c.uG, c.uL, self.terrain.cosine)
        if not self.m.wet:
            find_dry_conductances(self.n, self.m, c.mG, c.uG, self.H)
            return
        find_gas_densities(self.n, c.mG, c.a, self.rho_G)
        find_sections(self.n, c.a, self.sections)
        find_conductances(self.n, self.m, self.sections, motion, self.H)
        raise_peaks(self.n, self.m, self.sections, motion, self.peak_slip, self.peak_growth)


cdef vectorised find_gas_densities(Py_ssize_t n, array mG, array a, array rho_G) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        rho_G[i] = mG[i] / (1.0 - a[i])
