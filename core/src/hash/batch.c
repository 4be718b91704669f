/* Deals a batch of texts to a kernel's lanes, and cuts the values from their digests. */
#include "hash/kernel.h"

/* Fewer texts than this are quicker one by one. */
enum { FEWEST_FOR_LANES = 4 };

static smr_group_function *lanes_of(const smr_hasher *hasher)
{
    const smr_kernel *kernel = hasher->kernel;
    smr_lane_algorithm algorithm = hasher->hash->method->lanes;
    return algorithm == kernel->quicker_alone ? NULL : kernel->lanes->hash_group[algorithm];
}

static void hash_alone(const smr_hasher *hasher, samering_text text, smr_batch *batch, size_t at)
{
    const smr_method *method = hasher->hash->method;
    if (!method->digest_size) {
        batch->words[0][at] = (uint32_t)hasher->one(text.data, text.size, hasher->seed);
        return;
    }
    uint32_t words[SMR_MOST_DIGEST_WORDS];
    method->digest[smr_runs_tuned(hasher->kernel, method)](text.data, text.size, words);
    for (unsigned i = 0; i < method->digest_size / 4; i++) {
        batch->words[i][at] = words[i];
    }
}

/* For a group that is short of texts, holds a long one, or has no lanes to run in. */
static void hash_ragged_group(const smr_hasher *hasher, const samering_text *texts, size_t count,
                              unsigned vectors, smr_batch *batch, size_t at)
{
    samering_text lanes[SMR_VECTORS * SMR_MOST_LANES];
    size_t filled = 0;
    for (unsigned i = 0; i < vectors * hasher->kernel->lanes->count; i++) {
        bool fits = i < count && texts[i].size <= SMR_LONGEST_IN_A_LANE;
        lanes[i] = fits ? texts[i] : (samering_text)SAMERING_TEXT("idle");
        filled += fits;
    }
    bool hashed = lanes_of(hasher) && filled >= FEWEST_FOR_LANES &&
                  lanes_of(hasher)(hasher->hash->method, lanes, vectors, batch, at);
    for (size_t i = 0; i < count; i++) {
        if (!hashed || texts[i].size > SMR_LONGEST_IN_A_LANE) {
            hash_alone(hasher, texts[i], batch, at + i);
        }
    }
}

static void fill(const smr_hasher *hasher, const samering_text *texts, size_t count,
                 smr_batch *batch)
{
    smr_group_function *hash_group = lanes_of(hasher);
    size_t lanes = hasher->kernel->lanes->count;
    for (size_t at = 0; at < count;) {
        unsigned vectors = count - at > lanes * SMR_VECTORS / 2 ? SMR_VECTORS : 1;
        size_t size = smr_min(count - at, vectors * lanes);
        if (!hash_group || size < vectors * lanes ||
            !hash_group(hasher->hash->method, texts + at, vectors, batch, at)) {
            hash_ragged_group(hasher, texts + at, size, vectors, batch, at);
        }
        at += size;
    }
}

static void cut_all(smr_cut cut, const smr_batch *batch, size_t count, uint64_t *values)
{
    const uint32_t *low = batch->words[cut.offset / 4];
    const uint32_t *high = batch->words[(cut.offset + cut.size - 1) / 4];
    /* The commonest cut is a plain copy. */
    if (cut.size == 4 && !cut.big_endian) {
        for (size_t i = 0; i < count; i++) {
            values[i] = low[i];
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = smr_cut_value(cut, low[i], high[i]);
    }
}

/* Apart, so that hashing one by one does not pay for this frame. */
__attribute__((noinline)) static void hash_and_cut(const smr_hasher *hasher,
                                                   const samering_text *texts, size_t count,
                                                   unsigned words, uint64_t *values)
{
    smr_batch batch;
    fill(hasher, texts, count, &batch);
    smr_cut cut = hasher->hash->method->cut;
    for (unsigned word = 0; word < words; word++, cut.offset += cut.size) {
        cut_all(cut, &batch, count, values + word * count);
    }
}

void smr_hash_batch(const smr_hasher *hasher, const samering_text *texts, size_t count,
                    unsigned words, uint64_t *values)
{
    if (words > 1 || (count >= FEWEST_FOR_LANES && lanes_of(hasher))) {
        hash_and_cut(hasher, texts, count, words, values);
        return;
    }
    smr_hash_function *one = hasher->one;
    uint64_t seed = hasher->seed;
    for (size_t i = 0; i < count; i++) {
        values[i] = one(texts[i].data, texts[i].size, seed);
    }
}

size_t smr_murmur3_highest(const smr_kernel *kernel, const smr_murmur3_group *groups, size_t count,
                           samering_text text)
{
    return kernel->lanes->murmur3_highest(groups, count, text);
}
