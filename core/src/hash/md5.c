/* MD5 of one text, and the positions made from it. */
#include "hash/md5.h"

#include "hash/hash.h"

/* Each step waits for the `b` of the one before. Pinning a sum that does not need
 * `b` keeps the compiler from moving its terms onto that chain. */
#define PIN(value) __asm__("" : "+r"(value))

SMR_INLINE void compress(uint32_t state[4], const uint32_t block[16])
{
    uint32_t a = state[0];
    uint32_t b = state[1];
    uint32_t c = state[2];
    uint32_t d = state[3];
#pragma GCC unroll 64
    for (unsigned step = 0; step < 64; step++) {
        uint32_t sum = a + md5_sines[step] + block[md5_word(step)];
        uint32_t differ = c ^ d;
        if (step / 16 == 1) {
            sum += c & ~d;
        }
        PIN(sum);
        PIN(differ);
        sum += step < 16   ? d ^ (b & differ)
               : step < 32 ? b & d
               : step < 48 ? b ^ differ
                           : c ^ (b | ~d);
        a = d;
        d = c;
        c = b;
        b += smr_rotate(sum, md5_rotation(step));
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
}

SMR_INLINE void put_pair(uint32_t block[16], size_t pair, uint64_t words)
{
    block[2 * pair] = (uint32_t)words;
    block[2 * pair + 1] = (uint32_t)(words >> 32);
}

/* Fills a block with the last bytes of a text, fewer than 64, and the end mark. Two
 * words a step, since the fewer the steps, the better their number is predicted. */
SMR_INLINE void load_end(uint32_t block[16], const char *data, size_t size)
{
    memset(block, 0, MD5_BLOCK);
#pragma GCC unroll 8
    for (size_t pair = 0; pair < 7; pair++) {
        if (pair == size / 8) {
            break;
        }
        put_pair(block, pair, smr_le64(data + 8 * pair));
    }
    put_pair(block, size / 8, smr_tail64(data, size) | (uint64_t)0x80 << (8 * (size % 8)));
}

void smr_md5(const char *data, size_t size, uint32_t words[4])
{
    uint32_t state[4];
    uint32_t block[16];
    memcpy(state, md5_start, sizeof state);
    size_t end = size - size % MD5_BLOCK;
    for (size_t at = 0; at <= size + 8; at += MD5_BLOCK) {
        if (at < end) {
            for (size_t i = 0; i < 16; i++) {
                block[i] = smr_le32(data + at + 4 * i);
            }
        } else if (at == end) {
            load_end(block, end ? data + end : data, size - end);
        } else {
            memset(block, 0, sizeof block);
        }
        if (at + MD5_BLOCK > size + 8) {
            block[14] = (uint32_t)(size << 3);
            block[15] = (uint32_t)((uint64_t)size >> 29);
        }
        /* Or the compiler tries to keep all sixteen words in registers, and spills them. */
        __asm__("" : "+m"(block));
        compress(state, block);
    }
    memcpy(words, state, sizeof state);
}

/* The path of almost every key. The first word is final after 61 of the 64
 * steps, and the compiler drops the rest. */
static uint64_t le32(const char *data, size_t size)
{
    if (SMR_RARELY(size > MD5_LONGEST_IN_ONE_BLOCK)) {
        uint32_t words[4];
        smr_md5(data, size, words);
        return words[0];
    }
    uint32_t state[4];
    uint32_t block[16];
    memcpy(state, md5_start, sizeof state);
    load_end(block, data, size);
    block[14] = (uint32_t)size << 3;
    compress(state, block);
    return state[0];
}

static uint64_t be32(const char *data, size_t size)
{
    return __builtin_bswap32((uint32_t)le32(data, size));
}

static uint64_t be64(const char *data, size_t size)
{
    uint32_t words[4];
    smr_md5(data, size, words);
    return __builtin_bswap64((uint64_t)words[1] << 32 | words[0]);
}

static uint64_t last_le64(const char *data, size_t size)
{
    uint32_t words[4];
    smr_md5(data, size, words);
    return (uint64_t)words[3] << 32 | words[2];
}

/* Takes `bits` bits of each digest, from word `first`. */
SMR_INLINE void many(const smr_kernel *kernel, const samering_text *texts, size_t count,
                     uint64_t *out, unsigned first, unsigned bits, bool big_endian)
{
    smr_md5_batch digests;
    kernel->md5(texts, count, &digests);
    for (size_t i = 0; i < count; i++) {
        uint64_t upper = bits == 64 ? digests.words[first + 1][i] : 0;
        uint64_t value = upper << 32 | digests.words[first][i];
        out[i] = big_endian ? __builtin_bswap64(value) >> (64 - bits) : value;
    }
}

static void many_le32(const smr_kernel *kernel, const samering_text *texts, size_t count,
                      uint64_t *out)
{
    many(kernel, texts, count, out, 0, 32, false);
}

static void many_be32(const smr_kernel *kernel, const samering_text *texts, size_t count,
                      uint64_t *out)
{
    many(kernel, texts, count, out, 0, 32, true);
}

static void many_be64(const smr_kernel *kernel, const samering_text *texts, size_t count,
                      uint64_t *out)
{
    many(kernel, texts, count, out, 0, 64, true);
}

static void many_last_le64(const smr_kernel *kernel, const samering_text *texts, size_t count,
                           uint64_t *out)
{
    many(kernel, texts, count, out, 2, 64, false);
}

const smr_hash smr_md5_le32 = {"md5-le32", SMR_ALL_32_BITS, .one = le32, .many = many_le32};
const smr_hash smr_md5_be32 = {"md5-be32", SMR_ALL_32_BITS, .one = be32, .many = many_be32};
const smr_hash smr_md5_be64 = {"md5-be64", SMR_ALL_64_BITS, .one = be64, .many = many_be64};
const smr_hash smr_md5_last_le64 = {"md5-last-le64", SMR_ALL_64_BITS, .one = last_le64,
                                    .many = many_last_le64};
