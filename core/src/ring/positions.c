/* Questions about positions, points and arcs. */
#include <inttypes.h>

#include "base/number.h"
#include "place/points.h"
#include "ring/ring.h"

samering_status smr_need_positions(const samering *ring, samering_error *error)
{
    if (smr_placement_of(ring)->arc) {
        return SAMERING_OK;
    }
    return smr_invalid(
        error, "the scheme %s has no points or positions, since it %s; use get, replicas or shares",
        samering_scheme(ring), smr_placement_of(ring)->method);
}

static samering_status need_points(const samering *ring, samering_error *error)
{
    SMR_TRY(smr_need_positions(ring, error));
    if (smr_placement_of(ring)->token) {
        return SAMERING_OK;
    }
    return smr_invalid(error,
                       "the scheme %s has no points, since it %s; use owner, ranges or buckets",
                       samering_scheme(ring), smr_placement_of(ring)->method);
}

static samering_status check_position(const samering *ring, uint64_t position,
                                      samering_error *error)
{
    uint64_t last = ring->layout.last_position;
    SMR_TRY(smr_need_positions(ring, error));
    if (position > last) {
        return smr_invalid(error, "position must be a whole number from 0 to %s, got %" PRIu64,
                           last == UINT32_MAX ? "2^32 - 1" : smr_number((double)last).text,
                           position);
    }
    return SAMERING_OK;
}

static int32_t arc_at(const samering *ring, uint64_t position, uint64_t *last)
{
    return smr_placement_of(ring)->arc(&ring->layout, position, last);
}

unsigned samering_position_bits(const samering *ring)
{
    return !smr_placement_of(ring)->arc ? 0 : ring->layout.last_position >> 63 ? 64 : 32;
}

samering_status samering_position(const samering *ring, samering_text key, uint64_t *position,
                                  samering_error *error)
{
    smr_query query;
    SMR_TRY(smr_need_positions(ring, error));
    SMR_TRY(smr_ask(ring, key, &query, error));
    const smr_placement *placement = smr_placement_of(ring);
    *position = placement->position ? placement->position(&ring->layout, &query) : query.hash;
    return SAMERING_OK;
}

int32_t samering_owner(const samering *ring, uint64_t position, samering_error *error)
{
    uint64_t last;
    SMR_TRY_NODE(check_position(ring, position, error));
    return arc_at(ring, position, &last);
}

int32_t samering_token(const samering *ring, samering_text key, uint64_t *position,
                       samering_error *error)
{
    smr_query query;
    SMR_TRY_NODE(need_points(ring, error));
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    const smr_points *table = smr_points_of(&ring->layout);
    size_t i = smr_placement_of(ring)->token(&ring->layout, query.hash);
    if (i < table->count) {
        *position = smr_point_position(table, i);
    }
    return smr_member_at(&ring->layout, i);
}

samering_status smr_check_buckets(const samering *ring, double count, samering_error *error)
{
    SMR_TRY(smr_need_positions(ring, error));
    return smr_check_whole("count", count, 1, SAMERING_MAX_SLOTS, smr_about_option(0), error);
}

samering_status samering_buckets(const samering *ring, size_t count, int32_t *owners,
                                 samering_error *error)
{
    SMR_TRY(smr_check_buckets(ring, (double)count, error));
    /* Position i is floor(i * (last + 1) / count), in two parts that fit in 64 bits. */
    uint64_t step = ring->layout.last_position / count;
    uint64_t excess = ring->layout.last_position % count + 1;
    uint64_t last = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t position = i * step + i * excess / count;
        owners[i] = i > 0 && position <= last ? owners[i - 1] : arc_at(ring, position, &last);
    }
    return SAMERING_OK;
}

samering_status samering_tokens(const samering *ring, uint64_t position, bool reverse,
                                samering_cursor *cursor, samering_error *error)
{
    SMR_TRY(need_points(ring, error));
    SMR_TRY(check_position(ring, position, error));
    const smr_points *table = smr_points_of(&ring->layout);
    *cursor = (samering_cursor){.ring = ring,
                                .at = smr_fall(table, position),
                                .left = table->count,
                                .node = SAMERING_NONE,
                                .reverse = reverse};
    return SAMERING_OK;
}

samering_status samering_points(const samering *ring, samering_text name, samering_cursor *cursor,
                                samering_error *error)
{
    int32_t node;
    SMR_TRY(need_points(ring, error));
    SMR_TRY(smr_require(ring, name, &node, error));
    const smr_points *table = smr_points_of(&ring->layout);
    *cursor = (samering_cursor){.ring = ring,
                                .at = table->scale.flip ? table->count - 1 : 0,
                                .left = table->count,
                                .node = node,
                                .reverse = table->scale.flip != 0};
    return SAMERING_OK;
}

samering_status samering_ranges(const samering *ring, samering_text name, samering_cursor *cursor,
                                samering_error *error)
{
    int32_t node;
    SMR_TRY(smr_need_positions(ring, error));
    SMR_TRY(smr_require(ring, name, &node, error));
    *cursor = (samering_cursor){.ring = ring, .left = 1, .node = node, .arcs = true};
    return SAMERING_OK;
}

static bool next_point(samering_cursor *cursor, samering_span *span)
{
    while (cursor->left > 0) {
        const smr_points *table = smr_points_of(&cursor->ring->layout);
        size_t i = (size_t)cursor->at;
        size_t last = table->count - 1;
        cursor->left--;
        cursor->at = cursor->reverse ? (i == 0 ? last : i - 1) : (i == last ? 0 : i + 1);
        int32_t node = table->list.points[i].member;
        if ((cursor->node == SAMERING_NONE || cursor->node == node) &&
            !smr_is_dropped(&cursor->ring->layout, i)) {
            *span =
                (samering_span){smr_point_position(table, i), smr_point_position(table, i), node};
            return true;
        }
    }
    return false;
}

/* Arcs of the node that touch come as one. */
static bool next_arc(samering_cursor *cursor, samering_span *span)
{
    bool found = false;
    while (cursor->left > 0) {
        const samering *ring = cursor->ring;
        uint64_t first = cursor->at;
        uint64_t last;
        bool owned = arc_at(ring, first, &last) == cursor->node;
        cursor->at = last + 1;
        cursor->left = last < ring->layout.last_position;
        if (owned) {
            *span = (samering_span){found ? span->first : first, last, cursor->node};
            found = true;
        } else if (found) {
            break;
        }
    }
    return found;
}

bool samering_next(samering_cursor *cursor, samering_span *span)
{
    return cursor->arcs ? next_arc(cursor, span) : next_point(cursor, span);
}
