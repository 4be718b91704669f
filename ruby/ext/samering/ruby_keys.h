/* Keys as bytes: a String's own, a Symbol's name, an Integer's decimal digits. */
#ifndef SMRB_KEYS_H
#define SMRB_KEYS_H

#include "ruby_snapshot.h"

enum { SMRB_DIGITS = 20 };

typedef struct smrb_key {
    samering_text text;
    volatile VALUE string;
    char digits[SMRB_DIGITS];
} smrb_key;

/* Opens `ring`, and reads a key that is good for the next call of the core on it. */
void smrb_open_with_key(smrb_view *view, VALUE ring, smrb_key *out, VALUE key);

/* Keys in one call of the core: enough for its widest kernel, few enough for the cache. */
enum { SMRB_CHUNK = 256 };

/* A batch goes to the core in chunks, and other threads run between them. */
typedef struct smrb_batch {
    VALUE ring, other; /* the rings that it is for; `other` may be 0 */
    VALUE keys;        /* a private Array of the caller's keys */
    VALUE copies;      /* of their bytes, where a hash function could change them; or 0 */
    long total;
    long first; /* where the chunk starts in the batch */
    size_t count;
    samering_text texts[SMRB_CHUNK];
    VALUE strings[SMRB_CHUNK];
    char digits[SMRB_CHUNK][SMRB_DIGITS];
} smrb_batch;

/* Runs Ruby code, so it comes before the rings are opened. */
void smrb_start_batch(smrb_batch *batch, VALUE keys, VALUE ring, VALUE other);

/* Reads the first chunk, which is empty if the batch is. */
void smrb_first_chunk(smrb_batch *batch, bool calls_function);

/* False after the last. */
bool smrb_next_chunk(smrb_batch *batch);

/* The caller's key at `index` in the chunk. */
static inline VALUE smrb_key_at(const smrb_batch *batch, size_t index)
{
    return RARRAY_AREF(batch->keys, batch->first + (long)index);
}

#endif
