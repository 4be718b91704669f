/* Words and texts, read the same way on every CPU. */
#ifndef SMR_BYTES_H
#define SMR_BYTES_H

#include <string.h>

#include "samering.h"

#define SMR_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define SMR_RARELY(condition) __builtin_expect(!!(condition), 0)
#define SMR_INLINE static inline __attribute__((always_inline))

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define SMR_LITTLE(bits, word) __builtin_bswap##bits(word)
#else
#define SMR_LITTLE(bits, word) (word)
#endif

SMR_INLINE uint32_t smr_le32(const void *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return SMR_LITTLE(32, word);
}

SMR_INLINE uint64_t smr_le64(const void *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return SMR_LITTLE(64, word);
}

SMR_INLINE void smr_put_le32(void *bytes, uint32_t word)
{
    word = SMR_LITTLE(32, word);
    memcpy(bytes, &word, sizeof word);
}

/* The last `size` % 4 bytes as a little-endian word, read without passing the end. */
SMR_INLINE uint32_t smr_tail(const char *data, size_t size)
{
    if (size >= 4) {
        return (uint32_t)((uint64_t)smr_le32(data + size - 4) >> (32 - 8 * (size % 4)));
    }
    uint32_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word |= (uint32_t)(unsigned char)data[i] << (8 * i);
    }
    return word;
}

/* The same for the last `size` % 8. */
SMR_INLINE uint64_t smr_tail64(const char *data, size_t size)
{
    if (size >= 8) {
        return smr_le64(data + size - 8) >> 8 >> (56 - 8 * (size % 8));
    }
    uint64_t tail = smr_tail(data, size);
    return size < 4 ? tail : tail << 32 | smr_le32(data);
}

SMR_INLINE uint32_t smr_rotate(uint32_t word, unsigned bits)
{
    return word << bits | word >> (32 - bits);
}

/* SplitMix64's last step: each bit of the word changes about half of the result's. */
SMR_INLINE uint64_t smr_mix(uint64_t word)
{
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

/* Number `i`, from 0, of the independent numbers that SplitMix64 makes from a seed. */
SMR_INLINE uint64_t smr_draw(uint64_t seed, uint64_t i)
{
    return smr_mix(seed + (i + 1) * 0x9e3779b97f4a7c15);
}

SMR_INLINE size_t smr_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Of a number above 0, rounded down. */
SMR_INLINE unsigned smr_log2(uint64_t number)
{
    return 63 - (unsigned)__builtin_clzll(number);
}

static inline samering_text smr_text(const char *string)
{
    return (samering_text){string, strlen(string)};
}

/* Bytewise, a prefix first. */
static inline int smr_compare(samering_text a, samering_text b)
{
    size_t shared = smr_min(a.size, b.size);
    int order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : (a.size > b.size) - (a.size < b.size);
}

static inline bool smr_equal(samering_text a, samering_text b)
{
    return a.size == b.size && smr_compare(a, b) == 0;
}

static inline bool smr_starts_with(samering_text text, samering_text start)
{
    return smr_equal((samering_text){text.data, smr_min(text.size, start.size)}, start);
}

static inline bool smr_is(samering_text text, const char *string)
{
    return smr_equal(text, smr_text(string));
}

/* Unlike <ctype.h>, these ignore the locale. */
static inline bool smr_is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline char smr_lower(char byte)
{
    return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

/* The text before a final colon and digits, and those digits. All is host if there are none. */
static inline samering_text smr_host_of(samering_text address, samering_text *port)
{
    size_t digits = address.size;
    while (digits > 0 && smr_is_digit(address.data[digits - 1])) {
        digits--;
    }
    if (digits == 0 || digits == address.size || address.data[digits - 1] != ':') {
        *port = smr_text("");
        return address;
    }
    *port = (samering_text){address.data + digits, address.size - digits};
    return (samering_text){address.data, digits - 1};
}

static inline bool smr_is_any_case(samering_text text, const char *lower)
{
    if (text.size != strlen(lower)) {
        return false;
    }
    for (size_t i = 0; i < text.size; i++) {
        if (smr_lower(text.data[i]) != lower[i]) {
            return false;
        }
    }
    return true;
}

#endif
