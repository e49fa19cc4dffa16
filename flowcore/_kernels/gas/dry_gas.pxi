# Flux-corrected transport of gas alone: a two-step Lax-Wendroff scheme with the sources in both steps.
# Takes find_dry_drags from closure_passes.pxi; CorrectedStepper from corrected_stepper.pxi; limit from limiter.pxi;
# CELL_ROWS from stepper.pxi.


cdef struct GasFluxes:
    array mass, momentum, energy


cdef struct GasSources:
    array K, H, heat, work


cdef struct GasFace:
    double rho, q, E


cdef inline GasFace gas_half_step(
    Model* m, Cells* c, Terrain* z, GasSources* s, Py_ssize_t j, double r, double dt, bint sources
) noexcept nogil:
    cdef Py_ssize_t i = j - 1
    cdef double rho = 0.5 * (c.mG[i] + c.mG[j]), q = 0.5 * (c.q[i] + c.q[j]), E = 0.5 * (c.E[i] + c.E[j])
    cdef double d_rho = 0.5 * r * (c.q[i] - c.q[j])
    cdef double d_q = 0.5 * r * ((c.q[i] * c.uG[i] + c.p[i]) - (c.q[j] * c.uG[j] + c.p[j]))
    cdef double d_E = 0.5 * r * (c.uG[i] * (c.E[i] + c.p[i]) - c.uG[j] * (c.E[j] + c.p[j]))
    cdef double lift, braking, cooling, per_both
    if sources:  # drag and heat are implicit, in a form that leaves a steady state alone
        lift = 0.5 * r * GRAVITY * z.face_rise[j]
        d_q -= lift * rho + 0.25 * dt * (s.K[i] * c.uG[i] + s.K[j] * c.uG[j])
        d_E += 0.25 * dt * (
            s.H[i] * (z.ambient[i] - c.T[i]) + s.H[j] * (z.ambient[j] - c.T[j]) + 2.0 * m.heating) - lift * q
        braking, cooling = rho + 0.5 * dt * (s.K[i] + s.K[j]), 0.25 * dt * (s.H[i] + s.H[j])
        per_both = 1.0 / (rho * braking * (rho * m.c_G + cooling))
        d_q *= rho * rho * (rho * m.c_G + cooling) * per_both
        d_E -= (rho * d_E - E * d_rho) * cooling * braking * per_both
    return GasFace(rho + d_rho, q + d_q, E + d_E)


cdef inline void set_gas_fluxes(GasFluxes* f, Py_ssize_t j, GasFace w, double r, double gamma_less_1) noexcept nogil:
    cdef double u = w.q / w.rho, p = gamma_less_1 * (w.E - 0.5 * w.q * u)
    f.mass[j], f.momentum[j], f.energy[j] = r * w.q, r * (w.q * u + p), r * u * (w.E + p)


cdef vectorised find_gas_fluxes(
    Py_ssize_t n, Model m, Cells c, Terrain z, GasSources s, GasFluxes f, double r, double dt, bint sources
) noexcept nogil:
    cdef Py_ssize_t j
    if sources:
        for j in range(whole_vectors(n + 1)):
            set_gas_fluxes(&f, j, gas_half_step(&m, &c, &z, &s, j, r, dt, True), r, m.R / m.c_G)
    else:
        for j in range(whole_vectors(n + 1)):
            set_gas_fluxes(&f, j, gas_half_step(&m, &c, &z, &s, j, r, dt, False), r, m.R / m.c_G)


