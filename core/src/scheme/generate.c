/* Turns a node's text into its points. */
#include "placement/points.h"

/* A run of a node's numbered texts, laid out for one call to a kernel. */
typedef struct numbered_texts {
    samering_text texts[SMR_BATCH];
    size_t count;
    char bytes[8 * SAMERING_MAX_NAME];
} numbered_texts;

static void spell(const samering *ring, const smr_node *node, uint32_t first, numbered_texts *run)
{
    size_t stride = node->text.size + SMR_LONGEST_SUFFIX;
    run->count = smr_min(smr_min(SMR_BATCH, sizeof run->bytes / stride), node->hashes - first);
    for (uint32_t i = 0; i < run->count; i++) {
        char *text = run->bytes + i * stride;
        memcpy(text, node->text.data, node->text.size);
        size_t suffix = ring->settings.scheme->suffix(first + i, text + node->text.size);
        run->texts[i] = (samering_text){text, smr_hashed_size(ring, node->text.size + suffix)};
    }
}

static samering_status slow_digest_points(const samering *ring, const numbered_texts *run,
                                          uint32_t first, smr_sink *sink, samering_error *error)
{
    size_t needed = 4 * (size_t)ring->points_per_hash;
    for (uint32_t i = 0; i < run->count; i++) {
        samering_hash hash;
        SMR_TRY(smr_digest(&ring->settings.hasher, run->texts[i], needed, &hash, error));
        for (size_t at = 0; at < needed; at += 4) {
            smr_emit(sink, smr_le32(hash.digest + at), first + i);
        }
    }
    return SAMERING_OK;
}

samering_status smr_digest_points(const samering *ring, const smr_node *node, uint32_t first,
                                  smr_sink *sink, samering_error *error)
{
    const smr_hasher *hasher = &ring->settings.hasher;
    numbered_texts run;
    for (; first < node->hashes; first += (uint32_t)run.count) {
        spell(ring, node, first, &run);
        if (hasher->digest || hasher->function) {
            SMR_TRY(slow_digest_points(ring, &run, first, sink, error));
            continue;
        }
        smr_md5_batch digests;
        hasher->kernel->md5(run.texts, run.count, &digests);
        for (uint32_t word = 0; word < ring->points_per_hash; word++) {
            for (uint32_t i = 0; i < run.count; i++) {
                smr_emit(sink, digests.words[word][i], first + i);
            }
        }
    }
    return SAMERING_OK;
}

samering_status smr_hashed_points(const samering *ring, const smr_node *node, uint32_t first,
                                  smr_sink *sink, samering_error *error)
{
    smr_hasher hasher = ring->settings.hasher;
    if (ring->settings.scheme->point_hash) {
        hasher.hash = ring->settings.scheme->point_hash;
    }
    numbered_texts run;
    for (; first < node->hashes; first += (uint32_t)run.count) {
        uint64_t positions[SMR_BATCH];
        spell(ring, node, first, &run);
        SMR_TRY(smr_hash_many(&hasher, run.texts, run.count, positions, error));
        for (uint32_t i = 0; i < run.count; i++) {
            smr_emit(sink, positions[i], first + i);
        }
    }
    return SAMERING_OK;
}

samering_status smr_chained_points(const samering *ring, const smr_node *node, uint32_t first,
                                   smr_sink *sink, samering_error *error)
{
    (void)ring;
    (void)error;
    uint32_t prefix = smr_crc32_extend(0, node->text.data, node->text.size);
    uint32_t point = 0;
    for (uint32_t j = 0; j < node->hashes; j++) {
        char previous[4];
        smr_put_le32(previous, point);
        point = smr_crc32_extend(prefix, previous, sizeof previous);
        if (j >= first) {
            smr_emit(sink, point, j);
        }
    }
    return SAMERING_OK;
}

/* libmemcached turns to ketama's points once any weight is above 1, but not to its key hash. */
samering_status smr_libmemcached_points(const samering *ring, const smr_node *node, uint32_t first,
                                        smr_sink *sink, samering_error *error)
{
    smr_point_rule *rule = ring->points_per_hash > 1 ? smr_digest_points : smr_hashed_points;
    return rule(ring, node, first, sink, error);
}
