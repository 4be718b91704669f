/* SHA-1 and SHA-256 of one text, in plain C. */
#include "hash/sha.h"

#include "hash/method.h"

SMR_INLINE void compress_sha1(uint32_t state[5], uint32_t w[16])
{
    uint32_t a = state[0];
    uint32_t b = state[1];
    uint32_t c = state[2];
    uint32_t d = state[3];
    uint32_t e = state[4];
#pragma GCC unroll 80
    for (unsigned step = 0; step < 80; step++) {
        w[step % 16] = step < 16 ? __builtin_bswap32(w[step]) : SHA1_NEXT_WORD(w, step);
        uint32_t sum = e + sha1_constants[step / 20] + w[step % 16] + SHA1_MIX(step, b, c, d);
        e = d;
        d = c;
        c = smr_rotate(b, 30);
        b = a;
        a = sum + smr_rotate(a, 5);
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
    state[4] += e;
}

void smr_sha1(const char *data, size_t size, uint32_t *words)
{
    uint32_t state[5];
    uint32_t block[16];
    memcpy(state, sha1_start, sizeof state);
    for (size_t at = 0; smr_load_block(block, data, size, at, true); at += SMR_BLOCK) {
        compress_sha1(state, block);
    }
    for (size_t i = 0; i < SMR_COUNT(state); i++) {
        words[i] = __builtin_bswap32(state[i]);
    }
}

SMR_INLINE uint32_t two_turns(uint32_t word, unsigned first, unsigned second)
{
    return smr_rotate(word, 32 - first) ^ smr_rotate(word, 32 - second);
}

SMR_INLINE void compress_sha256(uint32_t state[8], const uint32_t block[16])
{
    uint32_t w[64];
    for (size_t i = 0; i < 16; i++) {
        w[i] = __builtin_bswap32(block[i]);
    }
    for (size_t i = 16; i < 64; i++) {
        w[i] = w[i - 16] + (two_turns(w[i - 15], 7, 18) ^ w[i - 15] >> 3) + w[i - 7] +
               (two_turns(w[i - 2], 17, 19) ^ w[i - 2] >> 10);
    }
    /* The standard's a to h move one place down this ring at each step. */
    uint32_t work[8];
    memcpy(work, state, sizeof work);
    for (size_t step = 0; step < 64; step += 8) {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            uint32_t a = work[(8 - i) % 8];
            uint32_t e = work[(12 - i) % 8];
            uint32_t sum = work[7 - i] + sha256_constants[step + i] + w[step + i] +
                           SHA_CHOICE(e, work[(13 - i) % 8], work[(14 - i) % 8]) +
                           (two_turns(e, 6, 11) ^ smr_rotate(e, 32 - 25));
            work[(11 - i) % 8] += sum;
            work[7 - i] = sum + SHA_MAJORITY(a, work[(9 - i) % 8], work[(10 - i) % 8]) +
                          (two_turns(a, 2, 13) ^ smr_rotate(a, 32 - 22));
        }
    }
    for (size_t i = 0; i < 8; i++) {
        state[i] += work[i];
    }
}

void smr_sha256(const char *data, size_t size, uint32_t *words)
{
    uint32_t state[8];
    uint32_t block[16];
    memcpy(state, sha256_start, sizeof state);
    for (size_t at = 0; smr_load_block(block, data, size, at, true); at += SMR_BLOCK) {
        compress_sha256(state, block);
    }
    for (size_t i = 0; i < SMR_COUNT(state); i++) {
        words[i] = __builtin_bswap32(state[i]);
    }
}
