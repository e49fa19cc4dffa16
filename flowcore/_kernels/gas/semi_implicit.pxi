# The semi-implicit scheme: its step follows the flow and not the sound.
# Takes find_drags, find_dry_drags from closure_passes.pxi; fed_state from end.pxi; Donors, Response, Tridiagonal,
# assemble_pressure, choose_donors, choose_sections, find_responses, move_cells, move_faces, set_donor, upwind from
# semi_implicit_passes.pxi; Stepper from stepper.pxi.

cdef extern from *:
    # Of the gas velocity in a step, over the speed that sets the step. It shortens steps around events.
    const double AIMED_CHANGE "0.01"


@cython.final
cdef class SemiImplicitStepper(Stepper):
    cdef Sections face_sections
    cdef Drags drags
    cdef Donors donors
    cdef Response response
    cdef Tridiagonal system
    cdef double* face_rho_G
    cdef double level_speed

    def __init__(self, model, dx, rise, ambient, cells, ends, longest_step):
        super().__init__(model, dx, rise, ambient, cells, ends, longest_step, 21)
        self.take_rows(<double**> &self.face_sections, 4)
        self.take_rows(<double**> &self.drags, 4)
        self.take_rows(<double**> &self.donors, 4)
        self.take_rows(<double**> &self.response, 4)
        self.take_rows(<double**> &self.system, 4)
        self.take_rows(&self.face_rho_G, 1)
        self.level_speed = sqrt(GRAVITY * self.m.D)
        self.clock.next_step = 0.5 * dx / self.clock.fastest
        self.stagger(ends[0, 2], ends[0, 4], ends[1, 2], ends[1, 4])

    cdef void stagger(self, double inlet_uG, double inlet_uL, double outlet_uG, double outlet_uL) noexcept nogil:
        """Face velocities from the cells'. Those that carry the cells' mass fluxes keep a steady flow steady."""
        cdef Cells* c = &self.cells[0]
        cdef Py_ssize_t n = self.n, i, j
        for j in range(1, n):
            c.face_uG[j], c.face_uL[j] = 0.5 * (c.uG[j - 1] + c.uG[j]), 0.5 * (c.uL[j - 1] + c.uL[j])
        choose_donors(n, self.m, c[0], self.donors, self.face_rho_G)
        for j in range(1, n):
            i = j - 1 if c.face_uG[j] >= 0.0 else j
            c.face_uG[j] = c.uG[i] * c.mG[i] / self.donors.mG[j]
            c.face_uL[j] = upwind(c.uL, j, c.face_uL[j])
        c.face_uG[0], c.face_uL[0], c.face_uG[n], c.face_uL[n] = inlet_uG, inlet_uL, outlet_uG, outlet_uL

    cdef double step_end(self) noexcept nogil:
        cdef double t = self.clock.time, dt = smaller(self.clock.next_step, self.longest_step)
        cdef double soon = t + smaller(self.acoustic_step(), dt)
        return smaller(t + dt, smaller(self.inlet.next_corner(soon), self.outlet.next_corner(soon)))

    cdef inline double acoustic_step(self) noexcept nogil:
        return 0.5 * self.dx / self.clock.fastest

    cdef bint step(self, double stop) noexcept nogil:
        cdef Cells* c = &self.cells[self.clock.current]
        cdef Cells* out = &self.cells[1 - self.clock.current]
        cdef Terrain* z = &self.terrain
        cdef Tridiagonal* system = &self.system
        cdef Fluxes fluxes = Fluxes(self.flux[0], self.flux[1], self.flux[2], NULL, NULL)
        cdef Py_ssize_t n = self.n
        cdef double dt = stop - self.clock.time, r = dt / self.dx, fastest = 0.0, change = 0.0, hottest = 0.0
        cdef Setting settings[2]
        cdef State ends[2]
        cdef int side
        self.close_cells(c)
        for side in range(2):
            settings[side] = self.setting(side, self.clock.time, stop)
            if settings[side].kind == PRESSURE:  # at the time for which the pressures are solved
                settings[side].gas = self.setting(side, stop, stop).gas
            if self.end_state(c, side, &settings[side], &ends[side]):
                if settings[side].kind != PRESSURE:
                    return self.break_down(CHOKED, side * n * self.dx, stop)
                self.note_choking(side)
                settings[side].kind = VELOCITY
            self.set_ghost(c, side, &settings[side], &ends[side])
        self.clock.inlet_holdup = ends[0].a
        choose_donors(n, self.m, c[0], self.donors, self.face_rho_G)
        if self.m.wet:
            choose_sections(n + 1, c.face_uL, self.sections, self.face_sections)
            find_drags(
                n + 1, self.m, self.face_sections, Motion(self.face_rho_G, c.face_uG, c.face_uL, z.face_cosine),
                self.drags)
        else:
            find_dry_drags(n + 1, self.m, self.face_rho_G, c.face_uG, self.drags.G)
        for side in range(2):  # the gas in an end's half cell is denser than that on its face, and so slower
            self.drags.G[side * n] *= 2.0 * ends[side].p / (ends[side].p + c.p[side * (n - 1)])
            self.drags.I[side * n] *= 2.0 * ends[side].p / (ends[side].p + c.p[side * (n - 1)])
        find_responses(
            n + 1, self.m, c[0], z[0], self.sections.level, self.face_sections.a, self.face_rho_G, self.drags,
            self.donors, self.response, r, dt)
        for side in range(2):
            self.set_end_response(c, side, <EndKind> settings[side].kind, &ends[side], r)
        assemble_pressure(n, self.m, c[0], z[0], self.sections.level, self.H, self.donors, self.response, system[0],
                          r, dt)
        solve_tridiagonal(n, system.lower, system.diagonal, system.upper, system.change)
        move_faces(n + 1, c[0], self.donors, self.response, system.change, out[0], fluxes, r, &fastest, &change)
        move_cells(n, self.m, c[0], z[0], self.sections.level, self.H, fluxes, out[0], self.heat, self.work, r, dt,
                   &hottest)
        return self.judge(out, stop, fastest + self.level_speed, change, hottest)

    cdef bint judge(self, Cells* out, double stop, double signal, double change, double hottest) noexcept nogil:
        """Accept the step or not, and choose the next."""
        cdef double dt = stop - self.clock.time, acoustic = self.acoustic_step()
        cdef double excess = change / (AIMED_CHANGE * signal)
        if not (hottest < INFINITY and signal * dt < 0.9 * self.dx):
            self.clock.next_step = 0.25 * dt
            if dt < 1e-3 * acoustic:
                return self.inspect(out, stop) and self.break_down(EMPTY, self.fastest_face(out) * self.dx, stop)
            return False
        if excess > 4.0 and dt > 2.0 * acoustic:
            self.clock.next_step = larger(dt / excess, acoustic)
            return False
        self.clock.fastest = signal + dry_sound_speed(&self.m, hottest)
        self.clock.next_step = smaller(
            smaller(larger(dt / excess, self.acoustic_step()), 2.0 * self.clock.next_step), 0.5 * self.dx / signal)
        return True

    cdef Py_ssize_t fastest_face(self, Cells* c) noexcept nogil:
        cdef Py_ssize_t j, found = 0
        for j in range(self.n + 1):
            if fabs(c.face_uG[j]) + fabs(c.face_uL[j]) > fabs(c.face_uG[found]) + fabs(c.face_uL[found]):
                found = j
        return found

    cdef bint end_state(self, Cells* c, int side, Setting* s, State* end) noexcept nogil:
        """The state on an end face. Returns whether the flow chokes there."""
        cdef Model* m = &self.m
        cdef Py_ssize_t i = self.n - 1 if side else 0, inward = -1 if side else 1, j = side * self.n
        cdef double p = c.p[i]
        end[0] = State(p, c.T[i], c.face_uG[j], c.a[i], c.face_uL[j])
        if s.kind == OPEN:
            return False
        if s.kind == PRESSURE:
            return self.pressure_end(c, side, s, end)
        p = self.inner_pressure(c, i, inward)
        if feeds(s, -inward):
            end[0] = fed_state(m, s, p, self.holdup_guess(c))
            return False
        end.p, end.uG, end.uL = p, s.gas if s.kind == VELOCITY else s.gas * m.R * end.T / p, 0.0
        return fabs(end.uG) > dry_sound_speed(m, end.T)

    cdef double inner_pressure(self, Cells* c, Py_ssize_t i, Py_ssize_t inward) noexcept nogil:
        cdef double first = c.p[i] ** 2, second = c.p[i + inward] ** 2
        return sqrt(larger(extrapolated(first, second, c.p[i + 2 * inward] ** 2, 0.5 * (first + second)), 1e-4 * first))

    cdef bint pressure_end(self, Cells* c, int side, Setting* s, State* end) noexcept nogil:
        """Once the outflow chokes, the end takes the sonic state of the wave that expands the gas inside."""
        cdef Py_ssize_t i = self.n - 1 if side else 0, inward = -1 if side else 1, j = self.n - 1 if side else 1
        cdef double p = larger(self.inner_pressure(c, i, inward), smaller(s.gas, c.p[i]))
        cdef double u = c.face_uG[j], most = larger(dry_sound_speed(&self.m, c.T[i]), fabs(u))
        u = smaller(larger(u * 0.5 * (c.p[i] + c.p[i + inward]) / p, -most), most)
        cdef State inner = State(p, c.T[i], u, c.a[i], c.face_uL[j])
        cdef Wave wave = wave_from(&self.m, s, inner, -inward)
        if p * exp(sonic_point(&wave)) > s.gas:
            at_given_pressure(&wave, end)
            return True
        end.p = s.gas
        if end.uG * inward > 0.0:
            end.T = s.T
        return False

    cdef void set_ghost(self, Cells* c, int side, Setting* s, State* end) noexcept nogil:
        cdef Py_ssize_t i = self.n - 1 if side else 0, ghost = self.n if side else -1, j = side * self.n, k
        cdef Py_ssize_t beyond = j + 1 if side else -1
        cdef State liquid = end[0]
        for k in range(4):
            (<double**> &self.sections)[k][ghost] = (<double**> &self.sections)[k][i]
        c.a[ghost], c.mG[ghost], c.mL[ghost] = c.a[i], c.mG[i], c.mL[i]
        c.p[ghost] = 2.0 * end.p - c.p[i]  # the face lies halfway
        if s.kind >= MASS:
            c.mL[ghost] = self.m.rho_L * end.a
        else:
            liquid.T = c.T[i]
        set_donor(&self.m, &self.donors, j, end[0], liquid, end.p, &self.face_rho_G[j])
        self.donors.mG[beyond], self.donors.mL[beyond] = self.donors.mG[j], self.donors.mL[j]
        c.face_uG[beyond], c.face_uL[beyond] = c.face_uG[j], c.face_uL[j]

    cdef void set_end_response(self, Cells* c, int side, EndKind kind, State* end, double r) noexcept nogil:
        cdef Response* v = &self.response
        cdef Py_ssize_t i = self.n - 1 if side else 0, j = side * self.n
        cdef double outward = 1.0 if side else -1.0, dt = r * self.dx, C = capacity(&self.m, c, i), reach, warming
        cdef double sound = dry_sound_speed(&self.m, end.T)
        if kind >= MASS:
            v.A_G[j], v.A_L[j], v.B_G[j], v.B_L[j] = end.uG, end.uL, 0.0, 0.0
        elif kind == OPEN:  # sound passes out: the pressure's slope follows from the change that heat does not explain
            reach = 1.0 / (r * sqrt(sound_speed_squared(&self.m, c.p[i], c.a[i], c.mG[i], C)) + 1e-30)
            warming = dt * (self.H[i] * (self.terrain.ambient[i] - c.T[i]) + self.m.heating) / (C + dt * self.H[i])
            v.B_G[j], v.B_L[j] = reach * v.B_G[j], reach * v.B_L[j]
            v.A_G[j] -= outward * v.B_G[j] * c.p[i] * warming / c.T[i]
            v.A_L[j] -= outward * v.B_L[j] * c.p[i] * warming / c.T[i]
        else:
            v.B_G[j], v.B_L[j] = 2.0 * v.B_G[j], 2.0 * v.B_L[j]
            if -outward * end.uG > 0.5 * sound and -outward * v.A_G[j] > sound:  # gas cannot enter faster
                v.A_G[j] = -outward * sound
                self.note_choking(side)
            if outward * v.A_L[j] <= 0.0:  # only gas comes back
                v.A_L[j] = v.B_L[j] = 0.0

    cdef void read_ends(self, Cells* c, double t, State* ends) noexcept nogil:
        cdef Setting s
        cdef int side
        for side in range(2):
            s = self.setting(side, t, t)
            self.end_state(c, side, &s, &ends[side])
