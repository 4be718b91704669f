/* What fraction of the keys each node has, and what a change moves. */
#include "ring/movement.h"

#include <stdlib.h>

#include "place/measure.h"
#include "ring/ring.h"

enum { SAMPLE_SIZE = 1 << 17, SAMPLE_KEY_BYTES = 16 };

static samering_status owners_in_both(const samering *a, const samering *b,
                                      const samering_text *keys, size_t count, int32_t *from,
                                      int32_t *to, samering_error *error)
{
    SMR_TRY(samering_get_many(a, keys, count, from, error));
    if (a == b) {
        memcpy(to, from, count * sizeof *to);
        return SAMERING_OK;
    }
    return samering_get_many(b, keys, count, to, error);
}

/* Scrambled, since counting up would show a weak hash's pattern. */
static samering_text sample_key(uint32_t number, char key[SAMPLE_KEY_BYTES])
{
    uint64_t bits = smr_xxh3("sample", strlen("sample"), number);
    for (size_t i = 0; i < SAMPLE_KEY_BYTES; i++, bits >>= 4) {
        key[i] = "0123456789abcdef"[bits & 15];
    }
    return (samering_text){key, SAMPLE_KEY_BYTES};
}

static samering_status tally_sample(const samering *a, const samering *b, smr_tally *tally,
                                    void *context, smr_interrupt *interrupt, samering_error *error)
{
    bool more = true;
    for (uint32_t first = 0; more && first < SAMPLE_SIZE; first += SMR_BATCH) {
        char bytes[SMR_BATCH][SAMPLE_KEY_BYTES];
        samering_text keys[SMR_BATCH];
        int32_t from[SMR_BATCH];
        int32_t to[SMR_BATCH];
        for (uint32_t i = 0; i < SMR_BATCH; i++) {
            keys[i] = sample_key(first + i, bytes[i]);
        }
        SMR_TRY(smr_allow_interrupt(interrupt, error));
        SMR_TRY(owners_in_both(a, b, keys, SMR_BATCH, from, to, error));
        for (size_t i = 0; more && i < SMR_BATCH; i++) {
            more = tally(context, from[i], to[i], 1.0 / SAMPLE_SIZE);
        }
    }
    return SAMERING_OK;
}

/* Whether a key has one hash in both rings, whose values can be counted. Those of a user's
 * function cannot, since nothing says that it gives them all, or evenly. */
static bool is_exact(const samering *a, const samering *b)
{
    const smr_options *x = &a->settings.options;
    const smr_options *y = &b->settings.options;
    return !x->function && smr_same_hasher(&a->layout.hasher, &b->layout.hasher) &&
           x->rule.cuts_length_to_a_byte == y->rule.cuts_length_to_a_byte &&
           x->tag_rule == y->tag_rule &&
           (x->tag_rule == SMR_NO_TAG || memcmp(x->hash_tag, y->hash_tag, 2) == 0) &&
           smr_can_measure(&a->layout, &b->layout);
}

static samering_status tally_keys(const samering *a, const samering *b, smr_tally *tally,
                                  void *context, smr_interrupt *interrupt, samering_error *error)
{
    return is_exact(a, b) ? smr_measure(&a->layout, &b->layout, tally, context, interrupt, error)
                          : tally_sample(a, b, tally, context, interrupt, error);
}

static bool add_share(void *shares, int32_t node, int32_t same, double fraction)
{
    (void)same;
    if (node != SAMERING_NONE) {
        ((double *)shares)[node] += fraction;
    }
    return true;
}

/* Clears `shares`. Where hashes cannot be counted, fills them by the kind's formula if it has one.
 */
static bool by_formula(const samering *ring, double *shares)
{
    const smr_placement *placement = smr_placement_of(ring);
    for (size_t i = 0; i < samering_size(ring); i++) {
        shares[i] = 0;
    }
    return !is_exact(ring, ring) && placement->shares && placement->shares(&ring->layout, shares);
}

samering_status smr_shares(const samering *ring, double *shares, smr_interrupt *interrupt,
                           samering_error *error)
{
    return by_formula(ring, shares) ? SAMERING_OK
                                    : tally_keys(ring, ring, add_share, shares, interrupt, error);
}

bool smr_shares_are_exact(const samering *ring)
{
    if (is_exact(ring, ring)) {
        return true;
    }
    double *shares = smr_allocate(smr_allocator(ring), samering_size(ring) + 1, sizeof *shares);
    bool exact = shares && by_formula(ring, shares);
    smr_release(smr_allocator(ring), shares);
    return exact;
}

samering_status samering_shares(const samering *ring, double *shares, samering_error *error)
{
    return smr_shares(ring, shares, NULL, error);
}

