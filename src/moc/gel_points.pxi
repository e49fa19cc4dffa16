# One time step of the de Souza Mendes-Thompson equations at independent points.
#
#   lam       structure parameter, in (0, lam_0]; lam_eq is its equilibrium value at the local stress
#   f         exp(-lam), the infinite-shear viscosity over the structural one
#   g         solvent stress, infinite-shear viscosity times shear rate
#   E, q      in one step, the share of g that remains, and the share of a change in stress that g takes up
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

from common.elementary cimport bounded_exp, bounded_log, rough_exp
from common.simd cimport array, from_bits, indices, larger, smaller, to_bits, vectorised
from common.table_rows cimport LINE, TWO_LINES, evaluate_rows

import numpy as np

# Both tables are piecewise linear. A float's exponent and top mantissa bits pick the row.
cdef enum:
    KNOT_SHIFT = 45  # 128 knots per octave
    KEY_OF_KNOT_0 = (1023 - 30) * 128
    KNOTS = 70 * 128 + 1

cdef double FIRST_KNOT = from_bits(<int64_t> KEY_OF_KNOT_0 << KNOT_SHIFT)
cdef double LAST_KNOT = from_bits(<int64_t> (KEY_OF_KNOT_0 + KNOTS - 1) << KNOT_SHIFT)


def gel_knots():
    """Where the tables' rows start: in stress over the stress scale, and in lam."""
    return ((KEY_OF_KNOT_0 + np.arange(KNOTS, dtype=np.int64)) << KNOT_SHIFT).view(np.float64)


cdef struct Gel:
    double* equilibrium  # against stress: intercept and slope of lam_eq
    double* elasticity  # against lam: intercept and slope of E, then of q; NULL if inelastic
    double per_stress_scale
    double per_lam_0
    double relaxation  # time step / equilibrium time
    double a
    double b


cdef inline int knot_of(double x) noexcept nogil:
    return <int> ((<uint64_t> to_bits(x) >> KNOT_SHIFT) - KEY_OF_KNOT_0)


cdef inline double approach(double lam, double lam_eq, double top, double bottom) noexcept nogil:
    """Relax over x = top / bottom time constants. 1 / (1 + x + x^2 / 2) never overshoots."""
    cdef double square = bottom * bottom
    return lam_eq + (lam - lam_eq) * (square / (square + top * (bottom + 0.5 * top)))


cdef inline double capped_exp(double x) noexcept nogil:
    return bounded_exp(smaller(larger(x, -150.0), 150.0))


cdef vectorised advance_structure(
    Gel* gel, Py_ssize_t n, array stress, array lam, array lam_new, indices offset
) noexcept nogil:
    cdef double per_scale = gel.per_stress_scale, per_lam_0 = gel.per_lam_0, relaxation = gel.relaxation
    cdef double a = gel.a, b = gel.b, lowest = FIRST_KNOT, highest = LAST_KNOT
    cdef double x, lam_eq, build_up, breakdown, gap
    cdef Py_ssize_t i
    for i in range(n):
        lam_new[i] = smaller(larger(fabs(stress[i]) * per_scale, lowest), highest)
        offset[i] = 2 * knot_of(lam_new[i])
    evaluate_rows(LINE, n, gel.equilibrium, offset, lam_new, lam_new, NULL)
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


cdef vectorised linearise_stress(
    Gel* gel, Py_ssize_t n, array lam, array g, array stress, array f, array gain, array rest, indices offset
) noexcept nogil:
    """At the new structure, g_new = gain * new stress + rest, for a stress that is linear in time."""
    cdef double decay, elastic, lowest = FIRST_KNOT
    cdef Py_ssize_t i
    for i in range(n):
        f[i] = rough_exp(-lam[i])
        offset[i] = 4 * knot_of(larger(lam[i], lowest))
    if not gel.elasticity:
        for i in range(n):
            gain[i], rest[i] = f[i], 0.0
        return
    evaluate_rows(TWO_LINES, n, gel.elasticity, offset, lam, rest, gain)
    for i in range(n):
        decay, elastic = rest[i], gain[i]
        gain[i] = f[i] + elastic
        rest[i] = decay * g[i] - (decay * f[i] + elastic) * stress[i]
