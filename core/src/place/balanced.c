/* `balanced`: weighted rendezvous hashing, worked out once for each slot of a table. */
#include <math.h>

#include "place/slot_score.h"
#include "place/stream.h"
#include "place/walk.h"

enum {
    FEWEST_SLOTS_A_NODE = 1024, /* with fewer, the fullest node is some 10% over its share */
    AMPLE_SLOTS_A_NODE = 4096,
    MOST_CHANGED_SHARES = 6 /* beyond this, mending the earlier table costs more than a build */
};

typedef struct slot_table {
    smr_scorer scorer;
    double worst;            /* no slot's owner scores it higher than this */
    smr_claimant *claimants; /* by member, after `owners` */
    uint16_t owners[];       /* among the live members */
} slot_table;

static const slot_table *table_of(const smr_layout *layout)
{
    return layout->state;
}

SMR_INLINE uint32_t slot_of(const slot_table *table, uint64_t hash)
{
    return (uint32_t)(hash >> 32 >> (32 - table->scorer.bits));
}

SMR_INLINE double score_of(const slot_table *table, size_t member, uint32_t slot)
{
    return smr_slot_score(&table->scorer, &table->claimants[member], slot);
}

SMR_INLINE int32_t owner(const smr_layout *layout, samering_text key, uint64_t hash)
{
    (void)key;
    uint16_t member = table_of(layout)->owners[slot_of(table_of(layout), hash)];
    return member == SMR_NO_MEMBER ? SAMERING_NONE : member;
}

static void owners(const smr_layout *layout, const uint64_t *hashes, size_t count,
                   int32_t *restrict members)
{
    for (size_t i = 0; i < count; i++) {
        members[i] = owner(layout, (samering_text){0}, hashes[i]);
    }
}

static smr_score score(const smr_layout *layout, const smr_query *query, size_t member)
{
    double value = score_of(table_of(layout), member, slot_of(table_of(layout), query->hash));
    smr_score result = {.tie = layout->members[member].rank};
    memcpy(&result.value, &value, sizeof value); /* positive doubles order as their bits do */
    return result;
}

static void walk(const smr_layout *layout, const smr_query *query, smr_walk *replicas)
{
    smr_walk_by_score(layout, query, score, replicas);
}

static int32_t arc(const smr_layout *layout, uint64_t position, uint64_t *last)
{
    *last = position | UINT64_MAX >> table_of(layout)->scorer.bits;
    return owner(layout, (samering_text){0}, position);
}

static void fingerprint(const smr_layout *layout, smr_stream *out)
{
    for (uint32_t slot = 0; slot < layout->rule.slots; slot++) {
        smr_put_member(out, table_of(layout)->owners[slot]);
    }
}

