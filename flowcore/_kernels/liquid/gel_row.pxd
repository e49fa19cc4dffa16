from flowcore._kernels.liquid.structure cimport Gel


cdef struct Stride:  # periods for which one advance of the structure serves
    double length
    double taken
    double unsteadiness  # the largest change of a wall stress since its start, over the allowed one


# The grid points of one parity. Fields are [radius][point] and then padding; the last radius, the wall, has only lam.
cdef struct GelRow:
    Py_ssize_t n
    Py_ssize_t radii
    Stride* stride
    double* radius
    double* moment  # turns solvent stress over radius into flow rate
    double* lam  # at the stride's start
    double* lam_end
    double* solvent  # this, the fluidity, its rise per period and the uptake are times the moment, over the radius
    double* fluidity
    double* rise
    double* gain
    double* decay
    double* uptake
    double* stress  # scratch
    double* spare
    double* tau_old  # by point, from here on
    double* tau
    double* tau_start
    double* tau_sum  # of the sizes of tau_old over the stride
    double* slope  # q = slope tau + intercept
    double* intercept
    double* rise_sum  # over the radius
    double* gain_sum
    double* viscous  # the viscous part of the slope in the last period


cdef void linearise(Gel* gel, GelRow* row, double* tau) noexcept nogil
cdef void renew_structure(Gel* gel, GelRow* row, bint cut_short) noexcept nogil
cdef double unsteadiness(Gel* gel, GelRow* row, Py_ssize_t first, Py_ssize_t n) noexcept nogil
cdef void accept_step(GelRow* row) noexcept nogil
