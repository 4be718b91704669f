/* MD5, SHA-1 and SHA-256 all take a text in blocks of 64 bytes, padded in the same way:
 *
 *     | the text | 0x80 | zeros | its length in bits, in 8 bytes that end a block | */
#ifndef SMR_BLOCKS_H
#define SMR_BLOCKS_H

#include "base/bytes.h"

enum { SMR_BLOCK = 64, SMR_LONGEST_IN_ONE_BLOCK = 55 };

SMR_INLINE void smr_put_pair(uint32_t block[16], size_t pair, uint64_t words)
{
    block[2 * pair] = (uint32_t)words;
    block[2 * pair + 1] = (uint32_t)(words >> 32);
}

/* Fills a block with the last bytes of a text, fewer than 64, and the end mark. Two
 * words a step, since the fewer the steps, the better their number is predicted. */
SMR_INLINE void smr_load_end(uint32_t block[16], const char *data, size_t size)
{
    memset(block, 0, SMR_BLOCK);
#pragma GCC unroll 8
    for (size_t pair = 0; pair < 7; pair++) {
        if (pair == size / 8) {
            break;
        }
        smr_put_pair(block, pair, smr_le64(data + 8 * pair));
    }
    smr_put_pair(block, size / 8, smr_tail64(data, size) | (uint64_t)0x80 << (8 * (size % 8)));
}

/* Loads the block that starts at `at`, as little-endian words, or gives false past the last. */
SMR_INLINE bool smr_load_block(uint32_t block[16], const char *data, size_t size, size_t at,
                               bool big_endian_length)
{
    size_t end = size - size % SMR_BLOCK;
    if (at < end) {
        for (size_t i = 0; i < 16; i++) {
            block[i] = smr_le32(data + at + 4 * i);
        }
    } else if (at == end) {
        smr_load_end(block, end ? data + end : data, size - end);
    } else if (at <= size + 8) {
        memset(block, 0, SMR_BLOCK);
    } else {
        return false;
    }
    if (at + SMR_BLOCK > size + 8) {
        uint64_t bits = (uint64_t)size << 3;
        smr_put_pair(block, 7, big_endian_length ? __builtin_bswap64(bits) : bits);
    }
    /* Or the compiler tries to keep all sixteen words in registers, and spills them. */
    __asm__("" : "+m"(*(uint32_t(*)[16])block));
    return true;
}

#endif
