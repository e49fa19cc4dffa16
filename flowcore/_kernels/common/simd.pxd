# What a loop needs in order to become vector code in a portable binary.
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy


cdef extern from *:
    """
    #if defined(FLOWCORE_DISPATCH) && defined(__clang__)
    #define FLOWCORE_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"))) void
    #elif defined(FLOWCORE_DISPATCH)
    #define FLOWCORE_VECTORISED \
        __attribute__((flatten, target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"))) void
    #else
    #define FLOWCORE_VECTORISED void
    #endif
    typedef double *__restrict flowcore_array;
    typedef int *__restrict flowcore_indices;
    """
    # As a return type: compile the function once per instruction set, with its helpers inlined.
    ctypedef void vectorised "FLOWCORE_VECTORISED"
    # Pointers that overlap no other argument.
    ctypedef double* array "flowcore_array"
    ctypedef int* indices "flowcore_indices"


cdef inline int64_t to_bits(double x) noexcept nogil:
    cdef int64_t bits = 0
    memcpy(&bits, &x, 8)
    return bits


cdef inline double from_bits(int64_t bits) noexcept nogil:
    cdef double x = 0
    memcpy(&x, &bits, 8)
    return x


# Conditionals, since fmax and fmin keep a loop scalar. A NaN in the first argument gives the second.
cdef inline double larger(double x, double y) noexcept nogil:
    return x if x > y else y


cdef inline double smaller(double x, double y) noexcept nogil:
    return x if x < y else y


cdef inline double flushed(double x) noexcept nogil:
    """Zero for a tiny x: a decaying field would reach the denormals, which are a hundred times slower."""
    return 0.0 if fabs(x) < 1e-60 else x
