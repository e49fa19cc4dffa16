# Bounds that spare the sweeps a look at their records. They may be out of date, but only on the safe side.
from libc.math cimport INFINITY

from common.simd cimport larger, smaller
from flowcore._kernels.liquid.packed cimport BLOCK, Bounds, Sweep


cdef inline void renew_bounds(Sweep* sweep) noexcept nogil:
    cdef double low, high
    cdef bint parted
    cdef Py_ssize_t block, i
    for block in range(sweep.n // BLOCK):
        low, high, parted = -INFINITY, INFINITY, False
        for i in range(block * BLOCK, (block + 1) * BLOCK):
            low, high = larger(sweep.envelope.lowest[i], low), smaller(sweep.envelope.highest[i], high)
            if sweep.cavities.floor:
                low = larger(sweep.cavities.floor[i], low)
                parted |= sweep.cavities.volume[i] > 0.0 or (sweep.lift != NULL and sweep.lift[i] != 0.0)
        sweep.quiet[block] = Bounds(INFINITY if parted else 2.0 * low, 2.0 * high, 2.0 * low)


cdef inline Bounds harmless_waves(Sweep* sweeps, Py_ssize_t* start, Py_ssize_t sections) noexcept nogil:
    """A range that holds all waves, and within which none can set a record; it is empty if there is none.

    Friction only draws two waves together, so the range holds until a node sends out a wave beyond it.
    """
    cdef double low = INFINITY, high = -INFINITY, margin = INFINITY, peak
    cdef Py_ssize_t r, i, parity
    for i in range(start[sections]):
        low = smaller(smaller(sweeps[1].left[i], sweeps[1].right[i]), low)
        high = larger(larger(sweeps[1].left[i], sweeps[1].right[i]), high)
    for parity in range(2):
        for i in range(sweeps[parity].n // BLOCK):
            margin = smaller(low - 0.5 * sweeps[parity].quiet[i].low, margin)
            margin = smaller(0.5 * sweeps[parity].quiet[i].high - high, margin)
    for r in range(sections if margin > 0.0 else 0):
        peak = 0.0 if start[r] < start[r + 1] else INFINITY
        for i in range(start[r], start[r + 1]):
            peak = larger(larger(sweeps[0].peak_jump[i], sweeps[1].peak_jump[i]), peak)
        margin = smaller(0.5 * (peak - (high - low)), margin)
    if not margin > 1e-6 * (high - low) + 1e-9 * larger(high, -low):
        return Bounds(INFINITY, -INFINITY, 0.0)
    return Bounds(low - 0.9 * margin, high + 0.9 * margin, 0.0)
