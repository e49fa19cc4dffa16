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


def closures(Model m, state):
    """Each closure by name, for rows of holdup, gas density, gas and liquid velocity, and the slope's cosine."""
    names = "a", "angle", "chord", "level", "K_G", "K_L", "K_I", "dP", "H", "relative_slip", "wave_growth"
    cdef Py_ssize_t n = state.shape[1]
    found = np.zeros((len(names), n))
    if n == 0:
        return dict(zip(names, found))
    cdef Sections x = Sections(doubles(found[0]), doubles(found[1]), doubles(found[2]), doubles(found[3]))
    cdef Motion w = Motion(doubles(state[1]), doubles(state[2]), doubles(state[3]), doubles(state[4]))
    if m.wet:
        find_sections(n, doubles(state[0]), x)
        find_drags(n, m, x, w, Drags(doubles(found[4]), doubles(found[5]), doubles(found[6]), doubles(found[7])))
        find_conductances(n, m, x, w, doubles(found[8]))
        raise_peaks(n, m, x, w, doubles(found[9]), doubles(found[10]))
        found[9:] = np.sqrt(found[9:])
    else:
        find_dry_drags(n, m, w.rho_G, w.uG, doubles(found[4]))
        find_dry_conductances(n, m, w.rho_G, w.uG, doubles(found[8]))
    return dict(zip(names, found))
