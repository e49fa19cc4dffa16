"""A gel's constitutive equations, integrated over the radius at a row of grid points.

The structure is advanced with the old stress, which makes the flow rate linear in the new one. It moves far more slowly
than sound, so one advance serves for a stride of periods, over which the fluidity is taken as linear in time. The
advance is then repeated with the stride's mean stress, and what that corrects sets the next stride's length.
"""
from libc.math cimport fabs, floor
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from common.simd cimport array, from_bits, larger, smaller, to_bits, vectorised
from flowcore._kernels.liquid.packed cimport BLOCK
from flowcore._kernels.liquid.structure cimport Gel, advance_structure, set_elasticity, set_fluidity

cdef double LONGEST_STRIDE = 64.0, SHORTEST_STRIDE = 3.0  # a shorter one would save nothing
# Within one stride: the change of lam, its correction, and the change of the wall stress as a share of itself.
cdef double MOST_CHANGE = 0.02, MOST_CORRECTION = 2e-4, MOST_STRESS_CHANGE = 0.05


cdef inline Py_ssize_t whole_blocks(Py_ssize_t n) noexcept nogil:
    return (n + BLOCK - 1) // BLOCK * BLOCK


cdef vectorised spread(Py_ssize_t radii, Py_ssize_t n, array radius, double scale, array tau, array stress) noexcept nogil:
    cdef Py_ssize_t i, j
    for j in range(radii):
        for i in range(n):
            stress[j * n + i] = (radius[j] * scale) * tau[i]


cdef vectorised integrate_radius(
    Py_ssize_t radii, Py_ssize_t n, array tau, array solvent, array fluidity, array decay, array uptake, array slope,
    array intercept
) noexcept nogil:
    """For a stress that is linear in time, at a frozen structure."""
    cdef Py_ssize_t i, j, k
    for i in range(n):
        slope[i], intercept[i] = 0.0, 0.0
    for j in range(radii):
        for i in range(n):
            k = j * n + i
            slope[i] += fluidity[k] + uptake[k]
            intercept[i] += decay[k] * (solvent[k] - fluidity[k] * tau[i]) - uptake[k] * tau[i]


cdef inline void step_block(
    Py_ssize_t radii, Py_ssize_t n, array tau_old, array tau, array solvent, array fluidity, array rise, array decay,
    array uptake, array slope, array intercept, array viscous
) noexcept nogil:
    """It also linearises the next period, as if the stride went on. The sums of one block stay in registers."""
    cdef double sums[3][BLOCK]
    cdef double value, rising
    cdef Py_ssize_t i, j, k
    for i in range(BLOCK):
        sums[0][i], sums[1][i], sums[2][i] = 0.0, 0.0, 0.0
    for j in range(radii):
        for i in range(BLOCK):
            k = j * n + i
            value = (decay[k] * (solvent[k] - fluidity[k] * tau_old[i]) - uptake[k] * tau_old[i]) + (
                fluidity[k] + uptake[k]) * tau[i]
            value = 0.0 if fabs(value) < 1e-150 else value  # a dying wave would reach the denormals
            rising = fluidity[k] + rise[k]
            sums[0][i] += fluidity[k]
            sums[1][i] += rising + uptake[k]
            sums[2][i] += decay[k] * (value - rising * tau[i]) - uptake[k] * tau[i]
            solvent[k], fluidity[k] = value, rising
    for i in range(BLOCK):
        viscous[i], slope[i], intercept[i] = sums[0][i], sums[1][i], sums[2][i]


cdef inline void take_stresses(Py_ssize_t n, array tau, array tau_old, array tau_sum) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        tau_sum[i] += fabs(tau_old[i])
        tau_old[i] = tau[i]


