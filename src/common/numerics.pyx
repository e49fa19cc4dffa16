"""The inline helpers of this folder, callable from Python so that they can be tested alone."""
from common.elementary cimport vector_exp, vector_log, vector_pow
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


def exp_log_pow(double[::1] x, double exponent):
    """Rows of exp(x), log(x) and x ** exponent."""
    values = np.empty((3, x.shape[0]))
    cdef double[:, ::1] out = values
    if x.shape[0]:
        evaluate(x.shape[0], &x[0], exponent, &out[0, 0], &out[1, 0], &out[2, 0])
    return values


cdef double call_python(void* function, double x) noexcept nogil:
    with gil:
        return (<object> function)(x)


def root(function, double guess, double tolerance):
    return find_root(call_python, <void*> function, guess, 1.0, tolerance)
