/* XXH3 with seed 0, of a text that comes in pieces. */
#ifndef SMR_XXH3_H
#define SMR_XXH3_H

#include "base/bytes.h"

enum { SMR_XXH3_STRIPE = 64, SMR_XXH3_BLOCK = 1024 };

typedef struct smr_xxh3_stream {
    uint64_t sums[8];
    uint64_t summed; /* bytes, in whole blocks */
    size_t held;
    /* The last stripe of the block before, and then the bytes held. */
    char bytes[SMR_XXH3_STRIPE + SMR_XXH3_BLOCK];
} smr_xxh3_stream;

void smr_xxh3_start(smr_xxh3_stream *stream);
void smr_xxh3_feed_blocks(smr_xxh3_stream *stream, const char *data, size_t size);
uint64_t smr_xxh3_end(const smr_xxh3_stream *stream);

/* Inline, so that feeding one number costs little more than storing it. */
SMR_INLINE void smr_xxh3_feed(smr_xxh3_stream *stream, const void *data, size_t size)
{
    size_t held = stream->held;
    if (SMR_RARELY(size > SMR_XXH3_BLOCK - held)) {
        smr_xxh3_feed_blocks(stream, data, size);
    } else if (size) {
        memcpy(stream->bytes + SMR_XXH3_STRIPE + held, data, size);
        stream->held = held + size;
    }
}

#endif
