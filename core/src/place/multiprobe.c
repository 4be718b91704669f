/* Multi-probe hashing: one point a member, and the nearest of a key's many probes wins. */
#include <stdlib.h>

#include "place/points.h"
#include "place/walk.h"

/* Appleton and O'Reilly's probes are independent. The mpchash crate's all lie along one curve,
 * which costs it some evenness. */
SMR_INLINE uint64_t probe(const smr_layout *layout, uint64_t hash, uint64_t i)
{
    return layout->rule.placement == &smr_mpchash ? hash * (i + 1) + (i * i * i - i) / 6
                                                  : smr_draw(hash, i);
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
    for (uint32_t number = 0; number < layout->rule.probes; number++) {
        uint64_t at = probe(layout, hash, number);
        size_t i = smr_fall(table, at);
        i = SMR_RARELY(!layout->all_live) ? smr_next_live(layout, i) : i;
        uint64_t distance = smr_stored_at(table->list, i) - at;
        winner = distance < least || number == 0 ? i : winner;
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
    for (uint32_t number = 0; number < layout->rule.probes; number++) {
        uint64_t at = probe(layout, query->hash, number);
        uint64_t distance = positions_of(layout)[member] - at;
        if (distance < best.value) {
            best = (smr_score){distance, number << 16 | rank};
        }
    }
    return best;
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    smr_walk_by_score(layout, query, score, replicas);
}

typedef struct gap {
    double size; /* as a fraction of the circle, back to the live point before */
    uint16_t member;
} gap;

static int by_size(const void *a, const void *b)
{
    double x = ((const gap *)a)->size;
    double y = ((const gap *)b)->size;
    return (x > y) - (x < y);
}

static double power(double base, uint32_t exponent)
{
    double result = 1;
    for (; exponent; exponent /= 2) {
        result *= exponent % 2 ? base : 1;
        base *= base;
    }
    return result;
}

/* Let far(x) be the part of the circle that is more than x before the next point. All k probes
 * land there with chance far(x)^k. So between one gap's size and the next, the winning distance
 * falls with a known chance, which the members with longer gaps share equally. */
static bool shares(const smr_layout *layout, double *fractions)
{
    const smr_points *table = smr_points_of(layout);
    size_t count = layout->live_count;
    gap *gaps = count > 1 ? smr_allocate(&layout->allocator, count, sizeof *gaps) : NULL;
    if (!gaps) {
        return false;
    }
    for (size_t found = 0, i = smr_next_live(layout, 0); found < count; found++) {
        size_t next = smr_next_live(layout, i + 1);
        uint64_t size = smr_stored_at(table->list, next) - smr_stored_at(table->list, i);
        gaps[found] = (gap){(double)size * 0x1p-64, table->list.points[next].member};
        i = next;
    }
    qsort(gaps, count, sizeof *gaps, by_size);
    double far = 1;
    double share = 0;
    for (size_t i = 0; i < count; i++) {
        double longer = (double)(count - i);
        double farther = far - longer * (gaps[i].size - (i ? gaps[i - 1].size : 0));
        share += (power(far, layout->rule.probes) - power(farther, layout->rule.probes)) / longer;
        fractions[gaps[i].member] = share;
        far = farther;
    }
    smr_release(&layout->allocator, gaps);
    return true;
}

static uint64_t first_probe(const smr_layout *layout, const smr_query *query)
{
    return probe(layout, query->hash, 0);
}

const smr_placement smr_multiprobe = {
    .id = "independent-probes",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_points,
    .arc = smr_points_arc,
    .position = first_probe,
    .token = token,
    .shares = shares,
};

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
