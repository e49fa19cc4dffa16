# Each gap's own Newton iteration on a and b, and their elimination from the global one.
# Takes integrate from gap_integrals.pxi.


cdef struct Search:
    double psi, slope  # where the step began, and along it
    double step[2]


@cython.final
cdef class Gaps:
    """`table` has a row for each gap, with the fields of a Gap."""
    cdef readonly object table
    cdef Gap* gaps
    cdef Search* searches
    cdef Py_ssize_t* queue
    cdef tuple arrays
    cdef Py_ssize_t count
    cdef double Ri, omega
    cdef Rule rule

    def __init__(self, double Ri, outer, double omega, share, weight):
        """`share` and `weight` are the points of a panel."""
        self.Ri, self.omega, self.count = Ri, omega, len(outer)
        self.table = np.zeros((self.count, sizeof(Gap) // sizeof(double)))
        self.table[:, 0] = outer
        self.gaps = <Gap*> doubles(self.table)
        self.arrays = np.empty((self.count, sizeof(Search) // sizeof(double))), np.empty(self.count, dtype=np.intp)
        self.searches, self.queue = <Search*> doubles(self.arrays[0]), integers(self.arrays[1])
        self.rule.count = len(share)
        for k in range(self.rule.count):
            self.rule.share[k], self.rule.weight[k] = share[k], weight[k]

    def solve(self, Fluid fluid, gradients, double tolerance):
        """For each gap's G and T, from the prediction by its last solution. Returns whether all converged.

        A gap is left once its Newton decrement is below `tolerance` times the power that it dissipates.
        """
        cdef Py_ssize_t i, waiting = self.count
        cdef double* pairs = doubles(gradients)
        cdef int _
        with nogil:
            for i in range(self.count):
                self.predict(&self.gaps[i], pairs[2 * i], pairs[2 * i + 1])
                self.queue[i], self.searches[i].psi = i, INFINITY
            for _ in range(300):
                waiting = self.sweep(fluid, waiting, tolerance)
                if waiting == 0:
                    break
        return waiting == 0

    cdef inline double reach(self, Gap* g, double yield_stress) noexcept nogil:
        """The longest step in a and b. That of a gap which has just become rigid would be absurd."""
        cdef double size = fabs(g.x[0]) + fabs(g.x[1]) + (g.R - self.Ri) * (fabs(g.x[2]) + fabs(g.x[3]) / g.R)
        return 0.5 * larger(size, yield_stress) if size > 0.0 else INFINITY

    cdef inline void predict(self, Gap* g, double G, double T) noexcept nogil:
        cdef double da = g.step[0] + g.follow[0] * (G - g.x[2]) + g.follow[2] * (T - g.x[3])
        cdef double db = g.step[1] + g.follow[1] * (G - g.x[2]) + g.follow[3] * (T - g.x[3])
        g.x[2], g.x[3] = G, T
        g.x[0] += da
        g.x[1] += db

    cdef Py_ssize_t sweep(self, Fluid fluid, Py_ssize_t waiting, double tolerance) noexcept nogil:
        """One iteration of every gap in the queue. Returns how many stay in it."""
        cdef Block k
        cdef Py_ssize_t block, first, index, staying = 0
        cdef int i
        for block in range((waiting + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            for i in range(BLOCK):
                self.load(&k, i, &self.gaps[self.queue[min(first + i, waiting - 1)]])
            integrate(&k, fluid, &self.rule, self.Ri, self.omega)
            for i in range(min(<Py_ssize_t> BLOCK, waiting - first)):
                index = self.queue[first + i]
                if not self.settle(&k, i, &self.gaps[index], &self.searches[index], &fluid, tolerance):
                    self.queue[staying] = index
                    staying += 1
        return staying

    cdef inline void load(self, Block* k, int i, Gap* g) noexcept nogil:
        k.upper[i], k.rm[i] = g.R, 0.5 * (self.Ri + g.R)
        k.x[0][i], k.x[1][i], k.x[2][i], k.x[3][i] = g.x[0], g.x[1], g.x[2], g.x[3]

    cdef inline bint settle(self, Block* k, int i, Gap* g, Search* s, Fluid* fluid, double tolerance) noexcept nogil:
        """Whether the gap has converged. If not, it moves on, or back along a step that overshot."""
        cdef double on_a = k.gradient[0][i], on_b = k.gradient[1][i], share, slope
        if s.psi < INFINITY:
            slope = on_a * s.step[0] + on_b * s.step[1]
            if not (slope <= -0.5 * s.slope or k.psi[i] <= s.psi + 0.1 * s.slope):
                share = smaller(larger(s.slope / (s.slope - slope), 0.3), 0.7)
                g.x[0] -= (1.0 - share) * s.step[0]
                g.x[1] -= (1.0 - share) * s.step[1]
                s.step[0], s.step[1], s.slope = share * s.step[0], share * s.step[1], share * s.slope
                return False
        eliminate(k, i, g, self.Ri, self.omega)
        cdef double length = fabs(g.step[0]) + fabs(g.step[1]), reach = self.reach(g, fluid.yield_stress)
        if tolerance == INFINITY or length <= 1e-13 * reach or (g.decrement <= tolerance * g.power and length <= reach):
            return True
        share = smaller(reach / length, 1.0)
        s.psi, s.slope, s.step[0], s.step[1] = k.psi[i], -share * g.decrement, share * g.step[0], share * g.step[1]
        g.x[0] += s.step[0]
        g.x[1] += s.step[1]
        return False

    def velocities(self, Fluid fluid, radii):
        """Rows of the axial and the circumferential velocity, at one radius in each gap."""
        found = np.empty((2, self.count))
        cdef double* out = doubles(found)
        cdef double* radius = doubles(radii)
        cdef Block k
        cdef Py_ssize_t block, index
        cdef int i
        fluid.floor = 0.0
        with nogil:
            for block in range((self.count + BLOCK - 1) // BLOCK):
                for i in range(BLOCK):
                    index = min(block * BLOCK + i, self.count - 1)
                    self.load(&k, i, &self.gaps[index])
                    k.upper[i] = radius[index]
                integrate(&k, fluid, &self.rule, self.Ri, self.omega)
                for i in range(min(<Py_ssize_t> BLOCK, self.count - block * BLOCK)):
                    index = block * BLOCK + i
                    out[index] = k.gradient[0][i] / k.rm[i]
                    out[self.count + index] = radius[index] * k.gradient[1][i] / (k.rm[i] * k.rm[i])
        return found
