/* Multi-probe hashing: one point a node, and the nearest of a key's many probes wins. */
#include "placement/points.h"

enum { POINT_SEED = 12345 };

/* Probe i is h * (i + 1) + (i^3 - i) / 6, made here by its differences. */
typedef struct probe {
    uint64_t position;
    uint64_t step;
    uint64_t number;
} probe;

SMR_INLINE probe next_probe(probe last)
{
    return (probe){last.position + last.step, last.step + last.number + 1, last.number + 1};
}

uint64_t smr_multiprobe_position(samering_text text)
{
    return smr_xxh3_rust_seeded(text, POINT_SEED);
}

samering_status smr_multiprobe_point(const samering *ring, const smr_node *node, uint32_t first,
                                     smr_sink *sink, samering_error *error)
{
    (void)ring;
    (void)error;
    smr_emit(sink, smr_multiprobe_position(node->text), first);
    return SAMERING_OK;
}

/* For any ring with a live node. */
static size_t nearest_live_point(const samering *ring, uint64_t hash)
{
    const smr_points *table = smr_points_of(ring);
    size_t winner = smr_next_live(ring, 0);
    uint64_t least = UINT64_MAX;
    for (probe at = {hash, hash, 0}; at.number < ring->settings.options.probes;
         at = next_probe(at)) {
        size_t i = smr_next_live(ring, smr_seek(table, at.position));
        if (table->whole[i] - at.position < least) {
            least = table->whole[i] - at.position;
            winner = i;
        }
    }
    return winner;
}

size_t smr_multiprobe_winner(const samering *ring, uint64_t hash)
{
    const smr_points *table = smr_points_of(ring);
    if (!ring->all_live) {
        return ring->live_count ? nearest_live_point(ring, hash) : table->count;
    }
    /* A point just before a probe is almost a whole turn away, so the nearer of a block's
     * first two points is the next one, unless both lie in the block before the probe. */
    const uint64_t within_a_block =
        0 - ((uint64_t)(UINT32_MAX / (uint32_t)table->blocks + 2) << 32);
    uint64_t winner = hash;
    uint64_t least = UINT64_MAX;
    for (probe at = {hash, hash, 0}; at.number < ring->settings.options.probes;
         at = next_probe(at)) {
        const uint64_t *points =
            table->whole + table->starts[smr_block_of(table, (uint32_t)(at.position >> 32))];
        uint64_t first = points[0] - at.position;
        uint64_t second = points[1] - at.position;
        if (SMR_RARELY(second >= within_a_block)) {
            return nearest_live_point(ring, hash);
        }
        uint64_t distance = first < second ? first : second;
        winner = distance < least ? at.position : winner;
        least = distance < least ? distance : least;
    }
    size_t i = smr_seek(table, winner);
    return i == table->count ? 0 : i;
}

static int32_t owner(const samering *ring, const char *key, size_t size, uint64_t hash)
{
    (void)key;
    (void)size;
    return smr_node_at(ring, smr_multiprobe_winner(ring, hash));
}

static smr_score score(const samering *ring, const smr_query *query, const smr_node *node)
{
    smr_score best = {UINT64_MAX, node->rank};
    for (probe at = {query->hash, query->hash, 0}; at.number < ring->settings.options.probes;
         at = next_probe(at)) {
        uint64_t distance = node->seed.point - at.position;
        if (distance < best.value) {
            best = (smr_score){distance, (uint32_t)at.number << 16 | node->rank};
        }
    }
    return best;
}

static samering_status build(samering *ring, const samering *base, samering_error *error)
{
    SMR_TRY(smr_build_points(ring, base, error));
    const smr_points *table = smr_points_of(ring);
    for (size_t i = 0; i < table->count; i++) {
        ring->nodes[table->list.points[i].node].seed.point = smr_position_at(table, i);
    }
    return SAMERING_OK;
}

const smr_placement smr_multiprobe = {
    .id = "multiprobe",
    .build = build,
    .owner = owner,
    .score = score,
    .arc = smr_circle_arc,
};
