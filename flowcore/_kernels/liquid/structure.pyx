"""A gel's structure and what follows from it. Both tables are piecewise linear, and a float's bits pick the row."""
from libc.math cimport fabs
from libc.stdint cimport int64_t

from common.elementary cimport bounded_exp, bounded_log, rough_exp
from common.simd cimport array, from_bits, larger, smaller, vectorised

import numpy as np

cdef enum:
    KNOT_SHIFT = 45  # 128 knots per octave
    FIRST_KEY = (1023 - 30) * 128
    KNOTS = 70 * 128 + 1

cdef double FIRST_KNOT = from_bits(<int64_t> FIRST_KEY << KNOT_SHIFT)
cdef double LAST_KNOT = from_bits(<int64_t> (FIRST_KEY + KNOTS - 1) << KNOT_SHIFT)


def knots():
    """Where the tables' rows start: in stress over the stress scale, and in lam."""
    return ((FIRST_KEY + np.arange(KNOTS, dtype=np.int64)) << KNOT_SHIFT).view(np.float64)


cdef inline double approach(double lam, double lam_eq, double top, double bottom) noexcept nogil:
    """Relax over x = top / bottom time constants. 1 / (1 + x + x^2 / 2) never overshoots."""
    cdef double square = bottom * bottom
    return lam_eq + (lam - lam_eq) * (square / (square + top * (bottom + 0.5 * top)))


cdef inline double capped_exp(double x) noexcept nogil:
    return bounded_exp(smaller(larger(x, -150.0), 150.0))


cdef vectorised within_knots(Py_ssize_t n, double scale, array x, array out) noexcept nogil:
    cdef double lowest = FIRST_KNOT, highest = LAST_KNOT
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = smaller(larger(fabs(x[i]) * scale, lowest), highest)


cdef vectorised relax(Gel* gel, double relaxation, Py_ssize_t n, array lam, array lam_new) noexcept nogil:
    """`lam_new` holds lam_eq at first."""
    cdef double per_lam_0 = gel.per_lam_0, a = gel.a, b = gel.b, x, lam_eq, build_up, breakdown, gap
    cdef Py_ssize_t i
    if a == 1.0 and b == 1.0:
        for i in range(n):
            lam_eq = lam_new[i]
            x = lam[i] * lam_eq
            lam_new[i] = approach(lam[i], lam_eq, relaxation * (lam[i] + lam_eq - x * per_lam_0), x * lam_eq)
        return
    for i in range(n):
        lam_eq = lam_new[i]
        x = 1.0 / lam_eq
        build_up = capped_exp(a * bounded_log(larger(1.0 / lam[i] - per_lam_0, 1e-300)))
        breakdown = capped_exp(b * bounded_log(lam[i] * x) + a * bounded_log(larger(x - per_lam_0, 1e-300)))
        gap = fabs(lam_eq - lam[i]) + 1e-100  # at equilibrium the rate is 0 / 0, and of no effect
        lam_new[i] = approach(lam[i], lam_eq, relaxation * fabs(build_up - breakdown), gap)


cdef void advance_structure(
    Gel* gel, double periods, Py_ssize_t n, double* stress, double* lam, double* lam_new
) noexcept nogil:
    within_knots(n, gel.per_stress_scale, stress, lam_new)
    gel.loops.lines(n, gel.equilibrium, KNOT_SHIFT, FIRST_KEY, lam_new, lam_new, NULL)
    relax(gel, periods * gel.relaxation, n, lam, lam_new)


cdef vectorised weighted_exponentials(Py_ssize_t n, array lam, array moment, array fluidity) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        fluidity[i] = moment[i] * rough_exp(-lam[i])


cdef void set_fluidity(Py_ssize_t n, double* lam, double* moment, double* fluidity) noexcept nogil:
    """Times each point's moment, like the uptake."""
    weighted_exponentials(n, lam, moment, fluidity)


cdef vectorised multiply(Py_ssize_t n, array factor, array x) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        x[i] *= factor[i]


cdef void set_elasticity(
    Gel* gel, Py_ssize_t n, double* lam, double* moment, double* decay, double* uptake
) noexcept nogil:
    """An inelastic gel leaves both at zero."""
    if gel.elasticity:
        within_knots(n, 1.0, lam, decay)
        gel.loops.lines(n, gel.elasticity, KNOT_SHIFT, FIRST_KEY, decay, decay, uptake)
        multiply(n, moment, uptake)
