/* A kernel is the code for one instruction set. Its lanes hash many texts at once. */
#ifndef SMR_KERNEL_H
#define SMR_KERNEL_H

#include "hash/method.h"
#include "hash/murmur3.h"

enum {
    /* Vectors are interleaved, so that one runs while another waits. */
    SMR_VECTORS = 4,
    SMR_MOST_LANES = 16,
    /* Lanes run as long as the longest, so a longer text is hashed on its own. */
    SMR_LONGEST_IN_A_LANE = 1024
};

/* Word w of digest i is `words[w][i]`. */
typedef struct smr_batch {
    uint32_t words[SMR_MOST_DIGEST_WORDS][SMR_BATCH];
} smr_batch;

/* Hashes the texts that fill 1 or SMR_VECTORS vectors into the batch, from index `at`. If one of
 * them is too long for a lane, it gives up and gives false. */
typedef bool smr_group_function(const smr_method *method, const samering_text *texts,
                                unsigned vectors, smr_batch *batch, size_t at);

typedef struct smr_lanes {
    unsigned count; /* in a vector */
    smr_group_function *hash_group[SMR_LANE_ALGORITHMS];
    size_t (*murmur3_highest)(const smr_murmur3_group *groups, size_t count, samering_text text);
} smr_lanes;

struct smr_kernel {
    const char *name;
    const smr_lanes *lanes;
    smr_features features;            /* those that it uses */
    smr_lane_algorithm quicker_alone; /* than in these lanes, or SMR_NO_LANES */
};

extern const smr_lanes smr_lanes_portable, smr_lanes_avx2, smr_lanes_avx512, smr_lanes_neon;

/* Which of a method's two forms the kernel runs. */
static inline bool smr_runs_tuned(const smr_kernel *kernel, const smr_method *method)
{
    return kernel->features & method->feature;
}

/* smr_hash_words for a hash that cannot fail. */
void smr_hash_batch(const smr_hasher *hasher, const samering_text *texts, size_t count,
                    unsigned words, uint64_t *values);

/* How many of the eight words from word `first` a text holds whole, and where they start. */
SMR_INLINE unsigned smr_words_held(samering_text text, size_t first, const char **start)
{
    size_t skipped = smr_min(first, text.size / 4);
    *start = first && text.size ? text.data + 4 * skipped : text.data;
    return (unsigned)smr_min(text.size / 4 - skipped, 8);
}

#endif