/* How many of its best slots a member scores at most `limit`. Scores rise with the rank. */
static uint32_t ranks_within(const slot_table *table, size_t member, double limit)
{
    uint32_t first = 0;
    for (uint32_t end = table->scorer.mask + 1; first < end;) {
        uint32_t middle = first + (end - first) / 2;
        if (smr_cost(&table->scorer, middle) / table->claimants[member].weight <= limit) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first;
}

/* Scores are dealt out in rising bands, so a slot taken in an earlier band is settled,
 * and one bit, which stays in the cache, turns most claims away. */
typedef struct contest {
    const smr_layout *layout;
    slot_table *table;
    uint32_t *settled; /* a bit for each slot */
    uint32_t *taken;   /* the same, with this band's */
} contest;

static bool holds_bit(const uint32_t *bits, uint32_t slot)
{
    return bits[slot / 32] >> slot % 32 & 1;
}

SMR_INLINE bool beats_holder(const smr_layout *layout, uint16_t member, double own, uint32_t slot)
{
    uint16_t holder = table_of(layout)->owners[slot];
    double held = score_of(table_of(layout), holder, slot);
    return own < held ||
           (own == held && layout->members[member].rank < layout->members[holder].rank);
}

/* Claims the slots that the member ranks from `rank` up to `end`. */
static void claim_band(const contest *state, uint16_t member, uint32_t rank, uint32_t end)
{
    slot_table *table = state->table;
    for (uint32_t run; (run = (uint32_t)smr_min(end - rank, SMR_BATCH)); rank += run) {
        uint32_t slots[SMR_BATCH];
        for (uint32_t i = 0; i < run; i++) {
            slots[i] = smr_slot_of_rank(&table->scorer, &table->claimants[member], rank + i);
        }
        size_t count = 0; /* of those still open, which move to the front */
        for (uint32_t i = 0; i < run; i++) {
            slots[count] = slots[i];
            count += holds_bit(state->settled, slots[i]) ? 0 : 1;
        }
        for (size_t i = 0; i < count; i++) {
            uint32_t slot = slots[i];
            if (!holds_bit(state->taken, slot) ||
                beats_holder(state->layout, member, score_of(table, member, slot), slot)) {
                table->owners[slot] = member;
                state->taken[slot / 32] |= 1U << slot % 32;
            }
        }
    }
}

/* Each member claims its best slots, up to a score at which about one slot in 3n is left
 * over. Whoever holds a slot then has the lowest score for it. */
static samering_status claim_best_slots(const smr_layout *layout, slot_table *table,
                                        size_t live_count, double live_weight,
                                        samering_error *error)
{
    size_t words = table->scorer.mask / 32 + 1;
    uint32_t *ranks = smr_allocate(&layout->allocator, layout->count + 2 * words, sizeof *ranks);
    if (!ranks) {
        return smr_no_memory(error);
    }
    memset(ranks, 0, (layout->count + 2 * words) * sizeof *ranks);
    contest state = {layout, table, ranks + layout->count, ranks + layout->count + words};
    /* In quarters of a halving of the open slots: narrow while many are, then wide. */
    uint64_t last_band = 4 * ((uint64_t)smr_log2(live_count) + 2);
    for (uint64_t band = 1; band <= last_band; band += band < 8 ? 1 : 4) {
        table->worst = (double)(band << (SMR_COST_BITS - 2)) / live_weight;
        for (size_t i = 0; i < layout->count; i++) {
            uint32_t end = layout->members[i].live ? ranks_within(table, i, table->worst) : 0;
            claim_band(&state, (uint16_t)i, ranks[i], end);
            ranks[i] = end;
        }
        memcpy(state.settled, state.taken, words * sizeof *state.taken);
    }
    smr_release(&layout->allocator, ranks);
    return SAMERING_OK;
}

/* Scores a batch of slots against every member. A cost is never below the rank times `slope`,
 * so for most members a multiplication shows that they cannot win. */
static void award(const smr_layout *layout, slot_table *table, const uint32_t *slots, size_t count)
{
    const double slope = 1.44 * 0x1p46 / layout->rule.slots;
    double least[SMR_BATCH];
    uint32_t hopeful[SMR_BATCH] = {0};
    for (size_t i = 0; i < count; i++) {
        least[i] = INFINITY;
    }
    for (size_t place = 0; place < layout->count; place++) {
        uint16_t member = smr_index_of(layout, layout->ranked[place]);
        const smr_claimant *claimant = &table->claimants[member];
        if (!layout->members[member].live) {
            continue;
        }
        uint32_t ranks[SMR_BATCH];
        for (size_t i = 0; i < count; i++) {
            ranks[i] = smr_rank_of_slot(&table->scorer, claimant, slots[i]);
        }
        size_t hopes = 0;
        for (uint32_t i = 0; i < count; i++) {
            hopeful[hopes] = i;
            hopes += ranks[i] * (slope / claimant->weight) < least[i];
        }
        for (size_t hope = 0; hope < hopes; hope++) {
            uint32_t i = hopeful[hope];
            double value = smr_cost(&table->scorer, ranks[i]) / claimant->weight;
            table->owners[slots[i]] = value < least[i] ? member : table->owners[slots[i]];
            least[i] = value < least[i] ? value : least[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        table->worst = least[i] > table->worst ? least[i] : table->worst;
    }
}

static void award_unclaimed_slots(const smr_layout *layout, slot_table *table)
{
    uint32_t slots[SMR_BATCH];
    size_t count = 0;
    for (uint32_t slot = 0, last = table->scorer.mask; slot <= last; slot++) {
        slots[count] = slot;
        count += table->owners[slot] == SMR_NO_MEMBER;
        if (SMR_RARELY(count == SMR_BATCH || slot == last)) {
            award(layout, table, slots, count);
            count = 0;
        }
    }
}

/* A newcomer can win only those slots that it scores no worse than the worst owner does. */
static void challenge(const smr_layout *layout, slot_table *table, uint16_t member)
{
    const smr_claimant *claimant = &table->claimants[member];
    for (uint32_t rank = 0, end = ranks_within(table, member, table->worst); rank < end; rank++) {
        uint32_t slot = smr_slot_of_rank(&table->scorer, claimant, rank);
        double own = smr_cost(&table->scorer, rank) / claimant->weight;
        if (table->owners[slot] != SMR_NO_MEMBER && beats_holder(layout, member, own, slot)) {
            table->owners[slot] = member;
        }
    }
}

static bool stays(const smr_member *member, const smr_layout *earlier)
{
    return member->live && member->earlier != SAMERING_NONE &&
           earlier->members[member->earlier].live &&
           earlier->members[member->earlier].weight == member->weight;
}

static bool little_changed(const smr_layout *layout, const smr_layout *earlier)
{
    double staying = 0;
    double coming = 0;
    for (size_t i = 0; i < layout->count; i++) {
        const smr_member *member = &layout->members[i];
        staying += stays(member, earlier) ? member->weight : 0;
        coming += member->live && !stays(member, earlier) ? member->weight : 0;
    }
    return (earlier->live_weight - staying + coming) * (double)layout->count <
           MOST_CHANGED_SHARES * staying;
}

/* Members that stay keep their slots unless a newcomer beats them. The rest are left open. */
static samering_status inherit_slots(const smr_layout *layout, const smr_layout *earlier,
                                     slot_table *table, samering_error *error)
{
    uint16_t *heirs = smr_allocate(&layout->allocator, earlier->count, sizeof *heirs);
    if (!heirs) {
        return smr_no_memory(error);
    }
    memset(heirs, 0xff, earlier->count * sizeof *heirs);
    for (size_t i = 0; i < layout->count; i++) {
        if (stays(&layout->members[i], earlier)) {
            heirs[layout->members[i].earlier] = (uint16_t)i;
        }
    }
    const uint16_t *before = table_of(earlier)->owners;
    for (uint32_t slot = 0, last = table->scorer.mask; slot <= last; slot++) {
        table->owners[slot] = heirs[before[slot]];
    }
    smr_release(&layout->allocator, heirs);
    table->worst = table_of(earlier)->worst;
    for (size_t i = 0; i < layout->count; i++) {
        if (layout->members[i].live && !stays(&layout->members[i], earlier)) {
            challenge(layout, table, (uint16_t)i);
        }
    }
    return SAMERING_OK;
}

static samering_status warn_of_few_slots(smr_layout *layout, samering_error *error)
{
    uint32_t slots = layout->rule.slots;
    size_t weighted = 0;
    for (size_t i = 0; i < layout->count; i++) {
        weighted += layout->members[i].weight > 0;
    }
    if (weighted < 2 || slots / FEWEST_SLOTS_A_NODE >= weighted) {
        return SAMERING_OK;
    }
    unsigned long ample = (unsigned long)smr_min(
        (size_t)2 << smr_log2(weighted * AMPLE_SLOTS_A_NODE - 1), SAMERING_MAX_SLOTS);
    if (ample == slots) {
        return smr_warn(&layout->warnings, error,
                        "even the most slots, %lu, are too few to load this many nodes evenly; "
                        "split the fleet, or allow for the fullest node",
                        ample);
    }
    return smr_warn(&layout->warnings, error,
                    "%lu slots are too few to load this many nodes evenly; set slots to %lu (which "
                    "moves most keys once)",
                    (unsigned long)slots, ample);
}

static samering_status build(smr_layout *layout, const smr_layout *earlier, samering_error *error)
{
    size_t owner_bytes = (layout->rule.slots * sizeof(uint16_t) + 7) / 8 * 8;
    size_t head_bytes = sizeof(slot_table) + owner_bytes;
    slot_table *table = smr_new_state(layout, head_bytes + layout->count * sizeof(smr_claimant));
    if (!table) {
        return smr_no_memory(error);
    }
    table->claimants = (smr_claimant *)(void *)((char *)table + head_bytes);
    smr_scorer_init(&table->scorer, layout->rule.slots);
    memset(table->owners, 0xff, owner_bytes);
    layout->last_position = UINT64_MAX;
    size_t live_count = 0;
    double live_weight = 0;
    for (size_t i = 0; i < layout->count; i++) {
        const smr_member *member = &layout->members[i];
        table->claimants[i] = smr_claimant_of(member);
        live_count += member->live;
        live_weight += member->live ? member->weight : 0;
    }
    if (live_count == 0) {
        return SAMERING_OK;
    }
    SMR_TRY(earlier && little_changed(layout, earlier)
                ? inherit_slots(layout, earlier, table, error)
                : claim_best_slots(layout, table, live_count, live_weight, error));
    award_unclaimed_slots(layout, table);
    return warn_of_few_slots(layout, error);
}

static samering_status check(const smr_rule *rule, samering_error *error)
{
    if (rule->slots & (rule->slots - 1)) {
        return smr_invalid_on(error, smr_about_option(SAMERING_SLOTS),
                              "slots must be a power of two, got %lu; try %lu",
                              (unsigned long)rule->slots, 2UL << smr_log2(rule->slots));
    }
    return SAMERING_OK;
}

const smr_placement smr_balanced = {
    .id = "slots",
    .method = "keeps a table of slots",
    .starved = "its weight is too small, so it gets no slots; raise it, or slots",
    .build = build,
    .owner = owner,
    .walk = walk,
    .fingerprint = fingerprint,
    .check = check,
    .owners = owners,
    .arc = arc,
};
