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

/* The member of the point that a hash falls to, whether it is live or not. */
SMR_INLINE int32_t member_by_line(const smr_layout *layout, const smr_line *lines, uint64_t spread,
                                  uint64_t hash)
{
    const smr_line *line = &lines[smr_line_of(spread)];
    size_t lane;
    return SMR_RARELY(!smr_find_lane(line, smr_mark_of(spread), &lane))
               ? owner_by_points(layout, hash)
               : line->members[lane];
}

__attribute__((noinline)) static int32_t owner_with_marks(const smr_layout *layout, uint64_t spread,
                                                          uint64_t hash)
{
    int32_t member = member_by_line(layout, smr_points_of(layout)->lines, spread, hash);
    return member == SAMERING_NONE || layout->members[member].live ? member
                                                                   : owner_by_points(layout, hash);
}

static int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    const smr_points *table = smr_points_of(layout);
    uint64_t spread = smr_spread(table, smr_target(table, hash));
    if (SMR_RARELY(!layout->all_live)) {
        return owner_with_marks(layout, spread, hash);
    }
    return member_by_line(layout, table->lines, spread, hash);
}

/* In two passes, so that the compiler can turn the first into vector code. */
static void owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                   int32_t *restrict members)
{
    const smr_points *table = smr_points_of(layout);
    const smr_line *lines = table->lines;
    uint64_t spreads[SMR_BATCH];
    for (size_t i = 0; i < count; i++) {
        spreads[i] = smr_spread(table, smr_target(table, hashes[i]));
    }
    for (size_t i = 0, all_live = layout->all_live; i < count; i++) {
        members[i] = all_live ? member_by_line(layout, lines, spreads[i], hashes[i])
                              : owner_with_marks(layout, spreads[i], hashes[i]);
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
