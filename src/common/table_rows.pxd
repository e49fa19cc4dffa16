# Evaluate, for each i, the polynomials in x[i] whose coefficients start at table[offset[i]].
#
# Compilers leave this loop scalar or use gather instructions, which many processors run slower
# still. So it is spelt out as loads of whole rows and a transposition. Neighbours often share one row,
# which needs no transposition. Every path does the same arithmetic in the same order.


cdef extern from *:
    """
    enum { FLOWCORE_LINE, FLOWCORE_TWO_LINES, FLOWCORE_CUBIC };

    #define FLOWCORE_ROW_PARAMETERS \\
        int form, Py_ssize_t n, double *table, int *offset, double *x, double *out, double *second_out
    #define FLOWCORE_ROW_ARGUMENTS n, table, offset, x, out, second_out
    #define FLOWCORE_EVALUATE(type, c0, c1, c2, c3) { \\
        type u = *(type *) (x + i); \\
        *(type *) (out + i) = form == FLOWCORE_CUBIC ? (c0 + u * c1) + u * u * (c2 + u * c3) : c0 + u * c1; \\
        if (form == FLOWCORE_TWO_LINES) *(type *) (second_out + i) = c2 + u * c3; }
    #define FLOWCORE_SHARED_ROW(type) { \\
        double *c = table + offset[i]; \\
        FLOWCORE_EVALUATE(type, c[0], c[1], c[2], c[3]) }

    #ifdef FLOWCORE_DISPATCH
    #include <immintrin.h>

    /* Two columns of the rows at[0] and at[2]; then also of at[4] and at[6]; four columns of at[0] and at[2]. */
    #define FLOWCORE_TWO_ROWS(table, at) \\
        _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(table + (at)[0])), _mm_loadu_pd(table + (at)[2]), 1)
    #define FLOWCORE_FOUR_ROWS(at) \\
        _mm512_insertf64x4(_mm512_castpd256_pd512(FLOWCORE_TWO_ROWS(table, at)), FLOWCORE_TWO_ROWS(table, at + 4), 1)
    #define FLOWCORE_WIDE_ROWS(at) _mm512_insertf64x4( \\
        _mm512_castpd256_pd512(_mm256_loadu_pd(table + (at)[0])), _mm256_loadu_pd(table + (at)[2]), 1)

    __attribute__((always_inline, target("avx512f")))
    static inline Py_ssize_t flowcore_rows_by_8(FLOWCORE_ROW_PARAMETERS) {
        Py_ssize_t i;
        for (i = 0; i + 8 <= n; i += 8) {
            __m512d even, odd, even_rest, odd_rest;
            __m256i rows = _mm256_loadu_si256((__m256i *) (offset + i));
            if (_mm256_movemask_epi8(_mm256_cmpeq_epi32(rows, _mm256_set1_epi32(offset[i]))) == -1) {
                FLOWCORE_SHARED_ROW(__m512d_u)
                continue;
            }
            if (form == FLOWCORE_LINE) {
                even = even_rest = FLOWCORE_FOUR_ROWS(offset + i);
                odd = odd_rest = FLOWCORE_FOUR_ROWS(offset + i + 1);
            } else {
                __m512d even_low = FLOWCORE_WIDE_ROWS(offset + i), even_high = FLOWCORE_WIDE_ROWS(offset + i + 4);
                __m512d odd_low = FLOWCORE_WIDE_ROWS(offset + i + 1), odd_high = FLOWCORE_WIDE_ROWS(offset + i + 5);
                even = _mm512_shuffle_f64x2(even_low, even_high, 0x88);
                odd = _mm512_shuffle_f64x2(odd_low, odd_high, 0x88);
                even_rest = _mm512_shuffle_f64x2(even_low, even_high, 0xDD);
                odd_rest = _mm512_shuffle_f64x2(odd_low, odd_high, 0xDD);
            }
            FLOWCORE_EVALUATE(__m512d_u, _mm512_unpacklo_pd(even, odd), _mm512_unpackhi_pd(even, odd),
                              _mm512_unpacklo_pd(even_rest, odd_rest), _mm512_unpackhi_pd(even_rest, odd_rest))
        }
        return i;
    }

    __attribute__((always_inline, target("avx2")))
    static inline Py_ssize_t flowcore_rows_by_4(FLOWCORE_ROW_PARAMETERS) {
        Py_ssize_t i;
        for (i = 0; i + 4 <= n; i += 4) {
            __m128i rows = _mm_loadu_si128((__m128i *) (offset + i));
            if (_mm_movemask_epi8(_mm_cmpeq_epi32(rows, _mm_set1_epi32(offset[i]))) == 0xFFFF) {
                FLOWCORE_SHARED_ROW(__m256d_u)
                continue;
            }
            __m256d even = FLOWCORE_TWO_ROWS(table, offset + i), odd = FLOWCORE_TWO_ROWS(table, offset + i + 1);
            __m256d even_rest = form == FLOWCORE_LINE ? even : FLOWCORE_TWO_ROWS(table + 2, offset + i);
            __m256d odd_rest = form == FLOWCORE_LINE ? odd : FLOWCORE_TWO_ROWS(table + 2, offset + i + 1);
            FLOWCORE_EVALUATE(__m256d_u, _mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd),
                              _mm256_unpacklo_pd(even_rest, odd_rest), _mm256_unpackhi_pd(even_rest, odd_rest))
        }
        return i;
    }

    /* One loop for each form, so that none tests the form inside. */
    #define FLOWCORE_ANY_FORM(width, isa) __attribute__((noinline, target(isa))) \\
        static Py_ssize_t flowcore_any_rows_by_##width(FLOWCORE_ROW_PARAMETERS) { \\
            if (form == FLOWCORE_LINE) return flowcore_rows_by_##width(FLOWCORE_LINE, FLOWCORE_ROW_ARGUMENTS); \\
            if (form == FLOWCORE_CUBIC) return flowcore_rows_by_##width(FLOWCORE_CUBIC, FLOWCORE_ROW_ARGUMENTS); \\
            return flowcore_rows_by_##width(FLOWCORE_TWO_LINES, FLOWCORE_ROW_ARGUMENTS); }
    FLOWCORE_ANY_FORM(8, "avx512f")
    FLOWCORE_ANY_FORM(4, "avx2")
    #endif

    static inline void flowcore_rows(FLOWCORE_ROW_PARAMETERS) {
        Py_ssize_t i = 0;
    #ifdef FLOWCORE_DISPATCH
        if (n >= 8 && __builtin_cpu_supports("avx512f"))
            i = flowcore_any_rows_by_8(form, FLOWCORE_ROW_ARGUMENTS);
        else if (n >= 4 && __builtin_cpu_supports("avx2"))
            i = flowcore_any_rows_by_4(form, FLOWCORE_ROW_ARGUMENTS);
    #endif
        for (; i < n; i++)
            FLOWCORE_SHARED_ROW(double)
    }
    """
    enum:
        LINE "FLOWCORE_LINE"
        TWO_LINES "FLOWCORE_TWO_LINES"  # the only form that writes second_out
        CUBIC "FLOWCORE_CUBIC"

    # out may be x.
    void evaluate_rows "flowcore_rows" (
        int form, Py_ssize_t n, double* table, int* offset, double* x, double* out, double* second_out) noexcept nogil
