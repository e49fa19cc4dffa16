# Pointers into NumPy arrays, whose owner must keep them alive. Typed memoryviews add seconds to each module's build.
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer


cdef inline void* first_item(object array, bint of_floats) except NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef void* first = view.buf
    cdef char kind = view.format[1 if view.format[0] == b"<" else 0]  # an array read from a file may name its order
    cdef bint fits = (kind == b"d") == of_floats and (of_floats or view.itemsize == sizeof(Py_ssize_t))
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError("a kernel takes arrays of float64 and of intp")
    return first


cdef inline double* doubles(object array) except NULL:
    return <double*> first_item(array, True)


cdef inline Py_ssize_t* integers(object array) except NULL:
    return <Py_ssize_t*> first_item(array, False)
