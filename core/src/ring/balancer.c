/* Bounded loads, after Mirrokni, Thorup and Zadimoghaddam. */
#include <math.h>

#include "base/number.h"
#include "place/walk.h"
#include "ring/ring.h"

typedef struct account {
    samering_text name;
    uint64_t load;
} account;

/* An account for each node of a ring, then one for each that left it with load in flight. */
typedef struct ledger {
    account *accounts;
    size_t count;
    smr_arena names; /* of those that left */
    smr_lookup by_name;
} ledger;

struct samering_balancer {
    double factor;
    samering *ring;
    ledger book;
    uint64_t total;
};

static void free_ledger(ledger *book)
{
    smr_release(&book->names.allocator, book->accounts);
    smr_lookup_free(&book->by_name, &book->names.allocator);
    smr_free_arena(&book->names);
}

static bool carry_over(const ledger *old, const samering *ring, ledger *book)
{
    const samering_allocator *allocator = &book->names.allocator;
    size_t room = samering_size(ring) + old->count + 1;
    book->accounts = smr_allocate(allocator, room, sizeof(account));
    if (!book->accounts ||
        !smr_lookup_init(&book->by_name, allocator, &book->accounts->name, sizeof(account), room)) {
        return false;
    }
    for (; book->count < samering_size(ring); book->count++) {
        book->accounts[book->count] = (account){ring->nodes[book->count].plain.name, 0};
        smr_lookup_add(&book->by_name, book->count);
    }
    for (size_t i = 0; i < old->count; i++) {
        if (old->accounts[i].load == 0) {
            continue;
        }
        book->accounts[book->count] = old->accounts[i];
        size_t place = smr_lookup_add(&book->by_name, book->count);
        book->accounts[place].load = old->accounts[i].load;
        if (place == book->count && !smr_keep(&book->names, &book->accounts[book->count++].name)) {
            return false;
        }
    }
    return true;
}

static samering_status follow(samering_balancer *balancer, const samering *ring,
                              samering_error *error)
{
    ledger book = {.names.allocator = balancer->book.names.allocator};
    if (!carry_over(&balancer->book, ring, &book)) {
        free_ledger(&book);
        return smr_no_memory(error);
    }
    free_ledger(&balancer->book);
    samering_free(balancer->ring);
    balancer->book = book;
    balancer->ring = samering_copy(ring);
    return SAMERING_OK;
}

samering_status samering_balancer_new(const samering *ring, double factor, samering_balancer **out,
                                      samering_error *error)
{
    if (!isfinite(factor) || factor < 1) {
        return smr_invalid(error, "factor must be finite and at least 1, such as 1.25, got %s",
                           smr_number(factor).text);
    }
    samering_balancer *balancer = smr_allocate(smr_allocator(ring), 1, sizeof *balancer);
    if (!balancer) {
        return smr_no_memory(error);
    }
    *balancer = (samering_balancer){.factor = factor, .book.names.allocator = *smr_allocator(ring)};
    if (follow(balancer, ring, error) != SAMERING_OK) {
        samering_balancer_free(balancer);
        return SAMERING_NO_MEMORY;
    }
    *out = balancer;
    return SAMERING_OK;
}

void samering_balancer_free(samering_balancer *balancer)
{
    if (balancer) {
        samering_allocator allocator = balancer->book.names.allocator;
        free_ledger(&balancer->book);
        samering_free(balancer->ring);
        smr_release(&allocator, balancer);
    }
}

/* A whole load is below ceil(x) just when it is below x. */
static bool has_room(const void *context, size_t node)
{
    const samering_balancer *balancer = context;
    const smr_layout *layout = &balancer->ring->layout;
    /* 1.1 * 50 comes to a little over 55, which must not make room for a 56th. */
    const double rounding = 1 - 0x1p-50;
    double share = layout->members[node].weight * (double)(balancer->total + 1);
    return (double)balancer->book.accounts[node].load * layout->live_weight <
           balancer->factor * share * rounding;
}

int32_t samering_acquire(samering_balancer *balancer, const samering *ring, samering_text key,
                         samering_error *error)
{
    /* First, since a user's hash function may itself use the balancer. */
    smr_query query;
    SMR_TRY_NODE(smr_ask(ring, key, &query, error));
    if (ring != balancer->ring) {
        SMR_TRY_NODE(follow(balancer, ring, error));
    }
    int32_t chosen = smr_placement_of(ring)->owner(&ring->layout, query.key, query.hash);
    if (chosen == SAMERING_NONE) {
        return chosen;
    }
    /* The bounds add up to more than the load, so some node has room. Should rounding hide
     * that, the walk finds none and the owner stays chosen. */
    if (!has_room(balancer, (size_t)chosen)) {
        smr_walk walk;
        smr_start_walk(&walk, &ring->layout, &chosen, 1);
        walk.accepts = has_room;
        walk.context = balancer;
        smr_placement_of(ring)->walk(&ring->layout, &query, &walk);
    }
    balancer->book.accounts[chosen].load++;
    balancer->total++;
    return chosen;
}

/* NULL for a name that the balancer does not know. */
static uint64_t *load_of(const samering_balancer *balancer, samering_text name)
{
    int32_t place = smr_lookup_find(&balancer->book.by_name, name);
    return place == SAMERING_NONE ? NULL : &balancer->book.accounts[place].load;
}

samering_status samering_release(samering_balancer *balancer, samering_text name,
                                 samering_error *error)
{
    uint64_t *load = load_of(balancer, name);
    if (!load || *load == 0) {
        return smr_invalid(
            error, "cannot release %s: nothing is acquired there; release once for each acquire",
            smr_quote(name).text);
    }
    --*load;
    balancer->total--;
    return SAMERING_OK;
}

uint64_t samering_in_flight(const samering_balancer *balancer, samering_text name)
{
    const uint64_t *load = load_of(balancer, name);
    return load ? *load : 0;
}
