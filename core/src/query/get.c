/* From keys to their owners. */
#include "placement/placement.h"

static samering_text tagged_part(samering_text key, const char tag[2])
{
    const char *open = key.size ? memchr(key.data, tag[0], key.size) : NULL;
    if (!open) {
        return key;
    }
    const char *start = open + 1;
    const char *close = memchr(start, tag[1], key.size - (size_t)(start - key.data));
    return close && close > start ? (samering_text){start, (size_t)(close - start)} : key;
}

SMR_INLINE samering_text hashed_part(const samering *ring, samering_text key)
{
    if (ring->settings.options.given & SAMERING_HASH_TAG) {
        key = tagged_part(key, ring->settings.hash_tag);
    }
    return (samering_text){key.data, smr_hashed_size(ring, key.size)};
}

SMR_INLINE bool hashes_to_zero(const samering *ring, samering_text key)
{
    return key.size == 0 && ring->settings.scheme->empty_key_is_zero;
}

samering_status smr_ask(const samering *ring, samering_text key, smr_query *query,
                        samering_error *error)
{
    const smr_hasher *hasher = &ring->settings.hasher;
    query->key = key = hashed_part(ring, key);
    if (!hasher->hash->one) {
        return hasher->hash->checked(hasher, key, &query->hash, error);
    }
    query->hash = hashes_to_zero(ring, key) ? 0 : hasher->hash->one(key.data, key.size);
    return SAMERING_OK;
}

__attribute__((noinline)) static int32_t get_any(const samering *ring, const char *key, size_t size,
                                                 samering_error *error)
{
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, (samering_text){key, size}, &query, error));
    return ring->settings.placement->owner(ring, query.key.data, query.key.size, query.hash);
}

__attribute__((noinline)) static int32_t get_plain(const samering *ring, const char *key,
                                                   size_t size)
{
    const smr_settings *settings = &ring->settings;
    return settings->placement->owner(ring, key, size, settings->hasher.hash->one(key, size));
}

int32_t samering_get(const samering *ring, const char *key, size_t size, samering_error *error)
{
    const smr_placement *placement = ring->settings.placement;
    if (!ring->settings.plain_keys) {
        return get_any(ring, key, size, error);
    }
    return placement->get ? placement->get(ring, key, size) : get_plain(ring, key, size);
}

static samering_status get_batch(const samering *ring, const samering_text *keys, size_t count,
                                 int32_t *owners, samering_error *error)
{
    const smr_settings *settings = &ring->settings;
    samering_text parts[SMR_BATCH];
    if (!settings->plain_keys) {
        for (size_t i = 0; i < count; i++) {
            parts[i] = hashed_part(ring, keys[i]);
        }
        keys = parts;
    }
    uint64_t hashes[SMR_BATCH];
    SMR_TRY(smr_hash_many(&settings->hasher, keys, count, hashes, error));
    for (size_t i = 0; !settings->plain_keys && i < count; i++) {
        hashes[i] = hashes_to_zero(ring, keys[i]) ? 0 : hashes[i];
    }
    if (settings->placement->owners) {
        settings->placement->owners(ring, hashes, count, owners);
        return SAMERING_OK;
    }
    for (size_t i = 0; i < count; i++) {
        owners[i] = settings->placement->owner(ring, keys[i].data, keys[i].size, hashes[i]);
    }
    return SAMERING_OK;
}

/* Apart, so that a lone key does not pay for this frame. */
__attribute__((noinline)) static samering_status get_batches(const samering *ring,
                                                             const samering_text *keys,
                                                             size_t count, int32_t *owners,
                                                             samering_error *error)
{
    for (size_t at = 0; at < count; at += SMR_BATCH) {
        SMR_TRY(get_batch(ring, keys + at, smr_min(count - at, SMR_BATCH), owners + at, error));
    }
    return SAMERING_OK;
}

samering_status samering_get_many(const samering *ring, const samering_text *keys, size_t count,
                                  int32_t *owners, samering_error *error)
{
    if (count != 1 || !ring->settings.plain_keys) {
        return get_batches(ring, keys, count, owners, error);
    }
    *owners = samering_get(ring, keys->data, keys->size, NULL);
    return SAMERING_OK;
}

samering_status samering_group(const samering *ring, const samering_text *keys, size_t count,
                               int32_t *owners, size_t *order, size_t *starts,
                               samering_error *error)
{
    if (ring->live_count == 0) {
        return smr_invalid(error, "cannot group keys: no node is live; add one or mark one up");
    }
    SMR_TRY(samering_get_many(ring, keys, count, owners, error));
    memset(starts, 0, (ring->count + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        starts[owners[i]]++;
    }
    /* Each node's end first, which filling from the back turns into its start. */
    for (size_t node = 1; node <= ring->count; node++) {
        starts[node] += starts[node - 1];
    }
    for (size_t i = count; i-- > 0;) {
        order[--starts[owners[i]]] = i;
    }
    return SAMERING_OK;
}