cdef vectorised move_gas(Py_ssize_t n, Cells c, GasFluxes f, Cells out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out.mG[i] = c.mG[i] + (f.mass[i] - f.mass[i + 1])
        out.q[i] = c.q[i] + (f.momentum[i] - f.momentum[i + 1])
        out.E[i] = c.E[i] + (f.energy[i] - f.energy[i + 1])


cdef vectorised add_gas_sources(
    Py_ssize_t n, Model m, Cells c, Terrain z, GasSources s, GasFluxes f, Cells out, double r, double dt
) noexcept nogil:
    cdef Py_ssize_t i
    cdef double rho, u, y, impulse, C, E
    for i in range(n):
        rho, u, y = out.mG[i], c.uG[i], dt * s.K[i]
        impulse = out.q[i] - rho * u - 0.5 * r * GRAVITY * z.rise[i] * (c.mG[i] + rho) - y * u
        u += impulse * (rho + y) / (rho * rho + 2.0 * y * (rho + y))  # as with implicit_share
        s.work[i] = -0.5 * GRAVITY * z.rise[i] * (f.mass[i] + f.mass[i + 1])
        C, E = rho * m.c_G, out.E[i] + s.work[i]
        s.heat[i] = heat_in_step(
            dt * (s.H[i] * (z.ambient[i] - c.T[i]) + m.heating), E - 0.5 * rho * u * u - C * c.T[i], C, dt * s.H[i])
        out.q[i], out.E[i] = rho * u, E + s.heat[i]


cdef vectorised lift_corrections(Py_ssize_t n, array net_mass, array rise, array work, array E) noexcept nogil:
    """The mass that the corrections move changes height too."""
    cdef Py_ssize_t i
    cdef double done
    for i in range(n):
        done = -0.5 * GRAVITY * rise[i] * (net_mass[i] + net_mass[i + 1])
        work[i] += done
        E[i] += done


cdef vectorised correct_gas(Py_ssize_t n, Model m, GasFluxes net, Cells out, double* fastest) noexcept nogil:
    cdef Py_ssize_t i
    cdef int64_t most = 0
    cdef double rho, q, E, volume, u, p, gamma = 1.0 + m.R / m.c_G
    for i in range(n):
        rho = out.mG[i] + (net.mass[i] - net.mass[i + 1])
        q = flushed(out.q[i] + (net.momentum[i] - net.momentum[i + 1]))
        E = out.E[i] + (net.energy[i] - net.energy[i + 1])
        volume = 1.0 / rho
        u = q * volume
        p = (m.R / m.c_G) * (E - 0.5 * q * u)
        out.mG[i], out.q[i], out.E[i], out.uG[i], out.p[i], out.T[i] = rho, q, E, u, p, p * volume * (1.0 / m.R)
        most = faster(most, fabs(u) + rough_sqrt(gamma * p * volume), smaller(p, rho) > 0.0)
    fastest[0] = from_bits(most)


@cython.final
cdef class GasStepper(CorrectedStepper):
    cdef GasFluxes fluxes, net
    cdef GasSources sources

    def __init__(self, *line):
        super().__init__(*line, own_rows=5)
        self.take_rows(<double**> &self.net, 3)
        self.fluxes = GasFluxes(self.flux[0], NULL, self.flux[2])
        self.take_rows(<double**> &self.fluxes.momentum, 1)
        self.sources = GasSources(NULL, self.H, self.heat, self.work)
        self.take_rows(<double**> &self.sources.K, 1)

    cdef bint step(self, double stop) noexcept nogil:
        cdef Cells* c = &self.cells[self.clock.current]
        cdef Cells* out = &self.cells[1 - self.clock.current]
        cdef Py_ssize_t n = self.n
        cdef int side
        cdef double dt = stop - self.clock.time, r = dt / self.dx, fastest = 0.0
        if self.has_sources and self.closures_are_due(c):
            self.close_cells(c)
            find_dry_drags(n, self.m, c.mG, c.uG, self.sources.K)
        if self.is_open(0) or self.is_open(1):
            self.extend(c, CELL_ROWS)
            self.extend(&self.sources, 2)
        find_gas_fluxes(n, self.m, c[0], self.terrain, self.sources, self.fluxes, r, dt, self.has_sources)
        for side in range(2):
            if not (self.is_open(side) or self.set_end_fluxes(c, side, stop)):
                return False
        self.transport(c, out, r, dt)
        limit(n, c.mG, out.mG, self.scratch, self.net.mass)
        limit(n, c.q, out.q, self.scratch, self.net.momentum)
        limit(n, c.E, out.E, self.scratch, self.net.energy)
        while True:
            if self.has_sources:
                lift_corrections(n, self.net.mass, self.terrain.rise, self.work, out.E)
            correct_gas(n, self.m, self.net, out[0], &fastest)
            if fastest < INFINITY:
                self.clock.fastest = fastest
                return True
            if not self.fall_back(c, out, r):
                return self.inspect(out, stop) and self.break_down(EMPTY, 0.0, stop)
            self.transport(c, out, r, dt)

    cdef void transport(self, Cells* c, Cells* out, double r, double dt) noexcept nogil:
        move_gas(self.n, c[0], self.fluxes, out[0])
        if self.has_sources:
            add_gas_sources(self.n, self.m, c[0], self.terrain, self.sources, self.fluxes, out[0], r, dt)

    cdef bint set_end_fluxes(self, Cells* c, int side, double stop) noexcept nogil:
        cdef Model* m = &self.m
        cdef double dt = stop - self.clock.time, r = dt / self.dx
        cdef GasFace w = gas_half_step(
            m, c, &self.terrain, &self.sources, self.n - 1 if side else 1, r, dt, self.has_sources)
        cdef double u = w.q / w.rho, T = (w.E / w.rho - 0.5 * u * u) / m.c_G
        cdef State face = State(w.rho * m.R * T, T, u, 0.0, 0.0), inner, end
        if not self.solve_end(side, stop, &face, &inner, &end):
            return False
        w.rho = end.p / (m.R * end.T)
        w.q, w.E = w.rho * end.uG, w.rho * (m.c_G * end.T + 0.5 * end.uG * end.uG)
        set_gas_fluxes(&self.fluxes, side * self.n, w, r, m.R / m.c_G)
        return True

    cdef bint fall_back(self, Cells* c, Cells* out, double r) noexcept nogil:
        """Around cells that lost their pressure, take Rusanov's flux, which keeps it. Returns whether any is new."""
        cdef GasFluxes* f = &self.fluxes
        cdef double mass, momentum, energy, reach
        cdef bint changed = False
        cdef Py_ssize_t i, j
        for j in range(1, self.n):
            i = j - 1
            if out.p[i] > 0.0 and out.T[i] > 0.0 and out.p[j] > 0.0 and out.T[j] > 0.0:
                continue
            reach = larger(
                fabs(c.uG[i]) + dry_sound_speed(&self.m, c.T[i]), fabs(c.uG[j]) + dry_sound_speed(&self.m, c.T[j]))
            mass = 0.5 * r * (c.q[i] + c.q[j] - reach * (c.mG[j] - c.mG[i]))
            momentum = 0.5 * r * (c.q[i] * c.uG[i] + c.p[i] + c.q[j] * c.uG[j] + c.p[j] - reach * (c.q[j] - c.q[i]))
            energy = 0.5 * r * (c.uG[i] * (c.E[i] + c.p[i]) + c.uG[j] * (c.E[j] + c.p[j]) - reach * (c.E[j] - c.E[i]))
            changed |= to_bits(mass) != to_bits(f.mass[j]) or to_bits(energy) != to_bits(f.energy[j])
            changed |= self.net.mass[j] != 0.0 or self.net.momentum[j] != 0.0 or self.net.energy[j] != 0.0
            f.mass[j], f.momentum[j], f.energy[j] = mass, momentum, energy
            self.net.mass[j] = self.net.momentum[j] = self.net.energy[j] = 0.0
        return changed
