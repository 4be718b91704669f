#include "place/cells.h"

#include "place/stream.h"
#include "place/walk.h"

enum { DRAWS = 64 };

smr_cells *smr_new_cells(smr_layout *layout, size_t count)
{
    /* An empty table still has one cell, so that no look-up needs a test for it. */
    count = count ? count : 1;
    smr_cells *cells = smr_new_state(layout, sizeof *cells + count * sizeof *cells->owners);
    if (cells) {
        cells->count = (uint32_t)count;
        memset(cells->owners, 0xff, count * sizeof *cells->owners);
    }
    return cells;
}

bool smr_reuse_cells(smr_layout *layout, const smr_layout *earlier)
{
    bool same = earlier && earlier->count == layout->count;
    for (size_t i = 0; same && i < layout->count; i++) {
        same = smr_equal(layout->members[i].text, earlier->members[i].text) &&
               layout->members[i].weight == earlier->members[i].weight;
    }
    layout->state = same ? smr_share(earlier->state) : NULL;
    return same;
}

samering_status smr_retire_empty_members(smr_layout *layout, const char *why, samering_error *error)
{
    const smr_cells *cells = smr_cells_of(layout);
    smr_member_set holders;
    smr_empty_set(&holders, layout);
    for (size_t cell = 0, unseen = layout->count; cell < cells->count && unseen > 0; cell++) {
        unseen -= cells->owners[cell] != SMR_NO_MEMBER && smr_insert(&holders, cells->owners[cell]);
    }
    for (size_t i = 0; i < layout->count; i++) {
        if (!smr_holds(&holders, i)) {
            layout->members[i].live = false;
            SMR_TRY(smr_warn(&layout->warnings, error, "node %s gets no keys: %s",
                             smr_quote(layout->members[i].name).text, why));
        }
    }
    return SAMERING_OK;
}

/* The member that comes at `turn` after a key's own; it may come again, or be SMR_NO_MEMBER. */
static uint16_t in_line(const smr_layout *layout, uint64_t seed, size_t turn)
{
    const smr_cells *cells = smr_cells_of(layout);
    return turn < DRAWS ? cells->owners[smr_draw(seed, turn) % cells->count]
                        : smr_index_of(layout, layout->ranked[turn - DRAWS]);
}

int32_t smr_heir(const smr_layout *layout, uint64_t seed)
{
    for (size_t turn = 0; layout->live_count; turn++) {
        uint16_t member = in_line(layout, seed, turn);
        if (member != SMR_NO_MEMBER && layout->members[member].live) {
            return member;
        }
    }
    return SAMERING_NONE;
}

void smr_walk_cells(const smr_layout *layout, uint32_t cell, uint64_t seed, smr_walk *walk)
{
    uint16_t member = smr_cells_of(layout)->owners[cell];
    bool more = member != SMR_NO_MEMBER && smr_offer(layout, walk, member);
    for (size_t turn = 0; more && turn < DRAWS + layout->count; turn++) {
        member = in_line(layout, seed, turn);
        more = member == SMR_NO_MEMBER || smr_offer(layout, walk, member);
    }
}

void smr_put_cells(const smr_layout *layout, smr_stream *out)
{
    const smr_cells *cells = smr_cells_of(layout);
    smr_put_number(out, layout->rule.reduction, 1);
    smr_put_number(out, cells->count, 4);
    for (size_t cell = 0; cell < cells->count; cell++) {
        smr_put_member(out, cells->owners[cell]);
    }
    for (size_t rank = 0; rank < layout->count; rank++) {
        smr_put_member(out, smr_index_of(layout, layout->ranked[rank]));
    }
}

bool smr_cell_shares(const smr_layout *layout, double *shares)
{
    const smr_cells *cells = smr_cells_of(layout);
    for (size_t cell = 0; layout->all_live && cell < cells->count; cell++) {
        shares[cells->owners[cell]] += 1.0 / cells->count;
    }
    return layout->all_live;
}

uint64_t smr_table_position(const smr_layout *layout, const smr_query *query)
{
    return query->hash % smr_cells_of(layout)->count;
}

int32_t smr_table_arc(const smr_layout *layout, uint64_t position, uint64_t *last)
{
    *last = position;
    return smr_cell_owner(layout, (uint32_t)position, position);
}

int32_t smr_table_owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    uint64_t cell = hash % smr_cells_of(layout)->count;
    return smr_cell_owner(layout, (uint32_t)cell, cell);
}

void smr_table_owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                      int32_t *owners)
{
    for (size_t i = 0; i < count; i++) {
        owners[i] = smr_table_owner(layout, (samering_text){0}, hashes[i]);
    }
}

void smr_table_walk(const smr_layout *layout, const smr_query *query, smr_walk *walk)
{
    uint64_t cell = smr_table_position(layout, query);
    smr_walk_cells(layout, (uint32_t)cell, cell, walk);
}
