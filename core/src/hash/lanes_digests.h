/* MD5 and SHA-1 in lanes; a part of lanes.h. */
#include "hash/md5.h"
#include "hash/sha.h"

TARGET SMR_INLINE vector swap_bytes(vector words)
{
    return (SMR_ROTATE(words, 8) & 0x00ff00ff) | (SMR_ROTATE(words, 24) & 0xff00ff00);
}

TARGET SMR_INLINE void md5_steps(vector work[][5], vector block[][16], unsigned vectors)
{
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
            *a = b + SMR_ROTATE(sum, md5_rotation(step));
        }
    }
}

/* One vector, since working out the next words keeps the CPU busy while a step waits. */
TARGET SMR_INLINE void sha1_steps(vector work[5], vector w[16])
{
#pragma GCC unroll 80
    for (unsigned step = 0; step < 80; step++) {
        vector a = work[(80 - step) % 5];
        vector b = work[(81 - step) % 5];
        vector c = work[(82 - step) % 5];
        vector d = work[(83 - step) % 5];
        w[step % 16] = step < 16 ? swap_bytes(w[step]) : SHA1_NEXT_WORD(w, step);
        work[(84 - step) % 5] +=
            sha1_constants[step / 20] + w[step % 16] + SHA1_MIX(step, b, c, d) + SMR_ROTATE(a, 5);
        work[(81 - step) % 5] = SMR_ROTATE(b, 30);
    }
}

/* Loads a block of the padded texts, and gives the lanes whose text reaches it. */
TARGET SMR_INLINE vector load_block(const group *lanes, size_t v, uint32_t number, bool sha1,
                                    vector block[16])
{
    for (uint32_t half = 0; half < 16; half += 8) {
        load_eight(lanes, v, 16 * number + half, block + half);
    }
    vector last_block = (lanes->sizes[v] + 8) / SMR_BLOCK;
    vector length = (lanes->sizes[v] << 3) & (vector)(last_block == number);
    block[sha1 ? 15 : 14] |= sha1 ? swap_bytes(length) : length;
    return (vector)(last_block >= number);
}

TARGET SMR_INLINE bool digest_vectors(const samering_text *texts, unsigned vectors, bool sha1,
                                      smr_batch *batch, size_t at)
{
    group lanes;
    if (!gather(&lanes, texts, vectors, 0x80)) {
        return false;
    }
    unsigned words = sha1 ? 5 : 4;
    vector state[SMR_VECTORS][5];
    for (unsigned v = 0; v < vectors; v++) {
        for (unsigned i = 0; i < words; i++) {
            state[v][i] = each(sha1 ? sha1_start[i] : md5_start[i]);
        }
    }
    for (uint32_t number = 0; number <= (lanes.longest + 8) / SMR_BLOCK; number++) {
        vector block[SMR_VECTORS][16];
        vector active[SMR_VECTORS];
        vector work[SMR_VECTORS][5];
        for (unsigned v = 0; v < vectors; v++) {
            active[v] = load_block(&lanes, v, number, sha1, block[v]);
        }
#pragma GCC unroll 4
        for (unsigned v = 0; v < vectors; v++) {
            memcpy(work[v], state[v], words * sizeof(vector));
        }
        if (sha1) {
            sha1_steps(work[0], block[0]);
        } else {
            md5_steps(work, block, vectors);
        }
        for (unsigned v = 0; v < vectors; v++) {
            for (unsigned i = 0; i < words; i++) {
                state[v][i] += work[v][i] & active[v];
            }
        }
    }
    for (size_t v = 0; v < vectors; v++) {
        for (unsigned i = 0; i < words; i++) {
            store(batch, i, at + v * LANES, sha1 ? swap_bytes(state[v][i]) : state[v][i]);
        }
    }
    return true;
}

TARGET static bool md5_group(const smr_method *method, const samering_text *texts, unsigned vectors,
                             smr_batch *batch, size_t at)
{
    (void)method;
    return vectors == 1 ? digest_vectors(texts, 1, false, batch, at)
                        : digest_vectors(texts, SMR_VECTORS, false, batch, at);
}

TARGET static bool sha1_group(const smr_method *method, const samering_text *texts,
                              unsigned vectors, smr_batch *batch, size_t at)
{
    (void)method;
    bool hashed = true;
    for (size_t v = 0; hashed && v < vectors; v++) {
        hashed = digest_vectors(texts + v * LANES, 1, true, batch, at + v * LANES);
    }
    return hashed;
}
