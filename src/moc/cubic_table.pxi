# A costly increasing function, as cubics that are fitted on first use.
#
# A float's exponent and top mantissa bits pick the row. One band, known to bend sharply, has finer
# rows. A row whose cubic fails its check, because a kink lies in it, is split by the next mantissa
# bits, and so on. Beyond the table, and where splitting runs out, the function itself is called.
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

from common.simd cimport from_bits, to_bits

cdef enum:
    ROW_SHIFT = 47  # 32 rows per octave
    BAND_SHIFT = 44
    KEY_OF_ROW_0 = (1023 - 70) * 32 - 1  # row 1 starts at 2^-70
    ROWS = 112 * 32  # the first stands for zero, the last for all that lies beyond
    MOST_BAND_ROWS = 2048
    SPLIT_BITS = 4
    LAST_SHIFT = 27
    ALL_ROWS = 8192  # with room for the split ones
    UNTRIED = 0
    UNSPLIT = -1

cdef double ROW_0_START = from_bits(<int64_t> KEY_OF_ROW_0 << ROW_SHIFT)
cdef double TABLE_END = from_bits(<int64_t> (KEY_OF_ROW_0 + ROWS - 1) << ROW_SHIFT)
cdef double TABLE_START = from_bits(<int64_t> (KEY_OF_ROW_0 + 1) << ROW_SHIFT)
cdef double TABLE_TOLERANCE = 1e-7

ctypedef double[4] Row
# Returns the value at x, and sets the magnitude against which an error in it counts.
ctypedef double (*Exact)(void* context, double x, double* scale) noexcept nogil


# Starts as zeros. A row of +0 has no cubic, or none yet; a row of -0 is the cubic that gives zero.
cdef struct CubicTable:
    double storage[4 * ALL_ROWS + 4]
    Row* rows  # in the storage, such that none lies across two cache lines
    int parts[ALL_ROWS]  # the first of the rows into which this one is split
    int rows_used
    int band_start  # a fine key
    int band_rows
    Exact exact
    void* context


cdef inline void fill_row(double* row, double value) noexcept nogil:
    row[0], row[1], row[2], row[3] = value, value, value, value


cdef void start_table(CubicTable* table, Exact exact, void* context) noexcept nogil:
    table.exact, table.context, table.rows_used = exact, context, ROWS
    table.rows = <Row*> ((<size_t> table.storage + 31) & ~(<size_t> 31))
    fill_row(table.rows[0], -0.0)


cdef inline int fine_key(double x) noexcept nogil:
    return <int> (<uint64_t> to_bits(x) >> BAND_SHIFT)


cdef inline double row_start(double x, int shift) noexcept nogil:
    return from_bits(<int64_t> (<uint64_t> to_bits(x) >> shift << shift))


cdef inline int row_of(int key, int band_start, int band_rows) noexcept nogil:
    return (key >> (ROW_SHIFT - BAND_SHIFT)) - KEY_OF_ROW_0 + min(max(key - band_start, <int> 0), band_rows)


cdef void set_band(CubicTable* table, double low, double high) noexcept nogil:
    """Call before the first look-up. The band is widened to whole rows."""
    cdef int per_row = 1 << (ROW_SHIFT - BAND_SHIFT)
    if TABLE_START <= low < high < TABLE_END:
        table.band_start = fine_key(row_start(low, ROW_SHIFT))
        table.band_rows = min(fine_key(row_start(high, ROW_SHIFT)) + per_row - table.band_start, <int> MOST_BAND_ROWS)
        table.rows_used += table.band_rows


cdef inline double cubic(double* row, double u) noexcept nogil:
    return (row[0] + u * row[1]) + u * u * (row[2] + u * row[3])


cdef bint fit_row(CubicTable* table, double* row, double x, int shift, double origin) noexcept nogil:
    """Interpolate at the Chebyshev-Lobatto points, so that neighbouring rows meet. The cubic is in x - origin."""
    cdef double start = row_start(x, shift)
    cdef double width = from_bits(to_bits(start) + (<int64_t> 1 << shift)) - start
    cdef double scale = 0, check, value, back = origin - start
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
    row[0] = cubic(row, back)
    row[1] += back * (2.0 * row[2] + 3.0 * back * row[3])
    row[2] += 3.0 * back * row[3]
    for i in range(2):
        check = start + (0.4 + 0.5 * i) * width
        value = table.exact(table.context, check, &scale)
        if not fabs(cubic(row, check - origin) - value) <= TABLE_TOLERANCE * scale + 4e-15 * value:
            fill_row(row, 0.0)
            return False
    return True


cdef double exact_value(CubicTable* table, double x) noexcept nogil:
    cdef double scale = 0
    return table.exact(table.context, x, &scale)


cdef inline double look_up(CubicTable* table, double x) noexcept nogil:
    if not TABLE_START <= x < TABLE_END:
        return exact_value(table, x)
    cdef int key = fine_key(x)
    cdef int index = row_of(key, table.band_start, table.band_rows)
    cdef int shift = BAND_SHIFT if 0 <= key - table.band_start < table.band_rows else ROW_SHIFT
    cdef double origin = 0.0  # spares the sweep a subtraction; split rows are too narrow for it
    while to_bits(table.rows[index][0]) == 0:
        if table.parts[index] == UNTRIED:
            table.parts[index] = UNSPLIT
            if fit_row(table, table.rows[index], x, shift, origin):
                break
            if shift > LAST_SHIFT and table.rows_used + (1 << SPLIT_BITS) <= ALL_ROWS:
                table.parts[index] = table.rows_used
                table.rows_used += 1 << SPLIT_BITS
        if table.parts[index] == UNSPLIT:
            return exact_value(table, x)
        shift -= SPLIT_BITS
        index = table.parts[index] + <int> ((to_bits(x) >> shift) & ((1 << SPLIT_BITS) - 1))
        origin = row_start(x, shift)
    return cubic(table.rows[index], x - origin)
