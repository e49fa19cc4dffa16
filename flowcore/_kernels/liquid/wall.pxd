from flowcore._kernels.liquid.packed cimport Edges, Loops, Sweep


# Members in a row, which carry one flow rate.
cdef struct Series:
    Py_ssize_t first
    Py_ssize_t last


cdef class Wall:
    cdef readonly object layout
    cdef readonly object impedance  # by section: the Z in the jumps that a sweep leaves
    cdef Loops* loops
    cdef bint needs_jumps
    cdef Py_ssize_t members, field_count
    cdef Py_ssize_t* point  # by member
    cdef double* weight  # by member, and then for a spare member of each section; so are the next two
    cdef double* onset  # the stress that it holds without flowing
    cdef double* tau  # from the last call of flow or impose
    cdef Py_ssize_t* plain_nodes
    cdef Py_ssize_t plain_count
    cdef list arrays

    cdef double* keep(self, values) except NULL
    cdef Py_ssize_t* keep_indices(self, values) except NULL
    cdef void prepare(self, int parity) noexcept nogil
    cdef void sweep(self, int parity, Sweep* sweep) noexcept nogil
    cdef Py_ssize_t join_plain_nodes(self, double* cells, Edges* edges, Py_ssize_t* unsolved) noexcept nogil
    cdef double flow(self, Series series, double impedance, double difference) noexcept nogil
    cdef void impose(self, Series series, double q, double resting_tau) noexcept nogil
    cdef void commit(self, int parity) noexcept nogil
    cdef void see(self, Edges* edges) noexcept nogil
    cdef double viscous_flow(self, Py_ssize_t member, double q) noexcept nogil
    cdef void read_fields(self, Py_ssize_t point, double* out) noexcept nogil
