/* Lamping and Veach's jump consistent hash, over the members by rank. */
#include "place/cells.h"

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    (void)earlier;
    smr_cells *cells = smr_new_cells(layout, layout->count);
    for (size_t rank = 0; cells && rank < layout->count; rank++) {
        cells->owners[rank] = smr_index_of(layout, layout->ranked[rank]);
    }
    return cells ? SAMERING_OK : smr_no_memory(error);
}

/* As cells are added a key now and then jumps to the newest. This follows it from jump to jump. */
SMR_INLINE uint32_t cell_of(const smr_layout *layout, uint64_t hash)
{
    int64_t cell = 0;
    for (int64_t next = 0; next < smr_cells_of(layout)->count;) {
        cell = next;
        hash = hash * 2862933555777941757 + 1;
        next = (int64_t)((double)(cell + 1) * (0x1p31 / (double)(int64_t)((hash >> 33) + 1)));
    }
    return (uint32_t)cell;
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

const smr_placement smr_jump = {
    .id = "jump",
    .method = "picks a node by its number",
    .starved = "the hash has too few values for so many nodes; choose a wider one",
    .by_rank = true,
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = smr_put_cells,
    .owners = owners,
    .shares = smr_cell_shares,
};
