"""The vector loops. This file is compiled once for each instruction set, and dispatch.py picks one."""
from libc.stdint cimport int64_t

from flowcore._kernels.liquid.cavity_lanes cimport Waiting, cross_cavities
from flowcore._kernels.liquid.envelope_lanes cimport track
from flowcore._kernels.liquid.junction_lanes cimport join_group
from flowcore._kernels.liquid.lanes cimport (
    LANES, any_of, below, columns, each, flat, keys, lanes, larger, load, size, store, with_sign)
from flowcore._kernels.liquid.packed cimport BLOCK, Bounds, Edges, Junctions, Lookup, Loops, Response, Stretch, Sweep
from flowcore._kernels.liquid.table cimport Row
from flowcore._kernels.liquid.table_lanes cimport BATCH, Batch, Shared, answer, ask, look_up_nearby, share


cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__x86_64__)
    #define FLOWCORE_HAS(feature) (__builtin_cpu_supports(feature) != 0)
    #else
    #define FLOWCORE_HAS(feature) 0
    #endif
    """
    bint HAS_AVX2 'FLOWCORE_HAS("avx2")'
    bint HAS_AVX512F 'FLOWCORE_HAS("avx512f")'
    bint HAS_AVX512DQ 'FLOWCORE_HAS("avx512dq")'


cdef flat move(Sweep* given) noexcept nogil:
    """For a wall that has found the jumps itself."""
    cdef Sweep sweep = given[0]
    cdef lanes left, right, jump
    cdef Py_ssize_t i
    for i from 0 <= i < sweep.n by LANES:
        left, right, jump = load(sweep.left + i), load(sweep.right + i), load(sweep.jump + i)
        track(&sweep.envelope, i, 0.5 * (left + right), sweep.t)
        store(sweep.peak_jump + i, larger(size(jump), load(sweep.peak_jump + i)))
        store(sweep.left + i, left - jump)
        store(sweep.right + i, right + jump)


cdef flat cross_waiting(Response* wall, Sweep* sweep, Waiting* waiting) noexcept nogil:
    cross_cavities(wall, sweep, waiting)


cdef inline bint has_cavity(Sweep* sweep, Bounds* quiet, size_t i, lanes twice, bint cavities) noexcept nogil:
    """If there is none at the points from i on, their pressure goes into the envelope."""
    if not any_of(below(twice, each(quiet[i // BLOCK].low)), below(each(quiet[i // BLOCK].high), twice)):
        return False
    if cavities and any_of(
            below(0.5 * twice, load(sweep.cavities.floor + i)), below(each(0.0), load(sweep.cavities.volume + i))):
        return True
    if cavities and sweep.lift != NULL:
        store(sweep.lift + i, each(0.0))
    track(&sweep.envelope, i, 0.5 * twice, sweep.t)
    return False


cdef inline void put_off(Response* wall, Sweep* sweep, Waiting* waiting, size_t i, size_t alike) noexcept nogil:
    waiting.first[waiting.count], waiting.alike[waiting.count] = i, alike
    waiting.count += 1
    if 2 * LANES * waiting.count == BATCH:
        cross_waiting(wall, sweep, waiting)


cdef inline void respond_within_section(Response* wall, Sweep* sweep, Stretch* stretch, Waiting* waiting, bint cavities) noexcept nogil:
    cdef size_t i, first = stretch.first, stop = stretch.stop
    cdef lanes left, right, jump, threshold = each(wall.threshold[first]), peak = each(0.0)
    cdef double* lefts = sweep.left  # copies, which no store can change
    cdef double* rights = sweep.right
    cdef double* jumps = sweep.jump
    cdef Bounds* quiet = sweep.quiet
    cdef Shared shared
    share(&shared, <Row*> wall.lookup.rows + 1)
    for i from first <= i < stop by LANES:
        left, right = load(lefts + i), load(rights + i)
        if has_cavity(sweep, quiet, i, left + right, cavities):
            put_off(wall, sweep, waiting, i, first)
            continue
        jump = look_up_nearby(&wall.lookup, wall.key_base + first, size(left - right) - threshold, &shared)
        peak = larger(jump, peak)
        jump = with_sign(jump, left - right)
        store(lefts + i, left - jump)
        store(rights + i, right + jump)
        if jumps != NULL:
            store(jumps + i, jump)
    store(sweep.peak_jump + first, larger(peak, load(sweep.peak_jump + first)))


cdef inline void respond_across_sections(Response* wall, Sweep* given, Stretch* stretch, Waiting* waiting, bint cavities) noexcept nogil:
    cdef Sweep sweep = given[0]
    cdef Batch batch
    cdef lanes left, right, jump
    cdef size_t first, stop, i
    for first from <size_t> stretch.first <= first < <size_t> stretch.stop by BATCH:
        stop = min(first + BATCH, <size_t> stretch.stop)
        for i from first <= i < stop by LANES:
            left, right = load(sweep.left + i), load(sweep.right + i)
            ask(&batch, i - first, wall.key_base + i, size(left - right) - load(wall.threshold + i))
        answer(&batch, &wall.lookup, stop - first, False)
        for i from first <= i < stop by LANES:
            left, right, jump = load(sweep.left + i), load(sweep.right + i), load(batch.value + (i - first))
            if has_cavity(given, sweep.quiet, i, left + right, cavities):
                put_off(wall, given, waiting, i, i)
                continue
            store(sweep.peak_jump + i, larger(jump, load(sweep.peak_jump + i)))
            jump = with_sign(jump, left - right)
            store(sweep.left + i, left - jump)
            store(sweep.right + i, right + jump)
            if sweep.jump != NULL:
                store(sweep.jump + i, jump)


cdef inline void respond_everywhere(Response* wall, Sweep* sweep, bint cavities) noexcept nogil:
    cdef Waiting waiting
    cdef Py_ssize_t k
    waiting.count = 0
    for k in range(wall.stretch_count):
        if wall.stretches[k].uniform:
            respond_within_section(wall, sweep, wall.stretches + k, &waiting, cavities)
        else:
            respond_across_sections(wall, sweep, wall.stretches + k, &waiting, cavities)
    if cavities and waiting.count:
        cross_waiting(wall, sweep, &waiting)


cdef flat respond(Response* wall, Sweep* sweep) noexcept nogil:
    """A time-independent wall's jump is a tabulated function of the excess over its threshold."""
    if sweep.cavities.floor == NULL:  # a constant flag gives each case loops of its own
        respond_everywhere(wall, sweep, False)
    else:
        respond_everywhere(wall, sweep, True)


