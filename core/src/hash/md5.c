/* MD5 of one text. */
#include "hash/md5.h"

#include "hash/blocks.h"
#include "hash/method.h"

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

void smr_md5(const char *data, size_t size, uint32_t *words)
{
    uint32_t state[4];
    memcpy(state, md5_start, sizeof state);
    uint32_t block[16];
    for (size_t at = 0; smr_load_block(block, data, size, at, false); at += SMR_BLOCK) {
        compress(state, block);
    }
    memcpy(words, state, sizeof state);
}

/* The path of almost every key. The first word is final after 61 of the 64
 * steps, and the compiler drops the rest. */
uint64_t smr_md5_first_word(const char *data, size_t size, SMR_NO_SEED)
{
    if (SMR_RARELY(size > SMR_LONGEST_IN_ONE_BLOCK)) {
        uint32_t words[4];
        smr_md5(data, size, words);
        return words[0];
    }
    uint32_t state[4];
    uint32_t block[16];
    memcpy(state, md5_start, sizeof state);
    smr_load_end(block, data, size);
    block[14] = (uint32_t)size << 3;
    compress(state, block);
    return state[0];
}
