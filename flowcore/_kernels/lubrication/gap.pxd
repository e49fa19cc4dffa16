# One gap: its unknowns, the stress across it, and the elimination of a and b.
from libc.math cimport sqrt

from common.simd cimport larger

cdef enum:
    BLOCK = 32
    MOST_POINTS = 64


cdef struct Fluid:
    double yield_stress, consistency, flow_index
    double floor  # a fluidity that keeps unyielded gaps from being singular


cdef struct Rule:
    int count
    double share[MOST_POINTS]  # of the way from a panel's inner end to its wall
    double weight[MOST_POINTS]


cdef struct Block:
    double upper[BLOCK]  # where the integrals stop
    double rm[BLOCK]
    double x[4][BLOCK]  # a, b, G, T
    double edge[2][BLOCK]  # of the unyielded stretch
    double psi[BLOCK]
    double gradient[4][BLOCK]
    double hessian[10][BLOCK]  # aa, ab, aG, aT, bb, bG, bT, GG, GT, TT


cdef struct Stress:
    double z, t
    double z_a, z_G, t_b, t_T  # their slopes in a, G, b and T


cdef struct Gap:
    double R
    double x[4]  # a, b, G, T
    double edge[2]
    # What is left once a and b are eliminated:
    double psi, flux_G, flux_T, S_GG, S_GT, S_TT
    double step[2]  # the Newton step in a and b that remains
    double follow[4]  # the change of a and of b per change of G, and the same for T
    double decrement, power


cdef inline Stress stress_at(Block* k, int i, double r) noexcept nogil:
    cdef double per_r = 1.0 / r, rm = k.rm[i]
    cdef double z_a = rm * per_r, z_G = 0.5 * (rm - r) * (rm + r) * per_r
    cdef double t_b = z_a * z_a, t_T = -z_G * per_r
    return Stress(k.x[0][i] * z_a + k.x[2][i] * z_G, k.x[1][i] * t_b + k.x[3][i] * t_T, z_a, z_G, t_b, t_T)


cdef inline double towards_stress(Block* k, int i, double r, double target, double side) noexcept nogil:
    """Along the tangent of the stress's path: to where its size is `target`, on one side, or else least."""
    cdef Stress s = stress_at(k, i, r)
    cdef double along_z = -s.z - k.x[2][i] * r, along_t = k.x[3][i] - 2.0 * s.t  # r times the slopes
    cdef double size = along_z * along_z + along_t * along_t + 1e-300, cross = s.z * along_t - s.t * along_z
    cdef double reach = sqrt(larger(target * target * size - cross * cross, 0.0)) if side != 0.0 else 0.0
    return r + r * (side * reach - (s.z * along_z + s.t * along_t)) / size


cdef inline void eliminate(Block* k, int i, Gap* g, double Ri, double omega) noexcept nogil:
    """The Schur complement of the Hessian's block in a and b, and Psi and its slopes at their predicted optimum."""
    cdef double aa = k.hessian[0][i], ab = k.hessian[1][i], aG = k.hessian[2][i], aT = k.hessian[3][i]
    cdef double bb = k.hessian[4][i], bG = k.hessian[5][i], bT = k.hessian[6][i]
    cdef double on_a = k.gradient[0][i], on_b = k.gradient[1][i], rm = k.rm[i]
    cdef double per_determinant = 1.0 / larger(aa * bb - ab * ab, 1e-14 * aa * bb)
    g.step[0], g.step[1] = (ab * on_b - bb * on_a) * per_determinant, (ab * on_a - aa * on_b) * per_determinant
    g.follow[0], g.follow[1] = (ab * bG - bb * aG) * per_determinant, (ab * aG - aa * bG) * per_determinant
    g.follow[2], g.follow[3] = (ab * bT - bb * aT) * per_determinant, (ab * aT - aa * bT) * per_determinant
    g.decrement = -(on_a * g.step[0] + on_b * g.step[1])
    g.power = k.gradient[0][i] * g.x[0] + k.gradient[2][i] * g.x[2] + (on_b - omega * rm * rm) * g.x[1] + (
        k.gradient[3][i] + 0.5 * omega * (rm - Ri) * (rm + Ri)) * g.x[3]
    g.psi = k.psi[i] - 0.5 * g.decrement
    g.flux_G = k.gradient[2][i] + aG * g.step[0] + bG * g.step[1]
    g.flux_T = k.gradient[3][i] + aT * g.step[0] + bT * g.step[1]
    # A thin sheared layer leaves these to cancellation, which must not make them indefinite.
    g.S_GG = k.hessian[7][i] * (1.0 + 1e-12) + aG * g.follow[0] + bG * g.follow[1]
    g.S_GT = k.hessian[8][i] + aG * g.follow[2] + bG * g.follow[3]
    g.S_TT = k.hessian[9][i] * (1.0 + 1e-12) + aT * g.follow[2] + bT * g.follow[3]
    g.edge[0], g.edge[1] = k.edge[0][i], k.edge[1][i]
