/* The state of the kinds that are a table of cells, each with one owner. Marks do not change the
 * table. The keys of a member that is down go to the first live owner among 64 cells drawn from
 * a seed, which shares them out by weight, and failing that to the first live member by rank. */
#ifndef SMR_CELLS_H
#define SMR_CELLS_H

#include "place/place.h"

typedef struct smr_cells {
    uint32_t count;
    uint16_t owners[]; /* SMR_NO_MEMBER where a cell has none */
} smr_cells;

/* With no owners yet. NULL when out of memory. */
smr_cells *smr_new_cells(smr_layout *layout, size_t count);

/* Takes the earlier layout's table if only marks and zones differ. */
bool smr_reuse_cells(smr_layout *layout, const smr_layout *earlier);

/* For kinds that may leave a member with no cell: it is not live, and is warned of. */
samering_status smr_retire_empty_members(smr_layout *layout, const char *why,
                                         samering_error *error);

SMR_INLINE const smr_cells *smr_cells_of(const smr_layout *layout)
{
    return layout->state;
}

int32_t smr_heir(const smr_layout *layout, uint64_t seed);

SMR_INLINE int32_t smr_cell_owner(const smr_layout *layout, uint32_t cell, uint64_t seed)
{
    uint16_t member = smr_cells_of(layout)->owners[cell];
    if (SMR_RARELY(member == SMR_NO_MEMBER)) {
        return SAMERING_NONE;
    }
    return SMR_RARELY(!layout->all_live && !layout->members[member].live) ? smr_heir(layout, seed)
                                                                          : member;
}

void smr_walk_cells(const smr_layout *layout, uint32_t cell, uint64_t seed, smr_walk *walk);

/* Two of a placement's functions. The second is for a kind that picks every cell equally often. */
void smr_put_cells(const smr_layout *layout, smr_stream *out);
bool smr_cell_shares(const smr_layout *layout, double *shares);

/* The rest of them, for a kind where a key's position is its cell: its hash modulo the cells. */
int32_t smr_table_owner(const smr_layout *layout, samering_text key, uint64_t hash);
void smr_table_owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                      int32_t *owners);
void smr_table_walk(const smr_layout *layout, const smr_query *query, smr_walk *walk);
int32_t smr_table_arc(const smr_layout *layout, uint64_t position, uint64_t *last);
uint64_t smr_table_position(const smr_layout *layout, const smr_query *query);

#define SMR_TABLE_OF_CELLS                                                          \
    .owner = smr_table_owner, .walk = smr_table_walk, .fingerprint = smr_put_cells, \
    .owners = smr_table_owners, .arc = smr_table_arc, .position = smr_table_position

#endif
