/* HAProxy's circle: a key belongs to the nearest point on either side, and the one before it
 * wins at equal distance. Stored positions fill 64 bits, so their differences go round. */
#include "place/points.h"
#include "place/walk.h"

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    return smr_build_points(layout, earlier, 0, error);
}

static size_t one_back(const smr_points *table, size_t i)
{
    return (i ? i : table->count) - 1;
}

/* The live points on either side of a position, in a layout that has one. */
typedef struct neighbours {
    size_t before;
    size_t after;
    uint64_t back;
    uint64_t ahead;
} neighbours;

SMR_INLINE neighbours around(const smr_layout *layout, uint64_t position)
{
    const smr_points *table = smr_points_of(layout);
    size_t after = smr_fall(table, position);
    size_t before = one_back(table, after);
    if (SMR_RARELY(!layout->all_live)) {
        after = smr_next_live(layout, after);
        while (!smr_takes_keys(layout, before)) {
            before = one_back(table, before);
        }
    }
    uint64_t stored = smr_store(table->scale, position);
    return (neighbours){before, after, stored - smr_stored_at(table->list, before),
                        smr_stored_at(table->list, after) - stored};
}

static size_t token(const smr_layout *layout, uint64_t hash)
{
    if (layout->live_count == 0) {
        return smr_points_of(layout)->count;
    }
    neighbours near = around(layout, hash);
    return near.back <= near.ahead ? near.before : near.after;
}

static int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    return smr_member_at(layout, token(layout, hash));
}

static void owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                   int32_t *restrict members)
{
    for (size_t i = 0; i < count; i++) {
        members[i] = owner(layout, (samering_text){0}, hashes[i]);
    }
}

static int32_t arc(const smr_layout *layout, uint64_t position, uint64_t *last)
{
    *last = layout->last_position;
    if (layout->live_count == 0) {
        return SAMERING_NONE;
    }
    neighbours near = around(layout, position);
    uint64_t reach = near.back <= near.ahead ? (near.ahead - near.back) / 2 : near.ahead;
    reach >>= smr_points_of(layout)->scale.lift;
    *last = reach < *last - position ? position + reach : *last;
    return smr_member_at(layout, near.back <= near.ahead ? near.before : near.after);
}

/* Outwards on both sides. */
static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    const smr_points *table = smr_points_of(layout);
    uint64_t stored = smr_store(table->scale, query->hash);
    size_t after = smr_fall(table, query->hash);
    size_t before = one_back(table, after);
    for (size_t left = table->count; left > 0; left--) {
        bool back = stored - smr_stored_at(table->list, before) <=
                    smr_stored_at(table->list, after) - stored;
        if (!smr_offer(layout, replicas, table->list.points[back ? before : after].member)) {
            return;
        }
        before = back ? one_back(table, before) : before;
        after = back ? after : (after + 1) % table->count;
    }
}

const smr_placement smr_nearest = {
    .id = "nearest",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_points,
    .owners = owners,
    .arc = arc,
    .token = token,
};
