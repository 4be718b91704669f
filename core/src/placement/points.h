/* A ring's points, sorted, with an index that finds any position in constant time.
 *
 * All three search rules become "the first point at or after": for > the target is
 * one more, and for <= every position is complemented, which reverses the circle.
 * So the table is always in walking order, with the winner of a shared point first. */
#ifndef SMR_POINTS_H
#define SMR_POINTS_H

#include "placement/placement.h"

typedef struct smr_point {
    uint32_t high; /* the whole of a 32-bit position */
    uint16_t node;
    uint16_t number; /* of the node's hash that gave it, or UINT16_MAX for all later ones */
} smr_point;

typedef struct smr_point_list {
    smr_point *points;
    uint32_t *low; /* the other halves of 64-bit positions, or NULL */
} smr_point_list;

/* Past the last point stand two that no target exceeds, with the first point's node. */
enum { SMR_SENTINELS = 2 };

typedef struct smr_points {
    smr_table table;
    smr_point_list list;
    size_t count;
    uint32_t *starts; /* of each block of positions, the first point at or after it */
    uint64_t *whole;  /* for multi-probe: each position in one word, the first two repeated last */
    uint64_t blocks;
    uint64_t mask;   /* of a position's bits */
    uint64_t flip;   /* `mask` under <=, else 0 */
    uint64_t strict; /* 1 under >, else 0 */
    unsigned shift;  /* from a position to its `high` */
} smr_points;

/* Where a scheme puts a node's new points. */
struct smr_sink {
    smr_point_list list;
    size_t count;
    uint64_t flip;
    uint16_t node;
};

SMR_INLINE void smr_emit(smr_sink *sink, uint64_t position, uint32_t number)
{
    position ^= sink->flip;
    if (sink->list.low) {
        sink->list.low[sink->count] = (uint32_t)position;
        position >>= 32;
    }
    sink->list.points[sink->count++] =
        (smr_point){(uint32_t)position, sink->node, (uint16_t)smr_min(number, UINT16_MAX)};
}

SMR_INLINE const smr_points *smr_points_of(const samering *ring)
{
    return (const smr_points *)ring->table;
}

/* As sorted, so complemented under <=. */
SMR_INLINE uint64_t smr_stored_at(smr_point_list list, size_t i)
{
    return list.low ? (uint64_t)list.points[i].high << 32 | list.low[i] : list.points[i].high;
}

SMR_INLINE uint64_t smr_position_at(const smr_points *table, size_t i)
{
    return smr_stored_at(table->list, i) ^ table->flip;
}

SMR_INLINE size_t smr_block_of(const smr_points *table, uint32_t high)
{
    return (size_t)(high * table->blocks >> 32);
}

size_t smr_bisect(const smr_points *table, size_t first, size_t end, uint64_t target);

/* The first point stored at or after `target`; `count` past the last. */
SMR_INLINE size_t smr_seek(const smr_points *table, uint64_t target)
{
    const smr_point *points = table->list.points;
    uint32_t high = (uint32_t)(target >> table->shift);
    size_t block = smr_block_of(table, high);
    size_t i = table->starts[block];
    /* With two blocks a point, two compares settle 99 look-ups in 100, with no branch. */
    i += (size_t)(points[i].high < high) + (size_t)(points[i + 1].high < high);
    if (SMR_RARELY(points[i].high <= high)) {
        i = smr_bisect(table, i, table->starts[block + 1], target);
    }
    return i;
}

/* The point that a position falls to; `count` stands for the first. */
SMR_INLINE size_t smr_fall(const smr_points *table, uint64_t position)
{
    return smr_seek(table, ((position ^ table->flip) + table->strict) & table->mask);
}

/* Whether the scheme leaves this point out, because another node won it. */
static inline bool smr_is_dropped(const samering *ring, size_t i)
{
    smr_point_list list = smr_points_of(ring)->list;
    return ring->settings.scheme->drops_shared_points && i > 0 &&
           smr_stored_at(list, i) == smr_stored_at(list, i - 1);
}

static inline bool smr_takes_keys(const samering *ring, size_t i)
{
    return ring->nodes[smr_points_of(ring)->list.points[i].node].live && !smr_is_dropped(ring, i);
}

/* The first point from `i` on, once round, whose node is up; `count` if there is none. */
size_t smr_next_live(const samering *ring, size_t i);

/* SAMERING_NONE for `count`. */
int32_t smr_node_at(const samering *ring, size_t i);

int32_t smr_circle_arc(const samering *ring, uint64_t position, uint64_t *last);

samering_status smr_build_points(samering *ring, const samering *base, samering_error *error);

/* Sorts by position, keeping the order of equal ones. The points start in `from`,
 * and end in `to` if they have 32 bits and back in `from` if they have 64. */
enum { SMR_SORT_COUNTERS = 1 << 11 };
void smr_sort_points(smr_point_list from, smr_point_list to, size_t count,
                     uint32_t counters[SMR_SORT_COUNTERS]);

#endif
