# Sections in a row that carry one flow rate: a junction, an end, or a whole steady line.
from libc.math cimport copysign, exp, fabs, log

from common.roots cimport find_root


cdef double exact_excess_stress(void* law, double v, double* scale) noexcept nogil:
    scale[0] = balance(<WallLaw*> law, 1.0, 0.0, v).excess if v > 1e-290 else 0.0
    return scale[0]


cdef struct Series:
    WallLaw* laws
    CubicTable** excess_stress  # NULL: solve for every stress
    double* weight
    double* tau
    Py_ssize_t first
    Py_ssize_t last
    double impedance
    double target


cdef double set_stresses(Series* series, double q) noexcept nogil:
    """Fill in tau for q != 0, and return the pressure lost in excess of yielding."""
    cdef double lost = 0.0, excess, v, unused = 0
    cdef Py_ssize_t r
    for r in range(series.first, series.last + 1):
        v = fabs(q) / series.laws[r].duct.area
        if series.excess_stress:
            excess = look_up(series.excess_stress[r], v)
        else:
            excess = exact_excess_stress(&series.laws[r], v, &unused)
        series.tau[r] = copysign(series.laws[r].duct.onset + excess, q)
        lost += series.weight[r] * excess
    return lost


cdef double series_residual(void* context, double log_q) noexcept nogil:
    cdef Series* series = <Series*> context
    cdef double q = exp(log_q)
    return log((series.impedance * q + set_stresses(series, q)) / series.target)


cdef double series_flow(Series* series, double impedance, double push) noexcept nogil:
    """Solve impedance q + sum(weight tau) = push for q, and fill in tau."""
    cdef double held = 0.0, threshold, q
    cdef Py_ssize_t r
    for r in range(series.first, series.last + 1):
        held += series.weight[r] * series.laws[r].duct.onset
    threshold = holding(held, 1.0)
    series.impedance, series.target = impedance, fabs(push) - threshold
    if series.target < TABLE_START:
        for r in range(series.first, series.last + 1):
            series.tau[r] = series.laws[r].duct.onset * (push / held) if held > 0.0 else 0.0
        return 0.0
    q = series.target / impedance if impedance > 0.0 else series.laws[series.first].duct.area
    q = exp(find_root(series_residual, series, log(q), 1.0, 1e-13))
    for r in range(series.first, series.last + 1):
        series.tau[r] = copysign(series.tau[r], push)
    return copysign(q, push)
