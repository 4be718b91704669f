#include "hash/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL smr_lanes_avx512
#define TARGET __attribute__((target("avx512f,avx512vl,avx512bw,bmi2")))
#define LANES 16
#define LOADS_TAILS true

typedef uint32_t vector __attribute__((vector_size(4 * LANES)));

/* A masked load does not touch the bytes that it leaves out. */
TARGET SMR_INLINE __m256i load_row(samering_text text, size_t first)
{
    size_t skipped = smr_min(4 * first, text.size);
    size_t held = smr_min(text.size - skipped, sizeof(__m256i));
    return _mm256_maskz_loadu_epi8(_bzhi_u32(UINT32_MAX, (unsigned)held),
                                   skipped ? text.data + skipped : text.data);
}

TARGET SMR_INLINE void load_words(const samering_text *texts, size_t first, vector words[8])
{
    const vector evens = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    __m512i rows[4][8];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        rows[0][i] = _mm512_inserti64x4(_mm512_castsi256_si512(load_row(texts[2 * i], first)),
                                        load_row(texts[2 * i + 1], first), 1);
    }
    /* Dealing the words into evens and odds three times transposes them. */
    for (size_t deal = 0; deal < 3; deal++) {
        for (size_t i = 0; i < 4; i++) {
            __m512i left = rows[deal][2 * i];
            __m512i right = rows[deal][2 * i + 1];
            rows[deal + 1][i] = _mm512_permutex2var_epi32(left, (__m512i)evens, right);
            rows[deal + 1][i + 4] = _mm512_permutex2var_epi32(left, (__m512i)(evens + 1), right);
        }
    }
    for (size_t i = 0; i < 8; i++) {
        words[i] = (vector)rows[3][i];
    }
}

#include "hash/lanes.h"
#endif
