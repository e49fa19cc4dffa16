# Psi with its gradient and Hessian, for a block of gaps at a time. The loops run across the gaps.
#
# Across a gap the stress is tau_z = a rm / r - G (r^2 - rm^2) / 2r and tau_t = b rm^2 / r^2 + T (1 - rm^2 / r^2) / 2.
# At most one stretch of it is unyielded. A panel runs from each wall to that stretch, or else to the least stress,
# with its points crowded towards that end, where the integrands are not smooth.


cdef vectorised find_edges(Block* k, double Ri, double yield_stress) noexcept nogil:
    cdef double least[BLOCK]
    cdef double yields[BLOCK]
    cdef Stress s
    cdef int i, _
    for i in range(BLOCK):
        least[i] = 0.5 * (Ri + k.upper[i])
    for _ in range(4):
        for i in range(BLOCK):
            least[i] = smaller(larger(towards_stress(k, i, least[i], 0.0, 0.0), Ri), k.upper[i])
    for i in range(BLOCK):
        k.edge[0][i] = k.edge[1][i] = least[i]
    if yield_stress == 0.0:
        return
    for i in range(BLOCK):
        s = stress_at(k, i, least[i])
        yields[i] = s.z * s.z + s.t * s.t - yield_stress * yield_stress
    for _ in range(5):
        for i in range(BLOCK):
            k.edge[0][i] = smaller(larger(towards_stress(k, i, k.edge[0][i], yield_stress, -1.0), Ri), least[i])
            k.edge[1][i] = larger(smaller(towards_stress(k, i, k.edge[1][i], yield_stress, 1.0), k.upper[i]), least[i])
    for i in range(BLOCK):
        k.edge[0][i] = least[i] if yields[i] >= 0.0 else k.edge[0][i]
        k.edge[1][i] = least[i] if yields[i] >= 0.0 else k.edge[1][i]


cdef vectorised add_point(Block* k, Fluid f, double Ri, int side, double share, double weight) noexcept nogil:
    """In several loops, so that the long chains of operations overlap."""
    cdef double radius[BLOCK]
    cdef double width[BLOCK]
    cdef double excess[BLOCK]
    cdef double tau[BLOCK]
    cdef double rate[BLOCK]
    cdef Stress s
    cdef double m = 1.0 / f.flow_index, log_consistency = bounded_log(f.consistency)
    cdef double w, per_both, per_tau, fluidity, extra, zz, zt, tt
    cdef int i
    for i in range(BLOCK):
        width[i] = k.upper[i] - k.edge[1][i]
    if side == 0:
        for i in range(BLOCK):
            width[i] = Ri - k.edge[0][i]
    for i in range(BLOCK):
        radius[i] = k.edge[side][i] + share * width[i]
        s = stress_at(k, i, radius[i])
        tau[i] = sqrt(s.z * s.z + s.t * s.t + 1e-80)
        excess[i] = larger(tau[i] - f.yield_stress, 1e-40)
    if m == 1.0:
        for i in range(BLOCK):
            rate[i] = excess[i] * (1.0 / f.consistency)
    else:
        for i in range(BLOCK):
            rate[i] = bounded_exp(smaller(larger(m * (bounded_log(excess[i]) - log_consistency), -200.0), 200.0))
    for i in range(BLOCK):
        s = stress_at(k, i, radius[i])
        w = weight * fabs(width[i]) * radius[i] * rate[i]
        w = w if tau[i] > f.yield_stress else 0.0
        per_both = 1.0 / (tau[i] * excess[i])
        per_tau = excess[i] * per_both
        fluidity = w * per_tau
        extra = (w * m * tau[i] * per_both - fluidity) * per_tau * per_tau
        zz, zt, tt = fluidity + extra * s.z * s.z, extra * s.z * s.t, fluidity + extra * s.t * s.t
        k.psi[i] += w * excess[i] * (1.0 / (1.0 + m))
        k.gradient[0][i] += fluidity * s.z * s.z_a
        k.gradient[1][i] += fluidity * s.t * s.t_b
        k.gradient[2][i] += fluidity * s.z * s.z_G
        k.gradient[3][i] += fluidity * s.t * s.t_T
        k.hessian[0][i] += zz * s.z_a * s.z_a
        k.hessian[1][i] += zt * s.z_a * s.t_b
        k.hessian[2][i] += zz * s.z_a * s.z_G
        k.hessian[3][i] += zt * s.z_a * s.t_T
        k.hessian[4][i] += tt * s.t_b * s.t_b
        k.hessian[5][i] += zt * s.z_G * s.t_b
        k.hessian[6][i] += tt * s.t_b * s.t_T
        k.hessian[7][i] += zz * s.z_G * s.z_G
        k.hessian[8][i] += zt * s.z_G * s.t_T
        k.hessian[9][i] += tt * s.t_T * s.t_T


cdef vectorised start_sums(Block* k, double Ri, double floor, double omega) noexcept nogil:
    """With the rotation's work, and the floor as in a flat gap: its exact form is of no consequence."""
    cdef double h, rm, mobility, bending, ring
    cdef int i, j
    for j in range(10):
        for i in range(BLOCK):
            k.hessian[j][i] = 0.0
    for i in range(BLOCK):
        rm = k.rm[i]
        h, ring = 2.0 * (rm - Ri), 0.5 * (rm - Ri) * (rm + Ri)
        mobility = floor * rm * h
        bending = mobility * h * h * (1.0 / 12.0)
        k.hessian[0][i], k.hessian[4][i] = mobility, mobility
        k.hessian[7][i], k.hessian[9][i] = bending, bending / (rm * rm)
        k.gradient[0][i] = mobility * k.x[0][i]
        k.gradient[1][i] = mobility * k.x[1][i] + omega * rm * rm
        k.gradient[2][i] = bending * k.x[2][i]
        k.gradient[3][i] = k.hessian[9][i] * k.x[3][i] - omega * ring
        k.psi[i] = omega * (rm * rm * k.x[1][i] - ring * k.x[3][i]) + 0.5 * (
            mobility * (k.x[0][i] ** 2 + k.x[1][i] ** 2) + bending * k.x[2][i] ** 2 + k.hessian[9][i] * k.x[3][i] ** 2)


cdef void integrate(Block* k, Fluid f, Rule* rule, double Ri, double omega) noexcept nogil:
    cdef int i
    find_edges(k, Ri, f.yield_stress)
    start_sums(k, Ri, f.floor, omega)
    for i in range(rule.count):
        add_point(k, f, Ri, 0, rule.share[i], rule.weight[i])
        add_point(k, f, Ri, 1, rule.share[i], rule.weight[i])
