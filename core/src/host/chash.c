#include "host/chash.h"
#include "place/points.h"
#include "ring/ring.h"

bool smr_walks_points(const samering *ring)
{
    return smr_placement_of(ring)->walks_points;
}

size_t smr_point_count(const samering *ring)
{
    return smr_placement_of(ring)->token ? smr_points_of(&ring->layout)->count : 0;
}

int32_t smr_find_point(const samering *ring, samering_text key, samering_error *error)
{
    if (!smr_walks_points(ring) || ring->layout.live_count == 0) {
        return SAMERING_NONE;
    }
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    size_t point = smr_fall(smr_points_of(&ring->layout), query.hash);
    return (int32_t)(ring->layout.all_live ? point : smr_next_live(&ring->layout, point));
}

int32_t smr_next_point(const samering *ring, int32_t point)
{
    if (!smr_walks_points(ring) || ring->layout.live_count == 0) {
        return SAMERING_NONE;
    }
    size_t count = smr_points_of(&ring->layout)->count;
    return (int32_t)smr_next_live(&ring->layout, ((uint32_t)point + 1) % count);
}

int32_t smr_point_node(const samering *ring, int32_t point)
{
    bool exists = point >= 0 && (size_t)point < smr_point_count(ring);
    return exists ? smr_member_at(&ring->layout, (size_t)point) : SAMERING_NONE;
}
