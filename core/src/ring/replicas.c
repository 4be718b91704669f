/* A key's nodes in the order in which they inherit it. */
#include "place/walk.h"
#include "ring/ring.h"

int32_t samering_replicas(const samering *ring, samering_text key, size_t count,
                          bool distinct_zones, int32_t *nodes, samering_error *error)
{
    const smr_layout *layout = &ring->layout;
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    count = smr_min(count, layout->live_count);
    if (count == 0) {
        return 0;
    }
    if (count == 1) {
        *nodes = smr_placement_of(ring)->owner(layout, query.key, query.hash);
        return *nodes != SAMERING_NONE;
    }
    smr_walk walk;
    smr_start_walk(&walk, layout, nodes, smr_min(count, layout->live_zones));
    if (distinct_zones) {
        walk.one_a_zone = true;
        smr_placement_of(ring)->walk(layout, &query, &walk);
    }
    walk.one_a_zone = false;
    walk.wanted = count;
    if (walk.found < count) {
        smr_placement_of(ring)->walk(layout, &query, &walk);
    }
    return (int32_t)walk.found;
}
