# A time-independent fluid: a node's kick is a fixed function of its push, looked up in a table.
from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree
from libc.math cimport copysign, fabs
from libc.stdint cimport int64_t, uint64_t

from common.gather cimport gather
from common.simd cimport array, from_bits, indices, larger, next_cache_line, smaller, to_bits, vectorised

cdef enum:
    MEND_BLOCK = 32

cdef double TABLE_END = from_bits(<int64_t> (KEY_OF_ROW_0 + ROWS - 1) << ROW_SHIFT)
cdef double ROW_0_START = from_bits(<int64_t> KEY_OF_ROW_0 << ROW_SHIFT)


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


cdef double kick_for(SectionTables* section, double push) noexcept nogil:
    cdef double excess = fabs(push) - section.threshold
    return 0.0 if excess < TABLE_START else copysign(look_up(&section.kick, excess), push)


cdef inline void index_rows(
    Py_ssize_t n, double threshold, array left, array right, indices offset, array within_row
) noexcept nogil:
    cdef double stuck = ROW_0_START, beyond = TABLE_END, excess
    cdef uint64_t key
    cdef Py_ssize_t i
    for i in range(n):
        excess = larger(smaller(fabs(left[i] - right[i]) - threshold, beyond), stuck)
        key = <uint64_t> to_bits(excess) >> ROW_SHIFT
        offset[i] = <int> (4 * (key - KEY_OF_ROW_0))
        within_row[i] = excess - from_bits(<int64_t> (key << ROW_SHIFT))


cdef void mend_kicks(SectionTables* section, Sweep* sweep, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """Redo the nodes whose row had no cubic. A kick leaves p as it is, so the envelope stands."""
    cdef Py_ssize_t i
    for i in range(first, stop):
        if sweep.kick[i] == 0.0:
            sweep.kick[i] = kick_for(section, sweep.left[i] - sweep.right[i])
            sweep.left[i] -= sweep.kick[i]
            sweep.right[i] += sweep.kick[i]
            sweep.peak_kick = larger(fabs(sweep.kick[i]), sweep.peak_kick)


cdef inline bint any_zero(array kick) noexcept nogil:
    cdef int64_t zeros = 0
    cdef Py_ssize_t i
    for i in range(MEND_BLOCK):
        zeros |= to_bits(fabs(kick[i])) - 1
    return zeros < 0


cdef vectorised sweep_by_table(SectionTables* section, Sweep* sweep) noexcept nogil:
    """Three passes, since one fused loop would not vectorise."""
    cdef int offset[CHUNK]
    cdef double scratch[4 * CHUNK + 8]
    cdef double* cubics = next_cache_line(scratch)
    cdef Py_ssize_t first = 0, n, block
    cdef double* left
    cdef double* right
    cdef double* kick
    while first < sweep.n:
        n = min(sweep.n - first, <Py_ssize_t> CHUNK)
        left, right, kick = sweep.left + first, sweep.right + first, sweep.kick + first
        index_rows(n, section.threshold, left, right, offset, kick)
        gather(n, 4, &section.kick.rows[0][0], offset, cubics, CHUNK)
        if move_waves(sweep, first, n, left, right, kick, True, cubics):
            block = 0
            while block < n:
                if block + MEND_BLOCK > n or any_zero(kick + block):
                    section.mend(section, sweep, first + block, first + min(block + MEND_BLOCK, n))
                block += MEND_BLOCK
        first += n


cdef class TabulatedWall(Wall):
    cdef WallLaws laws
    cdef SectionTables* tables
    cdef CubicTable** excess_stress
    cdef Series series

    def __init__(self, WallLaws laws not None, weight, double rho_c):
        """rho_c is density times wave speed; only a lattice uses it."""
        super().__init__(weight)
        self.laws = laws
        self.tau_y = laws.laws[0].tau_y
        cdef Py_ssize_t r, sections = laws.count
        cdef SectionTables* section
        # calloc maps a page only when a row on it is first used.
        self.tables = <SectionTables*> PyMem_RawCalloc(sections, sizeof(SectionTables))
        self.excess_stress = <CubicTable**> PyMem_RawCalloc(sections, sizeof(CubicTable*))
        if not self.tables or not self.excess_stress:
            raise MemoryError
        for r in range(sections):
            section = &self.tables[r]
            section.law, section.rho_c, section.weight = &laws.laws[r], rho_c, self.weight[r]
            section.threshold, section.mend = yield_push(2.0 * self.weight[r], self.tau_y), mend_kicks
            start_table(&section.kick, exact_kick, section)
            start_table(&section.excess_stress, exact_excess_stress, section.law)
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
        if joint.first == joint.last and impedance == tables.rho_c / tables.law.area:
            q = 0.5 * kick_for(tables, 2.0 * push) / impedance  # a plain end is half an inner node
            self.tau[joint.first] = (push - impedance * q) / tables.weight
            return q
        self.series.first, self.series.last = joint.first, joint.last
        return series_flow(&self.series, impedance, push)

    cdef void impose(self, Joint* joint, double q, double resting_tau) noexcept nogil:
        cdef Py_ssize_t r
        if q == 0.0:
            for r in range(joint.first, joint.last + 1):
                self.tau[r] = resting_tau
        else:
            self.series.first, self.series.last = joint.first, joint.last
            set_stresses(&self.series, q)
