/* MurmurHash3 x86 32-bit with seed 0, fed in pieces. Start from a zeroed state. */
#ifndef SMR_MURMUR3_H
#define SMR_MURMUR3_H

#include "hash/method.h"

typedef struct smr_murmur3 {
    uint32_t hash;
    uint32_t pending; /* the last `size` % 4 bytes */
    uint32_t size;
} smr_murmur3;

/* The steps are macros, so that they serve words and vectors alike. */
#define SMR_MURMUR3_SCRAMBLE(word) (SMR_ROTATE((word)*0xcc9e2d51, 15) * 0x1b873593)
#define SMR_MURMUR3_STEP(hash, scrambled)               \
    do {                                                \
        (hash) ^= (scrambled);                          \
        (hash) = SMR_ROTATE(hash, 13) * 5 + 0xe6546b64; \
    } while (0)
#define SMR_MURMUR3_AVALANCHE(hash)                    \
    do {                                               \
        (hash) = ((hash) ^ (hash) >> 16) * 0x85ebca6b; \
        (hash) = ((hash) ^ (hash) >> 13) * 0xc2b2ae35; \
        (hash) ^= (hash) >> 16;                        \
    } while (0)

/* Takes `size` bytes, at most 4, as a little-endian word. */
SMR_INLINE void smr_murmur3_feed(smr_murmur3 *state, uint32_t word, uint32_t size)
{
    uint32_t held = state->size % 4;
    uint64_t bytes = state->pending | (uint64_t)word << (8 * held);
    if (held + size >= 4) {
        SMR_MURMUR3_STEP(state->hash, SMR_MURMUR3_SCRAMBLE((uint32_t)bytes));
        bytes >>= 32;
    }
    state->pending = (uint32_t)bytes;
    state->size += size;
}

SMR_INLINE uint32_t smr_murmur3_end(smr_murmur3 state)
{
    uint32_t hash = state.hash ^ SMR_MURMUR3_SCRAMBLE(state.pending) ^ state.size;
    SMR_MURMUR3_AVALANCHE(hash);
    return hash;
}

enum { SMR_MURMUR3_GROUP = 16 };

/* Sixteen states, laid out for a kernel's lanes. */
typedef struct smr_murmur3_group {
    uint32_t hash[SMR_MURMUR3_GROUP];
    uint32_t pending[SMR_MURMUR3_GROUP];
    uint32_t size[SMR_MURMUR3_GROUP];
} smr_murmur3_group;

/* Ends each of `count` states with the same text, and gives the first with the highest hash.
 * The rest of the last group must repeat an earlier state. */
size_t smr_murmur3_highest(const smr_kernel *kernel, const smr_murmur3_group *groups, size_t count,
                           samering_text text);

#endif
