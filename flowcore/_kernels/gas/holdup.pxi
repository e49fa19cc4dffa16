# The equilibrium holdup: that at which both phases need the same pressure gradient.

# Uphill there can be three roots. They are told apart on a grid that is even in ln(a / (1 - a)).
cdef extern from *:
    const double SCAN_START "(-24.0)"
    const double SCAN_STEP "0.125"

cdef enum:
    SCAN_BLOCK = 32
    SCAN_BLOCKS = 9


cdef struct Layers:
    Model* model
    double rho_G, j_G, j_L  # superficial velocities, not negative
    double sine, cosine
    double a  # the last one tried


cdef inline double imbalance(Layers* f, Model* m, double a, FrictionLaw law) noexcept nogil:
    """Per volume of each phase, the force that holds the gas back less the one that holds the liquid back.

    Scaled by the sum of the forces' sizes, it rises from -1 for a thin film to 1 for a full pipe.
    """
    cdef double per_both = 1.0 / (a * (1.0 - a))
    cdef double uG = f.j_G * a * per_both, uL = f.j_L * (1.0 - a) * per_both
    cdef Drag K = drag(m, section_at(a), f.rho_G, uG, uL, f.cosine, law)
    cdef double walls_G = K.G * uG * a, walls_L = K.L * uL * (1.0 - a), interface = K.I * (uG - uL)
    cdef double weight = buoyancy(m, f.rho_G) * GRAVITY * f.sine * a * (1.0 - a)
    return (walls_G - walls_L + interface - weight) / (walls_G + walls_L + fabs(interface) + fabs(weight) + 1e-300)


cdef double imbalance_at(void* context, double odds) noexcept nogil:
    cdef Layers* f = <Layers*> context
    if fabs(odds) > 27.0:  # within a trace of one phase alone
        f.a = 1.0 if odds > 0.0 else TRACE
        return 0.0
    f.a = 1.0 / (1.0 + exp(-odds))
    return imbalance(f, f.model, f.a, <FrictionLaw> f.model.law)


cdef vectorised scan_block(Layers f, Model m, int first, array out) noexcept nogil:
    cdef int i
    for i in range(SCAN_BLOCK):
        out[i] = 1.0 / (1.0 + bounded_exp(-SCAN_START - SCAN_STEP * (first + i)))
    if m.law == COLEBROOK:
        for i in range(SCAN_BLOCK):
            out[i] = imbalance(&f, &m, out[i], COLEBROOK)
    elif m.law == MOODY:
        for i in range(SCAN_BLOCK):
            out[i] = imbalance(&f, &m, out[i], MOODY)
    else:
        for i in range(SCAN_BLOCK):
            out[i] = imbalance(&f, &m, out[i], CONSTANT)


cdef int scan_roots(Layers* f, int most, double* smallest) noexcept nogil:
    """Count the changes of sign, up to `most`, and estimate the odds at the first."""
    cdef double values[SCAN_BLOCK]
    cdef double last = -1.0
    cdef int block, i, count = 0
    smallest[0] = SCAN_START + SCAN_STEP * SCAN_BLOCK * SCAN_BLOCKS
    for block in range(SCAN_BLOCKS):
        scan_block(f[0], f.model[0], block * SCAN_BLOCK, values)
        for i in range(SCAN_BLOCK):
            if (values[i] > 0.0) != (last > 0.0):
                if count == 0:
                    smallest[0] = SCAN_START + SCAN_STEP * (block * SCAN_BLOCK + i - values[i] / (values[i] - last))
                count += 1
                if count == most:
                    return count
            last = values[i]
    return count


cdef double equilibrium_holdup(Layers* f, double guess, bint smallest) noexcept nogil:
    """The smallest root, or one near the guess. It is 1 where nothing carries the liquid; without friction, no slip."""
    if f.j_L == 0.0:
        return 0.0
    if f.model.fanning == 0.0:
        return f.j_L / (f.j_L + f.j_G)
    cdef double odds = log(guess / (1.0 - guess)) if 1e-11 < guess < 1.0 - 1e-11 else -3.0
    if smallest and f.sine > 0.0:
        scan_roots(f, 1, &odds)
    odds = find_root(imbalance_at, f, odds, 1.3, 1e-12)
    return f.a if odds == odds else NAN


def equilibrium_holdups(Model m, flow):
    """The smallest holdup and the number of roots, for rows of gas density, j_G, j_L and the slope's sine."""
    cdef Py_ssize_t i, n = flow.shape[1]
    holdups, counts = np.empty(n), np.ones(n, dtype=np.intp)
    cdef double* rows = doubles(flow)
    cdef double* a = doubles(holdups)
    cdef Py_ssize_t* count = integers(counts)
    cdef double odds, sine
    cdef Layers f
    with nogil:
        for i in range(n):
            sine = rows[3 * n + i]
            f = Layers(&m, rows[i], rows[n + i], rows[2 * n + i], sine, sqrt(1.0 - sine * sine), 0.0)
            a[i] = equilibrium_holdup(&f, a[i - 1] if i else 0.0, True)
            if sine > 0.0 and f.j_L > 0.0:
                count[i] = scan_roots(&f, 3, &odds)
    return holdups, counts
