/* Multi-probe hashing: one point a member, and the nearest of a key's many probes wins. */
#include <stdlib.h>

#include "place/points.h"
#include "place/walk.h"

enum { BLOCKS_A_POINT = 16 };

typedef struct probe {
    uint64_t position;
    uint64_t step;
    uint32_t number;
} probe;

/* Appleton and O'Reilly's probes are independent. The mpchash crate's lie on one curve, which
 * costs it some evenness: probe i is h * (i + 1) + (i^3 - i) / 6, made here by its differences. */
SMR_INLINE bool on_curve(const smr_layout *layout)
{
    return layout->rule.placement == &smr_mpchash;
}

SMR_INLINE probe first_probe(uint64_t hash, bool curved)
{
    return (probe){curved ? hash : smr_draw(hash, 0), hash, 0};
}

SMR_INLINE probe next_probe(probe last, bool curved)
{
    uint32_t number = last.number + 1;
    return curved ? (probe){last.position + last.step, last.step + number, number}
                  : (probe){smr_draw(last.step, number), last.step, number};
}

/* The table's `extra`. A look-up searches once for every probe, and in a table this small that is
 * three times as quick through a sparse index as through lines. */
typedef struct sparse_index {
    uint64_t *by_member; /* each one's position */
    uint64_t *sorted;    /* the positions in order, and the first two again */
    uint16_t *starts;    /* of each block of the circle, the first point at or after it */
    uint64_t blocks;
} sparse_index;

SMR_INLINE sparse_index index_of(const smr_layout *layout)
{
    uint64_t *words = smr_points_of(layout)->extra;
    size_t count = layout->count;
    return (sparse_index){words, words + count, (uint16_t *)(words + 2 * count + 2),
                          BLOCKS_A_POINT * count};
}

SMR_INLINE size_t block_of(sparse_index index, uint64_t position)
{
    return (size_t)((position >> 32) * index.blocks >> 32);
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    size_t count = layout->count;
    size_t bytes = (2 * count + 2) * sizeof(uint64_t) + BLOCKS_A_POINT * count * sizeof(uint16_t);
    SMR_TRY(smr_build_points(layout, earlier, bytes, error));
    const smr_points *table = smr_points_of(layout);
    if (count == 0 || (earlier && table == earlier->state)) {
        return SAMERING_OK;
    }
    sparse_index index = index_of(layout);
    for (size_t i = 0; i < count + 2; i++) {
        size_t point = i % count;
        index.sorted[i] = smr_point_position(table, point);
        index.by_member[table->list.points[point].member] = index.sorted[i];
    }
    for (size_t block = 0, i = 0; i <= count; i++) {
        size_t end = i < count ? block_of(index, index.sorted[i]) + 1 : (size_t)index.blocks;
        while (block < end) {
            index.starts[block++] = (uint16_t)i;
        }
    }
    return SAMERING_OK;
}

/* For any layout with a live member. */
static size_t nearest_live_point(const smr_layout *layout, uint64_t hash)
{
    const smr_points *table = smr_points_of(layout);
    size_t winner = smr_next_live(layout, 0);
    uint64_t least = UINT64_MAX;
    for (probe at = first_probe(hash, on_curve(layout)); at.number < layout->rule.probes;
         at = next_probe(at, on_curve(layout))) {
        size_t i = smr_next_live(layout, smr_fall(table, at.position));
        uint64_t distance = smr_point_position(table, i) - at.position;
        winner = distance < least ? i : winner;
        least = distance < least ? distance : least;
    }
    return winner;
}

/* A point just before a probe is almost a whole turn away, so the nearer of a block's first two
 * points is the next one, unless both lie in the block before the probe. */
SMR_INLINE size_t nearest_point(const smr_layout *layout, uint64_t hash, bool curved)
{
    sparse_index index = index_of(layout);
    const uint64_t within_a_block = 0 - ((uint64_t)(UINT32_MAX / (uint32_t)index.blocks + 2) << 32);
    uint64_t winner = hash;
    uint64_t least = UINT64_MAX;
    for (probe at = first_probe(hash, curved); at.number < layout->rule.probes;
         at = next_probe(at, curved)) {
        const uint64_t *points = index.sorted + index.starts[block_of(index, at.position)];
        uint64_t first = points[0] - at.position;
        uint64_t second = points[1] - at.position;
        if (SMR_RARELY(second >= within_a_block)) {
            return nearest_live_point(layout, hash);
        }
        uint64_t distance = first < second ? first : second;
        winner = distance < least ? at.position : winner;
        least = distance < least ? distance : least;
    }
    return smr_fall(smr_points_of(layout), winner);
}

static size_t token(const smr_layout *layout, uint64_t hash)
{
    if (!layout->all_live) {
        return layout->live_count ? nearest_live_point(layout, hash) : layout->count;
    }
    return on_curve(layout) ? nearest_point(layout, hash, true)
                            : nearest_point(layout, hash, false);
}

static int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    return smr_member_at(layout, token(layout, hash));
}

SMR_INLINE smr_score least_distance(const smr_layout *layout, uint64_t hash, size_t member,
                                    bool curved)
{
    uint64_t point = index_of(layout).by_member[member];
    smr_score best = {UINT64_MAX, 0};
    for (probe at = first_probe(hash, curved); at.number < layout->rule.probes;
         at = next_probe(at, curved)) {
        best =
            point - at.position < best.value ? (smr_score){point - at.position, at.number} : best;
    }
    return (smr_score){best.value, best.tie << 16 | layout->members[member].rank};
}

static smr_score score(const smr_layout *layout, const smr_query *query, size_t member)
{
    return on_curve(layout) ? least_distance(layout, query->hash, member, true)
                            : least_distance(layout, query->hash, member, false);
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

static uint64_t position_of_first_probe(const smr_layout *layout, const smr_query *query)
{
    return first_probe(query->hash, on_curve(layout)).position;
}

const smr_placement smr_multiprobe = {
    .id = "independent-probes",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_points,
    .arc = smr_points_arc,
    .position = position_of_first_probe,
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
