# The closures over arrays. Each is a loop of its own: short loops overlap their long chains of operations.


cdef vectorised find_sections(Py_ssize_t n, array a, Sections out) noexcept nogil:
    cdef Py_ssize_t i
    cdef Section x
    for i in range(n):
        x = section_at(a[i])
        out.a[i], out.angle[i], out.chord[i], out.level[i] = x.a, x.angle, x.chord, x.level


cdef vectorised find_drags(Py_ssize_t n, Model m, Sections x, Motion w, Drags out) noexcept nogil:
    cdef Py_ssize_t i
    cdef Drag K
    if m.law == COLEBROOK:
        for i in range(n):
            K = drag(&m, section_in(&x, i), w.rho_G[i], w.uG[i], w.uL[i], w.cosine[i], COLEBROOK)
            out.G[i], out.L[i], out.I[i] = K.G, K.L, K.I
    elif m.law == MOODY:
        for i in range(n):
            K = drag(&m, section_in(&x, i), w.rho_G[i], w.uG[i], w.uL[i], w.cosine[i], MOODY)
            out.G[i], out.L[i], out.I[i] = K.G, K.L, K.I
    else:
        for i in range(n):
            K = drag(&m, section_in(&x, i), w.rho_G[i], w.uG[i], w.uL[i], w.cosine[i], CONSTANT)
            out.G[i], out.L[i], out.I[i] = K.G, K.L, K.I
    for i in range(n):
        out.dP[i] = interfacial_pressure(&m, section_in(&x, i), w.rho_G[i], w.uG[i] - w.uL[i], w.cosine[i])


cdef vectorised find_conductances(Py_ssize_t n, Model m, Sections x, Motion w, array H) noexcept nogil:
    cdef Py_ssize_t i
    if m.resistance >= 0.0:
        for i in range(n):
            H[i] = conductance(&m, section_in(&x, i), w.rho_G[i], w.uG[i], w.uL[i])


cdef vectorised find_dry_drags(Py_ssize_t n, Model m, array rho, array u, array K) noexcept nogil:
    cdef Py_ssize_t i
    if m.law == COLEBROOK:
        for i in range(n):
            K[i] = dry_drag(&m, rho[i] * speed(u[i]), COLEBROOK)
    elif m.law == MOODY:
        for i in range(n):
            K[i] = dry_drag(&m, rho[i] * speed(u[i]), MOODY)
    else:
        for i in range(n):
            K[i] = dry_drag(&m, rho[i] * speed(u[i]), CONSTANT)


cdef vectorised find_dry_conductances(Py_ssize_t n, Model m, array rho, array u, array H) noexcept nogil:
    cdef Py_ssize_t i
    if m.resistance >= 0.0:
        for i in range(n):
            H[i] = dry_conductance(&m, rho[i] * u[i])


cdef vectorised raise_peaks(Py_ssize_t n, Model m, Sections x, Motion w, array slip, array growth) noexcept nogil:
    """Both as squares."""
    cdef Py_ssize_t i
    cdef Section each
    for i in range(n):
        each = section_in(&x, i)
        slip[i] = larger(relative_slip_squared(&m, each, w.rho_G[i], w.uG[i] - w.uL[i], w.cosine[i]), slip[i])
        growth[i] = larger(wave_growth_squared(&m, each, w.rho_G[i], w.uG[i], w.cosine[i]), growth[i])


def closures(Model m, double[:, ::1] state):
    """Each closure by name, for rows of holdup, gas density, gas and liquid velocity, and the slope's cosine."""
    names = "a", "angle", "chord", "level", "K_G", "K_L", "K_I", "dP", "H", "relative_slip", "wave_growth"
    cdef Py_ssize_t n = state.shape[1]
    found = np.zeros((len(names), n))
    if n == 0:
        return dict(zip(names, found))
    cdef double[:, ::1] out = found
    cdef Sections x = Sections(&out[0, 0], &out[1, 0], &out[2, 0], &out[3, 0])
    cdef Motion w = Motion(&state[1, 0], &state[2, 0], &state[3, 0], &state[4, 0])
    if m.wet:
        find_sections(n, &state[0, 0], x)
        find_drags(n, m, x, w, Drags(&out[4, 0], &out[5, 0], &out[6, 0], &out[7, 0]))
        find_conductances(n, m, x, w, &out[8, 0])
        raise_peaks(n, m, x, w, &out[9, 0], &out[10, 0])
        found[9:] = np.sqrt(found[9:])
    else:
        find_dry_drags(n, m, w.rho_G, w.uG, &out[4, 0])
        find_dry_conductances(n, m, w.rho_G, w.uG, &out[8, 0])
    return dict(zip(names, found))
