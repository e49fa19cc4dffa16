# A costly increasing function, as cubics that are fitted on first use.
#
# A float's exponent and top mantissa bits pick the row. A row whose cubic fails its check (a kink
# lies in it) is split into finer rows, kept in a cache; where those fail too, and beyond the
# table, the function itself is called. A value thus depends on the argument alone, never on
# the order of the calls.
from libc.math cimport fabs
from libc.stdint cimport int64_t

from common.simd cimport from_bits, larger, to_bits

cdef enum:
    ROW_SHIFT = 47  # 32 rows per octave
    FINE_SHIFT = 43
    KEY_OF_ROW_0 = (1023 - 70) * 32 - 1  # row 1 starts at 2^-70
    ROWS = 112 * 32
    FINE_ROWS = 1024

cdef double TABLE_START = 2.0 ** -70
cdef double TABLE_TOLERANCE = 2e-8

# Returns the value at x, and sets the magnitude against which an error in it counts.
ctypedef double (*Exact)(void* context, double x, double* scale) noexcept nogil


# Starts as zeros. A row that is all zeros has no cubic (yet); a negative constant stands for zero.
cdef struct CubicTable:
    double rows[ROWS][4]
    double fine_rows[FINE_ROWS][4]
    int64_t fine_keys[FINE_ROWS]
    char tried[ROWS]
    Exact exact
    void* context


cdef void start_table(CubicTable* table, Exact exact, void* context) noexcept nogil:
    table.exact, table.context = exact, context
    table.rows[0][0] = -1.0


cdef inline double cubic(double* row, double u) noexcept nogil:
    return row[0] + u * (row[1] + u * (row[2] + u * row[3]))


cdef void fit_row(CubicTable* table, double* row, int64_t key, int shift) noexcept nogil:
    """Interpolate at the Chebyshev-Lobatto points, so that neighbouring rows meet."""
    cdef double start = from_bits(key << shift)
    cdef double width = from_bits((key + 1) << shift) - start
    cdef double scale = 0, check, value
    cdef double first = table.exact(table.context, start, &scale)
    cdef double quarter = table.exact(table.context, start + 0.25 * width, &scale) - first
    cdef double three_quarters = table.exact(table.context, start + 0.75 * width, &scale) - first
    cdef double last = table.exact(table.context, start + width, &scale) - first
    cdef int i
    if first < 1e-200:  # keeps denormals out of the sweep
        row[0], row[1], row[2], row[3] = -1.0, 0.0, 0.0, 0.0
        return
    row[0] = first
    row[1] = (24.0 * quarter - 8.0 * three_quarters + 3.0 * last) / (3.0 * width)
    row[2] = (40.0 * three_quarters - 56.0 * quarter - 16.0 * last) / (3.0 * width * width)
    row[3] = (32.0 * (quarter - three_quarters) + 16.0 * last) / (3.0 * width * width * width)
    for i in range(2):
        check = (0.4 + 0.5 * i) * width
        value = table.exact(table.context, start + check, &scale)
        if not fabs(cubic(row, check) - value) <= TABLE_TOLERANCE * scale + 4e-15 * value:
            row[0], row[1], row[2], row[3] = 0.0, 0.0, 0.0, 0.0
            return


cdef double look_up(CubicTable* table, double x) noexcept nogil:
    cdef int64_t key = to_bits(x) >> ROW_SHIFT
    cdef int64_t index = key - KEY_OF_ROW_0
    cdef double scale = 0
    cdef double* row
    if 0 < index < ROWS - 1:
        row = table.rows[index]
        if not table.tried[index]:
            table.tried[index] = True
            fit_row(table, row, key, ROW_SHIFT)
        if row[0] != 0.0:
            return larger(cubic(row, x - from_bits(key << ROW_SHIFT)), 0.0)
        key = to_bits(x) >> FINE_SHIFT
        index = key & (FINE_ROWS - 1)
        row = table.fine_rows[index]
        if table.fine_keys[index] != key:
            table.fine_keys[index] = key
            fit_row(table, row, key, FINE_SHIFT)
        if row[0] != 0.0:
            return larger(cubic(row, x - from_bits(key << FINE_SHIFT)), 0.0)
    return table.exact(table.context, x, &scale)
