/* From keys to their owners. */
#include "ring/ring.h"

SMR_INLINE samering_text hashed_part(const samering *ring, samering_text key)
{
    if (ring->settings.options.tag_rule != SMR_NO_TAG) {
        key = smr_tagged_part(&ring->settings.options, key);
    }
    return (samering_text){key.data, smr_hashed_size(&ring->layout.rule, key.size)};
}

SMR_INLINE bool hashes_to_zero(const samering *ring, samering_text key)
{
    return key.size == 0 && ring->settings.scheme->empty_key_is_zero;
}

samering_status smr_ask(const samering *ring, samering_text key, smr_query *query,
                        samering_error *error)
{
    const smr_hasher *hasher = &ring->layout.hasher;
    query->key = key = hashed_part(ring, key);
    if (!hasher->one) {
        return smr_hash_many(hasher, &query->key, 1, &query->hash, error);
    }
    query->hash = hashes_to_zero(ring, key) ? 0 : hasher->one(key.data, key.size, hasher->seed);
    return SAMERING_OK;
}

/* Apart, so that a plain key does not pay for this frame. */
__attribute__((noinline)) static int32_t get_any(const samering *ring, const char *key, size_t size,
                                                 samering_error *error)
{
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, (samering_text){key, size}, &query, error));
    return smr_placement_of(ring)->owner(&ring->layout, query.key, query.hash);
}

int32_t samering_get(const samering *ring, const char *key, size_t size, samering_error *error)
{
    if (!ring->plain_keys) {
        return get_any(ring, key, size, error);
    }
    uint64_t hash = ring->layout.hasher.one(key, size, ring->layout.hasher.seed);
    return smr_placement_of(ring)->owner(&ring->layout, (samering_text){key, size}, hash);
}

/* For 1 to SMR_BATCH keys. */
static samering_status get_batch(const samering *ring, const samering_text *keys, size_t count,
                                 int32_t *owners, samering_error *error)
{
    const smr_placement *placement = smr_placement_of(ring);
    samering_text parts[SMR_BATCH];
    if (!ring->plain_keys) {
        size_t i = 0;
        do {
            parts[i] = hashed_part(ring, keys[i]);
        } while (++i < count);
        keys = parts;
    }
    uint64_t hashes[SMR_BATCH];
    SMR_TRY(smr_hash_many(&ring->layout.hasher, keys, count, hashes, error));
    for (size_t i = 0; !ring->plain_keys && i < count; i++) {
        hashes[i] = hashes_to_zero(ring, keys[i]) ? 0 : hashes[i];
    }
    if (placement->owners) {
        placement->owners(&ring->layout, hashes, count, owners);
        return SAMERING_OK;
    }
    for (size_t i = 0; i < count; i++) {
        owners[i] = placement->owner(&ring->layout, keys[i], hashes[i]);
    }
    return SAMERING_OK;
}

samering_status samering_get_many(const samering *ring, const samering_text *keys, size_t count,
                                  int32_t *owners, samering_error *error)
{
    for (size_t at = 0; at < count; at += SMR_BATCH) {
        SMR_TRY(get_batch(ring, keys + at, smr_min(count - at, SMR_BATCH), owners + at, error));
    }
    return SAMERING_OK;
}

/* False if an offset is negative, or below the one before. */
SMR_INLINE bool unpack(const char *data, const char *offsets, bool wide, size_t count,
                       samering_text *keys)
{
    int64_t signs = 0;
    int64_t start = 0;
    for (size_t i = 0; i <= count; i++) {
        int32_t narrow = 0;
        int64_t end = 0;
        memcpy(wide ? (void *)&end : &narrow, offsets + i * (wide ? 8 : 4), wide ? 8 : 4);
        end = wide ? end : narrow;
        uint64_t size = (uint64_t)end - (uint64_t)start;
        signs |= end | (int64_t)size;
        if (i > 0) {
            keys[i - 1] =
                (samering_text){(const char *)((uintptr_t)data + (uintptr_t)start), // NOLINT
                                (size_t)size};
        }
        start = end;
    }
    return signs >= 0;
}

samering_status samering_get_packed(const samering *ring, const char *data, const void *offsets,
                                    size_t offset_size, size_t count, int32_t *owners,
                                    samering_error *error)
{
    if (offset_size != 4 && offset_size != 8) {
        return smr_invalid(error, "an offset must have 4 or 8 bytes, got %zu", offset_size);
    }
    for (size_t at = 0; at < count; at += SMR_BATCH) {
        samering_text keys[SMR_BATCH];
        size_t size = smr_min(count - at, SMR_BATCH);
        const char *first = (const char *)offsets + at * offset_size;
        if (!(offset_size == 8 ? unpack(data, first, true, size, keys)
                               : unpack(data, first, false, size, keys))) {
            return smr_invalid(error,
                               "the offsets of keys must not be negative, and must not fall");
        }
        SMR_TRY(get_batch(ring, keys, size, owners + at, error));
    }
    return SAMERING_OK;
}

samering_status samering_group(const samering *ring, const samering_text *keys, size_t count,
                               int32_t *owners, size_t *order, size_t *starts,
                               samering_error *error)
{
    if (ring->layout.live_count == 0) {
        return smr_invalid(error, "cannot group keys: no node is live; add one or mark one up");
    }
    SMR_TRY(samering_get_many(ring, keys, count, owners, error));
    memset(starts, 0, (ring->layout.count + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        if (owners[i] == SAMERING_NONE) {
            return smr_invalid(error, "cannot group keys: no node owns %s; give its slot to one",
                               smr_quote(keys[i]).text);
        }
        starts[owners[i]]++;
    }
    /* Each node's end first, which filling from the back turns into its start. */
    for (size_t node = 1; node <= ring->layout.count; node++) {
        starts[node] += starts[node - 1];
    }
    for (size_t i = count; i-- > 0;) {
        order[--starts[owners[i]]] = i;
    }
    return SAMERING_OK;
}
