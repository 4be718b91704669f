/* Multi-probe hashing: one point a member, and the nearest of a key's many probes wins. */
#include "place/points.h"
#include "place/walk.h"

typedef struct probe {
    uint64_t position;
    uint64_t step;
    uint64_t number;
} probe;

/* The mpchash crate's probe i is h * (i + 1) + (i^3 - i) / 6, made here by its differences. */
SMR_INLINE probe next_probe(probe last)
{
    return (probe){last.position + last.step, last.step + last.number + 1, last.number + 1};
}

/* The table's `extra`: each member's one position. */
static uint64_t *positions_of(const smr_layout *layout)
{
    return smr_points_of(layout)->extra;
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    SMR_TRY(smr_build_points(layout, earlier, layout->count * sizeof(uint64_t), error));
    const smr_points *table = smr_points_of(layout);
    for (size_t i = 0; (!earlier || table != earlier->state) && i < table->count; i++) {
        positions_of(layout)[table->list.points[i].member] = smr_point_position(table, i);
    }
    return SAMERING_OK;
}

static size_t token(const smr_layout *layout, uint64_t hash)
{
    const smr_points *table = smr_points_of(layout);
    if (layout->live_count == 0) {
        return table->count;
    }
    size_t winner = 0;
    uint64_t least = UINT64_MAX;
    for (probe at = {hash, hash, 0}; at.number < layout->rule.probes; at = next_probe(at)) {
        size_t i = smr_fall(table, at.position);
        i = SMR_RARELY(!layout->all_live) ? smr_next_live(layout, i) : i;
        uint64_t distance = smr_stored_at(table->list, i) - at.position;
        winner = distance < least || at.number == 0 ? i : winner;
        least = distance < least ? distance : least;
    }
    return winner;
}

static int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    return smr_member_at(layout, token(layout, hash));
}

static smr_score score(const smr_layout *layout, const smr_query *query, size_t member)
{
    uint16_t rank = layout->members[member].rank;
    smr_score best = {UINT64_MAX, rank};
    for (probe at = {query->hash, query->hash, 0}; at.number < layout->rule.probes;
         at = next_probe(at)) {
        uint64_t distance = positions_of(layout)[member] - at.position;
        if (distance < best.value) {
            best = (smr_score){distance, (uint32_t)at.number << 16 | rank};
        }
    }
    return best;
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    smr_walk_by_score(layout, query, score, replicas);
}

/* The crate places a key on its circle as it places a node. */
static uint64_t position(const smr_layout *layout, const smr_query *query)
{
    const smr_hasher *hasher = &layout->point_hasher;
    return hasher->one(query->key.data, query->key.size, hasher->seed);
}

const smr_placement smr_mpchash = {
    .id = "multiprobe",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_points,
    .arc = smr_points_arc,
    .position = position,
    .token = token,
};
