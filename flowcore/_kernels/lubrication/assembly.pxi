# Bilinear elements for the pressure over angle and length, with a gap at each Gauss point.
# Takes Gaps from gap_solver.pxi.


@cython.final
cdef class Elements:
    """The unknowns are the nodes' pressures, and last the mean G."""
    cdef Py_ssize_t* nodes
    cdef double* lengths
    cdef double* shapes
    cdef tuple arrays
    cdef double angle
    cdef Py_ssize_t count, points, unknowns, bands

    def __init__(self, nodes, lengths, shapes, double angle, Py_ssize_t unknowns, Py_ssize_t bands):
        """An element has four nodes, or -1 where the pressure is fixed, a length, and the width `angle`.

        `shapes` holds, by Gauss point and node, the slopes of the shape function across a unit square.
        """
        self.arrays = np.ascontiguousarray(nodes, dtype=np.intp), lengths, shapes
        self.nodes, self.lengths, self.shapes = integers(self.arrays[0]), doubles(lengths), doubles(shapes)
        self.count, self.points, self.angle, self.unknowns, self.bands = len(nodes), len(shapes), angle, unknowns, bands

    def gradients(self, unknowns):
        """G and T at each Gauss point."""
        cdef Py_ssize_t points = self.points, e, q, j
        found = np.empty((self.count * points, 2))
        cdef double* out = doubles(found)
        cdef double* x = doubles(unknowns)
        cdef double p[4]
        cdef double along, around, per_length
        with nogil:
            for e in range(self.count):
                per_length = 1.0 / self.lengths[e]
                for j in range(4):
                    p[j] = x[self.nodes[4 * e + j]] if self.nodes[4 * e + j] >= 0 else 0.0
                for q in range(points):
                    along = around = 0.0
                    for j in range(4):
                        along += self.shapes[8 * q + j] * p[j]
                        around += self.shapes[8 * q + 4 + j] * p[j]
                    out[2 * (e * points + q)] = x[self.unknowns] - along * per_length
                    out[2 * (e * points + q) + 1] = around / self.angle
        return found

    def assemble(self, Gaps gaps not None):
        """The total Psi's gradient; its Hessian among the nodes, in LAPACK's lower band form; the Hessian's column
        for the mean G; and the totals of Psi, of the gaps' own decrements and of the power."""
        gradient, border = np.zeros(self.unknowns + 1), np.zeros(self.unknowns + 1)
        matrix = np.zeros((self.unknowns, self.bands))
        cdef double* slope = doubles(gradient)
        cdef double* column = doubles(border)
        cdef double* band = doubles(matrix)
        cdef double totals[3]
        cdef ElementSums sums
        cdef Py_ssize_t e, i, j, row, points = self.points
        totals[0] = totals[1] = totals[2] = 0.0
        with nogil:
            for e in range(self.count):
                sum_element(&gaps.gaps[e * points], points, self.shapes, self.lengths[e], self.angle, &sums)
                for i in range(3):
                    totals[i] += sums.totals[i]
                slope[self.unknowns] += sums.flux
                column[self.unknowns] += sums.mobility
                for i in range(4):
                    row = self.nodes[4 * e + i]
                    if row >= 0:
                        slope[row] += sums.gradient[i]
                        column[row] += sums.border[i]
                        for j in range(4):
                            if self.nodes[4 * e + j] >= row:
                                band[row * self.bands + self.nodes[4 * e + j] - row] += sums.matrix[i][j]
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
