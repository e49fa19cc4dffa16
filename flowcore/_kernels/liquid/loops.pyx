"""The vector loops. This file is compiled once for each instruction set, and dispatch.py picks one."""
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from flowcore._kernels.liquid.cavity_lanes cimport Waiting, add_up, cross_cavities, stays_open
from flowcore._kernels.liquid.envelope_lanes cimport track
from flowcore._kernels.liquid.junction_lanes cimport join_group
from flowcore._kernels.liquid.lanes cimport (
    LANES, also_below, also_not_below, any_of, below, choose, columns, each, every, flat, keys, lanes, larger, load,
    mask, not_below, seldom, size, store, with_sign)
from flowcore._kernels.liquid.packed cimport BLOCK, Bounds, Edges, Junctions, Lookup, Loops, Response, Stretch, Sweep
from flowcore._kernels.liquid.table cimport CELL_SHIFT, Row, Window
from flowcore._kernels.liquid.table_lanes cimport (
    BATCH, Batch, Shared, answer, ask, fetch, share, table_at, through_window, value_of, within_table)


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


cdef inline bint stirs(Bounds* quiet, size_t i, lanes twice) noexcept nogil:
    return any_of(below(twice, each(quiet[i // BLOCK].low)), below(each(quiet[i // BLOCK].high), twice))


cdef inline bint has_cavity(Sweep* sweep, size_t i, lanes twice) noexcept nogil:
    """If there is none at the points from i on, their pressure goes into the envelope."""
    if sweep.cavities.floor != NULL and any_of(
            below(0.5 * twice, load(sweep.cavities.floor + i)), below(each(0.0), load(sweep.cavities.volume + i))):
        return True
    if sweep.lift != NULL:
        store(sweep.lift + i, each(0.0))
    if LANES == BLOCK:  # narrower vectors see only part of the block
        sweep.quiet[i // BLOCK].low = sweep.quiet[i // BLOCK].low_when_full
    track(&sweep.envelope, i, 0.5 * twice, sweep.t)
    return False


cdef inline void meet_cavity(
    Response* wall, Sweep* sweep, Waiting* waiting, size_t i, size_t alike, Window* window
) noexcept nogil:
    waiting.first_met, waiting.last_met = min(i, waiting.first_met), i
    if LANES == 8 and window != NULL and stays_open(wall, sweep, i, alike, window):
        return
    waiting.first[waiting.count], waiting.alike[waiting.count], waiting.window[waiting.count] = i, alike, window
    waiting.count += 1
    if 2 * LANES * waiting.count == BATCH:
        cross_waiting(wall, sweep, waiting)


cdef inline void send_on(
    double* left, double* right, double* jumps, size_t i, lanes a, lanes b, lanes jump
) noexcept nogil:
    jump = with_sign(jump, a - b)
    store(left + i, a - jump)
    store(right + i, b + jump)
    if jumps != NULL:
        store(jumps + i, jump)


cdef inline mask also_within(mask others, lanes x, Bounds* bounds) noexcept nogil:
    return also_not_below(also_not_below(others, x, each(bounds.low)), each(bounds.high), x)


cdef inline void cross_within_row(
    Sweep* sweep, Shared* shared, double threshold, size_t* at, size_t stop, double* peaks, bint calm
) noexcept nogil:
    """The loop in which a hammer spends its time: one row, and one direction of flow. It stops where either changes."""
    cdef size_t i = at[0]
    cdef bint forwards = sweep.left[i] >= sweep.right[i]
    cdef double* upstream = sweep.left if forwards else sweep.right  # copies, which no store can change
    cdef double* downstream = sweep.right if forwards else sweep.left
    cdef double* jumps = sweep.jump
    cdef Bounds* quiet = sweep.quiet
    cdef lanes high, low, x, jump, peak = load(peaks), sign = each(1.0 if forwards else -1.0)
    cdef mask fits
    shared.low = larger(shared.low, each(-1.5 * threshold))  # a stuck point may lean the other way
    while i < stop:
        high, low = load(upstream + i), load(downstream + i)
        x = (high - low) - threshold
        fits = also_below(not_below(x, shared.low), x, shared.high)
        if calm:
            if seldom(not every(fits)):
                break
        elif seldom(not every(also_within(fits, high + low, quiet + i // BLOCK))):
            if not every(fits) or has_cavity(sweep, i, high + low):
                break
        jump = value_of(&shared.q, x)
        if not calm:
            peak = larger(jump, peak)
        store(upstream + i, high - jump)
        store(downstream + i, low + jump)
        if jumps != NULL:
            store(jumps + i, sign * jump)
        i += LANES
    store(peaks, peak)
    at[0] = i


cdef inline void cross_within_window(
    Sweep* sweep, Window* window, double threshold, size_t* at, size_t stop, double* peaks
) noexcept nogil:
    """For a line that has cavitated, where neighbours seldom share a row for long."""
    cdef double* lefts = sweep.left
    cdef double* rights = sweep.right
    cdef double* jumps = sweep.jump
    cdef Bounds* quiet = sweep.quiet
    cdef size_t i = at[0]
    cdef lanes left, right, jump = each(0.0), peak = load(peaks)
    while i < stop:
        left, right = load(lefts + i), load(rights + i)
        if seldom(stirs(quiet, i, left + right)) and has_cavity(sweep, i, left + right):
            break
        if seldom(not through_window(window, size(left - right) - threshold, &jump, NULL)):
            break
        peak = larger(jump, peak)
        send_on(lefts, rights, jumps, i, left, right, jump)
        i += LANES
    store(peaks, peak)
    at[0] = i


cdef inline void respond_within_section(
    Response* wall, Sweep* sweep, Stretch* stretch, Waiting* waiting
) noexcept nogil:
    """Neighbours mostly share a row of the table, which then needs no fetching."""
    cdef size_t i = stretch.first, stop = stretch.stop, whole = stretch.section_stop // LANES * LANES
    cdef size_t body = i + BLOCK, alike
    cdef Row* row = <Row*> (wall.lookup.rows + stretch.first_row)
    cdef Window* window = &table_at(&wall.lookup, wall.key_base[body]).window
    cdef int64_t cell[LANES]
    cdef lanes left, right, x, jump
    cdef mask swept
    cdef Shared shared
    cdef bint fits
    while i < stop:
        left, right, alike, fits = load(sweep.left + i), load(sweep.right + i), body if body <= i < whole else i, False
        x = size(left - right) - load(wall.threshold + alike)
        if stirs(sweep.quiet, i, left + right) and has_cavity(sweep, i, left + right):
            meet_cavity(wall, sweep, waiting, i, alike, window)
        else:
            share(&shared, row)
            swept = below(each(-INFINITY), x)
            fits = not any_of(also_below(swept, x, shared.low), also_not_below(swept, x, shared.high))
            if fits:
                jump = choose(swept, value_of(&shared.q, x), each(0.0))
            else:
                keys(within_table(x), CELL_SHIFT, wall.key_base + body, cell)
                jump = fetch(&wall.lookup, wall.key_base + body, cell, x, NULL, &row)
                stretch.first_row = <char*> row - wall.lookup.rows if i < body else stretch.first_row
            store(sweep.peak_jump + body, larger(jump, load(sweep.peak_jump + body)))
            send_on(sweep.left, sweep.right, sweep.jump, i, left, right, jump)
        i += LANES
        if LANES == 8 and i < whole and sweep.cavities.floor != NULL and not sweep.calm and row.high > window.low:
            cross_within_window(sweep, window, wall.threshold[body], &i, whole, sweep.peak_jump + body)
        elif fits and i < whole and sweep.calm:  # a constant flag gives each case a loop of its own
            cross_within_row(sweep, &shared, wall.threshold[body], &i, whole, sweep.peak_jump + body, True)
        elif fits and i < whole:
            cross_within_row(sweep, &shared, wall.threshold[body], &i, whole, sweep.peak_jump + body, False)


cdef inline void respond_across_sections(
    Response* wall, Sweep* given, Stretch* stretch, Waiting* waiting
) noexcept nogil:
    cdef Sweep sweep = given[0]
    cdef Batch batch
    cdef lanes left, right, jump
    cdef size_t first, stop, i
    for first from <size_t> stretch.first <= first < <size_t> stretch.stop by BATCH:
        stop = min(first + BATCH, <size_t> stretch.stop)
        for i from first <= i < stop by LANES:
            left, right = load(sweep.left + i), load(sweep.right + i)
            ask(&batch, i - first, wall.key_base + i, size(left - right) - load(wall.threshold + i))
        answer(&batch, &wall.lookup, 0, stop - first, False)
        for i from first <= i < stop by LANES:
            left, right, jump = load(sweep.left + i), load(sweep.right + i), load(batch.value + (i - first))
            if stirs(sweep.quiet, i, left + right) and has_cavity(given, i, left + right):
                meet_cavity(wall, given, waiting, i, i, NULL)
            else:
                store(sweep.peak_jump + i, larger(jump, load(sweep.peak_jump + i)))
                send_on(sweep.left, sweep.right, sweep.jump, i, left, right, jump)


cdef flat respond(Response* wall, Sweep* sweep) noexcept nogil:
    """A time-independent wall's jump is a tabulated function of the excess over its threshold."""
    cdef Waiting waiting
    cdef Py_ssize_t k
    waiting.count, waiting.first_met, waiting.last_met = 0, sweep.n, 0
    for k in range(wall.stretch_count):
        if wall.stretches[k].section_stop:
            respond_within_section(wall, sweep, wall.stretches + k, &waiting)
        else:
            respond_across_sections(wall, sweep, wall.stretches + k, &waiting)
    if waiting.count:
        cross_waiting(wall, sweep, &waiting)
    if sweep.cavities.floor != NULL:
        add_up(sweep, &waiting)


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
