/* `balanced`: weighted rendezvous hashing, worked out once for each slot of a table. */
#include <math.h>

#include "base/number.h"
#include "hash/xxh3.h"
#include "placement/placement.h"
#include "placement/slot_score.h"

enum {
    FEWEST_SLOTS_A_NODE = 1024, /* with fewer, the fullest node is some 10% over its share */
    AMPLE_SLOTS_A_NODE = 4096,
    MOST_LOST_SHARES = 4 /* beyond this, rescoring lost nodes' slots costs more than a build */
};

typedef struct slot_table {
    smr_table table;
    smr_scorer scorer;
    uint16_t owners[]; /* among the live nodes */
} slot_table;

static const slot_table *table_of(const samering *ring)
{
    return (const slot_table *)ring->table;
}

const uint16_t *smr_slot_owners(const samering *ring)
{
    return table_of(ring)->owners;
}

SMR_INLINE uint32_t slot_of(const slot_table *table, uint64_t hash)
{
    return (uint32_t)(hash >> 32 >> (32 - table->scorer.bits));
}

SMR_INLINE int32_t owner(const samering *ring, const char *key, size_t size, uint64_t hash)
{
    (void)key;
    (void)size;
    const slot_table *table = table_of(ring);
    return smr_node_or_none(table->owners[slot_of(table, hash)]);
}

__attribute__((noinline)) static int32_t get_long(const samering *ring, const char *key,
                                                  size_t size)
{
    return owner(ring, key, size, smr_xxh3.one(key, size));
}

/* XXH3 of up to 32 bytes inlines to a few instructions, with no registers to save. */
__attribute__((flatten)) static int32_t get(const samering *ring, const char *key, size_t size)
{
    return size > 32 ? get_long(ring, key, size) : owner(ring, key, size, XXH3_64bits(key, size));
}

static void owners(const samering *ring, const uint64_t *hashes, size_t count,
                   int32_t *restrict nodes)
{
    for (size_t i = 0; i < count; i++) {
        nodes[i] = owner(ring, NULL, 0, hashes[i]);
    }
}

static smr_score score(const samering *ring, const smr_query *query, const smr_node *node)
{
    const slot_table *table = table_of(ring);
    double value = smr_slot_score(&table->scorer, node, slot_of(table, query->hash));
    smr_score result = {.tie = node->rank};
    memcpy(&result.value, &value, sizeof value); /* positive doubles order as their bits do */
    return result;
}

static int32_t arc(const samering *ring, uint64_t position, uint64_t *last)
{
    *last = position | UINT64_MAX >> table_of(ring)->scorer.bits;
    return owner(ring, NULL, 0, position);
}

/* Scores are dealt out in rising bands, so a slot taken in an earlier band is settled,
 * and one bit, which stays in the cache, turns most claims away. */
typedef struct contest {
    const samering *ring;
    slot_table *table;
    uint32_t *settled; /* a bit for each slot */
    uint32_t *taken;   /* the same, with this band's */
} contest;

static bool holds_bit(const uint32_t *bits, uint32_t slot)
{
    return bits[slot / 32] >> slot % 32 & 1;
}

static void claim(const contest *state, const smr_node *node, uint32_t slot)
{
    slot_table *table = state->table;
    /* Nodes come by rank, so the holder keeps a tie. */
    if (!holds_bit(state->taken, slot) ||
        smr_slot_score(&table->scorer, node, slot) <
            smr_slot_score(&table->scorer, &state->ring->nodes[table->owners[slot]], slot)) {
        table->owners[slot] = (uint16_t)(node - state->ring->nodes);
        state->taken[slot / 32] |= 1U << slot % 32;
    }
}

/* Claims the node's slots from `rank` on while they score at most `limit`; gives the next rank. */
static uint32_t claim_band(const contest *state, const smr_node *node, uint32_t rank, double limit)
{
    const smr_scorer *scorer = &state->table->scorer;
    for (uint32_t run = SMR_BATCH; run > 0;) {
        /* Scores rise with the rank, so a run's last one speaks for it. */
        if (rank + run > scorer->mask + 1 ||
            smr_cost(scorer, rank + run - 1) / node->weight > limit) {
            run /= 2;
            continue;
        }
        uint32_t slots[SMR_BATCH];
        for (uint32_t i = 0; i < run; i++) {
            slots[i] = smr_slot_of_rank(scorer, node, rank + i);
        }
        uint32_t open[SMR_BATCH];
        size_t count = 0;
        for (uint32_t i = 0; i < run; i++) {
            open[count] = slots[i];
            count += !holds_bit(state->settled, slots[i]);
        }
        for (size_t i = 0; i < count; i++) {
            claim(state, node, open[i]);
        }
        rank += run;
    }
    return rank;
}

/* Each node claims its best slots, up to a score at which about one slot in 3n is left
 * over. Whoever holds a slot then has the lowest score for it. */
