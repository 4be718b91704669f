/* The body of every kernel: hashes with one text in each lane of a vector.
 *
 * A kernel's file defines these and then includes this:
 *   KERNEL   the name of its smr_lanes
 *   TARGET   the attribute that enables its instructions
 *   LANES    words in a `vector`, which it also defines
 *   load_words(texts, first, words): for LANES texts, words `first` to `first` + 7,
 *            with 0 past a text's end
 *   LOADS_TAILS  whether that includes the bytes after a text's last whole word */
#include "hash/kernel.h"

_Static_assert(LANES <= SMR_MOST_LANES && SMR_BATCH % (LANES * SMR_VECTORS) == 0,
               "a batch holds whole groups");

/* The texts that are hashed together. */
typedef struct group {
    const samering_text *texts;
    size_t longest;
    vector sizes[SMR_VECTORS];
    vector ends[SMR_VECTORS]; /* what load_words leaves out of the word in which a text ends */
} group;

TARGET SMR_INLINE vector each(uint32_t word)
{
    return (vector){0} + word;
}

/* `mark` is a byte to put after each text. Gives false if one is too long for a lane. */
TARGET SMR_INLINE bool gather(group *lanes, const samering_text *texts, unsigned vectors,
                              uint32_t mark)
{
    uint32_t sizes[SMR_VECTORS * LANES];
    uint32_t ends[SMR_VECTORS * LANES];
    size_t longest = 0;
    for (unsigned i = 0; i < vectors * LANES; i++) {
        longest = texts[i].size > longest ? texts[i].size : longest;
        sizes[i] = (uint32_t)texts[i].size;
        ends[i] = LOADS_TAILS ? 0 : smr_tail(texts[i].data, texts[i].size);
    }
    lanes->texts = texts;
    lanes->longest = longest;
    memcpy(lanes->sizes, sizes, vectors * sizeof(vector));
    memcpy(lanes->ends, ends, vectors * sizeof(vector));
    for (unsigned v = 0; v < vectors; v++) {
        lanes->ends[v] |= each(mark) << (8 * (lanes->sizes[v] % 4));
    }
    return longest <= SMR_LONGEST_IN_A_LANE;
}

/* Words `first` to `first` + 7 of the texts in vector `v`, with their marks. */
TARGET SMR_INLINE void load_eight(const group *lanes, size_t v, uint32_t first, vector words[8])
{
    if (first > lanes->longest / 4) {
        for (uint32_t i = 0; i < 8; i++) {
            words[i] = each(0);
        }
        return;
    }
    /* As a constant, the commonest case needs no offsets. */
    if (first == 0) {
        load_words(lanes->texts + v * LANES, 0, words);
    } else {
        load_words(lanes->texts + v * LANES, first, words);
    }
    for (uint32_t i = 0; i < 8; i++) {
        words[i] |= lanes->ends[v] & (vector)(lanes->sizes[v] / 4 == first + i);
    }
}

TARGET SMR_INLINE vector choose(vector mask, vector set, vector clear)
{
    return (set & mask) | (clear & ~mask);
}

TARGET SMR_INLINE void store(smr_batch *batch, unsigned word, size_t at, vector words)
{
    memcpy(&batch->words[word][at], &words, sizeof words);
}

#include "hash/lanes_bytewise.h"
#include "hash/lanes_digests.h"
#include "hash/lanes_murmur3.h"

const smr_lanes KERNEL = {
    .count = LANES,
    .hash_group = {[SMR_MD5_LANES] = md5_group,
                   [SMR_SHA1_LANES] = sha1_group,
                   [SMR_BYTEWISE_LANES] = bytewise_group},
    .murmur3_highest = murmur3_highest,
};
