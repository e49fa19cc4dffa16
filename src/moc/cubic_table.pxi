# A costly increasing function, as cubics that are fitted on first use.
#
# A float's exponent and top mantissa bits pick the row. A row whose cubic fails its check, because
# a kink lies in it, is split by the next mantissa bits, and so on. Beyond the table, and where
# splitting runs out, the function itself is called.
from libc.math cimport fabs
from libc.stdint cimport int64_t

from common.simd cimport from_bits, to_bits

cdef enum:
    ROW_SHIFT = 47  # 32 rows per octave
    KEY_OF_ROW_0 = (1023 - 70) * 32 - 1  # row 1 starts at 2^-70
    ROWS = 112 * 32  # the first stands for zero, the last for all that lies beyond
    SPLIT_BITS = 4
    LAST_SHIFT = 27
    ALL_ROWS = 2 * ROWS  # with room for the split ones
    UNTRIED = 0
    UNSPLIT = -1

cdef double TABLE_START = from_bits(<int64_t> (KEY_OF_ROW_0 + 1) << ROW_SHIFT)
cdef double TABLE_TOLERANCE = 1e-7

# Returns the value at x, and sets the magnitude against which an error in it counts.
ctypedef double (*Exact)(void* context, double x, double* scale) noexcept nogil


# Starts as zeros. A row of +0 has no cubic, or none yet; a row of -0 is the cubic that gives zero.
cdef struct CubicTable:
    double rows[ALL_ROWS][4]
    int parts[ALL_ROWS]  # the first of the rows into which this one is split
    int rows_used
    Exact exact
    void* context


cdef inline void fill_row(double* row, double value) noexcept nogil:
    row[0], row[1], row[2], row[3] = value, value, value, value


cdef void start_table(CubicTable* table, Exact exact, void* context) noexcept nogil:
    table.exact, table.context, table.rows_used = exact, context, ROWS
    fill_row(table.rows[0], -0.0)


cdef inline double cubic(double* row, double u) noexcept nogil:
    return row[0] + u * (row[1] + u * (row[2] + u * row[3]))


cdef bint fit_row(CubicTable* table, double* row, int64_t key, int shift) noexcept nogil:
    """Interpolate at the Chebyshev-Lobatto points, so that neighbouring rows meet."""
    cdef double start = from_bits(key << shift)
    cdef double width = from_bits((key + 1) << shift) - start
    cdef double scale = 0, check, value
    cdef double first = table.exact(table.context, start, &scale)
    if first < 1e-200:  # keeps denormals out of the sweep
        fill_row(row, -0.0)
        return True
    cdef double quarter = table.exact(table.context, start + 0.25 * width, &scale) - first
    cdef double three_quarters = table.exact(table.context, start + 0.75 * width, &scale) - first
    cdef double last = table.exact(table.context, start + width, &scale) - first
    cdef int i
    row[0] = first
    row[1] = (24.0 * quarter - 8.0 * three_quarters + 3.0 * last) / (3.0 * width)
    row[2] = (40.0 * three_quarters - 56.0 * quarter - 16.0 * last) / (3.0 * width * width)
    row[3] = (32.0 * (quarter - three_quarters) + 16.0 * last) / (3.0 * width * width * width)
    for i in range(2):
        check = (0.4 + 0.5 * i) * width
        value = table.exact(table.context, start + check, &scale)
        if not fabs(cubic(row, check) - value) <= TABLE_TOLERANCE * scale + 4e-15 * value:
            fill_row(row, 0.0)
            return False
    return True


cdef double look_up(CubicTable* table, double x) noexcept nogil:
    cdef int shift = ROW_SHIFT
    cdef int64_t key = to_bits(x) >> shift
    cdef int64_t index = key - KEY_OF_ROW_0
    cdef double scale = 0
    if not 0 < index < ROWS - 1:
        return table.exact(table.context, x, &scale)
    while to_bits(table.rows[index][0]) == 0:
        if table.parts[index] == UNTRIED:
            table.parts[index] = UNSPLIT
            if fit_row(table, table.rows[index], key, shift):
                break
            if shift > LAST_SHIFT and table.rows_used < ALL_ROWS:
                table.parts[index] = table.rows_used
                table.rows_used += 1 << SPLIT_BITS
        if table.parts[index] == UNSPLIT:
            return table.exact(table.context, x, &scale)
        shift -= SPLIT_BITS
        key = to_bits(x) >> shift
        index = table.parts[index] + (key & ((1 << SPLIT_BITS) - 1))
    return cubic(table.rows[index], x - from_bits(key << shift))
