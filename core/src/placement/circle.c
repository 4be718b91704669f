/* The classic ring: a key belongs to the point that its hash falls to. */
#include "placement/points.h"

size_t smr_bisect(const smr_points *table, size_t first, size_t end, uint64_t target)
{
    while (first < end) {
        size_t middle = first + (end - first) / 2;
        if (smr_stored_at(table->list, middle) < target) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first;
}

size_t smr_next_live(const samering *ring, size_t i)
{
    size_t count = smr_points_of(ring)->count;
    for (size_t left = ring->live_count ? count : 0; left > 0; left--, i++) {
        i = i == count ? 0 : i;
        if (smr_takes_keys(ring, i)) {
            return i;
        }
    }
    return count;
}

int32_t smr_node_at(const samering *ring, size_t i)
{
    const smr_points *table = smr_points_of(ring);
    return i == table->count ? SAMERING_NONE : table->list.points[i].node;
}

__attribute__((noinline)) static int32_t live_node_from(const samering *ring, size_t i)
{
    return smr_node_at(ring, smr_next_live(ring, i));
}

SMR_INLINE int32_t owner(const samering *ring, const char *key, size_t size, uint64_t hash)
{
    (void)key;
    (void)size;
    const smr_points *table = smr_points_of(ring);
    size_t i = smr_fall(table, hash);
    return SMR_RARELY(!ring->all_live) ? live_node_from(ring, i) : table->list.points[i].node;
}

static int32_t get(const samering *ring, const char *key, size_t size)
{
    return owner(ring, NULL, 0, ring->settings.hasher.hash->one(key, size));
}

static void owners(const samering *ring, const uint64_t *hashes, size_t count,
                   int32_t *restrict nodes)
{
    for (size_t i = 0; i < count; i++) {
        nodes[i] = owner(ring, NULL, 0, hashes[i]);
    }
}

int32_t smr_circle_arc(const samering *ring, uint64_t position, uint64_t *last)
{
    const smr_points *table = smr_points_of(ring);
    size_t fallen = smr_fall(table, position);
    size_t live = smr_next_live(ring, fallen);
    *last = table->mask;
    if (live == table->count) {
        return SAMERING_NONE;
    }
    if (!table->flip) {
        uint64_t end = (smr_position_at(table, live) - table->strict) & table->mask;
        *last = end >= position ? end : table->mask;
        return smr_node_at(ring, live);
    }
    /* Under <= an arc starts at its point, and ends before the next live one above. */
    for (size_t i = fallen; i-- > 0;) {
        if (smr_takes_keys(ring, i)) {
            *last = smr_position_at(table, i) - 1;
            break;
        }
    }
    return smr_node_at(ring, live);
}

const smr_placement smr_circle = {
    .id = "circle",
    .build = smr_build_points,
    .owner = owner,
    .get = get,
    .owners = owners,
    .arc = smr_circle_arc,
};