cdef flat join(
    Lookup* lookup, Junctions* group, double* cells, Edges* edges, Py_ssize_t* unsolved, Py_ssize_t* count
) noexcept nogil:
    """The nodes that it cannot solve keep their waves, and are added to the list."""
    count[0] += join_group(lookup, group, cells, edges, unsolved + count[0])


cdef flat lines(
    Py_ssize_t n, double* table, int shift, Py_ssize_t first_key, double* x, double* out, double* second
) noexcept nogil:
    """A piecewise linear function of x, or two. The bits of x pick the row. The arrays are padded to whole blocks."""
    cdef Py_ssize_t base[LANES]
    cdef int64_t key[LANES]
    cdef double* rows[LANES]
    cdef lanes at, intercept = each(0.0), slope = each(0.0)
    cdef Py_ssize_t i, k, width = 2 if second == NULL else 4
    for k in range(LANES):
        base[k] = -first_key
    for i from 0 <= i < n by LANES:
        at = load(x + i)
        keys(at, shift, base, key)
        for k in range(LANES):
            rows[k] = table + width * key[k]
        columns(rows, 0, &intercept, &slope)
        store(out + i, intercept + at * slope)
        if second != NULL:
            columns(rows, 2, &intercept, &slope)
            store(second + i, intercept + at * slope)


cdef Loops loops = Loops(respond, move, join, lines)


def address():
    return <size_t> &loops


def instruction_sets():
    """Those that this processor has, the best first."""
    return ["avx512"] * (HAS_AVX512F and HAS_AVX512DQ) + ["avx2"] * bool(HAS_AVX2)
