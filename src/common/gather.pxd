# Copy chosen rows of a table into columns: out[c * stride + i] = table[offset[i] + c].
#
# Compilers leave this loop scalar or use gather instructions, which many processors run slower
# still. So it is spelt out as loads of whole rows and a transposition. It does no arithmetic.
from common.simd cimport array, indices


cdef extern from *:
    """
    #define FLOWCORE_GATHER_PARAMETERS \\
        Py_ssize_t n, int columns, double *table, int *offset, double *out, Py_ssize_t stride

    #ifdef FLOWCORE_DISPATCH
    #include <immintrin.h>

    /* Two columns of the rows at[0] and at[2]; of at[0], at[2], at[4] and at[6]. */
    #define FLOWCORE_TWO_ROWS(table, at) \\
        _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(table + (at)[0])), _mm_loadu_pd(table + (at)[2]), 1)
    #define FLOWCORE_FOUR_ROWS(table, at) \\
        _mm512_insertf64x4(_mm512_castpd256_pd512(FLOWCORE_TWO_ROWS(table, at)), FLOWCORE_TWO_ROWS(table, at + 4), 1)
    /* Four columns of the rows at[0] and at[2]. */
    #define FLOWCORE_WIDE_ROWS(at) _mm512_insertf64x4( \\
        _mm512_castpd256_pd512(_mm256_loadu_pd(table + (at)[0])), _mm256_loadu_pd(table + (at)[2]), 1)

    __attribute__((noinline, target("avx512f")))
    static Py_ssize_t flowcore_gather_by_8(FLOWCORE_GATHER_PARAMETERS) {
        Py_ssize_t i;
        for (i = 0; i + 8 <= n; i += 8) {
            __m512d even, odd;
            if (columns == 4) {
                __m512d even_low = FLOWCORE_WIDE_ROWS(offset + i), even_high = FLOWCORE_WIDE_ROWS(offset + i + 4);
                __m512d odd_low = FLOWCORE_WIDE_ROWS(offset + i + 1), odd_high = FLOWCORE_WIDE_ROWS(offset + i + 5);
                even = _mm512_shuffle_f64x2(even_low, even_high, 0xDD);
                odd = _mm512_shuffle_f64x2(odd_low, odd_high, 0xDD);
                _mm512_storeu_pd(out + 2 * stride + i, _mm512_unpacklo_pd(even, odd));
                _mm512_storeu_pd(out + 3 * stride + i, _mm512_unpackhi_pd(even, odd));
                even = _mm512_shuffle_f64x2(even_low, even_high, 0x88);
                odd = _mm512_shuffle_f64x2(odd_low, odd_high, 0x88);
            } else {
                even = FLOWCORE_FOUR_ROWS(table, offset + i);
                odd = FLOWCORE_FOUR_ROWS(table, offset + i + 1);
            }
            _mm512_storeu_pd(out + i, _mm512_unpacklo_pd(even, odd));
            _mm512_storeu_pd(out + stride + i, _mm512_unpackhi_pd(even, odd));
        }
        return i;
    }

    __attribute__((noinline, target("avx2")))
    static Py_ssize_t flowcore_gather_by_4(FLOWCORE_GATHER_PARAMETERS) {
        Py_ssize_t i;
        for (i = 0; i + 4 <= n; i += 4) {
            __m256d even = FLOWCORE_TWO_ROWS(table, offset + i), odd = FLOWCORE_TWO_ROWS(table, offset + i + 1);
            if (columns == 4) {
                __m256d even_rest = FLOWCORE_TWO_ROWS(table + 2, offset + i);
                __m256d odd_rest = FLOWCORE_TWO_ROWS(table + 2, offset + i + 1);
                _mm256_storeu_pd(out + 2 * stride + i, _mm256_unpacklo_pd(even_rest, odd_rest));
                _mm256_storeu_pd(out + 3 * stride + i, _mm256_unpackhi_pd(even_rest, odd_rest));
            }
            _mm256_storeu_pd(out + i, _mm256_unpacklo_pd(even, odd));
            _mm256_storeu_pd(out + stride + i, _mm256_unpackhi_pd(even, odd));
        }
        return i;
    }
    #endif

    static inline void flowcore_gather(FLOWCORE_GATHER_PARAMETERS) {
        Py_ssize_t i = 0;
    #ifdef FLOWCORE_DISPATCH
        if (n >= 8 && __builtin_cpu_supports("avx512f"))
            i = flowcore_gather_by_8(n, columns, table, offset, out, stride);
        else if (n >= 4 && __builtin_cpu_supports("avx2"))
            i = flowcore_gather_by_4(n, columns, table, offset, out, stride);
    #endif
        for (; i < n; i++)
            for (int c = 0; c < columns; c++)
                out[c * stride + i] = table[offset[i] + c];
    }
    """
    # columns is 2 or 4.
    void gather "flowcore_gather" (
        Py_ssize_t n, int columns, array table, indices offset, array out, Py_ssize_t stride) noexcept nogil
