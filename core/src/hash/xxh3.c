/* XXH3's 64-bit form, from xxHash's specification. Each range of lengths has a rule of its own. */
#include "hash/xxh3.h"

#include "hash/xxh.h"

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__AARCH64EL__)
#include <arm_neon.h>
#endif

enum { STRIPE = SMR_XXH3_STRIPE, BLOCK = SMR_XXH3_BLOCK, SECRET = 192, LONGEST_MEDIUM = 240 };

static const unsigned char secret[SECRET] = {
    0xb8, 0xfe, 0x6c, 0x39, 0x23, 0xa4, 0x4b, 0xbe, 0x7c, 0x01, 0x81, 0x2c, 0xf7, 0x21, 0xad, 0x1c,
    0xde, 0xd4, 0x6d, 0xe9, 0x83, 0x90, 0x97, 0xdb, 0x72, 0x40, 0xa4, 0xa4, 0xb7, 0xb3, 0x67, 0x1f,
    0xcb, 0x79, 0xe6, 0x4e, 0xcc, 0xc0, 0xe5, 0x78, 0x82, 0x5a, 0xd0, 0x7d, 0xcc, 0xff, 0x72, 0x21,
    0xb8, 0x08, 0x46, 0x74, 0xf7, 0x43, 0x24, 0x8e, 0xe0, 0x35, 0x90, 0xe6, 0x81, 0x3a, 0x26, 0x4c,
    0x3c, 0x28, 0x52, 0xbb, 0x91, 0xc3, 0x00, 0xcb, 0x88, 0xd0, 0x65, 0x8b, 0x1b, 0x53, 0x2e, 0xa3,
    0x71, 0x64, 0x48, 0x97, 0xa2, 0x0d, 0xf9, 0x4e, 0x38, 0x19, 0xef, 0x46, 0xa9, 0xde, 0xac, 0xd8,
    0xa8, 0xfa, 0x76, 0x3f, 0xe3, 0x9c, 0x34, 0x3f, 0xf9, 0xdc, 0xbb, 0xc7, 0xc7, 0x0b, 0x4f, 0x1d,
    0x8a, 0x51, 0xe0, 0x4b, 0xcd, 0xb4, 0x59, 0x31, 0xc8, 0x9f, 0x7e, 0xc9, 0xd9, 0x78, 0x73, 0x64,
    0xea, 0xc5, 0xac, 0x83, 0x34, 0xd3, 0xeb, 0xc3, 0xc5, 0x81, 0xa0, 0xff, 0xfa, 0x13, 0x63, 0xeb,
    0x17, 0x0d, 0xdd, 0x51, 0xb7, 0xf0, 0xda, 0x49, 0xd3, 0x16, 0x55, 0x26, 0x29, 0xd4, 0x68, 0x9e,
    0x2b, 0x16, 0xbe, 0x58, 0x7d, 0x47, 0xa1, 0xfc, 0x8f, 0xf8, 0xb8, 0xd1, 0x7a, 0xd0, 0x31, 0xce,
    0x45, 0xcb, 0x3a, 0x8f, 0x95, 0x16, 0x04, 0x28, 0xaf, 0xd7, 0xfb, 0xca, 0xbb, 0x4b, 0x40, 0x7e};

/* The two halves of the 128-bit product, XORed. */
SMR_INLINE uint64_t folded_product(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
#else
    uint64_t cross = (a >> 32) * (uint32_t)b + ((a & UINT32_MAX) * (uint32_t)b >> 32);
    uint64_t other = (b >> 32) * (uint32_t)a + (uint32_t)cross;
    return a * b ^ ((a >> 32) * (b >> 32) + (cross >> 32) + (other >> 32));
#endif
}

SMR_INLINE uint64_t avalanche(uint64_t hash)
{
    hash = (hash ^ hash >> 37) * 0x165667919e3779f9;
    return hash ^ hash >> 32;
}

SMR_INLINE uint64_t secret_pair(size_t at)
{
    return smr_le64(secret + at) ^ smr_le64(secret + at + 8);
}

