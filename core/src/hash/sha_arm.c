/* SHA-1 and SHA-256 of one text by ARM's SHA instructions, four steps at a time. */
#include "hash/method.h"
#include "hash/sha.h"

#ifdef SMR_ARM_SHA
#include <arm_neon.h>

#if defined(__clang__) && defined(__ARM_FEATURE_SHA2)
#define TARGET
#else
#define TARGET __attribute__((target("+crypto")))
#endif

TARGET SMR_INLINE uint32x4_t swap_bytes(uint32x4_t words)
{
    return vreinterpretq_u32_u8(vrev32q_u8(vreinterpretq_u8_u32(words)));
}

TARGET void smr_sha1_tuned(const char *data, size_t size, uint32_t *words)
{
    uint32x4_t abcd = vld1q_u32(sha1_start);
    uint32_t e = sha1_start[4];
    uint32_t block[16];
    for (size_t at = 0; smr_load_block(block, data, size, at, true); at += SMR_BLOCK) {
        uint32x4_t w[4];
        uint32x4_t work = abcd;
        uint32_t fifth = e;
#pragma GCC unroll 20
        for (size_t i = 0; i < 20; i++) {
            w[i % 4] = i < 4
                           ? swap_bytes(vld1q_u32(block + 4 * i))
                           : vsha1su1q_u32(vsha1su0q_u32(w[i % 4], w[(i + 1) % 4], w[(i + 2) % 4]),
                                           w[(i + 3) % 4]);
            uint32x4_t input = w[i % 4] + sha1_constants[i / 5];
            uint32_t next_fifth = vsha1h_u32(work[0]);
            work = i < 5        ? vsha1cq_u32(work, fifth, input)
                   : i / 5 == 2 ? vsha1mq_u32(work, fifth, input)
                                : vsha1pq_u32(work, fifth, input);
            fifth = next_fifth;
        }
        abcd += work;
        e += fifth;
    }
    vst1q_u32(words, swap_bytes(abcd));
    words[4] = __builtin_bswap32(e);
}

TARGET void smr_sha256_tuned(const char *data, size_t size, uint32_t *words)
{
    uint32x4_t abcd = vld1q_u32(sha256_start);
    uint32x4_t efgh = vld1q_u32(sha256_start + 4);
    uint32_t block[16];
    for (size_t at = 0; smr_load_block(block, data, size, at, true); at += SMR_BLOCK) {
        uint32x4_t w[4];
        uint32x4_t front = abcd;
        uint32x4_t back = efgh;
#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++) {
            w[i % 4] = i < 4 ? swap_bytes(vld1q_u32(block + 4 * i))
                             : vsha256su1q_u32(vsha256su0q_u32(w[i % 4], w[(i + 1) % 4]),
                                               w[(i + 2) % 4], w[(i + 3) % 4]);
            uint32x4_t input = w[i % 4] + vld1q_u32(sha256_constants + 4 * i);
            uint32x4_t before = front;
            front = vsha256hq_u32(front, back, input);
            back = vsha256h2q_u32(back, before, input);
        }
        abcd += front;
        efgh += back;
    }
    vst1q_u32(words, swap_bytes(abcd));
    vst1q_u32(words + 4, swap_bytes(efgh));
}
#endif
