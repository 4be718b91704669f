/* The classic ring: a key belongs to the point that its hash falls to. */
#include "place/points.h"
#include "place/template.h"
#include "place/walk.h"

static samering_status check(const smr_rule *rule, samering_error *error)
{
    if (rule->min_ring_size > rule->max_ring_size) {
        return smr_invalid(error, "min_ring_size %lu is above max_ring_size %lu; set both",
                           (unsigned long)rule->min_ring_size, (unsigned long)rule->max_ring_size);
    }
    SMR_TRY(rule->quirk && rule->quirk->check ? rule->quirk->check(rule, error) : SAMERING_OK);
    return smr_check_template(rule, error);
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    return smr_build_points(layout, earlier, 0, error);
}

static size_t token(const smr_layout *layout, uint64_t hash)
{
    return smr_next_live(layout, smr_fall(smr_points_of(layout), hash));
}

__attribute__((noinline)) static int32_t owner_by_points(const smr_layout *layout, uint64_t hash)
{
    return smr_member_at(layout, token(layout, hash));
}

SMR_INLINE int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    const smr_points *table = smr_points_of(layout);
    size_t line;
    size_t lane;
    if (SMR_RARELY(!smr_find_lane(table, smr_target(table, hash), &line, &lane))) {
        return owner_by_points(layout, hash);
    }
    uint16_t member = table->lines[line].members[lane];
    return SMR_RARELY(!layout->all_live && !layout->members[member].live)
               ? owner_by_points(layout, hash)
               : member;
}

static void owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                   int32_t *restrict members)
{
    for (size_t i = 0; i < count; i++) {
        members[i] = owner(layout, (samering_text){0}, hashes[i]);
    }
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    const smr_points *table = smr_points_of(layout);
    for (size_t left = table->count, i = smr_fall(table, query->hash); left > 0; left--, i++) {
        i = i == table->count ? 0 : i;
        if (!smr_is_dropped(layout, i) &&
            !smr_offer(layout, replicas, table->list.points[i].member)) {
            return;
        }
    }
}

const smr_placement smr_circle = {
    .id = "circle",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_points,
    .check = check,
    .owners = owners,
    .arc = smr_points_arc,
    .token = token,
    .walks_points = true,
};
