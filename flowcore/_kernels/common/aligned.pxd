# Arrays whose rows suit vector loads.


cdef inline object aligned_rows(Py_ssize_t rows, Py_ssize_t least_width):
    """Zeros. Each row starts on a cache line, and no nearby row at the same offset in a 4 KiB page,
    where a processor would take a load from one for dependent on a store to the other."""
    import numpy as np

    cdef Py_ssize_t width = least_width + (88 - least_width % 512 + 512) % 512
    block = np.zeros(rows * width + 8)
    cdef Py_ssize_t skip = (64 - block.ctypes.data % 64) % 64 // 8
    return block[skip:skip + rows * width].reshape(rows, width)