SMR_INLINE uint64_t up_to_16(const char *data, size_t size, uint64_t seed)
{
    if (size > 8) {
        uint64_t first = smr_le64(data) ^ (secret_pair(24) + seed);
        uint64_t last = smr_le64(data + size - 8) ^ (secret_pair(40) - seed);
        return avalanche(size + __builtin_bswap64(first) + last + folded_product(first, last));
    }
    if (size >= 4) {
        const uint64_t prime = 0x9fb21c651e98df25;
        uint64_t hash = (uint64_t)smr_le32(data) << 32 | smr_le32(data + size - 4);
        hash ^= secret_pair(8) - (seed ^ (uint64_t)__builtin_bswap32((uint32_t)seed) << 32);
        hash = (hash ^ smr_rotate64(hash, 49) ^ smr_rotate64(hash, 24)) * prime;
        hash = (hash ^ ((hash >> 35) + size)) * prime;
        return hash ^ hash >> 28;
    }
    if (size == 0) {
        return xxh64_avalanche(seed ^ secret_pair(56));
    }
    const unsigned char *bytes = (const unsigned char *)data;
    uint32_t word = bytes[size - 1] | (uint32_t)size << 8 | (uint32_t)bytes[0] << 16 |
                    (uint32_t)bytes[size / 2] << 24;
    return xxh64_avalanche(word ^ ((smr_le32(secret) ^ smr_le32(secret + 4)) + seed));
}

/* Of 16 bytes, with the secret from `at`. */
SMR_INLINE uint64_t mix(const char *data, size_t at, uint64_t seed)
{
    return folded_product(smr_le64(data) ^ (smr_le64(secret + at) + seed),
                          smr_le64(data + 8) ^ (smr_le64(secret + at + 8) - seed));
}

SMR_INLINE uint64_t up_to_128(const char *data, size_t size, uint64_t seed)
{
    uint64_t hash = size * prime64[1];
#pragma GCC unroll 4
    for (size_t at = 0; at < 64; at += 16) {
        hash += mix(data + at, 2 * at, seed) + mix(data + size - 16 - at, 2 * at + 16, seed);
        if (size <= 2 * at + 32) {
            break;
        }
    }
    return avalanche(hash);
}

/* This and long_text are apart, so that short keys do not pay for their registers. */
__attribute__((noinline)) static uint64_t up_to_240(const char *data, size_t size, uint64_t seed)
{
    uint64_t hash = size * prime64[1];
    for (size_t at = 0; at < 128; at += 16) {
        hash += mix(data + at, at, seed);
    }
    hash = avalanche(hash);
    for (size_t at = 128; at + 16 <= size; at += 16) {
        hash += mix(data + at, at - 125, seed);
    }
    return avalanche(hash + mix(data + size - 16, 119, seed));
}

/* A long text is added into eight sums, a stripe at a time and two sums to a vector. */
typedef uint64_t pair __attribute__((vector_size(16)));

SMR_INLINE pair load_pair(const void *bytes)
{
    pair words;
    memcpy(&words, bytes, sizeof words);
    return (pair){SMR_LITTLE(64, words[0]), SMR_LITTLE(64, words[1])};
}

/* Of each word's low half. Compilers do not find these instructions by themselves. */
SMR_INLINE pair multiply_halves(pair a, pair b)
{
#if defined(__SSE2__)
    return (pair)_mm_mul_epu32((__m128i)a, (__m128i)b);
#elif defined(__AARCH64EL__)
    return (pair)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b));
#else
    return (a & UINT32_MAX) * (b & UINT32_MAX);
#endif
}

SMR_INLINE void add_stripes(pair sums[4], const char *data, size_t count, const unsigned char *key)
{
    for (size_t stripe = 0; stripe < count; stripe++) {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            pair words = load_pair(data + STRIPE * stripe + 16 * i);
            pair keyed = words ^ load_pair(key + 8 * stripe + 16 * i);
            sums[i] += multiply_halves(keyed, keyed >> 32) + (pair){words[1], words[0]};
        }
    }
}

SMR_INLINE void add_block(pair sums[4], const char *data, const unsigned char *key)
{
    add_stripes(sums, data, BLOCK / STRIPE, key);
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        pair mixed = sums[i] ^ sums[i] >> 47 ^ load_pair(key + SECRET - STRIPE + 16 * i);
        pair prime = {prime32[1], prime32[1]};
        sums[i] = multiply_halves(mixed, prime) + (multiply_halves(mixed >> 32, prime) << 32);
    }
}

