/* MD5 with one text in each lane of a vector: the body of every kernel.
 *
 * A kernel's file defines these and then includes this:
 *   KERNEL   the name of its smr_md5_many
 *   TARGET   the attribute that enables its instructions
 *   LANES    words in a `vector`, which it also defines
 *   load_words(texts, first, words): for LANES texts, words `first` to `first` + 7,
 *            with 0 past a text's end
 *   LOADS_TAILS  whether that includes the bytes after a text's last whole word */
#include "hash/kernel.h"
#include "hash/md5.h"

enum {
    /* Interleaved, so that one runs while another waits. */
    VECTORS = 4,
    WIDTH = LANES * VECTORS,
    /* Lanes run as long as the longest, so a longer text is hashed on its own. */
    LONGEST_IN_A_LANE = 1024
};

_Static_assert(SMR_BATCH % WIDTH == 0, "a batch holds whole groups");

TARGET SMR_INLINE void compress(vector state[VECTORS][4], vector block[VECTORS][16],
                                const vector active[VECTORS], unsigned vectors)
{
    vector work[VECTORS][4];
    memcpy(work, state, vectors * sizeof *work);
#pragma GCC unroll 64
    for (unsigned step = 0; step < 64; step++) {
#pragma GCC unroll 4
        for (unsigned v = 0; v < vectors; v++) {
            vector *a = &work[v][(64 - step) % 4];
            vector b = work[v][(65 - step) % 4];
            vector c = work[v][(66 - step) % 4];
            vector d = work[v][(67 - step) % 4];
            vector sum = *a + md5_sines[step] + block[v][md5_word(step)];
            if (step < 16) {
                sum += d ^ (b & (c ^ d));
            } else if (step < 32) {
                sum += c ^ (d & (b ^ c));
            } else if (step < 48) {
                sum += b ^ (c ^ d);
            } else {
                sum += c ^ (b | ~d);
            }
            *a = b + (sum << md5_rotation(step) | sum >> (32 - md5_rotation(step)));
        }
    }
    for (unsigned v = 0; v < vectors; v++) {
        for (unsigned i = 0; i < 4; i++) {
            state[v][i] += work[v][i] & active[v];
        }
    }
}

/* Hashes `vectors` times LANES texts, none longer than `longest`, into the batch from index `at`.
 */
TARGET SMR_INLINE void hash_vectors(const samering_text *texts, size_t longest,
                                    smr_md5_batch *digests, size_t at, unsigned vectors)
{
    uint32_t lane_sizes[WIDTH];
    uint32_t lane_ends[WIDTH];
    for (unsigned i = 0; i < vectors * LANES; i++) {
        lane_sizes[i] = (uint32_t)texts[i].size;
        lane_ends[i] = LOADS_TAILS ? 0 : smr_tail(texts[i].data, texts[i].size);
    }
    vector sizes[VECTORS];
    vector ends[VECTORS];
    memcpy(sizes, lane_sizes, vectors * sizeof *sizes);
    memcpy(ends, lane_ends, vectors * sizeof *ends);

    vector state[VECTORS][4];
    for (unsigned v = 0; v < vectors; v++) {
        ends[v] |= ((vector){0} + 0x80) << (8 * (sizes[v] % 4));
        for (unsigned i = 0; i < 4; i++) {
            state[v][i] = (vector){0} + md5_start[i];
        }
    }
    for (uint32_t number = 0; number <= (longest + 8) / MD5_BLOCK; number++) {
        vector block[VECTORS][16];
        vector active[VECTORS];
        for (size_t v = 0; v < vectors; v++) {
            for (uint32_t half = 0; half < 16; half += 8) {
                uint32_t first = 16 * number + half;
                vector *words = &block[v][half];
                if (first > longest / 4) {
                    for (uint32_t i = 0; i < 8; i++) {
                        words[i] = (vector){0};
                    }
                    continue;
                }
                /* As a constant, the commonest case needs no offsets. */
                if (first == 0) {
                    load_words(texts + v * LANES, 0, words);
                } else {
                    load_words(texts + v * LANES, first, words);
                }
                for (uint32_t i = 0; i < 8; i++) {
                    words[i] |= ends[v] & (vector)(sizes[v] / 4 == first + i);
                }
            }
            vector last_block = (sizes[v] + 8) / MD5_BLOCK;
            block[v][14] |= (sizes[v] << 3) & (vector)(last_block == number);
            active[v] = (vector)(last_block >= number);
        }
        compress(state, block, active, vectors);
    }
    for (size_t v = 0; v < vectors; v++) {
        for (unsigned i = 0; i < 4; i++) {
            memcpy(&digests->words[i][at + v * LANES], &state[v][i], sizeof(vector));
        }
    }
}

/* `width` is WIDTH or LANES. */
TARGET static void hash_group(const samering_text *texts, size_t width, size_t longest,
                              smr_md5_batch *digests, size_t at)
{
    if (width == WIDTH) {
        hash_vectors(texts, longest, digests, at, VECTORS);
    } else {
        hash_vectors(texts, longest, digests, at, 1);
    }
}

static void hash_alone(samering_text text, smr_md5_batch *digests, size_t at)
{
    uint32_t words[4];
    smr_md5(text.data, text.size, words);
    for (unsigned i = 0; i < 4; i++) {
        digests->words[i][at] = words[i];
    }
}

/* For a group that is short of texts or holds a long one. */
TARGET static void hash_ragged_group(const samering_text *texts, size_t count, size_t width,
                                     smr_md5_batch *digests, size_t at)
{
    samering_text lanes[WIDTH];
    size_t longest = 0;
    size_t filled = 0;
    for (size_t i = 0; i < width; i++) {
        bool fits = i < count && texts[i].size <= LONGEST_IN_A_LANE;
        lanes[i] = fits ? texts[i] : (samering_text)SAMERING_TEXT("idle");
        longest = lanes[i].size > longest ? lanes[i].size : longest;
        filled += fits;
    }
    if (filled >= SMR_FEWEST_FOR_LANES) {
        hash_group(lanes, width, longest, digests, at);
    }
    for (size_t i = 0; i < count; i++) {
        if (filled < SMR_FEWEST_FOR_LANES || texts[i].size > LONGEST_IN_A_LANE) {
            hash_alone(texts[i], digests, at + i);
        }
    }
}

TARGET void KERNEL(const samering_text *texts, size_t count, smr_md5_batch *digests)
{
    for (size_t at = 0, width; at < count; at += width) {
        width = count - at > WIDTH / 2 ? WIDTH : LANES;
        size_t size = smr_min(count - at, width);
        size_t longest = 0;
        for (size_t i = at; i < at + size; i++) {
            longest = texts[i].size > longest ? texts[i].size : longest;
        }
        if (size == width && longest <= LONGEST_IN_A_LANE) {
            hash_group(texts + at, width, longest, digests, at);
        } else {
            hash_ragged_group(texts + at, size, width, digests, at);
        }
    }
}