static samering_status claim_best_slots(const samering *ring, slot_table *table, size_t live_count,
                                        double live_weight, samering_error *error)
{
    size_t words = table->scorer.mask / 32 + 1;
    uint32_t *ranks = smr_allocate(smr_allocator(ring), ring->count + 2 * words, sizeof *ranks);
    if (!ranks) {
        return smr_no_memory(error);
    }
    memset(ranks, 0, (ring->count + 2 * words) * sizeof *ranks);
    contest state = {ring, table, ranks + ring->count, ranks + ring->count + words};
    /* In quarters of a halving of the open slots: narrow while many are, then wide. */
    uint64_t last_band = 4 * ((uint64_t)smr_log2(live_count) + 2);
    for (uint64_t band = 1; band <= last_band; band += band < 8 ? 1 : 4) {
        double limit = (double)(band << (SMR_COST_BITS - 2)) / live_weight;
        for (size_t i = 0; i < ring->count; i++) {
            if (ring->ranked[i]->live) {
                ranks[i] = claim_band(&state, ring->ranked[i], ranks[i], limit);
            }
        }
        memcpy(state.settled, state.taken, words * sizeof *state.taken);
    }
    smr_release(smr_allocator(ring), ranks);
    return SAMERING_OK;
}

static void score_unclaimed_slots(const samering *ring, slot_table *table)
{
    for (uint32_t slot = 0; slot <= table->scorer.mask; slot++) {
        if (table->owners[slot] != SMR_NO_NODE) {
            continue;
        }
        double least = INFINITY;
        for (size_t i = 0; i < ring->count; i++) {
            const smr_node *node = ring->ranked[i];
            double value = node->live ? smr_slot_score(&table->scorer, node, slot) : INFINITY;
            if (value < least) {
                least = value;
                table->owners[slot] = (uint16_t)(node - ring->nodes);
            }
        }
    }
}

/* When a few nodes have left and none has come, the others keep their slots.
 * `heirs` has room for the nodes of `base`. */
static bool inherit_slots(const samering *ring, const samering *base, slot_table *table,
                          double live_weight, uint16_t *heirs)
{
    if (base->live_count == 0 ||
        (1 - live_weight / base->live_weight) * (double)ring->count > MOST_LOST_SHARES) {
        return false;
    }
    memset(heirs, 0xff, base->count * sizeof *heirs);
    for (size_t i = 0; i < ring->count; i++) {
        const smr_node *node = &ring->nodes[i];
        if (!node->live) {
            continue;
        }
        const smr_node *old = smr_same_text(base, node);
        if (!old || !old->live || old->weight != node->weight) {
            return false;
        }
        heirs[old - base->nodes] = (uint16_t)i;
    }
    for (uint32_t slot = 0; slot <= table->scorer.mask; slot++) {
        table->owners[slot] = heirs[table_of(base)->owners[slot]];
    }
    return true;
}

/* `has_slots` has room for the ring's nodes. */
static samering_status warn_of_few_slots(samering *ring, uint16_t *has_slots, samering_error *error)
{
    uint32_t slots = ring->settings.options.slots;
    memset(has_slots, 0, ring->count * sizeof *has_slots);
    for (uint32_t slot = 0; slot < slots; slot++) {
        has_slots[table_of(ring)->owners[slot]] = true;
    }
    size_t weighted = 0;
    for (size_t i = 0; i < ring->count; i++) {
        const smr_node *node = &ring->nodes[i];
        weighted += node->weight > 0;
        if (node->live && !has_slots[i]) {
            SMR_TRY(smr_warn(ring, error,
                             "node %s: weight %s is too small, so it gets no slots and no keys; "
                             "raise it, or slots",
                             smr_quote(node->given.name).text, smr_number(node->weight).text));
        }
    }
    if (weighted < 2 || slots / FEWEST_SLOTS_A_NODE >= weighted) {
        return SAMERING_OK;
    }
    size_t ample =
        smr_min((size_t)2 << smr_log2(weighted * AMPLE_SLOTS_A_NODE - 1), SAMERING_MAX_SLOTS);
    if (ample == slots) {
        return smr_warn(ring, error,
                        "even the most slots, %zu, are too few to load this many nodes evenly; "
                        "split the fleet, or allow for the fullest node",
                        ample);
    }
    return smr_warn(ring, error,
                    "%lu slots are too few to load this many nodes evenly; set slots to %zu (which "
                    "moves most keys once)",
                    (unsigned long)slots, ample);
}

static samering_status build(samering *ring, const samering *base, samering_error *error)
{
    size_t live_count = 0;
    double live_weight = 0;
    for (size_t i = 0; i < ring->count; i++) {
        smr_node *node = &ring->nodes[i];
        smr_seed_rounds(node);
        node->live = node->weight > 0 && !node->given.down;
        live_count += node->live;
        live_weight += node->live ? node->weight : 0;
    }
    uint32_t slots = ring->settings.options.slots;
    slot_table *table = smr_new_table(ring, sizeof *table + slots * sizeof *table->owners);
    if (!table) {
        return smr_no_memory(error);
    }
    smr_scorer_init(&table->scorer, slots);
    memset(table->owners, 0xff, slots * sizeof *table->owners);
    if (live_count == 0) {
        return SAMERING_OK;
    }
    uint16_t *by_node =
        smr_allocate(smr_allocator(ring), ring->count + (base ? base->count : 0), sizeof *by_node);
    if (!by_node) {
        return smr_no_memory(error);
    }
    samering_status status = SAMERING_OK;
    if (!base || !inherit_slots(ring, base, table, live_weight, by_node)) {
        status = claim_best_slots(ring, table, live_count, live_weight, error);
    }
    if (status == SAMERING_OK) {
        score_unclaimed_slots(ring, table);
        status = warn_of_few_slots(ring, by_node, error);
    }
    smr_release(smr_allocator(ring), by_node);
    return status;
}

const smr_placement smr_slots = {
    .id = "slots",
    .build = build,
    .owner = owner,
    .get = get,
    .owners = owners,
    .score = score,
    .arc = arc,
};