SMR_INLINE void start_sums(pair sums[4])
{
    sums[0] = (pair){prime32[3], prime64[1]};
    sums[1] = (pair){prime64[2], prime64[3]};
    sums[2] = (pair){prime64[4], prime32[2]};
    sums[3] = (pair){prime64[5], prime32[1]};
}

/* The last block has from 1 to BLOCK bytes, and its last byte is read only through `last_stripe`.
 */
SMR_INLINE uint64_t finish(pair sums[4], const char *last_block, const char *last_stripe,
                           uint64_t size, const unsigned char *key)
{
    add_stripes(sums, last_block, (size_t)((size - 1) % BLOCK / STRIPE), key);
    add_stripes(sums, last_stripe, 1, key + SECRET - 71);
    uint64_t hash = size * prime64[1];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        pair keyed = sums[i] ^ load_pair(key + 11 + 16 * i);
        hash += folded_product(keyed[0], keyed[1]);
    }
    return avalanche(hash);
}

__attribute__((noinline)) static uint64_t long_text(const char *data, size_t size,
                                                    const char *last_stripe, uint64_t seed)
{
    unsigned char seeded[SECRET];
    for (size_t at = 0; seed && at < SECRET; at += 16) {
        pair words = load_pair(secret + at) + (pair){seed, 0 - seed};
        words = load_pair(&words); /* back to little-endian */
        memcpy(seeded + at, &words, sizeof words);
    }
    const unsigned char *key = seed ? seeded : secret;
    pair sums[4];
    start_sums(sums);
    size_t at = 0;
    for (; size - at > BLOCK; at += BLOCK) {
        add_block(sums, data + at, key);
    }
    return finish(sums, data + at, last_stripe, size, key);
}

SMR_INLINE uint64_t any_text(const char *data, size_t size, uint64_t seed)
{
    return size <= 16               ? up_to_16(data, size, seed)
           : size <= 128            ? up_to_128(data, size, seed)
           : size <= LONGEST_MEDIUM ? up_to_240(data, size, seed)
                                    : long_text(data, size, data + size - STRIPE, seed);
}

uint64_t smr_xxh3(const char *data, size_t size, uint64_t seed)
{
    /* Without a seed, much of the work is done at compile time. */
    return SMR_RARELY(seed) ? any_text(data, size, seed) : any_text(data, size, 0);
}

/* Rust hashes a string with a 0xff byte after it. */
uint64_t smr_xxh3_ff(const char *data, size_t size, uint64_t seed)
{
    char marked[LONGEST_MEDIUM];
    if (SMR_RARELY(size >= sizeof marked)) {
        memcpy(marked, data + size - (STRIPE - 1), STRIPE - 1);
        marked[STRIPE - 1] = '\xff';
        return long_text(data, size + 1, marked, seed);
    }
    if (size) {
        memcpy(marked, data, size);
    }
    marked[size] = '\xff';
    return any_text(marked, size + 1, seed);
}

void smr_xxh3_start(smr_xxh3_stream *stream)
{
    pair sums[4];
    start_sums(sums);
    memcpy(stream->sums, sums, sizeof sums);
    stream->summed = 0;
    stream->held = 0;
}

/* A full block is held until more comes, since the last one is treated differently. */
void smr_xxh3_feed_blocks(smr_xxh3_stream *stream, const char *data, size_t size)
{
    char *block = stream->bytes + STRIPE;
    while (size > 0) {
        if (stream->held == BLOCK) {
            pair sums[4];
            memcpy(sums, stream->sums, sizeof sums);
            add_block(sums, block, secret);
            memcpy(stream->sums, sums, sizeof sums);
            memcpy(stream->bytes, block + BLOCK - STRIPE, STRIPE);
            stream->summed += BLOCK;
            stream->held = 0;
        }
        size_t taken = smr_min(size, BLOCK - stream->held);
        memcpy(block + stream->held, data, taken);
        stream->held += taken;
        data += taken;
        size -= taken;
    }
}

uint64_t smr_xxh3_end(const smr_xxh3_stream *stream)
{
    const char *block = stream->bytes + STRIPE;
    if (stream->summed == 0) {
        return smr_xxh3(block, stream->held, 0);
    }
    pair sums[4];
    memcpy(sums, stream->sums, sizeof sums);
    return finish(sums, block, stream->bytes + stream->held, stream->summed + stream->held, secret);
}
