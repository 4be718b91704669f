/* CRC-32 by carry-less multiplication, sixteen bytes a step.
 *
 * A text is a polynomial, and its CRC is a remainder. Multiplying a word by the
 * remainder of x^n moves it n bits on without changing the CRC, so a long text
 * folds up into one word, and one division ends the work. */
#include "base/bytes.h"
#include "hash/method.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,pclmul")))

enum { STEP = sizeof(__m128i), LOW_BY_LOW = 0x00, LOW_BY_HIGH = 0x10, HIGH_BY_HIGH = 0x11 };

/* Each has its highest power in its lowest bit, as the text does. */
static const int64_t polynomial = 0x1db710641;
static const int64_t x96_remainder = 0x0ccaa009e;
static const int64_t x160_remainder = 0x1751997d0;
static const int64_t x224_remainder = 0x15a546366;
static const uint64_t x95_quotient = 0xb4e5b025f7011641;

TARGET SMR_INLINE __m128i load(const void *bytes)
{
    return _mm_loadu_si128(bytes);
}

/* Moves the bytes `places` on, from -16 to 16, and fills up with zeros. */
TARGET SMR_INLINE __m128i slide(__m128i bytes, ptrdiff_t places)
{
    static const int8_t sources[3][STEP] = {
        {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1},
        {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
        {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}};
    return _mm_shuffle_epi8(bytes, load((const char *)sources + (STEP - places)));
}

TARGET SMR_INLINE __m128i fold(__m128i words, int64_t first_factor, int64_t second_factor)
{
    __m128i factors = _mm_set_epi64x(second_factor, first_factor);
    return _mm_clmulepi64_si128(words, factors, LOW_BY_LOW) ^
           _mm_clmulepi64_si128(words, factors, HIGH_BY_HIGH);
}

/* Of 32 bytes: folds them into 12, and divides by Barrett's method. */
TARGET SMR_INLINE uint32_t remainder_of(__m128i front, __m128i back)
{
    __m128i sum = fold(front, x224_remainder, x160_remainder) ^
                  _mm_clmulepi64_si128(back, _mm_cvtsi64_si128(x96_remainder), LOW_BY_LOW) ^
                  _mm_srli_si128(back, 8);
    __m128i factors = _mm_set_epi64x(polynomial, (int64_t)x95_quotient);
    __m128i quotient = _mm_clmulepi64_si128(sum, factors, LOW_BY_LOW);
    sum ^= _mm_clmulepi64_si128(quotient, factors, LOW_BY_HIGH);
    return (uint32_t)_mm_extract_epi32(sum, 2);
}

TARGET uint64_t smr_crc32_tuned(const char *data, size_t size, SMR_NO_SEED)
{
    if (size < STEP) {
        return smr_crc32(data, size, 0);
    }
    /* Leading zeros leave no remainder, so they pad the text to whole steps. The
     * first four bytes are inverted, in whichever step they then lie. */
    ptrdiff_t head = (ptrdiff_t)(size % STEP);
    __m128i inverted = _mm_cvtsi32_si128(-1);
    __m128i front = slide(load(data) ^ inverted, STEP - head);
    __m128i back = load(data + head) ^ slide(inverted, -head);
    for (size_t at = (size_t)head + STEP; at < size; at += STEP) {
        front = fold(front, x160_remainder, x96_remainder) ^ back;
        back = load(data + at);
    }
    return ~remainder_of(front, back);
}
#endif
