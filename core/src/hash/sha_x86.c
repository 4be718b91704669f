/* SHA-1 and SHA-256 of one text by x86's SHA instructions, four steps at a time. */
#include "hash/method.h"
#include "hash/sha.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("sha,sse4.1")))

/* In halves, as the block was stored: a wider load would wait for the stores to finish. */
TARGET SMR_INLINE __m128i load_quarter(const uint32_t block[16], size_t quarter)
{
    uint64_t high = smr_le64(block + 4 * quarter + 2);
    __asm__("" : "+r"(high));
    return _mm_insert_epi64(_mm_loadl_epi64((const void *)(block + 4 * quarter)), (int64_t)high, 1);
}

TARGET SMR_INLINE __m128i reverse(__m128i bytes)
{
    return _mm_shuffle_epi8(bytes,
                            _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

TARGET SMR_INLINE __m128i from_the_top(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    return _mm_set_epi32((int)a, (int)b, (int)c, (int)d);
}

TARGET void smr_sha1_tuned(const char *data, size_t size, uint32_t *words)
{
    __m128i abcd = from_the_top(sha1_start[0], sha1_start[1], sha1_start[2], sha1_start[3]);
    __m128i e = from_the_top(sha1_start[4], 0, 0, 0);
    uint32_t block[16];
    for (size_t at = 0; smr_load_block(block, data, size, at, true); at += SMR_BLOCK) {
        __m128i w[4];
        __m128i work = abcd;
        __m128i before = abcd;
#pragma GCC unroll 20
        for (size_t i = 0; i < 20; i++) {
            w[i % 4] = i < 4 ? reverse(load_quarter(block, i))
                             : _mm_sha1msg2_epu32(_mm_sha1msg1_epu32(w[i % 4], w[(i + 1) % 4]) ^
                                                      w[(i + 2) % 4],
                                                  w[(i + 3) % 4]);
            __m128i input = i ? _mm_sha1nexte_epu32(before, w[i % 4]) : _mm_add_epi32(e, w[0]);
            before = work;
            work = i < 5    ? _mm_sha1rnds4_epu32(work, input, 0)
                   : i < 10 ? _mm_sha1rnds4_epu32(work, input, 1)
                   : i < 15 ? _mm_sha1rnds4_epu32(work, input, 2)
                            : _mm_sha1rnds4_epu32(work, input, 3);
        }
        e = _mm_sha1nexte_epu32(before, e);
        abcd = _mm_add_epi32(abcd, work);
    }
    _mm_storeu_si128((void *)words, reverse(abcd));
    words[4] = (uint32_t)_mm_cvtsi128_si32(reverse(e));
}

TARGET void smr_sha256_tuned(const char *data, size_t size, uint32_t *words)
{
    const uint32_t *start = sha256_start;
    __m128i abef = from_the_top(start[0], start[1], start[4], start[5]);
    __m128i cdgh = from_the_top(start[2], start[3], start[6], start[7]);
    uint32_t block[16];
    for (size_t at = 0; smr_load_block(block, data, size, at, true); at += SMR_BLOCK) {
        __m128i w[4];
        __m128i front = abef;
        __m128i back = cdgh;
#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++) {
            if (i < 4) {
                w[i] = _mm_shuffle_epi32(reverse(load_quarter(block, i)), _MM_SHUFFLE(0, 1, 2, 3));
            } else {
                __m128i sum = _mm_add_epi32(_mm_sha256msg1_epu32(w[i % 4], w[(i + 1) % 4]),
                                            _mm_alignr_epi8(w[(i + 3) % 4], w[(i + 2) % 4], 4));
                w[i % 4] = _mm_sha256msg2_epu32(sum, w[(i + 3) % 4]);
            }
            __m128i input =
                _mm_add_epi32(w[i % 4], _mm_loadu_si128((const void *)&sha256_constants[4 * i]));
            back = _mm_sha256rnds2_epu32(back, front, input);
            front = _mm_sha256rnds2_epu32(front, back, _mm_unpackhi_epi64(input, input));
        }
        abef = _mm_add_epi32(abef, front);
        cdgh = _mm_add_epi32(cdgh, back);
    }
    _mm_storeu_si128((void *)words, reverse(_mm_unpackhi_epi64(cdgh, abef)));
    _mm_storeu_si128((void *)(words + 4), reverse(_mm_unpacklo_epi64(cdgh, abef)));
}
#endif
