/* The members stand in a row by rank, each as often as the rule counts, and a hash picks one. */
#include "place/cells.h"
#include "place/counts.h"

/* HAProxy deals the same cells out by a weighted round robin: every member earns its count at
 * each turn, and the first with the most whole rounds in hand pays one for the cell. */
static samering_status interleave(const smr_layout *layout, const uint32_t *counts,
                                  smr_cells *cells, samering_error *error)
{
    int64_t round = cells->count;
    if ((uint64_t)round * layout->count > 1 << 30) {
        return smr_invalid(
            error,
            "so many nodes and such weights would take too long to deal out; lower the weights");
    }
    int64_t *credits = smr_allocate(&layout->allocator, layout->count, sizeof *credits);
    if (!credits) {
        return smr_no_memory(error);
    }
    memset(credits, 0, layout->count * sizeof *credits);
    for (uint32_t cell = 0; cell < cells->count; cell++) {
        int64_t to_beat = INT64_MIN;
        for (size_t i = 0; i < layout->count; i++) {
            credits[i] += counts[i];
            if (counts[i] && credits[i] >= to_beat) {
                cells->owners[cell] = (uint16_t)i;
                to_beat = (credits[i] + round) / round * round;
            }
        }
        credits[cells->owners[cell]] -= round;
    }
    smr_release(&layout->allocator, credits);
    return SAMERING_OK;
}

static samering_status fill(smr_layout *layout, uint32_t *counts, samering_error *error)
{
    size_t total;
    SMR_TRY(smr_allot(layout, "slots", SAMERING_MAX_SLOTS, counts, &total, error));
    smr_cells *cells = smr_new_cells(layout, total);
    if (!cells) {
        return smr_no_memory(error);
    }
    bool any_down = false;
    for (size_t rank = 0, cell = 0; rank < layout->count; rank++) {
        uint16_t member = smr_index_of(layout, layout->ranked[rank]);
        any_down |= layout->members[member].down;
        for (uint32_t i = 0; i < counts[member]; i++) {
            cells->owners[cell++] = member;
        }
    }
    /* An heir depends on all of the hash, or one member would inherit everything. */
    layout->period = any_down || layout->rule.reduction != SMR_REMAINDER ? 0 : cells->count;
    return total && layout->rule.interleaves ? interleave(layout, counts, cells, error)
                                             : SAMERING_OK;
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    (void)earlier;
    uint32_t *counts = smr_allocate(&layout->allocator, layout->count, sizeof *counts);
    samering_status status = counts ? fill(layout, counts, error) : smr_no_memory(error);
    smr_release(&layout->allocator, counts);
    return status;
}

SMR_INLINE uint32_t cell_of(const smr_layout *layout, uint64_t hash)
{
    uint32_t count = smr_cells_of(layout)->count;
    if (layout->rule.reduction == SMR_REMAINDER) {
        return (uint32_t)(hash % count);
    }
    if (layout->hasher.space.bits == 64) {
        return (uint32_t)(((hash >> 32) * count + ((hash & UINT32_MAX) * count >> 32)) >> 32);
    }
    /* phpredis divides by the greatest hash, which then points past its last server. */
    uint64_t size =
        smr_last_value(layout->hasher.space) + (layout->rule.reduction == SMR_EQUAL_RANGES);
    return (uint32_t)smr_min((size_t)(hash * count / size), count - 1);
}

SMR_INLINE int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    return smr_cell_owner(layout, cell_of(layout, hash), hash);
}

static void owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                   int32_t *restrict members)
{
    for (size_t i = 0; i < count; i++) {
        members[i] = owner(layout, (samering_text){0}, hashes[i]);
    }
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    smr_walk_cells(layout, cell_of(layout, query->hash), query->hash, replicas);
}

const smr_placement smr_modulo = {
    .id = "modulo",
    .method = "picks a node by its number",
    .starved = "the weights add up to more than the hash has values; lower them",
    .by_rank = true,
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_cells,
    .owners = owners,
    .shares = smr_cell_shares,
};
