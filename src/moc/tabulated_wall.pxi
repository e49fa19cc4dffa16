# A time-independent fluid: a node's kick is a fixed function of its push, looked up in a table.
from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree
from libc.math cimport copysign, fabs
from libc.stdint cimport int64_t, uint64_t

from common.simd cimport array, from_bits, indices, larger, smaller, to_bits, vectorised

cdef enum:
    CHUNK = 256  # nodes per pass, so that the scratch arrays stay in the first-level cache

cdef double TABLE_END = from_bits(<int64_t> (KEY_OF_ROW_0 + ROWS - 1) << ROW_SHIFT)
cdef double ROW_0_START = from_bits(<int64_t> KEY_OF_ROW_0 << ROW_SHIFT)


cdef struct SectionTables:
    CubicTable kick  # against the push in excess of the threshold
    CubicTable excess_stress  # against the velocity
    WallLaw* law
    double rho_c
    double weight
    double threshold


cdef double exact_kick(void* context, double excess_push, double* scale) noexcept nogil:
    cdef SectionTables* section = <SectionTables*> context
    cdef Flow flow = balance(section.law, 2.0 * section.rho_c, 2.0 * section.weight, excess_push)
    cdef double kick = 2.0 * section.rho_c * flow.v, lost = 2.0 * section.weight * flow.excess
    # Sharing out the push keeps the smaller of the two parts as accurate as the larger.
    cdef double share = kick / (kick + lost)
    scale[0] = share * (section.threshold + lost)
    return share * excess_push


cdef vectorised look_up_kicks(
    SectionTables* section, Py_ssize_t n, array left, array right, array kick, indices offset,
    bint* missed
) noexcept nogil:
    """Three passes, since one fused loop would not vectorise. A row without a cubic gives +-0."""
    cdef double threshold = section.threshold, least = least_excess(section.threshold)
    cdef double stuck = ROW_0_START, beyond = TABLE_END, excess
    cdef array rows = &section.kick.rows[0][0]
    cdef uint64_t key
    cdef int64_t zeros = 0
    cdef Py_ssize_t i
    for i in range(n):
        excess = smaller(fabs(left[i] - right[i]) - threshold, beyond)
        excess = stuck if excess < least else excess
        key = <uint64_t> to_bits(excess) >> ROW_SHIFT
        offset[i] = <int> (4 * (key - KEY_OF_ROW_0))
        kick[i] = excess - from_bits(<int64_t> (key << ROW_SHIFT))
    for i in range(n):
        kick[i] = cubic(rows + offset[i], kick[i])
    for i in range(n):
        zeros |= to_bits(fabs(kick[i])) - 1
        kick[i] = copysign(larger(kick[i], 0.0), left[i] - right[i])
    missed[0] = zeros < 0


cdef double kick_for(SectionTables* section, double push) noexcept nogil:
    cdef double excess = fabs(push) - section.threshold
    if excess < least_excess(section.threshold):
        return 0.0
    return copysign(look_up(&section.kick, excess), push)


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
            section.threshold = 2.0 * self.weight[r] * self.tau_y
            start_table(&section.kick, exact_kick, section)
            start_table(&section.excess_stress, exact_excess_stress, section.law)
            self.excess_stress[r] = &section.excess_stress
        self.series = Series(laws.laws, self.excess_stress, &self.weight[0], &self.tau[0], 0, 0, 0.0, 0.0)

    def __dealloc__(self):
        PyMem_RawFree(self.tables)
        PyMem_RawFree(self.excess_stress)

    cdef void find_kicks(
        self, int parity, Py_ssize_t section, Py_ssize_t n, double* left, double* right, double* kick
    ) noexcept nogil:
        cdef SectionTables* tables = &self.tables[section]
        cdef int offset[CHUNK]
        cdef bint missed = False
        cdef Py_ssize_t i, size
        while n > 0:
            size = min(n, <Py_ssize_t> CHUNK)
            look_up_kicks(tables, size, left, right, kick, offset, &missed)
            if missed:
                for i in range(size):
                    if kick[i] == 0.0:
                        kick[i] = kick_for(tables, left[i] - right[i])
            left, right, kick, n = left + size, right + size, kick + size, n - size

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
