# The loops of the semi-implicit scheme. Masses and energy live in the cells, and velocities on the faces.
#
# Each face's new velocities are u = A - B (rise of the change of pressure across it). The fluxes are linear
# in them and the pressure is linearised in the fluxes, which leaves one tridiagonal system.
# Cells -1 and n are ghosts that stand for the end faces.


cdef struct Donors:
    array mG, mL  # mass carried per unit of each velocity
    array hG, hL  # and energy, with the work of the pressure


cdef struct Response:
    array A_G, A_L, B_G, B_L


cdef struct Tridiagonal:
    array lower, diagonal, upper, change


cdef inline double upwind(array cell, Py_ssize_t j, double u) noexcept nogil:
    cdef double left = cell[j - 1], right = cell[j]
    return left if u >= 0.0 else right


cdef vectorised choose_sections(Py_ssize_t faces, array uL, Sections x, Sections out) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(faces):
        out.a[j], out.angle[j] = upwind(x.a, j, uL[j]), upwind(x.angle, j, uL[j])
        out.chord[j], out.level[j] = upwind(x.chord, j, uL[j]), upwind(x.level, j, uL[j])


cdef inline void set_donor(
    Model* m, Donors* d, Py_ssize_t j, State gas, State liquid, double p, double* rho_G
) noexcept nogil:
    rho_G[0] = p / (m.R * gas.T)
    cdef double mG = rho_G[0] * (1.0 - gas.a)
    d.mG[j], d.hG[j] = mG, mG * ((m.c_G + m.R) * gas.T + 0.5 * gas.uG * gas.uG)
    d.mL[j], d.hL[j] = m.rho_L * liquid.a, liquid.a * (m.rho_L * (m.c_L * liquid.T + 0.5 * liquid.uL * liquid.uL) + p)


cdef inline State upwind_state(Cells* c, Py_ssize_t j, double u) noexcept nogil:
    return State(upwind(c.p, j, u), upwind(c.T, j, u), upwind(c.uG, j, u), upwind(c.a, j, u), upwind(c.uL, j, u))


cdef vectorised choose_donors(Py_ssize_t n, Model m, Cells c, Donors out, array rho_G) noexcept nogil:
    """The gas has its donor's temperature and fraction. Its pressure, which travels both ways, is the mean."""
    cdef Py_ssize_t j
    cdef State gas
    cdef double p
    for j in range(1, n):
        gas = upwind_state(&c, j, c.face_uG[j])
        p = smaller(larger(0.5 * (c.p[j - 1] + c.p[j]), 0.98 * gas.p), 1.02 * gas.p)
        set_donor(&m, &out, j, gas, upwind_state(&c, j, c.face_uL[j]), p, &rho_G[j])


cdef inline double convected(array u, array donor, Py_ssize_t j, double r_per_mass) noexcept nogil:
    """The change of a face's velocity by the mass that flows in from either cell, which conserves momentum."""
    cdef double here = donor[j] * u[j]
    cdef double from_left = smaller(larger(0.5 * (donor[j - 1] * u[j - 1] + here) * r_per_mass, 0.0), 1.0)
    cdef double from_right = smaller(larger(-0.5 * (donor[j + 1] * u[j + 1] + here) * r_per_mass, 0.0), 1.0)
    return from_left * (u[j - 1] - u[j]) + from_right * (u[j + 1] - u[j])


cdef vectorised find_responses(
    Py_ssize_t faces, Model m, Cells c, Terrain z, array level, array holdup, array rho_G, Drags K, Donors d,
    Response out, double r, double dt,
) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef double a, mG, mL, uG, uL, head, d_p, exchange, interface, mean_G, mean_L, per_both, weighed
    cdef double stiff_G, stiff_L, stiff_I, wet = 1.0 if m.wet else 0.0
    cdef Pair explicit, by_pressure
    for j in range(faces):
        i = j - 1
        a, uG, uL = holdup[j], c.face_uG[j], c.face_uL[j]
        mG, mL = rho_G[j] * (1.0 - a), m.rho_L * larger(a, TRACE)
        mean_G, mean_L = 0.5 * (c.mG[i] + c.mG[j]), 0.5 * (c.mL[i] + c.mL[j]) + 1e-100
        per_both = r / (mean_G * mean_L)
        head = GRAVITY * (z.face_rise[j] + z.face_cosine[j] * m.D * (level[j] - level[i]))
        d_p, exchange, interface = c.p[j] - c.p[i], K.dP[j] * (c.a[j] - c.a[i]), K.I[j] * (uG - uL)
        # The donor's density would weigh rising gas light and sinking gas heavy, and set a still column swinging.
        weighed = mean_G * (1.0 - a) / (1.0 - 0.5 * (c.a[i] + c.a[j]))
        # K u becomes K (2 u_new - u_old), as the drag is nearly quadratic.
        stiff_G, stiff_L, stiff_I = mG + 2.0 * dt * K.G[j], mL + 2.0 * dt * K.L[j], 2.0 * dt * K.I[j]
        explicit = solve_coupled(
            stiff_G, stiff_L, stiff_I,
            mG * convected(c.face_uG, d.mG, j, mean_L * per_both) - dt * (K.G[j] * uG + interface) - r * (
                (1.0 - a) * d_p + weighed * head - exchange),
            mL * convected(c.face_uL, d.mL, j, mean_G * per_both) - dt * (K.L[j] * uL - interface) - r * (
                a * d_p + mL * head + exchange),
        )
        by_pressure = solve_coupled(stiff_G, stiff_L, stiff_I, r * (1.0 - a), r * a)
        out.A_G[j], out.A_L[j] = uG + explicit.G, wet * (uL + explicit.L)
        out.B_G[j], out.B_L[j] = by_pressure.G, wet * by_pressure.L


