#include "hash/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL smr_lanes_avx2
#define TARGET __attribute__((target("avx2")))
#define LANES 8
#define LOADS_TAILS false

typedef uint32_t vector __attribute__((vector_size(4 * LANES)));

/* A masked load does not touch the words that it leaves out. */
TARGET SMR_INLINE __m256i load_row(samering_text text, size_t first)
{
    static const int32_t masks[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
    const char *start;
    unsigned held = smr_words_held(text, first, &start);
    return _mm256_maskload_epi32((const void *)start,
                                 _mm256_loadu_si256((const void *)&masks[8 - held]));
}

TARGET SMR_INLINE void load_words(const samering_text *texts, size_t first, vector words[8])
{
    /* Transposes 8 by 8: single words, then pairs, then halves. */
    __m256i pairs[8];
    __m256i quads[8];
    for (size_t i = 0; i < 8; i += 2) {
        __m256i even = load_row(texts[i], first);
        __m256i odd = load_row(texts[i + 1], first);
        pairs[i] = _mm256_unpacklo_epi32(even, odd);
        pairs[i + 1] = _mm256_unpackhi_epi32(even, odd);
    }
    for (size_t i = 0; i < 4; i++) {
        size_t from = i / 2 * 4 + i % 2;
        quads[2 * i] = _mm256_unpacklo_epi64(pairs[from], pairs[from + 2]);
        quads[2 * i + 1] = _mm256_unpackhi_epi64(pairs[from], pairs[from + 2]);
    }
    for (size_t i = 0; i < 4; i++) {
        words[i] = (vector)_mm256_permute2x128_si256(quads[i], quads[i + 4], 0x20);
        words[i + 4] = (vector)_mm256_permute2x128_si256(quads[i], quads[i + 4], 0x31);
    }
}

#include "hash/lanes.h"
#endif
