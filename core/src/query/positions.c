/* Questions about positions, points and arcs. */
#include <inttypes.h>

#include "placement/points.h"
#include "ring/options.h"

samering_status smr_need_positions(const samering *ring, samering_error *error)
{
    if (ring->settings.placement->arc) {
        return SAMERING_OK;
    }
    return smr_invalid(error,
                       "the scheme %s has no points or positions, since it scores every node for "
                       "each key; use get, replicas or shares",
                       samering_scheme(ring));
}

static samering_status need_points(const samering *ring, samering_error *error)
{
    SMR_TRY(smr_need_positions(ring, error));
    if (smr_has_points(ring)) {
        return SAMERING_OK;
    }
    return smr_invalid(error,
                       "the scheme %s has no points, only slots; use owner, ranges or buckets",
                       samering_scheme(ring));
}

static samering_status check_position(const samering *ring, uint64_t position,
                                      samering_error *error)
{
    SMR_TRY(smr_need_positions(ring, error));
    if (position > smr_last_position(ring)) {
        return smr_invalid(
            error, "position must be a whole number from 0 to 2^32 - 1, got %" PRIu64, position);
    }
    return SAMERING_OK;
}

unsigned samering_position_bits(const samering *ring)
{
    return ring->settings.hasher.hash->space.bits;
}

samering_status samering_position(const samering *ring, samering_text key, uint64_t *position,
                                  samering_error *error)
{
    smr_query query;
    SMR_TRY(smr_need_positions(ring, error));
    SMR_TRY(smr_ask(ring, key, &query, error));
    *position = smr_arcs_decide(ring) ? query.hash : smr_multiprobe_position(query.key);
    return SAMERING_OK;
}

int32_t samering_owner(const samering *ring, uint64_t position, samering_error *error)
{
    uint64_t last;
    SMR_TRY_NODE(check_position(ring, position, error));
    return ring->settings.placement->arc(ring, position, &last);
}

int32_t samering_token(const samering *ring, samering_text key, uint64_t *position,
                       samering_error *error)
{
    smr_query query;
    SMR_TRY_NODE(need_points(ring, error));
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    const smr_points *table = smr_points_of(ring);
    size_t i = smr_arcs_decide(ring) ? smr_next_live(ring, smr_fall(table, query.hash))
                                     : smr_multiprobe_winner(ring, query.hash);
    if (i < table->count) {
        *position = smr_position_at(table, i);
    }
    return smr_node_at(ring, i);
}

samering_status smr_check_buckets(const samering *ring, double count, samering_error *error)
{
    SMR_TRY(smr_need_positions(ring, error));
    return smr_check_count("count", count, SAMERING_MAX_SLOTS, smr_about_option(0), error);
}

samering_status samering_buckets(const samering *ring, size_t count, int32_t *owners,
                                 samering_error *error)
{
    SMR_TRY(smr_check_buckets(ring, (double)count, error));
    /* Position i is floor(i * 2^bits / count), in two parts that fit in 64 bits. */
    uint64_t step = smr_last_position(ring) / count;
    uint64_t excess = smr_last_position(ring) % count + 1;
    uint64_t last = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t position = i * step + i * excess / count;
        owners[i] = i > 0 && position <= last
                        ? owners[i - 1]
                        : ring->settings.placement->arc(ring, position, &last);
    }
    return SAMERING_OK;
}

samering_status samering_tokens(const samering *ring, uint64_t position, bool reverse,
                                samering_cursor *cursor, samering_error *error)
{
    SMR_TRY(need_points(ring, error));
    SMR_TRY(check_position(ring, position, error));
    const smr_points *table = smr_points_of(ring);
    size_t first = smr_fall(table, position);
    *cursor = (samering_cursor){.ring = ring,
                                .at = first == table->count ? 0 : first,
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
    const smr_points *table = smr_points_of(ring);
    *cursor = (samering_cursor){.ring = ring,
                                .at = table->flip ? table->count - 1 : 0,
                                .left = table->count,
                                .node = node,
                                .reverse = table->flip != 0};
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
        const smr_points *table = smr_points_of(cursor->ring);
        size_t i = (size_t)cursor->at;
        size_t last = table->count - 1;
        cursor->left--;
        cursor->at = cursor->reverse ? (i == 0 ? last : i - 1) : (i == last ? 0 : i + 1);
        int32_t node = table->list.points[i].node;
        if ((cursor->node == SAMERING_NONE || cursor->node == node) &&
            !smr_is_dropped(cursor->ring, i)) {
            *span = (samering_span){smr_position_at(table, i), smr_position_at(table, i), node};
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
        bool owned = ring->settings.placement->arc(ring, first, &last) == cursor->node;
        cursor->at = last + 1;
        cursor->left = last < smr_last_position(ring);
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
