/* MurmurHash3 with a state in each lane, and one text for all; a part of lanes.h. */

TARGET SMR_INLINE vector load(const uint32_t *words)
{
    vector loaded;
    memcpy(&loaded, words, sizeof loaded);
    return loaded;
}

/* Each state has from 0 to 3 bytes pending, so each lane splits the text's words its own way. */
TARGET SMR_INLINE vector murmur3_end(vector hash, vector pending, vector size, samering_text text)
{
    vector shift = size % 4 * 8;
    vector back = 31 - shift; /* one short, since a shift by 32 is undefined */
    for (size_t at = 0; at + 4 <= text.size; at += 4) {
        uint32_t word = smr_le32(text.data + at);
        SMR_MURMUR3_STEP(hash, SMR_MURMUR3_SCRAMBLE(pending | each(word) << shift));
        pending = each(word >> 1) >> back;
    }
    uint32_t tail = smr_tail(text.data, text.size);
    vector fills_a_word = (vector)(size % 4 + (uint32_t)(text.size % 4) >= 4);
    vector scrambled = SMR_MURMUR3_SCRAMBLE(pending | each(tail) << shift);
    vector stepped = hash;
    SMR_MURMUR3_STEP(stepped, scrambled);
    stepped ^= SMR_MURMUR3_SCRAMBLE(each(tail >> 1) >> back);
    hash = choose(fills_a_word, stepped, hash ^ scrambled) ^ (size + (uint32_t)text.size);
    SMR_MURMUR3_AVALANCHE(hash);
    return hash;
}

TARGET static size_t murmur3_highest(const smr_murmur3_group *groups, size_t count,
                                     samering_text text)
{
    vector highest = each(0);
    vector found_at = each(0);
    for (uint32_t at = 0; at < count; at += LANES) {
        const smr_murmur3_group *states = &groups[at / SMR_MURMUR3_GROUP];
        size_t first = at % SMR_MURMUR3_GROUP;
        vector hash = murmur3_end(load(states->hash + first), load(states->pending + first),
                                  load(states->size + first), text);
        vector higher = (vector)(hash > highest);
        highest = choose(higher, hash, highest);
        found_at = choose(higher, each(at), found_at);
    }
    /* The hash above the inverted index, so that the first wins a tie. */
    uint64_t best = 0;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint64_t entry = (uint64_t)highest[lane] << 32 | ~(found_at[lane] + lane);
        best = entry > best ? entry : best;
    }
    return ~(uint32_t)best;
}