static bool same_owner(const samering *a, int32_t from, const samering *b, int32_t to)
{
    if (from == SAMERING_NONE || to == SAMERING_NONE) {
        return from == to;
    }
    return smr_equal(a->nodes[from].plain.name, b->nodes[to].plain.name);
}

typedef struct owned_difference {
    samering_difference result;
    samering_flow *flows;
    size_t capacity;
    bool out_of_memory;
    const samering *old_ring; /* these two only while it is being made */
    const samering *new_ring;
    samering_allocator allocator;
} owned_difference;

static int by_nodes(const void *left, const void *right)
{
    const samering_flow *a = left;
    const samering_flow *b = right;
    return a->from != b->from ? a->from - b->from : a->to - b->to;
}

static int by_falling_fraction(const void *left, const void *right)
{
    double a = ((const samering_flow *)left)->fraction;
    double b = ((const samering_flow *)right)->fraction;
    return a == b ? by_nodes(left, right) : a > b ? -1 : 1;
}

/* Leaves one flow for each pair of nodes. */
static void join_flows(owned_difference *own)
{
    if (own->result.count == 0) {
        return;
    }
    qsort(own->flows, own->result.count, sizeof *own->flows, by_nodes);
    size_t last = 0;
    for (size_t i = 1; i < own->result.count; i++) {
        if (by_nodes(&own->flows[last], &own->flows[i]) == 0) {
            own->flows[last].fraction += own->flows[i].fraction;
        } else {
            own->flows[++last] = own->flows[i];
        }
    }
    own->result.count = last + 1;
}

/* Joins first, so that memory grows with the pairs of nodes and not with the arcs. */
static bool make_room(owned_difference *own)
{
    join_flows(own);
    if (own->result.count < own->capacity / 2) {
        return true;
    }
    size_t capacity = own->capacity ? 2 * own->capacity : SMR_BATCH;
    samering_flow *flows = smr_allocate(&own->allocator, capacity, sizeof *flows);
    if (!flows) {
        return false;
    }
    if (own->flows) {
        memcpy(flows, own->flows, own->result.count * sizeof *flows);
        smr_release(&own->allocator, own->flows);
    }
    own->flows = flows;
    own->capacity = capacity;
    return true;
}

static bool add_flow(void *context, int32_t from, int32_t to, double fraction)
{
    owned_difference *own = context;
    if (same_owner(own->old_ring, from, own->new_ring, to)) {
        return true;
    }
    if (own->result.count == own->capacity && !make_room(own)) {
        own->out_of_memory = true;
        return false;
    }
    own->flows[own->result.count++] = (samering_flow){from, to, fraction};
    own->result.moved += fraction;
    return true;
}

samering_status smr_diff(const samering *old_ring, const samering *new_ring,
                         samering_difference **out, smr_interrupt *interrupt, samering_error *error)
{
    owned_difference *own = smr_allocate(smr_allocator(old_ring), 1, sizeof *own);
    if (!own) {
        return smr_no_memory(error);
    }
    *own = (owned_difference){.result.exact = is_exact(old_ring, new_ring),
                              .old_ring = old_ring,
                              .new_ring = new_ring,
                              .allocator = *smr_allocator(old_ring)};
    samering_status status = tally_keys(old_ring, new_ring, add_flow, own, interrupt, error);
    status = own->out_of_memory ? smr_no_memory(error) : status;
    if (status != SAMERING_OK) {
        samering_difference_free(&own->result);
        return status;
    }
    join_flows(own);
    if (own->flows) {
        qsort(own->flows, own->result.count, sizeof *own->flows, by_falling_fraction);
    }
    own->result.flows = own->flows;
    *out = &own->result;
    return SAMERING_OK;
}

samering_status samering_diff(const samering *old_ring, const samering *new_ring,
                              samering_difference **out, samering_error *error)
{
    return smr_diff(old_ring, new_ring, out, NULL, error);
}

void samering_difference_free(samering_difference *difference)
{
    owned_difference *own = (owned_difference *)difference;
    if (own) {
        samering_allocator allocator = own->allocator;
        smr_release(&allocator, own->flows);
        smr_release(&allocator, own);
    }
}

samering_status samering_moves(const samering *old_ring, const samering *new_ring,
                               const samering_text *keys, size_t count, samering_move *moves,
                               size_t *moved, samering_error *error)
{
    size_t found = 0;
    for (size_t first = 0; first < count; first += SMR_BATCH) {
        size_t size = smr_min(count - first, SMR_BATCH);
        int32_t from[SMR_BATCH];
        int32_t to[SMR_BATCH];
        SMR_TRY(owners_in_both(old_ring, new_ring, keys + first, size, from, to, error));
        for (size_t i = 0; i < size; i++) {
            if (!same_owner(old_ring, from[i], new_ring, to[i])) {
                moves[found++] = (samering_move){first + i, from[i], to[i]};
            }
        }
    }
    *moved = found;
    return SAMERING_OK;
}
