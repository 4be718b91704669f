/* Making a ring, sharing it and freeing it. */
#include <stdlib.h>

#include "binding/binding.h"
#include "hash/openssl.h"
#include "placement/placement.h"

samering *samering_copy(const samering *ring)
{
    /* The count is the one part of a ring that changes. */
    samering *shared = (samering *)ring;
    atomic_fetch_add_explicit(&shared->references, 1, memory_order_relaxed);
    return shared;
}

static bool drop_last(atomic_size_t *references)
{
    return atomic_fetch_sub_explicit(references, 1, memory_order_acq_rel) == 1;
}

void samering_free(samering *ring)
{
    if (!ring || !drop_last(&ring->references)) {
        return;
    }
    samering_allocator allocator = *smr_allocator(ring);
    if (ring->table && drop_last(&ring->table->references)) {
        smr_release(&allocator, ring->table);
    }
    smr_free_warnings(ring);
    smr_lookup_free(&ring->by_text, &allocator);
    smr_lookup_free(&ring->by_name, &allocator);
    smr_release(&allocator, ring->strings);
    smr_release(&allocator, ring->ranked);
    smr_release(&allocator, ring->nodes);
    smr_openssl_release(ring->settings.hasher.digest);
    smr_release(&allocator, ring);
}

void *smr_new_table(samering *ring, size_t bytes)
{
    ring->table = smr_allocate(smr_allocator(ring), 1, bytes);
    if (ring->table) {
        atomic_init(&ring->table->references, 1);
        ring->table->bytes = bytes;
    }
    return ring->table;
}

samering_text smr_hashed_text(const samering *ring, const samering_node *node, char *text)
{
    bool labelled = node->label.size > 0;
    samering_text label = labelled ? node->label : node->name;
    if (ring->settings.scheme->text) {
        return (samering_text){text, ring->settings.scheme->text(ring, label, labelled, text)};
    }
    return (samering_text){memcpy(text, label.data, label.size), label.size};
}

const smr_node *smr_same_text(const samering *base, const smr_node *node)
{
    int32_t found = base ? smr_lookup_find(&base->by_text, node->text) : SAMERING_NONE;
    return found == SAMERING_NONE ? NULL : &base->nodes[found];
}

static samering_text keep_text(samering *ring, samering_text text)
{
    if (text.size == 0) {
        return (samering_text){0};
    }
    char *copy = memcpy(ring->strings + ring->string_bytes, text.data, text.size);
    copy[text.size] = '\0';
    ring->string_bytes += text.size + 1;
    return (samering_text){copy, text.size};
}

/* `index` is the node's place in the call, for messages. */
static samering_status append_node(samering *ring, samering_node given, size_t index,
                                   samering_error *error)
{
    const smr_scheme *scheme = ring->settings.scheme;
    double weight = given.given & SAMERING_WEIGHT ? given.weight : 1;
    if (weight == 0 && scheme->zero == SMR_ZERO_REMOVES) {
        return SAMERING_OK;
    }
    if (weight == 0 && scheme->zero == SMR_ZERO_COUNTS_AS_ONE) {
        weight = 1;
        SMR_TRY(smr_warn(ring, error,
                         "node %s: weight 0 counts as 1 under the scheme %s; to drain the node, "
                         "mark it down or remove it",
                         smr_quote(given.name).text, scheme->name));
    }
    given.name = keep_text(ring, given.name);
    given.label = keep_text(ring, given.label);
    given.zone = keep_text(ring, given.zone);
    samering_text text = smr_hashed_text(ring, &given, ring->strings + ring->string_bytes);
    ring->string_bytes += text.size;

    size_t place = ring->count++;
    ring->nodes[place] = (smr_node){.given = given, .text = text, .weight = weight};
    ring->total_weight += weight;
    ring->whole_weight += (uint64_t)weight;
    ring->any_weight_given |= (given.given & SAMERING_WEIGHT) != 0;
    smr_lookup_add(&ring->by_name, place);
    size_t twin = smr_lookup_add(&ring->by_text, place);
    if (twin == place) {
        return SAMERING_OK;
    }
    smr_report(error, SAMERING_INVALID, smr_about_option(0),
               "the nodes %s and %s would hash the same text %s; give one of them another label",
               smr_quote(ring->nodes[twin].given.name).text, smr_quote(given.name).text,
               smr_quote(text).text);
    if (error) {
        error->node = (int32_t)index;
    }
    return SAMERING_INVALID;
}

