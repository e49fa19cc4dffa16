"""The shear across a slot (power 1) or a pipe (power 2), at a wall stress that exceeds the yield stress by x."""
cimport cython
from libc.math cimport exp, log, pow

from common.buffers cimport doubles

import numpy as np


cdef Shear power_law_shear(double yield_stress, double x, double rate, double m, int power) noexcept nogil:
    """Where the rate grows as x^m."""
    cdef double plug = yield_stress / (yield_stress + x), sheared = x / (yield_stress + x)  # 1 - plug would cancel
    if power == 1:
        return Shear(rate, rate * sheared * (sheared / (m + 2.0) + plug / (m + 1.0)))
    return Shear(rate, rate * sheared * (
        sheared * sheared / (m + 3.0) + 2.0 * sheared * plug / (m + 2.0) + plug * plug / (m + 1.0)))


cdef inline double log_rate(Piece* piece, double log_x) noexcept nogil:
    cdef double u = log_x - piece.origin
    return piece.cubic[0] + u * (piece.cubic[1] + u * (piece.cubic[2] + u * piece.cubic[3]))


cdef double moment_within(Piece* piece, double yield_stress, int power, double log_x) noexcept nogil:
    """Three Gauss points add the stresses beyond the piece's start."""
    cdef double tau = yield_stress + exp(log_x), half = 0.5 * (log_x - piece.start), at, x
    cdef double share = (yield_stress + exp(piece.start)) / tau
    cdef double moment = piece.moment[power - 1] * share * share * (share if power == 2 else 1.0)
    cdef int i
    for i in range(-1, 2):
        at = piece.start + half * (1.0 + 0.7745966692414834 * i)
        x = exp(at)
        share = (yield_stress + x) / tau
        moment += (5.0 if i else 8.0) / 9.0 * half * exp(log_rate(piece, at)) * (x / tau) * (
            share * share if power == 2 else share)
    return moment


cdef Shear extrapolated(Piece* piece, double yield_stress, int power, double log_x) noexcept nogil:
    cdef double rate = exp(piece.cubic[0] + piece.cubic[1] * (log_x - piece.origin))
    return power_law_shear(yield_stress, exp(log_x), rate, piece.cubic[1], power)


cdef Shear shear_at(Curve* curve, int power, double x) noexcept nogil:
    cdef double m = 1.0 / curve.flow_index
    if curve.count == 0:
        return power_law_shear(
            curve.yield_stress, x, x / curve.consistency if m == 1.0 else pow(x / curve.consistency, m), m, power)
    cdef double log_x = log(x)
    cdef Py_ssize_t low = 0, high = curve.count - 1, middle
    if not curve.pieces[low].start < log_x < curve.pieces[high].start:
        return extrapolated(&curve.pieces[high if log_x > curve.pieces[low].start else low], curve.yield_stress, power,
                            log_x)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if curve.pieces[middle].start <= log_x else (low, middle)
    return Shear(
        exp(log_rate(&curve.pieces[low], log_x)), moment_within(&curve.pieces[low], curve.yield_stress, power, log_x))


@cython.final
cdef class FlowCurve:
    def __init__(self, double yield_stress, double consistency, double flow_index, pieces=None):
        """Each row of `pieces` holds a start, an origin and a cubic. Without them the curve is Herschel-Bulkley's."""
        self.curve = Curve(yield_stress, consistency, flow_index, NULL, 0)
        if pieces is None:
            return
        self.rows = np.column_stack([pieces, np.zeros((len(pieces), 2))]).copy()
        cdef Piece* piece = <Piece*> doubles(self.rows)
        cdef Py_ssize_t i
        cdef int power
        self.curve.pieces, self.curve.count = piece, len(pieces)
        for power in range(1, 3):
            piece[0].moment[power - 1] = extrapolated(piece, yield_stress, power, piece.start).moment
            for i in range(1, self.curve.count):
                piece[i].moment[power - 1] = moment_within(piece + i - 1, yield_stress, power, piece[i].start)
