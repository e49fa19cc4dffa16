# The de Souza Mendes-Thompson equations at independent points.
#
#   lam       structure parameter, in (0, lam_0]; lam_eq is its equilibrium value at the local stress
#   fluidity  exp(-lam), the infinite-shear viscosity over the structural one
#   solvent   stress, infinite-shear viscosity times shear rate
#   decay     the share of the solvent stress that remains after one period
#   uptake    the share of a change in stress that the solvent takes up in that period
from flowcore._kernels.liquid.packed cimport Loops


cdef struct Gel:
    Loops* loops
    double* equilibrium  # against stress: intercept and slope of lam_eq
    double* elasticity  # against lam: intercept and slope of the decay, then of the uptake; NULL if inelastic
    double per_stress_scale
    double per_lam_0
    double relaxation  # period / equilibrium time
    double a
    double b


# All arrays are padded to whole blocks.
cdef void advance_structure(
    Gel* gel, double periods, Py_ssize_t n, double* stress, double* lam, double* lam_new) noexcept nogil
cdef void set_fluidity(Py_ssize_t n, double* lam, double* moment, double* fluidity) noexcept nogil
cdef void set_elasticity(
    Gel* gel, Py_ssize_t n, double* lam, double* moment, double* decay, double* uptake) noexcept nogil
