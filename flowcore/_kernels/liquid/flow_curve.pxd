cimport cython


# A stretch of a sampled flow curve. With x the stress in excess of yield, ln(rate) is a cubic in ln(x) - origin.
cdef struct Piece:
    double start  # ln(x)
    double origin
    double cubic[4]
    double moment[2]  # at the start, for a slot and for a pipe


cdef struct Curve:
    double yield_stress
    double consistency  # of a sampled curve, these two serve only for first guesses
    double flow_index
    Piece* pieces
    Py_ssize_t count  # 0 for Herschel-Bulkley's closed form


cdef struct Shear:
    double wall_rate
    double moment  # the integral of rate r^power dr, for r from 0 at the centre to 1 at the wall


@cython.final
cdef class FlowCurve:
    cdef Curve curve
    cdef object rows


cdef Shear shear_at(Curve* curve, int power, double x) noexcept nogil
