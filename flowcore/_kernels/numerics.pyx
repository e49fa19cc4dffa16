"""The inline helpers of common/, callable from Python."""
from libc.math cimport NAN

from common.buffers cimport doubles
from common.elementary cimport bounded_cbrt, vector_exp, vector_log, vector_pow
from common.roots cimport find_root
from common.simd cimport array, vectorised

import numpy as np


cdef vectorised evaluate(
    Py_ssize_t n, array x, double exponent, array exp, array log, array power
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        exp[i] = vector_exp(x[i])
        log[i] = vector_log(x[i])
        power[i] = vector_pow(x[i], exponent)


def exp_log_pow(x, double exponent):
    """Rows of exp(x), log(x) and x ** exponent."""
    values = np.empty((3, len(x)))
    evaluate(len(x), doubles(x), exponent, doubles(values[0]), doubles(values[1]), doubles(values[2]))
    return values


def cube_roots(x):
    return np.array([bounded_cbrt(each) for each in x])


cdef double call_python(void* context, double x) noexcept nogil:
    with gil:
        function, raised = <object> context
        try:
            return function(x)
        except BaseException as error:  # Ctrl-C too
            raised.append(error)
            return NAN


def root(function, double guess, double tolerance):
    """`find_root` for a Python function whose slope is near 1. What the function raises passes through."""
    raised = []
    context = (function, raised)
    found = find_root(call_python, <void*> context, guess, 1.0, tolerance)
    if raised:
        raise raised.pop()
    return found
