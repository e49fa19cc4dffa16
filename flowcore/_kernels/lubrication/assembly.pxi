# Bilinear elements for the pressure over angle and length, with a gap at each Gauss point.
# Takes Gaps from gap_solver.pxi.


@cython.final
cdef class Elements:
    """The unknowns are the nodes' pressures, and last the mean G."""
    cdef int[:, ::1] nodes
    cdef double[::1] lengths
    cdef double[:, :, ::1] shapes
    cdef double angle
    cdef Py_ssize_t unknowns, bands

    def __init__(self, nodes, lengths, shapes, double angle, Py_ssize_t unknowns, Py_ssize_t bands):
        """An element has four nodes, or -1 where the pressure is fixed, a length, and the width `angle`.

        `shapes` holds, by Gauss point and node, the slopes of the shape function across a unit square.
        """
        self.nodes, self.lengths, self.shapes, self.angle = nodes, lengths, shapes, angle
        self.unknowns, self.bands = unknowns, bands

    def gradients(self, double[::1] x):
        """G and T at each Gauss point."""
        cdef Py_ssize_t points = self.shapes.shape[0], e, q, j
        found = np.empty((self.nodes.shape[0] * points, 2))
        cdef double[:, ::1] out = found
        cdef double p[4]
        cdef double along, around, per_length
        with nogil:
            for e in range(self.nodes.shape[0]):
                per_length = 1.0 / self.lengths[e]
                for j in range(4):
                    p[j] = x[self.nodes[e, j]] if self.nodes[e, j] >= 0 else 0.0
                for q in range(points):
                    along = around = 0.0
                    for j in range(4):
                        along += self.shapes[q, 0, j] * p[j]
                        around += self.shapes[q, 1, j] * p[j]
                    out[e * points + q, 0] = x[self.unknowns] - along * per_length
                    out[e * points + q, 1] = around / self.angle
        return found

    def assemble(self, Gaps gaps not None):
        """The total Psi's gradient; its Hessian among the nodes, in LAPACK's lower band form; the Hessian's column
        for the mean G; and the totals of Psi, of the gaps' own decrements and of the power."""
        gradient, border = np.zeros(self.unknowns + 1), np.zeros(self.unknowns + 1)
        matrix = np.zeros((self.unknowns, self.bands))
        cdef double[::1] slope = gradient, column = border
        cdef double[:, ::1] band = matrix
        cdef double totals[3]
        cdef ElementSums sums
        cdef Py_ssize_t e, points = self.shapes.shape[0]
        cdef int i, j, row
        totals[0] = totals[1] = totals[2] = 0.0
        with nogil:
            for e in range(self.nodes.shape[0]):
                sum_element(&gaps.gaps[e * points], points, &self.shapes[0, 0, 0], self.lengths[e], self.angle, &sums)
                for i in range(3):
                    totals[i] += sums.totals[i]
                slope[self.unknowns] += sums.flux
                column[self.unknowns] += sums.mobility
                for i in range(4):
                    row = self.nodes[e, i]
                    if row >= 0:
                        slope[row] += sums.gradient[i]
                        column[row] += sums.border[i]
                        for j in range(4):
                            if self.nodes[e, j] >= row:
                                band[row, self.nodes[e, j] - row] += sums.matrix[i][j]
        return gradient, matrix.T, border, (totals[0], totals[1], totals[2])


cdef struct ElementSums:
    double gradient[4]
    double border[4]
    double matrix[4][4]
    double totals[3]
    double flux, mobility


cdef vectorised sum_element(
    Gap* gaps, Py_ssize_t points, double* shapes, double length, double angle, ElementSums* out
) noexcept nogil:
    cdef ElementSums s
    cdef double dG[4]
    cdef double dT[4]
    cdef double d_flux_G[4]
    cdef double d_flux_T[4]
    cdef double w = length * angle / points, per_length = -1.0 / length, per_angle = 1.0 / angle
    cdef Gap* g
    cdef int q, i, j
    memset(&s, 0, sizeof(s))
    for q in range(points):
        g = gaps + q
        for j in range(4):
            dG[j], dT[j] = shapes[8 * q + j] * per_length, shapes[8 * q + 4 + j] * per_angle
            d_flux_G[j] = w * (g.S_GG * dG[j] + g.S_GT * dT[j])
            d_flux_T[j] = w * (g.S_GT * dG[j] + g.S_TT * dT[j])
            s.gradient[j] += w * (g.flux_G * dG[j] + g.flux_T * dT[j])
            s.border[j] += d_flux_G[j]
        for i in range(4):
            for j in range(4):
                s.matrix[i][j] += dG[i] * d_flux_G[j] + dT[i] * d_flux_T[j]
        s.totals[0] += w * g.psi
        s.totals[1] += w * g.decrement
        s.totals[2] += w * g.power
        s.flux += w * g.flux_G
        s.mobility += w * g.S_GG
    out[0] = s
