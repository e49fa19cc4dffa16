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


cdef vectorised spread(
    Py_ssize_t radii, Py_ssize_t n, array radius, double scale, array tau, array stress
) noexcept nogil:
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


cdef inline double without_denormals(double x) noexcept nogil:
    return 0.0 if fabs(x) < 1e-150 else x


cdef inline void take_stresses(Py_ssize_t n, array tau, array tau_old, array tau_sum) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        tau_sum[i] += fabs(tau_old[i])
        tau_old[i] = tau[i]


cdef vectorised step_solvent(
    Py_ssize_t radii, Py_ssize_t n, array tau_old, array tau, array solvent, array fluidity, array decay, array uptake,
    array viscous, array tau_sum
) noexcept nogil:
    cdef Py_ssize_t i, j, k
    for i in range(n):
        viscous[i] = 0.0
    for j in range(radii):
        for i in range(n):
            k = j * n + i
            solvent[k] = without_denormals(
                (decay[k] * (solvent[k] - fluidity[k] * tau_old[i]) - uptake[k] * tau_old[i])
                + (fluidity[k] + uptake[k]) * tau[i])
            viscous[i] += fluidity[k]
    take_stresses(n, tau, tau_old, tau_sum)


cdef vectorised enter_stride(
    Py_ssize_t radii, Py_ssize_t n, double per_period, array end, array tau, array decay, array uptake, array fluidity,
    array solvent, array rise, array gain, array rise_sum, array gain_sum, array slope, array intercept
) noexcept nogil:
    """Within a long stride, `solvent` holds only the part that does not follow the stress at once.

    Each period turns that into decay * solvent + gain * stress.
    """
    cdef Py_ssize_t i, j, k
    for i in range(n):
        rise_sum[i], gain_sum[i], slope[i], intercept[i] = 0.0, 0.0, 0.0, 0.0
    for j in range(radii):
        for i in range(n):
            k = j * n + i
            rise[k] = (end[k] - fluidity[k]) * per_period
            gain[k] = decay[k] * (uptake[k] - rise[k]) - uptake[k]
            solvent[k] -= (fluidity[k] + uptake[k]) * tau[i]
            rise_sum[i] += rise[k]
            gain_sum[i] += gain[k]
            slope[i] += (fluidity[k] + rise[k]) + uptake[k]
            intercept[i] += decay[k] * solvent[k] + gain[k] * tau[i]


cdef vectorised step_within_stride(
    Py_ssize_t radii, Py_ssize_t n, array tau_old, array tau, array solvent, array decay, array gain, array rise_sum,
    array gain_sum, array slope, array intercept, array viscous, array tau_sum
) noexcept nogil:
    cdef Py_ssize_t i, j, k
    for i in range(n):
        intercept[i] = gain_sum[i] * tau[i]
        slope[i] += rise_sum[i]
        viscous[i] += rise_sum[i]
    for j in range(radii):
        for i in range(n):
            k = j * n + i
            solvent[k] = decay[k] * solvent[k] + gain[k] * tau_old[i]
            intercept[i] += decay[k] * solvent[k]
    take_stresses(n, tau, tau_old, tau_sum)


cdef vectorised leave_stride(
    Py_ssize_t radii, Py_ssize_t n, double taken, array tau, array rise, array uptake, array fluidity, array solvent
) noexcept nogil:
    cdef Py_ssize_t i, j, k
    for j in range(radii):
        for i in range(n):
            k = j * n + i
            fluidity[k] += taken * rise[k]
            solvent[k] = without_denormals(solvent[k] + (fluidity[k] + uptake[k]) * tau[i])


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


cdef vectorised blend(Py_ssize_t n, array start, array end, double share, array out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = start[i] + share * (end[i] - start[i])


cdef void advance(Gel* gel, GelRow* row, double periods, double scale, double* tau, double* lam_new) noexcept nogil:
    spread(row.radii + 1, row.n, row.radius, scale, tau, row.stress)
    advance_structure(gel, periods, whole_blocks((row.radii + 1) * row.n), row.stress, row.lam, lam_new)


cdef void linearise(Gel* gel, GelRow* row, double* tau) noexcept nogil:
    """Advance the structure by one period under a wall stress, and find the slope and the intercept."""
    cdef Py_ssize_t n = whole_blocks(row.radii * row.n)
    advance(gel, row, 1.0, 1.0, tau, row.lam_end)
    set_fluidity(n, row.lam_end, row.moment, row.fluidity)
    set_elasticity(gel, n, row.lam_end, row.moment, row.decay, row.uptake)
    integrate_radius(
        row.radii, row.n, row.tau_old, row.solvent, row.fluidity, row.decay, row.uptake, row.slope, row.intercept)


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
    if row.stride.length > 1.0:
        leave_stride(row.radii, row.n, row.stride.taken, row.tau_old, row.rise, row.uptake, row.fluidity, row.solvent)
    cdef double length = finish_stride(gel, row) if row.stride.taken else 1.0
    row.stride[0] = Stride(1.0 if cut_short else length, 0.0, 0.0)
    memcpy(row.tau_start, row.tau_old, row.n * sizeof(double))
    if row.stride.length == 1.0:
        linearise(gel, row, row.tau_old)
        return
    memset(row.tau_sum, 0, row.n * sizeof(double))
    advance(gel, row, length, 1.0, row.tau_old, row.lam_end)
    blend(n, row.lam, row.lam_end, 0.5 + 0.5 / length, row.spare)
    set_elasticity(gel, n, row.spare, row.moment, row.decay, row.uptake)
    set_fluidity(n, row.lam_end, row.moment, row.spare)
    enter_stride(
        row.radii, row.n, 1.0 / length, row.spare, row.tau_old, row.decay, row.uptake, row.fluidity, row.solvent,
        row.rise, row.gain, row.rise_sum, row.gain_sum, row.slope, row.intercept)


cdef double unsteadiness(Gel* gel, GelRow* row, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
    """Of some points' new stresses, which is also noted for the stride. Above 1, it must be cut short."""
    cdef double widest = 0.0
    widest_change(n, row.tau_start + first, row.tau + first, 1.0 / gel.per_stress_scale, &widest)
    row.stride.unsteadiness = larger(widest / MOST_STRESS_CHANGE, row.stride.unsteadiness)
    return widest / MOST_STRESS_CHANGE


cdef void accept_step(GelRow* row) noexcept nogil:
    if row.stride.length == 1.0:
        step_solvent(
            row.radii, row.n, row.tau_old, row.tau, row.solvent, row.fluidity, row.decay, row.uptake, row.viscous,
            row.tau_sum)
    else:
        step_within_stride(
            row.radii, row.n, row.tau_old, row.tau, row.solvent, row.decay, row.gain, row.rise_sum, row.gain_sum,
            row.slope, row.intercept, row.viscous, row.tau_sum)
    row.stride.taken += 1.0
