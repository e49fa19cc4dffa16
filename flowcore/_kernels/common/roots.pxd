# The safeguarded secant iteration behind every scalar solve.
from libc.math cimport INFINITY, NAN, copysign, fabs

from common.simd cimport larger

ctypedef double (*Residual)(void* context, double x) noexcept nogil


cdef inline double find_root(
    Residual residual, void* context, double x, double slope, double tolerance
) noexcept nogil:
    """A root of a residual that is negative far to the left and positive far to the right, or NaN.

    `slope` is a guess of its derivative. The variable should be of order one, such as a logarithm.
    The residual's last call is at the returned point, so its context holds the solution.
    A mirrored problem takes exactly the mirrored steps.
    """
    cdef double low = -INFINITY, high = INFINITY
    cdef double reach = 4.0, last_step = INFINITY, step_before = INFINITY
    cdef double value = residual(context, x), step, resolution, previous
    cdef int _attempt
    for _attempt in range(400):
        if value != value:
            break
        if value < 0.0:
            low = x
        else:
            high = x
        resolution = 4e-16 * larger(fabs(x), 1.0)
        if fabs(value) <= tolerance or high - low <= 4.0 * resolution:
            return x
        step = -value / slope if 0.0 < slope < INFINITY else copysign(INFINITY, -value)
        step = copysign(larger(fabs(step), resolution), step)
        if high - low == INFINITY:
            if fabs(step) > reach:
                step = copysign(reach, step)
                reach *= 2.0
        elif not low < x + step < high or fabs(step) > 0.5 * fabs(step_before):
            step = 0.5 * (low + high) - x
        step_before, last_step = last_step, step
        x += step
        previous, value = value, residual(context, x)
        slope = (value - previous) / step
    return NAN
