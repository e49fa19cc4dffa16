# A time-independent fluid: a node's kick is a fixed function of its push, looked up in a table.
from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree
from libc.math cimport copysign, fabs
from libc.stdint cimport int64_t

from common.simd cimport array, indices, larger, smaller, to_bits, vectorised
from common.table_rows cimport CUBIC, evaluate_rows

cdef enum:
    CHUNK = 256  # nodes per pass, so that what one pass leaves for the next stays in the first-level cache
    MEND_BLOCK = 32


cdef struct SectionTables:
    CubicTable kick  # against the push in excess of the threshold
    CubicTable excess_stress  # against the velocity
    WallLaw* law
    double rho_c
    double weight
    double threshold
    # Behind a pointer, so that the solver is not inlined into each version of the sweep.
    void (*mend)(SectionTables*, Sweep*, Py_ssize_t, Py_ssize_t) noexcept nogil


cdef double exact_kick(void* context, double excess_push, double* scale) noexcept nogil:
    cdef SectionTables* section = <SectionTables*> context
    cdef Flow flow = balance(section.law, 2.0 * section.rho_c, 2.0 * section.weight, excess_push)
    cdef double kick = 2.0 * section.rho_c * flow.v, lost = 2.0 * section.weight * flow.excess
    # Sharing out the push keeps the smaller of the two parts as accurate as the larger.
    cdef double share = kick / (kick + lost)
    scale[0] = share * (section.threshold + lost)
    return share * excess_push


cdef double excess_push_at(SectionTables* section, double reynolds) noexcept nogil:
    cdef Flow flow = flow_at_reynolds(section.law, reynolds)
    return 2.0 * (section.rho_c * flow.v + section.weight * flow.excess)


cdef inline double kick_for(SectionTables* section, double push) noexcept nogil:
    cdef double excess = fabs(push) - section.threshold
    return 0.0 if excess < TABLE_START else copysign(look_up(&section.kick, excess), push)


cdef inline void index_rows(
    SectionTables* section, Py_ssize_t n, array left, array right, indices offset, array excess
) noexcept nogil:
    cdef double threshold = section.threshold, stuck = ROW_0_START, beyond = TABLE_END
    cdef int band_start = section.kick.band_start, band_rows = section.kick.band_rows
    cdef Py_ssize_t i
    for i in range(n):
        excess[i] = larger(smaller(fabs(left[i] - right[i]) - threshold, beyond), stuck)
        offset[i] = 4 * row_of(fine_key(excess[i]), band_start, band_rows)


cdef void mend_kicks(SectionTables* section, Sweep* sweep, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
    """Redo the nodes whose row had no cubic, and so has left them unmoved."""
    cdef double* left = sweep.left
    cdef double* right = sweep.right
    cdef double kick
    cdef Py_ssize_t i
    for i in range(first, first + n):
        if sweep.kick[i] == 0.0:
            kick = kick_for(section, left[i] - right[i])
            sweep.kick[i], left[i], right[i] = kick, left[i] - kick, right[i] + kick


cdef inline bint any_zero(array kick) noexcept nogil:
    cdef int64_t zeros = 0
    cdef Py_ssize_t i
    for i in range(MEND_BLOCK):
        zeros |= to_bits(fabs(kick[i])) - 1
    return zeros < 0


cdef vectorised sweep_by_table(SectionTables* section, Sweep* sweep) noexcept nogil:
    """Three passes, since one fused loop would not vectorise."""
    cdef int offset[CHUNK]
    cdef Py_ssize_t first = 0, n, block, size
    cdef int found
    cdef double* left
    cdef double* right
    cdef double* kick
    while first < sweep.n:
        n = min(sweep.n - first, <Py_ssize_t> CHUNK)
        left, right, kick = sweep.left + first, sweep.right + first, sweep.kick + first
        index_rows(section, n, left, right, offset, kick)
        evaluate_rows(CUBIC, n, &section.kick.rows[0][0], offset, kick, kick, NULL)
        found = move_waves(sweep, first, n, left, right, kick, True)
        block = 0
        while found & ZERO_SIZE and block < n:
            size = min(n - block, <Py_ssize_t> MEND_BLOCK)
            if size < MEND_BLOCK or any_zero(kick + block):
                section.mend(section, sweep, first + block, size)
                keep_records(sweep, first + block, size, NEW_EXTREME | NEW_PEAK_KICK)
            block += size
        keep_records(sweep, first, n, found)
        first += n


cdef class TabulatedWall(Wall):
    cdef WallLaws laws
    cdef SectionTables* tables
    cdef CubicTable** excess_stress
    cdef Series series

    def __init__(self, WallLaws laws not None, weight, double[::1] rho_c):
        """rho_c is density times wave speed, by section; only a lattice uses it."""
        super().__init__(weight)
        self.laws = laws
        cdef Py_ssize_t r, sections = laws.count
        cdef SectionTables* section
        # calloc maps a page only when a row on it is first used.
        self.tables = <SectionTables*> PyMem_RawCalloc(sections, sizeof(SectionTables))
        self.excess_stress = <CubicTable**> PyMem_RawCalloc(sections, sizeof(CubicTable*))
        if not self.tables or not self.excess_stress:
            raise MemoryError
        for r in range(sections):
            section = &self.tables[r]
            section.law, section.rho_c, section.weight = &laws.laws[r], rho_c[r], self.weight[r]
            self.onset[r] = section.law.duct.onset
            section.threshold, section.mend = holding(2.0 * self.weight[r], self.onset[r]), mend_kicks
            start_table(&section.kick, exact_kick, section)
            start_table(&section.excess_stress, exact_excess_stress, section.law)
            if section.law.duct.friction not in (LAMINAR, CONSTANT):  # the blend bends sharply
                set_band(
                    &section.kick, excess_push_at(section, 2100.0),
                    excess_push_at(section, 4000.0))
            self.excess_stress[r] = &section.excess_stress
        self.series = Series(laws.laws, self.excess_stress, &self.weight[0], &self.tau[0], 0, 0, 0.0, 0.0)

    def __dealloc__(self):
        PyMem_RawFree(self.tables)
        PyMem_RawFree(self.excess_stress)

    cdef void sweep(self, int parity, Py_ssize_t section, Sweep* sweep) noexcept nogil:
        sweep_by_table(&self.tables[section], sweep)

    cdef double flow(self, Joint* joint, double impedance, double push) noexcept nogil:
        cdef SectionTables* tables = &self.tables[joint.first]
        cdef double q
        if joint.first == joint.last and fabs(impedance * tables.law.duct.area - tables.rho_c) < 1e-15 * tables.rho_c:
            q = 0.5 * kick_for(tables, 2.0 * push) / impedance  # a plain end is half an inner node
            self.tau[joint.first] = (push - impedance * q) / tables.weight
            return q
        self.series.first, self.series.last = joint.first, joint.last
        return series_flow(&self.series, impedance, push)

    cdef void impose(self, Joint* joint, double q, double resting_tau) noexcept nogil:
        cdef Py_ssize_t r
        if q == 0.0:
            for r in range(joint.first, joint.last + 1):
                self.tau[r] = larger(smaller(resting_tau, self.onset[r]), -self.onset[r])
        else:
            self.series.first, self.series.last = joint.first, joint.last
            set_stresses(&self.series, q)
