/* Maglev as Envoy has it: members take turns to claim the next free cell in an order of their own.
 */
#include "place/cells.h"

typedef struct claimant {
    uint32_t cell;
    uint32_t step;
    double share;
    double target; /* it sits out until its share of the rounds so far reaches this */
} claimant;

static void fill(const smr_layout *layout, smr_cells *cells, claimant *claimants)
{
    double largest = 0;
    for (size_t rank = 0; rank < layout->count; rank++) {
        samering_text text = layout->ranked[rank]->text;
        claimants[rank] = (claimant){
            .cell = (uint32_t)(smr_xxh64(text.data, text.size, 0) % cells->count),
            .step = (uint32_t)(smr_xxh64(text.data, text.size, 1) % (cells->count - 1) + 1),
            .share = layout->ranked[rank]->weight / layout->total_weight};
        largest = claimants[rank].share > largest ? claimants[rank].share : largest;
    }
    for (uint32_t round = 1, unclaimed = cells->count; layout->count && unclaimed > 0; round++) {
        for (size_t rank = 0; rank < layout->count && unclaimed > 0; rank++) {
            claimant *turn = &claimants[rank];
            if (round * turn->share < turn->target) {
                continue;
            }
            turn->target += largest;
            while (cells->owners[turn->cell] != SMR_NO_MEMBER) {
                turn->cell += turn->step;
                turn->cell -= turn->cell >= cells->count ? cells->count : 0;
            }
            cells->owners[turn->cell] = smr_index_of(layout, layout->ranked[rank]);
            unclaimed--;
        }
    }
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    layout->period = layout->rule.slots;
    layout->last_position = layout->period - 1;
    if (!smr_reuse_cells(layout, earlier)) {
        smr_cells *cells = smr_new_cells(layout, layout->rule.slots);
        claimant *claimants =
            cells ? smr_allocate(&layout->allocator, layout->count, sizeof *claimants) : NULL;
        if (!claimants) {
            return smr_no_memory(error);
        }
        fill(layout, cells, claimants);
        smr_release(&layout->allocator, claimants);
    }
    return smr_retire_empty_members(layout, "the table is too small; raise table_size", error);
}

static bool is_prime(uint32_t number)
{
    uint32_t divisor = 2;
    while (divisor * divisor <= number && number % divisor) {
        divisor++;
    }
    return divisor * divisor > number;
}

/* Only then does every step reach every cell. */
static samering_status check(const smr_rule *rule, samering_error *error)
{
    uint32_t prime = rule->slots;
    while (!is_prime(prime)) {
        prime++;
    }
    return prime == rule->slots ? SAMERING_OK
                                : smr_invalid(error, "table_size must be a prime, got %lu; try %lu",
                                              (unsigned long)rule->slots, (unsigned long)prime);
}

const smr_placement smr_maglev = {
    .id = "maglev",
    .method = "keeps a table of slots",
    .build = build,
    .check = check,
    SMR_TABLE_OF_CELLS,
};
