# Branch-free exp, log, pow and cube root. A call into libm would keep the surrounding loop scalar.
from libc.math cimport INFINITY, NAN
from libc.stdint cimport int64_t, uint64_t

from common.simd cimport from_bits, larger, smaller, to_bits


cdef inline double nearest_integer(double x) noexcept nogil:
    return (x + 6755399441055744.0) - 6755399441055744.0  # 1.5 * 2^52 leaves no bits for a fraction


cdef inline double power_of_two(double k) noexcept nogil:
    return from_bits(<int64_t> (<uint64_t> to_bits(k + 6755399441056767.0) << 52))  # 1.5 * 2^52 + 1023


cdef inline double exp_remainder(double x, double k) noexcept nogil:
    """exp(x - k ln 2) for k nearest to x / ln 2: a Chebyshev fit, in Estrin's order for a short chain."""
    cdef double r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10
    cdef double r2 = r * r
    cdef double r4 = r2 * r2
    cdef double low = (0.5000000000000001 + 0.16666666666666669 * r) + r2 * (
        0.04166666666662413 + 0.008333333333330062 * r)
    cdef double middle = (0.0013888888917213717 + 0.00019841269863053618 * r) + r2 * (
        2.4801521295954376e-05 + 2.7557268459997064e-06 * r)
    cdef double high = 2.7620088445409746e-07 + 2.510038549551032e-08 * r
    return 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))


cdef inline double bounded_exp(double x) noexcept nogil:
    """exp for a caller that guarantees |x| < 700."""
    cdef double k = nearest_integer(x * 1.4426950408889634)
    return exp_remainder(x, k) * power_of_two(k)


cdef inline double vector_exp(double x) noexcept nogil:
    cdef double clamped = smaller(larger(x, -746.0), 710.0)
    cdef double k = nearest_integer(clamped * 1.4426950408889634)
    cdef double half = nearest_integer(0.5 * k)  # two factors reach the denormals and infinity
    cdef double value = exp_remainder(clamped, k) * power_of_two(half) * power_of_two(k - half)
    return value if x == x else x


cdef inline double bounded_log(double x) noexcept nogil:
    """log for a caller that guarantees a positive, finite, normal x."""
    # x = 2^k m, with m between sqrt(1/2) and sqrt(2)
    cdef uint64_t biased = (<uint64_t> to_bits(x) + <uint64_t> 0x00095F619980C433) >> 52
    cdef double k = from_bits(<int64_t> (biased | <uint64_t> 0x4330000000000000)) - 4503599627371519.0
    cdef double f = from_bits(<int64_t> (<uint64_t> to_bits(x) - ((biased - 1023) << 52))) - 1.0
    cdef double s = f / (2.0 + f)
    cdef double z = s * s
    cdef double z2 = z * z
    cdef double low = (0.666666666666667 + 0.3999999999989889 * z) + z2 * (
        0.28571428626253836 + 0.22222211089379496 * z)
    cdef double high = (0.1818289243253687 + 0.15331611722055008 * z) + z2 * 0.14617807153417325
    cdef double tail = z * (low + z2 * z2 * high)  # 2 atanh(s) / s - 2
    return k * 0.6931471803691238 + (f - (s * (f - tail) - k * 1.9082149292705877e-10))


cdef inline double vector_log(double x) noexcept nogil:
    cdef bint tiny = x < 2.2250738585072014e-308
    cdef double value = bounded_log(x * (18014398509481984.0 if tiny else 1.0))  # 2^54
    value -= 37.42994775023705 if tiny else 0.0
    value = value if x < INFINITY else x
    value = value if x != 0.0 else -INFINITY
    return NAN if x < 0.0 else value


cdef inline double vector_pow(double x, double y) noexcept nogil:
    """x^y, NaN for a negative x. The relative error grows with |y ln x|."""
    return vector_exp(y * vector_log(x)) if y != 0.0 else 1.0


cdef inline double rough_exp(double x) noexcept nogil:
    """exp to 3e-9 in half the operations, for a caller that guarantees |x| < 700."""
    cdef double t = x * 1.4426950408889634
    cdef double k = nearest_integer(t)
    cdef double r = t - k
    cdef double r2 = r * r
    cdef double low = (1.0 + 0.6931472067028326 * r) + r2 * (0.24022650922288757 + 0.05550327226670302 * r)
    cdef double high = (0.009618056678524637 + 0.0013400428177615838 * r) + r2 * 0.00015461444698569137
    return (low + r2 * r2 * high) * from_bits(<int64_t> (<uint64_t> to_bits(t + 6755399441056767.0) << 52))


cdef inline double bounded_cbrt(double x) noexcept nogil:
    """The cube root to 1e-13 without a division, for a caller that guarantees a positive, finite, normal x."""
    # A float's bits are nearly its logarithm: a third of them, negated, is x^(-1/3) within 4 %.
    cdef double bits = from_bits(<int64_t> ((<uint64_t> to_bits(x) >> 12) | <uint64_t> 0x4330000000000000))
    cdef double y = from_bits(<int64_t> (<uint64_t> to_bits(7504458596656436.0 - bits * (1.0 / 3.0)) << 12))
    cdef double e = 1.0 - (x * y) * (y * y)
    y += (y * e) * ((1.0 / 3.0) + e * ((2.0 / 9.0) + e * (14.0 / 81.0)))
    cdef double root = (x * y) * y
    e = 1.0 - root * y
    return root + (root * e) * ((2.0 / 3.0) + e * (5.0 / 9.0))
