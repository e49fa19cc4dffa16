# The Thomas algorithm, for diagonally dominant systems.
from common.simd cimport array, flushed


cdef inline void solve_tridiagonal(Py_ssize_t n, array lower, array diagonal, array upper, array x) noexcept nogil:
    """`x` holds the right side, and then the solution. `upper` is overwritten."""
    cdef Py_ssize_t i
    cdef double factor = 0.0, value = 0.0, pivot
    for i in range(n):
        pivot = 1.0 / (diagonal[i] - lower[i] * factor)
        factor, value = upper[i] * pivot, flushed((x[i] - lower[i] * value) * pivot)
        upper[i], x[i] = factor, value
    for i in range(n - 2, -1, -1):
        value = flushed(x[i] - upper[i] * value)
        x[i] = value
