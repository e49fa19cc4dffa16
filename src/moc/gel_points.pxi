# One time step of the de Souza Mendes-Thompson equations at independent points.
#
#   lam       structure parameter, in (0, lam_0]; lam_eq is its equilibrium value at the local stress
#   f         exp(-lam), the infinite-shear viscosity over the structural one
#   g         solvent stress, infinite-shear viscosity times shear rate
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

from common.elementary cimport bounded_exp, bounded_log
from common.simd cimport array, from_bits, indices, larger, smaller, to_bits, vectorised

import numpy as np

cdef enum:
    KNOT_SHIFT = 45  # 128 knots per octave
    KEY_OF_KNOT_0 = (1023 - 20) * 128
    KNOTS = 60 * 128 + 1

cdef double FIRST_KNOT = from_bits(<int64_t> KEY_OF_KNOT_0 << KNOT_SHIFT)
cdef double LAST_KNOT = from_bits(<int64_t> (KEY_OF_KNOT_0 + KNOTS - 1) << KNOT_SHIFT)


def equilibrium_knots():
    """The stresses, over the stress scale, between which lam_eq is linear."""
    return ((KEY_OF_KNOT_0 + np.arange(KNOTS, dtype=np.int64)) << KNOT_SHIFT).view(np.float64)


cdef struct Gel:
    double* equilibrium  # lam_eq and its slope, at each knot
    double per_stress_scale
    double per_lam_0
    double relaxation  # time step / equilibrium time
    double stiffness  # time step * shear modulus / infinite-shear viscosity; 0 if inelastic
    double a
    double b
    double m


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
    cdef array table = gel.equilibrium
    cdef uint64_t key
    cdef Py_ssize_t i
    for i in range(n):
        x = smaller(larger(fabs(stress[i]) * per_scale, lowest), highest)
        key = <uint64_t> to_bits(x) >> KNOT_SHIFT
        offset[i] = <int> (2 * (key - KEY_OF_KNOT_0))
        lam_new[i] = x - from_bits(<int64_t> (key << KNOT_SHIFT))
    for i in range(n):
        lam_new[i] = table[offset[i]] + table[offset[i] + 1] * lam_new[i]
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
    Gel* gel, Py_ssize_t n, array lam, array g, array stress, array f, array gain, array rest
) noexcept nogil:
    """At the new structure, g_new = gain * new stress + rest, for a stress that is linear in time."""
    cdef double m = gel.m, per_lam_0 = gel.per_lam_0, stiffness = gel.stiffness
    cdef double y, solid, mean, decay, elastic
    cdef Py_ssize_t i
    for i in range(n):
        f[i] = bounded_exp(-lam[i])
    if stiffness == 0.0:
        for i in range(n):
            gain[i], rest[i] = f[i], 0.0
        return
    for i in range(n):  # the modulus overflows as lam tends to 0
        gain[i] = bounded_exp(smaller(m * (1.0 / lam[i] - per_lam_0), 150.0))
    for i in range(n):  # y / solid is the step over the retardation time
        y, solid = stiffness * gain[i], 1.0 - f[i]
        mean = solid + 0.5 * y
        decay = solid * solid / (solid * solid + y * mean)
        elastic = decay * mean
        gain[i] = f[i] + elastic
        rest[i] = decay * g[i] - (decay * f[i] + elastic) * stress[i]
