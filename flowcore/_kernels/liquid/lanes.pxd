# As many numbers side by side as the instruction set holds: 8, 4, or else 1. Arithmetic on them reads as on doubles.
#
# This is the only place with intrinsics. Each operation gives every lane the bits that the plain one gives.
from libc.stdint cimport int64_t


cdef extern from *:
    """
    #include <math.h>
    #include <stdint.h>
    #include <string.h>
    #if defined(FLOWCORE_AVX512)
    #include <immintrin.h>
    #define LANES 8
    #define LANE_OP(name) _mm512_##name##_pd
    typedef __m512d lanes;
    typedef __mmask8 lane_mask;
    #define lanes_below(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
    #define lanes_not_below(a, b) _mm512_cmp_pd_mask(a, b, _CMP_NLT_UQ)
    #define lanes_also_below(m, a, b) _mm512_mask_cmp_pd_mask(m, a, b, _CMP_LT_OQ)
    #define lanes_also_not_below(m, a, b) _mm512_mask_cmp_pd_mask(m, a, b, _CMP_NLT_UQ)
    #define lanes_pick(p, x, shift) _mm512_permutex2var_pd( \\
        _mm512_loadu_pd(p), _mm512_srli_epi64(_mm512_castpd_si512(x), shift), _mm512_loadu_pd((p) + 8))
    #define lanes_every(m) _kortestc_mask8_u8(m, m)
    #define lanes_either _kor_mask8
    #define lanes_any(a, b) (!_kortestz_mask8_u8(a, b))
    #define lanes_both _kand_mask8
    #define lanes_set(m) ((int) (m))
    #define lanes_choose(m, a, b) _mm512_mask_blend_pd(m, b, a)
    #define lanes_keys(x, shift, base, out) _mm512_storeu_si512( \\
        out, _mm512_add_epi64(_mm512_srli_epi64(_mm512_castpd_si512(x), shift), _mm512_loadu_si512(base)))
    #define lanes_gather(p, at) _mm512_setr_pd( \\
        (p)[(at)[0]], (p)[(at)[1]], (p)[(at)[2]], (p)[(at)[3]], (p)[(at)[4]], (p)[(at)[5]], (p)[(at)[6]], (p)[(at)[7]])
    static inline lanes every_second_pair(double **rows, int column) {
        lanes all = _mm512_broadcast_f64x2(_mm_loadu_pd(rows[0] + column));
        all = _mm512_mask_broadcast_f64x2(all, 0x0C, _mm_loadu_pd(rows[2] + column));
        all = _mm512_mask_broadcast_f64x2(all, 0x30, _mm_loadu_pd(rows[4] + column));
        return _mm512_mask_broadcast_f64x2(all, 0xC0, _mm_loadu_pd(rows[6] + column));
    }
    #elif defined(FLOWCORE_AVX2)
    #include <immintrin.h>
    #define LANES 4
    #define LANE_OP(name) _mm256_##name##_pd
    typedef __m256d lanes, lane_mask;
    #define lanes_below(a, b) _mm256_cmp_pd(a, b, _CMP_LT_OQ)
    #define lanes_not_below(a, b) _mm256_cmp_pd(a, b, _CMP_NLT_UQ)
    #define lanes_either _mm256_or_pd
    #define lanes_any(a, b) _mm256_movemask_pd(_mm256_or_pd(a, b))
    #define lanes_both _mm256_and_pd
    #define lanes_set _mm256_movemask_pd
    #define lanes_choose(m, a, b) _mm256_blendv_pd(b, a, m)
    #define lanes_keys(x, shift, base, out) _mm256_storeu_si256((__m256i *) (out), _mm256_add_epi64( \\
        _mm256_srli_epi64(_mm256_castpd_si256(x), shift), _mm256_loadu_si256((__m256i *) (base))))
    #define lanes_gather(p, at) _mm256_setr_pd((p)[(at)[0]], (p)[(at)[1]], (p)[(at)[2]], (p)[(at)[3]])
    #define every_second_pair(rows, column) _mm256_loadu2_m128d((rows)[2] + column, (rows)[0] + column)
    #endif

    #ifdef LANES
    #define lanes_load LANE_OP(loadu)
    #define lanes_store LANE_OP(storeu)
    #define lanes_of LANE_OP(set1)
    #define lanes_larger LANE_OP(max)
    #define lanes_smaller LANE_OP(min)
    #define lanes_size(x) LANE_OP(andnot)(lanes_of(-0.0), x)
    #define lanes_signed(size, x) LANE_OP(or)(size, LANE_OP(and)(lanes_of(-0.0), x))
    /* Gather instructions are slow on many processors, so whole pairs are loaded and then transposed. */
    static inline void lanes_columns(double **rows, int column, lanes *first, lanes *second) {
        lanes even = every_second_pair(rows, column), odd = every_second_pair(rows + 1, column);
        *first = LANE_OP(unpacklo)(even, odd);
        *second = LANE_OP(unpackhi)(even, odd);
    }
    #else
    #define LANES 1
    typedef double lanes;
    typedef int lane_mask;
    #define lanes_below(a, b) ((a) < (b))
    #define lanes_not_below(a, b) (!((a) < (b)))
    #define lanes_either(a, b) ((a) | (b))
    #define lanes_any lanes_either
    #define lanes_both(a, b) ((a) & (b))
    #define lanes_set(m) (m)
    #define lanes_choose(m, a, b) ((m) ? (a) : (b))
    #define lanes_gather(p, at) (p)[(at)[0]]
    #define lanes_load(p) (*(p))
    #define lanes_store(p, x) (*(p) = (x))
    #define lanes_of(x) (x)
    #define lanes_size fabs
    #define lanes_signed copysign
    #define lanes_columns(rows, column, first, second) (*(first) = (rows)[0][column], *(second) = (rows)[0][column + 1])
    static inline double lanes_larger(double a, double b) { return a > b ? a : b; }
    static inline double lanes_smaller(double a, double b) { return a < b ? a : b; }
    static inline void lanes_keys(double x, int shift, Py_ssize_t *base, int64_t *out) {
        uint64_t bits;
        memcpy(&bits, &x, 8);
        *out = (int64_t) (bits >> shift) + *base;
    }
    #endif

    #ifndef lanes_every
    #define lanes_pick(p, x, shift) (x)
    #define lanes_also_below(m, a, b) lanes_both(m, lanes_below(a, b))
    #define lanes_also_not_below(m, a, b) lanes_both(m, lanes_not_below(a, b))
    #define lanes_every(m) (lanes_set(m) == (1 << LANES) - 1)
    #endif

    #ifdef __GNUC__
    #define FLOWCORE_FLAT __attribute__((flatten, noinline)) void
    #define FLOWCORE_SELDOM(x) __builtin_expect(!!(x), 0)
    #else
    #define FLOWCORE_FLAT void
    #define FLOWCORE_SELDOM(x) (x)
    #endif
    """
    enum:
        LANES
    ctypedef double lanes
    ctypedef int mask "lane_mask"
    # As a return type: inline all that the function calls, and keep it out of its own callers.
    ctypedef void flat "FLOWCORE_FLAT"

    bint seldom "FLOWCORE_SELDOM" (bint condition) noexcept nogil

    lanes load "lanes_load" (double* first) noexcept nogil
    void store "lanes_store" (double* first, lanes x) noexcept nogil
    lanes each "lanes_of" (double x) noexcept nogil
    lanes gather "lanes_gather" (double* values, Py_ssize_t* at) noexcept nogil
    # One of 16 values, by the lowest four of x's shifted bits. It exists only where there are 8 lanes.
    lanes pick "lanes_pick" (double* values, lanes x, int shift) noexcept nogil
    # Two neighbouring columns of one row for each lane.
    void columns "lanes_columns" (double** rows, int column, lanes* first, lanes* second) noexcept nogil
    # Each lane's bits, shifted to the right, plus its base.
    void keys "lanes_keys" (lanes x, int shift, Py_ssize_t* base, int64_t* out) noexcept nogil

    lanes larger "lanes_larger" (lanes a, lanes b) noexcept nogil
    lanes smaller "lanes_smaller" (lanes a, lanes b) noexcept nogil
    lanes size "lanes_size" (lanes x) noexcept nogil
    lanes with_sign "lanes_signed" (lanes size, lanes x) noexcept nogil

    mask below "lanes_below" (lanes a, lanes b) noexcept nogil
    mask not_below "lanes_not_below" (lanes a, lanes b) noexcept nogil  # true for a NaN
    mask either "lanes_either" (mask a, mask b) noexcept nogil
    mask both "lanes_both" (mask a, mask b) noexcept nogil
    mask also_below "lanes_also_below" (mask m, lanes a, lanes b) noexcept nogil
    mask also_not_below "lanes_also_not_below" (mask m, lanes a, lanes b) noexcept nogil
    bint every "lanes_every" (mask m) noexcept nogil
    bint any_of "lanes_any" (mask a, mask b) noexcept nogil
    int which "lanes_set" (mask m) noexcept nogil  # a bit for each lane
    lanes choose "lanes_choose" (mask m, lanes if_set, lanes otherwise) noexcept nogil
