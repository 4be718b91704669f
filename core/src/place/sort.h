/* Points as they are stored and sorted. */
#ifndef SMR_SORT_H
#define SMR_SORT_H

#include "place/place.h"

typedef struct smr_point {
    uint32_t high; /* the upper half of its stored position */
    uint16_t member;
    uint16_t number; /* of the member's hash that gave it, or UINT16_MAX for all later ones */
} smr_point;

typedef struct smr_point_list {
    smr_point *points;
    uint32_t *low; /* the lower halves, or NULL where they are all 0 */
} smr_point_list;

/* Positions of any width are stored shifted up to fill 64 bits. Under a search for <= they are
 * complemented too, which reverses the circle, so that every search is for the next point up. */
typedef struct smr_scale {
    uint64_t flip; /* under <=, a position with all its bits set; else 0 */
    unsigned lift;
} smr_scale;

SMR_INLINE uint64_t smr_store(smr_scale scale, uint64_t position)
{
    return (position ^ scale.flip) << scale.lift;
}

SMR_INLINE uint64_t smr_stored_at(smr_point_list list, size_t i)
{
    return (uint64_t)list.points[i].high << 32 | (list.low ? list.low[i] : 0);
}

SMR_INLINE uint64_t smr_position_at(smr_scale scale, smr_point_list list, size_t i)
{
    return smr_stored_at(list, i) >> scale.lift ^ scale.flip;
}

/* Sorts by position, keeping the order of equal ones. The points start in `from`,
 * and end in `to` if they have no lower halves and back in `from` if they do. */
enum { SMR_SORT_COUNTERS = 1 << 11 };
void smr_sort_points(smr_point_list from, smr_point_list to, size_t count,
                     uint32_t counters[SMR_SORT_COUNTERS]);

#endif
