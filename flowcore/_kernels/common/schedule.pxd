# A value against time: linear between points and constant beyond. A repeated time is a jump.
from common.simd cimport smaller


cdef struct Schedule:
    double* time
    double* value
    Py_ssize_t count


cdef inline Py_ssize_t points_until(Schedule* s, double t) noexcept nogil:
    cdef Py_ssize_t low = 0, high = s.count, middle
    while low < high:
        middle = (low + high) // 2
        if s.time[middle] <= t:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline double slope_before(Schedule* s, Py_ssize_t k) noexcept nogil:
    if k == 0 or k == s.count:
        return 0.0
    return (s.value[k] - s.value[k - 1]) / (s.time[k] - s.time[k - 1])


cdef inline double value_before(Schedule* s, Py_ssize_t k, double t) noexcept nogil:
    """On the piece that ends at point k."""
    if k == 0 or k == s.count:
        return s.value[k - 1 if k else 0]
    return s.value[k - 1] + (s.value[k] - s.value[k - 1]) * ((t - s.time[k - 1]) / (s.time[k] - s.time[k - 1]))


cdef inline double mean_value(Schedule* s, double start, double stop, double last) noexcept nogil:
    """Over a window, so that what passes an end is exactly the schedule's. The value is zero after `last`."""
    cdef double total = 0.0, t = start, until
    cdef Py_ssize_t k = points_until(s, start)
    while t < last:
        until = last if k == s.count else smaller(s.time[k], last)
        if until > t:
            total += value_before(s, k, 0.5 * (t + until)) * ((until - t) / (stop - start))
        t, k = until, k + 1
    return total