cdef inline double cell_head(Model* m, Terrain* z, array level, Py_ssize_t i) noexcept nogil:
    """Half the potential's rise across a cell: the work per unit of mass that crosses either face."""
    return 0.5 * GRAVITY * (z.rise[i] + 0.5 * z.cosine[i] * m.D * (level[i + 1] - level[i - 1]))


cdef vectorised assemble_pressure(
    Py_ssize_t n, Model m, Cells c, Terrain z, array level, array H, Donors d, Response v, Tridiagonal out,
    double r, double dt,
) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef double p, T, C, per_E, per_mG, per_mL, head, in_G, in_L, out_G, out_L, left, right
    for i in range(n):
        j, p, T = i + 1, c.p[i], c.T[i]
        # With the liquid that the step will bring, which can multiply the capacity of a dry cell.
        C = c.mG[i] * m.c_G + dt * H[i] + m.c_L * larger(
            c.mL[i] + r * (d.mL[i] * c.face_uL[i] - d.mL[j] * c.face_uL[j]), 0.0)
        per_E = p / (T * C)
        per_mG = p / c.mG[i] - per_E * (m.c_G * T + 0.5 * c.uG[i] * c.uG[i])
        per_mL = p / (m.rho_L * (1.0 - c.a[i])) - per_E * (m.c_L * T + 0.5 * c.uL[i] * c.uL[i])
        head = per_E * cell_head(&m, &z, level, i)
        in_G, in_L = (per_mG - head) * d.mG[i] + per_E * d.hG[i], (per_mL - head) * d.mL[i] + per_E * d.hL[i]
        out_G, out_L = (per_mG + head) * d.mG[j] + per_E * d.hG[j], (per_mL + head) * d.mL[j] + per_E * d.hL[j]
        left, right = r * (in_G * v.B_G[i] + in_L * v.B_L[i]), r * (out_G * v.B_G[j] + out_L * v.B_L[j])
        out.lower[i], out.diagonal[i], out.upper[i] = -left, 1.0 + left + right, -right
        out.change[i] = r * ((in_G * v.A_G[i] + in_L * v.A_L[i]) - (out_G * v.A_G[j] + out_L * v.A_L[j])) + (
            per_E * dt * (H[i] * (z.ambient[i] - T) + m.heating))


cdef vectorised move_faces(
    Py_ssize_t faces, Cells c, Donors d, Response v, array change, Cells out, Fluxes f, double r,
    double* fastest, double* largest_change,
) noexcept nogil:
    cdef Py_ssize_t j
    cdef int64_t most = 0, most_change = 0
    cdef double uG, uL, share
    for j in range(faces):
        uG = flushed(v.A_G[j] - v.B_G[j] * (change[j] - change[j - 1]))
        uL = flushed(v.A_L[j] - v.B_L[j] * (change[j] - change[j - 1]))
        # Liquid that has turned round takes no more than its new donor holds.
        share = r * uL * smaller(upwind(c.mL, j, uL) / d.mL[j], 1.0)
        out.face_uG[j], out.face_uL[j] = uG, uL
        f.mG[j], f.mL[j], f.E[j] = r * uG * d.mG[j], share * d.mL[j], r * uG * d.hG[j] + share * d.hL[j]
        # A thin laminar film's waves outrun it.
        most = faster(most, larger(1.5 * fabs(uL), fabs(uG)), True)
        most_change = faster(most_change, fabs(uG - c.face_uG[j]) if v.B_G[j] > 0.0 else 0.0, True)
    fastest[0], largest_change[0] = from_bits(most), from_bits(most_change)


cdef inline double centred(array u, array flux, Py_ssize_t i, double r_mass) noexcept nogil:
    """A cell's velocity: the one that carries the mean of its faces' fluxes, if that lies between their own."""
    cdef double left = u[i], right = u[i + 1]
    return smaller(larger(0.5 * (flux[i] + flux[i + 1]) / r_mass, smaller(left, right)), larger(left, right))


cdef vectorised move_cells(
    Py_ssize_t n, Model m, Cells c, Terrain z, array level, array H, Fluxes f, Cells out, array heat, array work,
    double r, double dt, double* highest_temperature,
) noexcept nogil:
    """The pressure comes from the masses and the energy, not from the linear solve, so errors cannot pile up."""
    cdef Py_ssize_t i
    cdef int64_t most = 0
    cdef double C, gain
    for i in range(n):
        out.mG[i], out.mL[i] = c.mG[i] + (f.mG[i] - f.mG[i + 1]), flushed(c.mL[i] + (f.mL[i] - f.mL[i + 1]))
        out.uG[i] = centred(out.face_uG, f.mG, i, r * out.mG[i])
        out.uL[i] = centred(out.face_uL, f.mL, i, r * out.mL[i])
        work[i] = -cell_head(&m, &z, level, i) * (f.mG[i] + f.mG[i + 1] + f.mL[i] + f.mL[i + 1])
        out.E[i] = c.E[i] + (f.E[i] - f.E[i + 1]) + work[i]
        C = capacity(&m, &out, i)
        gain = dt * (H[i] * (z.ambient[i] * C - internal_energy(&out, i)) + m.heating * C) / (C + dt * H[i])
        heat[i] = gain
        out.E[i] += gain
        recover(&m, &out, i)
        most = faster(most, out.T[i], is_valid(&m, out.p[i], out.T[i], out.a[i], out.mG[i]))
    highest_temperature[0] = from_bits(most)