static samering_status copy_nodes(samering *ring, const samering_node *nodes, size_t count,
                                  samering_error *error)
{
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        /* Three NULs, and the hashed text with the byte that a scheme may add. */
        bytes += 2 * (nodes[i].name.size + nodes[i].label.size) + nodes[i].zone.size + 4;
    }
    const samering_allocator *allocator = smr_allocator(ring);
    ring->nodes = smr_allocate(allocator, count + 1, sizeof *ring->nodes);
    ring->ranked = smr_allocate(allocator, count, sizeof(smr_node *));
    ring->strings = smr_allocate(allocator, bytes, 1);
    if (!ring->nodes || !ring->ranked || !ring->strings ||
        !smr_lookup_init(&ring->by_name, allocator, &ring->nodes->given.name, sizeof(smr_node),
                         count) ||
        !smr_lookup_init(&ring->by_text, allocator, &ring->nodes->text, sizeof(smr_node), count)) {
        return smr_no_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        SMR_TRY(append_node(ring, smr_given_node(&nodes[i]), i, error));
    }
    return SAMERING_OK;
}

static int by_text(const void *a, const void *b)
{
    return smr_compare((*(smr_node *const *)a)->text, (*(smr_node *const *)b)->text);
}

static int by_falling_text(const void *a, const void *b)
{
    return by_text(b, a);
}

static int by_length_then_text(const void *a, const void *b)
{
    size_t size_a = (*(smr_node *const *)a)->text.size;
    size_t size_b = (*(smr_node *const *)b)->text.size;
    return size_a == size_b ? by_text(a, b) : size_a < size_b ? -1 : 1;
}

static void rank_nodes(samering *ring)
{
    smr_tie tie = ring->settings.scheme->tie;
    for (size_t i = 0; i < ring->count; i++) {
        ring->ranked[i] = &ring->nodes[tie == SMR_LAST_NODE ? ring->count - 1 - i : i];
    }
    /* Texts are distinct, so qsort has no equal items to order as it likes. */
    if (!smr_order_settles(tie)) {
        qsort(ring->ranked, ring->count, sizeof(smr_node *),
              tie == SMR_SHORTER_TEXT ? by_length_then_text
              : tie == SMR_LOWER_TEXT ? by_text
                                      : by_falling_text);
    }
    for (size_t i = 0; i < ring->count; i++) {
        ring->ranked[i]->rank = (uint16_t)i;
    }
}

static samering_status count_live(samering *ring, samering_error *error)
{
    smr_lookup zones;
    if (!smr_lookup_init(&zones, smr_allocator(ring), &ring->nodes->given.zone, sizeof(smr_node),
                         ring->count)) {
        return smr_no_memory(error);
    }
    bool any_down = false;
    for (size_t i = 0; i < ring->count; i++) {
        smr_node *node = &ring->nodes[i];
        any_down |= node->given.down;
        if (node->live) {
            node->zone = (uint16_t)(node->given.zone.size ? smr_lookup_add(&zones, i) : i);
            ring->live_zones += node->zone == i;
            ring->live_count++;
            ring->live_weight += node->weight;
        }
    }
    ring->all_live = ring->live_count > 0 && !any_down;
    smr_lookup_free(&zones, smr_allocator(ring));
    return SAMERING_OK;
}

static samering_status fill(samering *ring, const samering_node *nodes, size_t count,
                            const samering *base, samering_error *error)
{
    SMR_TRY(copy_nodes(ring, nodes, count, error));
    SMR_TRY(smr_check_node_count(ring->count, error));
    rank_nodes(ring);
    SMR_TRY(ring->settings.placement->build(ring, base, error));
    return count_live(ring, error);
}

samering_status smr_build(const smr_settings *settings, const samering_node *nodes, size_t count,
                          const samering *base, samering **out, samering_error *error)
{
    samering *ring = smr_allocate(&settings->options.allocator, 1, sizeof *ring);
    if (!ring) {
        return smr_no_memory(error);
    }
    *ring = (samering){.settings = *settings};
    atomic_init(&ring->references, 1);
    smr_openssl_retain(settings->hasher.digest);
    samering_status status = fill(ring, nodes, count, base, error);
    if (status != SAMERING_OK) {
        samering_free(ring);
        return status;
    }
    *out = ring;
    return SAMERING_OK;
}

samering_status samering_new(const samering_node *nodes, size_t count,
                             const samering_options *options, samering **out, samering_error *error)
{
    smr_settings settings;
    SMR_TRY(smr_resolve(options, &settings, error));
    samering_status status = smr_check_nodes(&settings, nodes, count, error);
    if (status == SAMERING_OK) {
        status = smr_build(&settings, nodes, count, NULL, out, error);
    }
    smr_openssl_release(settings.hasher.digest);
    return status;
}
