# The inner nodes of one section and parity, and how their kicks move the waves on.
from libc.math cimport copysign, fabs
from libc.stdint cimport int64_t, uint64_t

from common.simd cimport array, from_bits, to_bits, vectorised


cdef struct Sweep:
    Py_ssize_t n
    double* left  # a node's push is left - right
    double* right
    double* kick
    double* envelope  # rows, `stride` apart: highest p, lowest p, and when each first occurred
    Py_ssize_t stride
    double t
    double peak_kick


cdef inline void track(
    Py_ssize_t n, array left, array right, double t, array highest, array lowest, array high_time, array low_time
) noexcept nogil:
    cdef double p
    cdef Py_ssize_t i
    for i in range(n):
        p = 0.5 * (left[i] + right[i])
        high_time[i] = t if p > highest[i] else high_time[i]
        low_time[i] = t if p < lowest[i] else low_time[i]
        highest[i] = p if p > highest[i] else highest[i]
        lowest[i] = p if p < lowest[i] else lowest[i]


cdef enum:  # what moving the waves found
    NEW_EXTREME = 1
    NEW_PEAK_KICK = 2
    ZERO_SIZE = 4


cdef inline int move_waves(
    Sweep* sweep, Py_ssize_t first, Py_ssize_t n, array left, array right, array kick, bint along_push
) noexcept nogil:
    """Apply the kicks, or with along_push their sizes, of which +0 is reported and -0 is not.

    Sign bits collect whether a record fell. Mostly none does, and the envelope is only read.
    """
    cdef double* highest = sweep.envelope + first
    cdef double* lowest = highest + sweep.stride
    cdef int64_t outside = 0, faster = 0, zeros = 0
    cdef double p, peak = sweep.peak_kick
    cdef Py_ssize_t i
    for i in range(n):
        if along_push:
            zeros |= <int64_t> (<uint64_t> to_bits(kick[i]) - 1)
            faster |= to_bits(peak - kick[i])
            kick[i] = copysign(kick[i], left[i] - right[i])
        else:
            faster |= to_bits(peak - fabs(kick[i]))
        left[i] -= kick[i]
        right[i] += kick[i]
        p = 0.5 * (left[i] + right[i])
        outside |= to_bits(highest[i] - p) | to_bits(p - lowest[i])
    return (outside < 0) * NEW_EXTREME | (faster < 0) * NEW_PEAK_KICK | (zeros < 0) * ZERO_SIZE


cdef inline void keep_records(Sweep* sweep, Py_ssize_t first, Py_ssize_t n, int found) noexcept nogil:
    cdef double* rows = sweep.envelope + first
    cdef double* kick = sweep.kick + first
    cdef int64_t peak_bits = to_bits(sweep.peak_kick)
    cdef Py_ssize_t i, stride = sweep.stride
    if found & NEW_EXTREME:
        track(
            n, sweep.left + first, sweep.right + first, sweep.t, rows, rows + stride, rows + 2 * stride,
            rows + 3 * stride)
    if found & NEW_PEAK_KICK:
        for i in range(n):  # sizes order as their bits do, and an integer maximum vectorises
            peak_bits = max(peak_bits, to_bits(fabs(kick[i])))
        sweep.peak_kick = from_bits(peak_bits)


cdef vectorised apply_kicks(Sweep* sweep) noexcept nogil:
    keep_records(sweep, 0, sweep.n, move_waves(sweep, 0, sweep.n, sweep.left, sweep.right, sweep.kick, False))
