/* FNV and one-at-a-time in lanes; a part of lanes.h. */
#include "hash/bytewise.h"

typedef int32_t signed_vector __attribute__((vector_size(sizeof(vector))));

/* Takes in the word that starts at byte `at` of each text, as far as the text goes. */
TARGET SMR_INLINE vector take_word(smr_bytewise rule, vector hash, vector word, vector sizes,
                                   uint32_t at)
{
    uint32_t kept_bits = rule.signed_bytes ? UINT32_MAX : 0xff;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < 4; i++) {
        vector byte = (vector)((signed_vector)(word << (24 - 8 * i)) >> 24) & kept_bits;
        vector inside = (vector)((signed_vector)sizes > (int32_t)(at + i));
        vector next = hash;
        SMR_TAKE_BYTE(rule.step, rule.prime, next, byte);
        hash = choose(inside, next, hash);
    }
    return hash;
}

TARGET SMR_INLINE void take_texts(smr_bytewise rule, enum smr_byte_step step, const group *lanes,
                                  unsigned vectors, vector *hashes)
{
    rule.step = step; /* a constant, so that each step gets a loop of its own */
    for (uint32_t first = 0; first < (lanes->longest + 3) / 4; first += 8) {
        vector words[SMR_VECTORS][8];
        for (unsigned v = 0; v < vectors; v++) {
            load_eight(lanes, v, first, words[v]);
        }
        for (uint32_t i = 0; i < 8 && first + i < (lanes->longest + 3) / 4; i++) {
            for (unsigned v = 0; v < vectors; v++) {
                hashes[v] =
                    take_word(rule, hashes[v], words[v][i], lanes->sizes[v], 4 * (first + i));
            }
        }
    }
}

TARGET static bool bytewise_group(const smr_method *method, const samering_text *texts,
                                  unsigned vectors, smr_batch *batch, size_t at)
{
    group lanes;
    if (!gather(&lanes, texts, vectors, 0)) {
        return false;
    }
    smr_bytewise rule = method->bytewise;
    vector hashes[SMR_VECTORS];
    for (unsigned v = 0; v < vectors; v++) {
        hashes[v] = each(rule.start);
    }
    if (rule.step == SMR_FNV1) {
        take_texts(rule, SMR_FNV1, &lanes, vectors, hashes);
    } else if (rule.step == SMR_FNV1A) {
        take_texts(rule, SMR_FNV1A, &lanes, vectors, hashes);
    } else {
        take_texts(rule, SMR_ONE_AT_A_TIME, &lanes, vectors, hashes);
    }
    for (size_t v = 0; v < vectors; v++) {
        SMR_END_BYTES(rule.step, hashes[v]);
        store(batch, 0, at + v * LANES, hashes[v]);
    }
    return true;
}