cdef vectorised step_solvent(GelRow* row) noexcept nogil:
    cdef Py_ssize_t block, i
    for block in range(row.n // BLOCK):
        i = block * BLOCK
        step_block(
            row.radii, row.n, row.tau_old + i, row.tau + i, row.solvent + i, row.fluidity + i, row.rise + i,
            row.decay + i, row.uptake + i, row.slope + i, row.intercept + i, row.viscous + i)
    take_stresses(row.n, row.tau, row.tau_old, row.tau_sum)


cdef vectorised widest_gap(Py_ssize_t n, array x, array y, double* widest) noexcept nogil:
    """Sizes order as their bits do, and an integer maximum vectorises."""
    cdef int64_t bits = 0
    cdef Py_ssize_t i
    for i in range(n):
        bits = max(bits, to_bits(fabs(x[i] - y[i])))
    widest[0] = from_bits(bits)


cdef vectorised widest_change(Py_ssize_t n, array start, array now, double least, double* widest) noexcept nogil:
    cdef int64_t bits = 0
    cdef Py_ssize_t i
    for i in range(n):
        bits = max(bits, to_bits(fabs(now[i] - start[i]) / larger(fabs(start[i]), least)))
    widest[0] = from_bits(bits)


cdef vectorised aim_fluidity(Py_ssize_t n, double per_period, array end, array fluidity, array rise) noexcept nogil:
    cdef double last
    cdef Py_ssize_t i
    for i in range(n):
        last = fluidity[i] - rise[i]
        rise[i] = (end[i] - last) * per_period
        fluidity[i] = last + rise[i]


cdef vectorised blend(Py_ssize_t n, array start, array end, double share, array out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = start[i] + share * (end[i] - start[i])


cdef void advance(Gel* gel, GelRow* row, double periods, double scale, double* tau, double* lam_new) noexcept nogil:
    spread(row.radii + 1, row.n, row.radius, scale, tau, row.stress)
    advance_structure(gel, periods, whole_blocks((row.radii + 1) * row.n), row.stress, row.lam, lam_new)


cdef void integrate(GelRow* row) noexcept nogil:
    integrate_radius(
        row.radii, row.n, row.tau_old, row.solvent, row.fluidity, row.decay, row.uptake, row.slope, row.intercept)


cdef void linearise(Gel* gel, GelRow* row, double* tau) noexcept nogil:
    """Advance the structure by one period under a wall stress, and find the slope and the intercept."""
    cdef Py_ssize_t n = whole_blocks(row.radii * row.n)
    advance(gel, row, 1.0, 1.0, tau, row.lam_end)
    set_fluidity(n, row.lam_end, row.moment, row.fluidity)
    set_elasticity(gel, n, row.lam_end, row.moment, row.decay, row.uptake)
    integrate(row)


cdef double finish_stride(Gel* gel, GelRow* row) noexcept nogil:
    """Bring lam up to the present, and return how long the next stride may be."""
    cdef Py_ssize_t n = (row.radii + 1) * row.n
    cdef double taken = row.stride.taken, change = 0.0, correction = 0.0, length = 4.0
    cdef double* reached = row.lam_end
    if row.stride.length > 1.0:
        reached = row.spare
        advance(gel, row, taken, 1.0 / taken, row.tau_sum, reached)
        blend(n, row.lam, row.lam_end, taken / row.stride.length, row.stress)
        widest_gap(n, row.stress, reached, &correction)
        length = taken * (2.0 if 4.0 * correction < MOST_CORRECTION else 1.0 if correction < MOST_CORRECTION else 0.5)
    length = smaller(length, 0.5 * taken / row.stride.unsteadiness)
    if length >= SHORTEST_STRIDE:
        widest_gap(n, row.lam, reached, &change)
    memcpy(row.lam, reached, n * sizeof(double))
    length = floor(smaller(smaller(length, MOST_CHANGE * taken / change), LONGEST_STRIDE))
    return length if length >= SHORTEST_STRIDE else 1.0


cdef void renew_structure(Gel* gel, GelRow* row, bint cut_short) noexcept nogil:
    """Begin a stride, which is of one period if the last one is cut short."""
    cdef Py_ssize_t n = row.radii * row.n
    cdef double length = finish_stride(gel, row) if row.stride.taken else 1.0
    cdef bint rising = row.stride.length > 1.0
    length = 1.0 if cut_short else length
    row.stride[0] = Stride(length, 0.0, 0.0)
    memcpy(row.tau_start, row.tau_old, row.n * sizeof(double))
    if length == 1.0:
        if rising:
            memset(row.rise, 0, n * sizeof(double))
        linearise(gel, row, row.tau_old)
        return
    memset(row.tau_sum, 0, row.n * sizeof(double))
    advance(gel, row, length, 1.0, row.tau_old, row.lam_end)
    set_fluidity(n, row.lam_end, row.moment, row.spare)
    aim_fluidity(n, 1.0 / length, row.spare, row.fluidity, row.rise)
    blend(n, row.lam, row.lam_end, 0.5 + 0.5 / length, row.spare)
    set_elasticity(gel, n, row.spare, row.moment, row.decay, row.uptake)
    integrate(row)


cdef double unsteadiness(Gel* gel, GelRow* row, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
    """Of some points' new stresses, which is also noted for the stride. Above 1, it must be cut short."""
    cdef double widest = 0.0
    widest_change(n, row.tau_start + first, row.tau + first, 1.0 / gel.per_stress_scale, &widest)
    row.stride.unsteadiness = larger(widest / MOST_STRESS_CHANGE, row.stride.unsteadiness)
    return widest / MOST_STRESS_CHANGE


cdef void accept_step(GelRow* row) noexcept nogil:
    step_solvent(row)
    row.stride.taken += 1.0
