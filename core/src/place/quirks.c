#include "place/quirks.h"

#include "place/template.h"

/* `skips[p]` is how far above p a free position may be, or 0 if p is free. Halving each path that
 * is followed keeps a crowded circle from taking quadratic time. */
static uint32_t take_next_free(uint32_t *skips, uint32_t position)
{
    while (skips[position]) {
        skips[position] += skips[position + skips[position]];
        position += skips[position];
    }
    skips[position] = 1;
    return position;
}

static samering_status bump(const smr_layout *layout, const uint32_t *counts, smr_sink *sink,
                            samering_error *error)
{
    size_t size = (size_t)layout->last_position + 2;
    uint32_t *skips = smr_allocate(&layout->allocator, size, sizeof *skips);
    if (!skips) {
        return smr_no_memory(error);
    }
    memset(skips, 0, size * sizeof *skips);
    samering_status status = SAMERING_OK;
    for (size_t rank = 0; rank < layout->count && status == SAMERING_OK; rank++) {
        sink->member = smr_index_of(layout, layout->ranked[rank]);
        size_t first = sink->count;
        status = smr_hash_points(layout, 0, counts[sink->member], sink, error);
        size_t end = sink->count;
        for (sink->count = first; sink->count < end;) {
            uint64_t position = smr_position_at(sink->scale, sink->list, sink->count);
            smr_emit(sink, take_next_free(skips, (uint32_t)position), 0);
        }
    }
    smr_release(&layout->allocator, skips);
    return status;
}

const smr_quirk smr_bump_taken_points = {.emit = bump, .by_rank = true, .bumps = true};

static samering_status redraw(const smr_layout *layout, const uint32_t *counts, smr_sink *sink,
                              samering_error *error)
{
    unsigned char taken[(UINT16_MAX + 1) / 8] = {0};
    for (size_t rank = 0; rank < layout->count; rank++) {
        sink->member = smr_index_of(layout, layout->ranked[rank]);
        for (uint32_t draws = 0, left = counts[sink->member]; left > 0;) {
            uint32_t end = draws + left;
            if (end >= layout->rule.slots) {
                return smr_invalid(
                    error,
                    "node %s finds too few of the %lu slots free, and Kong too would "
                    "give up; raise slots",
                    smr_quote(layout->ranked[rank]->name).text, (unsigned long)layout->rule.slots);
            }
            size_t kept = sink->count;
            SMR_TRY(smr_hash_points(layout, draws, end, sink, error));
            for (size_t i = kept; i < sink->count; i++) {
                uint64_t position = smr_position_at(sink->scale, sink->list, i);
                if (!(taken[position / 8] >> position % 8 & 1)) {
                    taken[position / 8] |= (unsigned char)(1U << position % 8);
                    sink->list.points[kept++] = sink->list.points[i];
                    left--;
                }
            }
            sink->count = kept;
            draws = end;
        }
    }
    return SAMERING_OK;
}

static samering_status check_slots(const smr_rule *rule, samering_error *error)
{
    if (rule->slots < 10 || rule->slots > UINT16_MAX + 1) {
        return smr_invalid_on(error, smr_about_option(SAMERING_SLOTS),
                              "slots must be from 10 to 65536, as in Kong, got %lu",
                              (unsigned long)rule->slots);
    }
    return SAMERING_OK;
}

const smr_quirk smr_redraw_taken_points = {.emit = redraw, .check = check_slots, .by_rank = true};

static void pick_by_position(smr_point *sharers, size_t count, uint64_t position)
{
    size_t winner = (size_t)(position % count);
    smr_point point = sharers[winner];
    memmove(sharers + 1, sharers, winner * sizeof *sharers);
    sharers[0] = point;
}

const smr_quirk smr_pick_by_position = {.settle = pick_by_position};

/* Each id has room for 4096 points in 32 bits, so only its low 20 bits count. */
enum { POINT_BITS = 12, ID_MASK = (1 << 20) - 1 };

static bool claim_id(unsigned char *used, uint32_t id)
{
    unsigned char bit = (unsigned char)(1U << id % 8);
    bool was_free = !(used[(id & ID_MASK) / 8] & bit);
    used[(id & ID_MASK) / 8] |= bit;
    return was_free;
}

/* A server with no id gets the first free one from a counter that every server advances. */
static samering_status emit_by_id(const smr_layout *layout, const uint32_t *counts,
                                  unsigned char *used, smr_sink *sink, samering_error *error)
{
    for (size_t i = 0; i < layout->count; i++) {
        const smr_member *member = &layout->members[i];
        if (member->id && !claim_id(used, member->id)) {
            return smr_invalid_on(
                error, smr_about_node(i, member->name),
                "id %lu gives the same points as an earlier node's; choose another",
                (unsigned long)member->id);
        }
    }
    for (uint32_t i = 0, next = 1; i < layout->count; i++, next++) {
        uint32_t id = layout->members[i].id;
        while (!id) {
            id = claim_id(used, next) ? next : 0;
            next += !id;
        }
        sink->member = (uint16_t)i;
        bool mixed = layout->rule.quirk == &smr_points_from_mixed_ids;
        uint32_t first = mixed ? smr_avalanche(id) : id << POINT_BITS;
        for (uint32_t number = 0; number < counts[i]; number++) {
            smr_emit(sink, smr_avalanche(first + number), number);
        }
    }
    return SAMERING_OK;
}

static samering_status from_ids(const smr_layout *layout, const uint32_t *counts, smr_sink *sink,
                                samering_error *error)
{
    unsigned char *used = smr_allocate(&layout->allocator, (ID_MASK + 1) / 8, 1);
    samering_status status =
        used ? emit_by_id(layout, counts, memset(used, 0, (ID_MASK + 1) / 8), sink, error)
             : smr_no_memory(error);
    smr_release(&layout->allocator, used);
    return status;
}

const smr_quirk smr_points_from_ids = {.emit = from_ids, .by_rank = true};
const smr_quirk smr_points_from_mixed_ids = {.emit = from_ids, .by_rank = true};
