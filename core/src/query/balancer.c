/* Bounded loads, after Mirrokni, Thorup and Zadimoghaddam. */
#include <math.h>

#include "base/number.h"
#include "placement/placement.h"

/* A node that left the ring with load still in flight. */
typedef struct leaver {
    struct leaver *next;
    uint64_t load;
    size_t size;
    char name[];
} leaver;

struct samering_balancer {
    samering_allocator allocator;
    double factor;
    samering *ring;
    uint64_t *loads; /* by node of `ring` */
    leaver *leavers;
    uint64_t total;
};

static samering_text name_of(const leaver *node)
{
    return (samering_text){node->name, node->size};
}

/* Frees the leavers down to `end`. */
static void drop_leavers(samering_balancer *balancer, const leaver *end)
{
    while (balancer->leavers != end) {
        leaver *first = balancer->leavers;
        balancer->leavers = first->next;
        smr_release(&balancer->allocator, first);
    }
}

/* On failure the caller drops the leavers that this added. */
static bool carry_loads(samering_balancer *balancer, const samering *ring, uint64_t *loads)
{
    for (size_t i = 0; balancer->ring && i < balancer->ring->count; i++) {
        if (balancer->loads[i] == 0) {
            continue;
        }
        samering_text name = balancer->ring->nodes[i].given.name;
        int32_t node = samering_find(ring, name, NULL);
        if (node != SAMERING_NONE) {
            loads[node] = balancer->loads[i];
            continue;
        }
        leaver *left = smr_allocate(&balancer->allocator, 1, sizeof *left + name.size);
        if (!left) {
            return false;
        }
        *left = (leaver){balancer->leavers, balancer->loads[i], name.size};
        memcpy(left->name, name.data, name.size);
        balancer->leavers = left;
    }
    return true;
}

/* Forgets the leavers that are back in the ring, or have no load left. */
static void settle_leavers(samering_balancer *balancer)
{
    for (leaver **link = &balancer->leavers; *link;) {
        leaver *left = *link;
        int32_t node = samering_find(balancer->ring, name_of(left), NULL);
        if (node == SAMERING_NONE && left->load > 0) {
            link = &left->next;
            continue;
        }
        if (node != SAMERING_NONE) {
            balancer->loads[node] = left->load;
        }
        *link = left->next;
        smr_release(&balancer->allocator, left);
    }
}

static samering_status follow(samering_balancer *balancer, const samering *ring,
                              samering_error *error)
{
    uint64_t *loads = smr_allocate(&balancer->allocator, ring->count, sizeof *loads);
    const leaver *before = balancer->leavers;
    if (!loads || !carry_loads(balancer, ring, memset(loads, 0, ring->count * sizeof *loads))) {
        drop_leavers(balancer, before);
        smr_release(&balancer->allocator, loads);
        return smr_no_memory(error);
    }
    smr_release(&balancer->allocator, balancer->loads);
    samering_free(balancer->ring);
    balancer->ring = samering_copy(ring);
    balancer->loads = loads;
    settle_leavers(balancer);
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
    *balancer = (samering_balancer){.allocator = *smr_allocator(ring), .factor = factor};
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
        samering_allocator allocator = balancer->allocator;
        drop_leavers(balancer, NULL);
        samering_free(balancer->ring);
        smr_release(&allocator, balancer->loads);
        smr_release(&allocator, balancer);
    }
}

typedef struct search {
    const samering_balancer *balancer;
    int32_t chosen;
} search;

/* A whole load is below ceil(x) just when it is below x. The bounds add up to more than
 * the load, so some node has room; the owner stands in should rounding hide that. */
static bool try_node(void *context, int32_t node)
{
    search *state = context;
    const samering_balancer *balancer = state->balancer;
    /* 1.1 * 50 comes to a little over 55, which must not make room for a 56th. */
    const double rounding = 1 - 0x1p-50;
    double share = balancer->ring->nodes[node].weight * (double)(balancer->total + 1);
    bool room = (double)balancer->loads[node] * balancer->ring->live_weight <
                balancer->factor * share * rounding;
    if (room || state->chosen == SAMERING_NONE) {
        state->chosen = node;
    }
    return !room;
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
    search state = {balancer, SAMERING_NONE};
    smr_visit_replicas(ring, &query, try_node, &state);
    if (state.chosen != SAMERING_NONE) {
        balancer->loads[state.chosen]++;
        balancer->total++;
    }
    return state.chosen;
}

/* NULL for a name that the balancer does not know. */
static uint64_t *load_of(const samering_balancer *balancer, samering_text name)
{
    int32_t node = samering_find(balancer->ring, name, NULL);
    if (node != SAMERING_NONE) {
        return &balancer->loads[node];
    }
    leaver *left = balancer->leavers;
    while (left && !smr_equal(name_of(left), name)) {
        left = left->next;
    }
    return left ? &left->load : NULL;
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
