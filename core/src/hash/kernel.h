/* A kernel hashes with one instruction set: many MD5 digests at once, and CRC-32. */
#ifndef SMR_KERNEL_H
#define SMR_KERNEL_H

#include "samering.h"

/* How many texts are hashed between two visits to the ring. */
#define SMR_BATCH 256

/* Fewer texts than this are quicker one by one. */
#define SMR_FEWEST_FOR_LANES 4

/* Word w of digest i, as a little-endian number, is `words[w][i]`. */
typedef struct smr_md5_batch {
    uint32_t words[4][SMR_BATCH];
} smr_md5_batch;

typedef void smr_md5_many(const samering_text *texts, size_t count, smr_md5_batch *digests);

typedef struct smr_kernel {
    const char *name;
    bool (*supported)(void); /* NULL where the architecture promises it */
    smr_md5_many *md5;
    const struct smr_hash *crc32;
} smr_kernel;

smr_md5_many smr_md5_portable, smr_md5_avx2, smr_md5_avx512, smr_md5_neon;

/* The one that SAMERING_KERNEL names, or else the best that this CPU runs. */
samering_status smr_choose_kernel(const smr_kernel **kernel, samering_error *error);

#endif
